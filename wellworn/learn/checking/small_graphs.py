"""Defines a small graph that the lessons can draw, with its exact answers by brute force."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, count
from urllib.parse import urlencode

from routing.search.own_methods.calling import PlainGraph
from routing.search.own_methods.questions import Question
from wellworn.learn.sketch import MOST_EPSILON, Edge, number

SECOND = 1000


@dataclass(frozen=True)
class SmallGraph:
    """Some edges as in a sketch, on which a path from s to t is wanted."""

    edges: tuple[Edge, ...]

    @cached_property
    def nodes(self) -> list[str]:
        """The nodes' names, in the order of their numbers."""
        return list(dict.fromkeys(name for edge in self.edges for name in edge[:2]))

    @cached_property
    def arcs(self) -> list[Edge]:
        """Each edge in each of its directions, in the order of the arcs' numbers."""
        arcs = [arc for edge in self.edges for arc in edge.directions()]
        return sorted(arcs, key=lambda arc: self.nodes.index(arc.u))

    @cached_property
    def front(self) -> list[tuple[int, int, list[int]]]:
        """T, U and the arcs of each path that no other beats, by rising T."""
        front: list[tuple[int, int, list[int]]] = []
        for path in sorted((*self.costs_of(path), path) for path in self._paths(["s"], [])):
            if not front or path[1] < front[-1][1]:
                front.append(path)
        return front

    @property
    def size(self) -> tuple[int, ...]:
        """A key by which the graph that is easier to follow comes first."""
        times = sum(edge.time for edge in self.edges)
        marks = sum(edge.one_way + edge.preferred for edge in self.edges)
        zeros = sum(edge.time == 0 for edge in self.edges)
        return len(self.nodes), len(self.edges), zeros, times, marks

    @property
    def text(self) -> str:
        """The edges as they are typed in the lessons."""
        return "; ".join(edge.text for edge in self.edges)

    def costs_of(self, path: list[int]) -> tuple[int, int]:
        """Returns T and U of some arcs."""
        arcs = [self.arcs[arc] for arc in path]
        return sum(arc.time for arc in arcs), sum(arc.time for arc in arcs if not arc.preferred)

    def budgets(self) -> list[int]:
        """Returns the budgets to try: each T of the front, a second less, and a generous one."""
        totals = [total for total, _, _ in self.front]
        if not totals:
            return []
        budgets = {*totals, *(total - SECOND for total in totals), 2 * totals[-1]}
        # A lesson takes the budget as a multiple of the shortest time.
        return sorted(each for each in budgets if totals[0] <= each <= MOST_EPSILON * totals[0])

    def mpnsp(self, budget: int) -> tuple[int, int, list[int]]:
        """Returns T, U and the arcs of the exact answer."""
        return [each for each in self.front if each[0] <= budget][-1]

    def question(self, budget: int) -> Question:
        """Returns the arguments with which a method is called for this graph."""
        degrees = (sum(arc.u == node for arc in self.arcs) for node in self.nodes)
        graph = PlainGraph.of(
            list(accumulate(degrees, initial=0)),
            [self.nodes.index(arc.v) for arc in self.arcs],
            [arc.time for arc in self.arcs],
            [0 if arc.preferred else arc.time for arc in self.arcs],
        )
        return Question(graph, self.nodes.index("s"), self.nodes.index("t"), budget)

    def described(self, path: list[int]) -> str:
        """Returns a path's nodes and costs, such as "s a t, with T = 3 and U = 1"."""
        total, unpreferred = map(number, self.costs_of(path))
        nodes = " ".join(["s", *(self.arcs[arc].v for arc in path)])
        return f"{nodes}, with T = {total} and U = {unpreferred}"

    def lesson_fragment(self, budget: int) -> str:
        """Returns the part after the # of a link that opens the graph in a lesson."""
        query = {"source": "s", "target": "t", "epsilon": self._epsilon(budget)}
        return urlencode({"v": 1, "edges": self.text} | query)

    def _epsilon(self, budget: int) -> str:
        """Returns the shortest decimal ε that gives exactly this budget."""
        shortest = self.front[0][0]
        share = Fraction(budget - shortest, max(shortest, 1))
        for places in count():
            digits = math.ceil(share * 10**places)
            if shortest + shortest * digits // 10**places == budget:
                break
        return f"{Decimal(digits).scaleb(-places):f}"

    def _paths(self, nodes: list[str], arcs: list[int]) -> Iterator[list[int]]:
        """Yields each way on to t from a path with these nodes and arcs that repeats no node."""
        if nodes[-1] == "t":
            yield arcs
            return
        for index, arc in enumerate(self.arcs):
            if arc.u == nodes[-1] and arc.v not in nodes:
                yield from self._paths([*nodes, arc.v], [*arcs, index])
