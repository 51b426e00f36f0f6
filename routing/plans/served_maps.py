"""Remembers which file a server showed under a city's name, since a plan holds only the name."""

from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from pydantic import BaseModel

from routing.cache import cache_folder
from routing.maps.library import CitySource, city_source, prepared


class ServedMap(BaseModel):
    path: Path
    elevation: list[Path]


def remember_served(source: CitySource) -> None:
    """Records that plans of this city's name are now made on these files."""
    record = _record_of(source.name)
    with suppress(OSError):  # A server must start even where the cache cannot be written.
        if source in (city_source(None), prepared().get(source.name)):
            record.unlink(missing_ok=True)
        else:
            rasters = [each.absolute() for each in source.elevation]
            served = ServedMap(path=source.path.absolute(), elevation=rasters)
            record.parent.mkdir(parents=True, exist_ok=True)
            record.write_text(served.model_dump_json(), encoding="utf-8")


def last_served(name: str) -> ServedMap | None:
    """Returns the files last served under a name, unless they are gone or were a prepared city."""
    try:
        served = ServedMap.model_validate_json(_record_of(name).read_bytes())
    except (OSError, ValueError):
        return None
    return served if served.path.is_file() else None


def _record_of(name: str) -> Path:
    return cache_folder() / "served" / f"{quote(name, safe='')}.json"
