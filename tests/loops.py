"""Judges loops by their lines alone, and searches for one slowly."""

import random
from collections import Counter, defaultdict
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from routing import Route
from routing.network import sphere
from routing.network.snapping import locations_near
from routing.network.streets import WHOLE
from routing.trip import Trip

START = -1


def _segments(route):
    return Counter(tuple(sorted(pair)) for pair in pairwise(route.geometry.coords))


def _metres(segments):
    return sum(count * sphere.distance(*np.array(ends)) for ends, count in segments.items())


def repeated_share(route):
    """Of its length, on what it travels more than once. Both passes count."""
    segments = _segments(route)
    return _metres({ends: n for ends, n in segments.items() if n > 1}) / _metres(segments)


def shared_share(route, other):
    own, theirs = _segments(route), _segments(other)
    return _metres({ends: n for ends, n in own.items() if ends in theirs}) / _metres(own)


class SlowSearch:
    """Looks for any loop within the documented bounds, by depth-first search in a random order.

    It shares nothing with the product's search. It is exhaustive where a start has few streets
    within reach, and gives up after `steps` steps elsewhere.
    """

    MOST_MISS, MOST_REPEATED = 0.25, 0.35

    def __init__(self, trip, seconds):
        network, self.trip = trip.network, trip
        self.least, self.most = (1000 * seconds * (1 + s * self.MOST_MISS) for s in (-1, 1))
        tail, head, time, side, _ = network.arcs
        starts, finishes = (
            [row for row in np.transpose(ends).tolist() if row[0] < network.sink]
            for ends in (trip.starts, trip.finishes)
        )
        out, home = (
            _least_times(network.sink, *ends, time, roots, self.most)
            for *ends, roots in ((tail, head, starts), (head, tail, finishes))
        )
        lengths = network.streets.lengths(np.arange(len(network.streets)))
        usable = np.flatnonzero(out[tail] + time + home[head] <= self.most)
        self.fastest = (lengths[side[usable] // 2] / np.maximum(time[usable], 1)).max(initial=0)

        # A move is (arc, next node, milliseconds, the pieces of street that it covers).
        # The start cuts its street into two pieces, which are numbered -1 and -2.
        here, share = trip.source.street, trip.source.position / WHOLE
        self.metres = dict(enumerate(lengths.tolist()))
        self.metres |= {-1: lengths[here] * share, -2: lengths[here] * (1 - share), None: 0}

        def half(arc, is_leaving):
            return None if arc < 0 else -1 if side[arc] % 2 == is_leaving else -2

        self.home, self.moves = home.tolist(), defaultdict(list)
        self.moves[START] = [(a, node, ms, [half(a, True)]) for node, a, ms, _ in starts]
        for node, arc, ms, _ in finishes:
            self.moves[node].append((arc, START, ms, [half(arc, False)]))
        self.home.append(0)
        streets = nx.MultiGraph()
        for arc in usable.tolist():
            street = int(side[arc] // 2)
            pieces = [-1, -2] if street == here else [street]
            self.moves[int(tail[arc])].append((arc, int(head[arc]), int(time[arc]), pieces))
            streets.add_edge(*network.node_junction[[tail[arc], head[arc]]].tolist(), key=street)
        if here >= 0:  # Its two halves are used, even where the whole of it would take too long.
            arc = network.arcs_on(here)[0]
            streets.add_edge(*network.node_junction[[tail[arc], head[arc]]].tolist(), key=here)
        # Whoever crosses a bridge of the graph must come back over it.
        self.bridges = {next(iter(streets[u][v])) for u, v in nx.bridges(streets)} - {here}

    def find(self, steps=300_000):
        """Returns a loop, or None."""
        draw, tried = random.Random(0), 0
        while tried < steps:
            # Short attempts escape a bad beginning, and long ones finish a small neighbourhood.
            allowed = 1000 if tried % 60_000 else 30_000
            arcs, is_exhausted = self._attempt(draw, allowed)
            if arcs:
                return Route.along(self.trip, np.array([arc for arc in arcs if arc >= 0]))
            if is_exhausted:
                break
            tried += allowed
        return None

    def _attempt(self, draw, steps):
        passes, path, outward = Counter(), [], draw.uniform(0, 3)

        def choices(node, ms, length, repeated):
            found = []
            for arc, after, time, pieces in self.moves[node]:
                if ms + time + self.home[after] > self.most:
                    continue
                longer = length + sum(self.metres[piece] for piece in pieces)
                again = repeated + sum(self._repeats(piece, passes[piece]) for piece in pieces)
                longest = longer + (after != START) * self.fastest * (self.most - ms - time)
                if again <= self.MOST_REPEATED * longest and (
                    after != START or ms + time >= self.least
                ):
                    leaves = self.home[after] > self.home[node]
                    order = draw.random() + outward * (leaves == (ms < 0.4 * self.most)) / 3
                    order += 9 * (after == START) - 2 * any(passes[piece] for piece in pieces)
                    found.append((order, arc, pieces, (after, ms + time, longer, again)))
            return sorted(found)

        waiting = [choices(START, 0, 0, 0)]
        while waiting and (steps := steps - 1):
            if not waiting[-1]:
                waiting.pop()
                passes.subtract(path.pop()[1] if path else ())
                continue
            _, arc, pieces, state = waiting[-1].pop()
            path.append((arc, pieces))
            if state[0] == START:
                return [arc for arc, _ in path], False
            passes.update(pieces)
            waiting.append(choices(*state))
        return None, not waiting

    def _repeats(self, piece, passes):
        """Returns the repeated metres that one more pass adds. Both of two passes count."""
        if piece in self.bridges:
            return 2 * self.metres[piece] * (passes % 2 == 0)
        return self.metres[piece] * (0, 2, 1)[min(passes, 2)]


def _least_times(nodes, tail, head, time, roots, limit):
    """Returns SciPy's least milliseconds from some terminals to each node."""
    tails = np.append(tail, [nodes] * len(roots)).astype(np.int64)
    heads = np.append(head, [root[0] for root in roots]).astype(np.int64)
    times = np.append(time, [root[2] for root in roots]) + 1e-6  # SciPy drops zeros
    order = np.lexsort((times, tails * (nodes + 1) + heads))
    least = order[np.unique((tails * (nodes + 1) + heads)[order], return_index=True)[1]]
    graph = csr_array((times[least], (tails[least], heads[least])), (nodes + 1,) * 2)
    return dijkstra(graph, indices=nodes, limit=limit)[:nodes]


def any_loop(preference, start, seconds, steps=300_000):
    """Returns a loop from any of the places where a start may be put, or None."""
    for location in locations_near(preference.network, start):
        if loop := SlowSearch(Trip(preference, location, location), seconds).find(steps):
            return loop
    return None
