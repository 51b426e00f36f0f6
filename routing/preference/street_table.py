"""Lists a network's edges with their tags, and with their times under a preference."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from routing.arrays import Floats, Ints
from routing.network.network import Network
from routing.network.roads import HIGHWAYS
from routing.network.sides import is_backward, street_of
from routing.network.streets import WHOLE
from routing.preference.stress import UNRATED, side_conditions


def street_table(
    network: Network,
    costs: Callable[[Ints, int, int], tuple[Ints, Ints]],
    **by_side: Floats,
) -> Any:
    """Returns the table of `Preference.streets`. `costs` is that preference's.

    Each further argument becomes a column, and has a value for each side.
    """
    import geopandas  # slow to import
    import pandas

    streets = network.mapped_streets("A table of streets")
    sides, arcs = np.unique(network.without_turns.arcs.side, return_index=True)  # without turns
    street, starts = street_of(sides), is_backward(sides) * np.int64(WHOLE)
    total, unpreferred = costs(arcs, 0, WHOLE)
    columns = {
        "name": np.array([name or None for name in streets.names])[streets.name[street]],
        "highway": np.array([each or None for each in HIGHWAYS])[streets.highway[street]],
        "length_m": streets.lengths(street),
        "total_s": total / 1000,
        "unpreferred_s": unpreferred / 1000,
    }
    columns |= _tag_columns(network, sides) | {name: each[sides] for name, each in by_side.items()}
    index = pandas.MultiIndex.from_arrays(edge_names(network, arcs), names=["u", "v", "key"])
    lines = streets.cut(street, starts, WHOLE - starts).to_shapely()
    table = geopandas.GeoDataFrame(columns, index=index, geometry=lines, crs=4326)
    table.attrs["attribution"] = network.attribution
    return table.sort_index() if isinstance(network.junction_names, np.ndarray) else table


def edge_names(network: Network, arcs: Ints) -> tuple[list[Hashable], list[Hashable], list[int]]:
    """Returns the lists of the arcs' `u`, `v` and `key`."""
    tail, head, _, _, key = network.arcs
    return network.names_of(tail[arcs]), network.names_of(head[arcs]), key[arcs].tolist()


def _tag_columns(network: Network, sides: Ints) -> dict[str, Any]:
    """Returns the columns that come from the map's tags, with NaN or None where it has none."""
    import pandas  # slow to import

    distinct, of_side = side_conditions(network)
    table = pandas.DataFrame(distinct).astype({"maxspeed": float, "lanes": float})
    table["stress"] = table.stress.where(table.stress != UNRATED)
    ways = pandas.Series(network.mapped_streets("A way's id").way[street_of(sides)])
    found = {name: column.to_numpy()[of_side[sides]] for name, column in table.items()}
    return {"osmid": ways.where(ways != 0).to_numpy()} | found
