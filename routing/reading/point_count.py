"""Stops the reading of a track file before it fills the memory."""

from routing.errors import RoutingError

MOST_POINTS = 3_000_000  # in one file: 35 days at a fix a second


class PointCount:
    def __init__(self, name: str) -> None:
        self._name, self._count = name, 0

    def add(self, points: int = 1) -> None:
        self._count += points
        if self._count > MOST_POINTS:
            raise RoutingError(
                f"{self._name} is over the limit of {MOST_POINTS:,} points in one file. "
                "Split it, and bring the parts together."
            )
