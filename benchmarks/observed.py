"""Measures observed trips: against known routes, for speed, and what Porto's taxis show."""

import json
import warnings

import numpy as np
import pandas as pd
import shapely

import routing
from benchmarks.measure import PORTO, present, seconds_of
from benchmarks.taxis import TRIPS
from tests.maps import SHARED
from tests.tracks import fed_back, match_with_truth


def own_routes() -> None:
    for path in [None, *filter(present, [PORTO])]:
        for profile in ("drive", "bike", "walk"):
            table = fed_back(routing.load_network(path, profile), 100)
            ok = table[table.status == "ok"]
            errors = [
                (ok[f"{cost}_s"] / ok[f"true_{cost}"] - 1).abs()
                for cost in ("total", "unpreferred")
            ]
            near = (ok.unpreferred_s - ok.true_unpreferred).abs() <= 0.02 * ok.true_total
            errors = [each.fillna(0) for each in errors]
            cells = [
                f"{each.median():.1%} ({(each <= 0.02).mean():.0%} within 2%)" for each in errors
            ]
            print(
                f"{path.name if path else 'demo'}, {profile}: {len(ok)} ok; "
                f"T {cells[0]}, U {cells[1]}; U within 2% of T: {near.mean():.0%}"
            )


def true_drives() -> None:
    rows = [match_with_truth(path) for path in sorted((SHARED / "matched").glob("*.csv"))]
    precision, recall = np.mean([row[1:] for row in rows], axis=0)
    print(f"Twelve drives: precision {precision:.1%}, recall {recall:.1%} (target 97%)")
    print("  " + ", ".join(f"{status} {p:.1%} {r:.1%}" for status, p, r in rows))


def taxi_speed(network: routing.Network) -> None:
    lines = [json.loads(each) for each in pd.read_csv(TRIPS).POLYLINE]
    pairs = [tuple(shapely.points([line[0], line[-1]])) for line in lines if line]
    liked = routing.Preference.from_preset(network, "quiet")
    works = [
        lambda: routing.Preference.from_tracks(network, TRIPS),
        lambda: routing.plan_many(liked, pairs),
        lambda: routing.observed_trips(liked, TRIPS),
    ]
    marking, planning, observing = np.median(
        [list(map(seconds_of, works)) for _ in range(3)], axis=0
    )
    print(
        f"1,000 taxi trips: {observing:.1f} s, "
        f"{observing / (marking + planning):.2f} times from_tracks and plan_many (target 3)"
    )


def taxi_findings(network: routing.Network) -> None:
    """The even rows' streets are taken for familiar, and the odd rows are set against that."""
    table = pd.read_csv(TRIPS)
    known = routing.Preference.from_tracks(network, table[::2], at_least=2)
    trips = routing.observed_trips(known, table[1::2])
    ok = trips[trips.status == "ok"]
    print(f"  {trips.status.value_counts().to_dict()}")
    print(
        f"  epsilon at 25, 50, 75 and 90%: "
        f"{ok.epsilon.quantile([0.25, 0.5, 0.75, 0.9]).round(3).tolist()}"
    )
    print(
        f"  on the front to a second: {(ok.excess_s <= 1).mean():.0%}; "
        f"mean excess {ok.excess_s.mean():.0f} s of {ok.unpreferred_s.mean():.0f} s"
    )
    driven = ok.to_crs(3763).geometry.to_numpy()
    pairs = [tuple(shapely.get_point(line, [0, -1])) for line in ok.geometry]
    for epsilon in (0, 0.1, 0.3):
        planned = routing.plan_many(known, pairs, epsilon=epsilon).query("kind == 'mpnsp'")
        near = planned.to_crs(3763).buffer(10).to_numpy()
        own = driven[planned.pair]
        followed = shapely.length(shapely.intersection(own, near)) / shapely.length(own)
        print(
            f"  the MPNSP at {epsilon} covers {followed.mean():.1%} "
            f"± {followed.std() / len(own) ** 0.5:.1%} of what was driven"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of tracks that were left out
    own_routes()
    if present(SHARED / "matched"):
        true_drives()
    if present(TRIPS):
        porto = routing.load_network(PORTO)
        taxi_speed(porto)
        taxi_findings(porto)
