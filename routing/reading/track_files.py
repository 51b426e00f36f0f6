"""Reads the tracks in a file of any format, and leaves out the fixes that cannot be right."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import shapely

from routing.errors import RoutingError
from routing.reading.coordinates import MOST_DEGREES
from routing.reading.documents import parsed_json
from routing.reading.fit import fit_tracks
from routing.reading.formats import LINE_KINDS
from routing.reading.limits import POINT_MARKS, require_few_points
from routing.reading.members import Bundle, Member
from routing.reading.tables import plain_title, read_csv
from routing.reading.timeline import timeline_tracks
from routing.reading.times import seconds_of, time_columns
from routing.reading.track import Track, activity_of, segments_of
from routing.reading.xml_tracks import xml_tracks
from routing.reading.zone import Feature
from routing.reading.zone_files import features_of

FORMATS = "GPX, TCX, FIT, CSV, KML, GeoJSON or a Google Timeline"


def read_tracks(
    member: Member,
    bundle: Bundle,
    progress: Callable[[float], None] = lambda _: None,
    with_columns: bool = False,
) -> tuple[list[Track], list[str]]:
    """Returns the tracks, and a sentence for each way in which a part of the file was left out.

    With `with_columns`, a table's tracks have its other columns, and may have no fix.
    """
    name, remark = member.name, ""
    if member.kind in LINE_KINDS:
        found = tracks_of(features_of(member, bundle))
    elif member.kind == "timeline":
        found = timeline_tracks(parsed_json(member.read(), name), name)
    elif member.kind == "csv":
        content = _within_limit(member)
        from routing.reading.track_tables import csv_tracks  # pandas is slow to import

        found, remark = csv_tracks(content, name, with_columns)
    else:
        read = fit_tracks if member.kind == "fit" else xml_tracks
        found, damage = read(_within_limit(member), name, progress)
        if damage and not any(any(track.segments) for track in found):
            raise RoutingError(damage)
        remark = damage and f"{damage} What came before that was used."
    tracks, count, wrong = [], 0, 0
    for track in found:
        segments = []
        for fixes in (np.asarray(each).reshape(-1, 3) for each in track.segments if len(each)):
            require_few_points(count := count + len(fixes), name)
            # A receiver that has no fix yet may write zeros. NaN is neither kept nor wrong.
            size = (np.abs(fixes[:, :2]) / MOST_DEGREES).max(axis=1)
            segments.append(fixes[(size > 0) & (size <= 1)])
            wrong += int(np.count_nonzero(size > 1))
        if (segments := [fixes for fixes in segments if len(fixes)]) or track.line:
            tracks.append(replace(track, segments=segments))
    fault = f"{name} has coordinates that are not longitude and latitude."
    if wrong and not any(track.segments for track in tracks):
        raise RoutingError(fault)
    left_out = f"{fault} Such points were left out: {wrong:,}." if wrong else ""
    return tracks, list(filter(None, (remark, left_out)))


def _within_limit(member: Member) -> bytes:
    """Returns a file's content, unless a quick count finds too many points in it."""
    content, mark = member.read(), POINT_MARKS.get(member.kind)
    require_few_points(content.count(mark) if mark else 0, member.name)
    return content


def tracks_of(features: list[Feature]) -> list[Track]:
    """Returns a track for each feature with lines, or else one of all points that have a time."""
    tracks = list(map(track_of, features))
    if any(track.segments for track in tracks) or not features:
        return tracks
    keys = list(dict.fromkeys(key for _, row in features for key in row))
    for column in time_columns([plain_title(str(key)) for key in keys]):
        fixes = np.array(
            [
                (*shapely.get_coordinates(shape)[0], seconds_of(str(row.get(keys[column]))))
                for shape, row in features
                if shapely.get_num_coordinates(shape) == 1
            ]
        ).reshape(-1, 3)
        if len(np.unique((timed := fixes[np.isfinite(fixes[:, 2])])[:, 2])) > 1:
            return [Track([timed[np.argsort(timed[:, 2], kind="stable")]], tracks[0].activity)]
    return tracks


def track_of(feature: Feature) -> Track:
    """Returns a feature's lines as a track, with the times that converters of GPX write."""
    shape, row = feature
    nested = row.get("coordinateProperties")
    times = nested.get("times") if isinstance(nested, dict) else row.get("coordTimes")
    parts = times if isinstance(times, list) else []
    times = [time for part in parts for time in (part if isinstance(part, list) else [part])]
    activity = activity_of([row.get(key) for key in ("activity", "sport", "type", "Category")])
    columns = {key: each for key, each in row.items() if isinstance(each, str | int | float)}
    return Track(segments_of(shape, times), activity, str(row.get("name") or ""), columns)


def listed_activities(bundle: Bundle) -> dict[str, str]:
    """Returns each file's activity from the index of a Strava export, which its owner can edit."""

    def columns(plain_titles: list[str]) -> list[int]:
        wanted = "filename", "activitytype"
        return list(map(plain_titles.index, wanted)) if set(wanted) <= set(plain_titles) else []

    listed = {}
    for index in bundle.of_kinds(["strava"]):
        with suppress(RoutingError):  # Each file's own activity then counts.
            table = read_csv(index.read(), index.name, lambda row: len(columns(row)), "", columns)
            folder = index.name.rpartition("/")[0]
            plain_titles = list(map(plain_title, table.titles))
            for file, kind in table.cells[columns(plain_titles)].to_numpy():
                listed[f"{folder}/{file}"] = activity_of(kind)
    return listed
