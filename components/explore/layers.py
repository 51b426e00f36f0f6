"""The card "Your streets". layer-list.js and importer.js in assets/js/explore fill it."""

from dash import html

from components.controls import aria, data, icon_button


def layers_button() -> html.Button:
    return html.Button(
        [html.Span(className="icon icon-route"), "Your streets", html.Span(id="layer-count")],
        id="open-layers",
        className="button floating",
        title="Your layers, and more from tracks, areas or the map’s own tags (L)",
        **aria(expanded="false", controls="layers"),
        **data(key="l"),
    )


def layers_card() -> html.Section:
    heading = [html.H2("Your streets"), icon_button("close-layers", "x", "Close")]
    return html.Section(
        [html.Div(heading, className="heading"), _overview(), _import()],
        id="layers",
        className="layers floating",
        hidden=True,
        **aria(label="Your streets"),
    )


def _overview() -> html.Div:
    files = [
        html.Span(className="icon icon-upload"),
        html.Span(
            [
                "Drop or choose files",
                html.Small("Tracks (GPX, FIT, TCX, CSV, a Strava export), areas or a saved plan"),
            ]
        ),
    ]
    streets = [
        html.Button(
            "Pick on the map", id="tool-street", className="button chip", **data(tool="street")
        ),
        html.Button("Find by name", id="street-by-name", className="button chip"),
    ]
    return html.Div(
        [
            html.Ul(id="layer-list"),
            html.Button(files, id="choose-files"),
            html.H3("Add a kind of street"),
            html.Div(id="presets", className="chips"),
            html.H3("Add one street"),
            html.Div(streets, className="chips"),
            html.H3("Go back to an earlier plan"),
            html.Ul(id="earlier-plans"),
        ],
        id="overview",
    )


def _import() -> html.Div:
    actions = [
        html.Button("Prefer", id="prefer-areas", className="button strong"),
        html.Button("Avoid", id="avoid-areas", className="button chip"),
        html.Button(id="end-import", className="button chip"),
    ]
    return html.Div(
        [
            html.P(id="import-state", role="status"),
            html.Progress(id="import-progress", **aria(label="Importing")),
            html.Ul(id="import-remarks"),
            html.Div(id="import-again", className="chips"),
            html.Div(id="area-choices"),
            html.Div(actions, className="chips import-actions"),
        ],
        id="import",
    )
