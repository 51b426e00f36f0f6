"""Builds the toolbar, hint and legend that float over a map that is painted on."""

from collections.abc import Collection, Sequence
from typing import Any

from dash import html

from components.controls import action_button, group, says

# Each tool's icon and key.
_PAINTING = {
    "brush": ("paintbrush", "b"),
    "eraser": ("eraser", "e"),
    "polygon": ("pentagon", "a"),
    "avoid": ("ban", "n"),
}
_ENDS = {"source": ("circle-dot", "s"), "stop": ("map-pin-plus", "w"), "target": ("flag", "d")}
TOOLS = (*_PAINTING, *_ENDS, "swap")


def toolbar(wanted: Collection[str]) -> html.Div:
    painting, ends = (
        [_tool(name, *looks) for name, looks in tools.items() if name in wanted]
        for tools in (_PAINTING, _ENDS)
    )
    if "swap" in wanted:
        ends.append(action_button("swap", "arrow-left-right", key="x"))
    history = [
        action_button("undo", "undo-2", tip="tip.undo"),
        action_button("redo", "redo-2", tip="tip.redo"),
    ]
    if painting:
        history.append(action_button("clear-zones", "trash-2"))
    groups = {"paint": [_tool("pan", "hand", "v"), *painting], "ends": ends, "history": history}
    return html.Div(
        [group(f"group.{name}", f"tools {name}", each) for name, each in groups.items() if each],
        className="toolbar floating",
        hidden=not wanted,
    )


def hint_bar(own: Sequence[Any]) -> html.Div:
    finish = says("button.finish-polygon")
    parts = [
        html.Div([html.Span(id="hint", role="status"), *own]),
        html.Label(id="brush-size", className="brush-size", hidden=True),
        html.Button(id="finish-polygon", className="button strong", hidden=True, **finish),
    ]
    return html.Div(parts, className="hint floating")


def legend(class_name: str) -> html.Div:
    keys = [
        html.Span(className="key key-solid", **says("legend.preferred")),
        html.Span(className="key key-dashed", **says("legend.unpreferred")),
    ]
    return html.Div(keys, className=class_name)


def _tool(name: str, icon: str, key: str) -> html.Button:
    return action_button(f"tool-{name}", icon, worded=True, tool=name, key=key, tip=f"tip.{name}")
