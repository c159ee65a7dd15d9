"""Criteria from a mine's own record."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy

from .._common import bad_input
from .._common.arrays import Floats
from ._backtest import Trial
from ._blocks import faded_energy
from ._criteria import DANGEROUS, Criteria

FEWEST_EVENTS = 200
_BIN = 0.02  # of lg E
_BEND_EVIDENCE = 5.0  # in log likelihood; a straight line seldom gains this by chance
_FEWEST_BESIDE_A_BEND = 20


@dataclass(frozen=True)
class Sensitivity:
    """The share of events recorded is Phi((lg E - half) / width), under a line of this slope."""

    half: float
    width: float
    slope: float

    @property
    def complete(self) -> float:
        """The lg E from which 95% are recorded."""
        return self.half + 1.645 * self.width

    def density(self, lg_energy: Floats) -> Floats:
        return np.exp(self.log_density(lg_energy))

    def log_density(self, lg_energy: Floats) -> Floats:
        beta, above = self.slope * np.log(10), lg_energy - self.half
        return (
            np.log(beta)
            - beta * above
            - (beta * self.width) ** 2 / 2
            + scipy.special.log_ndtr(above / self.width)
        )


def fit_sensitivity(energy: Floats) -> Sensitivity:
    """By maximum likelihood, in the model of Ogata and Katsura (1993)."""
    lg = np.log10(energy[energy > 0])
    if len(lg) < FEWEST_EVENTS or np.ptp(lg) < 1:
        raise bad_input(
            "a calibration needs {fewest} events over a wide range of energies in the "
            "earlier part of the record, and there are {n}.",
            fewest=FEWEST_EVENTS,
            n=len(lg),
        )
    bins, counts = np.unique(np.round(lg / _BIN), return_counts=True)

    def cost(values: Floats) -> float:
        return -float(counts @ Sensitivity(*values).log_density(bins * _BIN)) / len(lg)

    start = (np.quantile(lg, 0.2), 0.3, 0.7)
    bounds = ((lg.min() - 1, lg.max()), (_BIN / 2, 3), (0.1, 4))
    return Sensitivity(
        *scipy.optimize.minimize(cost, start, method="Nelder-Mead", bounds=bounds).x.tolist()
    )


@dataclass(frozen=True)
class Bend:
    """Where the recurrence line changes its slope, as lg E."""

    at: float
    slope_below: float
    slope_above: float


def find_bend(energy: Floats, complete: float) -> Bend | None:
    """The likeliest joint of two power laws above ``complete``; None if one law will do."""
    above = np.log10(energy[energy >= 10**complete]) - complete
    best, bend = _BEND_EVIDENCE, None
    for joint in np.arange(0.5, above.max(initial=0), 0.05):
        counts = np.array([np.sum(above < joint), np.sum(above >= joint)])
        if counts.min() < _FEWEST_BESIDE_A_BEND:
            continue
        slopes = counts / [np.minimum(above, joint).sum(), np.maximum(above - joint, 0).sum()]
        gain = float(counts @ np.log(slopes * above.mean()))
        if gain > best:
            best, bend = gain, Bend(complete + float(joint), *(slopes / np.log(10)).tolist())
    return bend


def balanced_e_k(energy: Floats, e_min: float) -> float:
    """The E_k that makes the mean of D equal that of N, each event passing through every age."""
    faded = (faded_energy(energy, age, 1) for age in (np.arange(100) + 0.5) / 100)
    roots = [np.sqrt(values[values > e_min]) for values in faded]
    return (sum(r.sum() for r in roots) / sum(map(len, roots))) ** 2


def two_digits(value: float, down: bool = False) -> float:
    power = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{(math.floor(value / power) if down else round(value / power)) * power:.2g}")


def choose_limits(
    trial: Trial, catch: float, large: float
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """Limits of F and energy that catch this share of the large events with the fewest alarms.

    Where too many fell in blocks that were not active, the share is taken of the others. Levels
    1 to 3 keep the proportions of the starting values.
    """
    struck = trial.struck[trial.struck >= 0]
    struck = struck[trial.f[struck] > 0]
    if not len(struck):
        raise bad_input(
            "no event above {large:g} J fell in an active block in the earlier part of the "
            "record, so no limit can be fitted. Lower --large.",
            large=large,
        )
    wanted = math.ceil(catch * len(trial.struck) - 1e-9)
    wanted = wanted if wanted <= len(struck) else math.ceil(catch * len(struck))
    options = []
    for e_limit in large * 10 ** np.arange(-1, 1.6, 0.25):
        e_limit = two_digits(e_limit)
        by_f = np.sort(np.where(trial.max_energy[struck] > e_limit, np.inf, trial.f[struck]))
        f_limit = two_digits(min(by_f[-wanted], trial.f.max()), down=True)
        options.append(
            (np.mean((trial.f >= f_limit) | (trial.max_energy > e_limit)), e_limit, f_limit)
        )
    # Of those that are as good, the lowest energy limit: a missed danger is the error to avoid.
    least = min(options)[0]
    e_limit, f_limit = next(option[1:] for option in options if option[0] <= 1.02 * least)
    start = Criteria()
    # Level 5 is the core that held half of the large events, or it would saturate.
    top = max(two_digits(float(np.median(trial.f[struck])) / f_limit), 2)
    f_limits, energy_limits = (
        tuple(
            float(f"{fitted * share:.3g}")
            for share in (*np.divide(limits[:DANGEROUS], limits[DANGEROUS - 1]), top)
        )
        for fitted, limits in ((f_limit, start.f_limits), (e_limit, start.energy_limits))
    )
    return f_limits, energy_limits


def fitted_energies(
    start: Criteria,
    energy: Floats,
    sensitivity: Sensitivity,
    bend: Bend | None,
    large: float | None,
) -> Criteria:
    """The criteria with the energies that the record gives. With no bend, e_cr is not fitted."""
    e_min = two_digits(10**sensitivity.half)
    e_cr = two_digits(10**bend.at) if bend else max(start.e_cr, two_digits(30 * e_min))
    e_k = two_digits(balanced_e_k(energy, e_min))
    return replace(start, e_min=e_min, e_k=e_k, e_cr=e_cr, large=large or e_cr)
