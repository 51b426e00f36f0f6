"""Does beforehand all that would slow a first query: reading, compiling and indexing."""

import gc
from contextlib import suppress

from components.service.cities.city import City
from components.service.cities.example import worked_example
from routing import RoutingError, plan
from routing.checkpoints import checkpoint
from routing.maps.osm.download import Progress
from routing.network.profiles import ProfileName


def warm_up(city: City, profile: ProfileName) -> None:
    """Runs a query for a profile, which loads its kernels and indexes."""
    with suppress(RoutingError):  # the example's ends may be far from this profile's streets
        city.plan(worked_example(city).model_copy(update={"profile": profile}))
    _, nothing = city.paintings(profile).paint([])
    (node,) = nothing.network.names_of(nothing.network.arcs.tail[:1])
    plan(nothing, node, node)


def fill_caches(city: City, progress: Progress = lambda _: None) -> None:
    """Reads, indexes and compiles all that a city needs, so that it is cached on disk.

    Each step has a City of its own, so that memory holds one at a time.
    """
    profiles = City(city.source, city.timing).read()
    for profile in profiles:
        gc.collect()
        checkpoint()
        progress(f"Indexing the streets for {profile}")
        warm_up(City(city.source, city.timing), profile)
