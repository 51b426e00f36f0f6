"""Lays out the detour's control, the routes' cards, the plot and the chosen route's details."""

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


def detour_control(hidden: bool, is_neutral: bool) -> html.Section:
    """Returns the detour's control: one row, or in a study two, with the detour as a sentence."""

    def unit(name: str, sign: str) -> html.Button:
        words, tip = f"detour.{name}.name", f"detour.{name}.tip"
        face = says(words if is_neutral else "", tip=tip)
        return html.Button(
            None if is_neutral else sign, id=f"unit-{name}", className="button", **face
        )

    title = html.H2(**says("detour.title"))
    units = group("detour.units", "segments", [unit("share", "%"), unit("minutes", "min")])
    readout = html.Div(id="allowance-readout", className="readout")
    if is_neutral:
        rows = [html.Div([title, units], className="heading"), readout]
    else:
        term = html.Abbr("ε", **says(tip="advice.epsilon"))
        rows = [html.Div([title, term, readout, units], className="heading detour-row")]
    return html.Section([*rows, html.Div(id="epsilon", className="allowance")], hidden=hidden)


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
        className="route-cards",
        hidden=hidden,
    )


def trade_off(hidden: bool, is_neutral: bool) -> html.Section:
    key = [
        html.Span(className="key key-filled", **says("plot.front")),
        html.Span(className="key key-hollow", **says("plot.others")),
    ]
    keys = html.P(key, className="keys", **aria(hidden="true"))
    weights = html.Button(
        [html.Span(**says("plot.weights.name")), html.Span(id="weights-count")],
        id="weights",
        className="switch",
        role="switch",
        **aria(checked="false"),
        **says(tip="plot.weights.tip"),
    )
    opener = html.Button(
        id="open-plot-details",
        className="link",
        **aria(expanded="false"),
        **says("plot.weights.details"),
    )
    heading = [html.H2(**says("plot.title")), keys if is_neutral else opener]
    details = html.Div([weights] if is_neutral else [keys, weights], id="plot-details", hidden=True)
    return html.Section(
        [html.Div(heading, className="heading"), details, plot("pareto")],
        className="trade-off",
        hidden=hidden,
    )


def route_details() -> html.Div:
    follow = html.Button(
        [html.Span(className="icon icon-navigation"), html.Span(**says("follow.start"))],
        id="follow",
        className="button chip",
        **says(tip="follow.tip"),
    )
    title = [html.Span(id="chosen-symbol"), html.Span(**says("directions.title"))]
    parts = [html.Summary(title), html.Div(id="terrain"), html.Ol(id="steps")]
    return html.Div([html.Details(parts, id="directions"), follow], className="route-details")
