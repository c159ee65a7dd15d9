"""A regular grid over a territory."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._common import tr
from .._common.arrays import Bools, Floats, Ints
from .._common.limits import MOST_CELLS, within

_USUAL_CELLS = 50_000
_USUAL_FRAME = 4_000_000
_MARGIN = 2  # cells; every point of the territory must have nodes on all sides


@dataclass(frozen=True)
class Grid:
    """Cells of ``step`` (east, south) from the north-western ``corner``."""

    corner: Floats
    step: Floats
    shape: tuple[int, int]

    @property
    def transform(self) -> tuple[float, ...]:
        """In GDAL's order."""
        return (self.corner[0], self.step[0], 0.0, self.corner[1], 0.0, self.step[1])

    def centres(self, cells: Ints) -> Floats:
        """The coordinates of cells given as (column, row)."""
        return self.corner + (cells + 0.5) * self.step

    def index(self, points: Floats) -> Floats:
        """The inverse of ``centres``, with fractions."""
        return (points - self.corner) / self.step - 0.5


def round_step(least: float, steps: tuple[float, ...] = (1, 1.5, 2, 2.5, 3, 4, 5, 7.5)) -> float:
    """The first round number that is at least this large."""
    power = 10.0 ** math.floor(math.log10(least))
    return float(f"{next(step * power for step in (*steps, 10) if step * power >= least):.3g}")


def usual_cell_km(domain: BaseGeometry, km_per_unit: Floats) -> float:
    """A cell that draws smooth lines in a few seconds."""
    area = max(domain.area / _USUAL_CELLS, shapely.envelope(domain).area / _USUAL_FRAME)
    return round_step(math.sqrt(area * km_per_unit.prod()))


def grid_over(domain: BaseGeometry, cell_km: float, km_per_unit: Floats) -> Grid:
    west, south, east, north = domain.bounds
    size = cell_km / km_per_unit
    columns, rows = np.ceil(np.array([east - west, north - south]) / size) + 2 * _MARGIN
    within(
        columns * rows,
        MOST_CELLS,
        tr("--cell {cell_km:g} km would make {{}} cells", cell_km=cell_km),
        tr("Take a larger cell, or a smaller --boundary."),
    )
    corner = np.array([west - _MARGIN * size[0], north + _MARGIN * size[1]])
    return Grid(corner, size * (1, -1), (int(rows), int(columns)))


def cells_around(grid: Grid, domain: BaseGeometry) -> tuple[Ints, Bools]:
    """The cells in or beside the domain, as (column, row), and which of them touch it."""
    shape = shapely.transform(domain, grid.index)
    wider = shapely.buffer(shape, _MARGIN, quad_segs=3)
    shapely.prepare([shape, wider])
    rows, columns = np.indices(grid.shape, sparse=True, dtype=float)
    cells = np.argwhere(shapely.contains_xy(wider, columns, rows))[:, ::-1]
    touches = shapely.contains_xy(shape, *cells.T)
    rim = cells[~touches]
    touches[~touches] = shapely.intersects(shape, shapely.box(*(rim - 0.5).T, *(rim + 0.5).T))
    return cells, touches
