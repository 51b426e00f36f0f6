"""Turns OpenStreetMap ways into the streets and arcs of one profile."""

from dataclasses import replace

import numpy as np

from routing.arrays import Bools, Ints, first_of_each_run, frozen, occurrence, offsets_of, ranges
from routing.network.network import Arcs, Network
from routing.network.node_copies import without_sequences, without_through_traffic
from routing.network.profiles import ROAD_CLASSES, Profile, Tags
from routing.network.restrictions import Bans
from routing.network.streets import Lines, Streets
from routing.network.traits import traits_of
from routing.network.ways import Ways

ATTRIBUTION = "© OpenStreetMap contributors, ODbL (https://www.openstreetmap.org/copyright)"


def build_network(ways: Ways, profile: Profile) -> Network | None:
    """None where the ways hold no street for this profile."""
    kmh = np.array([profile.speeds(tags) for tags in ways.kinds]).reshape(-1, 2)[ways.kind]
    segments, way = _segments(ways, kmh.max(axis=1, initial=0) > 0)
    if not len(segments):
        return None
    barriers = [node for node, tags in ways.barriers.items() if profile.is_stopped_by(tags)]
    vias = [ref for rule in ways.restrictions for _, kind, ref in rule.members if kind == "n"]
    starts_street = _starts_line(segments) | _at_junction(ways, segments)
    starts_street |= np.isin(ways.node_ids[segments], barriers + vias)
    streets, first_point, last_point = _join(ways, segments, way, starts_street)

    names, ends = np.unique(ways.node_ids[[first_point, last_point]].T, return_inverse=True)
    junction_of_side = ends.ravel()  # a side starts at this junction; its opposite ends there
    kmh_of_side = kmh[way[starts_street]].ravel()
    side = np.flatnonzero(kmh_of_side)
    tail, head = junction_of_side[side], junction_of_side[side ^ 1]
    time = np.rint(streets.lengths(side >> 1) * 3600 / kmh_of_side[side])
    arcs = Arcs.of(tail, head, time, side, occurrence(tail * len(names) + head))
    plain = Network(names, frozen(np.arange(len(names))), arcs, True, streets, ATTRIBUTION)

    bans = Bans(plain, ways.ids[way[starts_street]])
    for node in barriers:
        bans.add_barrier(node)
    bans.add_restrictions(ways, profile)
    local = np.array([profile.is_destination_only(tags) for tags in ways.kinds])
    lawful = without_sequences(plain, bans.sequences)
    network = without_through_traffic(lawful, local[ways.kind[way[starts_street]]])
    return replace(network, broken_restrictions=bans.skipped)


def build_scenery(ways: Ways) -> Streets | None:
    """Every way whole, whoever may use it: what a base map shows."""
    segments, way = _segments(ways, np.ones(len(ways.kind), dtype=np.bool_))
    return _join(ways, segments, way, _starts_line(segments))[0] if len(segments) else None


def _segments(ways: Ways, wanted: Bools) -> tuple[Ints, Ints]:
    """The first point and the way of each segment. One with a missing node is left out."""
    chosen = np.flatnonzero(wanted)
    segments, group = ranges(ways.offsets[chosen], ways.offsets[chosen + 1] - 1)
    located = ~np.isnan(ways.points[:, 0])
    whole = located[segments] & located[segments + 1]
    return segments[whole], chosen[group[whole]]


def _starts_line(segments: Ints) -> Bools:
    """True for the first segment of a way, and for the first after a gap in it."""
    return first_of_each_run(segments - np.arange(len(segments)))


def _at_junction(ways: Ways, segments: Ints) -> Bools:
    """True for a segment that starts at a node which is passed more than once."""
    passed = np.zeros(len(ways.node_ids), dtype=np.bool_)
    passed[segments] = passed[segments + 1] = True
    points = np.flatnonzero(passed)
    _, node, passes = np.unique(ways.node_ids[points], return_inverse=True, return_counts=True)
    return passes[node[np.searchsorted(points, segments)]] > 1


def _join(ways: Ways, segments: Ints, way: Ints, starts: Bools) -> tuple[Streets, Ints, Ints]:
    """Runs of segments as streets, with each one's first and last point in `ways`."""
    first, last = segments[starts], segments[np.roll(starts, -1)] + 1
    lines = Lines(ways.points[ranges(first, last + 1)[0]], offsets_of(last + 1 - first))
    kind, name = ways.kind[way[starts]], ways.name[way[starts]]
    return streets_of(lines, ways.kinds, kind, name, ways.names), first, last


def streets_of(
    lines: Lines, kinds: list[Tags], kind: Ints, name: Ints, names: list[str]
) -> Streets:
    rank = np.array([ROAD_CLASSES[tags["highway"]].rank for tags in kinds], dtype=np.int8)
    tunnel = np.array([tags.get("tunnel") == "yes" for tags in kinds])
    circle = np.array([tags.get("junction") in ("roundabout", "circular") for tags in kinds])
    traits = np.array([traits_of(tags) for tags in kinds], dtype=np.int8)
    described = rank[kind], tunnel[kind], circle[kind], traits[kind]
    return Streets.of(lines, *described, name.astype(np.int32), names)
