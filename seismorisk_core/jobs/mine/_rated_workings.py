"""Workings cut by the level of the blocks that they pass through."""

from collections.abc import Iterator
from itertools import chain

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common import tr
from ..._common.areas import polygons_of
from ..._common.limits import MOST_BLOCKS, within
from ...io.local import layer_of
from ...mine import DANGEROUS, VERDICTS, Face
from ._block_map import BlockMap
from ._workings import Workings

# The level now and a day earlier, the shape, and its length or area.
Piece = tuple[int, int, BaseGeometry, float]


def rate_workings(workings: Workings, blocks: BlockMap) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """The stretches, and a row for each working with the worst first."""
    stretches, parts, skins = [], [], dict(workings.skins)
    for index in range(len(workings.shapes)):
        in_plan = blocks.lattice.plan or not workings.has_z[index]
        pieces, enclosed = _pieces(workings, index, blocks, in_plan)
        flat = [] if in_plan else list(chain(*_pieces(workings, index, blocks, True)))
        ends = np.cumsum([piece[3] for piece in pieces])
        stretches += [
            (workings.names[index], *own, end) for own, end in zip(pieces, ends, strict=True)
        ]
        levels = [piece[:2] for piece in pieces + enclosed]
        if (skin := skins.pop(workings.row[index], None)) is not None:
            levels += np.unique(blocks.levels_at(skin, in_plan), axis=0).tolist()
        level = max((now for now, _ in levels), default=0)
        lengths = [
            (now, before, 0 if workings.are_areas else size) for now, before, _, size in pieces
        ]
        areas = pieces if workings.are_areas else enclosed
        parts.append(
            {
                "row": workings.row[index],
                "name": workings.names[index],
                "level": level,
                "level_before": max((before for _, before in levels), default=0),
                "risen": any(now > before for now, before in levels),
                "dangerous_length": sum(size for now, _, size in lengths if now >= DANGEROUS),
                "risen_length": sum(size for now, before, size in lengths if now > before),
                "dangerous_area": sum(size for now, _, _, size in areas if now >= DANGEROUS),
                "level_in_plan": max([level, *(piece[0] for piece in flat)]),
            }
        )
    sums = dict.fromkeys(("dangerous_length", "risen_length", "dangerous_area"), "sum")
    worst = dict.fromkeys(("level", "level_before", "risen"), "max")
    how = {"name": "first", **worst, **sums, "level_in_plan": "max"}
    table = pd.DataFrame(parts, columns=["row", *how]).groupby("row").agg(how)
    table = table.astype(
        dict.fromkeys(sums, float)
        | {"level": int, "level_before": int, "level_in_plan": int, "risen": bool}
    )
    table = table.sort_values(
        ["level", "dangerous_length", "dangerous_area"], ascending=False, kind="stable"
    )
    return _stretch_layer(stretches, workings, blocks), table.reset_index(drop=True)


def _stretch_layer(
    stretches: list[tuple], workings: Workings, blocks: BlockMap
) -> gpd.GeoDataFrame:
    frame = pd.DataFrame(
        stretches, columns=["name", "level", "level_before", "shape", "size", "end"]
    )
    frame = frame.astype(
        {"name": object, "level": int, "level_before": int, "size": float, "end": float}
    )
    shapes, size = frame.pop("shape").to_numpy(), frame.pop("size")
    frame.insert(2, "verdict", np.array(VERDICTS, object)[frame["level"]])
    frame["length"], frame["area"] = (np.nan, size) if workings.are_areas else (size, np.nan)
    frame["start"] = frame["end"] - frame["length"]
    frame["end"] = frame.pop("end") + 0 * frame["length"]
    return layer_of(frame, shapely.force_3d(shapes), blocks.mine.crs, "LineString Z")


def _pieces(
    workings: Workings, index: int, blocks: BlockMap, in_plan: bool
) -> tuple[list[Piece], list[Piece]]:
    """The working's own pieces, and those of the ground that a closed outline encloses."""
    areas = list(_areas(workings.face(index), blocks, in_plan, workings.has_z[index]))
    if workings.are_areas:
        return areas, []
    line = workings.line(index)
    cuts = line.cuts(blocks.lattice.origin, blocks.lattice.size)
    levels = blocks.levels_at(line.at((cuts[:-1] + cuts[1:]) / 2), in_plan)
    first = np.flatnonzero(np.diff(levels, axis=0, prepend=-1).any(axis=1))
    ends = np.append(cuts[first], line.length)
    pieces: list[Piece] = []
    for (now, before), start, end in zip(levels[first], ends[:-1], ends[1:], strict=True):
        stretch = workings.as_line(index, line.stretch(start, end))
        pieces.append((int(now), int(before), stretch, float(end - start)))
    return pieces, areas


def _areas(face: Face | None, blocks: BlockMap, in_plan: bool, has_z: bool) -> Iterator[Piece]:
    if face is None:
        return
    size = blocks.lattice.size
    within(
        face.flat.area / size**2,
        MOST_BLOCKS // 10,
        tr("a working would cover {} blocks"),
        tr("Take a larger --edge."),
    )
    cells, spots = face.cells(blocks.lattice.origin, size)
    levels = blocks.levels_at(spots, in_plan)
    for pair in np.unique(levels, axis=0):
        piece = shapely.multipolygons(
            polygons_of(shapely.union_all(cells[(levels == pair).all(axis=1)]))
        )
        yield (
            int(pair[0]),
            int(pair[1]),
            (face.in_space if has_z else face.in_plan)(piece),
            piece.area,
        )
