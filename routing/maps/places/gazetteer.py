"""Lists a map's places and streets, each once and with its district."""

from collections import defaultdict

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from routing.arrays import Floats, Ints, first_of_each_run
from routing.folding import fold_text
from routing.maps.osm.places import Place
from routing.network import sphere
from routing.network.streets import WHOLE, Form, Rank, Streets

# Namesakes of one group within so many metres of each other are one place.
_GROUPS = {"town": 0, "district": 0, "station": 1, "stop": 1, "address": 2, "park": 4}
_SAME_WITHIN = np.array([2000, 600, 200, 150, 1000])
_STREET_GAP = 500
_DISTRICT_METRES, _NAMING_IMPORTANCE = 2500, 2.0  # a smaller neighbourhood is too little known
_STREET_METRES, _POSTCODE_METRES = 120, 500
_OTHER_NAME_METRES = 20_000  # from a street's middle
_STREET_IMPORTANCE = np.array([1.0, 1.9, 1.8, 1.6, 1.5, 1.2, 0.8])  # by rank


def gazetteer(found: list[Place], roads: Streets) -> list[Place]:
    """Returns the places that lie among these roads, the most important first."""
    west, south, east, north = roads.bounds
    scale = sphere.metres_per_degree((south + north) / 2)
    across, up = 1000 / scale
    found = [
        each
        for each in found
        if west - across <= each.lon <= east + across and south - up <= each.lat <= north + up
    ]
    named_ways = [each for each in found if each.kind == "street"]
    found = [each for each in found if each.kind != "street"]
    streets = _with_other_names(_streets(roads, scale), named_ways, scale)
    places = _with_names_of_streets(_each_once(found, scale), streets, scale) + streets
    places.sort(key=lambda place: -place.importance)
    points = _metres(places, scale)

    areas = [p for p in places if _GROUPS.get(p.kind) == 0 and p.importance >= _NAMING_IMPORTANCE]
    district = _nearest_names(areas, points, scale, _DISTRICT_METRES)
    towns = [each for each in areas if each.kind == "town"]
    # Where a map lacks its towns' points, addresses still name them.
    towns += [each._replace(name=each.town) for each in found if each.town]
    town = _nearest_names(towns, points, scale, 2 * _DISTRICT_METRES)
    postcodes = [each._replace(name=each.postcode) for each in found if each.postcode]
    postcode = _nearest_names(postcodes, points, scale, _POSTCODE_METRES)
    street = _nearest_streets(roads, points, scale)
    located = []
    for place, own_district, own_town, own_postcode, own_street in zip(
        places, district, town, postcode, street, strict=True
    ):
        is_area = _GROUPS.get(place.kind) == 0
        where = own_town if is_area else own_district or own_town
        has_street = place.kind not in ("town", "district", "street", "station", "park")
        located.append(
            place._replace(
                district="" if where == place.name else where,
                town=own_town,
                postcode=place.postcode or own_postcode,
                street=(place.street or own_street) if has_street else "",
            )
        )
    return located


def _metres(places: list[Place], scale: Floats) -> Floats:
    return np.array([(each.lon, each.lat) for each in places]).reshape(-1, 2) * scale


def _clusters(points: Floats, keys: Ints) -> Ints:
    """Returns a cluster for each point. Points with the same key join if at most 1 apart."""
    pairs = KDTree(np.column_stack((points, 2.0 * keys))).query_pairs(1, output_type="ndarray").T
    links = coo_array((np.ones(pairs.shape[1], np.bool_), tuple(pairs)), (len(points),) * 2)
    return connected_components(links, directed=False)[1]


def _each_once(places: list[Place], scale: Floats) -> list[Place]:
    """Keeps the most important of namesakes that lie together, such as a station and its stops."""
    if not places:
        return []
    places = sorted(places, key=lambda place: -place.importance)
    names = np.unique([fold_text(each.name) for each in places], return_inverse=True)[1]
    group = np.array([_GROUPS.get(each.kind, 3) for each in places])
    # A station's building and its car park go with the station.
    is_station = np.array([each.kind == "station" for each in places])
    group[(group == 3) & np.isin(names, names[is_station])] = 1
    points = _metres(places, scale) / _SAME_WITHIN[group, None]
    first = np.unique(_clusters(points, len(_SAME_WITHIN) * names + group), return_index=True)[1]
    return [places[i] for i in first]


