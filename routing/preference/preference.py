"""Which stretches of a network a person prefers or avoids, and what that makes each arc cost."""

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from routing.arrays import Ints, first_of_each_run, frozen, ranges
from routing.errors import RoutingError
from routing.importing import sources
from routing.network.network import Network, each_edge
from routing.network.sides import street_of
from routing.network.streets import WHOLE
from routing.preference.named_edges import scored_shares, sides_named
from routing.preference.open_streets import OpenStreets
from routing.preference.operations import Marks, Operation, apply_operations
from routing.preference.shares import Shares
from routing.preference.street_table import street_table
from routing.preference.stretches import Stretches, side_count


@dataclass(frozen=True, eq=False, repr=False)
class Preference:
    """The preferred part of a network. Make one with any of the `from_` methods."""

    network: Network
    stretches: Stretches
    avoided: Stretches = field(default_factory=Stretches.none)
    shares: Shares | None = None  # how far streets are preferred outside the stretches

    @classmethod
    def from_edges(cls, network: Network, edges: Iterable[tuple[Hashable, ...]]) -> Self:
        """Prefers whole edges: `(u, v)` for all from u to v, or `(u, v, key)` for one of them.

        In an undirected network an edge is preferred in both directions.

        >>> network = Network.from_edges([("a", "b", 60), ("b", "c", 90)])
        >>> Preference.from_edges(network, [("b", "c")])
        <Preference for 1 of 2 arcs>
        """
        sides, _ = sides_named(_checked(network), list(each_edge(edges)))
        return cls(network, Stretches.on_sides(sides))

    @classmethod
    def from_scores(cls, network: Network, scores: Any) -> Self:
        """Prefers edges by degrees: U = T·(1 − share), for a share from 0 to 1 per `(u, v, key)`.

        `scores` is a mapping or a Series. An edge without a score has the share 0.

        >>> from routing import shortest_path
        >>> network = Network.from_edges([("a", "b", 60)])
        >>> shortest_path(Preference.from_scores(network, {("a", "b", 0): 0.25}), "a", "b")
        <Route total=60.0 unpreferred=45.0>
        """
        return cls(network, Stretches.none(), shares=scored_shares(_checked(network), scores))

    @classmethod
    def from_zones(
        cls, network: Network, zones: Any, *, names: Iterable[str] | None = None
    ) -> Self:
        """Prefers what lies in a lon/lat Shapely geometry, a GeoDataFrame in any CRS, or a file.

        A street that is partly in a zone is preferred for just that part. With `names`, only the
        areas so named count.
        """
        return cls._made_by(network, sources.of_zones(_checked(network), zones, _warn, names=names))

    @classmethod
    def from_tracks(
        cls,
        network: Network,
        tracks: Any,
        *,
        at_least: int = 1,
        activity: str | None = None,
    ) -> Self:
        """Prefers the streets that GPS tracks ran on, at least so many times, in both directions.

        Give files (GPX, TCX, FIT, CSV, KML, GeoJSON, a Google Timeline or a zip of them), lon/lat
        LineStrings, or a table. With an `activity` ("ride", "walk" or "drive"), only tracks that
        say they are one count. What was left out is told in a warning.
        """
        found = sources.of_tracks(_checked(network), tracks, _warn, at_least, activity=activity)
        return cls._made_by(network, found)

    @classmethod
    def from_preset(cls, network: Network, name: str) -> Self:
        """Prefers a kind of street by the map's tags.

        They are `bike-lanes`, `quiet`, `parks`, `lit`, `main-roads`, `unpaved`, `steps` and
        `steep`. To keep off one, take its opposite with `~`.
        """
        return cls._made_by(network, sources.of_preset(_checked(network), name))

    @classmethod
    def from_street(cls, network: Network, name: str) -> Self:
        """Prefers every street with this name, whatever its case and accents."""
        return cls._made_by(network, sources.of_street(_checked(network), name))

    def avoiding(self, zones: Any) -> Self:
        """Returns this preference with the streets in some zones closed.

        Zones are as for `from_zones`.
        """
        operations = sources.of_zones(self.network, zones, _warn, "avoid")
        return self.marked(apply_operations(self.network, self.marks, operations))

    def streets(self) -> Any:
        """Returns a GeoDataFrame with a row for each edge, indexed by `(u, v, key)`.

        Its columns are `name`, `highway`, `length_m`, `total_s` and `unpreferred_s`. The times
        leave out turns.
        """
        return street_table(self.network, self.costs)

    def __or__(self, other: Self) -> Self:
        """Returns what either prefers, by the higher share. What either avoids stays closed."""
        if not isinstance(other, Preference):
            return NotImplemented
        large, small = sorted((self, other), key=lambda each: -len(each.stretches))
        avoided = large._avoided_with(small)
        if (shares := small.shares) is not None:
            shares = shares if large.shares is None else shares.joined(large.shares, np.maximum)
            large = replace(large, shares=shares)
        return large.marked(Marks(large.stretches | small.stretches, avoided), small.stretches)

    def __invert__(self) -> Self:
        """Returns what this does not prefer; with scores, 1 − share. What is closed stays so.

        >>> from routing import mpup
        >>> mpup(~figure_1, "s", "t").nodes
        ['s', 'd', 't']
        """
        if self.shares is None:
            return replace(
                self, stretches=Stretches.everywhere(side_count(self.network)) - self.stretches
            )
        return replace(self, stretches=Stretches.none(), shares=self._all_shares().inverted())

    def __sub__(self, other: Self) -> Self:
        """Returns what this prefers and the other does not. What either avoids stays closed."""
        if not isinstance(other, Preference):
            return NotImplemented
        avoided = self._avoided_with(other)
        if self.shares is None and other.shares is None:
            return self.marked(Marks(self.stretches - other.stretches, avoided), other.stretches)
        shares = self._all_shares().joined(other._all_shares().inverted(), np.minimum)
        return type(self)(self.network, Stretches.none(), avoided, shares)

    def _avoided_with(self, other: Self) -> Stretches:
        if other.network is not self.network:
            raise RoutingError("Only preferences for the same Network object can be joined.")
        return self.avoided | other.avoided if other.avoided else self.avoided

    def _all_shares(self) -> Shares:
        whole = Shares.of(self.stretches)
        return whole if self.shares is None else whole.joined(self.shares, np.maximum)

    def __repr__(self) -> str:
        sides = self.network.without_turns.arcs.side
        liked = np.isin(sides, self.stretches.sides)
        if self.shares is not None:
            span, _, _, share = self.shares.within(sides, 0, WHOLE)
            liked[span[share > 0]] = True
        shut = np.isin(sides, self.avoided.sides).sum()
        closed = f", avoiding {shut:,}" if self.avoided else ""
        return f"<Preference for {liked.sum():,} of {len(sides):,} arcs{closed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles it without its indexes, which another process builds for itself."""
        return type(self), (self.network, self.stretches, self.avoided, self.shares)

    @property
    def marks(self) -> Marks:
        return Marks(self.stretches, self.avoided)

    def marked(self, marks: Marks, changes: Stretches | None = None) -> Self:
        """Returns a preference with other marks, which reuses what still holds of this one.

        `changes` covers all that differs in what is preferred, for a caller who knows that.
        """
        new = replace(self, stretches=marks.preferred, avoided=marks.avoided)
        if "unpreferred" in vars(self):
            changes = marks.preferred ^ self.stretches if changes is None else changes
            vars(new)["unpreferred"] = new._recosted(self.unpreferred, changes)
        if np.array_equal(marks.avoided.cuts, self.avoided.cuts):
            vars(new)["open_streets"] = self.open_streets
        return new

    @cached_property
    def open_streets(self) -> OpenStreets:
        return OpenStreets(self.network, self.avoided)

    @cached_property
    def unpreferred(self) -> Ints:
        """Each arc's unpreferred time, in milliseconds."""
        if self.shares is None:
            return self._recosted(self.network.arcs.time, self.stretches)
        return frozen(self.costs(np.arange(len(self.network.arcs.time)), 0, WHOLE)[1])

    def costs(self, arcs: Ints, lows: Ints | int, highs: Ints | int) -> tuple[Ints, Ints]:
        """Returns the total and the unpreferred milliseconds between two positions on each arc.

        They include the turn onto the arc. A route's first arc never has one.
        """
        network = self.network
        total, unpreferred = self._between(arcs, lows, highs)
        span, low, high = self.stretches.within(network.arcs.side[arcs], lows, highs)
        if len(span):
            np.subtract.at(unpreferred, span, self._between(arcs[span], low, high)[1])
        if network.turns:
            turn = network.turns.cost[arcs]
            share = self._junction_shares[network.node_junction[network.arcs.tail[arcs]]]
            total += turn
            unpreferred += np.rint(turn * (1 - share.astype(np.float64))).astype(np.int64)
        return total, unpreferred

    @classmethod
    def _made_by(cls, network: Network, operations: Sequence[Operation]) -> Self:
        marks = apply_operations(network, Marks.none(), operations)
        return cls(network, marks.preferred, marks.avoided)

    def _between(self, arcs: Ints, lows: Ints | int, highs: Ints | int) -> tuple[Ints, Ints]:
        """Returns T between two positions on each arc, and U as it is outside the stretches."""
        before, after = (self.network.time_up_to(arcs, at) for at in (lows, highs))
        if self.shares is None:
            return after - before, after - before
        span, low, high, share = self.shares.within(self.network.arcs.side[arcs], lows, highs)
        early, late = (self.network.time_up_to(arcs[span], at) for at in (low, high))
        parts = np.rint(late * (1 - share)) - np.rint(early * (1 - share))
        return after - before, np.bincount(span, parts, len(arcs)).astype(np.int64)

    @cached_property
    def _junction_shares(self) -> np.ndarray:
        """The highest share of what touches each junction, which is that of any turn there.

        If the street entered decided it, a route would circle a painted block to dodge a turn.
        """
        starts = self.network.side_junction
        dtype = np.bool_ if self.shares is None else np.float64
        shares: np.ndarray = np.zeros(len(self.network.junction_names), dtype=dtype)
        if self.shares is not None:
            sides = np.arange(len(starts))
            np.maximum.at(shares, starts[sides & ~1], self.shares.at(sides, 0))
            np.maximum.at(shares, starts[sides | 1], self.shares.at(sides, WHOLE - 1))
        shares[starts[self.stretches.touched_starts]] = 1
        return shares

    def _recosted(self, unpreferred: Ints, changes: Stretches) -> Ints:
        network = self.network
        first_out, _, street_arc = network.street_arcs
        streets = street_of(changes.sides)
        streets = streets[first_of_each_run(streets)]
        touched = street_arc[ranges(first_out[streets], first_out[streets + 1])[0]]
        if network.turns:
            junctions = np.unique(network.side_junction[changes.touched_starts])
            first_out, _, junction_node = network.junction_nodes
            nodes = junction_node[ranges(first_out[junctions], first_out[junctions + 1])[0]]
            turning = ranges(
                network.forward.first_out[nodes], network.forward.first_out[nodes + 1]
            )[0]
            touched = np.union1d(touched, turning)
        times = unpreferred.copy()
        times[touched] = self.costs(touched, 0, WHOLE)[1]
        return frozen(times)


def _checked(network: object) -> Network:
    if not isinstance(network, Network):
        raise RoutingError(f"A preference needs a Network first, not a {type(network).__name__}.")
    return network


def _warn(remark: str) -> None:
    warnings.warn(remark, stacklevel=4)
