"""Refuses a file that is so large that reading it would take too much memory or time."""

from routing.errors import RoutingError

MOST_POINTS = 3_000_000  # in one file: 35 days at a fix a second
MOST_VALUES = 10_000_000  # in JSON or KML: each takes some 60 bytes once it is parsed
MOST_DEPTH = 200  # as pydantic has it. Other parsers give up later
TOO_DEEP = f"is nested more deeply than the limit of {MOST_DEPTH} levels"
POINT_MARKS = {"gpx": b"<trkpt", "tcx": b"<Position>", "csv": b"\n"}  # to count without parsing


def require_few_points(count: int, name: str) -> None:
    """Raises if a file has more points than the limit."""
    if count > MOST_POINTS:
        advice = "Split it, and bring the parts together."
        limit = f"{MOST_POINTS:,} points in one file"
        raise RoutingError(f"{name} is over the limit of {limit}. {advice}")


def require_few_values(content: bytes, name: str, most: int = MOST_VALUES) -> None:
    """Raises if JSON or XML has too many commas, lists and tags. A vertex takes about three."""
    if len(content) > most and sum(map(content.count, (b",", b"[", b"{", b"<"))) > most:
        vertices = f"about {round(most / 3, -5):,.0f} vertices"
        raise RoutingError(f"{name} is over the limit of {most:,} values, or {vertices}.")
