"""Adds a city to the library, from a file or a download, and changes a city's elevation."""

import datetime
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from components.service.cities.city import City
from components.service.cities.warming import fill_caches
from routing import RoutingError
from routing.checkpoints import checkpoint
from routing.drafts import new_draft, remove_abandoned
from routing.maps import map_cache
from routing.maps.elevation.tile_download import download_elevation
from routing.maps.library import (
    DEMO_CITY,
    CitySource,
    library_folder,
    map_name,
    prepared,
    salvaged,
    slug,
    source_in,
    title_of,
    write_record,
)
from routing.maps.map_file import MapFile
from routing.maps.osm.cut import Box, cut
from routing.maps.osm.download import Progress, download
from routing.network.profiles import Timing

Rasters: TypeAlias = Sequence[Path] | Literal["download"]


class Added(NamedTuple):
    """A city in the library, with sentences on whatever it lacks."""

    source: CitySource
    remarks: list[str]


def add_file(
    source: CitySource,
    title: str | None,
    box: Box | None,
    progress: Progress,
    served: str = "",
    elevation: Rasters | None = None,
    timing: Timing = "realistic",
) -> Added:
    """Adds a map file, or the part of it within `box`, to the library as a city.

    `served` is a name that the new city must not get, as the running server would hide it.
    """
    file = MapFile.of(source)
    if elevation is None and source.elevation:
        elevation = source.elevation
    if box and file.is_graphml:
        raise RoutingError("--bbox cuts only OpenStreetMap files, not GraphML.")
    if file.is_dimacs:
        raise RoutingError("A DIMACS network is three files, so it cannot be kept. Use --map.")

    def make(folder: Path) -> Path:
        if box is None:
            return Path(shutil.copyfile(file.path, folder / file.path.name))
        progress(f"Cutting the city out of {file.path.name}")
        cut(file.path, box, target := folder / f"{file.name}.osm.pbf")
        return target

    return _add(
        title or title_of(file.name), make, elevation, timing, progress, served, source.date
    )


def add_download(
    box: Box,
    title: str,
    progress: Progress,
    served: str = "",
    elevation: Rasters = "download",
    timing: Timing = "realistic",
) -> Added:
    """Downloads the map of a box, and adds it to the library as a city with today's date."""
    remarks: list[str] = []

    def make(folder: Path) -> Path:
        remarks.extend(download(box, target := folder / "map.osm.pbf", progress))
        return target

    today = datetime.datetime.now(datetime.UTC).date()
    added = _add(title, make, elevation, timing, progress, served, today)
    return added._replace(remarks=remarks + added.remarks)


def set_elevation(
    source: CitySource, elevation: Rasters | None, progress: Progress, timing: Timing = "realistic"
) -> Added:
    """Replaces a prepared city's elevation, wholly or not at all, and writes its record anew.

    With None, or where a download fails, the city keeps the elevation that it has.
    """
    with _draft() as draft, _locked_library(progress):
        # Another process may have changed the city while this one waited.
        source = source_in(source.path.parent) or source
        return _update(source, elevation, timing, draft, progress)


def remove_leftovers() -> None:
    """Removes the drafts of servers that were killed, and the cached maps that are due."""
    with suppress(OSError):
        remove_abandoned(library_folder())
        map_cache.trim()


def _update(
    source: CitySource, elevation: Rasters | None, timing: Timing, draft: Path, progress: Progress
) -> Added:
    """Does the work of `set_elevation`, while the library is locked."""
    folder, readable = source.path.parent, tuple(filter(Path.exists, source.elevation))
    old_cache = MapFile.of(source._replace(elevation=readable)).folder
    source, remarks = _prepared(source, elevation, timing, draft, progress)
    for rasters in draft.glob("elevation-*"):
        rasters.rename(folder / rasters.name)
    write_record(source)
    source = prepared()[source.name]
    for rasters in set(folder.glob("elevation-*")) - {path.parent for path in source.elevation}:
        shutil.rmtree(rasters, ignore_errors=True)
    file = MapFile.of(source)
    if old_cache != file.folder:
        shutil.rmtree(old_cache, ignore_errors=True)
    file.note_use()
    return Added(source, remarks)


