"""Compiles kernels ahead of their first use, so that nobody's request waits for one."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from routing.demand.connectivity import connectivity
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
_LINE = [[0, 0], [0.001, 0]]


def compile_all() -> None:
    """Runs every kernel on a tiny graph, which compiles those that are not in the cache yet."""
    compile_searches()
    compile_matching()
    _compile_many_trips()
    with suppress(OSError):
        _MARK.touch()


def compile_searches() -> None:
    """Compiles every search for a single trip, the paper's methods among them."""
    trip = Trip.between(Preference.from_edges(Network.from_edges([(0, 1, 1)]), []), 0, 1)
    search = FrontSearch(trip)
    search.front()
    search.weighted_sums()(1, 1)
    reach_of_junctions(trip)
    compile_methods()


def compile_matching() -> None:
    """Compiles the matcher's kernels, so that nobody's first track waits for them."""
    Matcher(_one_street()).match([np.array(_LINE)])


def _compile_many_trips() -> None:
    """Routes one trip that is not connected, and looks for the link that it lacks."""
    nothing = Preference.from_edges(_one_street(), [])
    connectivity(nothing, [(0, 1)], tolerance=0).missing_links(1)


def _one_street() -> Network:
    streets = Streets.of(Lines(np.array(_LINE), np.array([0, 2])))
    return replace(Network.from_edges([(0, 1, 1)]), streets=streets)


def is_all_compiled() -> bool:
    """Returns whether `compile_all` has filled the cache for this version of the kernels."""
    return _MARK.exists()
