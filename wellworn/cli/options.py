"""Defines the flags that several subcommands share, and parses their values."""

import re
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

import typer

if TYPE_CHECKING:
    from routing.maps.library import CitySource

MapOption: TypeAlias = Annotated[
    Path | None,
    typer.Option(
        "--map",
        metavar="FILE",
        help="A map file, or a prepared city's name.  [default: Gothenburg]",
    ),
]
TimingOption: TypeAlias = Annotated[
    Literal["realistic", "free-flow"],
    typer.Option(help="free-flow is at the speed limit, without delays or hills."),
]
ElevationOption: TypeAlias = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Heights for the map: .hgt or GeoTIFF. May be repeated."),
]
HostOption: TypeAlias = Annotated[
    str,
    typer.Option(
        envvar="WELLWORN_HOST", help="The address to listen on. 0.0.0.0 lets other computers in."
    ),
]
PortOption: TypeAlias = Annotated[
    int, typer.Option(min=1, max=65535, help="The port to listen on.")
]
WorkersOption: TypeAlias = Annotated[int, typer.Option(min=1, help="How many processes answer.")]
PrefixOption: TypeAlias = Annotated[
    str, typer.Option(metavar="/PATH", help="Serve under this path, behind a proxy.")
]
PublicUrlOption: TypeAlias = Annotated[
    str | None,
    typer.Option(
        metavar="URL",
        envvar="WELLWORN_PUBLIC_URL",
        help="Behind a proxy: the address that people use.",
    ),
]

_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_SECONDS_PER_UNIT = (
    dict.fromkeys(("h", "hr", "hour", "hours"), 3600)
    | dict.fromkeys(("min", "mins", "minute", "minutes"), 60)
    | dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1)
)


def chosen_city(map_file: Path | None, elevation: list[Path] | None) -> "CitySource":
    """Returns the city that --map and --elevation name.

    Rasters that are given replace a prepared city's own.
    """
    from routing.files import user_path
    from routing.maps.library import city_source

    source = city_source(map_file)
    return source._replace(elevation=tuple(map(user_path, elevation))) if elevation else source


def is_name(text: str) -> bool:
    """Returns whether an end is given by name. Numbers alone are coordinates, right or wrong."""
    return any(letter.isalpha() for letter in re.sub(r"(?i)(?<=[\d°'\"])\s*[NSEW]\b", "", text))


def lon_lat(text: str, flag: str) -> tuple[float, float]:
    """Parses "LAT,LON", as map sites copy it, into a longitude and a latitude."""
    plain = re.sub(r"(\d),(\d+)[,;\s]+([-+]?\d+),(\d)", r"\1.\2,\3.\4", text)  # decimal commas
    pair = re.fullmatch(rf"[\s(]*([-+]?{_NUMBER})\s*,\s*([-+]?{_NUMBER})[\s)]*", plain)
    if pair is None:
        raise typer.BadParameter(f"{text!r} is not LAT,LON, such as 57.70,11.95.", param_hint=flag)
    latitude, longitude = map(float, pair.groups())
    if abs(latitude) > 90:
        hint = " Are the latitude and longitude swapped?" if abs(longitude) <= 90 else ""
        raise typer.BadParameter(f"No latitude is {latitude:g}.{hint}", param_hint=flag)
    if abs(longitude) > 720:
        raise typer.BadParameter(f"No longitude is {longitude:g}.", param_hint=flag)
    return longitude, latitude


def seconds(text: str) -> float:
    """Parses a duration such as "5min", "90s" or "1h 30min" into seconds.

    A bare 5 could mean minutes or seconds, so it is refused.
    """
    part = rf"\s*({_NUMBER})\s*({'|'.join(_SECONDS_PER_UNIT)})(?![a-z])\s*"
    if re.fullmatch(r"0+", text):
        return 0
    if not re.fullmatch(f"(?:{part})+", text.lower()):
        raise typer.BadParameter(f"{text!r} is not a time with a unit, such as 5min or 90s.")
    parts = re.findall(part, text.lower())
    return float(sum(Decimal(number) * _SECONDS_PER_UNIT[unit] for number, unit in parts))


def kilometres(text: str) -> float:
    """Parses a length such as "3", "2.5km" or "800m" into kilometres."""
    found = re.fullmatch(rf"\s*({_NUMBER})\s*(km|m|)\s*", text.lower())
    if found is None:
        raise typer.BadParameter(f"{text!r} is not a length, such as 3 for 3 km, or 800m.")
    return float(Decimal(found[1]) / (1000 if found[2] == "m" else 1))


def share(text: str) -> float:
    """Parses a share such as "0.3" or "30%"."""
    found = re.fullmatch(rf"\s*({_NUMBER}(?:e-?\d{{1,2}})?)\s*(%?)\s*", text)
    if found is None:
        raise typer.BadParameter(f"{text!r} is not a share of zero or more, such as 0.3 or 30%.")
    return float(Decimal(found[1]) / (100 if found[2] else 1))
