"""Lays out the explore page: a panel of results beside a map. assets/js/explore runs it."""

from dash import dcc, html

from components.controls import aria, data, group, icon_button
from components.explore.dialogs import city_dialog, search_dialog, share_dialog
from components.explore.help import help_section
from components.explore.layers import layers_button, layers_card
from components.planner.map_tools import ALL_TOOLS, fit_button, hint_bar, legend, toolbar
from components.planner.results import PLANNER_DATA, detour_control, route_cards, trade_off
from components.street_map import street_map
from routing.network.profiles import PROFILES
from server.request import PACE_RANGES

_PROFILE_ICONS = {"drive": "car", "bike": "bike", "walk": "footprints"}


def explore_page() -> html.Main:
    page = {
        "script": "explore/main.js",
        "paces": {name: [PROFILES[name].pace_kmh, *ends] for name, ends in PACE_RANGES.items()},
        **PLANNER_DATA,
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
            html.Div([street_map("map"), *_map_tools(), layers_card()], className="stage"),
            html.Div(panel, className="panel"),
            city_dialog(),
            search_dialog(),
            share_dialog(),
            dcc.Store(id="page", data=page),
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


def _map_tools() -> list[html.Div]:
    online = icon_button(
        "online-tiles",
        "layers",
        "OpenStreetMap’s own map",
        "OpenStreetMap’s own map. It is fetched from openstreetmap.org.",
        **aria(pressed="false"),
    )
    notice = html.P(id="notice", className="notice floating", role="alert")
    return [
        html.Div([toolbar(ALL_TOOLS), hint_bar(), notice], className="over-map"),
        group("View", "view-tools floating", [fit_button(), online]),
        html.Div([layers_button(), legend("legend keys floating")], className="corner"),
        html.Div(className="busy-bar", role="progressbar", **aria(label="Finding routes")),
    ]
