"""Reads tracks from Google's Timeline, as Android and iOS phones export it."""

from bisect import bisect_right
from collections import defaultdict
from typing import Any

from routing.errors import RoutingError
from routing.reading.coordinates import degrees_of
from routing.reading.times import seconds_of
from routing.reading.track import Track, activity_of


def timeline_tracks(document: Any, name: str) -> list[Track]:
    """Returns a track for each activity in a Timeline.

    The file lists its positions apart from its activities, in blocks of two hours.
    """
    tracks: dict[tuple[int, int], Track] = defaultdict(Track)
    try:
        entries = document["semanticSegments"] if isinstance(document, dict) else document
        trips = sorted(_trip(entry) for entry in entries if "activity" in entry)
        for block, entry in enumerate(entries):
            for fix in entry.get("timelinePath", ()):
                lat, lon = map(degrees_of, fix["point"].removeprefix("geo:").split(","))
                minutes = float(fix.get("durationMinutesOffsetFromStartTime", 0))
                time = seconds_of(fix.get("time") or entry.get("startTime", "")) + 60 * minutes
                trip = bisect_right(trips, time, key=lambda each: each[0]) - 1
                is_on_trip = trip >= 0 and time <= trips[trip][1]
                track = tracks[trip, -1 if is_on_trip else block]
                track.activity = trips[trip][2] if is_on_trip else ""
                track.segments[0] += lon, lat, time
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise RoutingError(f"{name} is not a Timeline as a phone exports it.") from error
    return list(tracks.values())


def _trip(entry: dict[str, Any]) -> tuple[float, float, str]:
    """Returns an activity's start, its end and its kind."""
    activity = activity_of(entry["activity"].get("topCandidate", {}).get("type"))
    return seconds_of(entry["startTime"]), seconds_of(entry["endTime"]), activity
