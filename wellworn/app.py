"""Builds the Dash app that holds the pages."""

import mimetypes
import re
from importlib.resources import files
from typing import TYPE_CHECKING, Any, cast
from urllib.parse import unquote

import flask
from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from components.assets import FOLDER, MIME_TYPES
from components.saved_page import saved_page_endpoints
from components.service.cities.offered import Cities
from components.service.http.guards import add_security_headers
from components.service.http.response_cache import cache_responses
from components.service.settings import Settings
from wellworn.callback_guard import guard_callbacks
from wellworn.endpoints import add_endpoints
from wellworn.explore.layout import explore_page
from wellworn.learn.layout import learn_page
from wellworn.learn.lessons import all_lessons
from wellworn.study.layout import study_page

if TYPE_CHECKING:  # its database libraries are slow to import
    from wellworn.study.hosting import Study

_UNCHANGING = r"/(assets/|_dash-(component-suites/|layout|dependencies)|page/cities/[^/]+/tiles/)"


def create_app(settings: Settings, study: "Study | None" = None) -> Dash:
    """Returns the app with all its pages and endpoints, warmed up to answer at full speed."""
    for suffix, mime_type in MIME_TYPES.items():
        mimetypes.add_type(mime_type, suffix)
    cities, lessons = Cities(settings), all_lessons()
    server = flask.Flask(__name__, static_folder=None)
    server.config["COMPRESS_ALGORITHM"] = ["br", "gzip"]
    app = Dash(
        __name__,
        server=cast(Any, server),
        title="Wellworn",
        update_title=None,
        assets_folder=str(FOLDER),
        assets_path_ignore=[
            "^js$",
            "^vendor$",
        ],  # bridge.js imports those, and saved pages hold these
        index_string=(files("wellworn") / "index.html")
        .read_text(encoding="utf-8")
        .replace("{prefix}", settings.prefix),
        url_base_pathname=f"{settings.prefix}/",
        compress=True,
        enable_mcp=False,
        suppress_callback_exceptions=True,  # each page has only its own components
    )
    app.layout = html.Div([dcc.Location(id="address"), html.Div(id="shown-page")])

    @app.callback(Output("shown-page", "children"), Input("address", "pathname"))
    def page_at(path: object) -> Any:
        section, _, name = (
            unquote(str(path)).removeprefix(settings.prefix).strip("/").partition("/")
        )
        if section == "study":
            if study and name == study.name:
                return study_page(name, study.edition.protocol.language, study.edition.words)
            return html.Main(html.H1("There is no such study here."), className="lone-message")
        return learn_page(lessons, name) if section == "learn" else explore_page()

    # Dash runs a callback for a page that has just arrived only if it has an Output there.
    start = ClientsideFunction("wellworn", "start")
    app.clientside_callback(start, Output("page", "clear_data"), Input("page", "data"))
    add_endpoints(app.server, cities, settings, lessons)
    app.server.register_blueprint(
        saved_page_endpoints(cities), url_prefix=f"{settings.prefix}/page"
    )
    if study:
        study.add_to(app.server, cities, settings)
    guard_callbacks(app)
    add_security_headers(app.server, settings, app.csp_hashes())
    cache_responses(app.server, re.compile(re.escape(settings.prefix) + _UNCHANGING))
    return app
