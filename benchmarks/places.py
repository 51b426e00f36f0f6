"""Measures the search for places, at each letter of names that are typed with a slip or without."""

import random
from pathlib import Path

import numpy as np

from benchmarks.measure import present, timed
from components.service.cities.city import City
from routing.maps.library import city_source
from tests.maps import SHARED

NAMES = 300


def with_a_typo(name: str, draw: random.Random) -> str:
    at = draw.randrange(1, len(name) - 1)
    if not name[at : at + 2].isalpha():
        return name
    return name[:at] + draw.choice(["", "x", name[at] * 2]) + name[at + 1 :]


def measure(path: Path) -> None:
    places, draw = City(city_source(path)).places, random.Random(0)
    known = [places.index.texts_of(each)[0] for each in range(len(places.index.kind))]
    names = draw.sample([name for name in known if len(name) > 5], NAMES)
    slips = [with_a_typo(name, draw) for name in names]
    typed = [
        (name[:count],) for name in names[::2] + slips[1::2] for count in range(1, len(name) + 1)
    ]
    median, high = 1000 * np.percentile(timed(places.find, typed)[0], (50, 95))
    found = [
        np.mean(
            [
                name in [each.name for each in places.find(text)]
                for name, text in zip(names, texts, strict=True)
            ]
        )
        for texts in (names, slips)
    ]
    print(
        f"{path.name}, {len(known):,} places: {median:.1f} ms, {high:.1f} at 95% (target 30); "
        f"offered for {found[0]:.1%} of names, and {found[1]:.1%} with a typo"
    )


if __name__ == "__main__":
    for city in filter(
        present, (SHARED / "osm" / f"{name}.osm.pbf" for name in ("aachen", "milan"))
    ):
        measure(city)
