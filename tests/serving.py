"""A real `wellworn serve` on a free loopback port."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import requests
from werkzeug.serving import make_server

from components.service.settings import Settings
from wellworn.app import create_app
from wellworn.study.database import database_url
from wellworn.study.edition import read_study
from wellworn.study.hosting import Study

WELLWORN = Path(sys.executable).with_name("wellworn")

# A proxy named in the environment must not get requests that are meant for loopback.
fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open


def post(url, document=None, **options):
    with requests.Session() as session:
        session.trust_env = False
        return session.post(url, json=document, timeout=240, **options)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(is_so):
    deadline = time.monotonic() + 120
    while not is_so():
        assert time.monotonic() < deadline, "It never came about."
        time.sleep(0.05)


@contextmanager
def served_here(app):
    """The URL of a WSGI app that runs in this process, where a test can patch it."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()


@contextmanager
def study_served_here(path):
    """The participants' link of a study that this process serves alone."""
    edition, sources = read_study(path)
    study = Study(path.stem, edition, database_url(path, None))
    settings = Settings(tuple(sources), offers_prepared=False)
    with served_here(create_app(settings, study).server) as url:
        yield f"{url}/study/{study.name}"


class Server:
    def __init__(self, *flags, command=(WELLWORN, "serve"), **options):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self.command, self.options = [*command, "--port", str(port), *flags], options
        if str(command[-1]).endswith(".py"):  # a plain Dash app takes its port from here
            options["env"] = options.get("env", os.environ) | {"PORT": str(port)}

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self.log = tempfile.TemporaryFile("w+")  # noqa: SIM115 (closed by `stop`)
        self.process = subprocess.Popen(
            self.command, stdout=self.log, stderr=self.log, **self.options
        )
        deadline = time.monotonic() + 240
        while self.process.poll() is None and time.monotonic() < deadline:
            try:
                with fetch(f"{self.url}/healthz", timeout=30):
                    return
            except OSError:
                time.sleep(0.03)
        self.stop()
        raise RuntimeError(f"The server did not start:\n{self.output}")

    def kill(self):
        """With its workers, at once. It needs `start_new_session`, which makes it a group."""
        os.killpg(self.process.pid, signal.SIGKILL)
        self.stop()

    def stop(self):
        self.process.terminate()
        self.process.wait(20)
        if not self.log.closed:
            self.log.seek(0)
            self.output = self.log.read()
            self.log.close()
