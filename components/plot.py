"""Lays out the T–U plot's frame. assets/js/plot.js fills it."""

from dash import html

from components.controls import says


def plot(element_id: str) -> html.Div:
    overlay = html.Div(
        className="plot-overlay", tabIndex=0, role="application", **says(label="plot.label")
    )
    reasons = [html.Span(**says("plot.empty")), html.Span(**says("route.finding"))]
    empty = html.P(reasons, className="plot-empty")
    return html.Div(
        [html.Div(className="plot-graph"), overlay, empty], id=element_id, className="plot"
    )
