"""Builds the toolbar, hint and legend of a map that is painted on."""

from collections.abc import Collection

from dash import html

from components.controls import action_button, group, says

# Each tool's icon and key.
_PAINTING = {
    "brush": ("paintbrush", "b"),
    "eraser": ("eraser", "e"),
    "polygon": ("pentagon", "a"),
    "avoid": ("ban", "n"),
}
_ENDS = {"source": ("circle-dot", "s"), "target": ("flag", "d"), "stop": ("map-pin-plus", "w")}
TOOLS = (*_PAINTING, *_ENDS, "swap")


def toolbar(wanted: Collection[str], has_ends: bool) -> list[html.Div]:
    """Returns the groups of tools. Without `has_ends`, the header has those for the ends."""
    if not wanted:
        return []
    painting = [_tool(name, *looks) for name, looks in _PAINTING.items() if name in wanted]
    history = [
        action_button("undo", "undo-2", tip="tip.undo"),
        action_button("redo", "redo-2", tip="tip.redo"),
    ]
    if painting:
        history.append(action_button("clear-zones", "trash-2"))
    groups = {
        "paint": [_tool("pan", "hand", "v"), *painting],
        "ends": end_tools(wanted, True) if has_ends else [],
        "history": history,
    }
    return [
        group(f"group.{name}", f"tools {name} floating", buttons)
        for name, buttons in groups.items()
        if buttons
    ]


def end_tools(wanted: Collection[str], worded: bool) -> list[html.Button]:
    buttons = [_tool(name, *looks, worded) for name, looks in _ENDS.items() if name in wanted]
    if "swap" in wanted:
        buttons.append(action_button("swap", "arrow-left-right", key="x"))
    return buttons


def hint_bar() -> html.Div:
    finish = says("button.finish-polygon")
    parts = [
        html.Label(id="brush-size", className="brush-size", hidden=True),
        html.Span(id="hint", role="status"),
        html.Button(id="finish-polygon", className="button strong", hidden=True, **finish),
    ]
    return html.Div(parts, className="hint floating")


def legend(class_name: str) -> html.Div:
    keys = [
        html.Span(className="key key-solid", **says("legend.preferred")),
        html.Span(className="key key-dashed", **says("legend.unpreferred")),
        _shades_key(),
    ]
    return html.Div(keys, className=class_name)


def _shades_key() -> html.Span:
    """Returns the key to the shades of scores, which shows only while the map has some."""
    parts = [
        html.Span(**says("scores.key.least")),
        html.Span(className="shades-ramp"),
        html.Span(className="shades-add", **says("scores.key.add")),
        html.Span(className="shades-off", **says("scores.key.off")),
    ]
    return html.Span(parts, className="key key-shades")


def _tool(name: str, icon: str, key: str, worded: bool = True) -> html.Button:
    return action_button(f"tool-{name}", icon, worded=worded, tool=name, key=key, tip=f"tip.{name}")
