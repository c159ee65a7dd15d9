"""Cubes or columns, each known by one whole number."""

from itertools import product

import numpy as np

from .._common import bad_input
from .._common.arrays import Floats, Ints


class Lattice:
    """Half-open blocks over a set of points.

    With ``overlap`` the grids shifted by half an edge are added. Space is then counted in tiles of
    half an edge, and a block is known by its lowest tile. Otherwise a tile is a block.
    """

    def __init__(
        self, xyz: Floats, edge: float, origin: tuple[float, ...], plan: bool, overlap: bool
    ) -> None:
        self.edge, self.plan, self.span = edge, plan, 2 if overlap else 1
        self.size, self.origin = edge / self.span, np.array(origin)
        ends = np.array([[xyz[:, axis].min(), xyz[:, axis].max()] for axis in range(3)])
        low, high = np.transpose([self._index(ends[axis], axis) for axis in range(3)])
        self._low = low - 2
        self._shape = high + 3 - self._low
        if self._shape.prod() > 2**62:
            raise bad_input(
                "the events are spread too widely for blocks of {edge:g} m. Look for a wrong "
                "coordinate.",
                edge=edge,
            )
        self._strides = np.array([self._shape[1] * self._shape[2], self._shape[2], 1], np.int64)
        shifts = product(range(self.span), range(self.span), range(1 if plan else self.span))
        self._shifts = np.array(list(shifts)) @ self._strides
        self.grids = len(self._shifts)

    def _index(self, values: Floats, axis: int) -> Floats:
        if self.plan and axis == 2:
            return np.zeros_like(values, float)
        return np.floor((values - self.origin[axis]) / self.size)

    def tile(self, xyz: Floats) -> Ints:
        """The tile of each point; -1 where it is beyond all blocks."""
        keys, inside = np.zeros(len(xyz), np.int64), np.ones(len(xyz), bool)
        for axis in range(3):
            index = self._index(xyz[:, axis], axis) - self._low[axis]
            inside &= (index >= 0) & (index < self._shape[axis])
            keys += np.where(inside, index, 0).astype(np.int64) * self._strides[axis]
        return np.where(inside, keys, -1)

    def blocks_over(self, tiles: Ints) -> Ints:
        """The blocks that hold each tile: (grid, tile)."""
        return tiles - self._shifts[:, None]

    def tiles_of(self, blocks: Ints) -> Ints:
        """The tiles that make up each block: (part, block)."""
        return blocks + self._shifts[:, None]

    def column(self, tiles: Ints) -> Ints:
        """One number for all the tiles above each other."""
        return tiles - tiles % self._strides[1]

    def corner(self, keys: Ints) -> Floats:
        """The lowest corner of each tile or block."""
        index = keys[:, None] // self._strides % self._shape.astype(np.int64)
        return self.origin + (index + self._low) * self.size


def look_up(keys: Ints, values: np.ndarray, wanted: Ints, missing: float = 0) -> np.ndarray:
    """The values at the wanted keys, among sorted ``keys``."""
    place = np.searchsorted(keys, wanted)
    found = np.append(keys, -2)[place] == wanted
    return np.where(found, np.append(values, values.dtype.type(missing))[place], missing)
