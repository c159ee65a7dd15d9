"""A population raster, such as WorldPop or GHS-POP, as a table of its inhabited cells."""

import math
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common import bad_input, count, marked, rounded, tr
from .._common.arrays import Floats
from .._common.globe import KM_PER_DEGREE
from .rasters import OpenRaster, open_raster
from .raw import Raw, fact

SIZE_COLUMN = "settlement_population"
_MOST_READ, _MOST_INHABITED, _STRIP = 16_000_000, 60_000, 8_000_000
# People per square kilometre from which the Degree of Urbanisation joins cells into a town.
_TOWN_DENSITY = 300


def read_population(path: Path) -> Raw:
    if re.search(r"(?i)(^|[_ -])(pd|density|плотность)([_ .-]|$)", path.name):
        raise bad_input(
            "{name}: by its name this holds density. Give the raster of people per cell, or "
            "rename it if it is one.",
            name=path.name,
        )
    with open_raster(path) as file:
        joined = math.ceil(math.sqrt(np.prod(file.shape, dtype=float) / _MOST_READ))
        people, negative = _read(file, joined)
    if not people.any():
        raise bad_input("{name}: no cell of the raster has any people.", name=path.name)
    finest, more = people, 1
    while (inhabited := np.count_nonzero(people)) > _MOST_INHABITED:
        more = max(more + 1, int(more * math.sqrt(inhabited / _MOST_INHABITED)))
        people = _pooled(finest, more)
    joined *= more
    row, column = np.nonzero(people)
    first = np.c_[column, row] * joined
    last = np.minimum(first + joined, file.shape[::-1])
    start, end = (file.corner + cells * file.step for cells in (first, last))
    boxes = shapely.box(*np.minimum(start, end).T, *np.maximum(start, end).T)
    area = shapely.area(boxes)
    if file.crs.is_geographic if file.crs else np.abs(end).max() <= 360:
        area *= KM_PER_DEGREE**2 * np.cos(np.radians((start + end)[:, 1] / 2))
    else:
        area *= ((file.crs.axis_info[0].unit_conversion_factor if file.crs else 1) / 1000) ** 2
    frame = pd.DataFrame(
        {"population": people[row, column], SIZE_COLUMN: _town_sizes(people, row, column, area)}
    )
    remarks = []
    if negative:
        cells = count(negative, "negative cell")
        remarks.append(tr("{name}: {cells} taken as no data.", name=path.name, cells=cells))
    if joined > 1:
        remarks.append(
            tr(
                "{name}: its cells were joined {joined} by {joined}, to about {size} km. For "
                "finer results, clip it to the region.",
                name=path.name,
                joined=joined,
                size=rounded(math.sqrt(np.median(area))),
            )
        )
    geometry = gpd.GeoSeries(boxes, crs=file.crs)
    rows = np.arange(1, len(frame) + 1)
    facts: dict[str, str] = {"format": fact(marked("population raster"))}
    return Raw(path.name, frame, rows, geometry, [path], facts=facts, remarks=remarks)


def _read(file: OpenRaster, joined: int) -> tuple[Floats, int]:
    """In strips, so that a country at 100 m fits in memory."""
    height, width = file.shape
    step, strips, negative = max(_STRIP // width // joined, 1) * joined, [], 0
    for first in range(0, height, step):
        values = file.rows(first, min(step, height - first))
        negative += int(np.sum(values < 0))
        strips.append(_pooled(np.where(np.isfinite(values) & (values > 0), values, 0), joined))
    return np.concatenate(strips), negative


def _pooled(values: Floats, size: int) -> Floats:
    for axis in (0, 1):
        values = np.add.reduceat(values, np.arange(0, values.shape[axis], size), axis=axis)
    return values


def _town_sizes(people: Floats, row: np.ndarray, column: np.ndarray, area_km2: Floats) -> Floats:
    """The people in the patch of dense cells that each cell belongs to; 0 in the countryside."""
    dense = np.zeros(people.shape, bool)
    dense[row, column] = people[row, column] >= _TOWN_DENSITY * area_km2
    from scipy.ndimage import label

    patch = label(dense, np.ones((3, 3)))[0][row, column]
    return np.where(patch > 0, np.bincount(patch, people[row, column])[patch], 0)
