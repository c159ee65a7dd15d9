"""The plan of the blocks, as a picture."""

import numpy as np
import shapely
from matplotlib.figure import Figure

from ..._common import tr
from ..._common.arrays import Floats
from ...mine import DANGEROUS, VERDICTS
from ._block_map import BlockMap
from ._events import RATES_DANGER
from ._plan import frame_around, plan_sheet
from ._styles import level_labels
from ._workings import Workings

_CROWDED, _RANKED = 500, 5


def plan_bounds(rated: BlockMap, workings: Workings) -> list[float]:
    centres, xyz = rated.tiles(True)[0], rated.mine.record.xyz
    if len(centres) > _CROWDED and len(workings.shapes):
        # Poorly located events scatter far; the workings and the bulk of the events matter.
        bulk = np.quantile(xyz[rated.window, :2], [0.03, 0.97], axis=0)
        return frame_around(bulk, workings.points, margin=2 * rated.lattice.edge)
    anything = centres if len(centres) or len(workings.shapes) else xyz
    return frame_around(anything, workings.points, margin=rated.lattice.edge)


def draw_plan(
    rated: BlockMap, title: str, subtitle: str, workings: Workings, through: Floats | None = None
) -> Figure:
    """The plan over the workings, with the lines of the sections ``through`` a point."""
    record, (centres, levels) = rated.mine.record, rated.tiles(True)
    bounds, lattice = plan_bounds(rated, workings), rated.lattice
    outside = ~shapely.contains_xy(shapely.box(*bounds), *centres[:, :2].T)
    note = tr(RATES_DANGER) + " " + tr("White ground had no event in the window.")
    if outside.any():
        note += " " + tr(
            "Outside the frame: {n} columns, up to level {level}.",
            n=outside.sum(),
            level=levels[outside].max(),
        )
    with plan_sheet(title, subtitle, note, bounds) as plan:
        plan.blocks(centres, lattice.size, levels, level_labels(VERDICTS))
        risen = (levels > rated.levels_at(centres, True)[:, 1]) & (levels > 1)
        plan.marks(centres[risen], tr("risen to level 2 or more in the last day"), "^", "white")
        last_day = record.window(rated.at, min(1, rated.criteria.window))
        xyz, energy = record.xyz[last_day], record.energy[last_day]
        large = energy > rated.criteria.limits(lattice.plan)[1][0]
        plan.largest_events(xyz[large], energy[large], tr("largest events of the last day"))
        worst = rated.plan_frame.query(f"level >= {DANGEROUS}").nlargest(_RANKED, "f")
        if lattice.grids == 1:
            label = tr("dangerous columns with the highest F, in order")
            plan.ranks(worst[["x", "y"]].to_numpy(), label)
        plan.workings(workings.shapes, workings.names)
        if through is not None:
            plan.section_lines(through)
    return plan.sheet.figure
