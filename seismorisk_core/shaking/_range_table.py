"""Tables for point sources under Allen's equation, whose terms of size and of distance do not part.

A table holds the response to one event of each law against ln(range), for one soil.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy

from .._common.arrays import Floats, Ints
from .._common.globe import RADIUS_KM, unit_vectors
from ._attenuation import DEEP_FROM_KM, DEEP_KM, Attenuation
from ._look_up import LookUp
from ._sources import MagnitudeLaw, PointSources
from ._tally import shared_out

_LN_STEP, _FURTHEST_KM, _ROWS = 0.02, 20_000.0, 560  # down to 300 m
_RANGES_KM = _FURTHEST_KM * np.exp(-_LN_STEP * np.arange(_ROWS))
_SOILS_A_POINT = 20


def by_kind(sources: PointSources, attenuation: Attenuation) -> tuple[PointSources, Floats]:
    """With a law of their own for those that need their own table; each law's depth and lift."""
    depths = np.clip(sources.depth_km, DEEP_FROM_KM, DEEP_KM).round(1)
    lifts = attenuation.lift(sources.lon, sources.lat)
    kinds, kind = np.unique(np.c_[sources.law, depths, lifts], axis=0, return_inverse=True)
    laws = [sources.laws[int(law)] for law in kinds[:, 0]]
    return replace(sources, law=kind.ravel(), laws=laws), kinds[:, 1:]


def by_soil(shift: Floats) -> Iterator[tuple[float, Ints, Floats]]:
    """Each step of soil that needs a table, with its sites and its weight in their sums."""
    place = (shift * _SOILS_A_POINT).round(6)
    for step in np.union1d(np.floor(place), np.ceil(place)):
        chosen = np.flatnonzero(np.abs(place - step) < 1)
        yield step / _SOILS_A_POINT, chosen, 1 - np.abs(place[chosen] - step)


def range_look_up(
    sources: PointSources, kinds: Floats, attenuation: Attenuation, shift: float, by_bin: Floats
) -> LookUp:
    laws = zip(sources.laws, *kinds.T, strict=True)
    table = np.array([_table(law, km, attenuation, shift + lift, by_bin) for law, km, lift in laws])
    return LookUp(
        table,
        -1 / (2 * _LN_STEP),
        unit_vectors(sources.lon, sources.lat),
        (attenuation.depth_km(sources.depth_km) / RADIUS_KM) ** 2,
        np.full(len(sources.law), np.log(_FURTHEST_KM / RADIUS_KM) / _LN_STEP),
        (sources.law * _ROWS).astype(np.int32),
        sources.rate,
    )


def _table(
    law: MagnitudeLaw, depth_km: float, attenuation: Attenuation, shift: float, by_bin: Floats
) -> Floats:
    given, shares = law.steps(0.1 if attenuation.steady_scatter > 0.3 else 0.02)
    ranges = _RANGES_KM[:, None]
    points = attenuation.mean(attenuation.magnitude(given, law.scale), ranges, depth_km) + shift
    parts = zip(*shared_out(points, attenuation.scatter_at(ranges), shares), strict=True)
    index, weight = (np.concatenate(each, axis=1) for each in parts)
    starts = np.arange(_ROWS + 1) * index.shape[1]
    return (
        scipy.sparse.csr_array((weight.ravel(), index.ravel(), starts), (_ROWS, len(by_bin)))
        @ by_bin
    )
