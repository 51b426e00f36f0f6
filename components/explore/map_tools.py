"""What floats over the explore page's map."""

from dash import html

from components.controls import aria, data, group, icon_button
from components.explore.layers import layers_button


def map_tools() -> list[html.Div]:
    painting = [
        _tool("pan", "hand", "Move", "Move the map", "V"),
        _tool("brush", "paintbrush", "Brush", "Paint the streets you know or like", "B"),
        _tool("eraser", "eraser", "Eraser", "Erase paint", "E"),
        _tool("polygon", "pentagon", "Area", "Paint an area, corner by corner", "A"),
        _tool("avoid", "ban", "Avoid", "Paint where no route may go", "N"),
    ]
    ends = [
        _tool("source", "circle-dot", "Start", "Place the start", "S"),
        _tool("stop", "map-pin-plus", "Stop", "Add a stop on the way", "W"),
        _tool("target", "flag", "Destination", "Place the destination", "D"),
        icon_button(
            "swap", "arrow-left-right", "Swap the ends", "Swap the ends (X)", **data(key="x")
        ),
    ]
    history = [
        icon_button("undo", "undo-2", "Undo", "Undo (Ctrl+Z)"),
        icon_button("redo", "redo-2", "Redo", "Redo (Ctrl+Shift+Z)"),
        icon_button("clear-zones", "trash-2", "Clear all layers"),
    ]
    toolbar = [
        group("Paint", "tools", painting),
        group("Ends", "tools", ends),
        group("History", "tools", history),
    ]
    hint = [
        html.Span(id="hint", role="status"),
        html.Label(id="brush-size", className="brush-size", hidden=True),
        html.Button("Finish", id="finish-polygon", className="button strong", hidden=True),
    ]
    view = [
        icon_button(
            "fit", "scan", "Show the whole trip", "Show the whole trip (F)", **data(key="f")
        ),
        icon_button(
            "online-tiles",
            "layers",
            "OpenStreetMap’s own map",
            "OpenStreetMap’s own map. It is fetched from openstreetmap.org.",
            **aria(pressed="false"),
        ),
    ]
    return [
        html.Div(
            [
                html.Div(toolbar, className="toolbar floating"),
                html.Div(hint, className="hint floating"),
                html.P(id="notice", className="notice floating", role="alert"),
            ],
            className="over-map",
        ),
        group("View", "view-tools floating", view),
        html.Div([layers_button(), legend("legend keys floating")], className="corner"),
        html.Div(className="busy-bar", role="progressbar", **aria(label="Finding routes")),
    ]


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
