"""Starts a server for a command's own use, on a free loopback port."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from routing import RoutingError
from wellworn.cli.serve import is_ready


@contextmanager
def own_server(arguments: list[str]) -> Iterator[str]:
    """Runs `wellworn` with these arguments as a server, and yields its URL once it answers."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # Without -P, a folder named `routing` or `components` where the command is run would hide ours.
    command = [sys.executable, "-P", "-m", "wellworn.cli", *arguments]
    command += ["--host", "127.0.0.1", "--port", str(port)]
    packages = str(Path(__file__).parents[2])
    paths = os.pathsep.join(filter(None, (os.environ.get("PYTHONPATH"), packages)))
    settings = os.environ | {"PYTHONPATH": paths}
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as printed,
        subprocess.Popen(command, stdout=printed, stderr=printed, env=settings) as server,
    ):
        try:
            while not is_ready("127.0.0.1", port):
                if server.poll() is not None:
                    printed.seek(0)
                    raise RoutingError(f"The server did not start. {printed.read().strip()}")
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
