"""Gives streets smooth heights from a model that includes roofs and trees, but no bridges."""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import splu

from routing.arrays import Bools, Floats, Ints, frozen, offsets_of, ranges
from routing.maps.elevation.rasters import ElevationModel
from routing.network.heights import Heights
from routing.network.network import Network
from routing.network.sides import is_backward, opposite
from routing.network.streets import WHOLE, Rank, turn_angles

_PIECE_METRES = 30.0
_SMOOTHING_METRES = (50.0, 80.0)  # twice the model's cell, within these bounds
_NEARLY_STRAIGHT = 45  # degrees within which one street is smoothed on into the next
_CLIFF_SLOPE, _CLIFF_METRES = 0.6, 15  # no street climbs so, but a seam or a blank border does
_FILLED_METRES = 300.0  # from the last height that the model has


def heights_of(
    network: Network, off_ground: Bools, bearings: Floats, model: ElevationModel
) -> Heights:
    """Returns a network's climbs, smoothed, and filled in across bridges and voids.

    Heights are taken at the ends of pieces, and streets that meet share the height there.
    """
    streets = network.mapped_streets("Elevation")
    lengths = streets.lengths(np.arange(len(streets)))
    counts = np.maximum(np.rint(lengths / _PIECE_METRES), 1).astype(np.int64)
    counts[streets.rank == Rank.FERRY] = 1
    pieces = offsets_of(counts)
    number, street = ranges(np.zeros_like(counts), counts)
    metres = np.maximum(lengths / counts, 1)[street]

    # A piece runs from the vertex `start` to `end`. The first vertices are the junctions.
    is_inner = number > 0
    start = len(network.junction_names) + np.cumsum(is_inner) - 1
    end = np.roll(start, -1)
    start[pieces[:-1]], end[pieces[1:] - 1] = network.side_junction.reshape(-1, 2).T
    places = np.zeros((len(network.junction_names) + is_inner.sum(), 2))
    places[start] = streets.points_at(street, number * WHOLE // counts[street])
    places[end[pieces[1:] - 1]] = streets.points[streets.offsets[1:] - 1]

    on_land = streets.rank[street] != Rank.FERRY
    on_ground = on_land & ~off_ground[street]
    weight = sum(np.bincount(at, metres * on_ground / 2, len(places)) for at in (start, end))
    modelled = model.heights_at(places)
    height = np.where(weight > 0, modelled, np.nan)
    step = np.abs(height[end] - height[start])
    is_cliff = on_land & (step > np.maximum(_CLIFF_SLOPE * metres, _CLIFF_METRES))
    is_known = on_land & np.isfinite(step) & ~is_cliff

    slopes = _slope_matrix(start, end, metres, len(places))
    bends, spans = _bend_matrix(network, bearings, pieces, metres, is_known)
    length = float(np.clip(2 * model.cell_metres, *_SMOOTHING_METRES))
    # This solves for the least change that evens out the slopes, so an even slope stays as it is.
    stiffness = slopes.T @ bends.T @ diags_array(length**4 / spans) @ bends @ slopes
    change = slopes.T @ diags_array(_PIECE_METRES**2 * metres * is_known) @ slopes
    pull = -stiffness @ np.nan_to_num(height)
    height += _solved(diags_array(weight) + change + stiffness, pull, np.isfinite(height))

    gaps = csr_array((np.where(on_ground, metres, 1e-6)[on_land], (start[on_land], end[on_land])),
                     (len(places),) * 2)  # fmt: skip
    seeds = np.flatnonzero(np.isfinite(height))
    is_near = np.isfinite(dijkstra(gaps, False, seeds, limit=_FILLED_METRES, min_only=True))
    # Bridges, tunnels and voids get the evenest slope between the heights around them.
    is_filled = is_near & np.isnan(height)
    tension = slopes.T @ diags_array(metres * (on_land & is_near[start] & is_near[end])) @ slopes
    height[is_filled] = _solved(tension, -tension @ np.nan_to_num(height), is_filled)[is_filled]

    rise = np.nan_to_num(height[end] - height[start]) * (on_land & ~is_cliff)
    ascent, descent = (np.append(0, np.cumsum(np.maximum(each, 0))) for each in (rise, -rise))
    is_measured = np.bincount(street, np.isfinite(modelled[start]) | np.isfinite(modelled[end])) > 0
    missing = metres[on_ground & ~is_known].sum() / max(metres[on_ground].sum(), 1)
    level = np.where(on_land & ~is_cliff, height[[start, end]], np.nan).astype(np.float32)
    return Heights(
        frozen(pieces),
        frozen(ascent),
        frozen(descent),
        frozen(level),
        frozen(is_measured),
        float(missing),
    )


def _slope_matrix(start: Ints, end: Ints, metres: Floats, vertices: int) -> csr_array:
    """Returns the matrix that turns the vertices' heights into the pieces' slopes."""
    rows = np.tile(np.arange(len(start)), 2)
    entries = np.concatenate((-1 / metres, 1 / metres))
    return csr_array((entries, (rows, np.concatenate((start, end)))), (len(start), vertices))


def _bend_matrix(
    network: Network, bearings: Floats, pieces: Ints, metres: Floats, is_known: Bools
) -> tuple[csr_array, Floats]:
    """Returns the matrix from slopes to changes of slope, and the metres that each spans."""
    into, on = network.meeting_sides()
    is_only_way = np.bincount(network.side_junction)[network.side_junction[on]] == 2
    runs_on = is_only_way | (np.abs(turn_angles(bearings, into, on)) < _NEARLY_STRAIGHT)
    into, on = (sides[runs_on & (opposite(into) < on)] for sides in (into, on))
    first_piece = np.column_stack((pieces[:-1], pieces[1:] - 1)).ravel()  # of each side
    inner = np.delete(np.arange(pieces[-1]), pieces[:-1])
    pairs = np.hstack(([inner - 1, inner], [first_piece[opposite(into)], first_piece[on]]))
    signs = np.hstack(
        (np.ones((2, len(inner))), [1 - 2 * is_backward(into), 1 - 2 * is_backward(on)])
    )
    kept = is_known[pairs].all(axis=0)
    pairs, signs = pairs[:, kept], signs[:, kept] * [[-1], [1]]
    rows = np.tile(np.arange(kept.sum()), 2)
    bends = csr_array((signs.ravel(), (rows, pairs.ravel())), (kept.sum(), pieces[-1]))
    return bends, metres[pairs].mean(axis=0)


def _solved(matrix: csr_array, right: Floats, is_free: Bools) -> Floats:
    """Returns the solution of a symmetric system in its free unknowns, and 0 in the others."""
    solution, free = np.zeros(len(right)), np.flatnonzero(is_free)
    if len(free):
        square = csr_array(matrix)[free][:, free].tocsc()
        factors = splu(square, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        solution[free] = factors.solve(right[free])
    return solution
