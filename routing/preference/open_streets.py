"""Gives the searches a network without the stretches that are avoided."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routing.arrays import Bools, Ints, frozen
from routing.network.graph import UNREACHED, Graph
from routing.network.network import Network
from routing.network.sides import is_backward, opposite
from routing.network.snapping import Location
from routing.network.streets import WHOLE
from routing.preference.stretches import Stretches


@dataclass(frozen=True, eq=False)
class OpenStreets:
    """A network without its avoided arcs. Arcs keep their numbers.

    An arc is closed where any of it is avoided.
    """

    network: Network
    avoided: Stretches

    @cached_property
    def is_open(self) -> Bools:
        return ~np.isin(self.network.arcs.side, self.avoided.sides)

    @cached_property
    def forward(self) -> Graph:
        return self._open_part(self.network.forward)

    @cached_property
    def backward(self) -> Graph:
        return self._open_part(self.network.backward)

    @cached_property
    def times(self) -> Ints:
        return self.barred(self.network.arcs.time)

    def barred(self, costs: Ints) -> Ints:
        """Returns the costs, with UNREACHED on closed arcs: a hierarchy cannot leave arcs out."""
        return frozen(np.where(self.is_open, costs, UNREACHED)) if self.avoided else costs

    def passable(self, arcs: Ints, lows: Ints, highs: Ints) -> Bools:
        """Returns whether parts of arcs are open, as an end in mid-street needs."""
        blocked = self.avoided.within(self.network.arcs.side[arcs], lows, highs)[0]
        return np.bincount(blocked, minlength=len(arcs)) == 0

    def avoids_on(self, streets: Ints, positions: Ints) -> Bools:
        """Returns whether each position on a street is avoided."""
        return self.avoided.covers(2 * streets, np.minimum(positions, WHOLE - 1))

    def avoids(self, location: Location) -> bool:
        """Returns whether a location is avoided. A junction is, if all its streets are."""
        if not self.avoided:
            return False
        if location.mid_street:
            return bool(
                self.avoids_on(np.array([location.street]), np.array([location.position]))[0]
            )
        tail, head, _, side, _ = self.network.without_turns.arcs
        leaving, arriving = (
            side[self.network.node_junction[nodes] == location.junction] for nodes in (tail, head)
        )
        sides = np.concatenate((leaving, opposite(arriving)))
        return bool(
            len(sides) and self.avoided.covers(sides, is_backward(sides) * (WHOLE - 1)).all()
        )

    def _open_part(self, graph: Graph) -> Graph:
        if not self.avoided:
            return graph
        kept = self.is_open[graph.arc]
        first = np.append(0, np.cumsum(kept))[graph.first_out]
        return Graph(frozen(first, np.int32), frozen(graph.head[kept]), frozen(graph.arc[kept]))
