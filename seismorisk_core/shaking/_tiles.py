"""Large sums, by tiles of nearby sites, without the sources that are too far away to matter.

A source's response is at most that at the tile's nearest point on its softest soil, and at least
that at the farthest point on the firmest. The farthest sources are left out for as long as the
sum of their upper bounds stays under ``SKIPPED_SHARE`` of the sum of the lower bounds.

What the distant sources give is smooth across a tile. Where many sites share a soil,
it is summed at a few nodes and interpolated, unless the last terms of the polynomial exceed
``INTERPOLATED_SHARE`` of a site's sum. The near ones go on to each quarter of the tile.
"""

from collections.abc import Callable, Iterator
from functools import partial, reduce

import numpy as np
import scipy
from numpy.polynomial.chebyshev import chebpts1, chebvander2d

from .._common.arrays import Bools, Floats, Ints
from .._common.globe import RADIUS_KM
from ._look_up import LookUp, sum_rows

SKIPPED_SHARE, INTERPOLATED_SHARE = 1e-4, 5e-4
_NODES, _LEAST_INTERPOLATED = 7, 100  # along each side of a tile; sites
_DISTANT = 2.5  # radii of the tile, from its centre
_LEAST_TILE, _SMALL_TILE, _WIDEST_TILE = (km / RADIUS_KM for km in (5, 70, 1200))  # radii
_FEW_PAIRS = 300_000
# Up to this chord, two terms give the arc to a part in 10,000.
_SERIES_CHORD = 0.4
# Sources are left out by rings, each 8% wider than the last.
_FIRST_RING, _RING_GROWTH = 50 / RADIUS_KM, 1.08
_STEPS = np.stack(np.meshgrid(*[chebpts1(_NODES)] * 2, indexing="ij"), -1).reshape(-1, 2)
_TO_TERMS = np.linalg.inv(chebvander2d(_STEPS[:, 0], _STEPS[:, 1], [_NODES - 1] * 2))


