"""Puts results on many trips into the forms that assets/js/many/client.js describes."""

from typing import Any

import numpy as np

from components.connectivity.questions import AskedTrips
from components.connectivity.report_map import flows_by_width
from components.service.catalogue import for_page
from components.service.page.drawing import MOST_LIT
from routing import Preference
from routing.arrays import Floats, Ints
from routing.demand.thresholds import Thresholds, thresholds_of
from routing.network.sides import street_of
from routing.network.streets import WHOLE, Streets
from routing.preference.stretches import Stretches

_ESTIMATED_FROM = 200  # trips
_MOST_SHOWN = 300  # of the trips that a link connects
_NEVER, _LEFT_OUT = 1e300, -1  # JSON has neither infinity nor NaN


def estimate_reply(asked: AskedTrips) -> dict[str, Any]:
    """Returns the curve of a few trips, which are drawn by their weights."""
    demand, weights = asked.demand, asked.demand.weights
    drawn = np.empty(0, np.int64)
    if weights.sum():
        draw = np.random.default_rng(0)
        drawn = draw.choice(len(weights), _ESTIMATED_FROM, p=weights / weights.sum())
    some, counts = np.unique(drawn, return_counts=True)
    tolerance = asked.criterion.tolerance
    found = thresholds_of(asked.preference, demand.ends[some], tolerance, asked.workers)
    return {"curve": _curve(found, counts.astype(np.float64)), "tolerance": tolerance}


def share_reply(asked: AskedTrips, baseline: AskedTrips | None) -> dict[str, Any]:
    """Returns each row's threshold, and how the painting differs from the baseline."""
    reply: dict[str, Any] = {"curve": _curve_by_row(asked), "tolerance": asked.criterion.tolerance}
    if baseline:
        now, before = (
            _open_and_preferred(asked.preference),
            _open_and_preferred(baseline.preference),
        )
        added, removed = (_pieces(asked.preference, each) for each in (now - before, before - now))
        streets = asked.preference.network.mapped_streets("A baseline")
        reply["baseline"] = {
            "curve": _curve_by_row(baseline),
            "added": _metres(streets, *added),
            "removed": _metres(streets, *removed),
        }
        if 0 < len(added[0]) <= MOST_LIT:
            reply["baseline"]["lines"] = streets.cut(*added).packed()
    if asked.trips:
        return reply | {"name": asked.name}
    return reply | {"ends": asked.demand.pairs.points.ravel().tolist()}


def flows_reply(asked: AskedTrips) -> dict[str, Any]:
    """Returns the streets that the trips use, by their flows."""
    flows, by_street = flows_by_width(asked.connectivity())
    return {"flows": flows, "busiest": float(by_street.max())}


def links_reply(asked: AskedTrips) -> dict[str, Any]:
    """Returns the missing links, each with its streets and the rows that it connects."""
    streets, found = asked.preference.network.mapped_streets("A missing link"), asked.links()
    needed_by_row = np.append(found.needed, 0)[asked.demand.trip_of_row]
    gains = np.diff(found.shares, prepend=asked.connectivity().share).tolist()
    links = []
    for rank, (sides, name, gain) in enumerate(
        zip(found.links, found.names, gains, strict=True), 1
    ):
        rows = np.flatnonzero(needed_by_row == rank)
        heaviest = rows[np.argsort(-asked.demand.row_weights[rows], kind="stable")[:_MOST_SHOWN]]
        links.append(
            {
                "name": for_page(name),
                "metres": float(streets.lengths(street_of(sides)).sum()),
                "gain": gain,
                "lines": streets.lines(street_of(sides)).packed(),
                "rows": heaviest.tolist(),
            }
        )
    return {"links": links}


def _curve_by_row(asked: AskedTrips) -> dict[str, Any]:
    rows = asked.demand.trip_of_row
    by_row = Thresholds(*(np.append(each, np.nan)[rows] for each in asked.thresholds()))
    return _curve(by_row, asked.demand.row_weights)


def _curve(found: Thresholds, weights: Floats) -> dict[str, Any]:
    epsilon, extra = (np.nan_to_num(each, nan=_LEFT_OUT, posinf=_NEVER).tolist() for each in found)
    return {"epsilon": epsilon, "extra": extra, "weights": weights.tolist()}


def _open_and_preferred(preference: Preference) -> Stretches:
    return preference.stretches - preference.avoided


def _pieces(preference: Preference, stretches: Stretches) -> tuple[Ints, Ints, Ints]:
    """Returns the street, start and end of stretches that can be travelled, in either direction."""
    sides = np.intersect1d(stretches.sides, preference.network.without_turns.arcs.side)
    owner, lows, highs = stretches.within(sides)
    both_ways = Stretches.on_streets(street_of(sides[owner]), lows, highs)
    streets = np.unique(street_of(sides))
    owner, lows, highs = both_ways.within(2 * streets)
    return streets[owner], lows, highs


def _metres(streets: Streets, street: Ints, lows: Ints, highs: Ints) -> float:
    return float(streets.lengths(street) @ ((highs - lows) / WHOLE))
