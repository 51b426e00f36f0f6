"""Turns OpenStreetMap's turn restrictions and barriers into sequences of arcs that are banned."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from routing.arrays import Ints
from routing.network.network import Network
from routing.network.profiles import Profile
from routing.network.streets import Rank
from routing.network.ways import Restriction, Ways

Ban = tuple[int, ...]

_NEAR = 1000  # metres from a restriction


class Bans:
    """For a network without copied nodes, whose streets belong to the ways `street_way`."""

    def __init__(self, network: Network, street_way: Ints) -> None:
        self.sequences: set[Ban] = set()
        self.skipped = 0  # restrictions that are broken
        self._network, self._arcs = network, network.arcs
        self._way = street_way[network.arcs.side >> 1]
        self._by_way = np.argsort(self._way, kind="stable")
        self._sorted_ways = self._way[self._by_way]

    def add_barrier(self, node_id: int) -> None:
        node = self._junction(node_id)
        for into in self._into(node):
            self.sequences |= {
                (into, on) for on in self._out_of(node) if not self._reverses(into, on)
            }

    def add_restrictions(self, ways: Ways, profile: Profile) -> None:
        in_file = set(ways.ids.tolist()) if ways.restrictions else set()
        passed: set[int] = set()
        for restriction in ways.restrictions:
            rule = profile.turn_rule(restriction.tags)
            if rule is None:
                continue
            roles = {role for role, _, _ in restriction.members}
            members = [ref for _, kind, ref in restriction.members if kind == "w"]
            is_whole = roles >= {"from", "via", "to"} and in_file.issuperset(members)
            turns = list(self._turns(restriction)) if is_whole else []
            # One that a one-way street or this profile's access makes moot is not broken.
            self.skipped += not is_whole or not (turns or self._is_joined(ways, restriction))
            for turn in turns:
                passed.update(self._arcs.head[list(turn[:-1])].tolist())
            self.sequences |= set(turns) if rule == "no" else self._departures_from(turns)
        self._ban_turning_back_near(passed)

    def _turns(self, restriction: Restriction) -> Iterator[Ban]:
        """Each way of driving it: an arc of `from`, all of `via`, and an arc of `to`."""
        froms, tos, via_nodes, via_ways = (
            {ref for role, kind, ref in restriction.members if (role, kind) == wanted}
            for wanted in (("from", "w"), ("to", "w"), ("via", "n"), ("via", "w"))
        )
        junctions = {self._junction(node) for node in via_nodes}
        is_u_turn = any(value.endswith("u_turn") for value in restriction.tags.values())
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

    def _departures_from(self, turns: list[Ban]) -> set[Ban]:
        """For `only_*`: every way of leaving the turns once one is begun."""
        allowed = {turn[:length] for turn in turns for length in range(1, len(turn) + 1)}
        begun = allowed - set(turns)
        onward = {(*path, on) for path in begun for on in self._out_of(self._arcs.head[path[-1]])}
        return onward - allowed

    def _ban_turning_back_near(self, nodes: set[int]) -> None:
        """Leaves only dead ends and the junctions of small streets as places to turn.

        Far from any restriction, no best route has a reason to turn back.
        """
        streets = self._network.mapped_streets("A turn restriction")
        waiting = [(0.0, arc) for node in sorted(nodes) for arc in self._out_of(node)]
        seen = set()
        while waiting:
            metres, arc = heapq.heappop(waiting)
            head, street = self._arcs.head[arc], self._arcs.side[arc] >> 1
            back = [on for on in self._out_of(head) if self._reverses(arc, on)]
            ahead = [
                on
                for on in self._out_of(head)
                if on not in back and (arc, on) not in self.sequences
            ]
            if arc in seen or not back or not ahead:
                continue
            seen.add(arc)
            is_junction = len(set(self._arcs.side[self._out_of(head) + self._into(head)] >> 1)) > 2
            if is_junction and (streets.rank[street] >= Rank.LOCAL or metres > _NEAR):
                continue
            self.sequences.add((arc, back[0]))
            for on in ahead:
                heapq.heappush(waiting, (metres + float(streets.lengths(street)), on))

    def _is_joined(self, ways: Ways, restriction: Restriction) -> bool:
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
        """The sink, which has no arcs, for a node that is no junction."""
        names = np.asarray(self._network.junction_names)
        index = int(np.searchsorted(names, node_id))
        return index if index < len(names) and names[index] == node_id else self._network.sink

    def _on(self, way: int) -> list[int]:
        low, high = np.searchsorted(self._sorted_ways, (way, way + 1))
        return self._by_way[low:high].tolist()

    def _out_of(self, node: int) -> list[int]:
        return self._network.forward.arcs_of(node).tolist()

    def _into(self, node: int) -> list[int]:
        return self._network.backward.arcs_of(node).tolist()

    def _reverses(self, arc: int, on: int) -> bool:
        return bool(self._arcs.side[arc] ^ 1 == self._arcs.side[on])
