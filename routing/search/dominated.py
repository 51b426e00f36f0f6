"""Samples real routes that the front dominates, for the plot and as placebos in a study."""

import random
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from routing.arrays import Ints
from routing.errors import NoRoute
from routing.network import sphere
from routing.network.network import Network
from routing.network.sides import street_of
from routing.network.snapping import Location
from routing.route import Route
from routing.search.front import FrontSearch

_WANTED = 6
_TRIES = 14
_SPACING = 0.1  # of the front's extent. Closer points would hide each other in a plot.


def dominated_routes(
    front: Sequence[Route], is_hurried: Callable[[], bool] = lambda: False
) -> list[Route]:
    """Returns up to six loop-free routes that the front dominates, each near one of its routes.

    The sampling stops early once `is_hurried` returns True.
    """
    known = np.array([(route.total_ms, route.unpreferred_ms) for route in front])
    # Points far from the front would squeeze it into a corner of a plot.
    spread = np.maximum(np.ptp(known, axis=0), 0.2 * front[0].total_ms).clip(min=1)
    furthest = known.min(axis=0) + spread * (1.1, 1.6)
    draw = random.Random(0)
    routes: list[Route] = []
    for _ in range(_TRIES if len(front[0].arcs) > 1 else 0):
        if len(routes) == _WANTED or is_hurried():
            break
        with suppress(NoRoute):
            route = _aside_from(draw.choice(front), draw)
            point = route.total_ms, route.unpreferred_ms
            beaten = (known[: len(front)] <= point).all(axis=1).any()
            apart = np.hypot(*((known - point) / spread).T).min() > _SPACING
            if beaten and apart and (point <= furthest).all() and _is_proper(route):
                routes.append(route)
                known = np.vstack((known, point))
    return routes


def placebo_for(route: Route, within: float, draw: random.Random) -> Route | None:
    """Returns another route of about the same T and with more U, or None if none is found.

    Its T differs by at most the share `within`. Of the sampled routes it has the most U.
    """
    found = []
    for _ in range(3 * _TRIES if len(route.arcs) > 1 else 0):
        with suppress(NoRoute):
            other = _aside_from(route, draw, mpup_chance=0)
            is_alike = abs(other.total_ms - route.total_ms) <= within * route.total_ms
            if is_alike and other.unpreferred_ms > route.unpreferred_ms and _is_proper(other):
                found.append(other)
    return max(found, key=lambda each: each.unpreferred_ms, default=None)


def _aside_from(route: Route, draw: random.Random, mpup_chance: float = 0.5) -> Route:
    """Returns a variant of a route, which passes a random junction near its middle.

    It takes the shortest path there. It goes on by the MPUP with a chance of `mpup_chance`, and
    otherwise by the shortest path.
    """
    trip, network = route.trip, route.trip.network
    streets = network.mapped_streets("A sample of routes")
    passed = streets.points[streets.offsets[street_of(network.arcs.side[route.arcs])]]
    scale = sphere.metres_per_degree(passed[0, 1])
    reach = 0.2 * float(np.hypot(*np.ptp(passed, axis=0) * scale)) / scale
    middle = passed[int(draw.uniform(0.2, 0.8) * len(passed))]
    street = draw.choice(streets.in_box(*(middle - reach), *(middle + reach)).tolist())
    via = Location(int(network.node_junction[network.arcs.tail[network.arcs_on(street)[0]]]))
    there = FrontSearch(replace(trip, target=via)).shortest()
    onward = FrontSearch(replace(trip, source=via))
    rest = onward.mpup() if draw.random() < mpup_chance else onward.shortest()
    arcs = _without_loops(network, np.concatenate((there.arcs, rest.arcs)))
    return Route.along(trip, _with_turns(network, arcs))


def _without_loops(network: Network, arcs: Ints) -> Ints:
    """Returns a path without the parts that lead back to a node that it has already passed."""
    heads = network.arcs.head[arcs]
    heads = (network.turns.original[heads] if network.turns else heads).tolist()
    kept: list[int] = []
    arrivals: dict[int, int] = {}  # how many arcs were kept on reaching a node
    for number, head in enumerate(heads[:-1]):
        kept.append(number)
        known = arrivals.get(head, len(kept))
        is_loop = known < len(kept) and heads[kept[known - 1]] == head
        del kept[known if is_loop else len(kept) :]
        arrivals[head] = len(kept)
    return arcs[[*kept, len(arcs) - 1]].astype(np.int32)


def _with_turns(network: Network, arcs: Ints) -> Ints:
    """Replaces the arc after each joint of two routes by its copy that pays for the turn."""
    if network.turns:
        tail, head, _, side, _ = network.arcs
        original = network.turns.original
        for at in np.flatnonzero(head[arcs[:-1]] != tail[arcs[1:]]):
            node, arc = head[arcs[at]], arcs[at + 1]
            if original[node] == original[tail[arc]]:
                onward = network.forward.arcs_of(node)
                arcs[at + 1] = next(iter(onward[side[onward] == side[arc]]), arc)
    return arcs


def _is_proper(route: Route) -> bool:
    """Returns whether a joined route is lawful, and passes no node or street twice."""
    arcs = route.trip.network.arcs
    if (arcs.head[route.arcs[:-1]] != arcs.tail[route.arcs[1:]]).any():
        return False
    nodes = route.nodes
    streets = street_of(route.trip.network.arcs.side[route.arcs]).tolist()
    return len(set(nodes)) == len(nodes) and len(set(streets)) == len(streets)
