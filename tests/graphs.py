"""Small graphs written as text or drawn at random, and the brute force that judges answers."""

import functools
import math
import random
import re
from fractions import Fraction
from typing import NamedTuple

from routing import Network, Preference

# The paper's text does not fix g-j and d-t. They were chosen to fit its examples.
FIGURE_1 = """
    s-a 2;  a-b 3P; b-c 2P; b-f 2;  s-d 4; d-e 3; d-t 6;  e-h 1P
    h-t 2;  f-e 2;  f-i 1;  i-h 3P; c-g 1; g-i 1; i-j 1P; g-j 1P
"""


class Edge(NamedTuple):
    u: object
    v: object
    key: int
    seconds: float
    preferred: bool


def edges_of(text):
    """`s-a 2` runs both ways in 2 seconds, `s>a 2` one way, and a P marks it preferred."""
    arcs = []
    for u, link, v, seconds, mark in re.findall(r"(\w+)([->])(\w+) ([\d.]+)(P?)", text):
        arcs.append((u, v, float(seconds), bool(mark)))
        if link == "-":
            arcs.append((v, u, float(seconds), bool(mark)))
    return _with_keys(arcs)


def random_edges(seed):
    """Few nodes and small times, so that ties, loops, parallels and free cycles are common."""
    draw = random.Random(seed)
    nodes, share = draw.randint(2, 8), draw.choice([0, 0.3, 0.5, 0.8])
    times = draw.choice([[1], [0, 1, 2], [1, 2, 3, 5, 8], [0.1, 0.2, 0.3, 0.7]])
    arcs = []
    for _ in range(draw.randint(nodes, 2 * nodes + 2)):
        u, v = draw.randrange(nodes), draw.randrange(nodes)
        preferred = draw.random() < share
        seconds = draw.choice(times) * (draw.choice([1, 2]) if preferred else 1)
        arcs.append((u, v, seconds, preferred))
        if draw.random() < 0.6:
            arcs.append((v, u, seconds, preferred))
    return _with_keys(arcs)


def _with_keys(arcs):
    return [
        Edge(u, v, sum(arc[:2] == (u, v) for arc in arcs[:i]), seconds, preferred)
        for i, (u, v, seconds, preferred) in enumerate(arcs)
    ]


def preference_of(edges):
    edges = edges_of(edges) if isinstance(edges, str) else edges
    network = Network.from_edges([(edge.u, edge.v, edge.seconds) for edge in edges])
    return Preference.from_edges(network, [edge[:3] for edge in edges if edge.preferred])


def random_cases(count):
    """(seed, edges, preference, source, target, the (T, U) of every simple path)."""
    return map(_random_case, range(count))


@functools.cache  # Indexing a graph takes longer than searching it, so the tests share them.
def _random_case(seed):
    edges = random_edges(seed)
    names = sorted({name for edge in edges for name in edge[:2]})
    source, target = random.Random(seed).choices(names, k=2)
    costs = frozenset(all_costs(edges, source, target))
    return seed, edges, preference_of(edges), source, target, costs


def all_costs(edges, source, target, passed=()):
    """The (T, U) in milliseconds of every simple path."""
    if source == target:
        return {(0, 0)}
    costs = set()
    for edge in edges:
        if edge.u == source and edge.v != source and edge.v not in passed:
            time = round(edge.seconds * 1000)
            rest = all_costs(edges, edge.v, target, (*passed, source))
            costs |= {(t + time, u + (0 if edge.preferred else time)) for t, u in rest}
    return costs


def non_dominated(costs):
    return sorted(
        a for a in costs if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in costs)
    )


def best_within(costs, epsilon):
    budget = math.floor((1 + Fraction(str(epsilon))) * min(costs)[0])
    return min((cost for cost in costs if cost[0] <= budget), key=lambda cost: cost[::-1])


def costs_of(route):
    return round(route.total * 1000), round(route.unpreferred * 1000)


def walked_costs(edges, route, source, target):
    """Checks that a route is a simple path from source to target, and adds it up afresh."""
    by_name = {edge[:3]: edge for edge in edges}
    walked = [by_name[name] for name in route.edges]
    assert route.nodes == [source, *(edge.v for edge in walked)]
    assert route.nodes == [*(edge.u for edge in walked), target]
    assert len(set(route.nodes)) == len(route.nodes)
    times = [(round(edge.seconds * 1000), edge.preferred) for edge in walked]
    return sum(time for time, _ in times), sum(time for time, liked in times if not liked)
