"""A query as the searches see it. The graph is never changed for it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from routing.arrays import Ints
from routing.errors import NoRoute, RoutingError
from routing.network.network import Network
from routing.network.places import End, Place, place_ends
from routing.network.streets import WHOLE
from routing.preference.preference import Preference
from routing.search.costs import Costs, Terminals, at_nodes, terminals


@dataclass(frozen=True)
class Trip:
    """A preference and two places. All its costs are (total, unpreferred) in milliseconds."""

    preference: Preference
    source: Place
    target: Place

    @classmethod
    def between(cls, preference: Preference, source: End, target: End) -> Self:
        if not isinstance(preference, Preference):
            raise RoutingError(
                f"A search needs a Preference first, not a {type(preference).__name__}. "
                "To prefer nothing, use Preference.from_edges(network, [])."
            )
        return cls(preference, *place_ends(preference.network, source, target))

    @property
    def network(self) -> Network:
        return self.preference.network

    @property
    def costs(self) -> Costs:
        return Costs(self.network.arcs.time, self.preference.unpreferred)

    @cached_property
    def starts(self) -> Terminals:
        """The first labels. One is at the sink where the target lies ahead on the same street."""
        if not self.source.mid_street:
            return at_nodes([self.source.junction])
        arcs = self.network.arcs_on(self.source.street)
        against = self.network.arcs.side[arcs] & 1 == 1
        nodes, until = self.network.arcs.head[arcs], np.where(against, 0, WHOLE)
        if self.source.street == self.target.street:
            step = self.target.position - self.source.position
            direct = arcs[np.where(against, step <= 0, step >= 0)]
            arcs = np.concatenate((direct, arcs))
            nodes = np.concatenate((np.full(len(direct), self.network.sink), nodes))
            until = np.concatenate((np.full(len(direct), self.target.position), until))
        return self._along(nodes, arcs, self.source.position, until)

    @cached_property
    def finishes(self) -> Terminals:
        """The last steps, each from a node to the sink. The sink is its own."""
        sink = [self.network.sink]
        if not self.target.mid_street:
            return at_nodes(self.network.nodes_at(self.target.junction) + sink)
        arcs = self.network.arcs_on(self.target.street)
        since = np.where(self.network.arcs.side[arcs] & 1, WHOLE, 0)
        along = self._along(self.network.arcs.tail[arcs], arcs, self.target.position, since)
        return terminals(*np.hstack((along, at_nodes(sink))))

    def no_route(self) -> NoRoute:
        if self.network.streets is not None:
            return NoRoute(
                "No route leads from the start to the destination: "
                "their streets are not connected in that direction."
            )
        source, target = self.network.names_of(
            np.array([self.source.junction, self.target.junction])
        )
        return NoRoute(f"No route leads from {source!r} to {target!r}.")

    def _along(self, nodes: Ints, arcs: Ints, position: int, others: Ints) -> Terminals:
        lows, highs = np.minimum(position, others), np.maximum(position, others)
        return terminals(nodes, arcs, *self.preference.costs(arcs, lows, highs))
