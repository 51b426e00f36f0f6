"""Searches for a loop by random detours, where streets are too few for a round one.

It begins with the quickest way back to the start. Each move cuts a part out of the loop, and closes
the gap through a random node, on unused streets where it can. A move that makes the loop worse is
mostly undone, as in simulated annealing.
"""

from collections.abc import Callable

import numpy as np

from routing.arrays import Ints, frozen
from routing.checkpoints import checkpoint
from routing.kernels.costs import NONE, Costs, at_nodes, terminals
from routing.network.graph import Graph, adjacency
from routing.network.sides import street_of
from routing.search.dijkstra import Dijkstra, Tree, steps_to
from routing.trip import Trip

_MOST_NOISE = 3  # how many times as much a street may cost by chance
_AGAIN = 30  # how many times as much a street costs once the loop has used it
_TEMPERATURE = 0.05  # the mean rise of the fault that a move may bring
_LEAST_MOVES, _MOST_MOVES = 30, 600
_MOST_WORK = 5_000_000  # moves times arcs
_SAMPLED = 4  # random nodes, of which a detour passes the most promising
_SPUR_SHARE = 0.15  # of the moves, which may go into a street and come back along it


class DetourSearch:
    """Holds the arcs that a loop can use within some time, as a small graph of their own.

    The trip's first and last steps are arcs here too, from node 0 and to node 1.
    """

    def __init__(self, trip: Trip, duration_ms: int, most_ms: int) -> None:
        self._duration, self._most = duration_ms, most_ms
        sink, (tail, head, time, side, _) = trip.network.sink, trip.network.arcs
        starts, finishes = (
            terminals(*(column[ends.node < sink] for column in ends))
            for ends in (trip.starts, trip.finishes)
        )
        out = Dijkstra(trip.forward, trip.costs, starts).settle(most_ms).primary
        home = Dijkstra(trip.backward, trip.costs, finishes).settle(most_ms).primary
        arcs = trip.forward.arc  # It lacks the avoided ones.
        arcs = arcs[out[tail[arcs]] + time[arcs] + home[head[arcs]] <= most_ms]
        tails = np.concatenate((np.full(len(starts.node), -2), tail[arcs], finishes.node))
        heads = np.concatenate((starts.node, head[arcs], np.full(len(finishes.node), -1)))
        nodes, ends = np.unique(np.concatenate(([-2, -1], tails, heads)), return_inverse=True)
        tails, self._head = ends[2:].reshape(2, -1)
        self._forward = adjacency(len(nodes), tails, self._head)
        self._backward = adjacency(len(nodes), self._head, tails)
        self._arc = np.concatenate((starts.arc, arcs, finishes.arc))
        self._time = frozen(np.concatenate((starts.primary, time[arcs], finishes.primary)))
        streets = np.where(self._arc == NONE, NONE, street_of(side[self._arc]))
        self._street = np.unique(streets, return_inverse=True)[1]
        self._factors = np.ones(len(streets), np.int64)  # of each street's cost
        self._quickest = self._tree(self._forward, 0, used=arcs[:0])

    @property
    def has_room(self) -> bool:
        """Whether some way leads back in time, and the streets in reach could fill a loop."""
        return bool(
            self._quickest.secondary[1] <= self._most and 3 * self._time.sum() >= self._duration
        )

    def run(self, fault_of: Callable[[Ints], float], draw: np.random.Generator) -> None:
        """Shows each loop that it tries to `fault_of`, until that returns 0 or the moves run out.

        `fault_of` gets the network's arcs, and returns how far they are from being a good loop.
        """
        loop, fault = steps_to(1, self._quickest.arc, self._quickest.parent), np.inf
        for _ in range(np.clip(_MOST_WORK // len(self._arc), _LEAST_MOVES, _MOST_MOVES)):
            checkpoint()
            # Random costs make a move try other ways than the quickest.
            self._factors = draw.integers(1, _MOST_NOISE, len(self._street), endpoint=True)
            changed = self._with_detour(loop, draw)
            arcs = self._arc[changed]
            if len(arcs := arcs[arcs != NONE].astype(np.int32)):
                if (new_fault := fault_of(arcs)) == 0:
                    return
                if new_fault < fault + draw.exponential(_TEMPERATURE):
                    loop, fault = changed, new_fault

    def _with_detour(self, loop: Ints, draw: np.random.Generator) -> Ints:
        """Returns a loop in which a random part is replaced by a way through a random node."""
        length = 1 + int(len(loop) * draw.random() ** 2)
        first = int(np.clip(draw.integers(1 - length, len(loop)), 0, len(loop) - length))
        before, after = loop[:first], loop[first + length :]
        gap_start, gap_end = np.append(0, self._head[loop])[[first, first + length]]
        kept = np.concatenate((before, after))
        onward = self._tree(self._forward, gap_start, kept)
        back = self._tree(self._backward, gap_end, kept)
        totals = self._time[kept].sum() + onward.secondary + back.secondary
        fits = totals <= self._most
        if draw.random() > _SPUR_SHARE:
            fits &= self._street[onward.arc] != self._street[back.arc]
        if not fits.any():
            return loop
        nodes = draw.choice(np.flatnonzero(fits), _SAMPLED)
        repeated = (onward.primary + back.primary - onward.secondary - back.secondary)[nodes]
        faults = np.abs(totals[nodes] - self._duration) + 2 * repeated / (_AGAIN - 1)
        corner = int(nodes[faults.argmin()])
        there = steps_to(corner, onward.arc, onward.parent)
        back = self._tree(self._backward, gap_end, np.concatenate((kept, there)))
        return np.concatenate((before, there, steps_to(corner, back.arc, back.parent)[::-1], after))

    def _tree(self, graph: Graph, root: int, used: Ints) -> Tree:
        """Returns the cheapest ways from a node, where the streets of the used arcs cost more."""
        factors = self._factors.copy()
        factors[self._street[used]] = _AGAIN
        costs = Costs(frozen(self._time * factors[self._street]), self._time)
        return Dijkstra(graph, costs, at_nodes([root])).settle()
