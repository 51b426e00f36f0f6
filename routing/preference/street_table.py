"""Lists a network's edges with their times under a preference."""

from collections.abc import Callable
from typing import Any

import numpy as np

from routing.arrays import Ints
from routing.network.network import Network
from routing.network.roads import HIGHWAYS
from routing.network.sides import is_backward, street_of
from routing.network.streets import WHOLE


def street_table(network: Network, costs: Callable[[Ints, int, int], tuple[Ints, Ints]]) -> Any:
    """Returns the table of `Preference.streets`. `costs` is that preference's."""
    import geopandas  # slow to import
    import pandas

    streets = network.mapped_streets("A table of streets")
    tail, head, _, side, key = network.without_turns.arcs  # no turn leads onto these
    arcs = np.unique(side, return_index=True)[1]
    street, starts = street_of(side[arcs]), is_backward(side[arcs]) * np.int64(WHOLE)
    total, unpreferred = costs(arcs, 0, WHOLE)
    columns = {
        "name": np.array([name or None for name in streets.names])[streets.name[street]],
        "highway": np.array([each or None for each in HIGHWAYS])[streets.highway[street]],
        "length_m": streets.lengths(street),
        "total_s": total / 1000,
        "unpreferred_s": unpreferred / 1000,
    }
    names = network.names_of(tail[arcs]), network.names_of(head[arcs]), key[arcs].tolist()
    index = pandas.MultiIndex.from_arrays(names, names=["u", "v", "key"])
    lines = streets.cut(street, starts, WHOLE - starts).to_shapely()
    table = geopandas.GeoDataFrame(columns, index=index, geometry=lines, crs=4326)
    table.attrs["attribution"] = network.attribution
    return table.sort_index() if isinstance(network.junction_names, np.ndarray) else table
