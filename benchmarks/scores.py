"""Measures how well lines with scores find their streets, if they are drawn some metres off."""

import time
import warnings

import geopandas
import numpy as np

import routing
from benchmarks.measure import PORTO, present, unit
from routing.network import sphere
from routing.network.streets import WHOLE, Lines, Rank

OFFSETS = (0, 2, 4, 8)  # metres
JITTER = 0.5  # metres, the standard deviation by which each vertex is off besides
POINTS = 20  # along each street, at which its share is compared


def measured(network: routing.Network, metres: float) -> tuple[float, float, float]:
    """Scores a random half of the roads, and moves each line by so much in a random direction.

    Returns the percentage of their length that gets its own share, the length of other streets that
    gets one as a percentage of the same, and the seconds that it took.
    """
    streets, draw = network.streets, np.random.default_rng(0)
    is_scored = (streets.rank <= Rank.LOCAL) & (draw.random(len(streets)) < 0.5)
    shares = np.where(is_scored, draw.uniform(0.1, 1, len(streets)).round(4), 0)
    points, offsets = streets.lines(np.flatnonzero(is_scored))
    angles = np.repeat(draw.uniform(0, 2 * np.pi, is_scored.sum()), np.diff(offsets))
    moves = metres * np.column_stack((np.cos(angles), np.sin(angles)))
    moves += draw.normal(0, JITTER if metres else 0, points.shape)
    lines = Lines(points + moves / sphere.metres_per_degree(points[0, 1]), offsets).to_shapely()
    table = geopandas.GeoDataFrame({"share": shares[is_scored]}, geometry=lines, crs=4326)
    began = time.perf_counter()
    found = routing.Preference.from_scores(network, table).shares
    seconds = time.perf_counter() - began

    every = np.arange(len(streets))
    positions = ((np.arange(POINTS) + 0.5) / POINTS * WHOLE).astype(np.int64)
    got = np.array([found.at(2 * every, position) for position in positions])
    lengths = streets.lengths(every)
    right = (got == shares).mean(axis=0) @ (lengths * is_scored)
    spilt = (got > 0).mean(axis=0) @ (lengths * ~is_scored)
    return *(100 * np.array([right, spilt]) / lengths[is_scored].sum()), seconds


def main() -> None:
    warnings.simplefilter("ignore")
    for name, path in ("Gothenburg", None), ("Porto", PORTO):
        for profile in ("drive", "bike") if path is None or present(path) else ():
            network = routing.load_network(path, profile)
            results = [measured(network, metres) for metres in OFFSETS]
            cells = " | ".join(f"{right:.1f} / {spilt:.1f}" for right, spilt, _ in results)
            seconds = float(np.median([each[2] for each in results]))
            units = seconds / unit(network)
            print(f"| {name}, {profile} | {cells} | {units:.0f} units, {seconds:.1f} s |")


if __name__ == "__main__":
    main()
