import itertools
import math
import pickle
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import shapely

import routing
from routing.batch import routes
from routing.budget import Detour
from routing.checkpoints import Interrupted, checked_by
from routing.demand.connectivity import connectivity_of, criterion_of, least_epsilon
from routing.demand.demand import Demand
from routing.parallel import Workers
from routing.search import limits
from routing.trip import Trip
from tests.graphs import all_costs, best_within, preference_of, random_cases
from tests.maps import shared_file
from tests.towns import Town

pytestmark = pytest.mark.filterwarnings("ignore:.* were left out", "ignore:.* areas touch no")
TIMES = ["shortest_s", "shortest_unpreferred_s", "total_s", "unpreferred_s"]


@pytest.fixture(params=["in the kernel", "one by one"])
def either_search(request, monkeypatch):
    if request.param == "one by one":
        monkeypatch.setattr(routes, "_MOST_LABELS", 1)


@pytest.fixture(scope="module")
def calm():
    return routing.Preference.from_preset(routing.load_network(profile="bike"), "low-stress")


@pytest.mark.usefixtures("either_search")
def test_each_trip_on_small_graphs_is_what_trying_every_path_gives(some_of):
    seen = Counter()
    for seed, edges, preference, *_ in random_cases(some_of(200)):
        draw = random.Random(seed)
        epsilon, tolerance = (
            draw.choice([0, 0.1, 0.3, 0.4, 1 / 3, 2.5]),
            draw.choice([0, 0.2, 1, 2]),
        )
        pairs = list(itertools.product({name for edge in edges for name in edge[:2]}, repeat=2))
        found = routing.connectivity(preference, pairs, epsilon=epsilon, tolerance=tolerance)
        for (source, target), row in zip(pairs, found.trips.itertuples(), strict=True):
            costs = all_costs(edges, source, target)
            status = "same_place" if source == target else "ok" if costs else "no_route"
            assert row.status == status, seed
            if status != "ok":
                assert not row.connected
                continue
            shortest, best = min(costs), best_within(costs, epsilon)
            assert [round(1000 * getattr(row, each)) for each in TIMES] == [*shortest, *best], seed
            assert row.connected == (best[1] <= 1000 * tolerance), seed
            needed = row.epsilon_needed
            if needed < math.inf:
                assert best_within(costs, needed)[1] <= 1000 * tolerance, seed
            if needed > 0:
                assert best_within(costs, math.nextafter(needed, 0))[1] > 1000 * tolerance, seed
            seen["never" if needed == math.inf else "later" if needed else "at once"] += 1
        ok = found.trips[found.trips.status == "ok"]
        assert found.share == pytest.approx(ok.connected.mean(), nan_ok=True)
    assert min(seen["never"], seen["later"], seen["at once"]) > 5


@pytest.mark.parametrize("profile", ["drive", "bike"])
def test_trips_with_turns_and_closures_match_a_search_over_streets(profile, some_of, tmp_path):
    compared = 0
    for seed in range(some_of(30)):
        town = Town(seed, tmp_path, profile)
        zone = shapely.union_all([town.random_box(400) for _ in range(4)])
        closed = town.random_box(80) if seed % 2 else shapely.Polygon()
        network = routing.load_network(town.path, profile)
        preference = routing.Preference.from_zones(network, town.lon_lat(zone))
        preference = preference.avoiding(town.lon_lat(closed)) if seed % 2 else preference
        ends = [(town.random_end(), town.random_end()) for _ in range(12)]
        found = routing.connectivity(preference, [tuple(map(town.point, each)) for each in ends])
        for pair, row in zip(ends, found.trips.itertuples(), strict=True):
            # Without a route, an end would step aside to another street.
            if not (front := town.front(*pair, zone, closed)) or row.status == "same_place":
                continue
            best = [each for each in front if each[0] <= 1.25 * front[0][0]][-1]
            times = [getattr(row, each) for each in TIMES]
            assert times == pytest.approx([*front[0], *best], abs=0.2), seed
            needed = min((t / front[0][0] - 1 for t, u in front if u <= 30), default=math.inf)
            assert row.epsilon_needed == pytest.approx(needed, abs=0.01), seed
            compared += 1
    assert compared > some_of(250)


