"""Lists missing links, and names each by its streets and by those that cross it at its ends."""

import re
from collections import Counter
from typing import Any

import numpy as np
import shapely

from routing.arrays import Floats, Ints, ranges
from routing.network.network import Network
from routing.network.sides import is_backward, opposite, street_of
from routing.network.snapping import nearest_points
from routing.network.streets import WHOLE, Rank, Streets
from routing.preference.street_table import edge_names

_QUARTER = re.compile("(North|South)(east|west) ")
_NAMED_FROM = 0.2  # of a link's length, which a street must have to be in its name
_CROSSES_WITHIN = 150  # metres from an end


def link_table(network: Network, links: list[Ints], shares: list[float]) -> Any:
    """Returns the table of `Connectivity.missing_links`. Each link is a row of sides."""
    import geopandas  # slow to import

    streets, rows = network.mapped_streets("A missing link"), []
    for sides, share in zip(links, shares, strict=True):
        sides = _with_the_traffic(network, sides)
        street, starts = street_of(sides), is_backward(sides) * np.int64(WHOLE)
        points, offsets = streets.cut(street, starts, WHOLE - starts)
        line = shapely.LineString(np.delete(points, offsets[1:-1], axis=0))
        edges = list(zip(*edge_names(network, arcs_along(network, street)), strict=True))
        rows.append((_name(network, sides), streets.lengths(street).sum(), edges, share, line))
    columns = ["name", "length_m", "edges", "share", "geometry"]
    table = geopandas.GeoDataFrame(rows, columns=columns, crs=4326)
    table.attrs["attribution"] = network.attribution
    return table.astype({"length_m": float, "share": float})


def arcs_along(network: Network, streets: Ints) -> Ints:
    """Returns an arc for each direction in which each of some streets may be travelled."""
    first_out, _, street_arcs = network.without_turns.street_arcs
    arcs = street_arcs[ranges(first_out[streets], first_out[streets + 1])[0]]
    return arcs[np.sort(np.unique(network.arcs.side[arcs], return_index=True)[1])]


def _with_the_traffic(network: Network, sides: Ints) -> Ints:
    """Returns a link in the direction of its one-way streets, to tell two carriageways apart."""
    open_sides = network.arcs.side[arcs_along(network, street_of(sides))]
    is_against = np.isin(opposite(sides), open_sides).sum() > np.isin(sides, open_sides).sum()
    return opposite(sides[::-1]) if is_against else sides


def _name(network: Network, sides: Ints) -> str:
    """Returns a name such as "Broadway from Oak Street to Burnside Street"."""
    streets, street = network.mapped_streets("A name"), street_of(sides)
    metres: Counter[int] = Counter()
    for name, length in zip(streets.name[street].tolist(), streets.lengths(street), strict=True):
        if name:
            metres[name] += length
    least = min(_NAMED_FROM * metres.total(), max(metres.values(), default=0))
    own = [name for name, length in metres.items() if length >= least]
    names = [streets.names[name] for name in own] or [_kind_of(streets, street)]
    positions = np.array([is_backward(sides[0]), 1 - is_backward(sides[-1])]) * WHOLE
    names += [_crossing(streets, end, own) for end in streets.points_at(street[[0, -1]], positions)]
    if quarter := _QUARTER.match(names[0]):  # It need not be said again.
        names[1:] = [name.removeprefix(quarter[0]) for name in names[1:]]
    *others, title, first, last = names
    title = f"{', '.join(others)} and {title}" if others else title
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
