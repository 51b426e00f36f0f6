"""Builds the Dash app that holds the pages."""

import mimetypes
import re
from collections.abc import Callable
from importlib.resources import files
from typing import TYPE_CHECKING, Any, cast
from urllib.parse import unquote

import flask
from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from components.assets import FOLDER, MIME_TYPES
from components.service.cities.offered import Cities
from components.service.endpoints import healthz
from components.service.http.guards import add_security_headers, script_hash
from components.service.http.problems import refuse_with_problems
from components.service.http.response_cache import cache_responses
from components.service.settings import Settings
from wellworn.callback_guard import guard_callbacks
from wellworn.endpoints import add_endpoints
from wellworn.explore.layout import explore_page
from wellworn.first_start import refuse_until_ready
from wellworn.index_page import MISSING_SCRIPTS, WellwornDash
from wellworn.learn.layout import learn_page
from wellworn.learn.lessons import all_lessons
from wellworn.proxies import restore_prefix
from wellworn.study.layout import study_page

if TYPE_CHECKING:  # its database libraries are slow to import
    from wellworn.study.hosting import Study

_UNCHANGING = r"/(assets/|_dash-(component-suites/|layout|dependencies)|page/cities/[^/]+/tiles/)"


def create_app(
    settings: Settings, study: "Study | None" = None, cached: Callable[[], int] | None = None
) -> Dash:
    """Returns the app with its pages and endpoints, warmed up to answer at full speed.

    With a study it has that alone, unless the study is served `with_planner`.
    On a first start, `cached` returns the last `Step` that another process has put into the cache.
    The app is then returned at once, and warms up later.
    """
    prefix, cities = settings.prefix, Cities(settings, warm=cached is None)
    has_planner = study is None or study.with_planner
    lessons = all_lessons() if has_planner else {}
    app = _empty_app(prefix)
    app.study = study

    @app.callback(Output("shown-page", "children"), Input("address", "pathname"))
    def page_at(path: object) -> Any:
        section, _, name = unquote(str(path)).removeprefix(prefix).strip("/").partition("/")
        if study and (section, name) == ("study", study.name):
            return study_page(name, study.edition.protocol.language, study.edition.words)
        if section == "study" or not has_planner:
            return html.Main(html.H1("There is no such study here."), className="lone-message")
        return learn_page(lessons, name) if section == "learn" else explore_page()

    # Dash runs a callback for a page that has just arrived only if it has an Output there.
    start = ClientsideFunction("wellworn", "start")
    app.clientside_callback(start, Output("page", "clear_data"), Input("page", "data"))

    server = app.server
    refuse_with_problems(server)
    if has_planner:
        add_endpoints(server, cities, settings, lessons)
    if study:
        study.add_to(server, cities, settings)
    server.add_url_rule(f"{prefix}/healthz", view_func=healthz)
    guard_callbacks(app)
    add_security_headers(server, settings, [*app.csp_hashes(), script_hash(MISSING_SCRIPTS)])
    if cached:
        refuse_until_ready(server, cities, cached)
    cache_responses(server, re.compile(re.escape(prefix) + _UNCHANGING))
    if prefix:
        restore_prefix(server, prefix)
    return app


def _empty_app(prefix: str) -> WellwornDash:
    """Returns a Dash app whose layout is only a holder for the page at its address."""
    for suffix, mime_type in MIME_TYPES.items():
        mimetypes.add_type(mime_type, suffix)
    server = flask.Flask(__name__, static_folder=None)
    server.config["COMPRESS_ALGORITHM"] = ["br", "gzip"]
    index = (files("wellworn") / "index.html").read_text(encoding="utf-8")
    app = WellwornDash(
        __name__,
        server=cast(Any, server),
        title="Wellworn",
        update_title=None,
        assets_folder=str(FOLDER),
        # bridge.js imports our modules as they are needed, and only saved files use the rest.
        assets_path_ignore=["^js$", "^report$", "^vendor$"],
        index_string=index.replace("{prefix}", prefix),
        url_base_pathname=f"{prefix}/",
        compress=True,
        enable_mcp=False,
        suppress_callback_exceptions=True,  # each page has only its own components
    )
    app.layout = html.Div([dcc.Location(id="address"), html.Div(id="shown-page")])
    return app
