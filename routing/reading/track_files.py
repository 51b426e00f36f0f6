"""Reads GPS tracks from GPX, TCX, FIT and CSV."""

import io
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from routing.arrays import Floats
from routing.errors import RoutingError
from routing.reading.members import Member
from routing.reading.point_count import PointCount, marked_points
from routing.reading.text import Damaged, local_name, parse_xml
from routing.reading.track_tables import MOST_LAT, MOST_LON, csv_tracks

FORMATS = "GPX, TCX, FIT or CSV"

Track: TypeAlias = list[Floats]  # its segments, in lon/lat. The way between two is not known
_Numbers: TypeAlias = list[list[list[float]]]  # by track and segment: lon, lat, lon, lat, ...
_Progress: TypeAlias = Callable[[float], None]  # is told the share that is read

_DEGREES_PER_SEMICIRCLE = 180 / 2**31
_FIT_RECORD, _FIT_LATITUDE, _FIT_LONGITUDE = 20, 0, 1


def read_tracks(member: Member, progress: _Progress, remark: Callable[[str], None]) -> list[Track]:
    """A recording that breaks off, as with a flat battery, counts up to there."""
    read = {"gpx": _gpx, "tcx": _tcx, "fit": _fit, "csv": _csv}[member.kind]
    found: _Numbers = [[[]]]
    try:
        read(member.read(), member.name, progress, found)
    except Damaged as error:
        if not any(map(any, found)):
            raise
        remark(f"{error} What came before that was used.")
    tracks = []
    for segments in found:
        track = [np.array(segment, dtype=np.float64).reshape(-1, 2) for segment in segments]
        if not all((np.abs(points) <= (MOST_LON, MOST_LAT)).all() for points in track):
            raise RoutingError(
                f"{member.name} has coordinates that are not longitude and latitude."
            )
        # A receiver that has no fix yet may write zeros.
        tracks.append([points[points.any(axis=1)] for points in track if points.any()])
    return [track for track in tracks if track]


def _csv(content: bytes, name: str, progress: _Progress, tracks: _Numbers) -> None:
    tracks += csv_tracks(content, name, progress)


def _gpx(content: bytes, name: str, progress: _Progress, tracks: _Numbers) -> None:
    """Its tracks; or its routes where it has none, since those are only what was planned."""
    routes: _Numbers = [[[]]]
    seen: set[str] = set()
    count = PointCount(name)

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = local_name(tag) if attributes or tag.endswith(("trk", "seg", "rte")) else ""
        if tag.startswith(("trk", "rte")):
            count.add()
        if tag in ("trkpt", "rtept"):
            points = (tracks if tag == "trkpt" else routes)[-1][-1]
            points += float(attributes["lon"]), float(attributes["lat"])
        elif tag == "trkseg":
            tracks[-1].append([])
        elif tag in ("trk", "rte"):
            (tracks if tag == "trk" else routes).append([[]])
        elif tag == "wpt":
            seen.add(tag)

    PointCount(name).add(marked_points(content, "gpx"))  # or the refusal would wait for the parser
    parse_xml(content, name, start, progress=progress)
    if not any(map(any, tracks)):
        tracks += routes
    if seen and not any(map(any, tracks)):
        raise RoutingError(f"{name} holds only waypoints, and no track.")


def _tcx(content: bytes, name: str, progress: _Progress, tracks: _Numbers) -> None:
    """A device begins a new `Track` element with each lap, so those are no gaps."""
    texts: list[str] = []
    fix: dict[str, float] = {}
    count = PointCount(name)

    def start(tag: str, _: dict[str, str]) -> None:
        texts.clear()
        if tag.endswith(("Activity", "Course")):
            count.add()
            tracks.append([[]])
        elif tag.endswith("Trackpoint"):
            count.add()
            fix.clear()

    def end(tag: str) -> None:
        if tag.endswith("Degrees"):
            fix[local_name(tag)] = float("".join(texts))
        elif tag.endswith("Trackpoint") and fix:
            tracks[-1][-1] += fix["LongitudeDegrees"], fix["LatitudeDegrees"]

    PointCount(name).add(marked_points(content, "tcx"))
    parse_xml(content, name, start, end, texts.append, progress)


def _fit(content: bytes, name: str, progress: _Progress, tracks: _Numbers) -> None:
    import fitdecode

    points, fixes = tracks[-1][-1], PointCount(name)
    stream = io.BytesIO(content)
    options = {"check_crc": fitdecode.CrcCheck.DISABLED, "processor": None}
    try:
        frames = fitdecode.FitReader(
            stream, error_handling=fitdecode.ErrorHandling.IGNORE, **options
        )
        for count, frame in enumerate(frames):
            is_data = frame.frame_type == fitdecode.FIT_FRAME_DATA
            if is_data and frame.global_mesg_num == _FIT_RECORD:
                values = {each.def_num: each.raw_value for each in reversed(frame.fields)}
                lon, lat = values.get(_FIT_LONGITUDE), values.get(_FIT_LATITUDE)
                if lon is not None and lat is not None:
                    fixes.add()
                    points += lon * _DEGREES_PER_SEMICIRCLE, lat * _DEGREES_PER_SEMICIRCLE
            if count % 2000 == 0:
                progress(stream.tell() / len(content))
    except RoutingError:
        raise
    except Exception as error:  # the library meets damage with errors of any type
        raise Damaged(f"{name} is damaged or cut short.") from error
