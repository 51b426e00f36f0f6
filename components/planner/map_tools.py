"""Builds the toolbar, hint and legend that float over a map that is painted on."""

from collections.abc import Container

from dash import html

from components.controls import data, group, icon_button

# Each tool's icon, label, tip and key.
_PAINTING = {
    "pan": ("hand", "Move", "Move the map", "V"),
    "brush": ("paintbrush", "Brush", "Paint the streets you know or like", "B"),
    "eraser": ("eraser", "Eraser", "Erase paint", "E"),
    "polygon": ("pentagon", "Area", "Paint an area, corner by corner", "A"),
    "avoid": ("ban", "Avoid", "Paint where no route may go", "N"),
}
_ENDS = {
    "source": ("circle-dot", "Start", "Place the start", "S"),
    "stop": ("map-pin-plus", "Stop", "Add a stop on the way", "W"),
    "target": ("flag", "Destination", "Place the destination", "D"),
}
ALL_TOOLS = {*_PAINTING, *_ENDS, "swap"}


def toolbar(wanted: Container[str]) -> html.Div:
    painting, ends = (
        [_tool(name, *looks) for name, looks in tools.items() if name in wanted]
        for tools in (_PAINTING, _ENDS)
    )
    if "swap" in wanted:
        ends.append(
            icon_button(
                "swap", "arrow-left-right", "Swap the ends", "Swap the ends (X)", **data(key="x")
            )
        )
    history = [
        icon_button("undo", "undo-2", "Undo", "Undo (Ctrl+Z)"),
        icon_button("redo", "redo-2", "Redo", "Redo (Ctrl+Shift+Z)"),
        icon_button("clear-zones", "trash-2", "Clear the map"),
    ]
    groups = {"Paint": painting, "Ends": ends, "History": history}
    return html.Div(
        [group(name, "tools", each) for name, each in groups.items()], className="toolbar floating"
    )


def hint_bar() -> html.Div:
    parts = [
        html.Span(id="hint", role="status"),
        html.Label(id="brush-size", className="brush-size", hidden=True),
        html.Button("Finish", id="finish-polygon", className="button strong", hidden=True),
    ]
    return html.Div(parts, className="hint floating")


def fit_button() -> html.Button:
    return icon_button(
        "fit", "scan", "Show the whole trip", "Show the whole trip (F)", **data(key="f")
    )


def legend(class_name: str) -> html.Div:
    keys = [
        html.Span("familiar", className="key key-solid"),
        html.Span("unfamiliar", className="key key-dashed"),
    ]
    return html.Div(keys, className=class_name)


def _tool(name: str, icon: str, label: str, tip: str, key: str) -> html.Button:
    return icon_button(
        f"tool-{name}",
        icon,
        label,
        f"{tip} ({key})",
        worded=True,
        **data(tool=name, key=key.lower()),
    )
