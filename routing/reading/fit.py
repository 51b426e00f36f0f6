"""Reads tracks from Garmin's FIT format."""

import io
from collections.abc import Callable
from math import nan

from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.reading.coordinates import DEGREES_PER_SEMICIRCLE
from routing.reading.limits import require_few_points
from routing.reading.track import Track, activity_of

_LATITUDE, _LONGITUDE, _TIMESTAMP = 0, 1, 253  # fields of a record
_EPOCH = 631_065_600  # FIT's, in seconds since 1970


def fit_tracks(
    content: bytes, name: str, progress: Callable[[float], None]
) -> tuple[list[Track], str]:
    """Returns a track for each sport, with a break where the timer stopped, and any damage."""
    from fitdecode import CrcCheck, ErrorHandling, FitDataMessage, FitReader

    if not any(content[4:8]):  # A device writes the size last, so a flat battery leaves it 0.
        content = content[:4] + b"\xff" * 4 + content[8:]
    tracks, stream, count = [Track()], io.BytesIO(content), 0
    options = {"check_crc": CrcCheck.DISABLED, "error_handling": ErrorHandling.IGNORE}
    try:
        for number, frame in enumerate(FitReader(stream, processor=None, **options)):
            kind, track = isinstance(frame, FitDataMessage) and frame.name, tracks[-1]
            if kind == "record":
                values = {each.def_num: each.raw_value for each in reversed(frame.fields)}
                lon, lat = values.get(_LONGITUDE), values.get(_LATITUDE)
                if lon is not None and lat is not None:
                    require_few_points(count := count + 1, name)
                    lon, lat = lon * DEGREES_PER_SEMICIRCLE, lat * DEGREES_PER_SEMICIRCLE
                    track.segments[-1] += lon, lat, (values.get(_TIMESTAMP) or nan) + _EPOCH
            elif kind in ("event", "sport", "session"):
                said = {each.name: str(each.value) for each in frame.fields}
                activity = activity_of((said.get("sport"), said.get("sub_sport")))
                if kind == "sport" and track.segments[0] and track.activity not in ("", activity):
                    tracks.append(Track())
                tracks[-1].activity = tracks[-1].activity or activity
                is_stop = said.get("event") == "timer" and "stop" in said.get("event_type", "")
                if is_stop and track.segments[-1]:
                    track.segments.append([])
            if number % 2000 == 0:
                checkpoint()
                progress(stream.tell() / len(content))
    except RoutingError:
        raise
    except Exception:  # The library raises errors of any type for a damaged file.
        return tracks, f"{name} is damaged or cut short."
    return tracks, ""
