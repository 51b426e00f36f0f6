"""Describes what lies under a route: its heights, its surfaces, and its hazards."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from routing.arrays import Bools, Floats, Ints, ranges
from routing.network import sphere
from routing.network.profiles import Gait
from routing.network.sides import street_of
from routing.network.slopes import STEEP, slopes_of
from routing.network.streets import WHOLE, Form, Surface
from routing.network.traits import Trait
from routing.network.travel_times import piece_at
from routing.route import Route

_SAMPLE_METRES, _MOST_SAMPLES = 10, 20_000
_STEEP_FOR_CARS = 0.15
_LEAST_METRES = {"steep-up": 60, "steep-down": 60, "rough": 30}  # of a stretch that is told


class Hazard(NamedTuple):
    """A stretch of a route, by the metres from its start."""

    kind: str  # steps, ferry, rough, steep-up or steep-down
    start: float
    end: float
    slope: float  # the steepest


class Terrain:
    """Samples a route every few metres, and at least once on each street that it passes."""

    def __init__(self, route: Route) -> None:
        self._network = network = route.trip.network
        self._streets = streets = network.mapped_streets("A route's terrain")
        sides, starts, ends = route.legs()
        lengths = streets.lengths(street_of(sides)) * np.abs(ends - starts) / WHOLE
        spacing = max(_SAMPLE_METRES, lengths.sum() / _MOST_SAMPLES)
        counts = np.maximum(np.ceil(lengths / spacing), 1).astype(np.int64)
        number, leg = ranges(np.zeros_like(counts), counts)
        self._street, self._metres = street_of(sides)[leg], (lengths / counts)[leg]
        self._position: Ints = starts[leg] + (ends - starts)[leg] * (2 * number + 1) // (
            2 * counts[leg]
        )
        self._direction = np.sign(ends - starts)[leg]
        self._along = np.append(0, self._metres.cumsum())
        self._route, self._heights = route, np.full(len(leg), np.nan)
        if network.heights:
            self._heights = network.heights.at(self._street, self._position)

    def profile(self, most: int) -> tuple[Floats, Floats] | None:
        """Returns at most so many distances and their heights, with NaN in a gap of the model."""
        if not np.isfinite(self._heights).any():
            return None
        distances = np.linspace(0, self._along[-1], min(most, len(self._heights) + 1))
        return distances, self._heights_at(distances)

    def heights_at_points(self) -> Floats:
        """Returns the height at each point of the route's geometry, or NaN."""
        points = shapely.get_coordinates(self._route.geometry)
        if not len(self._heights):
            return np.full(len(points), np.nan)
        return self._heights_at(np.append(0, sphere.distance(points[:-1], points[1:]).cumsum()))

    def _heights_at(self, distances: Floats) -> Floats:
        return np.interp(distances, self._along[:-1] + self._metres / 2, self._heights)

    def surfaces(self) -> dict[str, float]:
        """Returns the route's metres on each surface. Ferries are left out."""
        on_land = self._streets.form[self._street] < Form.FERRY
        metres = np.bincount(
            self._streets.surface[self._street], self._metres * on_land, len(Surface)
        )
        order = [*list(Surface)[1:], Surface.UNKNOWN]
        return {each.name.lower(): float(metres[each]) for each in order if metres[each]}

    def hazards(self) -> list[Hazard]:
        """Returns the stretches that a traveller would want to know of, in their order."""
        form, moving = self._streets.form[self._street], self._network.moving
        pieces, slopes = slopes_of(self._network)
        slope = slopes[piece_at(pieces, self._street, self._position)[1]] * self._direction
        is_driven = moving is None or (moving.gait[self._street] == Gait.CARRIED).all()
        steep = np.where(form >= Form.STEPS, np.inf, _STEEP_FOR_CARS if is_driven else STEEP)
        marked = {
            "steps": form == Form.STEPS,
            "ferry": form == Form.FERRY,
            "rough": self._streets.traits[self._street] & Trait.ROUGH > 0,
            "steep-up": slope >= steep,
            "steep-down": slope <= -steep,
        }
        along = self._along.tolist()
        found = [
            Hazard(kind, along[first], along[stop], float(np.abs(slope[first:stop]).max()))
            for kind, is_so in marked.items()
            for first, stop in _runs(is_so)
            if along[stop] - along[first] >= _LEAST_METRES.get(kind, 0)
        ]
        return sorted(found, key=lambda hazard: hazard.start)


def _runs(is_so: Bools) -> Iterator[list[int]]:
    """Yields the start and the stop of each run of True."""
    return iter(np.flatnonzero(np.diff(is_so, prepend=False, append=False)).reshape(-1, 2).tolist())
