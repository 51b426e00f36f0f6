"""Compiles kernels ahead of their first use, so that nobody's request waits for one."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from routing.kernels.disk_cache import KERNEL_FOLDER
from routing.matching.matcher import Matcher
from routing.network.network import Network
from routing.network.streets import Lines, Streets
from routing.preference.preference import Preference
from routing.search.front import FrontSearch
from routing.search.methods import compile_methods
from routing.search.reach import reach_of_junctions
from routing.trip import Trip

_MARK = KERNEL_FOLDER / "complete"


def compile_all() -> None:
    """Runs every kernel on a tiny graph, which compiles those that are not in the cache yet."""
    trip = Trip.between(Preference.from_edges(Network.from_edges([(0, 1, 1)]), []), 0, 1)
    search = FrontSearch(trip)
    search.front()
    search.weighted_sums()(1, 1)
    reach_of_junctions(trip)
    compile_matching()
    compile_methods()
    with suppress(OSError):
        _MARK.touch()


def compile_matching() -> None:
    """Compiles the matcher's kernels, so that nobody's first track waits for them."""
    line = np.array([[0, 0], [0.001, 0]])
    streets = Streets.of(Lines(line, np.array([0, 2])))
    Matcher(replace(Network.from_edges([(0, 1, 1)]), streets=streets)).match([line])


def is_all_compiled() -> bool:
    """Returns whether `compile_all` has filled the cache for this version of the kernels."""
    return _MARK.exists()
