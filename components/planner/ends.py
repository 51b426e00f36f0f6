"""Lays out the fields From and To. assets/js/planner/panels/end-fields.js fills them."""

from dash import html

from components.controls import action_button, group


def end_fields(can_swap: bool, can_add_stop: bool) -> html.Div:
    buttons = []
    if can_swap:
        buttons.append(action_button("swap", "arrow-left-right", key="x"))
    if can_add_stop:
        buttons.append(action_button("add-stop", "plus"))
    parts = [html.Div(id="end-fields"), html.Div(buttons, className="end-buttons")]
    return group("search.ends", "end-names", parts)
