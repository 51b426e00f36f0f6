"""Builds traffic rules into the graph by copying nodes, so that no search needs to know them."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from routing.arrays import Bools, Ints, frozen
from routing.network.network import Arcs, Network


def without_sequences(network: Network, banned: set[tuple[int, ...]]) -> Network:
    """No route in it takes any of these sequences of arcs.

    A copy stands for having just taken the beginning of one, and lacks the arc that would end it.
    """
    beginnings = sorted({ban[:length] for ban in banned for length in range(1, len(ban))})
    copy = {path: network.sink + number for number, path in enumerate(beginnings)}
    heads = network.arcs.head.copy()
    rows = []
    for path, node in copy.items():
        if len(path) == 1:
            heads[path[0]] = node
        for arc in network.forward.arcs_of(network.arcs.head[path[-1]]).tolist():
            endings = [(*path[start:], arc) for start in range(len(path) + 1)]
            if banned.isdisjoint(endings):
                known = (copy[ending] for ending in endings if ending in copy)
                rows.append((arc, node, next(known, network.arcs.head[arc])))
    copied = network.arcs.head[[path[-1] for path in beginnings]]
    return _extended(network, copied, heads, *np.array(rows, dtype=np.int64).reshape(-1, 3).T)


def without_through_traffic(network: Network, destination_only: Bools) -> Network:
    """A route may begin or end on these streets, but one that enters them cannot leave again.

    It enters a second set of their nodes, with no way out. A third set, which nothing leads to,
    lets a route that begins in mid-street keep to the first.
    """
    tail, head, _, side, _ = network.arcs
    local = _enclaves(network, destination_only[side >> 1])
    arcs = np.flatnonzero(local)
    is_gate = np.bincount(head[~local], minlength=network.sink) > 0
    entering = arcs[is_gate[tail[arcs]]]
    nodes, gates = np.unique(np.concatenate((tail[arcs], head[arcs]))), np.unique(tail[entering])
    # To arrive at a gate from inside is to have passed through, so those copies come last.
    nodes = nodes[np.argsort(is_gate[nodes], kind="stable")]
    second = np.empty(network.sink, dtype=np.int64)
    second[nodes] = network.sink + np.arange(len(nodes))
    third = network.sink + len(nodes) + np.searchsorted(gates, tail[entering])
    heads = head.copy()
    heads[entering] = second[head[entering]]
    added = (arcs, entering), (second[tail[arcs]], third), (second[head[arcs]], head[entering])
    layered = _extended(network, np.concatenate((nodes, gates)), heads, *map(np.concatenate, added))
    return replace(layered, passing_nodes=int(is_gate[nodes].sum()) + len(gates))


def _enclaves(network: Network, tagged: Bools) -> Bools:
    """For each arc: whether it is destination-only, or is reached or left only by such arcs."""
    if not tagged.any():
        return tagged
    tail, head, time, _, _ = network.arcs

    def links(kept: Bools) -> csr_array:
        return csr_array((np.ones(kept.sum()), (tail[kept], head[kept])), network.links.shape)

    # On each island, the open network is the largest part that holds together without them.
    part = connected_components(links(~tagged), connection="strong")[1]
    inner = ~tagged & (part[tail] == part[head])
    size = np.bincount(part[tail[inner]], time[inner], minlength=network.sink)[part]
    by_size = np.argsort(-size, kind="stable")
    island = connected_components(network.links, connection="weak")[1]
    seeds = by_size[np.unique(island[by_size], return_index=True)[1]]
    seeds = seeds[size[seeds] > 0]

    def joined(graph: csr_array) -> Bools:
        """Which nodes the open network leads to, and which lead to it."""
        hops = [
            dijkstra(g, indices=seeds, unweighted=True, min_only=True) for g in (graph, graph.T)
        ]
        return np.isfinite(hops)

    local, by_any_arc = tagged, joined(network.links)
    while True:
        behind = np.logical_or(*(by_any_arc & ~joined(links(~local))))
        wider = local | behind[tail] | behind[head]
        if np.array_equal(wider, local):
            return local
        local = wider


def _extended(
    network: Network, copied: Ints, heads: Ints, like: Ints, tails: Ints, new_heads: Ints
) -> Network:
    """With copies of some nodes, other heads for its arcs, and more arcs `like` some it has."""
    tail, _, *rest = network.arcs
    ends = np.concatenate((tail, tails)), np.concatenate((heads, new_heads))
    arcs = Arcs.of(*ends, *(np.concatenate((column, column[like])) for column in rest))
    junctions = np.concatenate((network.node_junction, network.node_junction[copied]))
    return replace(network, node_junction=frozen(junctions), arcs=arcs)
