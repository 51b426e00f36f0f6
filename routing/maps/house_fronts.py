"""Finds the spot from which each address and each building with a main entrance is reached."""

from functools import lru_cache

import numpy as np
import shapely
from scipy.spatial import KDTree

from routing.arrays import Floats, Ints, frozen, ranges
from routing.maps.osm.places import Place
from routing.maps.places.terms import spellings_of, terms_of
from routing.network import sphere
from routing.network.doors import MOST_REACH, Doors
from routing.network.streets import WHOLE, Lines, Rank, Streets

_OWN_STREET_METRES = 150  # A house that lies further from its street has some other way to it.
_FROM_ENTRANCE_METRES = 40  # The same for a named place that has a main entrance.
_SAMPLE_METRES = 10
_LEAST_REACH = 0.2  # metres, since a search gives its points to six decimals


def doors_of(places: list[Place], streets: Streets) -> Doors | None:
    """Returns the fronts of a map's places on one profile's streets, or None if none has one."""
    # A named place comes before its address, and speaks for both.
    at_point = {(each.lon, each.lat): each for each in reversed(places)}
    places = [each for each in at_point.values() if each.entrance or each.is_on_its_street]
    if not places:
        return None
    scale = sphere.metres_per_degree(places[0].lat)
    houses = np.array([(each.lon, each.lat) for each in places])
    fronts = np.array([each.entrance or (each.lon, each.lat) for each in places])
    street, samples = _samples(streets, fronts * scale, scale)
    own, metres = _own_streets(places, fronts * scale, streets, street, samples * scale)
    has_entrance = np.array([bool(each.entrance) and not each.number for each in places])
    is_near = metres <= np.where(has_entrance, _FROM_ENTRANCE_METRES, _OWN_STREET_METRES)

    points, offsets = streets.lines(own[is_near])
    lines, spots = Lines(points * scale, offsets).to_shapely(), fronts[is_near] * scale
    along = shapely.line_locate_point(lines, shapely.points(spots))
    # A spot at the very end of the street would be a junction, and belong to the next one too.
    lengths = np.maximum(shapely.length(lines), 2)
    shares = np.clip(along, 1, lengths - 1) / lengths
    fronts[is_near] = streets.points_at(own[is_near], np.rint(shares * WHOLE).astype(np.int64))
    # A point that is nearer to a street than to the house means that street.
    to_street = KDTree(samples * scale, balanced_tree=False).query(houses * scale)[0]
    reach = np.clip((to_street - _SAMPLE_METRES / 2) / 2, _LEAST_REACH, MOST_REACH)
    return Doors(frozen(houses), frozen(fronts), frozen(reach))


@lru_cache(maxsize=2**15)  # Each profile asks for the same names.
def _spelt_out(name: str) -> str:
    """Returns one text for all spellings of a name, such as "Mill Rd" and "Mill Road"."""
    return "".join(max(spellings_of(term), key=len) for term in terms_of(name))


def _samples(streets: Streets, spots: Floats, scale: Floats) -> tuple[Ints, Floats]:
    """Returns points every few metres along the streets near some spots, and the street of each."""
    every = np.arange(len(streets))
    gaps = KDTree(spots).query(streets.points[streets.offsets[:-1]] * scale)[0]
    is_near = gaps <= streets.lengths(every) + _OWN_STREET_METRES
    near = np.flatnonzero(is_near & (streets.rank != Rank.FERRY))
    counts = (streets.lengths(near) // _SAMPLE_METRES).astype(np.int64) + 1
    number, owner = ranges(np.zeros_like(counts), counts)
    positions = ((number + 0.5) / counts[owner] * WHOLE).astype(np.int64)
    return near[owner], streets.points_at(near[owner], positions)


def _own_streets(
    places: list[Place], spots: Floats, streets: Streets, street: Ints, samples: Floats
) -> tuple[Ints, Floats]:
    """Returns for each place the nearest street of its street's name, and the metres to it.

    The pavement or cycleway beside that street counts as the street.
    """
    numbers = {"": 0}

    def number_of(name: str) -> int:
        return numbers.setdefault(_spelt_out(name), len(numbers))

    used, sample_name = np.unique(
        np.maximum(streets.name, streets.beside)[street], return_inverse=True
    )
    name = np.array([number_of(streets.names[each]) for each in used], np.int64)[sample_name]
    is_front = (name > 0) & (streets.rank[street] != Rank.MOTORWAY) & ~streets.tunnel[street]
    wanted = np.array([number_of(each.street) if each.is_on_its_street else 0 for each in places])
    # The name is a third coordinate, along which all other streets lie out of reach.
    apart = 2 * _OWN_STREET_METRES
    tree = KDTree(np.column_stack((samples, apart * name))[is_front], balanced_tree=False)
    metres, nearest = tree.query(
        np.column_stack((spots, apart * wanted)), distance_upper_bound=apart
    )
    return np.append(street[is_front], 0)[nearest], metres
