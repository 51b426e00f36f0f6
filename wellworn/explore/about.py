"""Lays out the dialog "About": the idea, the paper, the demo map's limits and the keys."""

from dash import html

from components.controls import dialog, says

_DOI = "10.1145/3139958.3140029"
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


def about_dialog() -> html.Dialog:
    terms = ["about.total", "about.unpreferred", "about.epsilon"]
    keys = [
        element
        for names, meaning in _KEYS.items()
        for element in (html.Dt([*map(html.Kbd, names.split())]), html.Dd(**says(meaning)))
    ]
    choices = [
        html.Button(id="show-example", className="button chip", **says("help.example")),
        html.Button(id="open-own-city", className="button chip", **says("invite.open")),
        html.Span(id="language"),
    ]
    return dialog(
        "about",
        *(html.P(className="term", **says(term)) for term in terms),
        html.P(**says("about.plot")),
        html.H3(**says("about.paper")),
        _citation(),
        html.H3(**says("about.demo-title")),
        html.P(**says("about.demo")),
        html.Div(choices, className="chips"),
        html.Details([html.Summary(**says("help.title")), html.Dl(keys)]),
        html.P(className="aside", **says("help.privacy")),
        html.P(className="aside", **says("help.translation")),
    )


def _citation() -> html.P:
    parts: list[str | html.Cite | html.A] = [
        "Dimitris Sacharidis, Panagiotis Bouros, Theodoros Chondrogiannis: ",
        html.Cite("Finding The Most Preferred Path"),
        ". SIGSPATIAL 2017. ",
        html.A(f"doi:{_DOI}", href=f"https://doi.org/{_DOI}", target="_blank", rel="noopener"),
    ]
    return html.P(parts, id="citation", lang="en")
