"""What is marked on the plan of the blocks, in the picture and in QGIS alike."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..._common import joules, tr
from ..._common.arrays import Floats
from ...io.local import layer_of
from ...maps import qml
from ...mine import DANGEROUS
from .._engine import Layer
from ._block_map import BlockMap

_RANKED, _MOST_EVENTS = 5, 25
EVENT_COLOUR = "#4fb3e8"


@dataclass(frozen=True)
class Marked:
    label: str
    points: Floats


def plan_marks(rated: BlockMap) -> dict[str, Marked]:
    """Those of the kind ``rank`` come in their order."""
    record, lattice, (centres, levels) = rated.mine.record, rated.lattice, rated.tiles(True)
    risen = (levels > rated.levels_at(centres, True)[:, 1]) & (levels > 1)
    last_day = record.window(rated.at, min(1, rated.criteria.window))
    xyz, energy = record.xyz[last_day], record.energy[last_day]
    top = np.argsort(-energy, kind="stable")[:_MOST_EVENTS]
    top, label = top[energy[top] > rated.criteria.limits(lattice.plan)[1][0]], ""
    if len(top):
        low, high = joules(energy[top[-1]]), joules(energy[top[0]])
        sizes = tr("{low} to {high}", low=low, high=high) if len(top) > 1 else high
        label = f"{tr('largest events of the last day')}: {sizes}"
    dangerous = rated.plan_frame[rated.plan_frame["level"] >= DANGEROUS]
    worst = dangerous.nlargest(_RANKED * (lattice.grids == 1), "f")[["x", "y"]].to_numpy()
    return {
        "risen": Marked(tr("risen to level 2 or more in the last day"), centres[risen, :2]),
        "event": Marked(label, xyz[top, :2]),
        "rank": Marked(tr("dangerous columns with the highest F, in order"), worst),
    }


def marks_layer(rated: BlockMap) -> Layer:
    marks = plan_marks(rated)
    counts = [len(each.points) for each in marks.values()]
    rank = np.r_[np.zeros(sum(counts[:-1]), int), np.arange(counts[-1]) + 1]
    points = shapely.points(np.concatenate([each.points for each in marks.values()]))
    columns = {"kind": np.repeat(list(marks), counts), "rank": rank}
    signs = (
        qml.marker("#ffffff", 2.4, shape="triangle"),
        qml.marker(EVENT_COLOUR, 2),
        qml.marker("#ffffff", 4.2),
    )
    kinds = zip(marks.items(), signs, strict=True)
    classes = [(kind, own.label, sign) for (kind, own), sign in kinds if len(own.points)]
    numbers = qml.labels('"rank"', {"placement": "1", "quadOffset": "4"}, Show='"rank" > 0')
    numbers.findall(".//rendering")[0].set("displayAll", "1")
    style = qml.document(qml.categorized("kind", classes), numbers)
    return Layer(layer_of(columns, points, rated.mine.crs, "Point"), style)
