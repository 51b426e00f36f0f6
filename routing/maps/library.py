"""The cities that a person has prepared. Each is a folder with its source files and `city.json`."""

import datetime
import os
import re
from importlib.resources import files
from pathlib import Path
from typing import Literal, NamedTuple

import platformdirs
from pydantic import BaseModel

from routing.cache import cache_folder
from routing.errors import RoutingError
from routing.files import user_path
from routing.letters import plain_letters
from routing.network.profiles import PROFILES

DEMO_CITY = Path(str(files("routing.maps") / "demo" / "gothenburg.osm.pbf"))
RECORD_FILE = "city.json"


class CityRecord(BaseModel):
    """The content of `city.json`. Version 1 had only a title and a file."""

    version: Literal[1, 2] = 2
    title: str
    file: str
    date: datetime.date | None = None  # on which conditional tags are judged
    elevation: list[str] = []  # each is "FOLDER/FILE", within the city's folder


class CitySource(NamedTuple):
    """A city's source: all that its networks are made from."""

    path: Path
    name: str  # in links, flags and the browser's storage
    title: str
    elevation: tuple[Path, ...] = ()
    date: datetime.date | None = None  # None: what the file says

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
    records = sorted(library_folder().glob(f"[!.]*/{RECORD_FILE}"))
    return {source.name: source for record in records if (source := source_in(record.parent))}


def source_in(folder: Path) -> CitySource | None:
    """Returns the city in a folder; None if it is absent, damaged or of a later version."""
    try:
        record = CityRecord.model_validate_json((folder / RECORD_FILE).read_bytes())
    except (OSError, ValueError):
        return None
    rasters = (folder / Path(each).parent.name / Path(each).name for each in record.elevation)
    return CitySource(
        folder / Path(record.file).name, folder.name, record.title, tuple(rasters), record.date
    )


def city_source(wanted: str | os.PathLike[str] | None) -> CitySource:
    """Returns the source that `--map` names: a file, or else a prepared city."""
    if not isinstance(wanted, str | os.PathLike | None):
        raise RoutingError(f"A map is given by its file's path, not a {type(wanted).__name__}.")
    path = DEMO_CITY if wanted is None else user_path(wanted)
    if not path.is_file() and len(path.parts) == 1:
        cities = prepared()
        if city := cities.get(path.name) or cities.get(slug(path.name)):
            return city
        if slug(path.name) == map_name(DEMO_CITY):
            return city_source(None)
        if not path.suffix:
            hint = f' For that profile, write profile="{path}".' if str(path) in PROFILES else ""
            raise RoutingError(
                f"{path} is neither a file nor a prepared city. "
                f"Prepared are: {', '.join(cities) or 'none yet'}.{hint}"
            )
    return CitySource.of(path)


def map_name(path: Path) -> str:
    """Returns the file's name without its format's endings."""
    return re.sub(r"(?i)(\.(osm|pbf|gr|gz|bz2|graphml))+$", "", path.name)


def title_of(name: str) -> str:
    return name.replace("_", " ").replace("-", " ").title()


def slug(title: str) -> str:
    return re.sub(r"[\W_]+", "-", plain_letters(title))[:60].strip("-")
