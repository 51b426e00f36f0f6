"""Turns OpenStreetMap ways into the streets and arcs of one profile, with its traffic rules."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import chain, product

import numpy as np

from routing.arrays import (
    Bools,
    Floats,
    Ints,
    first_of_each_run,
    frozen,
    occurrence,
    offsets_of,
    ranges,
)
from routing.errors import RoutingError
from routing.maps.osm.ways import WHOLE_ROUTE, Ways
from routing.maps.rules.access import DIRECTIONS, Access, node_access, one_way_for_cars, way_access
from routing.maps.rules.conditions import Verdict, verdict_on
from routing.maps.rules.node_copies import (
    joined,
    links_of,
    main_parts,
    without_sequences,
    without_through_traffic,
)
from routing.maps.rules.pushing import as_pushed, worth_pushing
from routing.maps.rules.restrictions import Bans
from routing.maps.signs import with_signs
from routing.maps.timing.timed import Untimed
from routing.network import sphere
from routing.network.network import Arcs, Network
from routing.network.profiles import PROFILES, Profile
from routing.network.remarks import Remarks
from routing.network.roads import CROSSINGS, HIGHWAYS, ROAD_CLASSES, Tags, is_roundabout, seconds
from routing.network.sides import opposite, street_of
from routing.network.streets import Lines, Streets
from routing.network.traits import CONDITION_KEYS, form_of, surface_of, traits_of

ATTRIBUTION = "© OpenStreetMap contributors, ODbL (https://www.openstreetmap.org/copyright)"


def build_network(ways: Ways, profile: Profile, day: date | None) -> Untimed | None:
    """Returns a profile's network with the rules of a day, or None if it has no street."""
    is_footway = np.zeros(len(ways.kinds), np.bool_)
    if profile.name == "bike":
        ways, is_footway = _with_footways(ways, day)
    verdicts = [verdict for tags in ways.kinds for verdict in _verdicts(tags, profile, day)]
    kind_access = np.array([verdict.access for verdict in verdicts], np.int8).reshape(-1, 2)
    segments, way = _segments(ways, (kind_access != Access.CLOSED).any(axis=1)[ways.kind])
    if len(segments) and is_footway.any():
        is_kept = _ridden_or_pushed(ways, segments, ways.kind[way], is_footway, kind_access)
        segments, way = segments[is_kept], way[is_kept]
    if not len(segments):
        return None
    barriers = _barriers(ways, profile, day)
    fords = [node for node, tags in ways.nodes.items() if _is_ford(tags)]
    vias = [ref for rule in ways.restrictions for _, kind, ref in rule.members if kind == "n"]
    starts_street = _starts_line(segments) | _at_junction(ways, segments)
    starts_street |= np.isin(ways.node_ids[segments], [*barriers, *fords, *vias])
    streets, first_point, last_point = _join(ways, segments, way, starts_street)
    way = way[starts_street]
    kind = ways.kind[way]
    streets = with_signs(streets, ways, kind, ways.node_ids[first_point])
    access = kind_access[kind].ravel()

    names, ends = np.unique(ways.node_ids[[first_point, last_point]].T, return_inverse=True)
    junction_of_side = ends.ravel()  # a side starts at this junction; its opposite ends there
    flat = np.repeat(streets.lengths(np.arange(len(streets))), 2) * 3600
    flat /= _speeds(ways, profile)[way].ravel()
    side = np.flatnonzero(access != Access.CLOSED)
    tail, head = junction_of_side[side], junction_of_side[opposite(side)]
    arcs = Arcs.of(tail, head, np.rint(flat[side]), side, occurrence(tail * len(names) + head))
    plain = Network(names, frozen(np.arange(len(names))), arcs, True, streets, ATTRIBUTION)

    bans = Bans(plain, ways.ids[way])
    access[_add_barriers(bans, plain, barriers)] = Access.PRIVATE
    bans.add_restrictions(ways, profile, day, access == Access.OPEN)
    through_water = np.array(list(map(_is_ford, ways.kinds)))[kind[street_of(arcs.side)]]
    wet = [(arc,) for arc in np.flatnonzero(through_water).tolist()]
    bans.remarks |= dict.fromkeys(chain(wet, *map(bans.passages, fords)), "ford")
    lawful = without_through_traffic(without_sequences(plain, bans.sequences), access)
    remarks = Remarks.of(
        np.array([verdict.hours for verdict in verdicts], object).reshape(-1, 2)[kind].ravel(),
        access == Access.PRIVATE,
        {tuple(arcs.side[list(ban)].tolist()): text for ban, text in bans.remarks.items()},
        str(day) if day and _has_closures(ways, profile, verdicts) else "",
    )
    network = replace(lawful, broken_restrictions=bans.skipped, remarks=remarks)
    return Untimed(network, ways.kinds, kind, flat, arcs.side[bans.turning_arcs])


