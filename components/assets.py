"""Says where our scripts and styles are, and what every script is started with."""

from pathlib import Path
from typing import Any

from components.service.catalogue import catalogue

# The wheel holds the checkout's assets/ inside this package, so that it installs no further name.
_INSTALLED = Path(__file__).parent / "static"
FOLDER = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[1] / "assets"

# Windows takes these from its registry, where they are often wrong, and a module needs its type.
MIME_TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}
# In the order in which our own pages load them. All their rules are scoped to a planner.
PLANNER_STYLES = (
    "base", "details", "detour", "dialogs", "follow", "header", "icons", "layers", "many-trips",
    "map-tools", "map", "modes", "places", "planner", "plot", "routes", "scores",
)  # fmt: skip
PLOTLY = "_dash-component-suites/plotly/package_data/plotly.min.js"  # Dash's own copy


def page_data(script: str, base: str = "./", plotly: str = f"./{PLOTLY}") -> dict[str, Any]:
    """Returns the `PageData` of assets/js/services.js. `base` is where our routes are served."""
    return {"script": script, "base": base, "plotly": plotly, "messages": catalogue()}
