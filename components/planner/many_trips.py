"""Lays out the mode "Many trips". assets/js/many fills it."""

from dash import html

from components.controls import action_button, aria, says


def headline() -> html.Section:
    """Returns the share and what it is of, which stand above the detour."""
    return html.Section(
        [
            html.P(id="connected", role="status"),
            html.P(id="trips-basis", className="aside"),
            html.Button(id="try-low-stress", className="link", **says("many.low-stress")),
            html.Div(
                [
                    html.P(id="baseline-gain", role="status"),
                    html.Button(id="fix-baseline", className="link", **says("many.baseline.fix")),
                    html.Button(id="free-baseline", className="link", **says("many.baseline.free")),
                ],
                id="baseline",
            ),
            html.Progress(id="trips-progress", **says(label="many.working")),
        ],
        id="many",
    )


def details(can_save: bool) -> html.Section:
    """Returns the plot, the missing links and the trips, which stand below the detour."""
    return html.Section(
        [
            html.Div(id="share-plot", role="img", **says(label="many.plot.label")),
            html.Ul(id="flow-keys"),
            _links(),
            _trips(can_save),
        ],
        id="many-details",
    )


def _links() -> html.Div:
    take = html.Button(id="take-links", className="button chip", **says("many.links.take"))
    return html.Div(
        [
            html.Div(
                [
                    html.H2(**says("many.links.title")),
                    html.Div(id="links-km", className="readout"),
                    take,
                ],
                className="heading",
            ),
            html.P(id="links-note", className="aside", role="status"),
            html.Ol(id="links"),
        ],
        className="missing-links",
    )


def _trips(can_save: bool) -> html.Div:
    steps = [
        action_button(
            "previous-trip", "chevron-left", label="many.trip.previous", tip="many.trip.previous"
        ),
        html.Div(id="trip-number", className="readout"),
        action_button("next-trip", "chevron-right", label="many.trip.next", tip="many.trip.next"),
    ]
    opening = html.Button(id="open-trip", className="button chip", **says("many.trip.open"))
    sources = [
        html.Button(id="choose-trips", className="link", **says("many.own.choose")),
        html.Button(id="sample-trips", className="link", **says("many.own.sample")),
        html.Button(id="save-many", className="link", hidden=not can_save, **says("many.save")),
    ]
    return html.Div(
        [
            html.Div([html.H2(**says("many.trip.title")), *steps, opening], className="heading"),
            html.P(id="trip-verdict", className="aside", **aria(live="polite")),
            html.Div(sources, id="trip-sources"),
            html.Ul(id="trips-remarks", className="aside"),
        ]
    )
