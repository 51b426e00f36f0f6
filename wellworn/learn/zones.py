"""Reads a sketch's compressed network, its hypergraph and its reach off the engine's indexes."""

from typing import Any

from routing.network.graph import UNREACHED
from routing.search.methods.cn import CompressedNetwork
from routing.search.methods.he import HyperEdges
from routing.search.reach import reach_of_junctions
from routing.trip import Trip
from wellworn.learn.sketch import Sketch

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def zone_graphs(sketch: Sketch) -> dict[str, Any]:
    """Returns a sketch's `zones` by name, its `mpup`, and the graphs `compressed` and `hyper`.

    Each graph has `edges` and a `path`.
    """
    trip = sketch.trip
    compressed = CompressedNetwork(trip.preference)
    outline, zones = compressed.search(trip), compressed.zones
    members = [zones.members.heads_of(group).tolist() for group in range(zones.group_count)]
    in_order = sorted(range(zones.count), key=members.__getitem__)
    names = {zone: "z" + str(i).translate(_SUBSCRIPTS) for i, zone in enumerate(in_order, 1)}

    def name(group: int) -> str:
        return names.get(group) or sketch.name_of(members[group][0])

    arcs = zip(
        map(name, compressed.tail), map(name, compressed.head), compressed.weight, strict=True
    )
    route = zones.route(trip, outline)
    return {
        "zones": {names[zone]: list(map(sketch.name_of, members[zone])) for zone in in_order},
        "mpup": {
            "nodes": route.nodes,
            "total": route.total_ms,
            "unpreferred": route.unpreferred_ms,
        },
        "compressed": {"edges": _edges(list(arcs)), "path": list(map(name, outline.groups()))},
        "hyper": _hypergraph(trip, names, sketch),
    }


def least_unpreferred(sketch: Sketch) -> dict[str, Any]:
    """Returns the `least` U to each node that can be reached, and the `zones` as lists of names."""
    zones = CompressedNetwork(sketch.preference).zones
    members = (zones.members.heads_of(zone).tolist() for zone in range(zones.count))
    from_source = Trip.between(sketch.preference, sketch.source, sketch.source)
    costs = reach_of_junctions(from_source).unpreferred.tolist()
    return {
        "least": {
            sketch.name_of(node): cost for node, cost in enumerate(costs) if cost < UNREACHED
        },
        "zones": [list(map(sketch.name_of, each)) for each in members],
    }


def _hypergraph(trip: Trip, names: dict[int, str], sketch: Sketch) -> dict[str, Any]:
    """Returns the hypergraph with the trip's ends joined to it, and the shortest path in it."""
    index = HyperEdges(trip.preference)
    leaving = index.neighbours(index.forward, trip.starts.swapped())
    arriving = index.neighbours(index.backward, trip.finishes.swapped())
    # An end within a zone is that zone.
    source, target = (
        names.get(int(index.zones.group[place.junction]), sketch.name_of(place.junction))
        for place in (trip.source, trip.target)
    )
    out, into = leaving.hyperedges(), arriving.hyperedges()
    arcs = [
        (names[u], names[v], w)
        for u, v, w in zip(index.tail, index.head, index.length, strict=True)
    ]
    arcs += [(source, names[zone], w) for zone, w in zip(out.node, out.primary, strict=True)]
    arcs += [(names[zone], target, w) for zone, w in zip(into.node, into.primary, strict=True)]
    through_zones, hyperedges, first, _ = index.cross(out, into)
    if (direct := leaving.distance[trip.target.junction]) < through_zones:  # footnote 3
        arcs.append((source, target, direct))
        path = [source, target]
    else:
        path = [source, names[first], *(names[index.head[edge]] for edge in hyperedges), target]
    edges = _edges([arc for arc in arcs if arc[0] != arc[1]])
    has_one_ways = any(edge.one_way for edge in sketch.edge_list)
    edges = [edge | {"one_way": has_one_ways and edge["one_way"]} for edge in edges]
    return {"edges": edges, "path": list(dict.fromkeys(path))}


def _edges(arcs: list[tuple[str, str, Any]]) -> list[dict[str, Any]]:
    """Returns arcs as edges, with two opposite arcs of equal time as one edge."""
    times = {(u, v): int(time) for u, v, time in arcs}
    return [
        {"u": u, "v": v, "time": time, "one_way": times.get((v, u)) != time}
        for (u, v), time in times.items()
        if u < v or times.get((v, u)) != time
    ]
