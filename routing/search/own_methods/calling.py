"""Calls a method of one's own. Run as a script, it is the process that `MethodProcess` starts.

It does not import the engine, so that it starts in a moment after a method had to be stopped.
"""

import faulthandler
import importlib.util
import os
import pickle
import reprlib
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping, Set
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

# A thread's own time leaves out other jobs on a busy machine, but on Windows it is too coarse.
clock: Callable[[], float] = time.perf_counter if sys.platform == "win32" else time.thread_time


class PlainGraph(NamedTuple):
    """The graph that a method gets, as four read-only arrays of 64-bit integers.

    The arcs that leave node `u` are `range(first_out[u], first_out[u + 1])`.
    """

    first_out: NDArray[np.int64]
    head: NDArray[np.int64]
    total: NDArray[np.int64]  # milliseconds
    unpreferred: NDArray[np.int64]

    @classmethod
    def of(cls, *columns: Any) -> "PlainGraph":
        """Returns a graph whose arrays always have one type, so that Numba compiles only once."""
        arrays = [np.ascontiguousarray(column, np.int64).view() for column in columns]
        for array in arrays:
            array.flags.writeable = False
        return cls(*arrays)


OwnMethod: TypeAlias = Callable[[PlainGraph, int, int, int], Any]


def arc_numbers(returned: Any) -> list[int] | str:
    """Returns what a method gave as a list of whole numbers, or else a short text that shows it."""
    is_ordered = isinstance(returned, Iterable) and not isinstance(returned, str | Set | Mapping)
    if is_ordered and getattr(returned, "ndim", 1) == 1:
        items = list(returned)
        if all(isinstance(each, int | np.integer) and not isinstance(each, bool) for each in items):
            return [int(each) for each in items]
    return " ".join(reprlib.repr(returned).split())


def _serve(file: str, name: str, load_seconds: str) -> None:
    """Loads a function, and calls it with each question on standard input until that is closed.

    Where a time limit passes, `faulthandler` prints the stack and ends the process. It has a thread
    of its own for that, so it stops compiled code too.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle.
    questions, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # The method may print and read as it likes, without disturbing those two.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()

    def reply(kind: str, value: object, seconds: float = 0) -> None:
        faulthandler.cancel_dump_traceback_later()
        replies.write(pickle.dumps((kind, value, seconds)))
        replies.flush()

    faulthandler.dump_traceback_later(float(load_seconds), exit=True)
    sys.path.insert(0, str(Path(file).parent))
    try:
        names = vars(_imported(file))
    except BaseException as error:
        return reply("raised", _own_traceback(error, file))
    if not callable(method := names.get(name)):
        own = (each for each, value in names.items() if _is_defined_in(value, file))
        return reply("missing", list(own))
    graph_type = PlainGraph
    if uses_numba := "numba" in sys.modules:
        # Numba's cache knows a type by its module, and this one is only `__main__`.
        graph_type = importlib.import_module("routing.search.own_methods.calling").PlainGraph
    reply("loaded", uses_numba)
    while questions.peek(1):
        columns, ends_and_budget, most_seconds = pickle.load(questions)
        graph = graph_type.of(*columns)
        faulthandler.dump_traceback_later(max(most_seconds, 1e-6), exit=True)
        began = clock()
        try:
            path = arc_numbers(method(graph, *ends_and_budget))
        except BaseException as error:
            reply("raised", _own_traceback(error, file), clock() - began)
        else:
            reply("returned", path, clock() - began)
    return None


def _imported(file: str) -> ModuleType:
    """Runs a file as a module of its name, by which Numba's cache and pickles find it again."""
    spec = importlib.util.spec_from_file_location(Path(file).stem, file)
    assert spec is not None
    assert spec.loader is not None
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(spec.name, module)
    spec.loader.exec_module(module)
    return module


def _is_defined_in(value: object, file: str) -> bool:
    return callable(value) and getattr(value, "__module__", None) == Path(file).stem


def _own_traceback(error: BaseException, file: str) -> str:
    """Returns an error's traceback from where it enters the method's file."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename != file:
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
