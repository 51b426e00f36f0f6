"""Draws trips that begin and end where people do, for a city that has no survey of its own."""

from typing import Any, NamedTuple, Self

import numpy as np
from scipy.spatial import KDTree

from routing.arrays import Floats, Ints
from routing.errors import RoutingError
from routing.indexes import index_of
from routing.maps.load import SOURCES
from routing.maps.map_file import MapFile
from routing.network import sphere
from routing.network.network import Network
from routing.network.sides import street_of
from routing.network.streets import WHOLE, Rank, Streets

DEFAULT_COUNT, MOST_TRIPS = 2000, 10_000_000
COLUMNS = "source_lon", "source_lat", "target_lon", "target_lat"
BEELINES = {"walk": (300, 2000), "bike": (1000, 5000), "drive": (2000, 10_000)}  # in metres

_PLACES = "address", "station", "sight", "shop", "food", "hotel", "place"
_PLACES_PER_KM = 5  # of road. A map with fewer has too few of them to stand for the city.
_BESIDE_A_STREET = 100  # metres
_ROAD_POINTS, _PAIRS_AT_ONCE = 2**17, 2**14
_FEW = 0.001  # of all pairs of places. If fewer are far enough apart, shorter trips must do.
_VAIN_DRAWS = 100  # They must also do where a map has only small villages, far from each other.


class Sample(NamedTuple):
    """What fixes a sample of trips on a network."""

    size: int
    seed: int

    @classmethod
    def checked(cls, count: Any, seed: Any) -> Self:
        """Returns the sample for a user's count and seed, or raises an error."""
        return cls(_whole(count, "The count", 1, MOST_TRIPS), _whole(seed, "The seed", 0, 2**63))

    def drawn(self, network: Network, *, second: bool = False) -> Floats:
        """Returns the lon/lat of each trip's source and target.

        The `second` sample is independent of the first, and of that of any other seed. A smaller
        sample is the beginning of a larger one.
        """
        places = index_of(network, _end_points)[0]
        draw = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=[int(second)]))
        (least, most), found, count = BEELINES[network.profile], list[Floats](), 0
        while count < self.size:
            pairs = places[draw.integers(len(places), size=(_PAIRS_AT_ONCE, 2))]
            metres = sphere.distance(pairs[:, 0], pairs[:, 1])
            is_too_small = not found and np.mean(metres >= least) < _FEW
            if is_too_small or (not count and len(found) > _VAIN_DRAWS):
                least = 0
            found.append(pairs[(least <= metres) & (metres <= most)])
            count += len(found[-1])
        return np.concatenate(found)[: self.size]


def sample_trips(network: Network, count: int = DEFAULT_COUNT, *, seed: int = 0) -> Any:
    """Returns a DataFrame of random trips, with the lon/lat of each one's source and target.

    Trips begin and end at the map's addresses, buildings and places, or along its roads if it has
    few of those. The beeline is 0.3 to 2 km on foot, 1 to 5 km by bicycle and 2 to 10 km by car.

    Args:
        network: A network with a map.
        count: How many trips to draw.
        seed: The same seed gives the same trips on the same map.

    >>> import routing
    >>> trips = routing.sample_trips(routing.load_network(profile="bike"), 500)
    >>> len(trips), list(trips)
    (500, ['source_lon', 'source_lat', 'target_lon', 'target_lat'])
    """
    import pandas  # slow to import

    if not isinstance(network, Network):
        raise RoutingError(f"Trips are sampled on a Network, not on a {type(network).__name__}.")
    sample = Sample.checked(count, seed)
    table = pandas.DataFrame(sample.drawn(network).reshape(-1, 4), columns=list(COLUMNS))
    table.attrs["seed"] = sample.seed
    return table


def sample_behind(network: Network, trips: Any) -> Sample | None:
    """Returns the sample that some trips are, if `sample_trips` gave them and nothing changed."""
    seed = getattr(trips, "attrs", {}).get("seed")
    if not isinstance(seed, int) or seed < 0 or network.streets is None or not len(trips):
        return None
    sample = Sample(len(trips), seed)
    is_same = np.array_equal(trips.to_numpy(), sample.drawn(network).reshape(-1, 4))
    return sample if is_same else None


def ends_at_places(network: Network) -> bool:
    """Returns whether sampled trips end at addresses, buildings and places, or else along roads."""
    return index_of(network, _end_points)[1]


def _whole(number: Any, name: str, least: int, most: int) -> int:
    if isinstance(number, bool) or not hasattr(number, "__index__") or not least <= number <= most:
        limit = f" to {most:,}" if most < 2**32 else ""
        raise RoutingError(f"{name} must be a whole number from {least}{limit}, not {number!r}.")
    return int(number)


def _end_points(network: Network) -> tuple[Floats, bool]:
    """Returns the points at which trips may end, and whether they are the map's own places."""
    streets, joined = network.mapped_streets("A sample of trips"), _joined_streets(network)
    is_road = (streets.rank[joined] > Rank.MOTORWAY) & (streets.rank[joined] <= Rank.LOCAL)
    roads = joined[is_road & ~streets.tunnel[joined]]
    roads = roads if len(roads) else joined
    places = _places(network)
    if len(places):
        scale = sphere.metres_per_degree(places[0, 1])
        tree = KDTree(_spread_along(streets, joined) * scale, balanced_tree=False)
        gaps = tree.query(places * scale, distance_upper_bound=_BESIDE_A_STREET)[0]
        places = places[np.isfinite(gaps)]
    has_enough = len(places) > max(_PLACES_PER_KM * streets.lengths(roads).sum() / 1000, 100)
    return (places if has_enough else _spread_along(streets, roads)).round(6), bool(has_enough)


def _joined_streets(network: Network) -> Ints:
    """Returns the streets of the largest part in which a route leads from anywhere to anywhere."""
    plain = network.without_turns
    is_main = plain.component == np.bincount(plain.component).argmax()
    is_joined = is_main[plain.arcs.tail] & is_main[plain.arcs.head]
    return np.unique(street_of(plain.arcs.side[is_joined] if is_joined.any() else plain.arcs.side))


def _spread_along(streets: Streets, which: Ints) -> Floats:
    """Returns points at even distances along some streets."""
    lengths = np.maximum(streets.lengths(which), 1e-9)
    ends = np.cumsum(lengths)
    metres = (np.arange(_ROAD_POINTS) + 0.5) * ends[-1] / _ROAD_POINTS
    at = np.searchsorted(ends, metres)
    positions = np.rint((1 - (ends[at] - metres) / lengths[at]) * WHOLE).astype(np.int64)
    return streets.points_at(which[at], positions)


def _places(network: Network) -> Floats:
    """Returns the addresses, places and buildings of the map that a network was loaded from."""
    source = SOURCES.get(network)
    file = source and MapFile.of(source)
    if not file or not (roads := file.basemap_roads()):
        return np.empty((0, 2))
    places, (west, south, east, north) = file.places(roads), file.buildings().boxes
    buildings = np.column_stack(((west + east) / 2, (south + north) / 2))
    return np.concatenate((places.points[places.is_kind(*_PLACES)], buildings))
