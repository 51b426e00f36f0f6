import os
import re
import runpy
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
import segno

from components.service.http.job_replies import JSON_LINES
from components.service.settings import Settings
from tests.asking import ANSWERS
from tests.serving import Server, fetch, free_port, post, wait_until
from wellworn.app import create_app
from wellworn.cli.addresses import urls_of
from wellworn.cli.main import main
from wellworn.explore.layout import explore_page

ROOT = Path(__file__).parents[3]


def test_app_py_serves_with_workers_that_share_the_city_and_ctrl_c_stops_them_all():
    command, url = (sys.executable, ROOT / "app.py"), "https://routes.example.org/maps/"
    flags = "--workers", "2", "--public-url", url
    with Server(*flags, command=command, start_new_session=True) as server:
        assert b"<title>Wellworn</title>" in fetch(f"{server.url}/maps/").read()
        assert fetch(f"{server.url}/maps/healthz").read() == b"ok\n"
        wait_until(lambda: url.encode() in os.pread(server.log.fileno(), 10**6, 0))
        children = psutil.Process(server.process.pid).children(recursive=True)
        wait_until(lambda: sum(map(shares_the_city, children)) == 2)
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(60) == 0
        wait_until(lambda: not any(map(is_alive, children)))
    assert "Traceback" not in server.output
    lines = re.findall("(?m)^[█▀▄ ]+$", server.output)
    dark = [[letter not in light for letter in line] for line in lines for light in ("█▀", "█▄")]
    expected = [list(map(bool, row)) for row in segno.make_qr(url).matrix_iter(border=2)]
    assert dark[: len(expected)] == expected  # the QR code that it printed is that of its address


@pytest.mark.long
def test_workers_end_when_the_server_is_killed_and_work_when_its_caller_hangs_up():
    liked = [{"action": "add", "shape": "preset", "name": "quiet"}]
    stops = [[11.87 + 0.19 * (i % 2), 57.67 + 0.003 * i] for i in range(25)]
    request = {"city": "gothenburg", "profile": "walk", "operations": liked, "epsilon": 0.02}
    request |= {"source": [11.95, 57.695], "via": stops, "target": [11.995, 57.705]}
    with Server("--workers", "2") as server:
        children = psutil.Process(server.process.pid).children(recursive=True)

        def seconds_used():
            return sum(sum(each.cpu_times()[:2]) for each in children)

        def is_idle():
            before = seconds_used()
            time.sleep(0.5)
            return seconds_used() - before < 0.05

        wait_until(is_idle)
        question, in_lines = {"request": request, "effort": "full"}, {"Accept": JSON_LINES}
        with post(server.url + ANSWERS, question, headers=in_lines, stream=True) as reply:
            assert b"status" not in next(reply.iter_lines(chunk_size=1))
        hung_up = seconds_used()
        wait_until(is_idle)
        assert seconds_used() - hung_up < 2  # of a processor's time. The whole front takes over 10
        server.process.kill()
        wait_until(lambda: not any(map(is_alive, children)))
    assert "█" not in server.output  # a QR code of a loopback address would help nobody


def shares_the_city(process):
    return any(
        re.search(r"/drive-[^/]*/arrays.bin$", each.path) and each.shared_clean + each.shared_dirty
        for each in process.memory_maps()
    )


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_on_all_networks_the_likeliest_address_comes_first(monkeypatch):
    cards = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "wlan0": "192.168.1.7", "eth0": "10.0.0.2"}
    addresses = {
        name: [SimpleNamespace(family=socket.AF_INET, address=each)] for name, each in cards.items()
    }
    states = {name: SimpleNamespace(isup=name != "eth0") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert urls_of("0.0.0.0", 80, "/a") == ["http://192.168.1.7:80/a/", "http://172.17.0.1:80/a/"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--public-url", "routes.example.org"], "must be like https://"),
        (["--public-url", "https://routes.example.org/a", "--prefix", "b"], "but --prefix is /b"),
    ],
)
def test_a_wrong_public_url_is_refused(capsys, flags, cause):
    with pytest.raises(SystemExit, match="1"):
        main(["serve", "--port", str(free_port()), *flags])
    assert cause in capsys.readouterr().err


def test_a_wsgi_host_finds_the_server_in_app_py(monkeypatch, cities):
    monkeypatch.setattr("wellworn.app.Cities", lambda *_, **__: cities)
    server = runpy.run_path(str(ROOT / "app.py"), run_name="app")["server"]
    assert server.test_client().get("/healthz").status_code == 200


def test_a_taken_port_gets_a_plain_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit, match="1"):
        main(["serve", "--port", str(taken.getsockname()[1])])
    assert "is taken" in capsys.readouterr().err


def test_a_bad_map_stops_the_server_with_a_plain_message(tmp_path):
    (tmp_path / "city.osm.pbf").write_text("not a map")
    command = Server("--map", tmp_path / "city.osm.pbf").command
    ended = subprocess.run(command, capture_output=True, text=True, timeout=240)
    assert ended.returncode == 1
    assert ended.stderr.splitlines()[-1].startswith("Error: city.osm.pbf is damaged")
    assert "Wellworn shows" not in ended.stderr


def test_another_tile_server_is_the_only_one_that_the_page_may_ask(monkeypatch, capsys, cities):
    monkeypatch.setattr("wellworn.app.Cities", lambda *_, **__: cities)
    monkeypatch.setenv("WELLWORN_TILES_URL", url := "http://127.0.0.1:9/a/{z}/{x}/{y}.png")
    policy = create_app(Settings()).server.test_client().get("/").headers["Content-Security-Policy"]
    assert "img-src 'self' data: blob: http://127.0.0.1:9;" in policy
    assert explore_page().children[-1].data["tilesUrl"] == url
    monkeypatch.setenv("WELLWORN_TILES_URL", "tiles.example.org")
    with pytest.raises(SystemExit, match="1"):
        main(["serve", "--port", str(free_port())])
    assert "WELLWORN_TILES_URL must be like" in capsys.readouterr().err
