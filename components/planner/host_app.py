"""Adds the planners' routes, scripts and styles to somebody else's Dash app, each of them once."""

from pathlib import Path
from typing import Self

import flask
import plotly
from dash import Dash

from components.assets import FOLDER, MIME_TYPES, PLANNER_STYLES
from components.connectivity.endpoints import many_trips_endpoints
from components.saved_page import saved_page_endpoints
from components.service.cities.city import City
from components.service.cities.given import GivenCity
from components.service.cities.offered import Cities
from components.service.embedding import embedded_endpoints
from components.service.settings import Settings
from routing import Network, Preference, RoutingError
from routing.maps.library import CitySource
from routing.network.profiles import ProfileName
from routing.version import VERSION

# Dash does not serve its own copy where an app has `serve_locally=False`.
PLOTLY = "plotly.min.js"
_ASSETS = f"assets-{VERSION}"


class HostApp:
    """Holds what the planners of one Dash app share. All its routes lie under `_wellworn/`."""

    @classmethod
    def of(cls, app: Dash) -> Self:
        if not isinstance(app, Dash):
            raise RoutingError(f"A planner needs the Dash app first, not a {type(app).__name__}.")
        if not isinstance(app.server, flask.Flask):
            raise RoutingError("A planner needs a Dash app that has its Flask server already.")
        if getattr(app.server, "_got_first_request", False):  # after which Flask takes no routes
            raise RoutingError(
                "Make each planner before the app serves, not in a callback or a layout function."
            )
        hosts = app.server.extensions.setdefault("wellworn", {})
        if app not in hosts:
            hosts[app] = cls(app)
        return hosts[app]

    def __init__(self, app: Dash) -> None:
        self._app = app
        self._ids: set[str] = set()
        self._served: dict[object, tuple[City, str]] = {}
        assets = flask.Blueprint("wellworn", __name__)
        assets.add_url_rule("/<path:name>", view_func=_asset)
        self._mount(assets, _ASSETS)
        self._styles = {name: {"rel": "stylesheet"} for name in PLANNER_STYLES}
        self._scripts: dict[str, dict[str, str]] = {"browser-check.js": {}, "bridge.js": {}}
        self._link_assets()
        # Under JupyterHub, Dash learns its prefix only when it is run.
        app.server.before_request(self._link_assets)
        # New lists, since the host may share its own with other apps.
        config = app.config
        config.external_stylesheets = [*config.external_stylesheets, *self._styles.values()]
        config.external_scripts = [*config.external_scripts, *self._scripts.values()]
        # An app at the top of this repository would load each of our modules as a plain script.
        if Path(config.assets_folder).resolve() == FOLDER.resolve():
            config.include_assets_files = False

    def claim(self, planner_id: str) -> None:
        if planner_id in self._ids:
            raise RoutingError(
                f"This app has a planner {planner_id!r} already. Make each planner once, "
                "beside the app, and use its layout in any function."
            )
        self._ids.add(planner_id)

    def serve(self, source: CitySource) -> tuple[City, str]:
        """Opens a map unless it is open, and returns it with the address of its routes."""
        if source not in self._served:
            self._served[source] = self._opened(Settings(cities=(source,), offers_prepared=False))
        return self._served[source]

    def serve_network(
        self, network: Network, profile: ProfileName, preference: Preference | None
    ) -> tuple[City, str]:
        """Does the same for a network from Python, with any preference that its planner shows."""
        if (key := (network, profile, preference)) not in self._served:
            self._served[key] = self._opened(Settings(offers_prepared=False), GivenCity(*key))
        return self._served[key]

    def _opened(self, settings: Settings, only: City | None = None) -> tuple[City, str]:
        """Serves a city's routes, and returns it with their address relative to our script."""
        cities, folder = Cities(settings, only=only), f"map-{len(self._served)}"
        routes = embedded_endpoints(cities, settings)
        routes.register_blueprint(saved_page_endpoints(cities), url_prefix="/page")
        routes.register_blueprint(many_trips_endpoints(cities, settings), url_prefix="/page")
        self._mount(routes, folder)
        return cities.first, f"../{folder}/"

    def _link_assets(self) -> None:
        """Points the page's links to our styles and scripts at the app's prefix as it is now."""
        base = self._app.get_relative_path(f"/_wellworn/{_ASSETS}/")
        for name, script in self._scripts.items():
            script["src"] = f"{base}{name}"
        for name, link in self._styles.items():
            link["href"] = f"{base}css/{name}.css"

    def _mount(self, routes: flask.Blueprint, folder: str) -> None:
        """Serves some routes in a folder."""
        path = f"{self._app.config.routes_pathname_prefix}_wellworn/{folder}"
        self._app.server.register_blueprint(routes, url_prefix=path, name=path.replace(".", "_"))


def _asset(name: str) -> flask.Response:
    if name == PLOTLY:
        folder = Path(plotly.__file__).with_name("package_data")
        return flask.send_from_directory(folder, name, mimetype=MIME_TYPES[".js"])
    if not (mime_type := MIME_TYPES.get(Path(name).suffix)):
        flask.abort(404)
    return flask.send_from_directory(FOLDER, name, mimetype=mime_type)
