"""Works out the slopes along streets, from their heights or else from their `incline` tags."""

import numpy as np

from routing.arrays import Floats, Ints, frozen
from routing.indexes import index_of
from routing.network.network import Network

STEEP = 0.08  # from which most people push a bicycle, or slow down on foot


def slopes_from(network: Network, inclines: Floats) -> tuple[Ints, Floats]:
    """Returns each street's pieces, and their slopes.

    A tag stands in where the model has no heights.
    """
    if (heights := network.heights) is None:
        return np.arange(len(inclines) + 1), inclines
    counts = np.diff(heights.pieces)
    metres = network.mapped_streets("A slope").lengths(np.arange(len(counts))) / counts
    slope = np.diff(heights.ascent - heights.descent) / np.repeat(np.maximum(metres, 1), counts)
    is_tagged = np.repeat(~heights.is_measured & (inclines != 0), counts)
    return frozen(heights.pieces), np.where(is_tagged, np.repeat(inclines, counts), slope)


def slopes_of(network: Network) -> tuple[Ints, Floats]:
    """Returns each street's pieces and their slopes, even if the network's times ignore them."""
    return index_of(network, _known_slopes)


def _known_slopes(network: Network) -> tuple[Ints, Floats]:
    if network.moving and network.moving.slope.any():
        return network.moving.pieces, network.moving.slope
    return slopes_from(network, np.zeros(len(network.mapped_streets("A slope"))))
