"""Builds traffic rules into the graph by copying nodes, so that no search needs to know them."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from routing.arrays import Bools, Ints, frozen
from routing.maps.rules.access import Access
from routing.network.network import Arcs, Network


def without_sequences(network: Network, banned: set[tuple[int, ...]]) -> Network:
    """Returns the network with copied nodes, so that no route takes any of these sequences.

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


def without_through_traffic(network: Network, access: Ints) -> Network:
    """Returns the network with copied nodes, so that no route passes through a restricted street.

    `access` is by side. Not even a route to a street for visitors passes a private one.
    """
    is_private = access == Access.PRIVATE
    layered = _without_passing(network, is_private) if is_private.any() else network
    return _without_passing(layered, access != Access.OPEN)


def main_parts(network: Network, kept: Bools) -> Ints:
    """Returns one node of each island's largest strongly connected part, using the kept arcs."""
    tail, head, time, _, _ = network.arcs
    part = connected_components(links_of(network, kept), connection="strong")[1]
    inner = kept & (part[tail] == part[head])
    size = np.bincount(part[tail[inner]], time[inner], minlength=network.sink)[part]
    by_size = np.argsort(-size, kind="stable")
    island = connected_components(network.links, connection="weak")[1]
    seeds = by_size[np.unique(island[by_size], return_index=True)[1]]
    return seeds[size[seeds] > 0]


def links_of(network: Network, kept: Bools) -> csr_array:
    """Returns the kept arcs as a sparse matrix, for SciPy."""
    ends = network.arcs.tail[kept], network.arcs.head[kept]
    return csr_array((np.ones(kept.sum()), ends), network.links.shape)


def joined(graph: csr_array, seeds: Ints) -> Bools:
    """Returns two rows: which nodes the seeds lead to, and which lead to them."""
    hops = [dijkstra(g, indices=seeds, unweighted=True, min_only=True) for g in (graph, graph.T)]
    return np.isfinite(hops)


def _without_passing(network: Network, tagged: Bools) -> Network:
    """Returns the network in which a route that enters the tagged sides cannot leave them again.

    Such a route enters a second copy of their nodes, which has no way out. A route that begins on
    them in mid-street starts from a third copy, which leads to the original nodes and so outside.
    """
    tail, head, _, side, _ = network.arcs
    local = _enclaves(network, tagged[side])
    is_gate = np.bincount(head[~local], minlength=network.sink) > 0
    entering = np.flatnonzero(local & is_gate[tail])
    if not len(entering):
        return network
    is_entered = joined(links_of(network, local), np.unique(head[entering]))[0]
    arcs = np.flatnonzero(local & is_entered[tail])
    nodes, gates = np.flatnonzero(is_entered), np.unique(tail[entering])
    second = np.empty(network.sink, dtype=np.int64)
    second[nodes] = network.sink + np.arange(len(nodes))
    third = network.sink + len(nodes) + np.searchsorted(gates, tail[entering])
    heads = head.copy()
    heads[entering] = second[head[entering]]
    added = (arcs, entering), (second[tail[arcs]], third), (second[head[arcs]], head[entering])
    layered = _extended(network, np.concatenate((nodes, gates)), heads, *map(np.concatenate, added))
    # To arrive at a gate from inside is to have passed through.
    passing = np.concatenate((second[nodes[is_gate[nodes] | network.is_passing[nodes]]], third))
    return replace(layered, passing_nodes=frozen(np.union1d(network.passing_nodes, passing)))


def _enclaves(network: Network, tagged: Bools) -> Bools:
    """Returns which arcs are tagged, or are reached or left only by tagged arcs."""
    if not tagged.any():
        return tagged
    tail, head, seeds = network.arcs.tail, network.arcs.head, main_parts(network, ~tagged)
    local, by_any_arc = tagged, joined(network.links, seeds)
    while True:
        behind = np.logical_or(*(by_any_arc & ~joined(links_of(network, ~local), seeds)))
        wider = local | behind[tail] | behind[head]
        if np.array_equal(wider, local):
            return local
        local = wider


def _extended(
    network: Network, copied: Ints, heads: Ints, like: Ints, tails: Ints, new_heads: Ints
) -> Network:
    """Returns the network with copies of some nodes, new heads, and more arcs `like` its own."""
    tail, _, *rest = network.arcs
    ends = np.concatenate((tail, tails)), np.concatenate((heads, new_heads))
    arcs = Arcs.of(*ends, *(np.concatenate((column, column[like])) for column in rest))
    junctions = np.concatenate((network.node_junction, network.node_junction[copied]))
    return replace(network, node_junction=frozen(junctions), arcs=arcs)
