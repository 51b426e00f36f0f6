"""Counts track points, so that too many are refused before they fill the memory or the hour."""

from routing.errors import RoutingError
from routing.reading.members import Member

MOST_POINTS = 3_000_000  # in one file: 35 days at a fix a second

_POINT_MARKS = {"gpx": b"<trkpt", "tcx": b"<Position>", "csv": b"\n"}


def marked_points(content: bytes, kind: str) -> int:
    return content.count(_POINT_MARKS[kind])


def points_at_a_glance(member: Member) -> int:
    """Without parsing, so FIT gives 0. So does a file that will be refused by itself."""
    try:
        count = marked_points(member.read(), member.kind) if member.kind != "fit" else 0
    except RoutingError:
        return 0
    return count if count <= MOST_POINTS else 0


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
