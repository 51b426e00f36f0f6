"""Implements `wellworn serve`, which runs the web app on a production server."""

import os
import sys
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import urlsplit

import typer

from wellworn.cli.options import (
    ElevationOption,
    HostOption,
    MapOption,
    PortOption,
    PrefixOption,
    PublicUrlOption,
    TimingOption,
    WorkersOption,
    chosen_city,
)
from wellworn.cli.progress import first_time_notice, has_kernels
from wellworn.cli.worker_memory import keep_memory_level

if TYPE_CHECKING:
    from components.service.settings import Settings
    from routing.maps.library import CitySource
    from routing.network.profiles import Timing
    from wellworn.study.hosting import Study


class Announcement(NamedTuple):
    """Holds what a server tells its operator once it is ready."""

    message: str
    to_share: str  # the link for a QR code
    to_open: str  # the one for this computer's browser


_MOST_CONNECTIONS = 4096  # of one worker. Each browser holds six, and a further one would hang


def serve(
    map_file: MapOption = None,
    host: HostOption = "127.0.0.1",
    port: PortOption = 8050,
    workers: WorkersOption = 1,
    prefix: PrefixOption = "",
    public_url: PublicUrlOption = None,
    timing: TimingOption = "realistic",
    elevation: ElevationOption = None,
) -> None:
    """Serve the map app."""
    source = chosen_city(map_file, elevation)

    def announcement(url: str) -> Announcement:
        return Announcement(f"Wellworn shows {source.title} at {url}  (Ctrl-C stops it)", url, url)

    run_server([source], timing, host, port, workers, prefix, public_url, announcement)


def run_server(
    sources: list["CitySource"],
    timing: "Timing",
    host: str,
    port: int,
    workers: int,
    prefix: str,
    public_url: str | None,
    announcement: Callable[[str], Announcement],
    study: "Study | None" = None,
) -> None:
    """Checks the settings, fills the caches, and serves until it is stopped.

    `announcement` is given the server's URL once that answers, and says what to print and open.
    """
    from granian import Granian
    from granian.constants import Interfaces
    from granian.log import LogLevels

    from components.service.http.jobs import REQUEST_THREADS
    from components.service.settings import Settings, is_loopback, tiles_url, url_prefix
    from wellworn.cli.addresses import LOOPBACK_OF, free_address, public_address, urls_of
    from wellworn.explore.additions import remove_leftovers
    from wellworn.learn.lessons import all_lessons

    if workers > 1 and sys.platform == "win32":
        typer.echo("Windows lets only one worker listen on a port, so there is one.", err=True)
        workers = 1
    address, prefix = free_address(host, port), url_prefix(prefix)
    urls = urls_of(address, port, prefix)
    if public_url:
        url, prefix = public_address(public_url, prefix)
        urls = [url]
    shared = bool(prefix or public_url) or not is_loopback(address)
    chosen = os.environ.get("WELLWORN_ADD_CITIES") or None
    if chosen not in (None, "0", "1"):
        raise typer.BadParameter(f"WELLWORN_ADD_CITIES must be 0 or 1, not {chosen!r}.")
    adds = chosen == "1" if chosen else not (shared or study)
    has_planner = study is None or study.with_planner
    settings = Settings(tuple(sources), prefix, shared, adds, timing, offers_prepared=has_planner)
    # A fault in one of these gets its plain message here, and not a traceback in a worker.
    tiles_url()
    if has_planner:
        all_lessons()
    remove_leftovers()
    for source in sources:
        _fill_caches(source, timing)

    server = Granian(
        "wellworn",
        address=address,
        port=port,
        interface=Interfaces.WSGI,
        workers=workers,
        blocking_threads=REQUEST_THREADS,
        backpressure=_MOST_CONNECTIONS,
        websockets=False,
        log_level=LogLevels.error,
        respawn_failed_workers=True,
        workers_kill_timeout=2,
    )
    allow_many_connections()
    announce = partial(_announce, LOOPBACK_OF.get(address, address), port, urls, announcement)
    announcer = threading.Timer(0.3, announce)  # idle while the workers are started
    announcer.daemon = True
    announcer.start()
    server.serve(target_loader=partial(_worker_app, settings, study), wrap_loader=False)


def _fill_caches(source: "CitySource", timing: "Timing") -> None:
    """Fills a city's caches before the workers start, unless they are full already.

    So it is done once for all workers, and a bad map gets a plain message. It runs in a process of
    its own, which takes with it the memory that parsing and compiling leave behind.
    """
    from routing.cache import code_version
    from routing.maps.map_file import MapFile
    from routing.parallel import process_pool

    file = MapFile.of(source, timing)

    def mark() -> Path:
        return file.folder / f"prepared-{file.variant}-{code_version('search', 'kernels')}"

    if not (file.is_cached() and mark().exists() and has_kernels()):
        with first_time_notice(file.is_cached()), process_pool(1) as executor:
            remarks = executor.submit(prepare_for_serving, source, timing).result()
        for remark in remarks:
            typer.echo(remark, err=True)
        with suppress(OSError):
            mark().touch()


def prepare_for_serving(source: "CitySource", timing: "Timing" = "realistic") -> list[str]:
    """Fills a city's caches, compiles the searches, and returns the remarks on its elevation."""
    from components.service.cities.city import City
    from components.service.cities.warming import fill_caches
    from routing.search.methods import compile_methods

    fill_caches(city := City(source, timing))
    compile_methods()  # for the lessons
    return city.remarks()


def _worker_app(settings: "Settings", study: "Study | None") -> Any:
    from routing.parallel import end_with_parent
    from wellworn.app import create_app

    end_with_parent()
    keep_memory_level()
    return create_app(settings, study).server


def allow_many_connections() -> None:
    """Raises this process's limit on open files, where the system lets it.

    macOS allows a process 256 unless it asks for more, and Linux 1,024.
    """
    with suppress(ImportError, ValueError, OSError):
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 2 * _MOST_CONNECTIONS
        if 0 <= now < wanted:
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (most if 0 <= most < wanted else wanted, most)
            )


def _announce(
    address: str, port: int, urls: list[str], announcement: Callable[[str], Announcement]
) -> None:
    """Waits for the server, prints its address, and opens a browser if a person started it."""
    from components.service.settings import is_loopback
    from wellworn.cli.addresses import qr_code

    while not is_ready(address, port):
        time.sleep(0.1)
    told = announcement(urls[0])
    if not is_loopback(urlsplit(urls[0]).hostname or ""):
        typer.echo(qr_code(told.to_share), err=True)
    typer.echo(told.message, err=True)
    if urls[1:]:
        typer.echo(f"On this computer's other networks it is at {', '.join(urls[1:])}", err=True)
    # Without a display, Python would start a text browser in this very terminal.
    settings = "DISPLAY", "WAYLAND_DISPLAY", "BROWSER"
    has_display = sys.platform != "linux" or any(name in os.environ for name in settings)
    if sys.stdout.isatty() and has_display:
        webbrowser.open(told.to_open)


def is_ready(address: str, port: int) -> bool:
    """Says whether a server answers at this address."""
    connection = HTTPConnection(address, port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()
