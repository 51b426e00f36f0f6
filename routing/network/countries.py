"""Lists the rules that differ between countries, by their ISO codes. docs/maps.md shows them."""

from typing import NamedTuple

_MPH = 1.609344


class Limits(NamedTuple):
    """The km/h that a country's law allows a car where no sign says otherwise."""

    urban: float = 50
    rural: float = 80
    motorway: float = 120


LIMITS = {
    "AT": Limits(50, 100, 130),
    "AU": Limits(50, 100, 110),
    "BE": Limits(50, 90, 120),
    "BE-BRU": Limits(30, 70, 120),
    "BE-VLG": Limits(50, 70, 120),
    "CZ": Limits(50, 90, 130),
    "DE": Limits(50, 100, 130),  # On a motorway it is only advice.
    "DK": Limits(50, 80, 130),
    "ES": Limits(50, 90, 120),
    "FR": Limits(50, 80, 130),
    "GB": Limits(30 * _MPH, 60 * _MPH, 70 * _MPH),
    "HU": Limits(50, 90, 130),
    "IT": Limits(50, 90, 130),
    "JP": Limits(60, 60, 100),
    "NL": Limits(50, 80, 100),  # by day
    "NO": Limits(50, 80, 110),
    "NZ": Limits(50, 100, 100),
    "PL": Limits(50, 90, 140),
    "PT": Limits(50, 90, 120),
    "RO": Limits(50, 90, 130),
    "RU": Limits(60, 90, 110),
    "SE": Limits(50, 70, 110),
    "SK": Limits(50, 90, 130),
    "UA": Limits(50, 90, 130),
}

# The profiles that may use a kind of way when no tag says otherwise, where that is not the usual.
_CARS_ONLY_ON_TRUNKS = dict.fromkeys(("trunk", "trunk_link"), "drive")
OPEN_TO = {
    **dict.fromkeys(("AT", "BE", "CH", "DK", "FR", "HU", "LI", "SK"), _CARS_ONLY_ON_TRUNKS),
    **{country: {"pedestrian": "bike walk"} for country in ("AX", "FI", "NO", "SE")},
}

_LEFT = """
    AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GY HK ID IE IM IN JE JM JP KE KI KN
    KY LC LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK TL TO
    TT TV TZ UG VC VG VI WS ZA ZM ZW
"""
KEEPING_LEFT = frozenset(_LEFT.split())


def limits_in(region: str) -> Limits:
    """Returns the limits of a country, or of a region such as "DE-BW", in either case."""
    region = region.upper().replace("UK", "GB")
    return LIMITS.get(region) or LIMITS.get(region[:2]) or Limits()
