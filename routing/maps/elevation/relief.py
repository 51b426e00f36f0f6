"""Shades a map's hills, as a sun in the north-west would."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints
from routing.maps.elevation.rasters import ElevationModel
from routing.network import sphere

_MOST_CELLS = 1200  # along the longer side
_FULL_SHADE = 0.35  # the slope away from the sun that is shaded darkest
_SMOOTHING_METRES = 60  # a model also sees roofs and trees
_FADED_CELLS = 4


class Relief(NamedTuple):
    """The hill shading of a map, as a grid."""

    shade: Ints  # rows from south to north: from -127, dark, to 127, lit
    box: Floats  # west, south, east and north, of the outer cells' centres

    @classmethod
    def of(cls, model: ElevationModel, bounds: tuple[float, float, float, float]) -> "Relief":
        """Returns the shading of a model within west, south, east and north."""
        from scipy.ndimage import distance_transform_edt, gaussian_filter

        low, high = np.array(bounds).reshape(2, 2)
        metres = (high - low) * sphere.metres_per_degree((low[1] + high[1]) / 2)
        cell = max(model.cell_metres / 2, 15, metres.max() / _MOST_CELLS)
        axes = [
            np.linspace(*each)
            for each in zip(low, high, (metres // cell + 2).astype(int), strict=True)
        ]
        lons, lats = np.meshgrid(*axes)
        heights = model.heights_at(np.column_stack((lons.ravel(), lats.ravel()))).reshape(
            lons.shape
        )
        # Voids take their nearest height, and the shade fades out towards them and the edges.
        is_void = np.isnan(heights)
        nearest = distance_transform_edt(is_void, return_distances=False, return_indices=True)
        smooth = gaussian_filter(np.nan_to_num(heights[tuple(nearest)]), _SMOOTHING_METRES / cell)
        northward, eastward = np.gradient(smooth, cell)
        inland = distance_transform_edt(np.pad(~is_void, 1))[1:-1, 1:-1]
        lit = np.clip((eastward - northward) / np.sqrt(2) / _FULL_SHADE, -1, 1)
        shade = 127 * lit * np.minimum(inland / _FADED_CELLS, 1)
        return cls(np.rint(shade).astype(np.int8), np.array(bounds))

    def at(self, points: Floats) -> Ints:
        """Returns the shade at lon/lat points, which is 0 beyond the map."""
        from scipy.ndimage import map_coordinates

        low, high = self.box.reshape(2, 2)
        cells = ((points - low) / np.maximum(high - low, 1e-9))[:, ::-1] * (
            np.array(self.shade.shape) - 1
        )
        return map_coordinates(self.shade, cells.T, order=1)
