"""Lays out the dialog for cities. assets/js/explore/city-dialog.js fills it."""

from dash import html

from components.controls import aria, dialog, says


def city_dialog() -> html.Dialog:
    adding = [
        html.H3(**says("city.download")),
        html.Div(id="place-form"),
        html.P(className="aside", **says("city.services")),
        html.Ul(id="place-matches", className="choices"),
        html.H3(**says("city.file")),
        html.Div(id="map-upload"),
        html.P(className="aside", **says("city.formats")),
    ]
    state = [
        html.P(id="city-state", role="status"),
        html.Button(id="cancel-addition", className="button", hidden=True, **says("button.cancel")),
    ]
    online = html.Button(
        id="online-tiles",
        className="switch",
        role="switch",
        **aria(checked="false"),
        **says("tip.online-tiles"),
    )
    return dialog(
        "city",
        html.Ul(id="city-list", className="choices"),
        html.P(id="demo-note", className="aside", hidden=True, **says("about.demo")),
        html.Div(adding, id="add-city", hidden=True),
        online,
        html.Div(state, className="dialog-state"),
    )
