"""The job ``mine-zones``: danger zones around large events."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common.areas import polygons_of
from ..._common.arrays import Floats
from ...io.local import layer_of
from ...mine import Criteria
from .._engine import Run, warn
from .._engine.options import MineZonesOptions
from ._criteria import read_criteria
from ._events import Mine, at_moment, read_mine
from ._workings import Workings, check_heights, read_network, read_workings
from ._zones import zones_of


@dataclass(frozen=True)
class Inputs:
    mine: Mine
    at: np.datetime64
    criteria: Criteria
    sensors: Floats
    workings: Workings


@dataclass(frozen=True)
class Tables:
    zones: gpd.GeoDataFrame
    stretches: gpd.GeoDataFrame


def read(run: Run[MineZonesOptions]) -> Inputs:
    criteria = read_criteria(run)
    mine = read_mine(run, criteria.e_min)
    mine, at = at_moment(run.options.at, mine, criteria.window)
    if run.options.sensors is None:
        warn(
            "No --sensors were given, so every zone allows {metres:g} m for the location error.",
            metres=criteria.zone_errors[1],
        )
    workings = read_workings(run, mine.crs, mine.record.xyz)
    check_heights(workings, mine.record.xyz)
    return Inputs(mine, at, criteria, read_network(run, mine), workings)


def compute(inputs: Inputs) -> Tables:
    mine, window = inputs.mine, inputs.mine.record.window(inputs.at, inputs.criteria.window)
    zones = zones_of(mine, window, inputs.at, inputs.sensors, inputs.criteria)
    xyz, radius, energy = (zones[name].to_numpy() for name in (["x", "y", "z"], "radius", "energy"))
    cut = _inside(inputs.workings, xyz, radius, energy)
    shapes = shapely.force_3d(cut.pop("shape").to_numpy())
    return Tables(zones, layer_of(cut, shapes, mine.crs, "LineString Z"))


def _inside(workings: Workings, centres: Floats, radius: Floats, energy: Floats) -> pd.DataFrame:
    rows = []
    for index, name in enumerate(workings.names):
        spheres = centres * (1, 1, workings.has_z[index])
        if not workings.are_areas:
            line = workings.line(index)
            for start, end, zone in line.inside(spheres, radius):
                stretch = workings.as_line(index, line.stretch(start, end))
                rows.append((name, end - start, np.nan, energy[int(zone)], stretch))
        if face := workings.face(index):
            part, touching = face.inside_spheres(spheres, radius)
            if part.area > 0:
                shown = face.in_space if workings.has_z[index] else face.in_plan
                shape = shown(shapely.multipolygons(polygons_of(part)))
                # Among lines, the ground inside an outline is shown by its edge.
                shape = shape if workings.are_areas else shape.boundary
                rows.append((name, np.nan, part.area, energy[touching].max(), shape))
    frame = pd.DataFrame(rows, columns=["name", "length", "area", "energy", "shape"])
    return frame.astype({"name": object, "length": float, "area": float, "energy": float})
