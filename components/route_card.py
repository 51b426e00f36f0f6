"""Lays out the card that sums up a route. assets/js/route-card.js fills it."""

from typing import NamedTuple

from dash import html

from components.controls import data


class RouteLook(NamedTuple):
    """Holds the label, colour and symbol that mark a route on its card, the map and the plot."""

    label: str
    short_label: str
    colour: str
    symbol: str  # square, diamond or triangle: nothing may depend on colour alone
    term: str = ""
    term_in_full: str = ""


def route_card(element_id: str, look: RouteLook) -> html.Li:
    title = [html.Span(className=f"symbol symbol-{look.symbol}"), html.H3(look.label)]
    if look.term:
        title.append(html.Abbr(look.term, title=look.term_in_full))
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
