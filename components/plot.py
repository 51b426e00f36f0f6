"""The T–U plot's frame. assets/js/plot.js fills it."""

from dash import dcc, html

from components.controls import aria


def plot(element_id: str) -> html.Div:
    blank = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
    graph = dcc.Graph(
        id=element_id,
        className="plot-graph",
        figure=blank,
        responsive=True,
        # Our own overlay takes the pointer. The mode bar would offer an upload to a cloud service.
        config={"staticPlot": True, "displayModeBar": False},
    )
    overlay = html.Div(
        className="plot-overlay",
        tabIndex=0,
        role="application",
        **aria(label="Trade-off plot. Arrow keys step through its routes, and Enter picks one."),
    )
    return html.Div([graph, overlay], id=f"{element_id}-frame", className="plot")
