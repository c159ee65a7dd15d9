"""Hazard curves: the yearly rate of at least each intensity, and what follows from them."""

import numpy as np
from scipy.special import ndtr

from .._common.arrays import Floats
from ._look_up import TABLE_STEP
from ._sites import Response

LEVELS = np.arange(10, 121) / 10


def exceeding(scatter: float | None) -> Response:
    """Whether each of ``LEVELS`` is reached. ``scatter`` is None for intensities that are given."""

    def response(intensity: Floats) -> Floats:
        above = intensity[..., None] - LEVELS
        if scatter is None:
            return (above > -1e-9).astype(float)
        # A bare step would be put half a row off by the table of the sources.
        return (
            ndtr(above / scatter)
            if scatter > TABLE_STEP
            else np.clip(above / TABLE_STEP + 0.5, 0, 1)
        )

    return response


def intensity_at(rates: Floats, years: float, *, stepped: bool = False) -> Floats:
    """The greatest intensity that recurs within this period, from rates as (site, level).

    Between levels lg rate is linear, unless the curve is ``stepped``.
    The result is 1, not felt, where even that is rarer.
    """
    reached = (rates >= (1 - 1e-9) / years).sum(axis=1)
    last = np.clip(reached - 1, 0, len(LEVELS) - 2)
    here, beyond = (rates[np.arange(len(rates)), last + step] for step in (0, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        part = np.where(
            beyond > 0, np.log(here * years) / np.log(here / beyond), 1 - 1 / (here * years)
        )
    part = np.where((reached > 0) & (not stepped), np.clip(np.nan_to_num(part), 0, 1), 0)
    part[reached == len(LEVELS)] = 1
    return np.where(np.isnan(rates[:, 0]), np.nan, LEVELS[last] + part * (LEVELS[1] - LEVELS[0]))


def strongest_in(rates: Floats, years: float) -> tuple[Floats, Floats]:
    """F(I) and f(I) of the strongest shaking in so many years, if earthquakes are Poissonian."""
    distribution = np.exp(-years * rates)
    return distribution, np.gradient(distribution, LEVELS, axis=-1)


def falling(rates: Floats) -> Floats:
    """Without the rounding errors that would make a stronger shaking more frequent."""
    return np.minimum.accumulate(np.maximum(rates, 0), axis=1)
