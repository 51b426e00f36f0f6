"""Lays out a planner: a header, and a panel of results beside a map. assets/js/planner runs it."""

from collections.abc import Collection, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.controls import action_button, group, says
from components.planner import many_trips, results
from components.planner.dialogs import share_dialog
from components.planner.following import following_view
from components.planner.header import trip_controls
from components.planner.layers import compared_trip, layers_button, layers_card
from components.planner.map_tools import TOOLS, hint_bar, legend, toolbar
from components.planner.modes import LOOP_LOOKS, mode_sections
from components.street_map import street_map
from routing.network.profiles import PROFILES
from routing.plans.request import MOST_OPERATIONS, MOST_STOPS, MOST_VERTICES, PACE_RANGES
from routing.preference.operations import MOST_STROKE_POINTS

PANELS = (
    "profile",
    "detour",
    "routes",
    "plot",
    "directions",
    "layers",
    "search",
    "share",
    "loops",
    "reach",
    "many",
)

# What the script needs to know of the server's rules.
PLANNER_DATA = {
    "looks": {kind: look._asdict() for kind, look in results.LOOKS.items()},
    "loopLooks": [look._asdict() for look in LOOP_LOOKS],
    "paces": {name: [PROFILES[name].pace_kmh, *ends] for name, ends in PACE_RANGES.items()},
    "limits": {
        "stops": MOST_STOPS,
        "operations": MOST_OPERATIONS,
        "vertices": MOST_VERTICES,
        "points": MOST_STROKE_POINTS,
    },
}


def planner_layout(
    root_id: str,
    tools: Collection[str] = TOOLS,
    panels: Collection[str] = PANELS,
    *,
    prefix: str = "",
    title: Sequence[Any] = (),
    links: Sequence[Any] = (),
    above: Sequence[Any] = (),
    below: Sequence[Any] = (),
    over_map: Sequence[Any] = (),
    is_neutral: bool = False,
) -> html.Div:
    """Returns a planner's elements, each with `prefix` before its id.

    A page may add its own: a `title` and `links` in the header, things `above` and `below` the
    results, and things `over_map`. A study's planner `is_neutral`: it gives no advice, keeps its
    hints, and leaves it to the page to place the element "notice".
    """
    if "share" in panels:
        links = [*links, action_button("open-share", "share-2", tip="tip.share")]
    header = [*title, *trip_controls(tools, panels)]
    if links:
        header.append(html.Div(list(links), className="header-links"))
    if not is_neutral:
        over_map = [html.P(id="notice", className="notice floating", role="alert"), *over_map]
    in_panel = {"detour", "routes", "plot", "directions", "loops", "reach", "many"}
    has_panel = bool(above or below or in_panel & {*panels})
    outcome = html.Div(_results(panels, is_neutral), className="results")
    parts = [
        html.Header(header, className="masthead", hidden=not header),
        _stage(tools, panels, over_map),
        *([layers_card("search" in panels)] if "layers" in panels else []),
        html.Div([*above, outcome, *below], className="panel", hidden=not has_panel),
        *([share_dialog("many" in panels)] if "share" in panels else []),
    ]
    grid = html.Div(parts, className="planner-grid" if has_panel else "planner-grid map-only")
    _name_parts(grid, prefix)
    class_name = "planner neutral" if is_neutral else "planner"
    # A click anywhere gives it the focus, and with that the keys.
    return html.Div(grid, id=prefix + root_id, className=class_name, tabIndex=-1)


def _results(panels: Collection[str], is_neutral: bool) -> list[Any]:
    detour = results.detour_control("detour" not in panels, is_neutral)
    plot = results.trade_off("plot" not in panels, is_neutral)
    cards = results.route_cards(hidden="routes" not in panels)
    if is_neutral:
        return [detour, cards, plot]
    return [
        *([many_trips.headline()] if "many" in panels else []),
        detour,
        *([many_trips.details("share" in panels)] if "many" in panels else []),
        plot,
        *([compared_trip()] if "layers" in panels else []),
        cards,
        *mode_sections(panels),
        results.route_details() if "directions" in panels else results.pace("routes" not in panels),
        results.plot_details("plot" not in panels, can_save="share" in panels),
    ]


def _stage(tools: Collection[str], panels: Collection[str], over_map: Sequence[Any]) -> html.Div:
    bar = [
        *([layers_button()] if "layers" in panels else []),
        *toolbar(tools, has_ends="search" not in panels),
    ]
    return html.Div(
        [
            html.Div(bar, className="toolbar", hidden=not bar),
            street_map("map"),
            html.Div([hint_bar(), *over_map], className="over-map"),
            group("group.view", "view-tools floating", [action_button("fit", "scan", key="f")]),
            legend("legend keys floating"),
            *([following_view()] if "directions" in panels else []),
            html.Div(className="busy-bar", role="progressbar", **says(label="route.finding")),
            html.Div(className="drop-cue", **says("import.drop")),
        ],
        className="stage",
    )


def _name_parts(component: Any, prefix: str) -> None:
    """Copies each id to `data-part`, by which scripts and styles find it, and prefixes the id."""
    if name := getattr(component, "id", None):
        component.id = prefix + name
        if "data-" in component.available_wildcard_properties:
            setattr(component, "data-part", name)
    children = getattr(component, "children", None)
    for child in children if isinstance(children, list) else [children]:
        if isinstance(child, Component):
            _name_parts(child, prefix)
