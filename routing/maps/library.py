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
    """Version 1 had only a title and a file."""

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
        """For a file that is not in the library."""
        return cls(path, map_name(path), title_of(map_name(path)))


def library_folder() -> Path:
    """Not in the usual cache folder, which a system may empty."""
    if os.environ.get("WELLWORN_CACHE"):
        return cache_folder() / "cities"
    return platformdirs.user_data_path("wellworn", appauthor=False) / "cities"


def prepared() -> dict[str, CitySource]:
    cards = sorted(library_folder().glob(f"[!.]*/{RECORD_FILE}"))
    return {entry.name: entry for card in cards if (entry := source_in(card.parent))}


def source_in(folder: Path) -> CitySource | None:
    """None for a city that is absent, damaged or of a later version: it stays as it is."""
    try:
        card = CityRecord.model_validate_json((folder / RECORD_FILE).read_bytes())
    except (OSError, ValueError):
        return None
    rasters = (folder / Path(each).parent.name / Path(each).name for each in card.elevation)
    return CitySource(
        folder / Path(card.file).name, folder.name, card.title, tuple(rasters), card.date
    )


def city_source(wanted: str | os.PathLike[str] | None) -> CitySource:
    """What `--map` means: a file, or else a prepared city's name."""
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
    """The file's name without its format's endings."""
    return re.sub(r"(?i)(\.(osm|pbf|gr|gz|bz2|graphml))+$", "", path.name)


def title_of(name: str) -> str:
    return name.replace("_", " ").replace("-", " ").title()


def slug(title: str) -> str:
    return re.sub(r"[\W_]+", "-", plain_letters(title))[:60].strip("-")
