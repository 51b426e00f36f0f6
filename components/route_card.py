"""Lays out the card that sums up a route. assets/js/route-card.js fills it."""

from typing import NamedTuple

from dash import html

from components.controls import data, says


class RouteLook(NamedTuple):
    """Holds the colour and symbol that mark a route on its card, the map and the plot."""

    colour: str
    symbol: str  # square, diamond or triangle: nothing may depend on colour alone
    term: str = ""  # the paper's name for it


def route_card(element_id: str, look: RouteLook, kind: str = "") -> html.Li:
    """Returns a card. One without a `kind` of route is named by its script."""
    title = [
        html.Span(className=f"symbol symbol-{look.symbol}"),
        html.H3(**says(kind and f"route.{kind}.label")),
    ]
    if look.term:
        title.append(html.Abbr(look.term, **says(tip=f"route.{kind}.term")))
    return html.Li(
        [
            html.Div([*title, html.Strong(**data(part="time"))], className="card-title"),
            html.P(**data(part="facts")),
            html.P(**data(part="trade")),
        ],
        id=element_id,
        className="card",
        tabIndex=0,
        style={"--route": look.colour},
    )
