import socket
import subprocess
import sys
from pathlib import Path

import pytest

from cli.main import main
from tests.serving import Server, fetch, free_port

ROOT = Path(__file__).parents[2]


def test_app_py_is_wellworn_serve():
    with Server("--workers", "2", command=[sys.executable, ROOT / "app.py"]) as server:
        assert b"<title>Wellworn</title>" in fetch(server.url).read()
    assert "Traceback" not in server.output


def test_a_wsgi_host_finds_the_server_in_app_py():
    script = "from app import server; print(server.test_client().get('/healthz').status_code)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"200"


def test_a_taken_port_gets_a_plain_message(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(SystemExit, match="1"):
        main(["serve", "--port", str(taken.getsockname()[1])])
    assert "is taken" in capsys.readouterr().err


def test_a_bad_map_is_refused_before_the_server_starts(capsys, tmp_path):
    (tmp_path / "city.osm.pbf").write_text("not a map")
    with pytest.raises(SystemExit, match="1"):
        main(["serve", "--port", str(free_port()), "--map", str(tmp_path / "city.osm.pbf")])
    assert "city.osm.pbf is damaged" in capsys.readouterr().err
