"""Lays out the dialog "Save or share". assets/js/planner/panels/share-dialog.js fills it."""

from typing import Any

from dash import html

from components.controls import dialog, says


def share_dialog(has_many_trips: bool) -> html.Dialog:
    copy = html.Button(id="copy-link", className="button chip", **says("share.copy"))
    whole_plan = [
        html.H3(**says("share.plan")),
        html.Div(html.Div(copy, className="chips"), id="link-field", className="offer"),
        html.P(id="link-remark", className="aside"),
        _offer(html.Span(**says("share.file")), plan=html.Span(**says("share.plan-file"))),
        html.P(className="caution", **says("share.caution")),
    ]
    return dialog(
        "share",
        *([_many_trips()] if has_many_trips else []),
        html.H3(**says("share.route")),
        _offer(html.Div(id="route-choice"), gpx="GPX", geojson="GeoJSON"),
        html.Label(id="with-turns", className="aside"),
        html.H3(**says("share.show")),
        _offer(html.Span(**says("share.page")), page="HTML"),
        _offer(html.Span(**says("share.map")), map="PNG"),
        html.H3(**says("share.programs")),
        _offer(html.Span(**says("share.front")), csv="CSV"),
        _offer(html.Span(**says("share.plot")), svg="SVG", png="PNG"),
        _offer(html.Span(**says("share.painting")), painting="GeoJSON"),
        html.Div(whole_plan, id="whole-plan"),
        html.Div(html.P(id="share-state", role="status"), className="dialog-state"),
    )


def _many_trips() -> html.Div:
    """Returns what is offered in the mode "Many trips", in place of all that is about routes."""
    offers = [
        html.H3(**says("share.show")),
        _offer(html.Span(**says("many.files.figure")), flows="PNG"),
        _offer(html.Span(**says("many.files.report")), report="HTML"),
        html.H3(**says("share.programs")),
        _offer(html.Span(**says("many.files.trips")), trips="CSV"),
        _offer(html.Span(**says("many.files.streets")), streets="GeoJSON"),
        _offer(html.Span(**says("many.files.links")), links="GeoJSON"),
    ]
    return html.Div(offers, id="many-files")


def _offer(what: Any, **formats: Any) -> html.Div:
    buttons = [
        html.Button(words, id=f"save-{name}", className="button chip")
        for name, words in formats.items()
    ]
    return html.Div([what, html.Div(buttons, className="chips")], className="offer")