def _streets(roads: Streets, scale: Floats) -> list[Place]:
    """Returns each street as the point on it that is nearest to its middle."""
    ways = np.flatnonzero((roads.name > 0) & (roads.form != Form.PLATFORM))
    if not len(ways):
        return []
    way = np.repeat(ways, 5)
    points = roads.points_at(way, np.tile(np.arange(5) * (WHOLE // 4), len(ways)))
    # Only a way's first and last points are compared, since a long way's lie far apart.
    ends = _clusters(points.reshape(-1, 5, 2)[:, ::4].reshape(-1, 2) * scale / _STREET_GAP,
                     np.repeat(roads.name[ways], 2))  # fmt: skip
    links = coo_array((np.ones(len(ways), np.bool_), (ends[::2], ends[1::2])), (len(ends),) * 2)
    street = np.repeat(connected_components(links, directed=False)[1][ends[::2]], 5)

    weight = roads.lengths(way) / 5 + 1e-6
    metres = np.bincount(street, weight)
    middle = np.column_stack([np.bincount(street, weight * x)[street] for x in points.T])
    away = np.hypot(*((points - middle / metres[street, None]) * scale).T)
    # A junction would belong to two streets, and a footway may be closed to the traveller.
    away += 30 * (np.arange(len(way)) % 5 % 4 == 0) + 200 * (roads.rank[way] > Rank.LOCAL)
    order = np.lexsort((away, street))
    best = order[first_of_each_run(street[order])]
    importance = _STREET_IMPORTANCE[roads.rank[way[best]]]
    importance += np.clip(0.15 * np.log2(metres[street[best]] / 500), -0.3, 0.3)
    rows = zip(
        roads.name[way[best]].tolist(), points[best].tolist(), importance.tolist(), strict=True
    )
    return [
        Place(roads.names[name], "street", lon, lat, weight) for name, (lon, lat), weight in rows
    ]


def _with_other_names(streets: list[Place], ways: list[Place], scale: Floats) -> list[Place]:
    """Returns the streets with the other names that any of their ways has."""
    aliases: dict[int, dict[str, None]] = defaultdict(dict)
    own = _nearest_namesakes(streets, [way.name for way in ways], _metres(ways, scale), scale)
    for way, street in zip(ways, own, strict=True):
        aliases[street][way.aliases] = None
    return [each._replace(aliases=" ".join(aliases[at])) for at, each in enumerate(streets)]


def _with_names_of_streets(places: list[Place], streets: list[Place], scale: Floats) -> list[Place]:
    """Returns the places, where each address also has the other names of its street."""
    aliases = [*(each.aliases for each in streets), ""]
    names = [each.street for each in places]
    own = _nearest_namesakes(streets, names, _metres(places, scale), scale)
    return [
        each._replace(aliases=aliases[street]) if each.number and aliases[street] else each
        for each, street in zip(places, own, strict=True)
    ]


def _nearest_namesakes(
    streets: list[Place], names: list[str], points: Floats, scale: Floats
) -> list[int]:
    """Returns for each name and point the nearest street of that name, or else their count."""
    # The name is a third coordinate, along which all other streets lie out of reach.
    depth = {each.name: 2 * _OTHER_NAME_METRES * at for at, each in enumerate(streets, 1)}
    tree = KDTree(np.column_stack((_metres(streets, scale), [depth[s.name] for s in streets])))
    wanted = np.column_stack((points, [depth.get(name, 0) for name in names]))
    return tree.query(wanted, distance_upper_bound=_OTHER_NAME_METRES)[1].tolist()


def _nearest_names(named: list[Place], points: Floats, scale: Floats, most: float) -> list[str]:
    """Returns for each point the name of the nearest place within `most` metres, or ""."""
    nearest = KDTree(_metres(named, scale)).query(points, distance_upper_bound=most)[1]
    return np.array([*(each.name for each in named), ""], dtype=object)[nearest].tolist()


def _nearest_streets(roads: Streets, points: Floats, scale: Floats) -> list[str]:
    """Returns for each point the name of the nearest named road, or ""."""
    name = np.repeat(roads.name * (roads.rank < Rank.PATH), np.diff(roads.offsets))
    tree = KDTree(roads.points[name > 0] * scale, balanced_tree=False)
    nearest = tree.query(points, distance_upper_bound=_STREET_METRES)[1]
    return [roads.names[each] for each in np.append(name[name > 0], 0)[nearest].tolist()]
