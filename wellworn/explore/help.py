"""Lays out the explore page's short explanation and its list of keys."""

from dash import html

from components.controls import says

_KEYS = {
    "V B E A N": "help.keys.painting",
    "S W D X": "help.keys.ends",
    "L": "help.keys.layers",
    "[ ]": "help.keys.width",
    "Space": "help.keys.space",
    "Ctrl+Z": "help.keys.undo",
    "← ↑ ↓ →": "help.keys.arrows",
    "PgUp PgDn": "help.keys.pages",
    "F": "button.fit",
    "/": "help.keys.search",
}


def help_section() -> html.Footer:
    keys = [
        element
        for names, meaning in _KEYS.items()
        for element in (html.Dt([*map(html.Kbd, names.split())]), html.Dd(**says(meaning)))
    ]
    details = [
        html.Summary(**says("help.title")),
        html.P(**says("help.explanation")),
        html.P(**says("help.privacy")),
        html.Dl(keys),
        html.P(**says("help.translation")),
    ]
    links = [
        html.A(href="learn", className="link", **says("help.lessons")),
        html.Button(id="show-example", className="link", **says("help.example")),
        html.Span(id="language"),
    ]
    return html.Footer(
        [html.Details(details), html.P(links, className="help-links")], className="help"
    )
