"""Offers the planner as a component for any Dash app. docs/dash.md explains it."""

import re
from collections.abc import Collection

import orjson
from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from components.assets import page_data
from components.controls import data
from components.planner.host_app import PLOTLY, HostApp
from components.planner.layout import PANELS, PLANNER_DATA, planner_layout
from components.planner.map_tools import TOOLS
from components.service.cities.example import worked_example
from routing import Network, Preference, RoutingError
from routing.maps.library import city_source
from routing.maps.map_file import PathLike
from routing.network.network import PROFILE_OF
from routing.network.profiles import profile_named
from routing.plans.result import result_json
from routing.plans.sharing import plan_file


class Planner:
    """Puts a map to paint on, with its routes, detour and trade-off, into your own Dash app.

    Args:
        app: The Dash app, before it serves.
        id: A name of letters, digits, - and _, which no other planner of the app has.
        map: A map file or a prepared city, as for `routing.load_network`. None is the demo city.
            Or a `Network` with a map, such as one from an OSMnx graph. The planner then has only
            that network's profile, and offers no plan file.
        profile: "drive", "bike" or "walk".
        preference: A `Preference` to show as a layer, beneath what the person paints. Its network
            is the map.
        tools: Any of brush, eraser, polygon, avoid, source, stop, target and swap. None is all.
        panels: Any of profile, detour, routes, plot, directions, layers, search, share, loops,
            reach and many. None is all.

    Attributes:
        layout: The element to put into the app's layout.
        result: The id of a `dcc.Store` with the routes as the HTTP API gives them, or with None.
        request: The id of one with the plan as a plan file has it. A callback may write it too.

    >>> app = Dash(__name__)
    >>> planner = Planner(app, "left", panels=["detour", "routes"])
    >>> app.layout = html.Div(planner.layout)
    >>> planner.result
    'wellworn-left-result'
    """

    layout: html.Div
    request: str
    result: str

    def __init__(
        self,
        app: Dash,
        id: str,
        map: PathLike | Network | None = None,
        profile: str = "drive",
        *,
        preference: Preference | None = None,
        tools: Collection[str] | None = None,
        panels: Collection[str] | None = None,
    ) -> None:
        if not (isinstance(id, str) and re.fullmatch(r"[\w-]+", id)):
            raise RoutingError(f"A planner's id is made of letters, digits, - and _, not {id!r}.")
        tools, panels = _chosen("tools", tools, TOOLS), _chosen("panels", panels, PANELS)
        traveller, host = profile_named(profile).name, HostApp.of(app)
        shown = _map_with(preference, map)
        if isinstance(shown, Network):
            traveller = PROFILE_OF.get(shown, traveller)
            city, base = host.serve_network(shown, traveller, preference)
            panels = {*panels} - {"profile"}
        else:
            city, base = host.serve(city_source(shown))
        city.paintings(traveller)  # refuses a profile for which the map has no streets
        host.claim(id)
        example = worked_example(city).model_copy(update={"profile": traveller})
        if "many" in panels and "routes" not in panels:  # so there is no menu of modes
            example = example.model_copy(update={"asks": "many"})
        try:
            result = None if example.asks else orjson.loads(result_json(city.plan(example)))
        except RoutingError:  # the example's ends may be far from this profile's streets
            result = None

        prefix = f"wellworn-{id}-"
        self.request, self.result = f"{prefix}request", f"{prefix}result"
        options = page_data("planner/dash-adapter.js", base, PLOTLY)
        options |= PLANNER_DATA | {"stores": {"request": self.request, "result": self.result}}
        options |= {"request": example.for_page(), "hasOwnNetwork": isinstance(shown, Network)}
        self.layout = html.Div(
            [
                planner_layout("root", tools, panels, prefix=prefix),
                dcc.Store(id=self.request, data=plan_file(example)),
                dcc.Store(id=self.result, data=result),
            ],
            id=id,
            className="wellworn wellworn-embedded",
            **data(wellworn=orjson.dumps(options).decode()),
        )
        # Dash runs a callback for a layout that arrives later only if it has an Output there.
        app.clientside_callback(
            ClientsideFunction("wellworn", "write"),
            Output(self.request, "clear_data"),
            Input(self.request, "data"),
            prevent_initial_call=True,
        )
        app.clientside_callback(
            ClientsideFunction("wellworn", "reset"),
            Output(self.result, "clear_data"),
            Input(self.request, "id"),  # which never changes, so it runs only as the layout arrives
        )


def _map_with(preference: object, map: PathLike | Network | None) -> PathLike | Network | None:
    """Returns the map to show, which is the network of any preference."""
    if preference is None:
        return map
    if not isinstance(preference, Preference):
        raise RoutingError(f"preference must be a Preference, not a {type(preference).__name__}.")
    if map is not None and map is not preference.network:
        raise RoutingError(
            "map must be the very Network for which the preference was made. Or leave it out."
        )
    return preference.network


def _chosen(what: str, wanted: Collection[str] | None, known: Collection[str]) -> Collection[str]:
    if isinstance(wanted, str):
        raise RoutingError(f"{what} must be a list, such as [{wanted!r}].")
    for name in wanted or ():
        if name not in known:
            raise RoutingError(f"The {what} are {', '.join(known)}; there is no {name!r}.")
    return known if wanted is None else wanted
