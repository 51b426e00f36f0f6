"""`wellworn serve`: the web app, on a production server."""

import errno
import os
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http.client import HTTPConnection, HTTPException
from typing import TYPE_CHECKING, Any, TypeAlias

import typer

from cli.options import HostOption, MapOption, PortOption, PrefixOption, WorkersOption
from cli.progress import first_time_notice, has_kernels

if TYPE_CHECKING:
    from server.library import Entry
    from server.settings import Settings
    from study.hosting import Study

# From the server's address to the page to open, and what to print.
Announcement: TypeAlias = Callable[[str], tuple[str, str]]

_LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(
    map_file: MapOption = None,
    host: HostOption = "127.0.0.1",
    port: PortOption = 8050,
    workers: WorkersOption = 1,
    prefix: PrefixOption = "",
) -> None:
    """Serve the map app."""
    from server.library import entry_for

    entry = entry_for(map_file)

    def announcement(url: str) -> tuple[str, str]:
        return url, f"Wellworn shows {entry.title} at {url}  (Ctrl-C stops it)"

    run_server([entry], host, port, workers, prefix, announcement)


def run_server(
    entries: list["Entry"],
    host: str,
    port: int,
    workers: int,
    prefix: str,
    announcement: Announcement,
    study: "Study | None" = None,
) -> None:
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    from server.settings import Settings, is_loopback, url_prefix
    from server.teaching.lessons import all_lessons

    address, prefix = _free_address(host, port), url_prefix(prefix)
    shared = bool(prefix) or not is_loopback(address)
    chosen = os.environ.get("WELLWORN_ADD_CITIES") or None
    if chosen not in (None, "0", "1"):
        raise typer.BadParameter(f"WELLWORN_ADD_CITIES must be 0 or 1, not {chosen!r}.")
    adds = chosen == "1" if chosen else not (shared or study)
    settings = Settings(tuple(entries), prefix, shared or chosen == "1", adds)
    for entry in entries:
        _fill_caches(entry)
    all_lessons()  # a fault in one gets its message here, not in a worker

    server = Granian(
        "wellworn",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        workers=workers,
        blocking_threads=4,
        websockets=False,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=2,
    )
    announce = partial(_announce, _LOOPBACK_OF.get(address, address), port, prefix, announcement)
    announcer = threading.Timer(0.3, announce)  # idle while the workers are started
    announcer.daemon = True
    announcer.start()
    server.serve(target_loader=partial(_worker_app, settings, study), wrap_loader=False)


def _fill_caches(entry: "Entry") -> None:
    """Once, for all workers, and so that a bad map gets a plain message.

    In a process of its own, which takes with it the memory that parsing and compiling leave behind.
    """
    from cli.executors import local_pool
    from routing.cache import code_version

    file = entry.open().file
    filled = file.folder / f"prepared-{code_version('search')}"
    if not (filled.exists() and has_kernels()):
        with first_time_notice(file.is_cached()), local_pool(1) as executor:
            executor.submit(_prepare, entry).result()
        with suppress(OSError):
            filled.touch()


def _prepare(entry: "Entry") -> None:
    from routing.search.methods import compile_methods
    from server.library import prepare_in_turn

    prepare_in_turn(entry.open())
    compile_methods()  # for the lessons


def _worker_app(settings: "Settings", study: "Study | None") -> Any:
    from components import create_app

    return create_app(settings, study).server


def _free_address(host: str, port: int) -> str:
    """The host's IP address. Granian itself would share a taken port with another Granian."""
    from routing import RoutingError

    try:
        family, *_, place = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        with socket.create_server(place, family=family):
            return str(place[0])
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise RoutingError(f"Port {port} is taken. Choose another with --port.") from error
        code = getattr(error, "errno", None) or 0
        cause = os.strerror(code) if code > 0 else "no such host"
        raise RoutingError(f"Cannot listen on {host}, port {port}: {cause}.") from error


def _announce(address: str, port: int, prefix: str, announcement: Announcement) -> None:
    while not is_ready(address, port):
        time.sleep(0.1)
    url = f"http://{f'[{address}]' if ':' in address else address}:{port}{prefix}/"
    url, message = announcement(url)
    typer.echo(message, err=True)
    # Without a display, Python would start a text browser in this very terminal.
    has_display = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & {
        *os.environ
    }
    if sys.stdout.isatty() and has_display:
        webbrowser.open(url)


def is_ready(address: str, port: int) -> bool:
    connection = HTTPConnection(address, port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
