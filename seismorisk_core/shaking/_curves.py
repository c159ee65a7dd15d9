"""Yearly sums where the hazard at a site is given: zoning maps and recurrence matrices."""

import numpy as np

from .._common.arrays import Floats, map_blocks
from ._equation import TOP_INTENSITY, on_soil
from ._sites import Response

_STEP = 0.025  # points of intensity
_SITES_PER_BLOCK = 100


def sum_over_zoning(
    intensities: Floats, periods: Floats, soil: Floats, wear: Floats, response: Response
) -> Floats:
    """Sum of (1/T_k - 1/T_k+1) response(I_k), the last 1/T being 0: (site, response).

    ``intensities`` is (site, map), for rising return ``periods`` in years. Zero is no hazard.
    """
    rates = -np.diff(1 / periods, append=0) * (intensities > 0)

    def work(sites: slice) -> Floats:
        felt = on_soil(intensities[sites], soil[sites, None]) + wear[sites, None]
        levels, level = np.unique(felt, return_inverse=True)
        return np.einsum("sm,smr->sr", rates[sites], response(levels)[level.reshape(felt.shape)])

    return map_blocks(work, len(intensities), 100 * _SITES_PER_BLOCK)


def sum_over_recurrence(
    levels: Floats, rates: Floats, soil: Floats, wear: Floats, response: Response
) -> tuple[Floats, Floats]:
    """The response integrated over each site's curve, and the part past the last level.

    ``rates`` is (site, level): the yearly rate of at least each of two or more rising ``levels``.
    Between levels lg rate is linear, or the rate itself where it falls to zero. Past the last
    level the last slope goes on. Shaking below the first level is left out.
    """
    # Firm soil lowers intensity, so the curve must be followed that much further.
    end = max(TOP_INTENSITY - min(soil.min(), 0), levels[-1]) + _STEP
    edges = np.union1d(np.arange(levels[0], end + _STEP, _STEP), levels)
    middles = np.append((edges[:-1] + edges[1:]) / 2, edges[-1])
    span = np.minimum(np.searchsorted(levels, edges, side="right"), len(levels) - 1) - 1
    along = (edges - levels[span]) / np.diff(levels)[span]
    beyond = middles > levels[-1]

    def work(sites: slice) -> Floats:
        start, stop = rates[sites][:, span], rates[sites][:, span + 1]
        ratio = np.divide(stop, start, out=np.zeros_like(stop), where=start > 0)
        exceeded = start * np.where(stop > 0, ratio**along, np.maximum(1 - along, 0))
        occurs = -np.diff(exceeded, axis=1, append=0)
        kinds, kind = np.unique(np.c_[soil[sites], wear[sites]], axis=0, return_inverse=True)
        felt = response(on_soil(middles, kinds[:, :1]) + kinds[:, 1:])[kind.ravel()]
        return np.stack([occurs, occurs * beyond], axis=1) @ felt

    sums = map_blocks(work, len(rates), _SITES_PER_BLOCK)
    return sums[:, 0], sums[:, 1]
