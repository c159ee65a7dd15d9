"""Yearly sums over point sources.

Shebalin's intensity is b M less a function of distance. So the magnitudes of a source are summed
once into a table over that function, and each pair of a site and a source costs one look-up.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._common.arrays import Floats, Ints, Mapper, Progress, no_progress, on_threads
from .._common.globe import RADIUS_KM, unit_vectors
from ._attenuation import Attenuation
from ._equation import TOP_INTENSITY, IntensityEquation, shebalin
from ._look_up import TABLE_STEP, LookUp, sum_exactly
from ._magnitudes import to_ms
from ._range_table import by_kind, by_soil, range_look_up
from ._sites import Response, Sites
from ._sources import MagnitudeLaw, PointSources
from ._tally import response_by_bin
from ._tiles import compact_groups, sum_by_tiles

_NOTHING_BELOW = -2.0  # points; the standard laws give a loss ratio under 1e-50 here
_LAWS_PER_TABLE = 128
# Up to so many pairs of a site and a source, or so few sources, every pair is summed.
_MOST_EXACT_PAIRS, _FEW_SOURCES = 30_000_000, 300
_EXACT_PAIRS_A_PIECE, _PAIRS_A_PIECE, _SITES_A_PIECE = 1_000_000, 200_000_000, 20_000


# A table, the sites that take it, their shifts in its rows, and its weight in their sums.
_Pass = tuple[LookUp, Ints, Floats, Floats]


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
    vectors, pairs, done = unit_vectors(sites.lon, sites.lat), len(total) * len(sources.lon), 0.0
    is_large = pairs > _MOST_EXACT_PAIRS and len(sources.lon) > _FEW_SOURCES
    work, size = (sum_by_tiles, _PAIRS_A_PIECE) if is_large else (sum_exactly, _EXACT_PAIRS_A_PIECE)
    if isinstance(attenuation.equation, IntensityEquation):
        passes = _shebalin_passes(sources, attenuation.equation, sites, response)
    else:
        passes = _allen_passes(sources, attenuation, sites, response)
    for look_up, chosen, shift, weight in passes:
        most = min(size // len(look_up.rate) + 1, _SITES_A_PIECE)
        groups = list(compact_groups(vectors[chosen], np.arange(len(chosen)), most))
        pieces = [(vectors[chosen[group]], shift[group]) for group in groups]
        for group, sums in zip(groups, mapper(partial(work, look_up), pieces), strict=True):
            total[chosen[group]] += sums * weight[group, None]
            done += weight[group].sum() * len(look_up.rate)
            progress(done / pairs)
    return total


def _allen_passes(
    sources: PointSources, attenuation: Attenuation, sites: Sites, response: Response
) -> Iterator[_Pass]:
    (sources, kinds), by_bin = by_kind(sources, attenuation), response_by_bin(attenuation, response)
    for first in range(0, len(sources.laws), _LAWS_PER_TABLE):
        end = first + _LAWS_PER_TABLE
        part = sources.of_laws(first, end), kinds[first:end]
        for shift, chosen, weight in by_soil(sites.soil + sites.wear):
            yield range_look_up(*part, attenuation, shift, by_bin), chosen, 0 * weight, weight


def _shebalin_passes(
    sources: PointSources, equation: IntensityEquation, sites: Sites, response: Response
) -> Iterator[_Pass]:
    own_ms = np.zeros(len(sources.lon))
    if sources.are_events:
        # One table then serves them all, since a magnitude only shifts it.
        own_ms = np.array([to_ms(law.mmin, law.scale) for law in sources.laws])[sources.law]
        sources = replace(sources, law=0 * sources.law, laws=[MagnitudeLaw(0, 0, 0)])
    shift = (sites.soil + sites.wear) / TABLE_STEP
    # Wear shifts the look-up exactly. It also lifts the top of the scale, where the response is
    # nearly flat, so for that alone it is rounded and the sites share few tables.
    tops = TOP_INTENSITY + np.round(sites.wear * 4) / 4
    for first in range(0, len(sources.laws), _LAWS_PER_TABLE):
        part = sources.of_laws(first, first + _LAWS_PER_TABLE)
        for top in np.unique(tops):
            look_up = _look_up(part, own_ms[: len(part.lon)], equation, float(top), response)
            chosen = np.flatnonzero(tops == top)
            yield look_up, chosen, shift[chosen], np.ones(len(chosen))


def _look_up(
    sources: PointSources,
    own_ms: Floats,
    equation: IntensityEquation,
    top: float,
    response: Response,
) -> LookUp:
    start, table = _table(sources.laws, equation.b, top, response)
    size = shebalin(replace(equation, absorption=0), own_ms, RADIUS_KM)
    return LookUp(
        table,
        -equation.nu / math.log(10) / (2 * TABLE_STEP),
        unit_vectors(sources.lon, sources.lat),
        (np.maximum(sources.depth_km, equation.least_depth_km) / RADIUS_KM) ** 2,
        (size - start) / TABLE_STEP,
        (sources.law * table.shape[1]).astype(np.int32),
        sources.rate,
        equation.absorption * RADIUS_KM / TABLE_STEP,
    )


def _table(
    laws: Sequence[MagnitudeLaw], b: float, top: float, response: Response
) -> tuple[float, Floats]:
    """The mean response to one event of each law, against intensity less b M.

    Returns the first row's argument, and the table as (law, row, response).
    """
    steps = [(to_ms(given, law.scale), share) for law in laws for given, share in [law.steps()]]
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
    # Each window is a block of the array as it lies, so nothing is copied.
    windows = sliding_window_view(np.ascontiguousarray(felt), width, axis=0).swapaxes(1, 2)
    table = np.ascontiguousarray((shares @ windows).swapaxes(0, 1))
    return levels[0] - lowest, table
