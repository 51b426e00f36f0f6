import os
import signal
import subprocess
import sys

import psutil
import pytest

from tests.serving import wait_until

SCRIPT = """
import os, time
from routing.parallel import process_pool
try:
    with process_pool(1) as pool:
        print(pool.submit(os.getpid).result(), flush=True)
        pool.submit(time.sleep, 600).result()
except KeyboardInterrupt:
    pass
"""


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.long
@pytest.mark.parametrize("is_killed", [False, True], ids=["Ctrl-C", "killed"])
def test_a_busy_worker_ends_quietly_with_its_parent(is_killed):
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as parent:
        worker = int(parent.stdout.readline())
        if is_killed:
            parent.kill()
        else:
            os.killpg(parent.pid, signal.SIGINT)
        wait_until(lambda: has_ended(worker))
        assert "Traceback" not in parent.communicate()[1]
