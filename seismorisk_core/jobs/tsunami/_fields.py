"""Rasters of the sea floor, as grids in longitude and latitude."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer

from ..._common import InputError, bad_input, count, rounded, tr
from ..._common.arrays import Bools, Floats
from ..._common.globe import wrap
from ...io.basemap import world_countries
from ...io.containers import readable
from ...io.formats.dtopo import read_dtopo
from ...io.positions import WGS84
from ...io.rasters import OpenRaster, open_raster, read_raster
from ...maps.raster import RasterField
from ...tsunami import Field
from .._engine import Run, warn
from .._engine.options import TsunamiArrivalsOptions

Box = tuple[float, float, float, float]

_MOST_NODES = 1_500_000
_NODATA = (-9999, 9999, -32768, -32767, 32767, -99_999)
_DEEPEST_M, _CELLS_AT_ONCE = 12_000, 4_000_000


def is_sea_on_the_map(lon: Floats, lat: Floats) -> Bools:
    """By the built-in coasts."""
    lon, is_sea = wrap(lon), np.ones(np.shape(lon), bool)
    world = world_countries()
    box = shapely.box(lon.min(), lat.min(), lon.max(), lat.max())
    for country in world[shapely.intersects(shapely.envelope(world), box)]:
        shapely.prepare(country)
        is_sea &= ~shapely.contains_xy(country, lon, lat)
    return is_sea


def read_uplift(run: Run[TsunamiArrivalsOptions]) -> Field:
    path = Path(run.options.uplift).expanduser()
    if path.is_dir():
        path = path / "uplift.tif"
        if not path.exists():
            raise bad_input(
                "{folder}: it has no uplift.tif. tsunami-source writes none for a source "
                "that is unresolved.",
                folder=path.parent,
            )
    run.read_file("uplift", path)
    if path.suffix.lower() in (".tt3", ".dtt3"):
        with readable(path):
            grid = read_dtopo(path)
        corner, values = grid.first - grid.step / 2, grid.values
        file = OpenRaster(values.shape, corner, grid.step, WGS84, lambda at, n: values[at : at + n])
        return _in_degrees(path, file, None)
    return _field(path, None, run.crs)


@dataclass(frozen=True)
class Bathymetry:
    """A raster that may be too large to read until the place of the source is known."""

    path: Path
    crs: CRS | None


def open_bathymetry(run: Run[Any], source: Any) -> Bathymetry:
    path = Path(source).expanduser()
    run.read_file("bathymetry", path)
    return Bathymetry(path, run.crs)


def read_heights(bathymetry: Bathymetry, box: Box, source: Floats) -> Field:
    """Heights within the box, or a small raster whole. ``source`` is points that it must cover."""
    path = bathymetry.path
    heights = _field(path, box, bathymetry.crs)
    # No sea floor and no summit is at these heights over many cells.
    if (is_none := np.isin(heights.values, _NODATA)).sum() > 20 or np.abs(
        heights.values[is_none]
    ).max(initial=0) > _DEEPEST_M:
        warn(
            "{name}: {value:g} in {cells} was taken as no data.",
            name=path.name,
            value=heights.values[is_none][0],
            cells=count(int(is_none.sum()), "cell"),
        )
        heights = Field(heights.lon, heights.lat, np.where(is_none, np.nan, heights.values))
    under = heights.at(*source.T, order=0)
    if np.isnan(under).mean() > 0.9:
        raise InputError(_off_the_source(path, *np.median(source, axis=0)))
    if np.nanmax(np.abs(heights.values)) > _DEEPEST_M:
        raise bad_input(
            "{name}: it has values beyond {limit:,} m. Give heights in metres, and mark "
            "the cells with no data.",
            name=path.name,
            limit=_DEEPEST_M,
        )
    if _has_positive_depths(heights, under):
        raise bad_input(
            "{name}: its depths are positive. Heights must be negative under the sea: "
            "multiply the raster by -1.",
            name=path.name,
        )
    if np.isnan(under).any():
        warn("{name} does not cover all of the source.", name=path.name)
    return heights


def _has_positive_depths(heights: Field, under_source: Floats) -> bool:
    """By a sample of the cells that the built-in coasts put at sea."""
    sample = tuple(slice(None, None, size // 60 + 1) for size in heights.values.shape)
    at_sea = heights.values[sample][is_sea_on_the_map(*(each[sample] for each in heights.nodes))]
    is_sea_high = np.sum(at_sea > 0) > 3 * np.sum(at_sea < 0)
    is_source_high = np.sum(under_source > 0) > np.sum(under_source < 0)
    return bool(is_sea_high and is_source_high) or not np.any(heights.values < 0)


def _off_the_source(path: Path, lon: float, lat: float) -> str:
    return tr(
        "{name}: the bathymetry does not cover the source, which is near {lon:.1f}, {lat:.1f}. "
        "Take a raster that does.",
        name=path.name,
        lon=float(wrap(lon)),
        lat=lat,
    )


def _field(path: Path, box: Box | None, crs: CRS | None) -> Field:
    with open_raster(path) as file:
        if min(file.shape) < 2:
            raise bad_input(
                "{name}: the raster must have two rows and two columns or more.", name=path.name
            )
        south_north = file.corner[1] + np.array([0, file.shape[0] * file.step[1]])
        if file.crs.is_geographic if file.crs else np.abs(south_north).max() <= 91:
            return _in_degrees(path, file, box)
    return _from_projected(path, box, crs)


def _from_projected(path: Path, box: Box | None, crs: CRS | None) -> Field:
    raster = read_raster(path, crs)
    last = raster.first + raster.step * np.subtract(raster.values.shape[::-1], 1)
    x, y = np.meshgrid(*np.linspace(raster.first, last, 20).T)
    lon, lat = Transformer.from_crs(raster.crs, WGS84, always_xy=True).transform(x, y)
    lon = wrap(lon, lon[10, 10] if box is None else (box[0] + box[2]) / 2)
    size = int(np.sqrt(min(2 * raster.values.size, _MOST_NODES)))
    lons, lats = np.linspace(lon.min(), lon.max(), size), np.linspace(lat.max(), lat.min(), size)
    values = RasterField(raster.values, raster.first, raster.step, raster.crs).cell_at(
        *(each.ravel() for each in np.meshgrid(lons, lats))
    )
    return Field(lons, lats, values.reshape(size, size))


def _in_degrees(path: Path, file: OpenRaster, box: Box | None) -> Field:
    lon, lat = (
        file.corner[axis] + (np.arange(n) + 0.5) * file.step[axis]
        for axis, n in enumerate(file.shape[::-1])
    )
    columns, rows = np.argsort(lon), np.flatnonzero(np.abs(lat) < 90)
    if box is not None:
        middle = (box[0] + box[2]) / 2
        is_whole_world = np.ptp(lon) + 1.5 * abs(file.step[0]) > 360
        lon = wrap(lon, middle) if is_whole_world else lon + wrap(lon.mean(), middle) - lon.mean()
        columns = np.unique(lon.round(6), return_index=True)[1]
        if lon.size * lat.size > _MOST_NODES:
            columns = columns[(lon[columns] >= box[0]) & (lon[columns] <= box[2])]
            rows = rows[(lat[rows] >= box[1]) & (lat[rows] <= box[3])]
        if min(len(columns), len(rows)) < 2:
            raise InputError(_off_the_source(path, middle, (box[1] + box[3]) / 2))
    skip = int(np.ceil(np.sqrt(len(columns) * len(rows) / _MOST_NODES)))
    if skip > 1:
        warn(
            "{name} was thinned to cells of {size} minutes of arc, which may close narrow "
            "straits. Clip it to keep them.",
            name=path.name,
            size=rounded(60 * skip * abs(file.step[1])),
        )
    columns, rows = columns[::skip], rows[::skip]
    parts = np.array_split(
        rows, min(len(rows), int(np.ptp(rows)) * file.shape[1] // _CELLS_AT_ONCE + 1)
    )
    values = np.concatenate(
        [file.rows(part[0], int(np.ptp(part)) + 1)[::skip, columns] for part in parts]
    )
    order = slice(None, None, 1 if file.step[1] < 0 else -1)
    return Field(lon[columns], lat[rows][order], values[order])
