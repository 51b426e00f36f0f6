"""Adds a city to the library, from a file or a download."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from routing import RoutingError
from routing.cache import remove_old
from routing.network.cut import Box, cut
from routing.network.download import Progress, download
from routing.network.load import DEMO_CITY, MapFile, map_name
from server.cities.city import City, title_of
from server.cities.library import Card, Entry, library_folder, prepared, slug
from server.cities.warming import prepare_in_turn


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
    if not slug(title):
        raise RoutingError(f"A city's name needs a letter or a digit, which {title!r} lacks.")
    try:
        library_folder().mkdir(parents=True, exist_ok=True)
        remove_old(library_folder().glob(".draft-*"))
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=library_folder()) as outer:
            (draft := Path(outer, "city")).mkdir()
            city = City(make(draft), slug(title), title)
            progress("Reading the streets")
            prepare_in_turn(city, progress)
            progress("Saving")
            for number in range(1, 1000):
                name = slug(title) + f"-{number}" * (number > 1)
                if name in (served, map_name(DEMO_CITY)):
                    continue
                if (same := prepared().get(name)) and _holds(same, city):
                    return same
                if not (library_folder() / name).exists():
                    break
            card = Card(title=title + f" ({number})" * (number > 1), file=city.file.path.name)
            (draft / "city.json").write_text(card.model_dump_json(), encoding="utf-8")
            draft.rename(library_folder() / name)
    except OSError as error:
        raise RoutingError(f"Cannot save in {library_folder()}: {error.strerror}.") from error
    return prepared()[name]


def _holds(entry: Entry, city: City) -> bool:
    return entry.path.exists() and MapFile(entry.path).digest == city.file.digest
