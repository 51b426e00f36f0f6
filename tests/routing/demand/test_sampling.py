import numpy as np
import pyproj
import pytest
import shapely

import routing
from routing.demand.sampling import Sample
from tests.graphs import preference_of


@pytest.mark.parametrize(
    ("profile", "least", "most"),
    [("walk", 300, 2000), ("bike", 1000, 5000), ("drive", 2000, 10_000)],
)
def test_beelines_suit_the_profile_and_the_seed_fixes_the_trips(profile, least, most):
    network = routing.load_network(profile=profile)
    trips = routing.sample_trips(network)
    metres = pyproj.Geod(ellps="sphere").inv(*trips.to_numpy().T)[2]
    assert (len(trips), trips.duplicated().any()) == (2000, False)
    assert least - 1 < metres.min() < 1.05 * least < 0.9 * most < metres.max() < most + 1
    assert routing.sample_trips(network, 50).equals(trips[:50])
    others = routing.sample_trips(network, seed=1), Sample(2000, 0).drawn(network, second=True)
    for other in others:
        assert not {*map(tuple, np.reshape(other, (-1, 4)))} & {*map(tuple, trips.to_numpy())}


def test_without_addresses_trips_end_along_roads_by_their_length(draw):
    drawn = draw("a-b-----c---d", {"ab": {}, "bc": {}, "cd": {"highway": "path"}})
    lons = routing.sample_trips(routing.load_network(drawn.path, "bike")).source_lon
    assert lons.between(drawn["a"].x, drawn["c"].x + 1e-6).all()
    assert (lons < drawn["b"].x).mean() == pytest.approx(0.25, abs=0.03)


def test_with_addresses_trips_end_at_those_beside_a_street(draw):
    drawn = draw("a" + "-" * 39 + "b", "ab")
    houses = [drawn.at(east, 20) for east in (*range(0, 300, 4), *range(1700, 2000, 4))]
    nodes = "".join(
        f'<node id="{1000 + number}" lon="{point.x:.7f}" lat="{point.y:.7f}">'
        f'<tag k="addr:housenumber" v="{number}"/><tag k="addr:street" v="Long Lane"/></node>'
        for number, point in enumerate([*houses, drawn.at(0, 500)])
    )
    drawn.path.write_text(drawn.path.read_text().replace("<way", nodes + "<way", 1))
    ends = routing.sample_trips(routing.load_network(drawn.path, "bike")).to_numpy().reshape(-1, 2)
    assert shapely.distance(shapely.points(ends), shapely.MultiPoint(houses)).max() < 2e-6
    assert len(np.unique(ends, axis=0)) == len(houses)


def test_only_a_sample_as_it_was_drawn_has_an_interval():
    calm = routing.Preference.from_preset(routing.load_network(profile="bike"), "low-stress")
    trips = routing.sample_trips(calm.network, 100, seed=3)
    found = routing.connectivity(calm, trips)
    for bound in found.interval:  # Wilson's bounds are 1.96 of their own standard errors away.
        assert abs(found.share - bound) == pytest.approx(
            1.96 * np.sqrt(bound * (1 - bound) / 100), 1e-3
        )
    for changed in trips[trips.source_lon > 11.97], trips.assign(weight=2), trips + 1e-4:
        assert routing.connectivity(calm, changed).interval is None


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"count": 0}, "The count must be a whole number from 1 to"),
        ({"count": 2.5}, "The count must be"),
        ({"seed": -1}, "The seed must be"),
        ({"network": preference_of("a>b 1")}, "sampled on a Network, not on a Preference"),
    ],
)
def test_a_wrong_argument_is_refused_by_name(given, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        routing.sample_trips(**{"network": routing.load_network()} | given)