def compact_groups(vectors: Floats, chosen: Ints, most: int) -> Iterator[Ints]:
    """Halve the ``chosen`` points until each part has at ``most`` so many."""
    if len(chosen) <= most:
        yield chosen
        return
    widest = np.ptp(vectors[chosen[:: len(chosen) // 200 + 1]], axis=0).argmax()
    order = chosen[np.argpartition(vectors[chosen, widest], half := len(chosen) // 2)]
    yield from compact_groups(vectors, order[:half], most)
    yield from compact_groups(vectors, order[half:], most)


def sum_by_tiles(look_up: LookUp, sites: tuple[Floats, Floats]) -> Floats:
    vectors, shift = sites
    nothing = np.zeros((len(shift), look_up.table.shape[2]))
    return _sum_in_tile(look_up, np.arange(len(look_up.rate)), vectors, shift, nothing)


def _sum_in_tile(
    look_up: LookUp, chosen: Ints, vectors: Floats, shift: Floats, known: Floats
) -> Floats:
    """Over the ``chosen`` sources. ``known`` is what others give, and sets the errors allowed."""
    centre = np.einsum("ij->j", vectors)
    centre /= np.linalg.norm(centre)
    if len(chosen) * len(shift) <= _FEW_PAIRS or len(shift) == 1:
        return _sum_directly(look_up, chosen, centre, vectors, shift)
    radius = 1.001 * _arcs(vectors - centre).max()
    arc, is_small = _arcs(look_up.vectors[chosen] - centre), radius <= _SMALL_TILE

    def in_parts(sources: Ints, own: Ints, known: Floats, is_whole: bool) -> Floats:
        if is_whole or len(own) * len(sources) <= _FEW_PAIRS:
            return _sum_directly(look_up, sources, centre, vectors[own], shift[own])
        sums = np.empty_like(known)
        for part in compact_groups(vectors[own], np.arange(len(own)), -(-len(own) // 4)):
            sites = vectors[own[part]], shift[own[part]], known[part]
            sums[part] = _sum_in_tile(look_up, sources, *sites)
        return sums

    if is_small:
        matters = _that_matter(look_up, chosen, arc, radius, shift, known.min(axis=0))
        chosen, arc = chosen[matters], arc[matters]
    everyone, is_distant = np.arange(len(shift)), arc > _DISTANT * radius
    _, soil, sites = np.unique(shift.round(6), return_inverse=True, return_counts=True)
    shared = np.flatnonzero(sites >= _LEAST_INTERPOLATED)
    if not len(shared) or radius > _WIDEST_TILE:
        return in_parts(chosen, everyone, known, is_small)
    total = in_parts(chosen[~is_distant], everyone, known, radius <= _LEAST_TILE)
    distant, left = chosen[is_distant], np.ones(len(shift), bool)
    for index in shared:
        own = np.flatnonzero(soil == index)
        at_nodes = partial(
            _sum_directly, look_up, distant, centre, shift=np.full(len(_STEPS), shift[own[0]])
        )
        sums, error = _interpolated(at_nodes, centre, vectors[own])
        is_good = np.all(error <= INTERPOLATED_SHARE * (known[own] + total[own] + sums), axis=1)
        total[own[is_good]] += sums[is_good]
        left[own[is_good]] = False
    if left.any():
        total[left] += in_parts(distant, everyone[left], (known + total)[left], is_small)
    return total


def _arcs(chords: Floats) -> Floats:
    return 2 * np.arcsin(np.minimum(np.sqrt(np.einsum("ij,ij->i", chords, chords)) / 2, 1))


def _interpolated(
    summed: Callable[[Floats], Floats], centre: Floats, vectors: Floats
) -> tuple[Floats, Floats]:
    """The sums from Chebyshev's nodes over the sites, and the size of the last terms."""
    east = np.cross(np.eye(3)[2 if abs(centre[2]) < 0.999 else 0], centre)
    axes = np.array([east, np.cross(centre, east)]) / np.linalg.norm(east)
    plane = axes @ vectors.T
    middle, half = (plane.max(axis=1) + plane.min(axis=1)) / 2, np.ptp(plane, axis=1) / 2 + 1e-9
    nodes = middle + half * _STEPS
    on_globe = nodes @ axes + np.sqrt(1 - (nodes**2).sum(axis=1, keepdims=True)) * centre
    terms = _TO_TERMS @ summed(on_globe)
    is_last = np.indices((_NODES, _NODES)).max(axis=0).ravel() == _NODES - 1
    x, y = ((plane.T - middle) / half).T
    basis = chebvander2d(x, y, [_NODES - 1] * 2)
    return np.maximum(basis @ terms, 0), np.abs(terms[is_last]).sum(axis=0)


def _sum_directly(
    look_up: LookUp, chosen: Ints, centre: Floats, vectors: Floats, shift: Floats
) -> Floats:
    # Measured from the tile's centre, ranges keep six digits in single precision.
    near, far = vectors - centre, look_up.vectors[chosen] - centre
    near2, far2 = np.einsum("ij,ij->i", near, near), np.einsum("ij,ij->i", far, far)
    left = np.column_stack([near, near2, np.ones(len(near))]).astype(np.float32)
    right = np.vstack([-2 * far.T, np.ones(len(far)), far2]).astype(np.float32)
    depth2, size2 = look_up.depth2[chosen].astype(np.float32), near2.max()
    # A very shallow focus under a site could be lost in the rounding.
    exact = np.any((depth2 < 1e-4 * size2) & (far2 < 4 * size2))
    is_close = np.sqrt(far2.max(initial=0)) + np.sqrt(size2) < _SERIES_CHORD

    def ranges2(block: slice) -> np.ndarray:
        if exact:
            squares = ((near[block, axis, None] - far[:, axis]) ** 2 for axis in range(3))
            chord2 = reduce(np.add, squares).astype(np.float32)
        else:
            chord2 = left[block] @ right
        if not is_close:
            return 4 * np.arcsin(np.sqrt(np.clip(chord2 / 4, 0, 1))) ** 2 + depth2
        arc2 = chord2 * (1 / 11.8)
        arc2 += 1
        arc2 *= chord2
        arc2 += depth2
        return arc2

    return sum_rows(look_up, chosen, ranges2, shift.astype(np.float32))


def _that_matter(
    look_up: LookUp, chosen: Ints, arc: Floats, radius: float, shift: Floats, known: Floats
) -> Bools:
    rings = (np.log(np.maximum(arc / _FIRST_RING, 1)) / np.log(_RING_GROWTH)).astype(np.int32)
    (least, most), rate, depth2 = look_up.envelopes, look_up.rate[chosen], look_up.depth2[chosen]
    size, first_row = look_up.size[chosen], look_up.first_row[chosen]

    def rows(apart: Floats, lift: float) -> np.ndarray:
        place = look_up.fall(apart**2 + depth2) + size + lift
        return np.clip(place, 0, look_up.table.shape[1] - 1).astype(np.int32) + first_row

    lower = known + np.bincount(rows(arc + radius, shift.min()), rate, len(least)) @ least
    above = rows(np.maximum(arc - radius, 0), shift.max() + 1)
    by_ring = scipy.sparse.coo_array((rate, (rings, above)), shape=(rings.max() + 1, len(most)))
    upper = (by_ring.toarray() if len(most) < len(arc) else by_ring) @ most
    beyond = np.cumsum(upper[::-1], axis=0)[::-1]
    return rings < np.sum(np.any(beyond > SKIPPED_SHARE * lower, axis=1))
