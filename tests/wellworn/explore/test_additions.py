"""Adding a city from the page, when the upload or the connection breaks off."""

import os

import pytest

from routing.maps import library
from tests.asking import OWN_PAGE, outcome_of
from tests.oversized import upload
from tests.serving import Server, post, wait_until


def test_an_upload_that_breaks_off_is_no_map(own_client, services, draw):
    sending = upload("a.osm", draw("a---b", "ab").path.read_bytes())
    cut = sending.content.removesuffix(b"\r\n--part--\r\n")  # all that comes is a good map
    reply = own_client.post("/page/uploads", data=cut, content_type=sending.kind, headers=OWN_PAGE)
    assert (reply.status_code, library.prepared()) == (422, {})
    assert "broke off" in reply.json["detail"]


@pytest.mark.parametrize(
    ("name", "status"), [("../../a.osm", 200), ("..", 422)], ids=["a path", "no name"]
)
def test_an_upload_keeps_only_its_plain_name(own_client, services, draw, name, status):
    sending = upload(name, draw("a---b", "ab").path.read_bytes())
    reply = own_client.post(
        "/page/uploads", data=sending.content, content_type=sending.kind, headers=OWN_PAGE
    )
    assert outcome_of(reply)[0] == status
    assert [each.path.name for each in library.prepared().values()] == (
        ["a.osm"] if status == 200 else []
    )


def test_hanging_up_ends_a_download_and_leaves_nothing(own_client, services):
    services.replies["interpreter"] = None
    wanted = {"name": "Lost", "box": [9.99, 59.99, 10.02, 60.01]}
    with own_client.post("/page/downloads", json=wanted, headers=OWN_PAGE) as reply:
        wait_until(lambda: b"Waiting for Overpass" in next(reply.response))
    assert [each for each in library.library_folder().iterdir() if each.is_dir()] == []


@pytest.mark.long
@pytest.mark.parametrize(("chosen", "status"), [("", 403), ("1", 422)])
def test_a_shared_server_adds_cities_only_where_that_is_turned_on(chosen, status):
    with Server("--prefix", "/class", env=os.environ | {"WELLWORN_ADD_CITIES": chosen}) as shared:
        assert post(f"{shared.url}/class/page/uploads", headers=OWN_PAGE).status_code == status


def test_a_shared_server_adds_no_cities(client):
    assert client.post("/page/uploads", headers=OWN_PAGE).status_code == 403
