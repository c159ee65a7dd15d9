"""The innermost work of hazard: for each pair of a site and a source, a row of a table."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from .._common.arrays import Floats

TABLE_STEP = 0.02  # points of intensity between the table's rows
_BLOCK_BYTES = 800_000  # keeps a block's arrays in the processor's cache
_SERIES_CHORD2 = 0.06  # 1,560 km, up to which the series errs by under 5e-9


@dataclass(frozen=True)
class LookUp:
    """A table as (law, row, response), and its sources. Lengths are in radii of the Earth.

    A pair's row is ``slope`` ln(range^2), less ``absorption`` times the range, plus the source's
    ``size``, plus the site's shift.
    """

    table: Floats
    slope: float
    vectors: Floats
    depth2: Floats
    size: Floats
    first_row: np.ndarray
    rate: Floats
    absorption: float = 0.0

    def fall(self, ranges2: np.ndarray) -> np.ndarray:
        """The part of a row that goes by the range. It overwrites the squared ranges."""
        absorbed = self.absorption * np.sqrt(ranges2) if self.absorption else None
        np.log(ranges2, out=ranges2)
        ranges2 *= self.slope
        if absorbed is not None:
            ranges2 -= absorbed
        return ranges2

    @cached_property
    def flat(self) -> Floats:
        return self.table.reshape(-1, self.table.shape[2])

    @cached_property
    def rise(self) -> Floats:
        return np.diff(self.flat, axis=0, append=self.flat[-1:])

    @cached_property
    def envelopes(self) -> tuple[Floats, Floats]:
        """The least of each row and those above it, and the most of it and those below."""
        least = np.minimum.accumulate(self.table[:, ::-1], axis=1)[:, ::-1]
        most = np.maximum.accumulate(self.table, axis=1)
        return least.reshape(self.flat.shape), most.reshape(self.flat.shape)


def sum_exactly(look_up: LookUp, sites: tuple[Floats, Floats]) -> Floats:
    """Over every source, in double precision. ``sites`` are unit vectors and shifts."""
    vectors, shift = sites
    towards = np.ascontiguousarray(-2 * look_up.vectors.T)

    def ranges2(block: slice) -> Floats:
        # einsum, as BLAS rounds each site by its place in the block.
        chord2 = np.einsum("ik,kj->ij", vectors[block], towards)
        chord2 += 2
        # The series of the arc's square is four times as fast as an arccosine.
        arc2 = chord2 * (1 / 560)
        for term in (1 / 90, 1 / 12, 1):
            arc2 += term
            arc2 *= chord2
        if chord2.max() > _SERIES_CHORD2:
            is_far = chord2 > _SERIES_CHORD2
            arc2[is_far] = np.arccos(np.maximum(1 - chord2[is_far] / 2, -1)) ** 2
        arc2 += look_up.depth2
        return arc2

    return sum_rows(look_up, slice(None), ranges2, shift)


def sum_rows(
    look_up: LookUp,
    chosen: slice | np.ndarray,
    ranges2: Callable[[slice], np.ndarray],
    shift: np.ndarray,
) -> Floats:
    """Over the ``chosen`` sources, in the precision of ``shift``: (site, response)."""
    size, rate = (each[chosen].astype(shift.dtype) for each in (look_up.size, look_up.rate))
    first_row, (laws, rows, width) = look_up.first_row[chosen], look_up.table.shape
    total = np.zeros((len(shift), width))
    if not len(rate):
        return total
    # Where many sources share a row, their rates are added first, whatever the response's width.
    by_row = laws * rows < 4 * len(rate)
    step = min(_BLOCK_BYTES // (shift.itemsize * len(rate)) + 1, len(shift))
    rates, starts = np.tile(rate, step), np.arange(step + 1, dtype=np.int32) * len(rate)
    for first in range(0, len(shift), step):
        # In place throughout: this is where a map's time goes.
        block = slice(first, first + step)
        place = look_up.fall(ranges2(block))
        place += size
        if shift[block].any():
            place += shift[block, None]
        np.clip(place, 0, rows - 1, out=place)
        floor = np.floor(place)
        place -= floor
        place *= rate
        index = floor.astype(np.int32)
        if laws > 1:
            index += first_row
        layout = (index.ravel(), starts[: len(place) + 1])
        whole, part = (
            scipy.sparse.csr_array((weights, *layout), shape=(len(place), laws * rows))
            for weights in (rates[: place.size], place.ravel())
        )
        if by_row:
            # A share of each rate goes to the next row. The last row of a law gives none away.
            by_rows, moving = whole.toarray(), part.toarray()
            by_rows -= moving
            by_rows[:, 1:] += moving[:, :-1]
            total[block] = np.maximum(by_rows, 0) @ look_up.flat
        else:
            total[block] = whole @ look_up.flat + part @ look_up.rise
    return total
