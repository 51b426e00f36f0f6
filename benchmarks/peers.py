"""Times other programs and the paper's methods on the same queries, and checks every answer."""

import subprocess
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, islice
from typing import Any

import networkx as nx
import numpy as np
import routingkit_cch

import routing
from benchmarks.boost_search import BoostSearch
from benchmarks.measure import NEW_YORK, PORTO, present, timed
from routing.budget import Detour
from routing.experiments.workload import Setting, Workload
from routing.kernels.costs import Costs
from routing.network.sides import is_backward, opposite, street_of
from routing.network.streets import Rank
from routing.preference.stretches import Stretches
from routing.search.dijkstra import Dijkstra
from routing.trip import Trip
from tests.graphs import costs_of

QUERIES = 21

# A peer is its name, the question that it answers, and a function from a query's number.
Peer = tuple[str, str, Callable[[int], Any]]


def compare(title: str, workload: Workload, preference: routing.Preference) -> None:
    network = workload.network
    # The peers know only one node for a target, so leave out those that traffic rules have copied.
    plain = (
        e
        for e in map(workload.ends, count())
        if len(network.nodes_at(network.junction_named(e[1]))) == 1
    )
    ends = list(islice(plain, QUERIES + 1))
    trips = [Trip.between(preference, *pair) for pair in ends]
    ours = {
        "MPUP": lambda i: costs_of(routing.mpup(preference, *ends[i]))[1],
        "MPNSP": lambda i: [costs_of(routing.mpnsp(preference, *ends[i]))],
        "front": lambda i: list(map(costs_of, routing.pareto_front(preference, *ends[i]))),
    }
    results = {question: _run(work) for question, work in ours.items()}
    size = np.median([len(front) for front in results["front"][1] if front])
    print(f"\n{title}: median {size:.0f} routes on the front")
    for question, (seconds, answers) in results.items():
        print(f"  Wellworn, {question}: median {1000 * np.median(seconds):.2f} ms{_stops(answers)}")
    for name, question, work in (*_paper(preference, ends), *_boost(trips), *_one_cost(trips)):
        seconds, answers = _run(work)
        our_seconds, right = results[question]
        if any(
            None not in pair and pair[0] != pair[1] for pair in zip(answers, right, strict=True)
        ):
            raise SystemExit(f"{name} and Wellworn disagree on {question} in {title}.")
        ratio = np.median(seconds) / np.median(our_seconds)
        print(f"  {name}, {question}: {ratio:.3g} times that median{_stops(answers)}", flush=True)


def _run(work: Callable[[int], Any]) -> tuple[list[float], list]:
    """Returns each query's seconds and answer, which is None where the search met its limit."""

    def attempt(query: int) -> Any:
        with suppress(routing.SearchLimit):
            return work(query)

    attempt(QUERIES)  # compiles and prepares
    return timed(attempt, [(query,) for query in range(QUERIES)])


def _stops(answers: list) -> str:
    return f", {answers.count(None)} of {QUERIES} stopped at a limit" if None in answers else ""


def _paper(preference: routing.Preference, ends: list[tuple]) -> Iterator[Peer]:
    for method in ("algo-u", "p-sky"):
        yield (
            method.upper(),
            "MPNSP",
            lambda i, method=method: [costs_of(routing.mpnsp(preference, *ends[i], method=method))],
        )


def _boost(trips: list[Trip]) -> Iterator[Peer]:
    """Yields Boost's MPNSP and front searches.

    Boost is handed exact bounds for every node, and is not charged for them.
    """
    network, costs = trips[0].network, trips[0].costs
    try:
        boost = BoostSearch(network)
    except (OSError, subprocess.CalledProcessError):
        print("  Boost is skipped: it needs g++ and libboost-graph-dev.")
        return
    ends = [(trip.source.junction, trip.target.junction) for trip in trips]
    bounds = [
        Costs(
            *(
                Dijkstra(network.backward, c, t.finishes).settle().primary
                for c in (costs, costs.swapped())
            )
        )
        for t in trips
    ]

    def mpnsp(i: int) -> list[tuple[int, int]] | None:
        budget = Detour.of(None, None).budget(int(bounds[i].primary[ends[i][0]]))
        found = boost.routes(costs.swapped(), bounds[i].swapped(), ends[i], budget)
        return found and [found[0][::-1]]

    yield "Boost", "MPNSP", mpnsp
    yield "Boost", "front", lambda i: boost.routes(costs, bounds[i], ends[i])


def _one_cost(trips: list[Trip]) -> Iterator[Peer]:
    """Yields the single-criterion peers, which find a path of least U but not the fastest such."""
    network = trips[0].network
    ends = [(trip.source.junction, trip.target.junction) for trip in trips]
    tails, heads = network.arcs.tail.tolist(), network.arcs.head.tolist()
    weights = trips[0].preference.unpreferred.tolist()
    places = np.zeros((network.sink, 2))
    for nodes, side in (tails, network.arcs.side), (heads, opposite(network.arcs.side)):
        places[nodes] = network.streets.points[
            network.streets.offsets[street_of(side + 1)] - is_backward(side)
        ]
    order = routingkit_cch.compute_order_inertial(
        network.sink, tails, heads, *places.T[::-1].tolist()
    )
    hierarchy = routingkit_cch.CCH(order, tails, heads, False)
    query = routingkit_cch.CCHQuery(routingkit_cch.CCHMetric(hierarchy, weights))

    def with_path(i: int) -> int:
        result = query.run(*ends[i])
        return (result.distance, result.arc_path)[0]

    yield "routingkit-cch", "MPUP", with_path
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(zip(tails, heads, weights, strict=True))
    yield "NetworkX", "MPUP", lambda i: nx.bidirectional_dijkstra(graph, *ends[i])[0]


def slow_roads(network: routing.Network) -> routing.Preference:
    sides = network.arcs.side
    quiet = network.streets.rank[street_of(sides)] >= Rank.LOCAL
    return routing.Preference(network, Stretches.on_sides(sides[quiet]))


def main() -> None:
    for title, path in ("Porto", PORTO), ("New York", NEW_YORK):
        if present(path):
            # Turn costs copy nearly every junction, which would leave the peers few targets.
            workload = Workload(routing.load_network(path, timing="free-flow"), seed=0)
            compare(f"{title}, 100 zones", workload, workload.preference(Setting()))
            if path == PORTO:
                compare("Porto, slow roads preferred", workload, slow_roads(workload.network))


if __name__ == "__main__":
    main()
