"""Lays out the explore page's short explanation and its list of keys."""

from dash import html

_EXPLANATION = (
    "Painted streets are the ones you know or like; the rest count as unfamiliar. Each filled "
    "point of the plot is a route that no other beats on both total time (T) and time on "
    "unfamiliar streets (U). Your detour picks the lowest point left of the dashed line, "
    "and the slider’s marks show where that changes.",
    "Your painting is kept in this browser, and the server keeps none of it, nor your files.",
)
_KEYS = {
    "V B E A N": "Move, brush, eraser, area, avoid",
    "S W D X": "Start, stop on the way, destination, swap",
    "L": "Your streets: layers, files and presets",
    "[ ]": "Smaller or larger brush",
    "Space": "Hold it to move the map while painting",
    "Ctrl+Z": "Undo; with Shift, redo",
    "← ↑ ↓ →": "On the map, move it; Enter then uses the tool at the cross",
    "PgUp PgDn": "On the slider, jump to the next route",
    "F": "Show the whole trip",
    "/": "Find a street",
}


def help_section() -> html.Footer:
    keys = [
        element
        for names, meaning in _KEYS.items()
        for element in (html.Dt([html.Kbd(name) for name in names.split()]), html.Dd(meaning))
    ]
    details = [html.Summary("How it works, and keys"), *map(html.P, _EXPLANATION), html.Dl(keys)]
    return html.Footer(
        [
            html.Details(details),
            html.P(
                [
                    html.A("Lessons", href="learn", className="link"),
                    html.Button("Back to the example", id="show-example", className="link"),
                ],
                className="help-links",
            ),
        ],
        className="help",
    )
