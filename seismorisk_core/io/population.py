"""A population raster, such as WorldPop or GHS-POP, as a table of its inhabited cells."""

import math
import re
import unicodedata
from collections import Counter
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common import bad_input, count, marked, rounded, tr
from .._common.arrays import Floats
from .._common.globe import KM_PER_DEGREE
from .rasters import OpenRaster, open_raster, untagged_nodata
from .raw import Raw, fact

SIZE_COLUMN = "settlement_population"
_MOST_READ, _MOST_INHABITED, _STRIP = 16_000_000, 60_000, 8_000_000
# People per square kilometre from which the Degree of Urbanisation joins cells into a town.
_TOWN_DENSITY = 300
_EVERYBODY = 9e9


def read_population(path: Path) -> Raw:
    with open_raster(path) as file:
        joined = math.ceil(math.sqrt(np.prod(file.shape, dtype=float) / _MOST_READ))
        per_km2 = _per_km2(path.name, file.about)
        people, negative, nodata = _read(file, joined, per_km2)
    if people.sum() > _EVERYBODY:
        raise bad_input(
            "{name}: it holds {total} people, more than there are. If some number stands for no "
            "data, set it so in the raster.",
            name=path.name,
            total=rounded(people.sum()),
        )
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
    area = _area_km2(file, np.prod(last - first, axis=1), (first + last)[:, 1] / 2)
    frame = pd.DataFrame(
        {"population": people[row, column], SIZE_COLUMN: _town_sizes(people, row, column, area)}
    )
    remarks = []
    if per_km2:
        remarks.append(
            tr(
                "{name}: its band holds a density, which was multiplied by each cell's area.",
                name=path.name,
            )
        )
    for value, cells in nodata.items():
        text = marked("{name}: {value:g} in {cells} was taken as no data.")
        remarks.append(tr(text, name=path.name, value=value, cells=count(cells, "cell")))
    if negative:
        below = count(negative, "negative cell")
        remarks.append(tr("{name}: {cells} taken as no data.", name=path.name, cells=below))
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
    edge = tuple(rows[(first == 0).any(axis=1) | (last == file.shape[::-1]).any(axis=1)].tolist())
    return Raw(path.name, frame, rows, geometry, [path], facts=facts, remarks=remarks, at_edge=edge)


def _per_km2(name: str, about: str) -> float:
    """How many of a density's units of area make a square kilometre. 0 for people per cell."""
    about = unicodedata.normalize("NFKC", about).replace("−", "-")
    if re.search(r"(?i)(/|per)[ _]?(sq\w*\.?[ _]?)?mi(le)?s?2?\b", about):
        return 1 / 2.589988
    if re.search(r"(?i)(/|per|на)[ _]?(ha|hectare|га)\b", about):
        return 100
    if re.search(r"(?i)(/|per|на)[ _]?(sq\w*\.?[ _]?|кв\.? ?)?(km|kilomet|км)|km[ ^*]*-2", about):
        return 1
    is_count = re.search("(?i)pixel|cell|count|ячейк", about)
    if not is_count and re.search(
        r"(?i)(^|[_ -])(pd|density|плотность)([_ .-]|$)", f"{name} {about}"
    ):
        raise bad_input(
            "{name}: by its name this holds density. Give the raster of people per cell, or "
            "rename it if it is one.",
            name=name,
        )
    return 0


def _area_km2(file: OpenRaster, cells: np.ndarray | int, row: np.ndarray) -> Floats:
    """Of so many cells, whose middle is so many rows down."""
    area, far = cells * np.abs(np.prod(file.step)), file.corner + file.step * file.shape[::-1]
    if file.crs.is_geographic if file.crs else np.abs(far).max() <= 360:
        return area * KM_PER_DEGREE**2 * np.cos(np.radians(file.corner[1] + row * file.step[1]))
    metres = file.crs.axis_info[0].unit_conversion_factor if file.crs else 1
    return np.broadcast_to(area * (metres / 1000) ** 2, row.shape)


def _read(file: OpenRaster, joined: int, per_km2: float) -> tuple[Floats, int, Counter[float]]:
    """In strips, so that a country at 100 m fits in memory. It counts the cells with no data."""
    (height, width), nodata = file.shape, Counter[float]()
    step, strips, negative = max(_STRIP // width // joined, 1) * joined, [], 0
    for first in range(0, height, step):
        values = file.rows(first, min(step, height - first))
        negative += int(np.sum(values < 0))
        values = np.where(np.isfinite(values) & (values > 0), values, 0)
        # One cell may well hold 255 people, or 999.
        if (is_none := untagged_nodata(values)).sum() > 2 or values[is_none].sum() > 30_000:
            nodata.update(dict(zip(*np.unique(values[is_none], return_counts=True), strict=True)))
            values[is_none] = 0
        if per_km2:
            values *= per_km2 * _area_km2(file, 1, first + 0.5 + np.arange(len(values)))[:, None]
        strips.append(_pooled(values, joined))
    return np.concatenate(strips), negative, nodata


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
