"""The cities that a person has prepared. Each is a folder with its source file and `city.json`."""

import gc
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

import platformdirs
from pydantic import BaseModel

from routing import RoutingError
from routing.cache import cache_folder
from routing.files import user_path
from routing.matching.matcher import compile_matching
from routing.network.cut import Box, cut
from routing.network.download import Progress, download
from routing.network.load import DEMO_CITY, MapFile, map_name
from routing.preference.named_streets import plain_letters
from server.answers import warm_up
from server.city import City, title_of


class _Card(BaseModel):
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
            card = _Card.model_validate_json(path.read_bytes())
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
        if city := cities.get(path.name) or cities.get(_slug(path.name)):
            return city
        if _slug(path.name) == map_name(DEMO_CITY):
            return entry_for(None)
        if not path.suffix:
            raise RoutingError(
                f"{path} is neither a file nor a prepared city. "
                f"Prepared are: {', '.join(cities) or 'none yet'}."
            )
    return Entry(path, map_name(path), title_of(map_name(path)))


def add_file(
    source: Path, title: str | None, box: Box | None, progress: Progress, served: str = ""
) -> Entry:
    """`served` is a name that the new city must not get, as that server would hide it."""
    file = MapFile(source)
    if box and file.is_graphml:
        raise RoutingError("--bbox cuts only OpenStreetMap files, not GraphML.")
    if file.is_dimacs:
        raise RoutingError("A DIMACS network is three files, so it cannot be kept. Use --map.")

    def make(folder: Path) -> Path:
        if box is None:
            return Path(shutil.copyfile(source, folder / source.name))
        progress(f"Cutting the city out of {source.name}")
        cut(source, box, target := folder / f"{map_name(source)}.osm.pbf")
        return target

    return _add(title or title_of(map_name(source)), make, progress, served)


def add_download(box: Box, title: str, progress: Progress, served: str = "") -> Entry:
    def make(folder: Path) -> Path:
        download(box, target := folder / "map.osm.pbf", progress)
        return target

    return _add(title, make, progress, served)


def _add(title: str, make: Callable[[Path], Path], progress: Progress, served: str) -> Entry:
    """All or nothing. Another map with the same title is kept, and this one gets a number."""
    if not _slug(title):
        raise RoutingError(f"A city's name needs a letter or a digit, which {title!r} lacks.")
    try:
        library_folder().mkdir(parents=True, exist_ok=True)
        remove_old(library_folder().glob(".draft-*"))
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=library_folder()) as outer:
            (draft := Path(outer, "city")).mkdir()
            city = City(make(draft), _slug(title), title)
            progress("Reading the streets")
            prepare_in_turn(city, progress)
            progress("Saving")
            for number in range(1, 1000):
                name = _slug(title) + f"-{number}" * (number > 1)
                if name in (served, map_name(DEMO_CITY)):
                    continue
                if (same := prepared().get(name)) and _holds(same, city):
                    return same
                if not (library_folder() / name).exists():
                    break
            card = _Card(title=title + f" ({number})" * (number > 1), file=city.file.path.name)
            (draft / "city.json").write_text(card.model_dump_json(), encoding="utf-8")
            draft.rename(library_folder() / name)
    except OSError as error:
        raise RoutingError(f"Cannot save in {library_folder()}: {error.strerror}.") from error
    return prepared()[name]


def prepare_in_turn(city: City, progress: Progress = lambda _: None) -> None:
    """Fills the caches. Each step has a City of its own, so that memory holds one at a time."""
    profiles = City(city.file.path).read()
    for profile in profiles:
        gc.collect()
        progress(f"Indexing the streets for {profile}")
        warm_up(City(city.file.path, city.name), profile)
    compile_matching()


def remove_old(folders: Iterable[Path]) -> None:
    """Those that a process left behind, a day or more ago."""
    for folder in folders:
        with suppress(OSError):
            if folder.stat().st_mtime < time.time() - 24 * 3600:
                shutil.rmtree(folder)


def _holds(entry: Entry, city: City) -> bool:
    return entry.path.exists() and MapFile(entry.path).digest == city.file.digest


def _slug(title: str) -> str:
    return re.sub(r"[\W_]+", "-", plain_letters(title))[:60].strip("-")
