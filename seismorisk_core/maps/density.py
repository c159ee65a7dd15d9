"""The density of points, and the isolines of any grid."""

import numpy as np
import scipy
import shapely
from contourpy import contour_generator

from .._common.areas import Shapes
from .._common.arrays import Floats
from .grid import Grid

_MOST_CELLS_ACROSS = 1500


def density_grid(points: Floats, sigma: float) -> Grid:
    low, high = points.min(axis=0) - 4.5 * sigma, points.max(axis=0) + 4.5 * sigma
    cell = max(sigma / 5, (high - low).max() / _MOST_CELLS_ACROSS)
    columns, rows = np.ceil((high - low) / cell).astype(int) + 1
    return Grid(np.array([low[0], high[1]]), np.array([cell, -cell]), (int(rows), int(columns)))


def density(grid: Grid, points: Floats, weights: Floats, sigma: float) -> Floats:
    """Weight per square kilometre, under a Gaussian kernel, for points in metres."""
    total = np.zeros(grid.shape)
    np.add.at(total, tuple(np.round(grid.index(points)).astype(int).T[::-1]), weights)
    return (
        scipy.ndimage.gaussian_filter(total, sigma / grid.step[0], mode="constant")
        / (grid.step[0] / 1000) ** 2
    )


def grid_isolines(grid: Grid, values: Floats, levels: tuple[float, ...]) -> list[Shapes]:
    """The lines of each level."""
    generator = contour_generator(z=values)
    return [
        np.array(
            [shapely.LineString(grid.centres(np.asarray(line))) for line in generator.lines(level)],
            dtype=object,
        )
        for level in levels
    ]
