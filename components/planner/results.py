"""Lays out the detour's control, the routes' cards, the plot and the directions."""

from dash import html

from components.controls import aria, group, says
from components.planner.map_tools import legend
from components.plot import plot
from components.route_card import RouteLook, route_card

# Slate, vermillion and blue stay apart under each kind of colour blindness.
LOOKS = {
    "shortest": RouteLook("#2b3440", "square"),
    "mpnsp": RouteLook("#cc5200", "diamond", "MPNSP"),
    "mpup": RouteLook("#0072b2", "triangle", "MPUP"),
}


def detour_control(hidden: bool) -> html.Section:
    units = [
        html.Button(
            id=f"unit-{unit}",
            className="button",
            **says(f"detour.{unit}.name", tip=f"detour.{unit}.tip"),
        )
        for unit in ("share", "minutes")
    ]
    heading = [html.H2(**says("detour.title")), group("detour.units", "segments", units)]
    return html.Section(
        [
            html.Div(heading, className="heading"),
            html.Div(id="allowance-readout", className="readout"),
            html.Div(id="epsilon", className="allowance"),
        ],
        hidden=hidden,
    )


def route_cards(hidden: bool) -> html.Section:
    cards = [route_card(f"route-{kind}", look, kind) for kind, look in LOOKS.items()]
    return html.Section(
        [
            html.H2(className="visually-hidden", **says("route.title")),
            html.Ul(cards, className="cards"),
            legend("keys panel-legend"),
            html.P(id="pace", className="pace"),
            html.P(id="coincidence", className="remark", role="status"),
        ],
        hidden=hidden,
    )


def trade_off(hidden: bool) -> html.Section:
    key = [
        html.Span(className="key key-filled", **says("plot.front")),
        html.Span(className="key key-hollow", **says("plot.others")),
    ]
    heading = [html.H2(**says("plot.title")), html.P(key, className="keys", **aria(hidden="true"))]
    weights = html.Button(
        [html.Span(**says("plot.weights.name")), html.Span(id="weights-count")],
        id="weights",
        className="switch",
        role="switch",
        **aria(checked="false"),
        **says(tip="plot.weights.tip"),
    )
    return html.Section(
        [html.Div(heading, className="heading"), plot("pareto"), weights],
        className="trade-off",
        hidden=hidden,
    )


def directions() -> html.Details:
    return html.Details(
        [html.Summary(**says("directions.title")), html.Ol(id="steps")], id="directions"
    )
