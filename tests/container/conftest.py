"""Runs the image that scripts/test-container.sh has built, as `docker run --read-only` would."""

import json
import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from tests.serving import wait_until

_EMULATOR = "/usr/bin/qemu-x86_64-static"


class Image:
    """Its user, environment, commands and health check are those that the Dockerfile gave it."""

    def __init__(self, folder, volume):
        self.root, self.volume = (folder / "root").resolve(), volume
        self.config = json.loads((folder / "image.json").read_text())["Docker"]["config"]
        self.user, self.group = map(int, self.config["User"].split(":"))
        os.chown(volume, self.user, self.group)
        self.mounts = ["--bind", volume, "/data"]
        self.environment = dict(each.split("=", 1) for each in self.config["Env"])

    def run(self, *arguments):
        return self.execute(*self.config["Entrypoint"], *arguments)

    def execute(self, *command):
        """As `docker exec`, which passes the entry point by."""
        whole = self._command(command)
        return subprocess.run(whole, capture_output=True, text=True, timeout=300)

    def on_another_processor(self, *command):
        """Runs a command on an emulated Nehalem of 2008, which has no AVX."""
        self.mounts += ["--ro-bind", _EMULATOR, "/dev/emulator"]
        return self.execute("/dev/emulator", "-cpu", "Nehalem", *command)

    def is_healthy(self):
        return self.execute(*self.config["Healthcheck"]["Test"][1:]).returncode == 0

    @contextmanager
    def serving(self, *arguments):
        """Waits for the health check, and at the end stops the server as `docker stop` does."""
        command = self._command([*self.config["Entrypoint"], *(arguments or self.config["Cmd"])])
        with (
            tempfile.TemporaryFile("w+") as log,
            subprocess.Popen(command, stdout=log, stderr=log) as sandbox,
        ):
            try:
                wait_until(lambda: sandbox.poll() is not None or self.is_healthy())
                assert sandbox.poll() is None
                yield
            finally:
                if sandbox.poll() is None:
                    psutil.Process(sandbox.pid).children()[0].terminate()
                status = sandbox.wait(60)
                log.seek(0)
                self.output = log.read()
                print(self.output)
        assert status == 0

    def kernels(self):
        return sorted(self.volume.glob("cache/kernels/*/*"))

    def _command(self, command):
        # Docker gives each container these, and a /dev/shm that can be written.
        system = "--proc /proc --dev /dev --perms 1777 --tmpfs /dev/shm"
        system += " --ro-bind /etc/hosts /etc/hosts --unshare-pid --as-pid-1"
        settings = [word for pair in self.environment.items() for word in ("--setenv", *pair)]
        user = f"setpriv --reuid {self.user} --regid {self.group} --clear-groups"
        user += " --inh-caps -all"
        return [
            *("bwrap", "--ro-bind", self.root, "/", *system.split(), *self.mounts),
            *("--clearenv", *settings, "--chdir", self.config["WorkingDir"]),
            *("--cap-add", "ALL", *user.split(), *command),
        ]


@pytest.fixture
def image(tmp_path):
    """With an empty volume."""
    if "TEST_IMAGE" not in os.environ:
        pytest.skip("There is no image. `make test-container` builds one.")
    (tmp_path / "volume").mkdir()
    return Image(Path(os.environ["TEST_IMAGE"]), tmp_path / "volume")
