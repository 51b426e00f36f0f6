"""Finds the missing links: the stretches of street that would connect the most trips.

A generous draft of links is chosen on the trips' MPNSPs. Routing again with the draft in place
shows which routes new links would draw, and the links are chosen on both. Their gain is exact.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.batch.routes import Wanted, batches_of, prepare, route_batch
from routing.budget import Detour
from routing.demand.choice import Choice, KnownRoutes, streets_in
from routing.demand.demand import Demand
from routing.demand.link_table import arcs_along
from routing.importing.pairs import Pairs
from routing.network.graph import UNREACHED
from routing.network.network import Network
from routing.network.sides import street_of
from routing.network.streets import WHOLE
from routing.parallel import Workers
from routing.preference.preference import Preference
from routing.preference.stretches import Stretches
from routing.search.batch_search import Kind
from routing.search.stretch_gains import Credit

_SECOND_SAMPLE = 2  # times as many trips as the first
_DRAFT = 2  # times the length that was asked for
_CREDIT = 0.7  # for a trip that is all but connected
_NEAR = 200  # metres of unpreferred street, for each of which that credit falls to 1/e
_REROUTED = 2  # times that: a route with more left is not looked for again


class Criterion(NamedTuple):
    """What it takes for a trip to be connected."""

    detour: Detour
    tolerance: int  # in milliseconds


def choose_links(
    preference: Preference,
    demand: Demand,
    criterion: Criterion,
    is_open: Bools,
    metres: float,
    workers: Workers,
) -> tuple[list[Ints], Ints]:
    """Returns the links in their order, and for each trip how many of them it takes to connect it.

    A link is a row of sides. `is_open` says which distinct trips have a route and are not
    connected yet. For the others, and those that stay so, the number is above that of the links.
    """
    network, needed = preference.network, np.full(len(is_open), UNREACHED)
    network.mapped_streets("A missing link")
    if not (metres and is_open.any()):
        return [], needed
    ends, weights = demand.ends[is_open], demand.weights[is_open]
    if demand.sample:
        larger = demand.sample._replace(size=_SECOND_SAMPLE * demand.sample.size)
        pairs = Pairs.between(larger.drawn(network, second=True))
        second = Demand.snapped(preference, pairs, workers)
        ends, weights = second.ends, second.weights
    links = _chosen(preference, ends, weights, criterion, metres, workers)
    needed[is_open] = _links_needed(preference, links, demand.ends[is_open], criterion, workers)
    # Links after the last that gains are dropped, unless they stand for trips beyond these.
    useful = len(links) if demand.sample else needed[needed <= len(links)].max(initial=0)
    return links[:useful], needed


def with_links(preference: Preference, links: list[Ints]) -> Preference:
    """Returns a preference in which some links are preferred too."""
    network = preference.network
    sides = network.arcs.side[arcs_along(network, streets_in(links))]
    return preference | Preference(network, Stretches.on_sides(sides))


def _chosen(
    preference: Preference,
    ends: Ints,
    weights: Floats,
    criterion: Criterion,
    metres: float,
    workers: Workers,
) -> list[Ints]:
    """Returns links of so many metres for some trips, in the order in which to build them."""
    network, pace = preference.network, _pace(preference.network)
    credit = Credit(_CREDIT, _NEAR * pace)
    search = partial(_known_routes, preference, criterion, workers)
    # Lights and turns take time too, so a link may spare more than the usual pace says.
    known = search(preference, ends, np.arange(len(ends)), 2 * metres * pace)
    is_open = np.ones(len(ends), np.bool_)
    is_open[known.trip[known.excess <= 0]] = False
    known, trips, weights = known.without_connected(), np.flatnonzero(is_open), weights * is_open
    draft = Choice(network, known, weights, credit).links(_DRAFT * metres)
    drawn = search(with_links(preference, draft), ends, trips, _REROUTED * credit.scale)
    choice = Choice(network, KnownRoutes.joined([known, drawn]), weights, credit)
    return choice.in_order(choice.links(metres))


def _pace(network: Network) -> float:
    """Returns the milliseconds that a metre of street usually takes."""
    _, _, time, side, _ = network.without_turns.arcs
    lengths = network.mapped_streets("A pace").lengths(street_of(side))
    return max(float(np.median(time / np.maximum(lengths, 1))), 1)


def _known_routes(
    preference: Preference,
    criterion: Criterion,
    workers: Workers,
    built: Preference,
    ends: Ints,
    trips: Ints,
    most_excess: float,
) -> KnownRoutes:
    """Returns some trips' MPNSPs under `built`, with their unpreferred times under `preference`.

    It leaves out those that exceed the tolerance by more than `most_excess` under `built`.
    """
    most = int(min(criterion.tolerance + most_excess, UNREACHED - 1))
    wanted = Wanted([Kind.MPNSP], criterion.detour, most_unpreferred=most)

    def of_batch(batch: Ints) -> KnownRoutes:
        routes = route_batch(built, wanted, ends[batch])
        is_found = routes.found.total[:, Kind.MPNSP] < UNREACHED
        trip, arc, start, end = routes.legs(Kind.MPNSP)
        saving = preference.unpreferred[arc]
        cut = np.flatnonzero(np.abs(end - start) < WHOLE)
        saving[cut] = preference.costs(arc[cut], *np.sort([start[cut], end[cut]], axis=0))[1]
        route, is_use = (np.cumsum(is_found) - 1)[trip], saving > 0
        excess = np.bincount(route, saving, is_found.sum()).astype(np.int64) - criterion.tolerance
        street = street_of(preference.network.arcs.side[arc[is_use]])
        return KnownRoutes(batch[is_found], excess, route[is_use], street, saving[is_use])

    prepare(built)
    return KnownRoutes.joined(list(workers.map(of_batch, batches_of(trips), "Choosing links")))


def _links_needed(
    preference: Preference, links: list[Ints], ends: Ints, criterion: Criterion, workers: Workers
) -> Ints:
    """Returns how many of the first links it takes to connect each trip, or one more than all.

    A link never disconnects a trip. So once those that all the links connect are known, a binary
    search finds the number for each, and the trips that ask about the same number go together.
    """
    wanted = Wanted([Kind.MPNSP], criterion.detour, most_unpreferred=criterion.tolerance)
    needed = np.full(len(ends), len(links) + 1)

    def connected_by(count: int, trips: Ints) -> Bools:
        built = with_links(preference, links[:count])
        prepare(built)
        batches = batches_of(ends[trips])
        found = workers.map(partial(route_batch, built, wanted), batches, "Trying the links")
        return np.concatenate([each.found.total[:, Kind.MPNSP] < UNREACHED for each in found])

    def narrow(trips: Ints, too_few: int, enough: int) -> None:
        if enough - too_few == 1:
            needed[trips] = enough
        elif len(trips):
            middle = (too_few + enough) // 2
            is_connected = connected_by(middle, trips)
            narrow(trips[is_connected], too_few, middle)
            narrow(trips[~is_connected], middle, enough)

    if links:
        narrow(np.flatnonzero(connected_by(len(links), np.arange(len(ends)))), 0, len(links))
    return needed
