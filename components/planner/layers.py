"""Lays out the card "Your streets". assets/js/planner/panels fills it."""

from dash import html

from components.controls import aria, close_button, data, says


def layers_button() -> html.Button:
    words = html.Span(className="button-words", **says("layers.title"))
    return html.Button(
        [html.Span(className="icon icon-route"), words, html.Span(id="layer-count")],
        id="open-layers",
        className="button floating",
        **aria(expanded="false"),
        **data(key="l", tip="layers.tip"),
    )


def layers_card(has_search: bool) -> html.Section:
    heading = [html.H2(**says("layers.title")), close_button("layers")]
    return html.Section(
        [html.Div(heading, className="heading"), _overview(has_search), _import()],
        id="layers",
        className="layers floating",
        hidden=True,
        **says(label="layers.title"),
    )


def compared_trip() -> html.Section:
    pace = html.Button(id="own-pace", className="link", hidden=True)
    words = html.Div(
        [html.H2(id="compared-title"), html.P(id="compared-verdict", role="status"), pace]
    )
    return html.Section([words, close_button("compared")], id="compared", hidden=True)


def _overview(has_search: bool) -> html.Div:
    files = [
        html.Span(className="icon icon-upload"),
        html.Span([html.Span(**says("import.choose")), html.Small(**says("import.formats"))]),
    ]
    chip = "button chip"
    streets = [
        html.Button(id="tool-street", className=chip, **says("layers.pick", tool="street")),
        html.Div(id="street-by-name", hidden=not has_search),
    ]
    return html.Div(
        [
            html.Ul(id="layer-list"),
            html.Button(files, id="choose-files"),
            html.Button(id="compare-trip", className="link", **says("compare.choose")),
            html.H3(**says("role.add")),
            html.Div(id="presets", className="chips"),
            html.H3(**says("layers.off-presets")),
            html.Div(id="off-presets", className="chips"),
            html.H3(**says("layers.street")),
            html.Div(streets, className="chips"),
            html.H3(**says("earlier.title")),
            html.Ul(id="earlier-plans"),
        ],
        id="overview",
    )


def _import() -> html.Div:
    actions = [
        html.Button(id="prefer-areas", className="button strong"),
        html.Button(
            id="off-areas", className="button chip", **says("role.off", tip="layers.off-presets")
        ),
        html.Button(id="avoid-areas", className="button chip", **says("role.avoid")),
        html.Button(id="end-import", className="button chip"),
    ]
    return html.Div(
        [
            html.P(id="import-state", role="status"),
            html.Progress(id="import-progress", **says(label="import.progress")),
            html.Ul(id="import-remarks"),
            html.Div(id="import-again", className="chips"),
            html.Div(id="area-choices"),
            html.Div(actions, className="chips import-actions"),
        ],
        id="import",
    )
