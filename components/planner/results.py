"""Lays out the detour's control, the routes' cards and the plot.

assets/js/planner/results.js fills them.
"""

from dash import html

from components.controls import aria, group
from components.plot import plot
from components.route_card import RouteLook, route_card
from routing.preference.operations import MOST_STROKE_POINTS
from server.request import MOST_OPERATIONS, MOST_STOPS, MOST_VERTICES

# Slate, vermillion and blue stay apart under each kind of colour blindness.
LOOKS = {
    "shortest": RouteLook("Shortest", "Shortest", "#2b3440", "square"),
    "mpnsp": RouteLook(
        "Best within your detour",
        "Best in detour",
        "#cc5200",
        "diamond",
        "MPNSP",
        "Most Preferred Near Shortest Path",
    ),
    "mpup": RouteLook(
        "Most preferred",
        "Most preferred",
        "#0072b2",
        "triangle",
        "MPUP",
        "Most Preferred Unrestricted Path",
    ),
}


PLANNER_DATA = {
    "looks": {kind: look._asdict() for kind, look in LOOKS.items()},
    "limits": {
        "stops": MOST_STOPS,
        "operations": MOST_OPERATIONS,
        "vertices": MOST_VERTICES,
        "points": MOST_STROKE_POINTS,
    },
}


def route_cards(*more: html.Div) -> html.Section:
    cards = [route_card(f"route-{kind}", look) for kind, look in LOOKS.items()]
    return html.Section(
        [
            html.H2("Routes", className="visually-hidden"),
            html.Ul(cards, className="cards"),
            *more,
            html.P(id="pace", className="pace"),
            html.P(id="coincidence", className="remark", role="status"),
        ]
    )


def trade_off() -> html.Section:
    return html.Section([_plot_heading(), plot("pareto"), _weights_switch()], className="trade-off")


def detour_control() -> html.Section:
    units = [
        html.Button(text, id=f"unit-{unit}", className="button", title=tip)
        for unit, text, tip in (
            ("share", "Percent", "Give the detour as ε, a share of the shortest time"),
            ("minutes", "Minutes", "Give the detour in minutes"),
        )
    ]
    return html.Section(
        [
            html.Div(
                [html.H2("Detour you accept"), group("Give the detour as", "segments", units)],
                className="heading",
            ),
            html.Div(id="allowance-readout", className="readout"),
            html.Div(id="epsilon", className="allowance"),
        ]
    )


def _plot_heading() -> html.Div:
    key = [
        html.Span("best trades", className="key key-filled"),
        html.Span("worse routes", className="key key-hollow"),
    ]
    return html.Div(
        [html.H2("The trade-off"), html.P(key, className="keys", **aria(hidden="true"))],
        className="heading",
    )


def _weights_switch() -> html.Button:
    return html.Button(
        ["Mark the routes that no weighted sum finds", html.Span(id="weights-count")],
        id="weights",
        className="switch",
        role="switch",
        title="Other routers give familiar streets a discount. No discount leads to these routes.",
        **aria(checked="false"),
    )
