"""The job ``mine-headings``: the hazard along development headings."""

from dataclasses import dataclass
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import bad_input, count
from ..._common.arrays import Floats
from ...io.local import layer_of
from ...mine import DAY, HEADING_VERDICTS, Criteria, block_ends, rate_heading
from .._engine import Run, warn
from .._engine.options import MineHeadingsOptions
from ._criteria import read_criteria
from ._events import Mine, at_moment, read_mine
from ._workings import Workings, check_heights, read_workings


@dataclass(frozen=True)
class Inputs:
    mine: Mine
    at: np.datetime64
    criteria: Criteria
    routes: Workings


@dataclass(frozen=True)
class Tables:
    """``counted`` are the events in the count, and ``large_m`` each route's gap to a large one."""

    blocks: gpd.GeoDataFrame
    routes: gpd.GeoDataFrame
    counted: Floats
    large_m: list[float]


def read(run: Run[MineHeadingsOptions]) -> Inputs:
    criteria = read_criteria(run)
    mine = read_mine(run, criteria.heading_e_min)
    mine, at = at_moment(run.options.at, mine, criteria.heading_window)
    routes = read_workings(run, mine.crs, mine.record.xyz, "routes")
    if routes.are_areas:
        raise bad_input(
            "{name}: --routes needs lines, not polygons.", name=run.inputs["routes"]["name"]
        )
    check_heights(routes, mine.record.xyz)
    if flat := int(np.sum(~routes.has_z)):
        warn(
            "{routes} with no heights: events at any height count there.",
            routes=count(flat, "route"),
        )
    return Inputs(mine, at, criteria, routes)


def compute(inputs: Inputs) -> Tables:
    mine, criteria, routes = inputs.mine, inputs.criteria, inputs.routes
    parts = [_blocks(mine, inputs.at, criteria, routes, i) for i in range(len(routes.shapes))]
    blocks = pd.concat(parts, ignore_index=True)
    worst = pd.DataFrame([part[["n", "level", "level_before"]].max() for part in parts])
    worst.insert(0, "name", routes.names)
    for frame in (blocks, worst):
        verdicts = np.array(HEADING_VERDICTS)[frame["level"]]
        frame.insert(frame.columns.get_loc("level") + 1, "verdict", verdicts)
    recent = mine.record.window(inputs.at, criteria.heading_window)
    xyz, energy = mine.record.xyz[recent], mine.record.energy[recent]
    large = xyz[energy > criteria.heading_energies[1]]
    offsets = [routes.line(i).nearest(large * (1, 1, z))[1] for i, z in enumerate(routes.has_z)]
    gaps = [np.linalg.norm(each, axis=1).min(initial=np.inf) for each in offsets]
    lines = layer_of(worst, shapely.force_3d(routes.shapes), mine.crs, "LineString Z")
    return Tables(blocks, lines, xyz[energy > criteria.heading_e_min], gaps)


def _blocks(
    mine: Mine, at: np.datetime64, criteria: Criteria, routes: Workings, index: int
) -> gpd.GeoDataFrame:
    route, record, has_z = routes.line(index), mine.record, routes.has_z[index]
    (n, largest, level), (_, _, before) = (
        rate_heading(route, record.xyz[window] * (1, 1, has_z), record.energy[window], criteria)
        for window in (record.window(moment, criteria.heading_window) for moment in (at, at - DAY))
    )
    ends = block_ends(route, criteria)
    middles = route.at((ends[:-1] + ends[1:]) / 2) * (1, 1, 1 if has_z else np.nan)
    columns = {"name": routes.names[index], "start": ends[:-1], "end": ends[1:]}
    columns |= dict(zip("xyz", middles.T, strict=True))
    columns |= {"n": n, "max_energy": largest, "level": level, "level_before": before}
    lines = np.array([shapely.LineString(route.stretch(*span)[:, :2]) for span in pairwise(ends)])
    strips = shapely.buffer(lines, criteria.heading_width / 2, cap_style="flat")
    # A shaft's blocks have no length in plan.
    discs = shapely.buffer(shapely.points(middles[:, :2]), criteria.heading_width / 2)
    shapes = np.where(shapely.length(lines) < 1e-6, discs, strips)
    return layer_of(
        columns, shapely.force_3d(shapes, mine.heights_of(middles)), mine.crs, "Polygon Z"
    )
