"""Takes tracks as a program has them: files, lines or a table.

Lines and tables are written as CSV in memory, so that they are read by the same rules as a file.
"""

import io
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.reading.members import File, at_paths
from routing.reading.tables import as_data_frame

TABLE = "the table.csv"
FIRST_ROW = 2  # the line of that CSV on which a table's first row stands
GIVEN = "_given"  # is added to the title of a user's column if that title is one of ours


def track_files(tracks: Any) -> list[File]:
    """Returns the files at some paths, or one CSV file in memory for lines or a table."""
    if (table := table_of(tracks)) is None:
        return at_paths(tracks)
    # A track's line must tell which row it is, so neither a title nor a return may add a line.
    titles = [" ".join(each.split()) for each in table.columns]
    text = table.to_csv(index=False, header=titles, lineterminator="\n").replace("\r", " ")
    content = text.encode(errors="replace")
    return [File(TABLE, lambda: io.BytesIO(content))]


def table_of(tracks: Any) -> Any:
    """Returns lines or a table as a plain DataFrame in lon/lat, and None for anything else."""
    listed = [tracks] if isinstance(tracks, BaseGeometry) else tracks
    has_lines = isinstance(listed, list | tuple) or hasattr(listed, "dtype")
    has_lines = has_lines and any(isinstance(each, BaseGeometry) for each in listed)
    if not has_lines and as_data_frame(tracks) is None:
        return None
    import geopandas  # slow to import
    import pandas

    from routing.reading.track_tables import titles_of_places

    if has_lines and not all(each is None or isinstance(each, BaseGeometry) for each in listed):
        raise RoutingError("Give tracks either as files or as lines, not both at once.")
    table: Any = (
        geopandas.GeoDataFrame(geometry=geopandas.GeoSeries(listed)) if has_lines else tracks
    )
    if isinstance(getattr(table, "index", None), pandas.DatetimeIndex) and not table.index.name:
        table = table.rename_axis("time")
    table = as_data_frame(table)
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
