"""Reads the files of trips that a person drops on the page, into the form that a plan holds."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from routing.errors import RoutingError
from routing.importing.pairs import Pairs, pairs_in_files
from routing.network.network import Network
from routing.phrases import phrase
from routing.plans.dropped_files import plan_in
from routing.plans.request import MOST_OWN_TRIPS, OwnTrips
from routing.reading.formats import ZONE_KINDS
from routing.reading.members import Bundle, File, unpacked

_ABOVE_THE_ROWS = 100  # lines that a table may have for its titles and comments


def imported_trips(
    network: Network, files: list[File], progress: Callable[[str, float], None]
) -> dict[str, Any]:
    """Returns the files' `trips` with `remarks`, or `other` for a plan, or shapes without trips."""
    with unpacked(files) as bundle:
        if plan_in(bundle):
            return {"other": True}
        progress(f"Reading {bundle.name}", 0.3)
        # Counting lines is far quicker than reading them. Other files have limits of their own.
        for table in bundle.of_kinds(["csv"]):
            _require_few(bundle, table.read().count(b"\n") - _ABOVE_THE_ROWS)
        try:
            pairs = pairs_in_files(network, bundle, weighted=True)
        except RoutingError:
            if bundle.of_kinds(ZONE_KINDS):
                return {"other": True}
            raise
        _require_few(bundle, len(pairs))
        return _merged(pairs, bundle.name)


def pairs_of(trips: OwnTrips) -> Pairs:
    """Returns a plan's trips as weighted pairs."""
    pairs = Pairs.between(np.array(trips.ends).reshape(-1, 2, 2))
    return replace(pairs, weights=np.array(trips.weights), weighted_by="weight")


def _require_few(bundle: Bundle, count: int) -> None:
    if count > MOST_OWN_TRIPS:
        raise RoutingError(phrase("limit.trips", name=bundle.name, most=MOST_OWN_TRIPS))


def _merged(pairs: Pairs, title: str) -> dict[str, Any]:
    """Returns the rows that have both ends, with equal ones as one, in the order of the file."""
    ends, remarks = pairs.points.reshape(-1, 4), list(pairs.remarks)
    is_read = (np.abs(pairs.points) <= (720, 90)).all(axis=(1, 2))
    first_fault = next(iter(pairs.faults.values()), "")
    if not is_read.any():
        raise RoutingError(
            f"{title} has no trip with coordinates at both ends. {first_fault}".strip()
        )
    if unread := int((~is_read).sum()):
        lacking = f"{unread:,} of {len(pairs):,} rows lack the coordinates of an end."
        remarks.append(f"{lacking} {first_fault}".strip())
    if pairs.weighted_by:
        remarks.append(f"The column {pairs.weighted_by!r} says how many trips a row stands for.")
    weights = None if pairs.weights is None else pairs.weights[is_read]
    ends = ends[is_read]
    _, first, which = np.unique(ends, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    trips = OwnTrips(
        title=title[:200],
        ends=ends[first[order]].ravel().tolist(),
        weights=np.bincount(which.ravel(), weights)[order].tolist(),
    )
    return {"trips": trips.model_dump(), "remarks": remarks}
