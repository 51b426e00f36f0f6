"""Turns OpenStreetMap's turn restrictions and barriers into sequences of arcs that are banned."""

import heapq
from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.maps.osm.ways import Restriction, Ways
from routing.maps.rules.access import Access, turn_rule
from routing.maps.rules.conditions import verdict_on, with_hours_as_conditions
from routing.network.network import Network
from routing.network.profiles import Profile
from routing.network.roads import Tags
from routing.network.sides import opposite, street_of
from routing.network.streets import Form, Rank, turn_angles
from routing.network.traits import Trait

Ban = tuple[int, ...]

_NEAR = 1000  # metres from a restriction
_NAMED_ANGLES = {"left_turn": -90, "straight_on": 0, "right_turn": 90, "u_turn": 180}
_ANGLE_TOLERANCE = 65
_BACK_ON_A_MOTORWAY = 120  # degrees


class Bans:
    """Collects the banned sequences of arcs of a network that has no copied nodes yet."""

    def __init__(self, network: Network, street_way: Ints) -> None:
        self.sequences: set[Ban] = set()
        self.remarks: dict[Ban, str] = {}  # on sequences that are banned only at some hours
        self.turning_arcs: list[int] = []  # after which a restriction gives cause to turn back
        self.skipped = 0  # restrictions that are broken
        self._network, self._arcs = network, network.arcs
        self._way = street_way[street_of(network.arcs.side)]
        self._by_way = np.argsort(self._way, kind="stable")
        self._sorted_ways = self._way[self._by_way]

    def passages(self, node_id: int) -> set[Ban]:
        """Returns each pair of arcs that leads through a node without turning back."""
        node = self._junction(node_id)
        return {
            (into, on)
            for into in self._into(node)
            for on in self._out_of(node)
            if not self._reverses(into, on)
        }

    def add_restrictions(
        self, ways: Ways, profile: Profile, day: date | None, is_open: Bools
    ) -> None:
        """Bans what the map's turn restrictions forbid, and turning back on a motorway.

        `is_open` says of each side whether through traffic may use it.
        """

        def judge(tags: Tags) -> Access:
            return Access.CLOSED if turn_rule(profile, tags) else Access.OPEN

        in_file = set(ways.ids.tolist()) if ways.restrictions else set()
        passed = self._ban_turning_on_motorways() if profile.name == "drive" else set()
        for restriction in ways.restrictions:
            verdict = verdict_on(day, with_hours_as_conditions(restriction.tags), judge)
            if not (rule := turn_rule(profile, verdict.stricter_tags or verdict.usual_tags)):
                continue
            roles = {role for role, _, _ in restriction.members}
            members = [ref for _, kind, ref in restriction.members if kind == "w"]
            is_whole = roles >= {"from", "via", "to"} and in_file.issuperset(members)
            turns = self._named_by(rule, list(self._turns(restriction, rule))) if is_whole else []
            # Where several ways lead in, the rule must fit them all, or nobody knows what is meant.
            if sum(role == "from" for role, _, _ in restriction.members) > 1:
                is_whole &= self._fitting(rule, turns) == turns
                turns = turns if is_whole else []
            # One that a one-way street or this profile's access makes moot is not broken.
            self.skipped += not is_whole or not (turns or self._is_joined(ways, restriction))
            banned = set(turns) if rule.startswith("no_") else self._departures_from(turns)
            if verdict.access == Access.OPEN:
                self.remarks |= dict.fromkeys(banned, f"turn|{verdict.hours}")
                continue
            self.sequences |= banned
            for turn in turns:
                passed.update(self._arcs.head[list(turn[:-1])].tolist())
        self._ban_turning_back_near(passed, is_open[self._arcs.side])

    def _ban_turning_on_motorways(self) -> set[int]:
        """Bans turning back on motorways and expressways. Returns where carriageways join."""
        network, streets = self._network, self._network.mapped_streets("A motorway")
        is_ramp = streets.form == Form.RAMP
        is_fast = (streets.rank == Rank.MOTORWAY) | (streets.traits & Trait.EXPRESSWAY > 0)
        is_main_line = is_fast & ~is_ramp
        if not is_main_line.any():
            return set()
        junction = network.side_junction
        is_other = np.repeat(~is_fast & ~is_ramp & (streets.rank <= Rank.LOCAL), 2)
        nodes = np.setdiff1d(junction[np.repeat(is_main_line, 2)], junction[is_other])
        joins = set()
        for node in nodes.tolist():
            onward = self._out_of(node)
            for into in self._into(node):
                sides = self._arcs.side[onward]
                angles = np.abs(turn_angles(self._bearings, self._arcs.side[into], sides))
                is_back = angles > _BACK_ON_A_MOTORWAY
                is_back &= is_main_line[street_of(sides)] | is_main_line[self._street(into)]
                if len(self._into(node)) == len(onward) == 2 and is_main_line[self._street(into)]:
                    # Where two carriageways become one road, that road is the only way on.
                    is_two_way = streets.oneway[street_of(sides)] == 0
                    if is_two_way.sum() == 1 and is_main_line[street_of(sides)].all():
                        is_back |= ~is_two_way & (streets.oneway[self._street(into)] != 0)
                if is_back.all():  # The map ends here, or the road makes a hairpin bend.
                    continue
                for on in np.array(onward)[is_back].tolist():
                    self.sequences.add((into, on))
                    if not self._reverses(into, on):
                        joins.add(node)
        return joins

    def _street(self, arc: int) -> int:
        return int(street_of(self._arcs.side[arc]))

    def _turns(self, restriction: Restriction, rule: str) -> Iterator[Ban]:
        """Yields each way of driving a restriction: along `from`, all of `via`, and `to`."""
        froms, tos, via_nodes, via_ways = (
            {ref for role, kind, ref in restriction.members if (role, kind) == wanted}
            for wanted in (("from", "w"), ("to", "w"), ("via", "n"), ("via", "w"))
        )
        junctions = {self._junction(node) for node in via_nodes}
        is_u_turn = rule.endswith("u_turn")
        paths: list[Ban] = [(arc,) for way in froms for arc in self._on(way)]
        while paths:
            path = paths.pop()
            node = int(self._arcs.head[path[-1]])
            is_through = (
                set(self._way[list(path[1:])]) == via_ways if via_ways else node in junctions
            )
            for on in self._out_of(node):
                back = self._reverses(path[-1], on)
                same_way = self._way[on] == self._way[path[-1]]
                if is_through and self._way[on] in tos and (not same_way or back == is_u_turn):
                    yield (*path, on)
                elif self._way[on] in via_ways and not back and on not in path and len(path) < 100:
                    paths.append((*path, on))

    def _named_by(self, rule: str, turns: list[Ban]) -> list[Ban]:
        """Returns the turns whose angle fits a rule, where its ways allow more than one turn."""
        pairs = [tuple(self._way[list(turn)]) for turn in turns if len(turn) == 2]
        return turns if len(set(pairs)) == len(pairs) else self._fitting(rule, turns)

    def _fitting(self, rule: str, turns: list[Ban]) -> list[Ban]:
        """Returns the turns but those at a node whose angle is not the one that a rule names."""
        if (named := _NAMED_ANGLES.get(rule.partition("_")[2])) is None:
            return turns

        def fits(turn: Ban) -> bool:
            angle = turn_angles(self._bearings, *self._arcs.side[list(turn)])
            return bool(abs((angle - named + 180) % 360 - 180) < _ANGLE_TOLERANCE)

        return [turn for turn in turns if len(turn) > 2 or fits(turn)]

    @cached_property
    def _bearings(self) -> Floats:
        return self._network.mapped_streets("A turn restriction").bearings()

    def _departures_from(self, turns: list[Ban]) -> set[Ban]:
        """Returns the sequences that begin one of these turns and leave it, which `only_*` bans."""
        allowed = {turn[:length] for turn in turns for length in range(1, len(turn) + 1)}
        begun = allowed - set(turns)
        onward = {(*path, on) for path in begun for on in self._out_of(self._arcs.head[path[-1]])}
        return onward - allowed

    def _ban_turning_back_near(self, nodes: set[int], is_open: Bools) -> None:
        """Bans U-turns near these nodes, except at dead ends and the junctions of small streets.

        Far from any restriction, no best route has a reason to turn back.
        """
        streets = self._network.mapped_streets("A turn restriction")
        waiting = [(0.0, arc) for node in sorted(nodes) for arc in self._out_of(node)]
        seen = set()
        while waiting:
            metres, arc = heapq.heappop(waiting)
            head, street = self._arcs.head[arc], street_of(self._arcs.side[arc])
            back = [on for on in self._out_of(head) if self._reverses(arc, on)]
            ahead = [
                on
                for on in self._out_of(head)
                if on not in back and (arc, on) not in self.sequences
            ]
            if arc in seen or not back:
                continue
            seen.add(arc)
            is_dead_end = not any(is_open[on] or not is_open[arc] for on in ahead)
            is_junction = (
                len(set(street_of(self._arcs.side[self._out_of(head) + self._into(head)]))) > 2
            )
            is_small = streets.rank[street] >= Rank.LOCAL
            if is_dead_end or (is_junction and (is_small or metres > _NEAR)):
                self.turning_arcs.append(arc)
                continue
            self.sequences.add((arc, back[0]))
            for on in ahead:
                heapq.heappush(waiting, (metres + float(streets.lengths(street)), on))

    def _is_joined(self, ways: Ways, restriction: Restriction) -> bool:
        """Returns whether a restriction's `from` and `to` each share a node with its `via`."""

        def nodes(kind: str, ref: int) -> set[int]:
            if kind != "w":
                return {ref}
            way = np.flatnonzero(ways.ids == ref)[0]
            return set(ways.node_ids[ways.offsets[way] : ways.offsets[way + 1]].tolist())

        parts = [
            set().union(
                *(nodes(kind, ref) for role, kind, ref in restriction.members if role == name)
            )
            for name in ("from", "via", "to")
        ]
        return all(a & b for a, b in pairwise(parts))

    def _junction(self, node_id: int) -> int:
        """Returns a node's junction; or the sink, which has no arcs, if it is none."""
        names = np.asarray(self._network.junction_names)
        index = int(np.searchsorted(names, node_id))
        return index if index < len(names) and names[index] == node_id else self._network.sink

    def _on(self, way: int) -> list[int]:
        """Returns the arcs of a way."""
        low, high = np.searchsorted(self._sorted_ways, (way, way + 1))
        return self._by_way[low:high].tolist()

    def _out_of(self, node: int) -> list[int]:
        return self._network.forward.arcs_of(node).tolist()

    def _into(self, node: int) -> list[int]:
        return self._network.backward.arcs_of(node).tolist()

    def _reverses(self, arc: int, on: int) -> bool:
        return bool(opposite(self._arcs.side[arc]) == self._arcs.side[on])
