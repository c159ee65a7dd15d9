"""Shebalin's equation from surveyed intensities."""

from dataclasses import dataclass

import numpy as np

from .._common import bad_input
from .._common.arrays import Bools, Floats, Ints
from ._equation import IntensityEquation, equation_terms


@dataclass(frozen=True)
class SurveyFit:
    """``values`` and their standard ``errors`` are b, nu, c and the scatter."""

    values: Floats
    errors: Floats
    residuals: Floats


def fit_equation(
    event: Ints,
    ms: Floats,
    range_km: Floats,
    observed: Floats,
    first: IntensityEquation,
    free: Bools,
) -> SurveyFit:
    """Least squares in which each earthquake weighs alike. What is not ``free`` stays as at first.

    The intensities of one earthquake err together, so the errors come from leaving out one
    earthquake at a time (the jackknife).
    """
    terms, start = equation_terms(ms, range_km), np.array([first.b, first.nu, first.c])
    observed = observed + first.absorption * range_km
    weight = 1 / np.bincount(event)[event]
    rest = observed - terms[:, ~free] @ start[~free]

    def solve(used: Bools) -> Floats:
        root = np.sqrt(weight[used])
        found, _, rank, _ = np.linalg.lstsq(
            terms[used][:, free] * root[:, None], rest[used] * root, rcond=1e-6
        )
        if rank < free.sum():
            raise bad_input(
                "the earthquakes are too alike in magnitude, or the places in distance, to fit the "
                "equation with its errors. Add others, or hold some terms with --keep b,nu."
            )
        values = start.copy()
        values[free] = found
        variance = np.average((observed - terms @ values)[used] ** 2, weights=weight[used])
        return np.append(values, np.sqrt(variance))

    values, events = solve(np.ones(len(ms), bool)), event.max() + 1
    without = np.array([solve(event != index) for index in range(events)])
    # Residuals of the very data that were fitted run small, and so does their spread.
    values[3] = np.sqrt(
        max(events * values[3] ** 2 - (events - 1) * np.mean(without[:, 3] ** 2), 0)
    )
    errors = np.sqrt(events - 1) * without.std(axis=0) * np.append(free, True)
    errors[3] *= events / max(events - free.sum(), 1)
    return SurveyFit(values, errors, observed - terms @ values[:3])
