"""Makes a graph on which a method fails as small as it can, so that a person can follow it."""

from collections.abc import Callable, Iterator
from itertools import combinations
from string import ascii_lowercase

from wellworn.learn.checking.small_graphs import SECOND, SmallGraph
from wellworn.learn.sketch import Edge


def shrunk(graph: SmallGraph, fails: Callable[[SmallGraph], bool]) -> SmallGraph:
    """Takes one simplification after another for which `fails` holds, until there is none."""
    while True:
        simpler = (SmallGraph(tuple(edges)) for edges in _simplifications(list(graph.edges)))
        smaller = (each for each in simpler if each.size < graph.size and _can_be_drawn(each))
        if (found := next(filter(fails, smaller), None)) is None:
            break
        graph = found
    tidy = _tidied(graph)
    return tidy if fails(tidy) else graph


def _simplifications(edges: list[Edge]) -> Iterator[list[Edge]]:
    """Yields the edges with one change each, the greatest changes first."""
    inner = sorted({name for edge in edges for name in edge[:2]} - {"s", "t"})
    for node in inner:
        yield [edge for edge in edges if node not in edge[:2]]
    for index, edge in enumerate(edges):
        others = edges[:index] + edges[index + 1 :]
        for gone, kept in (edge.u, edge.v), (edge.v, edge.u):
            if gone in inner:
                yield _renamed(others, {gone: kept})
                yield _bypassed(others, gone, kept, edge.time)
        yield others
    yield [edge._replace(time=-(-edge.time // (2 * SECOND)) * SECOND) for edge in edges]
    for index, edge in enumerate(edges):
        changes = edge._replace(time=SECOND), _faster(edge), edge._replace(preferred=False)
        for changed in (*changes, edge._replace(one_way=False)):
            yield [*edges[:index], changed, *edges[index + 1 :]]
    # Paths that must stay tied, or on the budget, get faster only together.
    for count in 2, 3:
        for some in combinations(edges, count):
            yield [_faster(edge) if edge in some else edge for edge in edges]


def _faster(edge: Edge) -> Edge:
    return edge._replace(time=max(edge.time - SECOND, 0))


def _renamed(edges: list[Edge], names: dict[str, str]) -> list[Edge]:
    return [e._replace(u=names.get(e.u, e.u), v=names.get(e.v, e.v)) for e in edges]


def _bypassed(edges: list[Edge], gone: str, kept: str, time: int) -> list[Edge]:
    """Moves a node's edges to its neighbour, and adds the time between the two to each."""
    longer = [e._replace(time=e.time + time) if gone in e[:2] else e for e in edges]
    return _renamed(longer, {gone: kept})


def _can_be_drawn(graph: SmallGraph) -> bool:
    """Returns whether a graph has no loop and no parallel arcs, which the lessons refuse."""
    pairs = {arc[:2] for arc in graph.arcs if arc.u != arc.v}
    return len(pairs) == len(graph.arcs)


def _tidied(graph: SmallGraph) -> SmallGraph:
    """Returns the graph with its nodes named a, b and so on, and its edges in order from s to t."""
    inner = sorted(set(graph.nodes) - {"s", "t"})
    order = f"s{ascii_lowercase[: len(inner)]}t".index
    edges = _renamed(list(graph.edges), dict(zip(inner, ascii_lowercase, strict=False)))
    edges = [min(edge.directions(), key=lambda arc: order(arc.u)) for edge in edges]
    return SmallGraph(tuple(sorted(edges, key=lambda edge: (order(edge.u), order(edge.v)))))
