"""The blocks at one moment: their tables and isolines, and the level at any spot."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..._common import joules, tr
from ..._common.arrays import Floats, Ints, on_threads
from ..._common.limits import MOST_CELLS, within
from ...io.local import layer_of
from ...maps import qml
from ...maps.contours import Surface
from ...maps.grid import Grid
from ...mine import B_SOURCES, DAY, VERDICTS, Criteria, Lattice, look_up, rate_blocks, worst_blocks
from .._engine import Layer, Run, assume, assume_as_is
from .._engine.options import HasGrid
from ._events import Mine

_RING = np.array([(1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)])
_NEIGHBOURS = np.indices((3, 3)).reshape(2, -1).T - 1


def lattice_of(run: Run[HasGrid], mine: Mine, criteria: Criteria) -> Lattice:
    f_limits, energy_limits = criteria.limits(run.options.plan)
    if run.options.plan:
        grid = tr("The rock is cut into [ours] vertical columns of {edge:g} m", edge=criteria.edge)
    else:
        grid = tr("The rock is cut into cubes of {edge:g} m", edge=criteria.edge)
    if run.options.overlap:
        grid = tr("{grid}, [ours] with the grids shifted by half an edge", grid=grid)
    index = tr(
        "Events fade over {window:g} days, and count while above {e_min}. F = (N + D) / b, "
        "with E_k = {e_k} and b fitted up to {e_cr}.",
        window=criteria.window,
        e_min=joules(criteria.e_min),
        e_k=joules(criteria.e_k),
        e_cr=joules(criteria.e_cr),
    )
    assume_as_is(f"{grid}. {index}")
    assume(
        "Levels 1 to 5 start at F = {f_limits}, or with an event above {energy_limits}. [ours] The "
        "higher of the two holds, and a block with too few events for b takes the whole mine's.",
        f_limits=", ".join(f"{limit:g}" for limit in f_limits),
        energy_limits=", ".join(map(joules, energy_limits)),
    )
    return Lattice(
        mine.record.xyz, criteria.edge, criteria.origin, run.options.plan, run.options.overlap
    )


def centres_of(lattice: Lattice, keys: Ints, size: float) -> Floats:
    """Columns have no z."""
    centres = lattice.corner(keys) + size / 2
    return centres * (1, 1, np.nan) if lattice.plan else centres


def squares(centres: Floats, size: float, height: float) -> Any:
    """At the heights of the centres, or else at this one."""
    middles = np.nan_to_num(centres, nan=height)
    return shapely.polygons(middles[:, None] + _RING * size / 2)


def boxes(blocks: Any, size: float, mine: Mine) -> Floats:
    """The lowest and highest corner of each block. A column spans most of the events' heights."""
    corners = blocks[["x", "y", "z"]].to_numpy()[:, None] + np.array([[-size], [size]]) / 2
    z = mine.record.xyz[:, 2]
    low, high = np.quantile(z if len(z := z[~np.isnan(z)]) else [0], (0.05, 0.95))
    return np.where(np.isnan(corners), np.array([[low], [max(high, low + 1)]]), corners)


class BlockMap:
    """The blocks now, and at an earlier moment: as a rule, a day earlier."""

    def __init__(
        self,
        mine: Mine,
        at: np.datetime64,
        criteria: Criteria,
        lattice: Lattice,
        before: np.datetime64 | None = None,
    ) -> None:
        self.mine, self.at, self.criteria, self.lattice = mine, at, criteria, lattice
        self.blocks, self._before = on_threads(
            lambda moment: rate_blocks(mine.record, moment, criteria, lattice),
            (at, at - DAY if before is None else before),
        )
        self.window = mine.record.window(at, criteria.window)
        self._tiles = {
            (earlier, in_plan): (keys, blocks.level[worst], worst)
            for earlier, blocks in enumerate((self.blocks, self._before))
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
        shapes = squares(centres, self.lattice.edge, self.mine.height)
        return layer_of(columns, shapes, self.mine.crs, "Polygon Z")

    @cached_property
    def plan_frame(self) -> Any:
        """Each column with its worst block, and the column's own level of a day earlier."""
        centres, worst = self.tiles(True)[0], self._tiles[0, True][2]
        rows = self.block_frame.drop(columns="geometry").iloc[worst].reset_index(drop=True)
        rows = rows.assign(
            x=centres[:, 0], y=centres[:, 1], level_before=self.levels_at(centres, True)[:, 1]
        )
        shapes = squares(rows[["x", "y", "z"]].to_numpy(), self.lattice.size, self.mine.height)
        return layer_of(rows, shapes, self.mine.crs, "Polygon Z")


def isolines_of_f(rated: BlockMap) -> Layer:
    """Of the highest F in each column, at the limits of the levels."""
    blocks, lattice, size = rated.blocks, rated.lattice, rated.lattice.size
    limits = np.array(rated.criteria.limits(lattice.plan)[0])
    values: list[float] = []
    shapes: list[Any] = []
    if len(blocks.key):
        tiles = lattice.column(lattice.tiles_of(blocks.key).ravel())
        centres = lattice.corner(tiles)[:, :2] + size / 2
        grid = Grid(centres.min(axis=0) - 1.5 * size, np.full(2, size), (1, 1))
        cells, cell = np.unique(
            grid.index(centres).round().astype(int), axis=0, return_inverse=True
        )
        # The ring of empty columns around them closes every line.
        around = np.concatenate([cells, (cells[:, None] + _NEIGHBOURS).reshape(-1, 2)])
        nodes, node = np.unique(around, axis=0, return_inverse=True)
        f = np.zeros(len(nodes))
        np.maximum.at(f, node.ravel()[cell.ravel()], np.tile(blocks.f, lattice.grids))
        classes = np.searchsorted(limits, f, side="right")
        # The empty ground between stray events is left out of the grid.
        (xs, column), (ys, row) = (np.unique(axis, return_inverse=True) for axis in nodes.T)
        too_many = tr("the isolines of F would need {} cells"), tr("Take a larger --edge.")
        within(len(xs) * len(ys), MOST_CELLS, *too_many)
        packed = Grid(np.full(2, -0.5), np.ones(2), (len(ys), len(xs)))
        spots, no_pins = np.c_[column, row].astype(float), np.empty((0, 2))
        surface = Surface(packed, spots, no_pins, np.log1p(f), classes, np.log1p(limits))

        def in_metres(points: Floats) -> Floats:
            axes = zip(points.T, (xs, ys), strict=True)
            cells = [np.interp(own, np.arange(len(axis)), axis) for own, axis in axes]
            return grid.corner + (np.transpose(cells) + 0.5) * size

        for limit, lines in zip(limits, surface.lines, strict=True):
            shapes += list(shapely.transform(lines, in_metres))
            values += [limit] * (len(shapes) - len(values))
    columns = {"f": np.array(values, float), "label": np.array([f"{v:g}" for v in values], object)}
    return Layer(layer_of(columns, shapes, rated.mine.crs, "LineString"), qml.isolines_style())
