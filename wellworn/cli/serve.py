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
from wellworn.cli.worker_memory import keep_memory_level

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from components.service.settings import Settings
    from routing.maps.library import CitySource
    from routing.network.profiles import Timing
    from wellworn.cli.preparation import Preparation
    from wellworn.study.hosting import Study


class Announcement(NamedTuple):
    """What a server tells its operator once it is ready."""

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

    from components.service.cities.adding import remove_leftovers
    from components.service.http.jobs import REQUEST_THREADS
    from components.service.settings import Settings, is_loopback, switch, tiles_url, url_prefix
    from routing.parallel import process_pool
    from wellworn.cli.addresses import LOOPBACK_OF, free_address, public_address, urls_of
    from wellworn.cli.preparation import Preparation, is_prepared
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
    adds = switch("WELLWORN_ADD_CITIES", default=not (shared or study))
    has_planner = study is None or study.with_planner
    settings = Settings(tuple(sources), prefix, shared, adds, timing, offers_prepared=has_planner)
    # A fault in one of these gets its plain message here, and not a traceback in a worker.
    tiles_url()
    if has_planner:
        all_lessons()
    remove_leftovers()
    is_ready_now = is_prepared(sources, timing)
    if study and not is_ready_now:  # No participant should meet a server that is not ready.
        with process_pool(1) as pool:
            Preparation(sources, timing).run(pool)
        is_ready_now = True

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
    preparation = None if is_ready_now else Preparation(sources, timing)
    load = partial(_worker_app, settings, study, preparation)
    serve = partial(server.serve, target_loader=load, wrap_loader=False)
    if preparation:
        _serve_while_preparing(
            server, serve, partial(preparation.run, on_map=partial(_start_after_workers, announce))
        )
    else:
        _start_after_workers(announce)
        serve()


def _serve_while_preparing(
    server: Any, serve: Callable[[], None], prepare: Callable[["Executor"], None]
) -> None:
    """Serves, and prepares meanwhile. If that fails, as on a bad map, so does the server."""
    from routing.parallel import process_pool

    failures: list[Exception] = []

    def prepare_or_stop(pool: "Executor") -> None:
        try:
            prepare(pool)
        except Exception as error:
            if not server.interrupt_signal:  # Otherwise it was only cut off by Ctrl-C.
                failures.append(error)
                server.signal_handler_interrupt()

    with process_pool(1) as pool:
        _start_after_workers(partial(prepare_or_stop, pool))
        serve()
    if failures:
        raise failures[0]


def _start_after_workers(work: Callable[[], None]) -> None:
    """Runs work in a thread that is idle at first, since forking the workers copies held locks."""
    thread = threading.Timer(0.3, work)
    thread.daemon = True
    thread.start()


def _worker_app(
    settings: "Settings", study: "Study | None", preparation: "Preparation | None"
) -> Any:
    from routing.parallel import end_with_parent
    from wellworn.app import create_app

    end_with_parent()
    keep_memory_level()
    return create_app(settings, study, preparation.done if preparation else None).server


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

    while _health(address, port) is None:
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
    return _health(address, port) == 200


def _health(address: str, port: int) -> int | None:
    """Returns the status of /healthz, which is 503 during a first start, or else None."""
    connection = HTTPConnection(address, port, timeout=5)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status
    except (OSError, HTTPException):
        return None
    finally:
        connection.close()
