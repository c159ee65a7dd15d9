"""Travel times of a long wave, as shortest paths between the cells of the sea."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import scipy
from contourpy import contour_generator
from scipy.sparse import csr_array

from .._common.arrays import Bools, Floats
from .._common.globe import distance_km, nearest
from ._sea import GRAVITY, Field

# Between neighbouring directions of travel. A path is then at most 0.75% too long.
_WIDEST_ANGLE = np.radians(14)
_LONGEST_STEP = 24


def source_edge(uplift: Field, level: float) -> Floats:
    """Points along the line where the floor moved by this much, and its nodes that moved more."""
    size = np.pad(np.abs(np.nan_to_num(uplift.values)), 1)
    lines = contour_generator(z=size, line_type="Separate").lines(level)
    # Five points to a cell of the uplift, which may be coarser than the bathymetry.
    parts = [
        np.linspace(line[:-1], line[1:], 5, endpoint=False).reshape(-1, 2)
        for line in map(np.asarray, lines)
    ]
    index = np.concatenate([*parts, np.argwhere(size >= level)[:, ::-1]]) - 1
    return np.c_[
        uplift.lon[0] + index[:, 0] * uplift.step[0], uplift.lat[0] - index[:, 1] * uplift.step[1]
    ]


def travel_minutes(heights: Field, is_source: Bools, edge: Floats) -> Field:
    """From the cells of the source and the points of its ``edge``. NaN where no wave comes."""
    is_sea = heights.values < 0
    km_a_minute = 0.06 * np.sqrt(GRAVITY * np.where(is_sea, -heights.values, np.nan))
    size, (lon, lat) = int(is_sea.sum()), heights.nodes
    number = np.cumsum(is_sea, dtype=np.int32).reshape(is_sea.shape) - 1
    # Cells beside the edge start from their true distance to it, which is finer than a cell.
    width, height = heights.cell_km
    reach = np.broadcast_to(0.75 * np.hypot(width, height), is_sea.shape)[is_sea]
    km = np.where(
        is_source[is_sea],
        0,
        nearest(lon[is_sea], lat[is_sea], edge[:, 0], edge[:, 1], within_km=reach.max())[0],
    )
    first = np.flatnonzero(km <= reach).astype(np.int32)
    links = [
        (np.full(len(first), size, np.int32), first, km[first] / km_a_minute[is_sea][first] + 1e-9)
    ]
    for down, right in _steps(width.ravel() / height):
        if down < is_sea.shape[0] and abs(right) < is_sea.shape[1]:
            links.append(_links(heights, km_a_minute, number, down, right))
    start, end, minutes = (np.concatenate(each) for each in zip(*links, strict=True))
    del links
    found = scipy.sparse.csgraph.dijkstra(
        csr_array((minutes, (start, end)), shape=(size + 1,) * 2), directed=False, indices=size
    )
    result = np.full(is_sea.shape, np.nan)
    result[is_sea] = np.where(np.isinf(found[:-1]), np.nan, found[:-1].round(6))
    return Field(heights.lon, heights.lat, result)


def _steps(aspects: Floats) -> list[tuple[int, int]]:
    """Moves of (down, right) cells, with no wide angle between them at any latitude."""

    def between(a: tuple[int, int], b: tuple[int, int]) -> Iterator[tuple[int, int]]:
        middle = a[0] + b[0], a[1] + b[1]
        gap = np.abs(np.arctan2(a[0], a[1] * aspects) - np.arctan2(b[0], b[1] * aspects)).max()
        if gap > _WIDEST_ANGLE and max(middle) <= _LONGEST_STEP:
            yield from (*between(a, middle), middle, *between(middle, b))

    slanted = list(between((0, 1), (1, 0)))
    return [(0, 1), (1, 0), *slanted, *((down, -right) for down, right in slanted)]


def _links(
    heights: Field, speed: Floats, number: np.ndarray, down: int, right: int
) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Each pair of cells this far apart with only sea between them, and the minutes it takes."""
    rows, columns = speed.shape[0] - down, speed.shape[1] - abs(right)

    def shifted(values: np.ndarray, cell: tuple[int, int]) -> np.ndarray:
        left = max(-right, 0) + cell[1]
        return values[cell[0] : cell[0] + rows, left : left + columns]

    along = (np.arange(4 * (down + 1) * (abs(right) + 1)) + 0.37) / (
        4 * (down + 1) * (abs(right) + 1)
    )
    cells = list(dict.fromkeys((round(t * down), round(t * right)) for t in along))
    slowness = np.zeros((rows, columns))
    for a, b in pairwise(cells):
        share = ((b[0] - a[0]) * down + (b[1] - a[1]) * right) / (down**2 + right**2)
        # Exact where the depth changes evenly from one cell to the next.
        slowness += 2 * share / (shifted(speed, a) + shifted(speed, b))
        if a[0] != b[0] and a[1] != b[1]:
            # No wave slips between two cells of land that touch at a corner.
            slowness += 0 * np.fmax(shifted(speed, (a[0], b[1])), shifted(speed, (b[0], a[1])))
    km = distance_km(0, heights.lat[:rows], right * heights.step[0], heights.lat[down:])
    is_open = ~np.isnan(slowness)
    return (
        shifted(number, (0, 0))[is_open],
        shifted(number, (down, right))[is_open],
        (km[:, None] * slowness)[is_open],
    )
