"""Large sums, by tiles of nearby sites, without the sources that are too far away to matter.

A source's response is at most that at the tile's nearest point on its softest soil, and at least
that at the farthest point on the firmest. The farthest sources are left out for as long as the
sum of their upper bounds stays under ``SKIPPED_SHARE`` of the sum of the lower bounds.

What the distant ones among the rest give is smooth across a tile. Where many sites share a soil,
it is summed at a few nodes and interpolated, unless the last terms of the polynomial exceed
``INTERPOLATED_SHARE`` of any site's whole sum.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander, chebvander2d
from scipy.sparse import coo_array

from .._common.arrays import Floats, Ints
from .._common.globe import RADIUS_KM
from ._look_up import LookUp, sum_rows

SKIPPED_SHARE, INTERPOLATED_SHARE = 1e-4, 5e-4
_NODES, _LEAST_INTERPOLATED = 7, 100  # along each side of a tile; sites
_DISTANT = 2.5  # radii of the tile, from its centre
_TILE_SITES, _TILE_SIDE = 1024, 100 / RADIUS_KM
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
    centre = vectors.sum(axis=0) / np.linalg.norm(vectors.sum(axis=0))
    radius = 1.001 * np.linalg.norm(vectors - centre, axis=1).max()
    arc = _arcs(look_up.vectors - centre)
    chosen = _that_matter(look_up, arc, radius, shift)
    is_distant = arc[chosen] > _DISTANT * radius
    total = _sum_directly(look_up, chosen[~is_distant], centre, vectors, shift)
    distant, left = chosen[is_distant], np.ones(len(shift), bool)
    _, soil, sites = np.unique(shift.round(6), return_inverse=True, return_counts=True)
    for index in np.flatnonzero(sites >= _LEAST_INTERPOLATED):
        own = np.flatnonzero(soil == index)
        sums, error = _interpolated(look_up, distant, centre, vectors[own], shift[own[0]])
        if np.all(error <= INTERPOLATED_SHARE * (total[own] + sums)):
            total[own] += sums
            left[own] = False
    if left.any():
        total[left] += _sum_directly(look_up, distant, centre, vectors[left], shift[left])
    return total


def _arcs(chords: Floats) -> Floats:
    return 2 * np.arcsin(np.minimum(np.sqrt(np.einsum("ij,ij->i", chords, chords)) / 2, 1))


def _interpolated(
    look_up: LookUp, chosen: Ints, centre: Floats, vectors: Floats, shift: float
) -> tuple[Floats, Floats]:
    """The sums from Chebyshev's nodes over the sites, and the size of the last terms."""
    east = np.cross(np.eye(3)[2 if abs(centre[2]) < 0.999 else 0], centre)
    axes = np.array([east, np.cross(centre, east)]) / np.linalg.norm(east)
    plane = vectors @ axes.T
    middle, half = (plane.max(axis=0) + plane.min(axis=0)) / 2, np.ptp(plane, axis=0) / 2 + 1e-9
    steps = chebpts1(_NODES)
    nodes = middle + half * np.stack(np.meshgrid(steps, steps, indexing="ij"), -1).reshape(-1, 2)
    on_globe = nodes @ axes + np.sqrt(1 - (nodes**2).sum(axis=1, keepdims=True)) * centre
    sums = _sum_directly(look_up, chosen, centre, on_globe, np.full(len(nodes), shift))
    inverse = np.linalg.inv(chebvander(steps, _NODES - 1))
    terms = np.kron(inverse, inverse) @ sums
    is_last = np.indices((_NODES, _NODES)).max(axis=0).ravel() == _NODES - 1
    x, y = ((plane - middle) / half).T
    basis = chebvander2d(x, y, [_NODES - 1] * 2)
    return np.maximum(basis @ terms, 0), np.abs(terms[is_last]).sum(axis=0)


def _sum_directly(
    look_up: LookUp, chosen: Ints, centre: Floats, vectors: Floats, shift: Floats
) -> Floats:
    # Measured from the tile's centre, ranges keep six digits in single precision.
    near, far = vectors - centre, look_up.vectors[chosen] - centre
    near2, far2 = np.einsum("ij,ij->i", near, near), np.einsum("ij,ij->i", far, far)
    # Across a tile, arc^2 is linear in chord^2 to a part in 10,000: along the tangent for a far
    # source, and through zero for one that may lie under a site.
    arc, depth2 = _arcs(far), look_up.depth2[chosen]
    is_near = far2 < 4 * near2.max()
    gain = np.where(
        is_near, np.sinc(arc / (2 * np.pi)) ** -2, 1 / np.sinc(np.minimum(arc, 3) / np.pi)
    )
    left = np.column_stack([near, near2, np.ones(len(near))]).astype(np.float32)
    right = np.vstack([-2 * gain * far.T, gain, arc**2 + depth2]).astype(np.float32)
    # A very shallow focus under a site could be lost in the rounding.
    exact = depth2.min(initial=1) < 1e-4 * near2.max()

    def ranges2(block: slice) -> np.ndarray:
        if not exact:
            return left[block] @ right
        chord2 = sum((near[block, axis, None] - far[:, axis]) ** 2 for axis in range(3))
        return ((chord2 - far2) * gain + arc**2 + depth2).astype(np.float32)

    return sum_rows(look_up, chosen, ranges2, shift.astype(np.float32))


def _that_matter(look_up: LookUp, arc: Floats, radius: float, shift: Floats) -> Ints:
    rings = (np.log(np.maximum(arc / _FIRST_RING, 1)) / np.log(_RING_GROWTH)).astype(np.int32)
    least, most = look_up.envelopes

    def rows(apart: Floats, lift: float) -> np.ndarray:
        place = look_up.fall(apart**2 + look_up.depth2) + look_up.size + lift
        return np.clip(place, 0, look_up.table.shape[1] - 1).astype(np.int32) + look_up.first_row

    lower = np.bincount(rows(arc + radius, shift.min()), look_up.rate, len(least)) @ least
    above = rows(np.maximum(arc - radius, 0), shift.max() + 1)
    by_ring = coo_array((look_up.rate, (rings, above)), shape=(rings.max() + 1, len(most)))
    upper = (by_ring.toarray() if len(most) < len(arc) else by_ring) @ most
    beyond = np.cumsum(upper[::-1], axis=0)[::-1]
    return np.flatnonzero(rings < np.sum(np.any(beyond > SKIPPED_SHARE * lower, axis=1)))
