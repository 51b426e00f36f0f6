"""Names a link as a planner would: by its streets, and by those that cross it at its ends."""

from collections import Counter

import numpy as np

from routing.arrays import Floats, Ints
from routing.network.network import Network
from routing.network.sides import is_backward, street_of
from routing.network.snapping import nearest_points
from routing.network.streets import WHOLE, Rank, Streets

_NAMED_FROM = 0.2  # of a link's length, which a street must have to be in its name
_CROSSES_WITHIN = 150  # metres from an end


def link_name(network: Network, sides: Ints) -> str:
    """Returns a name such as "Broadway from Oak Street to Burnside Street"."""
    streets, street = network.mapped_streets("A name"), street_of(sides)
    metres: Counter[int] = Counter()
    for name, length in zip(streets.name[street].tolist(), streets.lengths(street), strict=True):
        if name:
            metres[name] += length
    least = min(_NAMED_FROM * metres.total(), max(metres.values(), default=0))
    own = [name for name, length in metres.items() if length >= least]
    title = " and ".join(streets.names[name] for name in own) or _kind_of(streets, street)

    positions = np.array([is_backward(sides[0]), 1 - is_backward(sides[-1])]) * WHOLE
    ends = streets.points_at(street[[0, -1]], positions)
    first, last = (_crossing(streets, end, own) for end in ends)
    if first and last and first != last:
        return f"{title} from {first} to {last}"
    return f"{title} at {first or last}" if first or last else title


def _kind_of(streets: Streets, street: Ints) -> str:
    if streets.roundabout[street].any():
        return "Roundabout"
    return "Unnamed path" if (streets.rank[street] == Rank.PATH).all() else "Unnamed road"


def _crossing(streets: Streets, point: Floats, own: list[int]) -> str:
    """Returns the name of the nearest other street, and of the most important if several meet."""
    near, metres, _ = nearest_points(streets, point, _CROSSES_WITHIN)
    is_other = ~np.isin(streets.name[near], [0, *own]) & (metres <= _CROSSES_WITHIN)
    near, metres = near[is_other], metres[is_other]
    order = np.lexsort((streets.rank[near], metres.round()))
    return streets.names[streets.name[near[order[0]]]] if len(near) else ""
