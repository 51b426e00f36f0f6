"""Fills the caches for a server's first start: the maps, their indexes and the compiled kernels."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from pathlib import Path

from components.service.cities.city import City
from components.service.cities.warming import fill_caches
from components.service.readiness import Step
from routing.cache import code_version
from routing.compiling import compile_all, compile_matching, compile_searches, is_all_compiled
from routing.maps.library import CitySource
from routing.maps.map_file import MapFile
from routing.network.profiles import Timing
from wellworn.cli.progress import remark


def is_prepared(sources: Sequence[CitySource], timing: Timing) -> bool:
    """Returns whether the caches hold all that a server needs for these cities."""
    files = [MapFile.of(source, timing) for source in sources]
    return is_all_compiled() and all(file.is_cached() and _mark(file).exists() for file in files)


class Preparation:
    """The steps that a server's cities still need. Its workers can ask how far it has come."""

    def __init__(self, sources: Sequence[CitySource], timing: Timing) -> None:
        self._sources, self._timing = sources, timing
        self._done = multiprocessing.RawValue("i", Step.NOTHING)

    def done(self) -> int:
        """Returns the last `Step` that is in the cache."""
        return int(self._done.value)

    def run(self, pool: Executor, on_map: Callable[[], None] = lambda: None) -> None:
        """Runs the steps in the pool's process, and calls `on_map` once the maps are read.

        That process then ends, and takes with it the memory that parsing and compiling leave.
        """
        if not all(MapFile.of(source, self._timing).is_cached() for source in self._sources):
            remark(Step.MAP.message)
        for source in self._sources:
            for each in pool.submit(_read, source, self._timing).result():
                remark(each)
        self._done.value = Step.MAP
        on_map()

        remark(Step.ROUTES.message)
        for source in self._sources:
            pool.submit(_index, source, self._timing).result()
        remark("Routes are ready.")
        if not is_all_compiled():
            self._done.value = Step.ROUTES
            pool.submit(compile_matching).result()
            self._done.value = Step.IMPORTS
            pool.submit(compile_searches).result()
            self._done.value = Step.LESSONS
            pool.submit(compile_all).result()
        self._done.value = Step.LESSONS
        pool.shutdown()


def _read(source: CitySource, timing: Timing) -> list[str]:
    """Reads a map into the cache, and returns the remarks on its elevation."""
    city = City(source, timing)
    city.read()
    return city.remarks()


def _index(source: CitySource, timing: Timing) -> None:
    city = City(source, timing)
    fill_caches(city)
    with suppress(OSError):
        _mark(city.file).touch()


def _mark(file: MapFile) -> Path:
    """Returns the file whose presence says that a map has been indexed by this code."""
    return file.folder / f"prepared-{file.variant}-{code_version('search', 'kernels')}"