def build_basemap_roads(ways: Ways) -> Streets | None:
    """Returns every way as one street, whoever may use it, for the base map to draw."""
    segments, way = _segments(ways, np.ones(len(ways.kind), dtype=np.bool_))
    return _join(ways, segments, way, _starts_line(segments))[0] if len(segments) else None


def _verdicts(tags: Tags, profile: Profile, day: date | None) -> list[Verdict]:
    """Returns a profile's access along a way, and against it."""
    return [verdict_on(day, tags, partial(way_access, profile, each)) for each in DIRECTIONS]


def _with_footways(ways: Ways, day: date | None) -> tuple[Ways, Bools]:
    """Returns the ways with their footways open to a pushed bicycle, and which kinds those are."""

    def is_footway(tags: Tags) -> bool:
        return (
            as_pushed(tags) is not None
            and all(each.access == Access.OPEN for each in _verdicts(tags, PROFILES["walk"], day))
            and all(each.access == Access.CLOSED for each in _verdicts(tags, PROFILES["bike"], day))
        )

    chosen = list(map(is_footway, ways.kinds))
    pairs = zip(ways.kinds, chosen, strict=True)
    kinds = [(is_chosen and as_pushed(tags)) or tags for tags, is_chosen in pairs]
    return replace(ways, kinds=kinds), np.array(chosen, np.bool_)


def _ridden_or_pushed(
    ways: Ways, segments: Ints, kind: Ints, is_footway: Bools, kind_access: Ints
) -> Bools:
    """Returns False for the segments of footways that are not worth pushing a bicycle over."""
    starts = _starts_line(segments) | _at_junction(ways, segments)
    street, kind = np.cumsum(starts) - 1, kind[starts]
    ends = ways.node_ids[np.column_stack((segments[starts], segments[np.roll(starts, -1)] + 1))]
    steps = sphere.distance(ways.points[segments], ways.points[segments + 1])
    metres = np.add.reduceat(steps, np.flatnonzero(starts))
    is_crossing = np.array([tags["highway"] in CROSSINGS for tags in ways.kinds])
    public = np.flatnonzero(kind_access.min(axis=1)[kind] < Access.PRIVATE)
    is_kept = ~is_footway[kind]
    is_kept[public] |= worth_pushing(
        ends[public], metres[public], is_footway[kind[public]], is_crossing[kind[public]]
    )
    return is_kept[street]


def _is_ford(tags: Tags) -> bool:
    return tags.get("ford", "no") != "no" or tags.get("highway") == "ford"


def _has_closures(ways: Ways, profile: Profile, verdicts: list[Verdict]) -> bool:
    """Returns whether a conditional tag closes some way that would otherwise be open."""
    return any(
        verdict.access == Access.CLOSED != way_access(profile, direction, tags)
        for (tags, direction), verdict in zip(
            product(ways.kinds, DIRECTIONS), verdicts, strict=True
        )
        if verdict.usual_tags != tags
    )


def _speeds(ways: Ways, profile: Profile) -> Floats:
    """Returns two speeds in km/h for each way: along it and against it."""
    by_kind = [[profile.speed(tags, each) for each in DIRECTIONS] for tags in ways.kinds]
    kmh = np.array(by_kind)[ways.kind]
    # A duration is that of one way, or of all the ways of a route together.
    crossings: dict[tuple[object, float], list[int]] = defaultdict(list)
    for kind, tags in enumerate(ways.kinds):
        if tags["highway"] in CROSSINGS and (duration := seconds(tags.get("duration", ""))):
            for way in np.flatnonzero(ways.kind == kind).tolist():
                crossings[tags.get(WHOLE_ROUTE) or way, duration].append(way)
    for (_, duration), members in crossings.items():
        starts = ranges(ways.offsets[members], ways.offsets[np.add(members, 1)] - 1)[0]
        metres = sphere.distance(ways.points[starts], ways.points[starts + 1]).sum()
        if metres > 0:  # It is NaN where the file lacks a node.
            kmh[members] = 3.6 * metres / duration
    return kmh


def _barriers(ways: Ways, profile: Profile, day: date | None) -> dict[int, Verdict]:
    """Returns the nodes that are not always open, by their ids."""
    judge = partial(node_access, profile)
    verdicts = ((node, verdict_on(day, tags, judge)) for node, tags in ways.nodes.items())
    return {node: each for node, each in verdicts if each.access != Access.OPEN or each.hours}


