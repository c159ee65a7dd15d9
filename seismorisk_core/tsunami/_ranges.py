"""How far a solution may be off: by resampling, and as the misfit against each parameter."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.globe import wrap
from ._fault import Fault, normal_of
from ._inversion import Inversion, faults_of
from ._misfit import DIP, LENGTH, PRIORS, STRIKE, WIDTH, descend

QUANTITIES = ("mw", "strike", "dip", "rake", "length", "width", "depth", "slip")
_RESAMPLES = 100
_CLEARLY_WORSE, _WIDEST_STRIKES = 12.0, 90


def quantities(fault: Fault) -> Floats:
    angles = fault.strike, fault.dip, fault.rake
    return np.array(
        [fault.mw, *angles, fault.length_km, fault.width_km, fault.depth_km, fault.slip_m]
    )


def ranges(found: Inversion, which: int, seed: int) -> Floats:
    """The 5th and 95th percentile of each of QUANTITIES. Angles are not wrapped.

    Each resample weighs the stations anew, and adds noise to the offsets and the priors.
    """
    rng, problem, geometry = (
        np.random.default_rng([seed, which]),
        found.problem,
        found.geometries[which],
    )
    errors = np.where(np.isinf(problem.errors), 0, problem.errors) / np.sqrt(problem.weights.max())
    resampled = replace(
        problem,
        offsets=problem.offsets + 0.8 * errors * rng.normal(size=(_RESAMPLES, *errors.shape)),
        weights=problem.weights * rng.gamma(2, 0.5, (_RESAMPLES, len(problem.weights))),
        shifts=rng.normal(size=(_RESAMPLES, PRIORS)),
        avoided=normal_of(*found.geometries[1 - which, [STRIKE, DIP]]),
    )
    geometries = descend(resampled, np.tile(geometry, (_RESAMPLES, 1)), 14)[0]
    values = np.array([quantities(f) for f in faults_of(found.epicentre, resampled, geometries)])
    own = quantities(found.faults[which])
    # A plane that tips past the vertical is the same plane, with a dip above 90.
    tipped = (np.abs(wrap(values[:, 1] - own[1])) > 90) & (values[:, 2] + own[2] > 90)
    values[tipped, 1:4] = values[tipped, 1:4] * (1, -1, -1) + (180, 180, 0)
    values[:, 1], values[:, 3] = wrap(values[:, 1], own[1]), wrap(values[:, 3], own[3])
    low, high = np.quantile(values, (0.05, 0.95), axis=0)
    return np.array([np.minimum(low, own), np.maximum(high, own)])


def misfit_of(found: Inversion, costs: Floats) -> Floats:
    """About 1 where the misses are as large as the errors. The priors count too."""
    return np.sqrt(costs / (np.isfinite(found.problem.errors) * found.problem.weights).sum())


def profiles(found: Inversion) -> dict[str, tuple[Floats, Floats]]:
    """For each parameter, values and the least misfit with the parameter held at each."""
    faults = found.faults
    values = {
        "mw": faults[0].mw + np.linspace(-0.6, 0.6, 13),
        "strike": np.sort((faults[0].strike + np.arange(0, 360, 15)) % 360),
        "dip": np.unique(np.clip(faults[0].dip + np.arange(-90, 91, 7.5), 3, 90)),
        "rake": np.sort(wrap(faults[0].rake + np.arange(0, 360, 15))),
    }
    if not found.problem.is_point:
        steps = 10 ** np.linspace(-0.5, 0.5, 9)
        values |= {"length": faults[0].length_km * steps, "width": faults[0].width_km * steps}
    return {name: (at, misfit_of(found, _held(found, name, at))) for name, at in values.items()}


def _held(found: Inversion, name: str, at: Floats) -> Floats:
    upright = found.geometries.copy()
    tipped = upright[:, DIP] > np.pi / 2
    upright[tipped, STRIKE], upright[tipped, DIP] = (
        upright[tipped, STRIKE] + np.pi,
        np.pi - upright[tipped, DIP],
    )
    starts, twice, problem = np.repeat(upright, len(at), axis=0), np.tile(at, 2), found.problem
    column = {"strike": STRIKE, "dip": DIP, "length": LENGTH, "width": WIDTH}.get(name)
    if column is None:
        problem = (
            replace(problem, mw=twice) if name == "mw" else replace(problem, rake=np.radians(twice))
        )
    elif name == "strike":
        # The globe's north at the fault is not quite the plane's.
        starts[:, STRIKE] = np.radians(twice - found.faults[0].strike) + upright[0, STRIKE]
    else:
        starts[:, column] = np.radians(twice) if name == "dip" else np.log10(twice)
    return descend(problem, starts, 14, np.arange(7) == column)[1].reshape(2, -1).min(axis=0)


def solutions_of(found: Inversion, seed: int) -> pd.DataFrame:
    """A row for each plane, the better first, with its ranges and what can be said of it."""
    rows = []
    for which, (fault, misfit) in enumerate(
        zip(found.faults, misfit_of(found, found.costs), strict=True)
    ):
        row: dict[str, Any] = dict(zip(QUANTITIES, quantities(fault), strict=True))
        row |= {"misfit": misfit, "verdict": "", "lon": float(wrap(fault.lon)), "lat": fault.lat}
        row |= {"top": max(fault.top_km, 0), "rms": np.nan}
        for name, (low, high) in zip(QUANTITIES, ranges(found, which, seed).T, strict=True):
            row |= {f"{name}_low": low, f"{name}_high": high}
        rows.append(row)
    if not found.is_resolved:
        verdicts = ["unresolved"] * 2
    elif min(row["strike_high"] - row["strike_low"] for row in rows) > _WIDEST_STRIKES:
        verdicts = ["magnitude only"] * 2
    elif np.ptp(found.costs) > _CLEARLY_WORSE:
        verdicts = ["resolved", "worse plane"]
    else:
        verdicts = ["either plane"] * 2
    return pd.DataFrame(rows).assign(verdict=verdicts)
