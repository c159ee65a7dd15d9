"""Gutenberg and Richter's law, fitted by Weichert's (1980) maximum likelihood."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.special import pdtr, pdtrc

from .._common import bad_input
from .._common.arrays import Bools, Floats

FEWEST_EVENTS = 10
_SLACK = 1e-6  # so that a magnitude written 5.2 is never below a limit written 5.2
_B_RANGE = (0.05, 4.0)
_STEPS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01)
_RUN = 25  # events in a row on multiples of a step; chance does not give so many


@dataclass(frozen=True)
class Completeness:
    """From ``years[i]`` on, the catalogue has every event of ``magnitudes[i]`` or more.

    Years rise and magnitudes fall.
    """

    years: tuple[float, ...]
    magnitudes: tuple[float, ...]

    def __post_init__(self) -> None:
        if np.any(np.diff(self.years) <= 0) or np.any(np.diff(self.magnitudes) > 0):
            raise bad_input(
                "the completeness periods contradict each other. Give each year once, and a "
                "later year a smaller magnitude, as in 1964:5.2,1905:5.8."
            )

    def since(self, magnitude: Floats) -> Floats:
        """The year from which each magnitude is complete; infinite if it never is."""
        index = np.searchsorted(np.negative(self.magnitudes), -magnitude - _SLACK)
        return np.append(self.years, np.inf)[index]


@dataclass(frozen=True)
class Recurrence:
    """A fitted law: ``rate`` events a year between ``mmin`` and ``mmax``."""

    b_value: float
    b_error: float
    rate: float
    rate_error: float
    mmin: float
    mmax: float
    used: Bools

    def rate_above(self, magnitude: Floats) -> Floats:
        """Events a year of at least each magnitude."""
        lg = -self.b_value * (np.minimum(magnitude, self.mmax) - self.mmin)
        floor = 10 ** (-self.b_value * (self.mmax - self.mmin))
        return self.rate * (10**lg - floor) / (1 - floor)


def misfit_of_large_events(
    law: Recurrence, magnitude: Floats, completeness: Completeness, end: float
) -> tuple[float, int, float] | None:
    """A magnitude above which the fitted events are too many or too few for chance.

    Returns it with the observed and the expected count. Small events set b, but large ones kill.
    """
    step, found = rounding_step(magnitude), []
    lengths = np.diff(completeness.years, append=end)
    for least in np.round(np.ceil(magnitude.min() * 5) / 5 + np.arange(0.6, 4, 0.2), 1):
        # The first rounded magnitude that is counted, and the true ones that it stands for.
        lowest = (np.ceil(np.maximum(completeness.magnitudes, least) / step - 1e-3) - 0.5) * step
        expected = float(lengths @ law.rate_above(lowest))
        observed = int(np.sum(magnitude >= least - _SLACK))
        # Poisson's two tails.
        chance = min(pdtr(observed, expected), pdtrc(observed - 1, expected) if observed else 1)
        found.append((chance, (float(least), observed, expected)))
    chance, worst = min(found)
    return worst if chance < 0.01 else None


def _is_multiple(magnitude: Floats, step: float) -> Bools:
    return np.abs(magnitude / step - np.round(magnitude / step)) < 1e-4


def rounding_step(magnitude: Floats) -> float:
    """The step to which nearly all the magnitudes are rounded; a thousandth if to none."""
    for step in _STEPS:
        if _is_multiple(magnitude, step).mean() >= 0.95:
            return step
    return 0.001


def rounding_steps(years: Floats, magnitude: Floats) -> Floats:
    """Each event's own step: the older part of a catalogue is often rounded more coarsely."""
    order = np.argsort(years, kind="stable")
    steps = np.zeros(len(order))
    for step in _STEPS:
        whole = _is_multiple(magnitude[order], step) & (steps == 0)
        run = np.cumsum(~whole)
        steps[whole & (np.bincount(run, whole)[run] >= _RUN)] = step
    if (rest := steps == 0).any():
        steps[rest] = (
            rounding_step(magnitude[order][rest])
            if rest.sum() >= _RUN
            else rounding_step(magnitude)
        )
    return steps[np.argsort(order)]


def fit_recurrence(
    years: Floats,
    magnitude: Floats,
    completeness: Completeness,
    end: float,
    mmin: float,
    mmax: float,
) -> Recurrence:
    """Fit b and the rate to independent events, each magnitude over its own complete period.

    A rounded magnitude stands for the half step on either side of it. The rate is that of true
    magnitudes between ``mmin`` and ``mmax``.
    """
    steps, order = rounding_steps(years, magnitude), np.argsort(years, kind="stable")
    # Stretches of time with one threshold and one step, and the least true magnitude of each.
    changes = np.flatnonzero(np.diff(steps[order]))
    switches = (years[order][changes] + years[order][changes + 1]) / 2
    starts = np.union1d(completeness.years, switches)
    starts = starts[(starts >= completeness.years[0]) & (starts < end)]
    step = steps[order][np.append(changes, -1)][np.searchsorted(switches, starts, side="right")]
    threshold = np.take(
        completeness.magnitudes, np.searchsorted(completeness.years, starts, side="right") - 1
    )
    floors = (np.ceil((np.maximum(threshold, mmin) - _SLACK) / step) - 0.5) * step
    stretch = np.searchsorted(starts, years, side="right") - 1
    used = (stretch >= 0) & (years <= end) & (magnitude >= np.append(floors, np.inf)[stretch])
    events = int(used.sum())
    if events < FEWEST_EVENTS:
        raise bad_input(
            "only {events} independent events lie in the complete part of the catalogue, and a fit "
            "needs {fewest}. Take a larger region, or lower --completeness or --mmin.",
            events=events,
            fewest=FEWEST_EVENTS,
        )
    low, high = (
        magnitude[used] - steps[used] / 2,
        np.minimum(magnitude[used] + steps[used] / 2, mmax),
    )

    def share(b: float, low: Floats | float, high: Floats | float) -> Floats:
        return np.power(10.0, -b * (low - mmin)) - np.power(10.0, -b * (high - mmin))

    def exposure(b: float) -> float:
        return float(np.diff(starts, append=end) @ share(b, np.minimum(floors, mmax), mmax))

    def cost(b: float) -> float:
        return float(-np.log(share(b, low, high) / exposure(b)).sum())

    def rate(b: float) -> float:
        return float(events * share(b, mmin, mmax) / exposure(b))

    b = float(scipy.optimize.minimize_scalar(cost, bounds=_B_RANGE, options={"xatol": 1e-7}).x)
    curvature = (cost(b + 0.01) - 2 * cost(b) + cost(b - 0.01)) / 0.01**2
    if not _B_RANGE[0] + 0.01 < b < _B_RANGE[1] - 0.01 or curvature < 1:
        raise bad_input(
            "the magnitudes do not follow Gutenberg and Richter's law: no b between {low:g} and "
            "{high:g} fits them. Check the magnitude column and --completeness.",
            low=_B_RANGE[0],
            high=_B_RANGE[1],
        )
    b_error = curvature**-0.5
    # The count's own error, and what the error of b adds through the unequal periods.
    relative = np.hypot(events**-0.5, np.log(rate(b + b_error) / rate(b)))
    return Recurrence(b, b_error, rate(b), float(rate(b) * relative), mmin, mmax, used)
