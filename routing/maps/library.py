"""Finds and records prepared cities. Each is a folder with its source files and `city.json`."""

import datetime
import os
import re
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, NamedTuple

import platformdirs
from pydantic import BaseModel
from pydantic_core import from_json

from routing.cache import cache_folder
from routing.drafts import new_draft
from routing.errors import RoutingError
from routing.files import user_path
from routing.folding import fold_text
from routing.maps.osm.osm_file import FORMATS
from routing.maps.osm_map import OsmMap
from routing.network.profiles import PROFILES

DEMO_CITY = Path(str(files("routing.maps") / "demo" / "gothenburg.osm.pbf"))
RECORD_FILE = "city.json"


class CityRecord(BaseModel):
    """The content of `city.json`."""

    version: Literal[2] = 2
    title: str
    file: str
    date: datetime.date | None = None  # on which conditional tags are judged
    elevation: list[str] = []  # each is "FOLDER/FILE", within the city's folder


class CitySource(NamedTuple):
    """Everything that a city's networks are made from."""

    path: Path
    name: str  # in links, flags and the browser's storage
    title: str
    elevation: tuple[Path, ...] = ()
    date: datetime.date | None = None  # None stands for the date of the file's own data

    @classmethod
    def of(cls, path: Path) -> "CitySource":
        """Returns the source for a file that is not in the library."""
        return cls(path, map_name(path), title_of(map_name(path)))


def library_folder() -> Path:
    """Returns the folder of prepared cities, which is not in a cache that a system may empty."""
    if os.environ.get("WELLWORN_CACHE"):
        return cache_folder() / "cities"
    return platformdirs.user_data_path("wellworn", appauthor=False) / "cities"


def prepared() -> dict[str, CitySource]:
    """Returns the prepared cities that can be opened, by name."""
    records = sorted(library_folder().glob(f"[!.]*/{RECORD_FILE}"))
    return {source.name: source for record in records if (source := source_in(record.parent))}


def source_in(folder: Path) -> CitySource | None:
    """Returns the city in a folder; None if it is absent, damaged or of a later version."""
    try:
        fields = from_json((folder / RECORD_FILE).read_bytes())
        if fields["version"] == 1:
            return _upgraded(folder, fields)
        return _source_of(folder, CityRecord.model_validate(fields))
    except (OSError, ValueError, LookupError, TypeError, RoutingError):
        return None


def write_record(source: CitySource) -> None:
    """Writes the `city.json` beside a city's map, wholly or not at all."""
    rasters = [f"{path.parent.name}/{path.name}" for path in source.elevation]
    record = CityRecord(
        title=source.title, file=source.path.name, date=source.date, elevation=rasters
    )
    with new_draft(source.path.parent) as draft:
        with (draft / RECORD_FILE).open("wb") as file:
            file.write(record.model_dump_json().encode())
            file.flush()
            os.fsync(file.fileno())  # A power cut could otherwise leave it empty.
        (draft / RECORD_FILE).replace(source.path.with_name(RECORD_FILE))


def salvaged(name: str) -> CitySource | None:
    """Returns a city whose `city.json` is damaged, from its folder and what is left of that file.

    Returns None if the city is whole, was made by a later version, or has lost its map too.
    """
    folder = library_folder() / name
    maps = [path for path in folder.glob("*") if path.name.lower().endswith((*FORMATS, ".graphml"))]
    if len(maps) != 1 or source_in(folder):
        return None
    rasters = sorted(f"{path.parent.name}/{path.name}" for path in folder.glob("elevation-*/*"))
    found = {"file": maps[0].name, "elevation": rasters}
    record = CityRecord.model_validate(found | {"title": title_of(name)})
    with suppress(OSError, ValueError, LookupError, TypeError):
        remains = from_json((folder / RECORD_FILE).read_bytes(), allow_partial=True)
        if remains["version"] > record.version:
            return None
        record = CityRecord.model_validate(record.model_dump() | remains | found)
    return _source_of(folder, record)


def _upgraded(folder: Path, fields: dict[str, Any]) -> CitySource:
    """Rewrites a record of version 1, which has no date, with the one that the city goes by.

    That is the date of the map's data, or else the day on which its file was saved.
    """
    source = _source_of(folder, CityRecord.model_validate(fields | {"version": 2}))
    saved = datetime.datetime.fromtimestamp(source.path.stat().st_mtime, datetime.UTC).date()
    is_osm = source.path.name.lower().endswith(FORMATS)
    source = source._replace(date=(OsmMap(source.path).ways.date if is_osm else None) or saved)
    with suppress(OSError):  # The library may be read-only.
        write_record(source)
    return source


def _source_of(folder: Path, record: CityRecord) -> CitySource:
    rasters = (folder / Path(each).parent.name / Path(each).name for each in record.elevation)
    return CitySource(
        folder / Path(record.file).name, folder.name, record.title, tuple(rasters), record.date
    )


def city_source(wanted: str | os.PathLike[str] | None) -> CitySource:
    """Returns the source that `--map` names: a file, a prepared city, or for None the demo city."""
    if not isinstance(wanted, str | os.PathLike | None):
        raise RoutingError(f"A map is given by its file's path, not a {type(wanted).__name__}.")
    path = DEMO_CITY if wanted is None else user_path(wanted)
    if not path.is_file() and len(path.parts) == 1:
        cities = prepared()
        if city := cities.get(path.name) or cities.get(slug(path.name)):
            return city
        if slug(path.name) == map_name(DEMO_CITY):
            return city_source(None)
        if (name := slug(path.name)) and (library_folder() / name).is_dir():
            raise RoutingError(_why_unreadable(name))
        if not path.suffix:
            hint = f' For that profile, write profile="{path}".' if str(path) in PROFILES else ""
            raise RoutingError(
                f"{path} is neither a file nor a prepared city. "
                f"Prepared are: {', '.join(cities) or 'none yet'}.{hint}"
            )
    return CitySource.of(path)


def _why_unreadable(name: str) -> str:
    folder = library_folder() / name
    if salvaged(name):
        return f"{folder / RECORD_FILE} is damaged. To mend it, run: wellworn prepare {name}"
    return (
        f"The city in {folder} was prepared by a later version of Wellworn, or has lost its map. "
        "Upgrade Wellworn, or delete that folder and prepare the city again."
    )


def map_name(path: Path) -> str:
    """Returns the file's name without its format's endings."""
    return re.sub(r"(?i)(\.(osm|pbf|gr|gz|bz2|graphml))+$", "", path.name)


def title_of(name: str) -> str:
    """Returns a title for a map that has only a file's name."""
    return name.replace("_", " ").replace("-", " ").title()


def slug(title: str) -> str:
    """Returns the name by which links and flags know a city of this title."""
    return re.sub(r"[\W_]+", "-", fold_text(title))[:60].strip("-")
