"""A response summed over all sites, for each earthquake of the sources in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
import scipy

from .._common.arrays import Floats, Ints, Mapper
from .._common.globe import RADIUS_KM, unit_vectors
from ._attenuation import Attenuation
from ._fault_sum import FAULT_REACH_KM
from ._floating import magnitude_panel, middles_of, ruptures_of
from ._sources import Fault, PointSources
from ._surface import on_globe
from ._tally import shared_out

_PAIRS_AT_ONCE, _PAIRS_A_PIECE, _MOST_SOURCES = 60_000, 600_000, 300
# The logarithm of a sum is smooth in magnitude, so it is taken at nodes and interpolated.
_NODE_STEP, _MAGNITUDE_STEP = 0.3, 0.04
_LEAST = 1e-280


@dataclass(frozen=True)
class Tallied:
    """Sites as unit ``vectors``, with the points that their ground adds, and their ``weight``.

    ``by_bin`` holds tables of ``response_by_bin``, one after another; ``start`` is the first row
    of each site's.
    """

    vectors: Floats
    shift: Floats
    weight: Floats
    start: Ints
    by_bin: Floats

    def summed(self, points: np.ndarray, scatter: np.ndarray | float, near: Ints) -> Floats:
        """From the intensity as (earthquake, one of the ``near`` sites)."""
        points = np.maximum(points + self.shift[near].astype(np.float32), -1)
        shape, total = (len(points), len(self.by_bin)), np.zeros(1)
        firsts = np.arange(len(points) + 1) * len(near)
        for index, weight in shared_out(points, scatter, self.weight[near], self.start[near]):
            pairs = scipy.sparse.csr_array((weight.ravel(), index.ravel(), firsts), shape)
            total = total + pairs @ self.by_bin
        return np.log(np.maximum(total, _LEAST))


@dataclass(frozen=True)
class Earthquakes:
    """``source`` counts the points and then the faults. ``place`` has rows of longitude, latitude
    and depth, and ``limits`` those of ``Surface.part``, or NaN. ``ln_sums`` is (each, response).
    """

    source: Ints
    place: Floats
    magnitude: Floats
    rate: Floats
    limits: Floats
    ln_sums: Floats


def each_earthquake(
    points: PointSources,
    faults: Sequence[Fault],
    attenuation: Attenuation,
    sites: Tallied,
    mapper: Mapper,
) -> Iterator[tuple[float, Earthquakes]]:
    """In batches, each with the share of the work that is then done."""
    size = int(np.clip(_PAIRS_A_PIECE // len(sites.shift), 1, _MOST_SOURCES))
    laws = 0 * points.law if points.are_events else points.law
    pieces: list[Ints | tuple[int, Fault]] = [
        own[first : first + size]
        for own in (np.flatnonzero(laws == law) for law in np.unique(laws))
        for first in range(0, len(own), size)
    ]
    pieces += enumerate(faults, len(points.lon))
    for done, batch in enumerate(mapper(partial(_batch, points, attenuation, sites), pieces), 1):
        if batch:
            yield done / len(pieces), batch


def _batch(
    points: PointSources, attenuation: Attenuation, sites: Tallied, piece: Ints | tuple[int, Fault]
) -> Earthquakes | None:
    if isinstance(piece, tuple):
        return _of_fault(*piece, attenuation, sites)
    place = np.c_[points.lon[piece], points.lat[piece], points.depth_km[piece]]
    if points.are_events:
        laws = [points.laws[law] for law in points.law[piece]]
        sizes = np.array([[attenuation.magnitude(law.mmin, law.scale)] for law in laws])
        shares, sums = np.ones(1), _of_points(place, sizes, attenuation, sites)
    else:
        law = points.laws[points.law[piece[0]]]
        given, shares = law.steps(_MAGNITUDE_STEP)
        fine = attenuation.magnitude(given, law.scale)
        nodes = np.linspace(fine[0], fine[-1], int(np.ceil(np.ptp(fine) / _NODE_STEP)) + 1)
        sums = _of_points(place, np.tile(nodes, (len(piece), 1)), attenuation, sites)
        sums, sizes = interpolating(nodes, fine) @ sums, np.tile(fine, (len(piece), 1))
    return Earthquakes(
        piece.repeat(len(shares)),
        place.repeat(len(shares), axis=0),
        sizes.ravel(),
        np.outer(points.rate[piece], shares).ravel(),
        np.full((sizes.size, 4), np.nan),
        sums.reshape(sizes.size, -1),
    )


def interpolating(nodes: Floats, places: Floats) -> Floats:
    """The matrix that takes values at the nodes to their cubic spline at the places."""
    if len(nodes) == 1:
        return np.ones((len(places), 1))
    return scipy.interpolate.CubicSpline(nodes, np.eye(len(nodes)))(places)


def _of_points(place: Floats, sizes: Floats, law: Attenuation, sites: Tallied) -> Floats:
    """As (source, each of its ``sizes``, response)."""
    sums, every = np.empty((*sizes.shape, sites.by_bin.shape[1])), np.arange(len(sites.shift))
    step = _PAIRS_AT_ONCE // len(every) + 1
    for block in (slice(first, first + step) for first in range(0, len(place), step)):
        lon, lat, depth = place[block].T
        cosines = np.einsum("ik,jk->ij", unit_vectors(lon, lat), sites.vectors)
        arcs = RADIUS_KM * np.arccos(np.clip(cosines, -1, 1))
        range_km = np.hypot(arcs, law.depth_km(depth)[:, None]).astype(np.float32)
        depth, lift = np.array([depth, law.lift(lon, lat)], np.float32)[..., None]
        for index, size in enumerate(sizes[block].T[..., None].astype(np.float32)):
            points = law.mean(size, range_km, depth) + lift
            sums[block, index] = sites.summed(points, law.scatter_at(range_km), every)
    return sums


def _of_fault(source: int, fault: Fault, law: Attenuation, sites: Tallied) -> Earthquakes | None:
    distance = fault.distance_km(RADIUS_KM * sites.vectors)
    if not len(near := np.flatnonzero(distance < FAULT_REACH_KM)):
        return None
    found = ruptures_of(fault, law, magnitude_panel(law) / 2, float(distance.min()))
    sums, step = np.full(1, -np.inf), max(_PAIRS_A_PIECE // len(found.rate) // 4, 8)
    for block in (near[first : first + step] for first in range(0, len(near), step)):
        points, scatter, _ = found.felt(RADIUS_KM * sites.vectors[block])
        if isinstance(scatter, np.ndarray):
            scatter = np.broadcast_to(scatter, points.shape)
        sums = np.logaddexp(sums, sites.summed(points, scatter, block))
    if found.limits is None:
        limits = np.full((len(sums), 4), np.nan)
        middle = cast(Floats, found.middle)
    else:
        limits, middle = found.limits.T, middles_of(fault.surfaces[0], found.limits)
    place = np.broadcast_to(on_globe(middle), (len(sums), 3))
    return Earthquakes(np.full(len(sums), source), place, found.magnitude, found.rate, limits, sums)
