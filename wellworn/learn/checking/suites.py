"""Lists the small graphs on which a method is tried."""

import random
from functools import cache
from itertools import combinations

from wellworn.learn.checking.small_graphs import SECOND, SmallGraph
from wellworn.learn.lessons import named_graph
from wellworn.learn.sketch import Edge, parsed_edges

_RANDOM_GRAPHS = 500
# Each of these catches a mistake that is easy to make.
_TRAPS = (
    "s-t 2; s-a 1 P; a-t 3 P",  # The best path lies exactly on the budget.
    "s-t 3 P; s-c 1 P; c-t 1",  # The most preferred path is over it.
    "s>t 1; t>s 1 P",  # A search from the target must follow arcs backwards.
    "s>a 1; a>t 1; t>a 9; a>s 9; s>t 3 P",
    "s-a 0; s-t 1; a-t 2 P",  # A free cycle never ends unless equal labels are pruned.
    "s-a 1 P; a-t 1; a-b 0; s-t 2",
    "s-a 2; a-d 1 P; s-d 1; d-t 3 P; a-t 1",  # A node needs several labels, each with its parent.
    "s-a 2; a-b 1 P; b-t 2; s-b 4 P; a-t 5 P",  # Of two paths with the least U, one is faster.
    "s-t 4; s-a 3; a-t 2 P; s-b 3 P; b-t 3 P",  # No weighted sum finds the middle path.
)


@cache
def suites() -> dict[str, list[SmallGraph]]:
    """Returns the graphs in groups by their titles. They are the same in every run."""
    return {
        "Figure 1": [_typed(str(named_graph("figure-1")["edges"]))],
        "Known traps": [_typed(text) for text in _TRAPS],
        "Random graphs": [_random_graph(seed) for seed in range(_RANDOM_GRAPHS)],
    }


def _typed(text: str) -> SmallGraph:
    return SmallGraph(tuple(parsed_edges(text)))


def _random_graph(seed: int) -> SmallGraph:
    """Returns a graph of 4 to 8 nodes in which there is a trade-off between T and U."""
    draw = random.Random(seed)
    nodes = "stabcdef"[: 4 + seed * 5 // _RANDOM_GRAPHS]
    pairs = list(combinations(nodes, 2))
    while True:
        times = draw.choice([(0, 1, 2), (1, 2, 3), (1, 2, 3, 4, 5, 7, 9)])
        one_way_share = draw.choice([0, 0.3, 0.8])
        edges = []
        for pair in draw.sample(pairs, min(draw.randint(len(nodes), 2 * len(nodes)), len(pairs))):
            u, v = draw.sample(pair, 2)
            is_one_way = draw.random() < one_way_share
            edges.append(Edge(u, v, is_one_way, *_random_costs(draw, times)))
            if is_one_way and draw.random() < 0.3:  # The way back has other costs.
                edges.append(Edge(v, u, True, *_random_costs(draw, times)))
        if len((graph := SmallGraph(tuple(edges))).front) > 1:
            return graph


def _random_costs(draw: random.Random, times: tuple[int, ...]) -> tuple[int, bool]:
    """Returns an edge's time, and whether it is preferred."""
    is_preferred = draw.random() < 0.45
    # Preferred streets tend to be slower, or they would seldom need a detour.
    slower_by = draw.randint(0, 2) if is_preferred else 0
    return (draw.choice(times) + slower_by) * SECOND, is_preferred
