"""Lays out the explore page: a planner, with cities and help. assets/js/explore runs it."""

from dash import dcc, html

from components.assets import page_data
from components.controls import action_button, says
from components.planner.layout import PLANNER_DATA, planner_layout
from components.service.catalogue import LANGUAGES, translated
from components.service.settings import tiles_url
from wellworn.explore.city_dialog import city_dialog
from wellworn.explore.help import help_section


def explore_page() -> html.Main:
    city = html.Button(
        [html.Span(id="city-title"), html.Span(className="icon icon-chevron-down")],
        id="open-city",
        className="link city",
        **says(tip="city.title"),
    )
    own_city = html.Button(id="open-own-city", className="link", **says("invite.open"))
    invitation: list[html.Span | html.Button | str] = [
        html.Span(**says("invite.demo")),
        " ",
        own_city,
    ]
    planner = planner_layout(
        "explore",
        title=[html.Img(src="assets/logo.svg", alt=""), html.Div([html.H1("Wellworn"), city])],
        hints=[html.P(invitation, id="invitation", hidden=True)],
        below=[help_section()],
        view_tools=[action_button("online-tiles", "layers", tip="tip.online-tiles")],
    )
    languages = {
        code: {"name": name, "messages": {} if code == "en" else translated(code)}
        for code, name in LANGUAGES.items()
    }
    own = PLANNER_DATA | {"languages": languages, "tilesUrl": tiles_url()}
    page = dcc.Store(id="page", data=page_data("explore/main.js") | own)
    return html.Main([planner, city_dialog(), page], className="full-page")
