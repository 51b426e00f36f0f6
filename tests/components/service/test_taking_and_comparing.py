"""What the page is told about a route that it saves, and about a ride that it compares."""

from xml.etree import ElementTree

import pytest

from components.service.cities.city import City
from components.service.page.comparing import compared_trip
from routing.maps.library import city_source
from routing.plans.request import Request
from tests.tracks import valid_gpx_tracks


def test_a_gpx_is_in_the_pages_language_and_names_its_activity(client, example):
    request = example.for_page() | {"profile": "bike"}
    reply = client.post("/page/exports/mpup.gpx?language=de&turns", json={"request": request})
    text = reply.json["text"]
    assert list(valid_gpx_tracks(text)) == ["Am liebsten"]
    root = ElementTree.fromstring(text)
    assert [each.text for each in root.iterfind("{*}wpt/{*}name")] == ["Start", "Ziel"]
    assert root.findall("{*}rte/{*}rtept/{*}name")[-1].text == "Ankunft: Ziel"
    assert root.findtext("{*}trk/{*}desc").endswith("abseits bevorzugter Straßen")
    assert root.findtext("{*}trk/{*}type") == "cycling"


@pytest.mark.parametrize(
    ("north", "verdict"),
    [(0, ("off_map", "bike")), (-150, ("off_map", None)), (50_000, ("elsewhere", None))],
)
def test_a_ride_that_cannot_be_compared_says_why(draw, north, verdict):
    drawn = draw("a---------b\n\n\n\n\n\nc---------d", {"ab": {"highway": "cycleway"}, "acd": {}})
    city = City(city_source(drawn.path))
    ends = {"source": drawn["c"].coords[0], "target": drawn["d"].coords[0]}
    request = Request(city=city.name, profile="drive", **ends).for_page()
    fixes = [(*drawn.at(east, north).coords[0], None) for east in range(100, 501, 25)]
    reply = compared_trip(
        lambda _: city, {"request": request, "trip": {"fixes": fixes, "breaks": []}}
    )
    assert (reply["status"], reply.get("fits")) == verdict
