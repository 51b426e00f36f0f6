"""Holds the ends of many trips as arrays, and gives their first and last steps in bulk."""

from typing import NamedTuple, Self

import numpy as np

from routing.arrays import Ints, frozen, offsets_of, ranges
from routing.kernels.costs import NONE, terminals
from routing.network.graph import Graph
from routing.network.sides import is_backward
from routing.network.streets import WHOLE
from routing.preference.preference import Preference
from routing.search.batch_search import ManyTerminals


class Locations(NamedTuple):
    """Many locations, each with the three numbers of a `Location`."""

    junction: Ints
    street: Ints
    position: Ints

    @classmethod
    def of(cls, rows: Ints) -> Self:
        """Returns the locations of an array that has a row for each."""
        return cls(*rows.T)


class _Steps(NamedTuple):
    """Terminals without their costs. Each runs along an arc between two positions, or is a node."""

    trip: Ints
    node: Ints
    arc: Ints | int = NONE
    since: Ints | int = 0
    until: Ints | int = 0


def starts_of(preference: Preference, sources: Locations, targets: Locations) -> ManyTerminals:
    """Returns what `Trip.starts` is for each trip."""
    network = preference.network
    at_junction = np.flatnonzero(sources.street < 0)
    arcs, trip = _arcs_of(network.without_turns.street_arcs, sources.street)
    against, since = is_backward(network.arcs.side[arcs]) == 1, sources.position[trip]
    ahead = targets.position[trip] - since
    is_direct = (targets.street == sources.street)[trip] & np.where(against, ahead <= 0, ahead >= 0)
    direct = _Steps(trip, np.full_like(trip, network.sink), arcs, since, targets.position[trip])
    steps = [
        _Steps(at_junction, sources.junction[at_junction]),
        _Steps(*(np.asarray(each)[is_direct] for each in direct)),
        _Steps(trip, network.arcs.head[arcs], arcs, since, np.where(against, 0, WHOLE)),
    ]
    return _costed(preference, steps, len(sources.street))


def finishes_of(preference: Preference, targets: Locations) -> ManyTerminals:
    """Returns what `Trip.finishes` is for each trip."""
    network, count = preference.network, len(targets.street)
    nodes, owner = _arcs_of(network.junction_nodes, targets.junction)
    may_end = ~network.is_passing[nodes]
    arcs, trip = _arcs_of(network.street_arcs, targets.street)
    since = np.where(is_backward(network.arcs.side[arcs]), WHOLE, 0)
    steps = [
        _Steps(owner[may_end], nodes[may_end]),
        _Steps(trip, network.arcs.tail[arcs], arcs, since, targets.position[trip]),
        _Steps(np.arange(count), np.full(count, network.sink)),
    ]
    return _costed(preference, steps, count)


def _arcs_of(graph: Graph, nodes: Ints) -> tuple[Ints, Ints]:
    """Returns the arcs of the nodes that are not negative, and the place in `nodes` of each."""
    given = np.flatnonzero(nodes >= 0)
    slots, owner = ranges(graph.first_out[nodes[given]], graph.first_out[nodes[given] + 1])
    return graph.arc[slots], given[owner]


def _costed(preference: Preference, steps: list[_Steps], count: int) -> ManyTerminals:
    """Returns the steps that are open, with their costs, in the order of their trips."""
    rows = np.hstack([np.broadcast_arrays(*each) for each in steps])
    trip, node, arc, since, until = rows[:, np.argsort(rows[0], kind="stable")]
    costs, is_open = np.zeros((2, len(trip)), np.int64), np.ones(len(trip), np.bool_)
    on_arc = arc != NONE
    parts = arc[on_arc], np.minimum(since, until)[on_arc], np.maximum(since, until)[on_arc]
    costs[:, on_arc] = preference.costs(*parts)
    if preference.avoided:
        is_open[on_arc] = preference.open_streets.passable(*parts)
    offsets = frozen(offsets_of(np.bincount(trip[is_open], minlength=count)))
    return ManyTerminals(terminals(node[is_open], arc[is_open], *costs[:, is_open]), offsets)