def _add_barriers(bans: Bans, network: Network, barriers: dict[int, Verdict]) -> Ints:
    """Bans passing the barriers, and returns the sides that lie just behind a private gate.

    A private gate may be passed into and out of an area that cannot be reached otherwise.
    """
    tail, head, _, side, _ = network.arcs

    def touches(access: Access) -> Bools:
        nodes = [node for node, verdict in barriers.items() if verdict.access == access]
        is_barrier = np.isin(np.asarray(network.junction_names), nodes)
        return is_barrier[tail] | is_barrier[head]

    is_behind = touches(Access.PRIVATE)
    if is_behind.any():
        free = ~is_behind & ~touches(Access.CLOSED)
        is_public = np.logical_and(*joined(links_of(network, free), main_parts(network, free)))
        is_behind &= ~(is_public[tail] | is_public[head])
    for node, verdict in barriers.items():
        passages = bans.passages(node)
        if verdict.access == Access.PRIVATE:
            passages = {each for each in passages if not is_behind[list(each)].any()}
        if verdict.access == Access.OPEN:
            bans.remarks |= dict.fromkeys(passages, f"gate|{verdict.hours}")
        else:
            bans.sequences |= passages
    return side[is_behind]


def _segments(ways: Ways, wanted: Bools) -> tuple[Ints, Ints]:
    """Returns the first point and the way of each segment. One with a missing node is left out."""
    chosen = np.flatnonzero(wanted)
    segments, group = ranges(ways.offsets[chosen], ways.offsets[chosen + 1] - 1)
    located = ~np.isnan(ways.points[:, 0])
    whole = located[segments] & located[segments + 1]
    return segments[whole], chosen[group[whole]]


def _starts_line(segments: Ints) -> Bools:
    """Returns True for the first segment of a way, and for the first after a gap in it."""
    return first_of_each_run(segments - np.arange(len(segments)))


def _at_junction(ways: Ways, segments: Ints) -> Bools:
    """Returns True for a segment that starts at a node which is passed more than once."""
    passed = np.zeros(len(ways.node_ids), dtype=np.bool_)
    passed[segments] = passed[segments + 1] = True
    points = np.flatnonzero(passed)
    _, node, passes = np.unique(ways.node_ids[points], return_inverse=True, return_counts=True)
    return passes[node[np.searchsorted(points, segments)]] > 1


def _join(ways: Ways, segments: Ints, way: Ints, starts: Bools) -> tuple[Streets, Ints, Ints]:
    """Joins runs of segments into streets, and also returns their first and last points."""
    first, last = segments[starts], segments[np.roll(starts, -1)] + 1
    lines = Lines(ways.points[ranges(first, last + 1)[0]], offsets_of(last + 1 - first))
    kind, name = ways.kind[way[starts]], ways.name[way[starts]]
    return streets_of(lines, ways.kinds, kind, name, ways.names, ways.ids[way[starts]]), first, last


def streets_of(
    lines: Lines, kinds: list[Tags], kind: Ints, name: Ints, names: list[str], way: Ints
) -> Streets:
    """Returns streets along some lines.

    Street `s` has the tags `kinds[kind[s]]`, the name `names[name[s]]` and the way id `way[s]`.
    """
    if lines.points[:, 0].min() < -150 and lines.points[:, 0].max() > 150:
        raise RoutingError(
            "This map lies on both sides of the 180th meridian, which routes cannot cross. "
            "Cut one side out of it: wellworn prepare FILE --bbox W,S,E,N"
        )
    readers: dict[str, tuple[Callable[[Tags], int], type]] = {
        "rank": (lambda tags: ROAD_CLASSES[tags["highway"]].rank, np.int8),
        "highway": (lambda tags: HIGHWAYS.index(tags["highway"]), np.int8),
        "tunnel": (lambda tags: tags.get("tunnel") == "yes", np.bool_),
        "roundabout": (is_roundabout, np.bool_),
        "oneway": (one_way_for_cars, np.int8),
        "traits": (traits_of, np.int8),
        "form": (form_of, np.int8),
        "surface": (surface_of, np.int8),
    }
    described: dict[str, Ints] = {
        field: np.array(list(map(read, kinds)), dtype)[kind]
        for field, (read, dtype) in readers.items()
    }
    kept: dict[tuple[tuple[str, str], ...], int] = {}
    for_kind = [
        kept.setdefault(tuple(sorted(i for i in tags.items() if i[0] in CONDITION_KEYS)), len(kept))
        for tags in kinds
    ]
    described |= {"name": name.astype(np.int32), "kind": np.array(for_kind, np.int32)[kind]}
    return Streets.of(lines, names, way=way, kinds=list(map(dict, kept)), **described)
