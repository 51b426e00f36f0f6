"""Finds a sketch's paths, as points of the T–U plane."""

from itertools import islice, pairwise
from typing import Any

from routing.search.front import FrontSearch
from routing.search.limits import limit_error
from wellworn.learn.sketch import Sketch

_MOST_OTHERS = 25


def paths_of(sketch: Sketch) -> dict[str, Any]:
    """Returns the `front`, and as `others` the fastest dominated paths up to the front's last T."""
    import networkx as nx  # slow to import

    front, complete = FrontSearch(sketch.trip).front(100_000)
    if not complete:
        raise limit_error(100_000)
    graph = nx.DiGraph((arc.u, arc.v, arc._asdict()) for arc in sketch.arcs)

    def point(nodes: list[Any]) -> dict[str, Any]:
        arcs = [graph.edges[pair] for pair in pairwise(nodes)]
        unpreferred = sum(arc["time"] for arc in arcs if not arc["preferred"])
        return {
            "nodes": nodes,
            "total": sum(arc["time"] for arc in arcs),
            "unpreferred": unpreferred,
        }

    best = [point(route.nodes) for route in front]
    taken = {(each["total"], each["unpreferred"]) for each in best}
    fastest = nx.shortest_simple_paths(graph, sketch.source, sketch.target, "time")
    others: list[dict[str, Any]] = []
    for each in map(point, islice(fastest, len(best) + _MOST_OTHERS)):
        costs = each["total"], each["unpreferred"]
        if costs not in taken and (costs[0] <= best[-1]["total"] or not others):
            others.append(each)
            taken.add(costs)
    return {"front": best, "others": others}