def _add(
    title: str,
    make: Callable[[Path], Path],
    elevation: Rasters | None,
    timing: Timing,
    progress: Progress,
    served: str,
    date: datetime.date | None,
) -> Added:
    """Adds the map that `make` writes to the library, wholly or not at all.

    Another map with the same title is kept, and this one gets a number.
    """
    if not slug(title):
        raise RoutingError(f"A city's name needs a letter or a digit, which {title!r} lacks.")
    with _draft() as draft:
        path = make(draft)
        with _locked_library(progress):
            if same := next(
                (city for city in _namesakes(title, served) if _holds(city, path)), None
            ):
                return _update(same, elevation, timing, draft, progress)
            number, name = next(
                each for each in _names(title, served) if not (library_folder() / each[1]).exists()
            )
            new = CitySource(path, name, f"{title} ({number})" if number > 1 else title, (), date)
            source, remarks = _prepared(new, elevation, timing, draft, progress)
            write_record(source)
            draft.rename(library_folder() / name)
            MapFile.of(source := prepared()[name]).note_use()
    return Added(source, remarks)


@contextmanager
def _draft() -> Iterator[Path]:
    """Yields a temporary folder within the library, so that it can be moved into place at once."""
    try:
        with new_draft(library_folder()) as draft:
            yield draft
    except OSError as error:
        raise RoutingError(f"Cannot save in {library_folder()}: {error.strerror}.") from error


@contextmanager
def _locked_library(progress: Progress) -> Iterator[None]:
    """Waits until no other thread or process changes the library, and keeps them out meanwhile."""
    from filelock import FileLock, Timeout

    lock = FileLock(library_folder() / ".lock", timeout=0.2)
    while not lock.is_locked:
        try:
            lock.acquire()
        except Timeout:
            progress("Waiting for another city that is being prepared")
            checkpoint()
    try:
        yield
    finally:
        lock.release()


def _prepared(
    source: CitySource, elevation: Rasters | None, timing: Timing, draft: Path, progress: Progress
) -> Added:
    """Puts new rasters into the draft, settles the date, and fills the caches."""
    progress("Reading the streets")
    remarks, folder = [], draft / f"elevation-{secrets.token_hex(4)}"
    if elevation == "download":
        points = City(source._replace(elevation=()), timing).basemap_roads.land_points
        try:
            folder.mkdir()
            source = source._replace(elevation=tuple(download_elevation(points, folder, progress)))
        except RoutingError as error:
            shutil.rmtree(folder)
            cause = str(error).split(". ")[0].rstrip(".")
            outcome = "keeps the elevation that it had" if source.elevation else "counts as flat"
            remarks.append(
                f"No elevation was fetched, so the city {outcome}: {cause}. "
                "To try again, run wellworn prepare with the city's name and --elevation download."
            )
    elif elevation is not None:
        source = source._replace(elevation=_copied(source, elevation, folder))
    fill_caches(city := City(source, timing), progress)
    progress("Saving")
    checkpoint()
    return Added(source._replace(date=City(source, timing).file.date), remarks + city.remarks())


def _copied(source: CitySource, rasters: Sequence[Path], folder: Path) -> tuple[Path, ...]:
    MapFile(source.path, elevation=rasters)  # This raises for a raster that cannot be read.
    if len({path.name for path in rasters}) < len(set(rasters)):
        raise RoutingError("Two of the elevation files have the same name. Rename one.")
    if rasters:
        folder.mkdir()
    return tuple(Path(shutil.copyfile(each, folder / each.name)) for each in dict.fromkeys(rasters))


def _names(title: str, served: str) -> Iterator[tuple[int, str]]:
    """Yields the names that a city of this title may get, each with its number."""
    reserved = served, map_name(DEMO_CITY)
    for number in range(1, 1000):
        if (name := f"{slug(title)}-{number}" if number > 1 else slug(title)) not in reserved:
            yield number, name


def _namesakes(title: str, served: str) -> list[CitySource]:
    """Returns the cities that have one of the names for this title, damaged ones too."""
    folders = filter(Path.is_dir, (library_folder() / name for _, name in _names(title, served)))
    return [city for each in folders if (city := source_in(each) or salvaged(each.name))]


def _holds(source: CitySource, path: Path) -> bool:
    """Returns whether a city's map has the same content as a file."""
    return source.path.exists() and MapFile(source.path).digest == MapFile(path).digest
