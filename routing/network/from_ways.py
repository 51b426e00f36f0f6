"""Turns OpenStreetMap ways into the streets and arcs of one profile."""

import numpy as np

from routing.arrays import Bools, Ints, first_of_each_run, frozen, occurrence, offsets_of, ranges
from routing.network.network import Arcs, Network
from routing.network.osm_file import Ways
from routing.network.profiles import ROAD_CLASSES, Profile
from routing.network.streets import Lines, Streets

ATTRIBUTION = "© OpenStreetMap contributors, ODbL (https://www.openstreetmap.org/copyright)"


def build_network(ways: Ways, profile: Profile) -> Network | None:
    """None where the ways hold no street for this profile."""
    kmh = np.array([profile.speeds(tags) for tags in ways.kinds]).reshape(-1, 2)[ways.kind]
    segments, way = _segments(ways, kmh.max(axis=1, initial=0) > 0)
    if not len(segments):
        return None
    starts_street = _starts_line(segments) | _at_junction(ways, segments)
    streets, first_point, last_point = _join(ways, segments, way, starts_street)

    names, ends = np.unique(ways.node_ids[[first_point, last_point]].T, return_inverse=True)
    junction_of_side = ends.ravel()  # a side starts at this junction; its opposite ends there
    kmh_of_side = kmh[way[starts_street]].ravel()
    side = np.flatnonzero(kmh_of_side)
    tail, head = junction_of_side[side], junction_of_side[side ^ 1]
    time = np.rint(streets.lengths(side >> 1) * 3600 / kmh_of_side[side])
    arcs = Arcs.of(tail, head, time, side, occurrence(tail * len(names) + head))
    return Network(names, frozen(np.arange(len(names))), arcs, True, streets, ATTRIBUTION)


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
    points = np.union1d(segments, segments + 1)
    _, node, passes = np.unique(ways.node_ids[points], return_inverse=True, return_counts=True)
    return passes[node[np.searchsorted(points, segments)]] > 1


def _join(ways: Ways, segments: Ints, way: Ints, starts: Bools) -> tuple[Streets, Ints, Ints]:
    """Runs of segments as streets, with each one's first and last point in `ways`."""
    first, last = segments[starts], segments[np.roll(starts, -1)] + 1
    lines = Lines(ways.points[ranges(first, last + 1)[0]], offsets_of(last + 1 - first))
    kind = ways.kind[way[starts]]
    rank = np.array([ROAD_CLASSES[tags["highway"]].rank for tags in ways.kinds], dtype=np.int8)
    tunnel = np.array([tags.get("tunnel") == "yes" for tags in ways.kinds])
    name = ways.name[way[starts]].astype(np.int32)
    return Streets.of(lines, rank[kind], tunnel[kind], name, ways.names), first, last
