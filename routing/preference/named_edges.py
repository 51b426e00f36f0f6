"""Finds the arcs that a person names as `(u, v)` or `(u, v, key)`, and reads their scores."""

from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from routing.arrays import Ints, ranges
from routing.errors import RoutingError
from routing.network.network import Network
from routing.network.sides import opposite
from routing.preference.shares import Shares
from routing.preference.stretches import side_count


def sides_named(network: Network, edges: list[tuple[Hashable, ...]]) -> tuple[Ints, Ints]:
    """Returns the sides of some named edges, and for each side the number of its edge.

    In an undirected network an edge has both its sides.
    """
    for edge in edges:
        if not isinstance(edge, tuple | list | np.ndarray) or len(edge) not in (2, 3):
            raise RoutingError(f"A preferred edge must be (u, v) or (u, v, key), not {edge!r}.")
    network = network.without_turns
    tails, heads = (network.junctions_named([edge[i] for edge in edges]) for i in (0, 1))
    graph = network.forward
    slots, owner = ranges(graph.first_out[tails], graph.first_out[tails + 1])
    fits = network.node_junction[graph.head[slots]] == heads[owner]
    arcs, owner = graph.arc[slots[fits]], owner[fits]
    if any(len(edge) == 3 for edge in edges):
        rows = zip(map(edges.__getitem__, owner), network.arcs.key[arcs].tolist(), strict=True)
        fits = np.array([len(edge) == 2 or edge[2] == key for edge, key in rows], dtype=np.bool_)
        arcs, owner = arcs[fits], owner[fits]
    left_out = {edge[:length] for edge in network.left_out for length in (2, 3)}
    for missing in np.flatnonzero(np.bincount(owner, minlength=len(edges)) == 0):
        if tuple(edges[missing]) in left_out:
            continue
        tail, head, *key = edges[missing]
        keyed = f" with the key {key[0]!r}" if key else ""
        raise RoutingError(f"The network has no edge from {tail!r} to {head!r}{keyed}.")
    sides = network.arcs.side[arcs]
    if network.directed:
        return sides, owner
    return np.concatenate((sides, opposite(sides))), np.tile(owner, 2)


def scored_shares(network: Network, scores: Any) -> Shares:
    """Returns each side's share. An edge that is named twice gets its higher share."""
    if not hasattr(scores, "items") or hasattr(scores, "columns"):
        raise RoutingError(
            "Scores must be a file or a GeoDataFrame of shapes, or a mapping or a Series from "
            f"(u, v, key) to a share, not a {type(scores).__name__}."
        )
    scored = list(scores.items())
    for edge, share in scored:
        if not isinstance(share, Real | np.bool_) or not 0 <= float(share) <= 1:
            raise RoutingError(f"The edge {edge!r} has the score {share!r}, not one from 0 to 1.")
    sides, owner = sides_named(network, [edge for edge, _ in scored])
    shares = np.zeros(side_count(network))
    np.maximum.at(shares, sides, np.array([share for _, share in scored], dtype=np.float64)[owner])
    return Shares.by_side(shares)
