"""Puts a trip to a method of one's own as a plain graph, and reads the path that comes back."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.budget import Detour
from routing.errors import RoutingError
from routing.kernels.costs import NONE
from routing.route import Route
from routing.search.front import FrontSearch
from routing.search.own_methods.calling import OwnMethod, PlainGraph, arc_numbers
from routing.trip import Trip


class BadPath(RoutingError):
    """What a method returned is no path from the source to the target, or is over the budget."""


class Question(NamedTuple):
    """The arguments of a method. The target is not the source, and is within the budget of it."""

    graph: PlainGraph
    source: int
    target: int
    budget: int

    def costs_of(self, path: list[int] | str, name: str) -> tuple[int, int]:
        """Returns T and U of what `arc_numbers` made of the result of the method `name`.

        Raises:
            BadPath: If that is no path within the budget.
        """
        if isinstance(path, str):
            raise BadPath(f"{name} returned {path}, which is not a sequence of arc numbers.")
        if fault := self.fault_of(path):
            raise BadPath(f"{name} returned no path: {fault}.{self._likely_mistake(path)}")
        total, unpreferred = (sum(costs[path].tolist()) for costs in self.graph[2:])
        if total > self.budget:
            raise BadPath(
                f"{name} returned a path that takes {total:,} ms, "
                f"which is over the budget of {self.budget:,} ms."
            )
        return total, unpreferred

    def fault_of(self, path: list[int]) -> str:
        """Returns why some arcs do not lead from the source to the target, or "" if they do."""
        first_out, head, node = self.graph.first_out, self.graph.head, self.source
        for step, arc in enumerate(path):
            if not 0 <= arc < len(head):
                return f"the graph has no arc {arc}"
            if not first_out[node] <= arc < first_out[node + 1]:
                place = f"node {node}, where the one before it ends" if step else "the source"
                return f"arc {arc} does not leave {place}"
            node = head[arc]
        if node == self.target:
            return ""
        return f"it ends at node {node}, and not at the target" if path else "the sequence is empty"

    def _likely_mistake(self, path: list[int]) -> str:
        """Returns a sentence on what the numbers are, if they are a path in another form."""
        if not self.fault_of(path[::-1]):
            return " Its arcs are in reverse order."
        first_out, head = self.graph[:2]
        # Each number is found to be a head before its own arcs are looked up.
        steps = (v in head[first_out[u] : first_out[u + 1]] for u, v in pairwise(path))
        if path and (path[0], path[-1]) == (self.source, self.target) and all(steps):
            return " These are its nodes, but its arcs are wanted."
        return ""


class PlainTrip(NamedTuple):
    """A trip on a graph with one source and one target, which has the turns and the ends in it."""

    graph: PlainGraph
    source: int
    target: int
    network_arc: Ints  # of each of the graph's arcs; NONE for one that only leads to the target

    @classmethod
    def of(cls, trip: Trip) -> "PlainTrip":
        """Returns the open streets of a trip, with a node for each end that is not one already."""
        first_out, heads, arcs = trip.forward
        count = sink = trip.network.sink
        columns = [heads, trip.costs.primary[arcs], trip.costs.secondary[arcs], arcs]
        starts, finishes = trip.starts, np.array(trip.finishes)[:, trip.finishes.node != sink]
        added = [np.empty((5, 0), np.int64)]  # rows of tails, and then as `columns`
        source, target = trip.source.junction, trip.target.junction
        has_one_finish = not trip.target.mid_street and finishes[0].tolist() == [target]
        if trip.source.mid_street or not has_one_finish or source == target:
            node, arc, total, unpreferred = finishes
            added.append(np.array([node, np.full_like(node, sink), total, unpreferred, arc]))
            target, count = sink, sink + 1
        if trip.source.mid_street:
            node, arc, total, unpreferred = starts
            added.append(np.array([np.full_like(node, count), node, total, unpreferred, arc]))
            source, count = count, count + 1
        unsorted = np.hstack(added)
        tails, *rows = unsorted[:, np.argsort(unsorted[0], kind="stable")]
        first_out = np.append(first_out, first_out[-1])[: count + 1]
        heads, total, unpreferred, arcs = (
            np.insert(column, first_out[tails + 1], row)
            for column, row in zip(columns, rows, strict=True)
        )
        first_out = first_out + np.searchsorted(tails, np.arange(count + 1))
        return cls(PlainGraph.of(first_out, heads, total, unpreferred), source, target, arcs)

    def question(self, budget: int) -> Question:
        return Question(self.graph, int(self.source), int(self.target), budget)


def budget_of(trip: Trip, accepted_detour: Detour) -> int:
    """Returns a trip's budget in milliseconds, and raises `NoRoute` if it has no route."""
    return accepted_detour.budget(FrontSearch(trip).shortest().total_ms)


def route_by(method: OwnMethod, trip: Trip, accepted_detour: Detour) -> Route:
    """Returns the route that a method finds, after checking that it is a path within the budget."""
    budget, plain = budget_of(trip, accepted_detour), PlainTrip.of(trip)
    question = plain.question(budget)
    path = arc_numbers(method(*question))
    costs = question.costs_of(path, getattr(method, "__name__", "The method"))
    arcs = plain.network_arc[np.array(path)]
    return Route(trip, arcs[arcs != NONE], *costs)
