"""Checks the search and the ends against the addresses of Aachen and the names of Portland.

The right answers are read from the maps' own tags, without the code that is measured.
"""

import random
import re
import warnings
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from shapely import Point

import routing
from benchmarks.measure import present, timed
from components.service.cities.city import City
from routing.maps.library import city_source
from routing.network import sphere
from tests.maps import SHARED

AACHEN, PORTLAND = (SHARED / "osm" / f"{name}.osm.pbf" for name in ("aachen", "portland"))
ADDRESSES = 1000
NEAR_METRES = 50  # A house may be mapped twice, as a building and as a shop in it.
WAYS_OF_TYPING = (
    "{street} {number}",
    "{number} {street}",
    "{short} {number}",
    "{plain} {spaced}",
    "{street} {number}, {town}",
    "{street} {number}, {postcode} {town}",
    "{street} {number} {postcode} {town} Deutschland",
    "{number} {street}, {town} {postcode}, Germany",
    "{postcode} {town}, {short} {number}",
)
COMPASS = {"North": "N", "South": "S", "East": "E", "West": "W"}
COMPASS |= {a + b.lower(): a[0] + b[0] for a in ("North", "South") for b in ("East", "West")}


class Address(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    point: tuple[float, float]

    def typed(self, form: str) -> str:
        short = re.sub(r"([Ss])traße", r"\1tr.", self.street)
        plain = self.street.lower().translate(
            str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "-": " "})
        )
        spaced = re.sub(r"(?<=\d)(?=[a-z])", " ", self.number).upper()
        return form.format(**self._asdict(), short=short, plain=plain, spaced=spaced)


def addresses_in(path: Path) -> list[Address]:
    found = []
    for each in osmium.FileProcessor(path).with_locations():
        if each.is_relation() or not {"addr:housenumber", "addr:street"} <= dict(each.tags).keys():
            continue
        nodes = [each] if each.is_node() else list(each.nodes)[1:] or list(each.nodes)
        point = np.mean([(node.lon, node.lat) for node in nodes], axis=0)
        town = each.tags.get("addr:postcode", "52062"), each.tags.get("addr:city", "Aachen")
        for number in re.split("[,;]", each.tags["addr:housenumber"]):
            found.append(Address(each.tags["addr:street"], number.strip(), *town, tuple(point)))
    return found


def finding(city: City, everywhere: list[Address], sample: list[Address]) -> None:
    spots = defaultdict(list)
    for each in everywhere:
        spots[each.street, each.number].append(each.point)
    for form in WAYS_OF_TYPING:
        seconds, results = timed(city.places.find, [(each.typed(form),) for each in sample])
        is_right = [
            bool(found)
            and found[0].name == f"{each.street} {each.number}"
            and sphere.distance(np.array(spots[each[:2]]), np.array(found[0].point)).min()
            < NEAR_METRES
            for each, found in zip(sample, results, strict=True)
        ]
        high = 1000 * np.percentile(seconds, 95)
        print(f"{np.mean(is_right):7.1%} first, {high:4.1f} ms at 95%: {sample[0].typed(form)}")


def reaching(city: City, sample: list[Address]) -> None:
    """Prints the share of routes that end on the address's street, or on a path beside it."""
    points = [Point(city.places.find(each.typed(WAYS_OF_TYPING[0]))[0].point) for each in sample]
    start = Point(6.0915, 50.7685)  # the main station
    for profile in "drive", "bike", "walk":
        network = routing.load_network(AACHEN, profile)
        nothing, streets = routing.Preference.from_edges(network, []), network.streets
        names, is_own = np.array(streets.names), []
        for each, point in zip(sample, points, strict=True):
            last = routing.shortest_path(nothing, start, point).legs()[0][-1] // 2
            is_own.append(each.street in names[[streets.name[last], streets.beside[last]]])
        is_open = np.isin([each.street for each in sample], names[streets.name])
        print(
            f"{profile}: {np.mean(is_own):.1%} end on their own street; "
            f"{np.mean(is_own, where=is_open):.1%} of the {is_open.sum()} whose street it may use"
        )


def compass_names() -> None:
    places = City(city_source(PORTLAND)).places
    word = re.compile(rf"\b({'|'.join(COMPASS)})\b")
    known = {places.index.texts_of(each)[0] for each in range(len(places.index.kind))}
    names = sorted(filter(word.search, known))
    texts = [(word.sub(lambda found: COMPASS[found[0]], name),) for name in names]
    seconds, results = timed(places.find, texts)
    found = [[each.name for each in result] for result in results]
    offered = sum(name in each for name, each in zip(names, found, strict=True))
    first = sum([name] == each[:1] for name, each in zip(names, found, strict=True))
    print(
        f"Portland: of {len(names)} names with a compass word, its abbreviation finds {offered}, "
        f"and {first} first; {1000 * np.percentile(seconds, 95):.1f} ms at 95%"
    )


if __name__ == "__main__" and present(AACHEN) and present(PORTLAND):
    warnings.simplefilter("ignore")  # of ends on private roads
    print("Targets: 99% first, 98% from their own street, every name, and 30 ms")
    aachen, addresses = City(city_source(AACHEN)), addresses_in(AACHEN)
    chosen = random.Random(0).sample(addresses, ADDRESSES)
    finding(aachen, addresses, chosen)
    reaching(aachen, chosen)
    compass_names()
