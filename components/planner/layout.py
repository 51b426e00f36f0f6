"""Lays out a planner: a panel of results beside a map. assets/js/planner/planner.js runs it."""

from collections.abc import Collection, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.controls import action_button, group, says
from components.planner import results
from components.planner.dialogs import share_dialog
from components.planner.ends import end_fields
from components.planner.following import following_view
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

_PROFILE_ICONS = {"drive": "car", "bike": "bike", "walk": "footprints"}


def planner_layout(
    root_id: str,
    tools: Collection[str] = TOOLS,
    panels: Collection[str] = PANELS,
    *,
    prefix: str = "",
    title: Sequence[Any] = (),
    above: Sequence[Any] = (),
    below: Sequence[Any] = (),
    view_tools: Sequence[Any] = (),
    hints: Sequence[Any] = (),
    is_neutral: bool = False,
) -> html.Div:
    """Returns a planner's elements, each with `prefix` before its id.

    A page may add its own: a `title`, things `above` and `below` the results, `view_tools` and
    `hints`. A study's planner `is_neutral`: it gives no advice, keeps its hints, and leaves it to
    the page to place the element "notice".
    """
    header = [*title, *_header_buttons(panels)]
    if "search" in panels:
        header.append(end_fields("swap" in tools, "stop" in tools))
        tools = {*tools} - {"swap"}
    outcome = [
        results.detour_control("detour" not in panels, is_neutral),
        results.route_cards(hidden="routes" not in panels),
        *([compared_trip()] if "layers" in panels else []),
        results.trade_off("plot" not in panels, is_neutral),
        *mode_sections(panels),
        *([results.route_details()] if "directions" in panels else []),
    ]
    has_panel = bool(
        above or below or {"detour", "routes", "plot", "directions", "loops", "reach"} & {*panels}
    )
    parts = [
        html.Header(header, className="masthead", hidden=not header),
        _stage(tools, panels, view_tools, hints, has_notice=not is_neutral),
        *([layers_card("search" in panels)] if "layers" in panels else []),
        html.Div(
            [*above, html.Div(outcome, className="results"), *below],
            className="panel",
            hidden=not has_panel,
        ),
        *([share_dialog()] if "share" in panels else []),
    ]
    grid = html.Div(parts, className="planner-grid" if has_panel else "planner-grid map-only")
    _name_parts(grid, prefix)
    class_name = "planner neutral" if is_neutral else "planner"
    # A click anywhere gives it the focus, and with that the keys.
    return html.Div(grid, id=prefix + root_id, className=class_name, tabIndex=-1)


def _header_buttons(panels: Collection[str]) -> list[Any]:
    profiles = [
        action_button(f"profile-{name}", icon, profile=name)
        for name, icon in _PROFILE_ICONS.items()
    ]
    buttons = {
        "share": action_button("open-share", "share-2", tip="tip.share"),
        "profile": group("group.profile", "segments", profiles),
    }
    mode = [html.Div(id="mode")] if "routes" in panels and {"loops", "reach"} & {*panels} else []
    return mode + [button for panel, button in buttons.items() if panel in panels]


def _stage(
    tools: Collection[str],
    panels: Collection[str],
    view_tools: Sequence[Any],
    hints: Sequence[Any],
    has_notice: bool,
) -> html.Div:
    notice = html.P(id="notice", className="notice floating", role="alert")
    fit = action_button("fit", "scan", key="f")
    corner = [*([layers_button()] if "layers" in panels else []), legend("legend keys floating")]
    return html.Div(
        [
            street_map("map"),
            html.Div(
                [toolbar(tools), hint_bar(hints), *([notice] if has_notice else [])],
                className="over-map",
            ),
            group("group.view", "view-tools floating", [fit, *view_tools]),
            html.Div(corner, className="corner"),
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
