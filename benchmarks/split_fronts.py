"""Measures two ways to split a hard front's search, each at its best, against the single search."""

import time
import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

import routing
from benchmarks.hard_fronts import CASES, long_trips
from benchmarks.measure import NEW_YORK, present
from routing.experiments.workload import Setting, Workload
from routing.search.front import FrontSearch
from routing.search.label_search import CostWindow
from routing.search.outline import outline

HARDEST = 8
_FACTOR, _NO_LIMIT = 3, 2**40


def seconds(work: Callable[..., Any], *arguments: Any) -> float:
    began = time.process_time()
    work(*arguments)
    return time.process_time() - began


class SplitSearch(FrontSearch):
    def two_ends(self, front: list[routing.Route]) -> tuple[float, float]:
        """Returns the longer and the sum of two searches from either end, where they meet best."""
        low, high, costs = 0, len(front) - 1, []
        for _ in range(5):
            meeting = front[middle := (low + high) // 2]
            near = seconds(self.front, None, meeting.total_ms - front[0].total_ms)
            far = seconds(self._below, meeting.unpreferred_ms, front[-1].total_ms)
            costs.append((max(near, far), near + far))
            low, high = (middle, high) if near < far else (low, middle)
        return min(costs)

    def slices(self, corners: list[routing.Route]) -> None:
        """Searches between each two points of the outline, pruned by the weighted bound."""
        for left, right in pairwise(corners):
            self._below(left.unpreferred_ms, right.total_ms, is_weighted=True)

    def _below(self, unpreferred: int, total: int, is_weighted: bool = False) -> None:
        bounds: Any
        bounds, mpup = self._bounds_and_mpup()
        weighted = bounds.weighted(_FACTOR) if is_weighted else None
        given = self._input(bounds.unpreferred, bounds.total, weighted, unpreferred_first=True)
        window = CostWindow(mpup.unpreferred, unpreferred, total, _FACTOR * unpreferred + total)
        self._search(given, window, _NO_LIMIT, 20_000_000)


def measure(title: str, shortest_routes: list[routing.Route]) -> None:
    searches = [SplitSearch(each.trip) for each in shortest_routes]
    searches[0].front()
    rows = []
    for search in sorted(searches, key=lambda each: -seconds(each.front))[:HARDEST]:
        whole, (front, _) = seconds(search.front), search.front()
        corners = outline(search, front[0], front[-1])
        search.slices(corners[-2:])  # builds the third metric, which is not counted
        costs = np.array([*search.two_ends(front), seconds(search.slices, corners)])
        rows.append([whole, *costs / whole])
    whole, longer, both, sliced = np.median(rows, axis=0)
    print(
        f"{title}: {whole:.3f} s. From two ends, {longer:.2f} of that with a free core, "
        f"and {both:.2f} of the work. In slices, {sliced:.2f}",
        flush=True,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of ends on private roads
    path, profile, *metres = CASES[0]
    if present(path):
        quiet = routing.Preference.from_preset(routing.load_network(path, profile), "quiet")
        measure("Milan, long walks", long_trips(quiet, *metres))
    if present(NEW_YORK):
        workload = Workload(routing.load_network(NEW_YORK), seed=0)
        for zones in (100, 500):
            liked = workload.preference(Setting(zones))
            routes = [routing.shortest_path(liked, *workload.ends(i)) for i in range(80)]
            measure(f"New York, {zones} zones", routes)
