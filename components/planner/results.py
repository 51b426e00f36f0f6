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
            html.P(id="coincidence", className="remark", role="status"),
            legend("keys panel-legend"),
        ],
        className="route-cards",
        hidden=hidden,
    )


def pace(hidden: bool = False) -> html.P:
    return html.P(id="pace", className="pace", hidden=hidden)


def trade_off(hidden: bool, is_neutral: bool) -> html.Section:
    """Returns the plot: with a button that enlarges it, or in a study under a heading."""
    if is_neutral:
        heading = html.Div([html.H2(**says("plot.title")), _plot_keys()], className="heading")
        return html.Section([heading, plot("pareto")], className="trade-off", hidden=hidden)
    title = html.H2(className="visually-hidden", **says("plot.title"))
    enlarge = html.Button(
        [html.Span(className="icon icon-maximize-2"), html.Span(**says("plot.enlarge"))],
        id="enlarge-plot",
        className="button",
    )
    return html.Section([title, plot("pareto"), enlarge], className="trade-off", hidden=hidden)


def plot_details(hidden: bool, can_save: bool) -> html.Section:
    """Returns what is shown under the enlarged plot: its keys, a switch, and a way to save it."""
    weights = html.Button(
        [html.Span(**says("plot.weights.name")), html.Span(id="weights-count")],
        id="weights",
        className="switch",
        role="switch",
        **aria(checked="false"),
        **says(tip="plot.weights.tip"),
    )
    save = html.Button(id="save-figure", className="link", hidden=not can_save, **says("plot.save"))
    return html.Section([_plot_keys(), weights, save], className="plot-details", hidden=hidden)


def _plot_keys() -> html.P:
    keys = [
        html.Span(className="key key-filled", **says("plot.front")),
        html.Span(className="key key-hollow", **says("plot.others")),
    ]
    return html.P(keys, className="keys", **aria(hidden="true"))


def route_details() -> html.Div:
    follow = html.Button(
        [html.Span(className="icon icon-navigation"), html.Span(**says("follow.start"))],
        id="follow",
        className="button chip",
        **says(tip="follow.tip"),
    )
    title = [html.Span(id="chosen-symbol"), html.Span(**says("directions.title"))]
    parts = [html.Summary(title), pace(), html.Div(id="terrain"), html.Ol(id="steps")]
    return html.Div([html.Details(parts, id="directions"), follow], className="route-details")
