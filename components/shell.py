"""The Dash app that holds the pages."""

import mimetypes
from importlib.resources import files

from dash import Dash

from components.explore.callbacks import connect
from components.explore.layout import explore_page
from server.cities import Cities
from server.endpoints import add_endpoints
from server.settings import Settings

# Windows takes these from its registry, where they are often wrong, and a module needs its type.
_MIME_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


def create_app(settings: Settings) -> Dash:
    """Returns once a query would be answered at full speed."""
    for suffix, mime_type in _MIME_TYPES.items():
        mimetypes.add_type(mime_type, suffix)
    cities = Cities(settings)
    assets = files("assets")
    app = Dash(
        __name__,
        title="Wellworn",
        update_title=None,
        assets_folder=str(assets),
        assets_path_ignore=["^js$"],  # modules, which bridge.js imports
        index_string=(files("components") / "index.html").read_text(encoding="utf-8"),
        url_base_pathname=f"{settings.prefix}/",
        compress=True,
        enable_mcp=False,
    )
    app.layout = explore_page()
    connect(app, cities)
    add_endpoints(app.server, cities, settings)
    return app
