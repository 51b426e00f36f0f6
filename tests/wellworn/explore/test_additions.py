"""Adding a city from the page, when the upload or the server breaks off."""

import http.client
import os
import socket
import urllib.request
from urllib.parse import urlsplit

import orjson

from routing.cache import cache_folder
from routing.maps import library
from tests.serving import Server, fetch, post, wait_until

OWN = {"X-Wellworn": "page"}


def test_a_broken_upload_is_no_map_and_a_killed_server_leaves_no_job_waiting(services, draw):
    content = draw("a---b", "ab").path.read_bytes()
    services.replies["interpreter"] = None
    with Server(env=os.environ | services.environment, start_new_session=True) as server:
        connection = http.client.HTTPConnection(urlsplit(server.url).netloc)
        headers = OWN | {"Content-Length": len(content) + 1}  # all that comes is a good map
        connection.request("POST", "/page/uploads?name=a.osm", content, headers)
        additions = cache_folder() / "additions"
        wait_until(lambda: any(additions.glob("*/inbox/a.osm")))
        connection.sock.shutdown(socket.SHUT_RDWR)
        connection.close()
        wait_until(lambda: not any(additions.glob("*/inbox")))
        assert library.prepared() == {}

        wanted = {"name": "Lost", "box": [9.99, 59.99, 10.02, 60.01]}
        name = post(f"{server.url}/page/downloads", wanted, headers=OWN).json()["addition"]
        wait_until(lambda: services.asked)
        server.kill()
        server.start()
        state = fetch(urllib.request.Request(f"{server.url}/page/additions/{name}", headers=OWN))
        assert "The server stopped" in orjson.loads(state.read())["problem"]
    assert [*library.library_folder().iterdir(), *additions.glob("*/inbox")] == []
