"""Defines which stretches of a network a person prefers or avoids, and what each arc then costs."""

import os
import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from routing.arrays import Ints, first_of_each_run, frozen, ranges
from routing.errors import RoutingError
from routing.importing import sources
from routing.importing.scored_shapes import ScoreChoice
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
    """Which streets of a network are preferred, and which are avoided. It never changes.

    Make one with any of the `from_` methods, and combine them: `a | b` is what either prefers,
    `~a` what `a` does not, and `a - b` what only `a` does. `avoiding` closes streets.

    >>> import routing
    >>> network = routing.load_network()
    >>> quiet = routing.Preference.from_preset(network, "quiet")
    >>> quiet | routing.Preference.from_street(network, "Vasagatan")
    <Preference for ... of ... arcs>
    """

    network: Network
    stretches: Stretches
    avoided: Stretches = field(default_factory=Stretches.none)
    shares: Shares | None = None  # how far streets are preferred outside the stretches

    @classmethod
    def from_edges(cls, network: Network, edges: Iterable[tuple[Hashable, ...]]) -> Self:
        """Returns a preference for whole edges.

        Args:
            network: Any network. In an undirected one, an edge is preferred in both directions.
            edges: `(u, v)` for all edges from u to v, or `(u, v, key)` for one of them.

        >>> import routing
        >>> network = routing.Network.from_edges([("a", "b", 60), ("b", "c", 90)])
        >>> routing.Preference.from_edges(network, [("b", "c")])
        <Preference for 1 of 2 arcs>
        """
        sides, _ = sides_named(_checked(network), list(each_edge(edges)))
        return cls(network, Stretches.on_sides(sides))

    @classmethod
    def from_scores(
        cls,
        network: Network,
        scores: Any,
        *,
        column: str | None = None,
        scale: Sequence[float] | None = None,
    ) -> Self:
        """Returns a preference by degrees, in which a street has U = T·(1 − share).

        Args:
            network: Any network; for shapes, one with a map.
            scores: A file or a GeoDataFrame of lines or areas in any CRS, which are laid on the
                streets by their geometry. Or a mapping or a Series from `(u, v, key)` to a share
                from 0 to 1; `streets()` lists a map's edges. Other streets have the share 0.
            column: The shapes' column with the scores, unless it is their only one of numbers.
            scale: `(worst, best)`, for a column that is not from 0 to 1. The worst value gets the
                share 0 and the best the share 1, so `(75, 45)` prefers less noise.

        >>> import routing
        >>> network = routing.Network.from_edges([("a", "b", 60)])
        >>> shade = routing.Preference.from_scores(network, {("a", "b", 0): 0.25})
        >>> routing.shortest_path(shade, "a", "b")
        <Route total=60.0 unpreferred=45.0>
        >>> import geopandas, shapely
        >>> district = shapely.box(11.95, 57.69, 11.97, 57.70)
        >>> noise = geopandas.GeoDataFrame({"db": [52]}, geometry=[district])
        >>> routing.Preference.from_scores(routing.load_network(), noise, scale=(75, 45))
        <Preference for ... of ... arcs>
        """
        is_table = hasattr(scores, "to_crs") and hasattr(scores, "columns")
        if is_table or isinstance(scores, str | os.PathLike):
            choice = ScoreChoice(column, scale)
            return cls._made_by(
                network, sources.of_scores(_checked(network), scores, _warn, choice)
            )
        shares = scored_shares(_checked(network), scores)
        if column is not None or scale is not None:
            raise RoutingError("A column and a scale are for a file or a GeoDataFrame of shapes.")
        return cls(network, Stretches.none(), shares=shares)

    @classmethod
    def from_zones(
        cls, network: Network, zones: Any, *, names: Iterable[str] | None = None
    ) -> Self:
        """Returns a preference for the stretches of street that lie in some areas.

        Args:
            network: A network with a map.
            zones: A lon/lat Shapely geometry, a GeoDataFrame in any CRS, a file (GeoJSON, KML, KMZ,
                GeoPackage or a shapefile), or a list of those. A line stands for 15 m to each side.
                Shapes with a column of scores are refused. They are for `from_scores`.
            names: If given, only the areas with these names count.

        >>> import routing
        >>> network = routing.load_network()
        >>> from shapely import box
        >>> routing.Preference.from_zones(network, box(11.95, 57.69, 11.97, 57.70))
        <Preference for ... of ... arcs>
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
        """Returns a preference for the streets that GPS tracks ran on, in both directions.

        Whatever was left out is told in a warning.

        Args:
            network: A network with a map.
            tracks: Files (GPX, TCX, FIT, CSV, KML, GeoJSON, a Google Timeline, or a zip or folder
                of them), lon/lat LineStrings, or a table with a row for each fix or each line.
            at_least: How many times a street must have been travelled.
            activity: "ride", "walk" or "drive", to count only the tracks that say they are one.

        >>> import routing
        >>> network = routing.load_network()
        >>> fixes = {"lat": [57.6990, 57.6985, 57.6980], "lon": [11.9525, 11.9522, 11.9519]}
        >>> routing.Preference.from_tracks(network, fixes)
        <Preference for ... of ... arcs>
        """
        found = sources.of_tracks(_checked(network), tracks, _warn, at_least, activity=activity)
        return cls._made_by(network, found)

    @classmethod
    def from_preset(cls, network: Network, name: str) -> Self:
        """Returns a preference for a kind of street, by the map's own tags.

        Args:
            network: A network with a map.
            name: "low-stress", "bike-lanes", "quiet", "parks", "lit", "main-roads", "unpaved",
                "steps" or "steep". To keep off such streets, take the opposite with `~`.

        >>> import routing
        >>> network = routing.load_network()
        >>> ~routing.Preference.from_preset(network, "main-roads")
        <Preference for ... of ... arcs>
        """
        return cls._made_by(network, sources.of_preset(_checked(network), name))

    @classmethod
    def from_street(cls, network: Network, name: str) -> Self:
        """Returns a preference for every street with a name.

        Args:
            network: A network with a map.
            name: The street's name. Case and accents do not matter.

        >>> import routing
        >>> network = routing.load_network()
        >>> routing.Preference.from_street(network, "linnegatan")
        <Preference for ... of ... arcs>
        """
        return cls._made_by(network, sources.of_street(_checked(network), name))

    def avoiding(self, zones: Any) -> Self:
        """Returns this preference with the streets in some areas closed to all routes.

        Args:
            zones: As for `from_zones`.

        >>> import routing
        >>> from shapely import box
        >>> quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
        >>> quiet.avoiding(box(11.972, 57.698, 11.975, 57.7))
        <Preference for ... of ... arcs, avoiding ...>
        """
        operations = sources.of_zones(self.network, zones, _warn, "avoid")
        return self.marked(apply_operations(self.network, self.marks, operations))

    def streets(self) -> Any:
        """Returns a GeoDataFrame with a row for each edge of a map, indexed by `(u, v, key)`.

        Times are in seconds and leave out turns. The lines are in EPSG:4326. `maxspeed`, in km/h,
        `cycleway` and `stress`, from 1 to 4, are for the edge's own direction.

        >>> import routing
        >>> print(*routing.Preference.from_preset(routing.load_network(), "quiet").streets())
        name highway length_m total_s unpreferred_s osmid maxspeed lanes surface cycleway lit ...
        """
        return street_table(self.network, self.costs)

    def __or__(self, other: Self) -> Self:
        """Returns what either prefers, by the higher share. What either avoids stays closed."""
        if not isinstance(other, Preference):
            return NotImplemented
        large, small = sorted((self, other), key=lambda each: -len(each.stretches))
        avoided = large._avoided_with(small)
        marks = Marks(large.stretches | small.stretches, avoided, shares=large.shares)
        return large.marked(marks.joined(small.shares), small.stretches)

    def __invert__(self) -> Self:
        """Returns what this does not prefer; with scores, 1 − share. What is closed stays so.

        >>> import routing
        >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
        >>> liked = routing.Preference.from_edges(network, [("a", "t")])
        >>> routing.mpup(~liked, "s", "t")
        <Route total=60.0 unpreferred=0.0>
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
        """What is preferred and avoided, in the form to which operations apply."""
        return Marks(self.stretches, self.avoided, shares=self.shares)

    @classmethod
    def of_marks(cls, network: Network, marks: Marks) -> Self:
        """Returns the preference for what some operations have marked."""
        return cls(network, marks.preferred, marks.avoided, marks.shares)

    @cached_property
    def mostly_preferred(self) -> Stretches:
        """What counts as preferred where there are no degrees: a share of half or more."""
        if self.shares is None:
            return self.stretches
        return self.stretches | self.shares.where(
            self.shares.values >= 0.5, side_count(self.network)
        )

    @property
    def prefers_any(self) -> bool:
        """Whether any street is preferred, if only by a share."""
        return bool(self.stretches) or bool(self.shares and self.shares.values.any())

    def marked(self, marks: Marks, changes: Stretches | None = None) -> Self:
        """Returns a preference with other marks, which reuses what still holds of this one.

        `changes` covers all that differs in what is wholly preferred, for a caller who knows that.
        """
        new = replace(self, stretches=marks.preferred, avoided=marks.avoided, shares=marks.shares)
        if "unpreferred" in vars(self) and (marks.shares is None) == (self.shares is None):
            changes = marks.preferred ^ self.stretches if changes is None else changes
            if marks.shares and self.shares and marks.shares is not self.shares:
                difference = marks.shares.joined(self.shares, np.subtract)
                changes |= difference.where(difference.values != 0, side_count(self.network))
            vars(new)["unpreferred"] = new._recosted(self.unpreferred, changes)
        if np.array_equal(marks.avoided.cuts, self.avoided.cuts):
            vars(new)["open_streets"] = self.open_streets
        return new

    @cached_property
    def open_streets(self) -> OpenStreets:
        """The network without the streets that are avoided."""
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
        return cls.of_marks(network, apply_operations(network, Marks.none(), operations))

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
        """How far each junction is preferred, and so each turn there: the most of its streets.

        If it went by the street that is entered, a route would circle a block to dodge a turn.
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
        """Returns the arcs' unpreferred times, worked out again where `changes` touch them."""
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
