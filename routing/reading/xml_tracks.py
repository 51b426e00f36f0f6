"""Reads tracks from GPX and TCX, which differ mainly in the names of their elements."""

from collections.abc import Callable
from math import nan

from routing.errors import RoutingError
from routing.reading.coordinates import degrees_of
from routing.reading.documents import parsed_xml
from routing.reading.limits import require_few_points
from routing.reading.times import seconds_of
from routing.reading.track import Track, activity_of

_PLACE_IN_FIX = {"LongitudeDegrees": -3, "LatitudeDegrees": -2, "time": -1, "Time": -1}
_STRAVA = {"1": "ride", "4": "hike", "9": "run", "10": "walk", "17": "virtual"}  # in older files
_PAUSE = 30  # seconds. A device begins a new TCX track with each lap, also without any pause


def xml_tracks(
    content: bytes, name: str, progress: Callable[[float], None]
) -> tuple[list[Track], str]:
    """Returns the tracks, or else the planned routes, and a sentence on any damage."""
    found, damage = parsed_xml(content, name, _Target, progress)
    if not damage:  # In a damaged file, the last text may be half a number.
        found.start("", {})
    for segments, lap in reversed(found.laps):
        before, after = segments[lap - 1 : lap + 1]
        if before and after and 0 <= after[2] - before[-1] <= _PAUSE:
            before += segments.pop(lap)
    tracks = found.tracks if any(any(each.segments) for each in found.tracks) else found.routes
    if found.has_waypoints and not tracks and not damage:
        raise RoutingError(f"{name} holds only waypoints, and no track.")
    return tracks, damage


class _Target:
    """Collects tracks from the elements that expat reports.

    It takes an element's text when the next one starts, which halves the calls from the parser.
    """

    def __init__(self, name: str) -> None:
        self.tracks, self.routes = [Track()], list[Track]()
        self.track, self.fixes = self.tracks[0], self.tracks[0].segments[0]
        self.laps: list[tuple[list[list[float]], int]] = []  # the segments, and a lap's first
        self.name, self.tag, self.texts, self.count = name, "", list[str](), 0
        self.data, self.end = self.texts.append, None
        self.has_waypoints = self.is_in_fix = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.tag:
            text, place = "".join(self.texts).strip(), _PLACE_IN_FIX.get(self.tag)
            if place:
                self.fixes[place] = seconds_of(text) if place == -1 else degrees_of(text)
            elif self.tag == "type":
                self.track.activity = self.track.activity or activity_of(_STRAVA.get(text, text))
            else:
                self.track.name = self.track.name or text
            self.tag = ""
        self.texts.clear()
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag in _PLACE_IN_FIX:
            self.tag = tag if self.is_in_fix else ""
        elif tag in {"trkpt", "rtept", "Trackpoint"}:
            absent = "nan" if tag == "Trackpoint" else "inf"  # Only TCX may lack a position.
            lon, lat = attributes.get("lon", absent), attributes.get("lat", absent)
            self.fixes += degrees_of(lon), degrees_of(lat), nan
            self.is_in_fix, self.count = True, self.count + 1
            if not self.count % 1000:
                require_few_points(self.count, self.name)
        elif tag in {"name", "Name", "type"}:
            self.tag = "" if self.fixes else tag
        elif tag in {"wpt", "CoursePoint", "metadata"}:
            self.is_in_fix, self.has_waypoints = False, self.has_waypoints or tag == "wpt"
        elif tag in {"trk", "rte", "Activity", "Course", "trkseg", "Track", "Lap"}:
            self._begin(tag, attributes)

    def _begin(self, tag: str, attributes: dict[str, str]) -> None:
        """Begins a track or a segment."""
        require_few_points(count := self.count + 1, self.name)
        if tag not in ("trkseg", "Track", "Lap"):
            self.track = Track(activity=activity_of(attributes.get("Sport")))
            (self.routes if tag == "rte" else self.tracks).append(self.track)
        elif self.fixes:
            if tag == "Lap":
                self.laps.append((self.track.segments, len(self.track.segments)))
            self.track.segments.append([])
        self.fixes, self.is_in_fix, self.count = self.track.segments[-1], False, count
