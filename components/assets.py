"""Says where our scripts and styles are, and what every script is started with."""

from pathlib import Path
from typing import Any

from server.catalogue import catalogue

FOLDER = Path(__file__).parents[1] / "assets"

# Windows takes these from its registry, where they are often wrong, and a module needs its type.
MIME_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}
# In the order in which our own pages load them. All their rules are scoped to a planner.
PLANNER_STYLES = (
    "base", "details", "dialogs", "follow", "icons", "layers", "map", "places", "planner", "plot",
    "routes", "wishes",
)  # fmt: skip
PLOTLY = "_dash-component-suites/plotly/package_data/plotly.min.js"  # Dash's own copy


def page_data(script: str, base: str = "./", dash_base: str = "./") -> dict[str, Any]:
    """Returns the `PageData` of assets/js/services.js. `base` is where our routes are served."""
    return {"script": script, "base": base, "plotly": dash_base + PLOTLY, "messages": catalogue()}
