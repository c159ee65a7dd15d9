"""Joining results to the columns of an input."""

from collections.abc import Iterable, Mapping
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from .cells import as_text
from .numbers import parse_numbers
from .positions import Positions
from .table import Table
from .times import are_our_times


def free_name(name: str, taken: Iterable[str], suffix: str) -> str:
    """``name``, with the suffix as often as needed. A GeoPackage does not tell case apart."""
    used = {other.lower() for other in taken}
    while name.lower() in used:
        name += suffix
    return name


def with_results(table: Table, where: Positions, results: Mapping[str, Any]) -> gpd.GeoDataFrame:
    """The input's rows and columns, then its position as columns, then the results.

    An input column with the name of a result gets ``_input``.
    """
    position = {"lon": where.lon, "lat": where.lat}
    if where.given.crs.is_projected:
        position |= {"x": where.marks[:, 0], "y": where.marks[:, 1]}
    frame = joined(table, position, results)
    layer = gpd.GeoDataFrame(frame, geometry=where.given.to_numpy(), crs=where.given.crs)
    layer.attrs = frame.attrs
    return layer


def joined(table: Table, as_read: Mapping[str, Any], results: Mapping[str, Any]) -> pd.DataFrame:
    """``as_read`` are the input's own values in our units, added unless they stand there so."""
    frame = table.carried()
    added = {name: values for name, values in as_read.items() if not _holds(frame, name, values)}
    added |= results
    names: list[str] = []
    for name in frame.columns:
        clashes = name.lower() in (*added, "geometry", *map(str.lower, names))
        others = [*added, "geometry", *names, *frame.columns]
        names.append(free_name(name, others, "_input") if clashes else name)
    frame = frame.set_axis(names, axis=1).assign(**added)
    # So that Python can give each row back the index that it came with.
    frame.attrs["rows_of"] = table.input
    return frame


def _holds(frame: pd.DataFrame, name: str, values: np.ndarray) -> bool:
    """Whether the frame has this very column already, as a CSV of points does."""
    same = [column for column in frame.columns if column.lower() == name]
    if same != [name]:
        return False
    if values.dtype.kind == "O":
        column = frame[same[0]]
        return (
            are_our_times(column, values)
            if name == "time"
            else np.array_equal(as_text(column), values)
        )
    return np.allclose(parse_numbers(frame[same[0]])[0], values, rtol=1e-12, atol=0)


def with_survey_axes(frame: pd.DataFrame) -> pd.DataFrame:
    """Beside x east and y north, the surveyor's X north and Y east."""
    if "x" not in frame or "y" not in frame:
        return frame
    frame = frame.drop(columns=["survey_x", "survey_y"], errors="ignore")
    place = frame.columns.get_loc("y") + 1
    frame.insert(place, "survey_y", frame["x"])
    frame.insert(place, "survey_x", frame["y"])
    return frame


def point_layer(frame: pd.DataFrame) -> gpd.GeoDataFrame:
    """A table of our own with lon and lat, as points."""
    layer = gpd.GeoDataFrame(
        frame, geometry=gpd.points_from_xy(frame["lon"], frame["lat"]), crs=4326
    )
    layer.attrs["geometry_type"] = "Point"
    return layer
