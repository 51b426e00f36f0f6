"""Finds the country in which a way lies, and gives its tags what that country implies."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np
import tzfpy

from routing.arrays import Floats, Ints
from routing.network.roads import COUNTRY, Tags, speed_limit

# These give a limit by its kind, such as "DE:zone30", where `maxspeed` is absent.
IMPLYING_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")


def countries_at(points: Floats) -> list[str]:
    """Returns the ISO code of the country at each lon/lat point, or "" at sea.

    No time zone of `zone.tab` lies in two countries, so the zones' outlines serve as borders.

    >>> countries_at(np.array([(6.08, 50.77), (6.01, 50.77), (-30, 40)]))
    ['DE', 'NL', '']
    """
    return [_country_of_zone().get(tzfpy.get_tz(lon, lat), "") for lon, lat in points.tolist()]


def localised(kinds: Sequence[Tags], kind: Ints, points: Floats) -> tuple[list[Tags], Ints]:
    """Returns new sets of tags and each way's number among them, given a point on each way."""
    found: dict[tuple[int, str], int] = {}
    pairs = zip(kind.tolist(), countries_at(points), strict=True)
    local_kind = np.array([found.setdefault(pair, len(found)) for pair in pairs], np.int64)
    return [in_country(kinds[number], country) for number, country in found], local_kind


def in_country(tags: Tags, country: str) -> Tags:
    """Returns a way's tags with its country, and with any limit that they imply as a number."""
    local = {**tags, COUNTRY: country}
    for key in ("maxspeed", *IMPLYING_KEYS):
        if limit := speed_limit(tags.get(key, ""), country):
            if limit != speed_limit(tags.get("maxspeed", "")):
                local["maxspeed"] = f"{limit:g}"
            break
    return local


@cache
def _country_of_zone() -> dict[str, str]:
    lines = files("tzdata.zoneinfo").joinpath("zone.tab").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {zone: country for country, _, zone, *_ in rows}
