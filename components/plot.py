"""Lays out the T–U plot's frame. assets/js/plot.js fills it."""

from dash import html

from components.controls import aria


def plot(element_id: str) -> html.Div:
    overlay = html.Div(
        className="plot-overlay",
        tabIndex=0,
        role="application",
        **aria(label="Trade-off plot. Arrow keys step through its routes, and Enter picks one."),
    )
    return html.Div([html.Div(id=f"{element_id}-holder"), overlay], id=element_id, className="plot")
