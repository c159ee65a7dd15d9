"""Yearly sums over point sources.

Intensity is b M less a function of distance. So the magnitudes of a source are summed once into a
table over that function, and each pair of a site and a source costs one look-up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import csr_array

from .._common.arrays import Floats, Ints, Progress, map_blocks, no_progress
from .._common.globe import RADIUS_KM, unit_vectors
from ._equation import TOP_INTENSITY, IntensityEquation
from ._magnitudes import to_ms
from ._sites import Response, Sites

TABLE_STEP = 0.02  # points of intensity between the table's rows
_NOTHING_BELOW = -2.0  # points; the standard laws give a loss ratio under 1e-50 here
_MAGNITUDE_STEP = 0.01
_PAIRS_PER_BLOCK = 100_000  # keeps a block's arrays in the processor's cache
_LAWS_PER_TABLE = 128


@dataclass(frozen=True)
class MagnitudeLaw:
    """Gutenberg and Richter's law, cut off at both ends, in the magnitude scale named."""

    b_value: float
    mmin: float
    mmax: float
    scale: str = ""

    def steps(self) -> tuple[Floats, Floats]:
        """The Ms of each step of magnitude, and the share of events in it."""
        count = max(int(np.ceil((self.mmax - self.mmin) / _MAGNITUDE_STEP)), 1)
        above = (np.arange(count) + 0.5) * (self.mmax - self.mmin) / count
        share = 10.0 ** (-self.b_value * above)
        return to_ms(self.mmin + above, self.scale), share / share.sum()


@dataclass(frozen=True)
class PointSources:
    """Each source has ``rate`` events a year, sized by ``laws[law]`` plus its own ``ms``."""

    lon: Floats
    lat: Floats
    depth_km: Floats
    rate: Floats
    ms: Floats
    law: Ints
    laws: Sequence[MagnitudeLaw]


def recurring_events(
    lon: Floats, lat: Floats, depth_km: Floats, ms: Floats, years: float
) -> PointSources:
    """A catalogue as sources: each event recurs once in the catalogue's length."""
    rate, law = np.full(len(lon), 1 / years), np.zeros(len(lon), dtype=np.intp)
    return PointSources(lon, lat, depth_km, rate, ms, law, [MagnitudeLaw(0, 0, 0)])


def sum_over_sources(
    sources: PointSources,
    equation: IntensityEquation,
    sites: Sites,
    response: Response,
    progress: Progress = no_progress,
) -> Floats:
    """Yearly rate times response, summed over all sources and magnitudes: (site, response)."""
    total = np.zeros((len(sites.lon), response(np.zeros(1)).shape[-1]))
    vectors = unit_vectors(sites.lon, sites.lat)
    shift = sites.soil + sites.wear
    # Wear shifts the look-up exactly. It also lifts the top of the scale, where the response is
    # nearly flat, so for that alone it is rounded and the sites share few tables.
    tops = TOP_INTENSITY + np.round(sites.wear * 4) / 4
    done = 0.0
    for first in range(0, len(sources.laws), _LAWS_PER_TABLE):
        laws = sources.laws[first : first + _LAWS_PER_TABLE]
        chosen = np.flatnonzero(sources.law // _LAWS_PER_TABLE == first // _LAWS_PER_TABLE)
        for top in np.unique(tops):
            here = np.flatnonzero(tops == top)
            part = len(here) * len(chosen) / (len(tops) * len(sources.lon))
            start, table = _table(laws, equation.b, float(top), response)

            def report(fraction: float, done: float = done, part: float = part) -> None:
                progress(done + fraction * part)

            total[here] += _look_up(
                sources, chosen, equation, vectors[here], shift[here] - start, table, report
            )
            done += part
    return total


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


def _look_up(
    sources: PointSources,
    chosen: Ints,
    equation: IntensityEquation,
    vectors: Floats,
    shift: Floats,
    table: Floats,
    progress: Progress,
) -> Floats:
    rows = table.shape[1]
    flat = table.reshape(-1, table.shape[2])
    rise = np.diff(flat, axis=0, append=flat[-1:])
    towards = np.ascontiguousarray(unit_vectors(sources.lon[chosen], sources.lat[chosen]).T)
    depth2 = (np.maximum(sources.depth_km[chosen], equation.least_depth_km) / RADIUS_KM) ** 2
    size = equation.b * sources.ms[chosen] + equation.c - equation.nu * np.log10(RADIUS_KM)
    size /= TABLE_STEP
    first_row = (sources.law[chosen] % _LAWS_PER_TABLE * rows).astype(np.int32)
    rate = sources.rate[chosen]
    block = max(_PAIRS_PER_BLOCK // len(chosen), 1)
    rates = np.tile(rate, block)

    def work(sites: slice) -> Floats:
        # In place throughout: this is where a map's time goes. einsum, as BLAS would start
        # threads of its own inside ours.
        place = np.einsum("ik,kj->ij", vectors[sites], towards)
        np.arccos(np.clip(place, -1, 1, out=place), out=place)
        place *= place
        place += depth2
        np.log(place, out=place)
        place *= -equation.nu / (2 * np.log(10) * TABLE_STEP)
        place += size
        place += shift[sites, None] / TABLE_STEP
        np.clip(place, 0, rows - 1, out=place)
        index = place.astype(np.int32)
        place -= index
        place *= rate
        index += first_row
        if len(flat) < 2 * len(chosen):
            # Many sources share a row: add up their rates first, whatever the response's width.
            index += np.arange(len(place), dtype=np.int32)[:, None] * len(flat)
            lower, upper = (
                np.bincount(index.ravel(), weights, len(place) * len(flat)).reshape(len(place), -1)
                for weights in (rates[: place.size], place.ravel())
            )
            return lower @ flat + upper @ rise
        layout = (index.ravel(), np.arange(len(place) + 1, dtype=np.int32) * len(chosen))
        shape = (len(place), len(flat))
        whole = csr_array((rates[: place.size], *layout), shape=shape)
        return whole @ flat + csr_array((place.ravel(), *layout), shape=shape) @ rise

    return map_blocks(work, len(vectors), block, progress)
