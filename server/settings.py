"""Holds the settings that a server's operator chooses."""

import re
from dataclasses import dataclass
from ipaddress import ip_address
from typing import TYPE_CHECKING

from routing import RoutingError

if TYPE_CHECKING:
    from routing.maps.library import CitySource
    from routing.network.profiles import Timing


@dataclass(frozen=True)
class Settings:
    cities: tuple[
        "CitySource", ...
    ] = ()  # to keep open, the page's own first; none for the demo city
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


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