def test_in_a_city_each_trip_and_each_flow_is_that_of_the_single_queries(calm, some_of):
    """The ends are anywhere, so some step aside, lie in a closed area or are off the map."""
    draw, edges = np.random.default_rng(0), calm.streets().index
    scores = pd.Series(draw.choice([0, 0.5, 0.9, 1], len(edges)), edges)
    closed = shapely.box(11.96, 57.692, 11.97, 57.698)
    preference = (calm | routing.Preference.from_scores(calm.network, scores)).avoiding(closed)
    points = draw.uniform((11.93, 57.685), (11.99, 57.705), (some_of(500), 2, 2))
    points[0, 0], points[1, 1], points[3] = (11.5, 57.7), closed.centroid.coords[0], points[2]
    pairs = [*map(tuple, shapely.points(points)), (edges[0][0], shapely.Point(11.95, 57.7))]
    found, flows = routing.connectivity(preference, pairs, detour=45), Counter()
    for pair, row in zip(pairs, found.trips.itertuples(), strict=True):
        try:
            plan = routing.plan(preference, *pair, detour=45)
        except routing.RoutingError as error:
            assert row.status == ("no_route" if type(error) is routing.NoRoute else "bad_end")  # noqa: PT017
            continue
        shortest, best = plan.shortest, plan.mpnsp
        times = [shortest.total, shortest.unpreferred, best.total, best.unpreferred]
        assert [getattr(row, each) for each in TIMES] == times, row.Index
        least = min((each.total for each in plan.front if each.unpreferred <= 30), default=math.inf)
        assert row.epsilon_needed == pytest.approx(least / shortest.total - 1, abs=1e-12)
        flows.update(edge[:2] for edge in set(routing.mpnsp(preference, *pair, detour=45).edges))
    assert set(found.trips.status) == {"ok", "bad_end", "no_route"}
    # Parallel edges are added up, since either may be taken where their costs tie.
    used = found.streets.flow[found.streets.flow > 0]
    assert used.groupby(level=[0, 1]).sum().to_dict() == flows


@pytest.mark.parametrize(
    "epsilon", [0.3, 0.4, 0.1 + 0.2, 0.29999999999999993, 1e-20, 7.7, math.inf]
)
def test_a_batch_has_the_exact_budget(epsilon):
    detour, draw = Detour.of(epsilon, None), random.Random(0)
    shortest = [10, 45, 1000, *(10 * draw.randrange(1, 10**6) for _ in range(20))]
    edges, liked = [], []
    for trip, time in enumerate(shortest):  # A preferred way just fits, and a better one just not.
        budget, source, target = min(detour.budget(time), 10**9), (trip, "s"), (trip, "t")
        edges += [(source, target, time / 1000), (source, target, budget / 1000)]
        edges += [(target, source, time / 1000), (target, source, (budget + 1) / 1000)]
        liked += [(source, target, 1), (target, source, 1)]
    preference = routing.Preference.from_edges(routing.Network.from_edges(edges), liked)
    found = routing.connectivity(preference, [e[:2] for e in liked], epsilon=epsilon, tolerance=0)
    assert found.trips.connected.tolist() == [True, epsilon == math.inf] * len(shortest)


def test_the_epsilon_needed_is_the_least_float_whose_decimal_gives_the_budget():
    draw = random.Random(0)
    for _ in range(2000):
        shortest = draw.randrange(1, 10 ** draw.randint(1, 7))
        needed = shortest + draw.randint(1, 2 * shortest)
        least = least_epsilon(shortest, needed)
        budgets = [(1 + Fraction(str(e))) * shortest for e in (math.nextafter(least, 0), least)]
        assert budgets[0] < needed <= budgets[1]


def test_weights_count_and_what_is_left_out_is_told_under_the_given_index(monkeypatch):
    preference = preference_of("a>b 60; a>c 40P; c>b 30P; b>d 50")
    rows = [
        ("a", "b", 3),
        ("b", "d", 2),
        ("a", "b", 5),
        ("d", "a", 7),
        ("a", "a", 1),
        ("a", "x", 1),
    ]
    trips = pd.DataFrame(rows, index=list("uvwxyz"), columns=["from", "to", "Count"])
    solved, route_batch = [], routes.route_batch
    monkeypatch.setattr(
        "routing.demand.connectivity.route_batch",
        lambda *given: solved.append(len(given[-1])) or route_batch(*given),
    )
    told = (
        "3 of 6 rows were left out: 1 with the same .*, 1 with an end .*, 1 with no route. Trip z"
    )
    with pytest.warns(UserWarning, match=told):
        found = routing.connectivity(preference, trips)
    assert (found.share, found.interval, solved) == (0.8, None, [3])
    assert found.trips.status.tolist() == ["ok", "ok", "ok", "no_route", "same_place", "bad_end"]
    assert found.trips.index.equals(trips.index)
    assert found.trips.weight.tolist() == [3, 2, 5, 7, 1, 1]
    assert found.curve(np.array([0, 0.16, 0.17, 9])).tolist() == [0, 0, 0.8, 0.8]
    assert math.isnan(routing.connectivity(preference, []).share)


