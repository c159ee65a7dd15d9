"""Large sums, by tiles of nearby sites, without the sources that are too far away to matter.

A source's response is at most that at the tile's nearest point on its softest soil, and at least
that at the farthest point on the firmest. The farthest sources are left out for as long as the
sum of their upper bounds stays under ``SKIPPED_SHARE`` of the sum of the lower bounds.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array

from .._common.arrays import Floats, Ints
from .._common.globe import RADIUS_KM
from ._look_up import LookUp, sum_rows

SKIPPED_SHARE = 1e-4
_TILE_SITES, _TILE_SIDE = 1024, 80 / RADIUS_KM
# Sources are left out by rings, each 8% wider than the last.
_FIRST_RING, _RING_GROWTH = 50 / RADIUS_KM, 1.08


def compact_groups(
    vectors: Floats, chosen: Ints, most: int, side: float = np.inf
) -> Iterator[Ints]:
    """Halve the ``chosen`` points until each part has at ``most`` so many, within a ``side``."""
    points = vectors[chosen]
    spans = np.ptp(points, axis=0)
    if len(chosen) <= most and spans.max() <= side:
        yield chosen
        return
    half = len(chosen) // 2
    order = chosen[np.argpartition(points[:, spans.argmax()], half)]
    yield from compact_groups(vectors, order[:half], most, side)
    yield from compact_groups(vectors, order[half:], most, side)


def sum_by_tiles(look_up: LookUp, sites: tuple[Floats, Floats]) -> Floats:
    vectors, shift = sites
    total = np.empty((len(shift), look_up.table.shape[2]))
    for tile in compact_groups(vectors, np.arange(len(shift)), _TILE_SITES, _TILE_SIDE):
        total[tile] = _sum_in_tile(look_up, vectors[tile], shift[tile])
    return total


def _sum_in_tile(look_up: LookUp, vectors: Floats, shift: Floats) -> Floats:
    # Measured from the tile's centre, ranges keep six digits in single precision.
    centre = vectors.sum(axis=0) / np.linalg.norm(vectors.sum(axis=0))
    near, far = vectors - centre, look_up.vectors - centre
    near2, far2 = np.einsum("ij,ij->i", near, near), np.einsum("ij,ij->i", far, far)
    chord = np.sqrt(far2) + 1e-30
    arc = 2 * np.arcsin(np.minimum(chord / 2, 1))
    chosen = _that_matter(look_up, arc, 1.001 * np.sqrt(near2.max()), shift)
    # Across a tile, arc^2 is linear in chord^2 to a few parts in 100,000.
    arc, far, far2 = arc[chosen], far[chosen], far2[chosen]
    gain = 1 / np.sinc(np.minimum(arc, 3) / np.pi)
    left = np.column_stack([near, near2, np.ones(len(near))]).astype(np.float32)
    right = np.vstack([-2 * gain * far.T, gain, arc**2 + look_up.depth2[chosen]]).astype(np.float32)
    # A very shallow focus under a site could be lost in the rounding.
    exact = look_up.depth2[chosen].min(initial=1) < 1e-4 * near2.max()

    def ranges2(block: slice) -> np.ndarray:
        if not exact:
            return left[block] @ right
        chord2 = sum((near[block, axis, None] - far[:, axis]) ** 2 for axis in range(3))
        return ((chord2 - far2) * gain + arc**2 + look_up.depth2[chosen]).astype(np.float32)

    return sum_rows(look_up, chosen, ranges2, shift.astype(np.float32))


def _that_matter(look_up: LookUp, arc: Floats, radius: float, shift: Floats) -> Ints:
    rings = (np.log(np.maximum(arc / _FIRST_RING, 1)) / np.log(_RING_GROWTH)).astype(np.int32)
    least, most = look_up.envelopes

    def rows(apart: Floats, lift: float) -> np.ndarray:
        place = look_up.slope * np.log(apart**2 + look_up.depth2) + look_up.size + lift
        return np.clip(place, 0, look_up.table.shape[1] - 1).astype(np.int32) + look_up.first_row

    lower = np.bincount(rows(arc + radius, shift.min()), look_up.rate, len(least)) @ least
    above = rows(np.maximum(arc - radius, 0), shift.max() + 1)
    by_ring = coo_array((look_up.rate, (rings, above)), shape=(rings.max() + 1, len(most)))
    upper = (by_ring.toarray() if len(most) < len(arc) else by_ring) @ most
    beyond = np.cumsum(upper[::-1], axis=0)[::-1]
    return np.flatnonzero(rings < np.sum(np.any(beyond > SKIPPED_SHARE * lower, axis=1)))
