"""Rates counted by mean intensity and by scatter, where no one table serves every magnitude.

A count is shared between the two nearest bins of each. Its response then takes one product.
"""

from collections.abc import Iterator

import numpy as np

from .._common.arrays import Floats
from ._allen import LEAST_SCATTER, MOST_SCATTER
from ._attenuation import Attenuation
from ._equation import TOP_INTENSITY
from ._sites import Response

_STEP, _LOWEST, _BINS = 0.05, -2.0, 344  # the last is past the top of the scale with any wear
_SCATTERS = np.linspace(LEAST_SCATTER, MOST_SCATTER + 1e-3, 11)


def response_by_bin(attenuation: Attenuation, response: Response) -> Floats:
    """The mean response to one event of each bin, as (bin, response)."""
    levels = _LOWEST + _STEP * np.arange(_BINS)
    felt = response(levels) * (levels > _LOWEST)[:, None]
    if attenuation.scatter is not None:
        return felt
    # Sharing a count between bins has spread it a little already.
    variances = _SCATTERS**2 - attenuation.steady_scatter**2 - _STEP**2 / 6
    kernels = np.exp((levels[:, None] - levels) ** 2 / (-2 * variances[:, None, None]))
    kernels /= kernels.sum(axis=2, keepdims=True)
    kernels[:, 0] = 0
    return kernels.reshape(-1, _BINS) @ felt


def shared_out(
    points: np.ndarray, scatter: np.ndarray | float, rate: np.ndarray, start: np.ndarray | int = 0
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Bins, counted from ``start``, and each one's part of the rate. A plain scatter needs none."""
    place = (np.clip(points, _LOWEST, TOP_INTENSITY + 3.05) - _LOWEST) / _STEP
    whole = np.floor(place)
    upper = (place - whole) * rate
    parts = [(0, rate - upper), (1, upper)]
    if isinstance(scatter, np.ndarray):
        place = np.maximum(scatter - LEAST_SCATTER, 0) / float(_SCATTERS[1] - _SCATTERS[0])
        row = np.floor(place)
        whole, wider = whole + row * _BINS, [weight * (place - row) for _, weight in parts]
        parts = [(step, weight - wider[step]) for step, weight in parts]
        parts += [(_BINS + step, weight) for step, weight in enumerate(wider)]
    index = whole.astype(np.intp)
    index += start
    for step, weight in parts:
        yield index + step if step else index, weight
