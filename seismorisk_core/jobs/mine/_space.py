"""A mine in three dimensions, as plain data for the report's script."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._common import joules, tr
from ..._common.arrays import Floats, Ints
from ...maps.scales import LEVEL_COLOURS, WORKING, chance_scale
from ...mine import VERDICTS
from ._block_map import BlockMap, boxes
from ._events import Mine
from ._forecasting import Forecasted
from ._styles import level_labels
from ._workings import Workings

# More would make it slow to turn, and would hide the worst.
_MOST_BLOCKS, _MOST_EVENTS, _MOST_VERTICES = 3000, 150, 50_000
Part = dict[str, Any]


def _dots(label: str, colour: str, xyz: Floats, names: Sequence[str]) -> Part:
    return {"label": label, "colour": colour, "xyz": _axes(xyz), "names": list(map(str, names))}


def located_space(events: pd.DataFrame, sensors: Floats, stations: Sequence[str]) -> Part:
    shown = events.head(_MOST_VERTICES)
    found = _dots(tr("hypocentres"), "#1f8fd0", shown[["x", "y", "z"]].to_numpy(), shown["event"])
    return {"solids": [], "marks": [found, _dots(tr("sensor"), "#d95f02", sensors, stations)]}


def levels_space(rated: BlockMap, workings: Workings, events: pd.DataFrame) -> Part:
    blocks, labels = rated.block_frame, level_labels(VERDICTS)
    keys = [(labels[level], colour) for level, colour in enumerate(LEVEL_COLOURS)]
    corners = boxes(blocks, rated.lattice.edge, rated.mine)
    return _space(corners, blocks["level"].to_numpy(), keys, workings, events)


def chances_space(found: Forecasted, mine: Mine, workings: Workings, events: pd.DataFrame) -> Part:
    target = found.fitted.model.target
    scale, corners = chance_scale(target.hours), boxes(found.blocks, target.edge, mine)
    keys = list(zip(scale.labels, scale.colours, strict=True))
    classes = scale.classify(found.blocks["probability"].to_numpy())
    return _space(corners, classes, keys, workings, events)


def _space(
    corners: Floats,
    classes: Ints,
    keys: Sequence[tuple[str, str]],
    workings: Workings,
    events: pd.DataFrame,
) -> Part:
    """``keys`` has each class's label and colour. All but the two worst classes are faint."""
    worst = np.argsort(-classes, kind="stable")[:_MOST_BLOCKS]
    corners, classes = corners[worst].reshape(-1, 6).round(1), classes[worst]
    solids = [
        {"label": keys[each][0], "colour": keys[each][1], "faint": turn > 1}
        | {"boxes": corners[classes == each].tolist()}
        for turn, each in enumerate(np.unique(classes[classes > 0]).tolist()[::-1])
    ]
    largest = events.nlargest(_MOST_EVENTS, "energy")
    xyz, names = largest[["x", "y", "z"]].to_numpy(), list(map(joules, largest["energy"]))
    marks = [_dots(tr("largest events"), "#1f8fd0", xyz, names)]
    if len(workings.shapes):
        marks.append(_lines(workings, corners[:, 2::3].mean() if len(corners) else 0))
    return {"solids": solids, "marks": marks}


def _lines(workings: Workings, middle: float) -> Part:
    shapes = shapely.boundary(workings.shapes) if workings.are_areas else workings.shapes
    parts, owner = shapely.get_parts(shapes, return_index=True)
    xyz, part = shapely.get_coordinates(parts, include_z=True, return_index=True)
    xyz[~workings.has_z[owner[part]], 2] = middle
    ends = np.flatnonzero(np.diff(part)) + 1
    xyz, rows = np.insert(xyz, ends, np.nan, axis=0), np.insert(owner[part], ends, 0)
    names = [workings.names[row] for row in rows[:_MOST_VERTICES]]
    label = tr("workings" if workings.has_z.all() else "workings; those with no heights are midway")
    return _dots(label, WORKING, xyz[:_MOST_VERTICES], names) | {"lines": True}


def _axes(xyz: Floats) -> list[list[float | None]]:
    return np.where(np.isnan(xyz), None, xyz.round(1)).T.tolist()  # type: ignore[call-overload]
