"""Workings cut by the blocks of a forecast, and the way to a spot along them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common.arrays import Floats
from ...io.local import layer_of
from ...mine import Outlook
from ._events import Mine
from ._workings import Workings


def ranked_stretches(workings: Workings, outlook: Outlook, mine: Mine) -> gpd.GeoDataFrame:
    """Each takes the number of its block. ``inside`` is true for the ground within an outline."""
    rows = [
        (name, *piece)
        for index, name in enumerate(workings.names)
        for piece in (*_along(workings, index, outlook), *_within(workings, index, outlook))
    ]
    kinds = {"name": object, "start": float, "end": float, "inside": bool, "expected": float}
    frame = pd.DataFrame(rows, columns=[*kinds, "shape"]).astype(kinds)
    frame = frame.assign(length=frame["end"] - frame["start"])
    frame = frame.sort_values(["expected", "length"], ascending=False, kind="stable")
    frame["probability"] = outlook.model.chance(frame["expected"].to_numpy())
    frame.insert(0, "rank", np.arange(1, len(frame) + 1))
    shapes = shapely.force_3d(frame.pop("shape").to_numpy())
    return layer_of(frame.reset_index(drop=True), shapes, mine.crs, "LineString Z")


def _along(workings: Workings, index: int, outlook: Outlook) -> Iterator[tuple[Any, ...]]:
    if workings.are_areas:
        return
    line, target = workings.line(index), outlook.model.target
    in_plan = not workings.has_z[index]
    cuts = line.cuts(outlook.corner, target.edge)
    expected = outlook.at(line.at((cuts[:-1] + cuts[1:]) / 2), in_plan)
    first = np.flatnonzero(np.diff(expected, prepend=-1))
    for ends, own in zip(pairwise([*cuts[first], line.length]), expected[first], strict=True):
        yield *ends, False, own, workings.as_line(index, line.stretch(*ends))


def _within(workings: Workings, index: int, outlook: Outlook) -> Iterator[tuple[Any, ...]]:
    """An area goes in strips across its length, each shown by its worst block."""
    if (face := workings.face(index)) is None:
        return
    edge = outlook.model.target.edge
    cells, spots = face.cells(outlook.corner, edge)
    along, length = face.along(spots)
    expected, strip = outlook.at(spots, not workings.has_z[index]), along // edge
    order = np.lexsort((-expected, strip))
    for cell in order[np.diff(strip[order], prepend=-1) > 0]:
        shape = face.in_space(cells[cell]) if workings.has_z[index] else face.in_plan(cells[cell])
        shape = shape if workings.are_areas else shapely.LineString(shape.exterior)
        yield strip[cell] * edge, min((strip[cell] + 1) * edge, length), True, expected[cell], shape


def nearest_spots(workings: Workings, xyz: Floats) -> dict[str, Any]:
    """For each point, in plan: the nearest ``working``, the metres ``along`` it and ``aside``."""
    names, spots = np.full(len(xyz), "", object), np.full((len(xyz), 2), np.nan)
    if len(workings.shapes):
        placed = np.flatnonzero(~np.isnan(xyz[:, 0]))
        points = shapely.points(xyz[placed, :2])
        own, nearest = shapely.STRtree(workings.shapes).query_nearest(points, all_matches=False)
        for index in np.unique(nearest):
            rows = placed[own[nearest == index]]
            if workings.are_areas and (face := workings.face(index)):
                along = face.along(np.nan_to_num(xyz[rows]) * (1, 1, workings.has_z[index]))[0]
            else:
                flat, line = workings.line(index, flat=True), workings.line(index)
                along = flat.nearest(np.c_[xyz[rows, :2], 0 * rows])[0]
                along *= line.length / flat.length if flat.length else np.nan
            aside = shapely.distance(workings.shapes[index], shapely.points(xyz[rows, :2]))
            names[rows], spots[rows] = workings.names[index], np.c_[along, aside]
    return {"working": names, "along": spots[:, 0], "aside": spots[:, 1]}
