"""The explore page: a panel of results beside a map. assets/js/explore brings it to life."""

from dash import dcc, html

from components.controls import aria, data, group, icon_button
from components.explore.dialogs import city_dialog, search_dialog, share_dialog
from components.explore.help import help_section
from components.explore.layers import layers_card
from components.explore.map_tools import legend, map_tools
from components.plot import plot
from components.route_card import RouteLook, route_card
from components.street_map import street_map
from routing.network.profiles import PROFILES
from server.request import MOST_STOPS, PACE_RANGES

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
_PROFILE_ICONS = {"drive": "car", "bike": "bike", "walk": "footprints"}


def explore_page() -> html.Main:
    page = {
        "script": "explore/main.js",
        "paces": {name: [PROFILES[name].pace_kmh, *ends] for name, ends in PACE_RANGES.items()},
        "mostStops": MOST_STOPS,
        "looks": {kind: look._asdict() for kind, look in LOOKS.items()},
    }
    panel = [
        detour_control(),
        route_cards(legend("keys panel-legend")),
        trade_off(),
        html.Details(
            [html.Summary("Directions for the best route within your detour"), html.Ol(id="steps")],
            id="directions",
        ),
        help_section(),
    ]
    return html.Main(
        [
            _header(),
            html.Div([street_map("map"), *map_tools(), layers_card()], className="stage"),
            html.Div(panel, className="panel"),
            city_dialog(),
            search_dialog(),
            share_dialog(),
            dcc.Store(id="page", data=page),
            dcc.Store(id="question"),
            dcc.Store(id="answer"),
            html.Span(id="call", hidden=True),
        ],
        id="explore",
        className="explore",
    )


def _header() -> html.Header:
    profiles = [
        icon_button(
            f"profile-{name}",
            icon,
            name.title(),
            **data(profile=name),
        )
        for name, icon in _PROFILE_ICONS.items()
    ]
    city = html.Button(
        [html.Span(id="city-title"), html.Span(className="icon icon-chevron-down")],
        id="open-city",
        className="link city",
        title="Open another city",
    )
    return html.Header(
        [
            html.Img(src="assets/logo.svg", alt=""),
            html.Div([html.H1("Wellworn"), city]),
            icon_button(
                "open-search", "search", "Find a street", "Find a street (/)", **data(key="/")
            ),
            icon_button(
                "open-share", "share-2", "Save or share", "Save a route, or share the plan"
            ),
            group("How you travel", "segments", profiles),
        ],
        className="masthead",
    )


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
