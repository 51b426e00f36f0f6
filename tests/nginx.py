"""A real nginx on loopback."""

import shutil
import subprocess
from contextlib import contextmanager

from tests.serving import is_listening, wait_until


@contextmanager
def nginx(folder, port, configuration):
    """Runs it with this text in its `http` block, which must make it listen on the port."""
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    temporary = "".join(f"{kind}_temp_path {folder};" for kind in kinds)
    alone = "daemon off; master_process off; pid nginx.pid; events {}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ {temporary}\n{configuration}}}")
    program = shutil.which("nginx") or "/usr/sbin/nginx"
    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "error.log"]) as proxy:
        try:
            wait_until(lambda: is_listening(port) or proxy.poll() is not None)
            yield
        finally:
            proxy.terminate()
