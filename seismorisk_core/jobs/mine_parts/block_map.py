"""The blocks at one moment: their layers, and the level at any spot."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..._common.arrays import Floats, Ints, on_threads
from ..._common.language import tr
from ..._common.words import joules
from ...io.local import layer_of
from ...maps import qml
from ...maps.contours import Surface
from ...maps.grid import Grid
from ...maps.mine_styles import level_labels, levels_style
from ...mine._blocks import B_SOURCES, rate_blocks, worst_blocks
from ...mine._criteria import DANGEROUS, VERDICTS, Criteria
from ...mine._lattice import Lattice, look_up
from ...mine._record import DAY
from ..context import Run
from ..result import Layer
from .events import RATES_DANGER, Mine
from .workings import Workings

_CROWDED, _RANKED = 500, 5
_NEIGHBOURS = np.indices((3, 3)).reshape(2, -1).T - 1


def lattice_of(run: Run, mine: Mine, criteria: Criteria) -> Lattice:
    f_limits, energy_limits = criteria.limits(run["plan"])
    if run["plan"]:
        grid = tr("The rock is cut into [ours] vertical columns of {edge:g} m", edge=criteria.edge)
    else:
        grid = tr("The rock is cut into cubes of {edge:g} m", edge=criteria.edge)
    if run["overlap"]:
        grid = tr("{grid}, [ours] with the grids shifted by half an edge", grid=grid)
    index = tr(
        "Events fade over {window:g} days, and count while above {e_min}. F = (N + D) / b, "
        "with E_k = {e_k} and b fitted up to {e_cr}.",
        window=criteria.window,
        e_min=joules(criteria.e_min),
        e_k=joules(criteria.e_k),
        e_cr=joules(criteria.e_cr),
    )
    run.assume(f"{grid}. {index}")
    run.assume(
        tr(
            "Levels 1 to 5 start at F = {f_limits}, or with an event above {energy_limits}. "
            "[ours] The higher of the two holds, and a block with too few events for b takes the "
            "whole mine's.",
            f_limits=", ".join(f"{limit:g}" for limit in f_limits),
            energy_limits=", ".join(map(joules, energy_limits)),
        )
    )
    return Lattice(mine.record.xyz, criteria.edge, criteria.origin, run["plan"], run["overlap"])


def centres_of(lattice: Lattice, keys: Ints, size: float) -> Floats:
    """Columns have no z."""
    centres = lattice.corner(keys) + size / 2
    return centres * (1, 1, np.nan) if lattice.plan else centres


def squares(centres: Floats, size: float) -> Any:
    return shapely.box(*(centres[:, :2] - size / 2).T, *(centres[:, :2] + size / 2).T)


class BlockMap:
    """The blocks now, and a day earlier."""

    def __init__(self, mine: Mine, at: np.datetime64, criteria: Criteria, lattice: Lattice) -> None:
        self.mine, self.at, self.criteria, self.lattice = mine, at, criteria, lattice
        self.blocks, self._before = on_threads(
            lambda moment: rate_blocks(mine.record, moment, criteria, lattice), (at, at - DAY)
        )
        self.window = mine.record.window(at, criteria.window)
        self._tiles = {
            (before, in_plan): (keys, blocks.level[worst], worst)
            for before, blocks in enumerate((self.blocks, self._before))
            for in_plan in (False, True)
            for keys, worst in [worst_blocks(blocks, lattice, in_plan)]
        }

    def levels_at(self, xyz: Floats, in_plan: bool) -> Ints:
        """Rows of the level now and a day earlier. In plan, the worst at any height."""
        if in_plan:
            xyz = np.c_[xyz[:, :2], np.full(len(xyz), self.mine.record.xyz[0, 2])]
        tiles = self.lattice.tile(xyz)
        tiles = self.lattice.column(tiles) if in_plan else tiles
        return np.c_[tuple(look_up(*self._tiles[before, in_plan][:2], tiles) for before in (0, 1))]

    def tiles(self, in_plan: bool) -> tuple[Floats, Ints]:
        """The centres of the tiles, or of their columns, and their levels."""
        keys, levels, _ = self._tiles[0, in_plan]
        return centres_of(self.lattice, keys, self.lattice.size), levels

    @cached_property
    def block_frame(self) -> Any:
        blocks, centres = self.blocks, centres_of(self.lattice, self.blocks.key, self.lattice.edge)
        columns = dict(zip("xyz", centres.T, strict=True)) | {
            "n": blocks.n,
            "d": blocks.d,
            "b": blocks.b,
        }
        columns |= {
            "b_source": np.array(B_SOURCES, object)[blocks.b_source],
            "f": blocks.f,
            "max_energy": blocks.max_energy,
            "level": blocks.level,
            "verdict": np.array(VERDICTS, object)[blocks.level],
            "level_before": look_up(self._before.key, self._before.level, blocks.key),
        }
        return layer_of(columns, squares(centres, self.lattice.edge), self.mine.crs, "Polygon")

    @cached_property
    def plan_frame(self) -> Any:
        """Each column with its worst block, and the column's own level of a day earlier."""
        centres, worst = self.tiles(True)[0], self._tiles[0, True][2]
        rows = self.block_frame.drop(columns="geometry").iloc[worst].reset_index(drop=True)
        rows = rows.assign(
            x=centres[:, 0], y=centres[:, 1], level_before=self.levels_at(centres, True)[:, 1]
        )
        return layer_of(rows, squares(centres, self.lattice.size), self.mine.crs, "Polygon")

    def isolines(self) -> Layer:
        """Of the highest F in each column, at the limits of the levels."""
        limits, size = np.array(self.criteria.limits(self.lattice.plan)[0]), self.lattice.size
        values: list[float] = []
        shapes: list[Any] = []
        if len(self.blocks.key):
            tiles = self.lattice.column(self.lattice.tiles_of(self.blocks.key).ravel())
            centres = self.lattice.corner(tiles)[:, :2] + size / 2
            grid = Grid(centres.min(axis=0) - 1.5 * size, np.full(2, size), (1, 1))
            cells, cell = np.unique(
                np.round(grid.index(centres)).astype(int), axis=0, return_inverse=True
            )
            # The ring of empty columns around them closes every line.
            around = np.concatenate([cells, (cells[:, None] + _NEIGHBOURS).reshape(-1, 2)])
            nodes, node = np.unique(around, axis=0, return_inverse=True)
            f = np.zeros(len(nodes))
            np.maximum.at(f, node.ravel()[cell.ravel()], np.tile(self.blocks.f, self.lattice.grids))
            classes = np.searchsorted(limits, f, side="right")
            surface = Surface(
                grid, grid.centres(nodes), np.empty((0, 2)), np.log1p(f), classes, np.log1p(limits)
            )
            for limit, lines in zip(limits, surface.lines, strict=True):
                shapes += list(shapely.get_parts(lines))
                values += [limit] * (len(shapes) - len(values))
        columns = {
            "f": np.array(values, float),
            "label": np.array([f"{v:g}" for v in values], object),
        }
        return Layer(layer_of(columns, shapes, self.mine.crs, "LineString"), qml.isolines_style())

    def layers(self) -> dict[str, Layer]:
        style = levels_style(VERDICTS)
        return {
            "blocks": Layer(self.block_frame, style, True),
            "plan": Layer(self.plan_frame, style),
        }

    def bounds(self, workings: Workings) -> list[float]:
        from ...maps.mine_plan import frame_around

        centres = self.tiles(True)[0]
        if len(centres) > _CROWDED and len(workings.shapes):
            # Poorly located events scatter far; the workings and the bulk of the events matter.
            bulk = np.quantile(self.mine.record.xyz[self.window, :2], [0.03, 0.97], axis=0)
            return frame_around(bulk, workings.points, margin=2 * self.lattice.edge)
        anything = centres if len(centres) or len(workings.shapes) else self.mine.record.xyz
        return frame_around(anything, workings.points, margin=self.lattice.edge)

    def draw(
        self, title: str, subtitle: str, workings: Workings, through: Floats | None = None
    ) -> bytes:
        """The plan over the workings."""
        from ...maps.mine_plan import plan_sheet

        record, (centres, levels) = self.mine.record, self.tiles(True)
        bounds = self.bounds(workings)
        outside = ~shapely.contains_xy(shapely.box(*bounds), *centres[:, :2].T)
        note = tr(RATES_DANGER) + " " + tr("White ground had no event in the window.")
        if outside.any():
            note += " " + tr(
                "Outside the frame: {n} columns, up to level {level}.",
                n=outside.sum(),
                level=levels[outside].max(),
            )
        with plan_sheet(title, subtitle, note, bounds) as plan:
            plan.blocks(centres, self.lattice.size, levels, level_labels(VERDICTS))
            risen = (levels > self.levels_at(centres, True)[:, 1]) & (levels > 1)
            plan.marks(centres[risen], tr("risen to level 2 or more in the last day"), "^", "white")
            last_day = record.window(self.at, min(1, self.criteria.window))
            large = record.energy[last_day] > self.criteria.limits(self.lattice.plan)[1][0]
            plan.largest_events(
                record.xyz[last_day][large],
                record.energy[last_day][large],
                tr("largest events of the last day"),
            )
            worst = self.plan_frame.query(f"level >= {DANGEROUS}").nlargest(_RANKED, "f")
            if self.lattice.grids == 1:
                plan.ranks(
                    worst[["x", "y"]].to_numpy(),
                    tr("dangerous columns with the highest F, in order"),
                )
            plan.workings(workings.shapes, workings.names)
            if through is not None:
                plan.section_lines(through)
        return plan.picture
