"""Puts a `Connectivity` into the sentences that the command and the report both show."""

import math

from components.service.catalogue import catalogue
from routing import Connectivity
from routing.demand.sampling import ends_at_places
from routing.network import sphere

TRAVELLING = {"drive": "by car", "bike": "by bicycle", "walk": "on foot"}


def percent(share: float) -> str:
    """Returns a share as a percentage with one decimal."""
    return "None" if math.isnan(share) else f"{share:.1%}"


def duration(milliseconds: float) -> str:
    """Returns a time in whole minutes if it is that, and else in seconds.

    >>> duration(30_000), duration(300_000), duration(90_500)
    ('30 s', '5 min', '90.5 s')
    """
    is_minutes = milliseconds > 0 and milliseconds % 60_000 == 0
    return f"{milliseconds / 60_000:g} min" if is_minutes else f"{milliseconds / 1000:g} s"


def streets_words(preferred: str, which: str) -> str:
    """Returns words such as "on low-stress streets". `which` is "on" or "off".

    `preferred` is a kind of streets as `street_kinds.py` names it, where "~" means the opposite.
    """
    if preferred.startswith("~"):
        preferred, which = preferred[1:], "off" if which == "on" else "on"
    return str(catalogue()[f"preferred.{preferred}.{which}"])


def accepted_detour(found: Connectivity) -> str:
    """Returns the detour as a percentage, or as a time if it was given as one."""
    share, extra_ms = found.criterion.detour.share, found.criterion.detour.extra_ms
    return duration(float(extra_ms)) if extra_ms else f"{float(100 * share):g}%"


def headline(found: Connectivity, preferred: str) -> str:
    """Returns the share as one sentence, which states the tolerance and the detour."""
    tolerance = found.criterion.tolerance
    forgiven = f", but for {duration(tolerance)}," if tolerance else ""
    return (
        f"{percent(found.share)} of trips {TRAVELLING[found.preference.network.profile]} can stay "
        f"{streets_words(preferred, 'on')}{forgiven} with at most {accepted_detour(found)} detour."
    )


def basis(found: Connectivity) -> str:
    """Returns a sentence on which trips the share is of, with its interval if they are a sample."""
    count, pairs = found.counts.get("ok", 0), found.demand.pairs
    if found.interval:
        low, high = map(percent, found.interval)
        return f"That is of {count:,} sampled trips. The 95% interval is {low} to {high}."
    if pairs.weighted_by:
        weight = found.trips.weight[found.trips.status == "ok"].sum()
        return (
            f"That is of {weight:,.10g} given trips with a route, "
            f"as counted by the column {pairs.weighted_by!r}."
        )
    return f"That is of {count:,} given trips with a route."


def sampling(found: Connectivity) -> str:
    """Returns how the trips were sampled, or nothing if they were given."""
    network, sample = found.preference.network, found.demand.sample
    if sample is None:
        return ""
    km = sphere.distance(*found.demand.pairs.points.transpose(1, 0, 2)) / 1000
    where = "at the map’s addresses, buildings and places"
    if not ends_at_places(network):
        where = "anywhere along the roads, since the map has few addresses and buildings"
    return (
        f"The trips are random, with the seed {sample.seed}. They begin and end {where}, "
        f"{km.min():.1f} to {km.max():.1f} km apart as the crow flies."
    )
