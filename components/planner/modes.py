"""Lays out the modes "Loop" and "Reach". assets/js/planner/panels fills them."""

from collections.abc import Collection

from dash import html

from components.controls import says
from components.route_card import RouteLook, route_card

LOOP_LOOKS = [
    RouteLook("#cc5200", "diamond"),
    RouteLook("#0072b2", "triangle"),
    RouteLook("#2b3440", "square"),
]


def mode_sections(panels: Collection[str]) -> list[html.Section]:
    return [make() for name, make in (("loops", _loops), ("reach", _reach)) if name in panels]


def _loops() -> html.Section:
    cards = [route_card(f"loop-{number}", look) for number, look in enumerate(LOOP_LOOKS, 1)]
    others = html.Button(id="other-loops", className="button chip", **says("loops.others"))
    heading = [html.H2(**says("loops.title")), html.Div(id="loop-duration", className="readout")]
    return html.Section(
        [
            html.Div(heading, className="heading"),
            html.Div(id="loop-slider", className="allowance"),
            html.Ul(cards, className="cards"),
            html.Div([html.P(id="loop-note", className="aside"), others], className="offer"),
        ],
        id="loops",
    )


def _reach() -> html.Section:
    return html.Section(
        [
            html.Div(
                [html.H2(**says("reach.title")), html.Output(id="reach-limit")], className="heading"
            ),
            html.Div(id="reach-slider", className="allowance"),
            html.P(id="reach-legend"),
            html.Ul(id="reach-colours"),
            html.P(className="aside", **says("reach.click")),
        ],
        id="reach",
    )
