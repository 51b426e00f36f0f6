"""Adds a city to the library, from a file or a download, and changes a city's elevation."""

import datetime
import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from components.service.cities.city import City
from components.service.cities.warming import fill_caches
from routing import RoutingError
from routing.checkpoints import checkpoint
from routing.drafts import new_draft
from routing.maps.elevation.tile_download import download_elevation
from routing.maps.library import (
    DEMO_CITY,
    RECORD_FILE,
    CityRecord,
    CitySource,
    library_folder,
    map_name,
    prepared,
    slug,
    title_of,
)
from routing.maps.map_file import MapFile
from routing.maps.osm.cut import Box, cut
from routing.maps.osm.download import Progress, download
from routing.network.profiles import Timing

Rasters: TypeAlias = Sequence[Path] | Literal["download"]


class Added(NamedTuple):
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
            target = Path(shutil.copyfile(file.path, folder / file.path.name))
        else:
            progress(f"Cutting the city out of {file.path.name}")
            cut(file.path, box, target := folder / f"{file.name}.osm.pbf")
        # A map without a date of its own has its file's.
        os.utime(target, (file.path.stat().st_mtime,) * 2)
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
    remarks: list[str] = []

    def make(folder: Path) -> Path:
        remarks.extend(download(box, target := folder / "map.osm.pbf", progress))
        return target

    added = _add(title, make, elevation, timing, progress, served)
    return added._replace(remarks=remarks + added.remarks)


def set_elevation(
    source: CitySource, elevation: Rasters | None, progress: Progress, timing: Timing = "realistic"
) -> Added:
    """Replaces a prepared city's elevation, wholly or not at all.

    With None, or where a download fails, the city keeps what it has.
    """
    folder, before = source.path.parent, source.elevation
    replaced = MapFile.of(source._replace(elevation=tuple(filter(Path.exists, before)))).folder
    with _draft() as draft:
        source, remarks = _prepared(source, elevation, timing, draft, progress)
        for rasters in draft.iterdir():
            rasters.rename(folder / rasters.name)
        _write_record(source, draft)
        (draft / RECORD_FILE).replace(folder / RECORD_FILE)
    for rasters in {path.parent for path in before} - {path.parent for path in source.elevation}:
        if rasters.name.startswith("elevation-"):
            shutil.rmtree(rasters, ignore_errors=True)
    if replaced != MapFile.of(prepared()[source.name]).folder:
        shutil.rmtree(replaced, ignore_errors=True)
    MapFile.of(prepared()[source.name]).note_use()
    return Added(prepared()[source.name], remarks)


def _add(
    title: str,
    make: Callable[[Path], Path],
    elevation: Rasters | None,
    timing: Timing,
    progress: Progress,
    served: str,
    date: datetime.date | None = None,
) -> Added:
    """Adds the map that `make` writes to the library, wholly or not at all.

    Another map with the same title is kept, and this one gets a number.
    """
    if not slug(title):
        raise RoutingError(f"A city's name needs a letter or a digit, which {title!r} lacks.")
    with _draft() as draft:
        path = make(draft)
        if same := next((each for each in _namesakes(title, served) if _holds(each, path)), None):
            return set_elevation(same, elevation, progress, timing)
        source, remarks = _prepared(
            CitySource(path, slug(title), title, (), date), elevation, timing, draft, progress
        )
        number, name = next(
            each for each in _names(title, served) if not (library_folder() / each[1]).exists()
        )
        _write_record(source._replace(title=title + f" ({number})" * (number > 1)), draft)
        draft.rename(library_folder() / name)
    MapFile.of(prepared()[name]).note_use()
    return Added(prepared()[name], remarks)


@contextmanager
def _draft() -> Iterator[Path]:
    """Yields a temporary folder within the library, so that it can be moved into place at once."""
    try:
        with new_draft(library_folder()) as outer:
            (draft := Path(outer, "city")).mkdir()
            yield draft
    except OSError as error:
        raise RoutingError(f"Cannot save in {library_folder()}: {error.strerror}.") from error


def _prepared(
    source: CitySource, elevation: Rasters | None, timing: Timing, draft: Path, progress: Progress
) -> Added:
    """Puts new rasters into the draft, settles the date, and fills the caches."""
    progress("Reading the streets")
    remarks, folder = [], draft / f"elevation-{secrets.token_hex(4)}"
    if elevation == "download":
        points = City(source._replace(elevation=()), timing).basemap_roads.points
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
    MapFile(source.path, elevation=rasters)  # which names one that cannot be read
    if len({path.name for path in rasters}) < len(set(rasters)):
        raise RoutingError("Two of the elevation files have the same name. Rename one.")
    if rasters:
        folder.mkdir()
    return tuple(Path(shutil.copyfile(each, folder / each.name)) for each in dict.fromkeys(rasters))


def _write_record(source: CitySource, folder: Path) -> None:
    rasters = [f"{path.parent.name}/{path.name}" for path in source.elevation]
    record = CityRecord(
        title=source.title, file=source.path.name, date=source.date, elevation=rasters
    )
    (folder / RECORD_FILE).write_text(record.model_dump_json(), encoding="utf-8")


def _names(title: str, served: str) -> Iterator[tuple[int, str]]:
    """Yields the names that a city of this title may get, each with its number."""
    for number in range(1, 1000):
        if (name := slug(title) + f"-{number}" * (number > 1)) not in (served, map_name(DEMO_CITY)):
            yield number, name


def _namesakes(title: str, served: str) -> list[CitySource]:
    cities = prepared()
    return [cities[name] for _, name in _names(title, served) if name in cities]


def _holds(source: CitySource, path: Path) -> bool:
    return source.path.exists() and MapFile(source.path).digest == MapFile(path).digest
