import random

import numpy as np
import pandas as pd
import pytest
import shapely

import routing
from routing.demand.sampling import Sample
from tests.graphs import preference_of
from tests.towns import Town

pytestmark = pytest.mark.filterwarnings("ignore:.* were left out", "ignore:.* areas touch no")


def assert_exact_and_buildable(preference, trips, km, **options):
    """Checks each link against preferring it and asking again, and returns the links."""
    found = routing.connectivity(preference, trips, **options)
    links, streets = found.missing_links(km), preference.streets()
    assert links.length_m.sum() <= 1000 * km
    assert len({edge for edges in links.edges for edge in edges}) == links.edges.map(len).sum()
    for link in links.itertuples():
        own = streets.loc[link.edges]
        lines = {
            shapely.normalize(line).wkb: length
            for line, length in own[["geometry", "length_m"]].to_numpy()
        }
        assert link.length_m == pytest.approx(sum(lines.values()))
        assert link.geometry.geom_type == "LineString"
        assert link.geometry.length == pytest.approx(
            shapely.length(shapely.from_wkb(list(lines))).sum()
        )
        assert all(
            (v, u, key) in link.edges for u, v, key in link.edges if (v, u, key) in streets.index
        )
        preference |= routing.Preference.from_edges(preference.network, link.edges)
        assert link.share == routing.connectivity(preference, trips, **options).share
    assert not len(links) or links.share.iloc[-1] > found.share
    return links


def test_each_share_is_what_asking_again_gives_with_scores_closures_and_turns(some_of, tmp_path):
    count = 0
    for seed in range(some_of(30)):
        town, draw = Town(seed, tmp_path, "bike"), random.Random(seed)
        network = routing.load_network(town.path, "bike")
        preference = routing.Preference.from_zones(network, town.lon_lat(town.random_box(400)))
        scores = {edge: draw.choice([0, 0, 0.5, 1]) for edge in preference.streets().index}
        preference |= routing.Preference.from_scores(network, scores)
        preference = preference.avoiding(town.lon_lat(town.random_box(80)))
        rows = [
            [*(town.point(town.random_end()) for _ in "st"), draw.randint(0, 9)] for _ in range(40)
        ]
        trips = pd.DataFrame(rows, columns=["source", "target", "weight"])
        count += len(
            assert_exact_and_buildable(preference, trips, 0.9, tolerance=draw.choice([0, 20]))
        )
    assert count > some_of(60)


@pytest.fixture
def broadway(draw):
    """Two quiet quarters, which only a main road joins."""
    drawing = """
        a   e           g
        |   |           |
    p---b---c-----m-----d-------q
        |               |
        f               h
    """
    ways = {
        "pbcmdq": {"highway": "primary", "name": "Broadway"},
        "abf": {"name": "Ash"},
        "aec": {"name": "Oak"},
        "gdh": {"name": "Burnside"},
    }
    drawn = draw(drawing, ways)
    return drawn, routing.Preference.from_preset(routing.load_network(drawn.path, "bike"), "quiet")


def test_a_link_is_the_stretch_that_trips_need_and_not_the_whole_street(broadway):
    drawn, quiet = broadway
    trips = [(drawn["e"], drawn["g"]), (drawn["h"], drawn["e"]), (drawn["a"], drawn["f"])]
    found = routing.connectivity(quiet, trips, tolerance=0)
    (link,) = found.missing_links(5).itertuples()
    assert link.name in ("Broadway from Oak to Burnside", "Broadway from Burnside to Oak")
    assert (found.share, link.share, round(link.length_m)) == (1 / 3, 1, 600)
    assert sorted(link.edges) == [(ord("c"), ord("d"), 0), (ord("d"), ord("c"), 0)]
    for too_short in 0, 0.5:
        assert list(found.missing_links(too_short).columns) == list(found.missing_links().columns)
        assert found.missing_links(too_short).empty


def test_the_heavier_trips_get_their_link_first(broadway):
    drawn, quiet = broadway
    for weights, first in ([1, 9], "at Burnside"), ([9, 1], "at Ash"):
        ends = {"source": [drawn["p"], drawn["q"]], "target": [drawn["f"], drawn["h"]]}
        links = routing.connectivity(quiet, ends | {"trips": weights}).missing_links()
        assert (links.name[0], links.share.tolist()) == (f"Broadway {first}", [0.9, 1])


def test_links_need_a_map_and_a_length(broadway):
    with pytest.raises(routing.RoutingError, match="A missing link needs a map"):
        routing.connectivity(preference_of("a>b 60"), [("a", "b")]).missing_links()
    with pytest.raises(routing.RoutingError, match="The length in km must be"):
        routing.connectivity(broadway[1], [(ord("p"), ord("q"))]).missing_links(-1)


def test_sampled_trips_get_links_from_a_second_sample_that_beat_the_busiest_edges():
    calm = routing.Preference.from_preset(routing.load_network(profile="bike"), "low-stress")
    trips, unseen = (routing.sample_trips(calm.network, 300, seed=seed) for seed in (0, 1))
    links = assert_exact_and_buildable(calm, trips, 0.5)

    second = pd.DataFrame(Sample(600, 0).drawn(calm.network, second=True).reshape(-1, 4))
    as_given = routing.connectivity(calm, second.set_axis(trips.columns, axis=1)).missing_links(0.5)
    assert links.edges.tolist() == as_given.edges.tolist()[: len(links)]

    streets = routing.connectivity(calm, trips, epsilon=0).streets.query("unpreferred_s > 0")
    streets = streets.sort_values("flow", ascending=False)
    shares = [
        routing.connectivity(
            calm | routing.Preference.from_edges(calm.network, edges), unseen
        ).share
        for edges in (streets.index[np.cumsum(streets.length_m) <= 1000], links.edges.sum())
    ]
    assert shares[0] < shares[1]
