"""Runs a method from a user's file in a process of its own, where it can be stopped and can crash.

The workers of a Dask cluster may not start a pool of processes, so this is a plain subprocess.
"""

import hashlib
import os
import pickle
import re
import subprocess
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from routing.errors import RoutingError
from routing.files import user_path
from routing.search.own_methods import calling
from routing.search.own_methods.calling import PlainGraph
from routing.search.own_methods.questions import Question

# A new process first answers this, so that no question's time includes imports or compiling.
WARM_UP = Question(PlainGraph.of([0, 1, 1], [1], [1000], [1000]), 0, 1, 1000)
_LOAD_SECONDS, _WARM_UP_SECONDS, _COMPILE_SECONDS = 60, 5, 60
_MOST_PRINTED = 20_000  # bytes that are kept, from the end
_DUMP = re.compile(r"(Timeout \([\d:.]+\)!|Fatal Python error: .*|Windows fatal exception: .*)\n")
_FRAME = re.compile(r'  File "(.*)", line (\d+) in (.*)')


class MethodFile(NamedTuple):
    """A function in a Python file, with a digest of that file's content."""

    path: Path
    name: str
    digest: str

    @classmethod
    def named(cls, text: str) -> Self:
        """Returns the function that a person names as FILE.py:FUNCTION."""
        file, _, name = text.rpartition(":")
        if not (file.endswith(".py") and name.isidentifier()):
            raise RoutingError(
                f"A method is named as FILE.py:FUNCTION, such as mine.py:solve, not {text!r}."
            )
        path = user_path(file).absolute()
        try:
            return cls(path, name, hashlib.sha256(path.read_bytes()).hexdigest()[:20])
        except OSError as error:
            raise RoutingError(f"Cannot read {file}: {error.strerror}.") from error


class Call(NamedTuple):
    """What came of one call of a method."""

    outcome: Literal["returned", "raised", "crashed", "time_limit"]
    value: Any  # the result as `arc_numbers` gives it, or else the method's traceback
    seconds: float
    printed: str = ""


class MethodProcess:
    """Calls a method for one question after another, and starts it again after it was stopped."""

    def __init__(self, method: MethodFile) -> None:
        self.method = method
        self._process: subprocess.Popen[bytes] | None = None
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        self._log.close()

    def warm_up(self) -> Call:
        """Starts the process afresh, and returns what came of the question `WARM_UP`.

        Raises:
            RoutingError: If the file cannot be run, or lacks the function.
        """
        self._stop()
        path, name, _ = self.method
        script = [calling.__file__, str(path), name, str(_LOAD_SECONDS)]
        command = [sys.executable, "-B", "-P", "-u", "-X", "utf8", *script]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log
        )
        outcome, value, _, _ = self._reply(_LOAD_SECONDS)
        if outcome == "loaded":
            return self.call(WARM_UP, _COMPILE_SECONDS if value else _WARM_UP_SECONDS)
        if outcome == "missing":
            others = f" It has: {', '.join(value)}." if value else ""
            raise RoutingError(f"{path.name} has no function {name!r}.{others}")
        fault = f"took over {_LOAD_SECONDS} s" if outcome == "time_limit" else "failed"
        raise RoutingError(f"Importing {path.name} {fault}.\n\n{value}")

    def call(self, question: Question, most_seconds: float) -> Call:
        """Calls the method, and stops it after so many seconds by the clock."""
        if self._process is None:
            first = self.warm_up()
            if self._process is None:
                return first
        assert self._process.stdin
        graph, *numbers = question
        with suppress(OSError):  # If the process has died, its missing reply tells that.
            self._process.stdin.write(pickle.dumps((tuple(graph), numbers, most_seconds)))
            self._process.stdin.flush()
        return Call(*self._reply(most_seconds))

    def _reply(self, most_seconds: float) -> tuple[Any, Any, float, str]:
        """Waits for the process's next reply or its end, and returns the fields of a `Call`."""
        assert self._process
        assert self._process.stdout
        try:
            outcome, value, seconds = pickle.load(self._process.stdout)
            return outcome, value, seconds, self._printed()
        except (EOFError, pickle.UnpicklingError):
            status = self._process.wait()
        self._stop()
        text = self._printed()
        if not (dump := _DUMP.search(text)):
            return "crashed", f"Its process ended with the status {status}.", 0, text
        # A method that prints all the time goes on doing so while the stack is written.
        printed, stack = text[: dump.start()], _as_traceback(text[dump.end() :])
        if dump[1].startswith("Timeout"):
            return "time_limit", stack, most_seconds, printed
        return "crashed", f"{stack}\n{dump[1]}", 0, printed

    def _printed(self) -> str:
        """Returns the end of what the process has printed since this was last called."""
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - _MOST_PRINTED, 0))
        text = self._log.read().decode(errors="replace").replace("\r\n", "\n")
        self._log.seek(0)
        self._log.truncate()
        return text

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
            with suppress(OSError):
                self._process.communicate()
        self._process = None


def _as_traceback(dump: str) -> str:
    """Returns the method's frames in a dump of `faulthandler`, as Python usually prints them."""
    main_thread = re.split(r"hread 0x", dump)[-1]
    frames = [
        traceback.FrameSummary(file, int(line), name)
        for file, line, name in reversed(_FRAME.findall(main_thread))
        if file != calling.__file__ and not file.startswith("<frozen")
    ]
    if not frames:
        return "It was in compiled code, which has no traceback."
    return "Traceback (most recent call last):\n" + "".join(traceback.format_list(frames)).rstrip()
