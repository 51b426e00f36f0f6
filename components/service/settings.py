"""Holds the settings that a server's operator chooses."""

import os
import re
from dataclasses import dataclass
from ipaddress import ip_address
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from routing import RoutingError

if TYPE_CHECKING:
    from routing.maps.library import CitySource
    from routing.network.profiles import Timing

MOST_UPLOAD_BYTES = 300 * 2**20  # of the files for a city that is added from the page


@dataclass(frozen=True)
class Settings:
    # These are kept open, and the page begins with the first. Without any, it is the demo city.
    cities: tuple["CitySource", ...] = ()
    prefix: str = ""  # "" or "/like/this"
    shared: bool = True  # whether other computers may reach it
    adds_cities: bool = False  # whether the page may download and upload maps
    timing: "Timing" = "realistic"
    offers_prepared: bool = True  # whether cities other than `cities` may be opened


def url_prefix(text: str) -> str:
    """Returns a URL prefix, as people type it, in the form that `Settings` holds."""
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise RoutingError(f"The prefix must be a plain path such as /wellworn, not {text!r}.")
    return "".join(f"/{part}" for part in parts)


def switch(name: str, default: bool) -> bool:
    """Returns a setting of the environment that is 1 or 0, or else the default."""
    chosen = os.environ.get(name, "")
    if chosen not in ("", "0", "1"):
        raise RoutingError(f"{name} must be 0 or 1, not {chosen!r}.")
    return chosen == "1" if chosen else default


def tiles_url() -> str:
    """Returns the address of the online map's tiles, with {z}, {x} and {y} in it."""
    url = os.environ.get("WELLWORN_TILES_URL") or "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
    is_plain = re.fullmatch(r"https?://[\w.:\[\]-]+/\S*", url, re.ASCII)
    if not is_plain or set(re.findall(r"\{(.*?)\}", url)) != {*"zxy"}:
        raise RoutingError(
            "WELLWORN_TILES_URL must be like https://tiles.example.org/{z}/{x}/{y}.png, "
            f"not {url!r}."
        )
    return url


def tiles_origin() -> str:
    """Returns the scheme and host of the online map, which the page's security policy allows."""
    return "://".join(urlsplit(tiles_url())[:2])


def is_loopback(host: str) -> bool:
    """Returns whether a host's name or address means this computer."""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
