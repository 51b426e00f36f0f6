"""Takes tracks as a program has them: files, lines or a table. The last two are read as CSV."""

import io
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.reading.members import File, at_paths

TABLE = "the table.csv"
FIRST_ROW = 2  # the line on which that has a table's first row
GIVEN = "_given"  # follows the title of a user's column, where that title means something else


def track_files(tracks: Any) -> list[File]:
    if (table := table_of(tracks)) is None:
        return at_paths(tracks)
    # Without returns, and with a header of one line, a track's line tells which row it is.
    titles = [" ".join(each.split()) for each in table.columns]
    text = table.to_csv(index=False, header=titles, lineterminator="\n").replace("\r", " ")
    content = text.encode(errors="replace")
    return [File(TABLE, lambda: io.BytesIO(content))]


def table_of(tracks: Any) -> Any:
    """Returns lines or a table as a plain DataFrame in lon/lat, and None for anything else."""
    listed = [tracks] if isinstance(tracks, BaseGeometry) else tracks
    has_lines = isinstance(listed, list | tuple) or hasattr(listed, "dtype")
    has_lines = has_lines and any(isinstance(each, BaseGeometry) for each in listed)
    if not has_lines and not hasattr(tracks, "columns"):
        return None
    import geopandas  # slow to import
    import pandas

    from routing.reading.track_tables import titles_of_places

    if has_lines and not all(each is None or isinstance(each, BaseGeometry) for each in listed):
        raise RoutingError("Give tracks either as files or as lines, not both at once.")
    table = geopandas.GeoDataFrame(geometry=geopandas.GeoSeries(listed)) if has_lines else tracks
    if table.columns.nlevels > 1:
        raise RoutingError("A table of tracks has one level of column titles, not several.")
    table = table.rename(columns=str)
    if isinstance(table.index, pandas.DatetimeIndex) and not table.index.name:
        table = table.rename_axis("time")
    levels = [each for each in table.index.names if each and str(each) not in table]
    table = table.assign(**{str(each): table.index.get_level_values(each) for each in levels})
    if not getattr(table, "active_geometry_name", None):
        return table
    shapes = (table.geometry.to_crs(4326) if table.crs else table.geometry).to_numpy()
    shapes = np.where(shapely.is_empty(shapes), np.array(None), shapes)
    rest = pandas.DataFrame(table).drop(columns=table.active_geometry_name)
    rest = rest.rename(columns={each: each + GIVEN for each in titles_of_places(list(rest))})
    if (dimensions := shapely.get_dimensions(shapes)).max(initial=0) == 2:
        raise RoutingError("Tracks are lines or points, not areas. Give those as zones.")
    if dimensions.max(initial=0) == 0:
        return rest.assign(lon=shapely.get_x(shapes), lat=shapely.get_y(shapes))
    lines = shapely.to_wkt(shapes, rounding_precision=7, output_dimension=2)
    return rest.assign(wkt=[line or "LINESTRING EMPTY" for line in lines])
