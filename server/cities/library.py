"""The cities that a person has prepared. Each is a folder with its source file and `city.json`."""

import os
import re
from pathlib import Path
from typing import Literal, NamedTuple

import platformdirs
from pydantic import BaseModel

from routing import RoutingError
from routing.cache import cache_folder
from routing.files import user_path
from routing.network.load import DEMO_CITY, map_name
from routing.preference.named_streets import plain_letters
from server.cities.city import City, title_of


class Card(BaseModel):
    version: Literal[1] = 1
    title: str
    file: str


class Entry(NamedTuple):
    path: Path
    name: str  # in links, flags and the browser's storage
    title: str

    def open(self) -> City:
        return City(self.path, self.name, self.title)


def library_folder() -> Path:
    """Not in the usual cache folder, which a system may empty."""
    if os.environ.get("WELLWORN_CACHE"):
        return cache_folder() / "cities"
    return platformdirs.user_data_path("wellworn", appauthor=False) / "cities"


def prepared() -> dict[str, Entry]:
    entries = {}
    for path in sorted(library_folder().glob("[!.]*/city.json")):
        try:
            card = Card.model_validate_json(path.read_bytes())
        except (OSError, ValueError):
            continue  # damaged, or of a later version: it stays as it is
        name = path.parent.name
        entries[name] = Entry(path.with_name(Path(card.file).name), name, card.title)
    return entries


def entry_for(wanted: Path | None) -> Entry:
    """What `--map` means: a file, or else a prepared city's name."""
    path = DEMO_CITY if wanted is None else user_path(wanted)
    if not path.is_file() and len(path.parts) == 1:
        cities = prepared()
        if city := cities.get(path.name) or cities.get(slug(path.name)):
            return city
        if slug(path.name) == map_name(DEMO_CITY):
            return entry_for(None)
        if not path.suffix:
            raise RoutingError(
                f"{path} is neither a file nor a prepared city. "
                f"Prepared are: {', '.join(cities) or 'none yet'}."
            )
    return Entry(path, map_name(path), title_of(map_name(path)))


def slug(title: str) -> str:
    return re.sub(r"[\W_]+", "-", plain_letters(title))[:60].strip("-")
