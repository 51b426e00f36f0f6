"""Lays out the explore page's dialogs. Their scripts in assets/js/explore fill them."""

from typing import Any

from dash import html

from components.controls import aria, icon_button


def city_dialog() -> html.Dialog:
    adding = [
        html.H3("Download a place"),
        html.Div(id="place-form"),
        html.P(
            "This asks OpenStreetMap’s Nominatim and Overpass servers, and Amazon’s for heights.",
            className="aside",
        ),
        html.Ul(id="place-matches", className="choices"),
        html.H3("Or open a file"),
        html.Div(id="map-upload"),
        html.P(
            ".osm.pbf, .osm, .osm.gz, .osm.bz2 or OSMnx’s .graphml. For hills, choose its .hgt "
            "or GeoTIFF files with it, or later by themselves.",
            className="aside",
        ),
    ]
    state = [
        html.P(id="city-state", role="status"),
        html.Button("Cancel", id="cancel-addition", className="button", hidden=True),
    ]
    return _dialog(
        "city",
        "Open another city",
        html.Ul(id="city-list", className="choices"),
        html.Div(adding, id="add-city", hidden=True),
        html.Div(state, className="dialog-state"),
    )


def search_dialog() -> html.Dialog:
    return _dialog(
        "search",
        "Find a street",
        html.Div(id="search-form"),
        html.Ul(id="search-results", className="choices"),
        html.Div(html.P(id="search-state", role="status"), className="dialog-state"),
    )


def share_dialog() -> html.Dialog:
    def offer(what: Any, **formats: str) -> html.Div:
        buttons = [
            html.Button(words, id=f"save-{name}", className="button chip")
            for name, words in formats.items()
        ]
        return html.Div([what, html.Div(buttons, className="chips")], className="offer")

    copy = html.Div(html.Button("Copy", id="copy-link", className="button chip"), className="chips")
    return _dialog(
        "share",
        "Save or share",
        html.H3("Take a route with you"),
        offer(html.Div(id="route-choice"), gpx="GPX", geojson="GeoJSON"),
        html.H3("For other programs"),
        offer(html.Span("The trade-off, a row per route"), csv="CSV"),
        offer(html.Span("The plot"), svg="SVG", png="PNG"),
        offer(html.Span("The painted and avoided areas"), painting="GeoJSON"),
        html.H3("The whole plan"),
        html.Div(copy, id="link-field", className="offer"),
        html.P(id="link-remark", className="aside"),
        offer(html.Span("A file to drop on the map"), plan="Plan file"),
        html.P(
            "The link and the file reveal the streets you know, also in layers that are switched "
            "off, and where your trip starts. That may show where you live.",
            className="caution",
        ),
        html.Div(html.P(id="share-state", role="status"), className="dialog-state"),
    )


def _dialog(name: str, title: str, *children: Any) -> html.Dialog:
    heading = html.Div(
        [html.H2(title), icon_button(f"close-{name}", "x", "Close")], className="heading"
    )
    return html.Dialog(html.Div([heading, *children]), id=f"{name}-dialog", **aria(label=title))
