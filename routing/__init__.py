"""Preferred routing: the exact trade-off between total time and time off preferred streets.

Load a `Network`, say in a `Preference` which streets you like, and ask for routes. Each has two
times in seconds: T, its `total`, and U, the `unpreferred` part of it.

>>> import routing
>>> from shapely import Point
>>> quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
>>> found = routing.plan(quiet, Point(11.95, 57.695), Point(11.995, 57.705), epsilon=0.3)
>>> found.mpnsp.unpreferred < found.shortest.unpreferred
True

The problems are those of Sacharidis, Bouros and Chondrogiannis, "Finding The Most Preferred
Path", SIGSPATIAL 2017. The names in `__all__` are public, with the members that docs/python.md
lists.
"""

from routing.demand.connectivity import Connectivity, connectivity
from routing.demand.sampling import sample_trips
from routing.errors import NoRoute, RoutingError, SearchLimit
from routing.many import plan_many
from routing.maps.load import load_network
from routing.network.network import Network
from routing.observed.trips import observed_trips
from routing.plans.opening import open_plan
from routing.preference.preference import Preference
from routing.queries import Plan, mpnsp, mpup, pareto_front, plan, shortest_path, sppz
from routing.route import Route
from routing.search.loops import round_trips
from routing.search.reach import reach

__all__ = [
    "Connectivity",
    "Network",
    "NoRoute",
    "Plan",
    "Preference",
    "Route",
    "RoutingError",
    "SearchLimit",
    "connectivity",
    "load_network",
    "mpnsp",
    "mpup",
    "observed_trips",
    "open_plan",
    "pareto_front",
    "plan",
    "plan_many",
    "reach",
    "round_trips",
    "sample_trips",
    "shortest_path",
    "sppz",
]
