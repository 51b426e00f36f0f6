"""Lays out the header's part about the trip: its ends, what to find, and how one travels."""

from collections.abc import Collection

from dash import html

from components.controls import action_button, aria, group, says
from components.planner.map_tools import end_tools

_PROFILE_ICONS = {"drive": "car", "bike": "bike", "walk": "footprints"}


def trip_controls(tools: Collection[str], panels: Collection[str]) -> list[html.Div]:
    """Returns the fields From and To and the trip's options, as far as the planner has them.

    assets/js/planner/panels/end-fields.js makes the fields, and puts each end's tool into its own.
    """
    ends: list[html.Div | html.Button] = []
    options = []
    if "search" in panels:
        fields = html.Div(end_tools({"source", "target"} & {*tools}, False), id="end-fields")
        ends.append(group("search.ends", "end-names", [fields]))
        buttons = end_tools({"stop", "swap"} & {*tools}, False)
        options.append(html.Div(buttons, className="end-buttons"))
    if "routes" in panels and {"loops", "reach", "many"} & {*panels}:
        options.append(html.Div(id="mode"))
    if "profile" in panels:
        profiles = [
            action_button(f"profile-{name}", icon, profile=name)
            for name, icon in _PROFILE_ICONS.items()
        ]
        options.append(group("group.profile", "segments", profiles))
    if ends and "profile" in panels:
        ends.append(_options_button())
    if not options:
        return []
    return [html.Div([*ends, html.Div(options, className="trip-options")], className="trip")]


def _options_button() -> html.Button:
    """Returns the button behind which a phone folds the options. Its icon is the profile's."""
    return html.Button(
        [html.Span(className="icon icon-car"), html.Span(className="icon icon-chevron-down")],
        id="open-trip-options",
        className="button",
        **aria(expanded="false"),
        **says(label="button.trip-options", tip="button.trip-options"),
    )