def test_many_trips_of_another_city_are_refused_without_a_search_for_each(calm, monkeypatch):
    trips, asked, between = routing.sample_trips(calm.network, 500), [], Trip.between
    trips["target_lon"] -= 100
    monkeypatch.setattr(Trip, "between", lambda *ends: asked.append(ends) or between(*ends))
    table = routing.plan_many(calm, trips)
    assert table.message.str.match("The destination is .* km from the nearest street").all()
    assert (set(table.status), len(asked) < 100) == ({"bad_end"}, True)


def test_a_search_that_meets_its_limit_is_told_and_left_out(calm, monkeypatch):
    monkeypatch.setattr(limits, "LABEL_LIMIT", 300)
    with pytest.warns(UserWarning, match="with a search that met its limit"):
        found = routing.connectivity(calm, routing.sample_trips(calm.network, 40))
    assert set(found.trips.status) == {"ok", "search_limit"}
    assert found.share == found.trips.connected[found.trips.status == "ok"].mean()


class Pickling(ThreadPoolExecutor):
    """Sends each job through pickle, as a pool of processes does."""

    def submit(self, *job):
        return super().submit(*pickle.loads(pickle.dumps(job)))


def test_threads_and_an_executor_agree_and_one_thread_can_be_cancelled(calm, monkeypatch):
    monkeypatch.setattr(routes, "BATCH", 10)
    trips = routing.sample_trips(calm.network, 60)
    usual, sent = (routing.connectivity(calm, trips, executor=e) for e in (None, Pickling(2)))
    assert usual.trips.equals(sent.trips)
    assert usual.streets.flow.equals(sent.streets.flow)

    def cancel_half_way():
        if shares[-1] >= 0.5:
            raise Interrupted

    demand, shares = Demand.of(calm, trips, Workers()), [0]
    workers = Workers(threads=1, progress=lambda _, share: shares.append(share))
    with checked_by(cancel_half_way), pytest.raises(Interrupted):
        connectivity_of(calm, demand, criterion_of(None, None, 30), workers)
    assert shares == pytest.approx([0, 1 / 6, 2 / 6, 3 / 6])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"epsilon": 0.1, "detour": 5}, "not both"),
        ({"tolerance": -1}, "The tolerance in seconds must be"),
        ({"tolerance": "30s"}, "The tolerance in seconds must be"),
        ({"trips": None}, "A sample of trips needs a map"),
        ({"trips": 500}, "Each pair must be"),
        ({"trips": "absent.csv"}, "Cannot read absent.csv"),
        ({"executor": 4}, "must be an Executor"),
    ],
)
def test_a_wrong_argument_is_refused_by_name(given, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        routing.connectivity(preference_of("a>b 1"), **{"trips": [("a", "b")]} | given)


@pytest.mark.long
def test_a_month_of_bike_share_works_as_it_was_downloaded():
    network = routing.load_network(shared_file("osm/portland.osm.pbf"), "bike")
    calm = routing.Preference.from_preset(network, "low-stress")
    rentals = pd.read_csv(path := shared_file("trips/portland-biketown-2016-10.csv.gz"))
    with pytest.warns(UserWarning, match="of 19,228 trips were left out"):
        trips = routing.connectivity(calm, path).trips
    ends = rentals[["StartLongitude", "StartLatitude", "EndLongitude", "EndLatitude"]].to_numpy()
    assert set(trips.status[np.isnan(ends).any(axis=1)]) == {"bad_end"}
    for row in trips[trips.status == "ok"].sample(300, random_state=0).itertuples():
        route = routing.mpnsp(calm, *shapely.points(ends[row.Index].reshape(2, 2)), epsilon=0.25)
        assert (row.total_s, row.unpreferred_s) == (route.total, route.unpreferred)
