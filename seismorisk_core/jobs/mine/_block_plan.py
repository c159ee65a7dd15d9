"""The plan of the blocks, as a picture."""

import numpy as np
import shapely
from matplotlib.figure import Figure

from ..._common import tr
from ..._common.arrays import Floats
from ...mine import VERDICTS
from ._block_map import BlockMap
from ._events import RATES_DANGER
from ._marks import EVENT_COLOUR, plan_marks
from ._plan import frame_around, plan_sheet
from ._styles import level_labels
from ._workings import Workings

_CROWDED = 500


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
    centres, levels = rated.tiles(True)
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
        risen, events, worst = plan_marks(rated).values()
        plan.marks(risen.points, risen.label, "^", "white")
        plan.marks(events.points, events.label, "o", EVENT_COLOUR)
        plan.ranks(worst.points, worst.label)
        plan.workings(workings.shapes, workings.names)
        if through is not None:
            plan.section_lines(through)
    return plan.sheet.figure
