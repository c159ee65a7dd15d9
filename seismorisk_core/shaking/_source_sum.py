"""Yearly sums over point sources.

Intensity is b M less a function of distance. So the magnitudes of a source are summed once into a
table over that function, and each pair of a site and a source costs one look-up.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._common.arrays import Floats, Mapper, Progress, no_progress, on_threads
from .._common.globe import RADIUS_KM, unit_vectors
from ._equation import TOP_INTENSITY, Attenuation
from ._look_up import TABLE_STEP, LookUp, sum_exactly
from ._sites import Response, Sites
from ._sources import MagnitudeLaw, PointSources
from ._tiles import compact_groups, sum_by_tiles

_NOTHING_BELOW = -2.0  # points; the standard laws give a loss ratio under 1e-50 here
_LAWS_PER_TABLE = 128
# Up to so many pairs of a site and a source, or so few sources, every pair is summed.
_MOST_EXACT_PAIRS, _FEW_SOURCES = 30_000_000, 300
_EXACT_PAIRS_A_PIECE, _PAIRS_A_PIECE, _SITES_A_PIECE = 1_000_000, 200_000_000, 20_000


def sum_over_sources(
    sources: PointSources,
    attenuation: Attenuation,
    sites: Sites,
    response: Response,
    progress: Progress = no_progress,
    mapper: Mapper = on_threads,
) -> Floats:
    """Yearly rate times response, summed over all sources and magnitudes: (site, response)."""
    total = np.zeros((len(sites.lon), response(np.zeros(1)).shape[-1]))
    vectors, shift = unit_vectors(sites.lon, sites.lat), (sites.soil + sites.wear) / TABLE_STEP
    # Wear shifts the look-up exactly. It also lifts the top of the scale, where the response is
    # nearly flat, so for that alone it is rounded and the sites share few tables.
    tops = TOP_INTENSITY + np.round(sites.wear * 4) / 4
    pairs, done = len(tops) * len(sources.lon), 0
    is_large = pairs > _MOST_EXACT_PAIRS and len(sources.lon) > _FEW_SOURCES
    work, size = (sum_by_tiles, _PAIRS_A_PIECE) if is_large else (sum_exactly, _EXACT_PAIRS_A_PIECE)
    for first in range(0, len(sources.laws), _LAWS_PER_TABLE):
        for top in np.unique(tops):
            look_up = _look_up(sources, first, attenuation, float(top), response)
            most = min(size // len(look_up.rate) + 1, _SITES_A_PIECE)
            groups = list(compact_groups(vectors, np.flatnonzero(tops == top), most))
            pieces = [(vectors[group], shift[group]) for group in groups]
            for group, sums in zip(groups, mapper(partial(work, look_up), pieces), strict=True):
                total[group] += sums
                done += len(group) * len(look_up.rate)
                progress(done / pairs)
    return total


def _look_up(
    sources: PointSources, first: int, attenuation: Attenuation, top: float, response: Response
) -> LookUp:
    """For the sources whose laws share a table with the law ``first``."""
    chosen = sources.law // _LAWS_PER_TABLE == first // _LAWS_PER_TABLE
    laws = sources.laws[first : first + _LAWS_PER_TABLE]
    start, table = _table(laws, attenuation.per_magnitude, top, response)
    size = attenuation.at_range(sources.ms[chosen], RADIUS_KM)
    return LookUp(
        table,
        attenuation.per_ln_range / (2 * TABLE_STEP),
        unit_vectors(sources.lon[chosen], sources.lat[chosen]),
        (attenuation.depth_km(sources.depth_km[chosen]) / RADIUS_KM) ** 2,
        (size - start) / TABLE_STEP,
        ((sources.law[chosen] - first) * table.shape[1]).astype(np.int32),
        sources.rate[chosen],
    )


def _table(
    laws: Sequence[MagnitudeLaw], b: float, top: float, response: Response
) -> tuple[float, Floats]:
    """The mean response to one event of each law, against intensity less b M.

    Returns the first row's argument, and the table as (law, row, response).
    """
    steps = [law.steps() for law in laws]
    lowest = b * min(ms[0] for ms, _ in steps)
    width = int((b * max(ms[-1] for ms, _ in steps) - lowest) / TABLE_STEP) + 2
    shares = np.zeros((len(laws), width))
    for row, (ms, share) in zip(shares, steps, strict=True):
        upper, index = np.modf((b * ms - lowest) / TABLE_STEP)
        np.add.at(row, index.astype(int), share * (1 - upper))
        np.add.at(row, index.astype(int) + 1, share * upper)
    # From where the largest event does nothing to where the smallest reaches the top.
    levels = top - TABLE_STEP * np.arange(-width, (top - _NOTHING_BELOW) / TABLE_STEP + width)[::-1]
    felt = response(np.minimum(levels, top)) * (levels >= _NOTHING_BELOW)[:, None]
    table = np.tensordot(shares, sliding_window_view(felt, width, axis=0), axes=(1, 2))
    return levels[0] - lowest, table
