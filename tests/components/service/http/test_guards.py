import errno
import io
from types import SimpleNamespace

import pytest

from routing.maps.library import library_folder
from tests.asking import OWN_PAGE, outcome_of
from wellworn.explore import addition_endpoints

STORING = ["places", "downloads", "uploads", "cities/gothenburg/drive/imports"]


@pytest.mark.parametrize("route", STORING)
@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.test"},  # a form, or a fetch that needs no leave
        OWN_PAGE | {"Origin": "http://other.test"},
        OWN_PAGE | {"Host": "other.test:8050"},  # a name that its owner has pointed at 127.0.0.1
        OWN_PAGE | {"Origin": "null"},
        {"X-Wellworn": "page"},  # a script, through a proxy that rewrites Host
        OWN_PAGE | {"X-Forwarded-For": "192.0.2.1"},
        OWN_PAGE | {"Forwarded": "for=192.0.2.1"},
    ],
)
def test_another_site_cannot_make_a_loopback_server_download_or_store(
    own_client, services, route, headers
):
    wanted = {"name": "Town", "box": [0, 0, 0.01, 0.01]}
    assert own_client.post(f"/page/{route}", json=wanted, headers=headers).status_code == 403
    assert services.asked == []


def test_nginx_without_any_settings_is_known_by_its_version_of_http(own_client):
    proxied = {"SERVER_PROTOCOL": "HTTP/1"}
    reply = own_client.post("/page/places", json={}, headers=OWN_PAGE, environ_overrides=proxied)
    assert (reply.status_code, "--public-url" in reply.json["detail"]) == (403, True)


def test_the_own_page_may_and_no_other_is_given_leave(own_client):
    # An empty name gets past the guard, and is refused before any service is asked.
    assert own_client.post("/page/places", json={"name": ""}, headers=OWN_PAGE).status_code == 422
    leave = own_client.options("/page/places", headers={"Origin": "http://other.test"})
    assert "Access-Control-Allow-Origin" not in leave.headers


@pytest.mark.parametrize("path", ["/", "/learn/algo-u", "/assets/bridge.js", "/api/v1/plan"])
def test_every_reply_has_a_policy_that_lets_no_strange_script_run(own_client, path):
    policy = own_client.get(path).headers["Content-Security-Policy"]
    rules = {name: values for name, *values in map(str.split, policy.split(";"))}
    assert rules["default-src"] == rules["frame-ancestors"] == ["'self'"]
    assert [each for each in rules["script-src"] if not each.startswith("'sha256-")] == ["'self'"]


def test_a_full_disk_is_told_and_leaves_no_half_of_an_upload(own_client, monkeypatch):
    def fill(_, file):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(addition_endpoints, "shutil", SimpleNamespace(copyfileobj=fill))
    files = {"files": (io.BytesIO(b"map"), "half.osm")}
    status, refusal = outcome_of(own_client.post("/page/uploads", data=files, headers=OWN_PAGE))
    assert (status, "disk is full" in refusal["detail"]) == (507, True)
    assert list(library_folder().rglob("half.osm")) == []
