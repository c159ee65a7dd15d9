"""A grid of intensity: ShakeMap's grid.xml, or any raster."""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import CRS

from ..._common import bad_input
from ..containers import is_xml, readable
from ..rasters import Raster, read_raster
from .xml import read_xml, text_at


@dataclass(frozen=True)
class IntensityGrid(Raster):
    """A ShakeMap has its ``event``, and holds the effect of soil already."""

    is_shakemap: bool = False
    event: tuple[float, float] | None = None


def read_intensity_grid(path: Path, crs: CRS | None) -> IntensityGrid:
    with readable(path):
        grid = (
            _read_shakemap(path) if is_xml(path) else IntensityGrid(**vars(read_raster(path, crs)))
        )
    known = grid.values[~np.isnan(grid.values)]
    if not len(known):
        raise bad_input(
            "{name}: the grid is empty, and must be intensity in points, up to 12.", name=path.name
        )
    if known.max() > 12.5 or known.max() < 1 or known.min() < -10:
        raise bad_input(
            "{name}: the grid runs from {least:g} to {most:g}, and must be intensity in "
            "points, up to 12.",
            name=path.name,
            least=known.min(),
            most=known.max(),
        )
    return grid


def _read_shakemap(path: Path) -> IntensityGrid:
    root = read_xml(path)
    if root.tag != "shakemap_grid":
        raise bad_input(
            "{name}: this XML holds {tag}, not a ShakeMap grid.", name=path.name, tag=root.tag
        )
    names = [field.get("name", "").upper() for field in root.findall("grid_field")]
    if "MMI" not in names:
        raise bad_input(
            "{name}: the grid has no MMI, only {names}. Use ShakeMap's grid.xml.",
            name=path.name,
            names=", ".join(names),
        )
    try:
        place = {
            name: int(field.attrib["index"]) - 1
            for name, field in zip(names, root.findall("grid_field"), strict=True)
        }
        specification = root.findall("grid_specification")[0].attrib
        shape = int(specification["nlat"]), int(specification["nlon"])
        data = pd.read_csv(
            io.StringIO(text_at(root, "grid_data")), sep=r"\s+", header=None, dtype=float
        )
        lon, lat, values = (
            data[place[name]].to_numpy().reshape(shape) for name in ("LON", "LAT", "MMI")
        )
        east = np.unwrap(lon[0], period=360)
        if min(shape) < 2 or not (np.ptp(lat, axis=1).max() < 1e-3 and np.all(np.diff(east) > 0)):
            raise ValueError("its points are not in rows")
        event = next(
            ((float(e.attrib["lon"]), float(e.attrib["lat"])) for e in root.findall("event")), None
        )
    except (KeyError, IndexError, ValueError) as error:
        raise bad_input(
            "{name}: its grid_data is cut short, or does not match its grid_specification.",
            name=path.name,
        ) from error
    step = np.array([east[-1] - east[0], lat[-1, 0] - lat[0, 0]]) / (np.array(shape[::-1]) - 1)
    return IntensityGrid(
        values, np.array([east[0], lat[0, 0]]), step, CRS.from_epsg(4326), True, event
    )
