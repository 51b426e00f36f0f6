"""Lays out the explore page: a planner, cities, prompts and About. assets/js/explore runs it."""

from dash import dcc, html

from components.assets import page_data
from components.controls import action_button, says
from components.planner.layout import PLANNER_DATA, planner_layout
from components.service.catalogue import LANGUAGES, translated
from components.service.settings import tiles_url
from wellworn.explore.about import about_dialog
from wellworn.explore.city_dialog import city_dialog


def explore_page() -> html.Main:
    city = html.Button(
        [html.Span(id="city-title"), html.Span(className="icon icon-chevron-down")],
        id="open-city",
        className="link city",
        **says(tip="city.title"),
    )
    links = [
        html.A(href="learn", className="button", **says("help.lessons")),
        html.Button(id="about", className="button", **says("about.open")),
    ]
    planner = planner_layout(
        "explore",
        title=[html.Img(src="assets/logo.svg", alt=""), html.Div([html.H1("Wellworn"), city])],
        links=links,
        over_map=[_prompt()],
    )
    languages = {
        code: {"name": name, "messages": {} if code == "en" else translated(code)}
        for code, name in LANGUAGES.items()
    }
    own = PLANNER_DATA | {"languages": languages, "tilesUrl": tiles_url()}
    page = dcc.Store(id="page", data=page_data("explore/main.js") | own)
    return html.Main([planner, city_dialog(), about_dialog(), page], className="full-page")


def _prompt() -> html.Div:
    """Returns the place of a newcomer's prompts. assets/js/explore/prompts.js fills it."""
    parts = [
        html.Small(id="prompt-count"),
        html.P(id="prompt-text", role="status"),
        action_button("end-prompts", "x"),
    ]
    return html.Div(parts, id="prompt", className="prompt floating", hidden=True)
