"""Builds boost_search.cpp and calls it. It needs g++ and Debian's libboost-graph-dev."""

import ctypes
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from routing import Network
from routing.kernels.costs import Costs
from routing.network.graph import UNREACHED

SECONDS = 5  # for one query


class BoostSearch:
    def __init__(self, network: Network) -> None:
        with tempfile.TemporaryDirectory() as folder:
            library, source = Path(folder) / "boost.so", Path(__file__).with_suffix(".cpp")
            flags = "-O3", "-DNDEBUG", "-std=c++17", "-shared", "-fPIC"
            subprocess.run(["g++", *flags, source, "-o", library], check=True, capture_output=True)
            self._library = ctypes.CDLL(str(library))
        number, array = ctypes.c_int64, np.ctypeslib.ndpointer(np.int64, flags="C")
        self._library.new_graph.argtypes = [number, number, array, array]
        self._library.new_graph.restype = ctypes.c_void_p
        self._library.search.argtypes = [ctypes.c_void_p, *[array] * 4, *[number] * 5, array]
        self._library.search.restype = number
        ends = network.arcs.tail.astype(np.int64), network.arcs.head.astype(np.int64)
        self._graph = self._library.new_graph(network.sink, len(ends[0]), *ends)
        self._out = np.empty((100_000, 2), dtype=np.int64)

    def routes(
        self, costs: Costs, bounds: Costs, ends: tuple[int, int], budget: int | None = None
    ) -> list[tuple[int, int]] | None:
        """Returns the front, or the one best route within a budget on the second cost.

        Returns None if the search runs out of time.
        """
        limits = (UNREACHED - 1, len(self._out)) if budget is None else (budget, 1)
        count = self._library.search(
            self._graph, *costs, *bounds, *ends, *limits, SECONDS, self._out
        )
        return None if count < 0 else list(map(tuple, self._out[:count].tolist()))
