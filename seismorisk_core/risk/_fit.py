"""Fitting a calibration by the likelihood of recorded counts, summed over each earthquake's term.

Least squares on lg deaths would end by predicting almost nobody.
"""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial

import numpy as np
import scipy

from .._common.arrays import Bools, Floats, Ints, Progress
from .._common.globe import RADIUS_KM
from ._model import MOST_SHIFT, Calibration, Terms
from ._past import Hindcast, at_shifts
from ._scores import lg_ratio
from ._toll import CHANCES, SHAPE, STEPS

# The priors' deviations about the start: the shift, four terms, ln factor and ln tau.
_PRIORS = np.array([0.5, 0.15, 0.15, 0.15, 0.15, 0.7, 0.2])
_LOOSER = 5  # times, where the start says little
# A country's own deviation in points, that which it shares with those near it, and how near.
_OWN, _SHARED, _NEAR_KM = 0.35, 0.5, 2000
# An earthquake weighs (1 + the deaths that it could cause / this) to this power.
_WEIGHTY_DEATHS, _WEIGHT_POWER = 300, 0.6
_FLOOR = 1e-4  # deaths; the record holds a few where nobody is known to live
_LEAST_RECORDS, _RESAMPLES, _RESAMPLED_TOTALS = 5, 24, 2000
_ROUGHLY = {"xatol": 0.002}
_COUNTRY_STEP = 0.05  # points; places with one shift share a table in the yearly sums


@dataclass(frozen=True)
class Record:
    """The injured and the houses are NaN where unknown. ``is_notable`` where the list has no
    harmless earthquakes, so that only the deadly ones tell anything."""

    deaths: Floats
    injured: Floats
    houses: Floats
    is_notable: Bools


@dataclass(frozen=True)
class Countries:
    """All that are to get a shift, with the unit vector of each one's middle."""

    codes: Sequence[str]
    middles: Floats


def _log_chances(counts: Floats, mean: Floats, shape: float) -> tuple[Floats, Floats]:
    """Of each step and the count together, short of a constant; and of none, given the step."""
    none = -shape * np.log1p(mean / shape)
    return np.log(CHANCES) + none - counts[:, None] * np.log1p(shape / mean), none


class Fitter:
    """Fits to any choice of the same earthquakes. ``is_loose`` if the start is a mere guess."""

    def __init__(
        self, past: Hindcast, record: Record, start: Calibration, world: Countries, is_loose: bool
    ) -> None:
        self._past, self._record, self._start, self._codes = past, record, start, world.codes
        self._sizes = _PRIORS * (_LOOSER if is_loose else 1)
        self._origin = np.r_[
            start.shift, astuple(start.terms), np.log([max(start.factor, 1e-5), start.tau])
        ]
        self._design = np.c_[np.ones(len(past.traits)), past.traits][past.rings.event]
        self._firsts = np.array([start.country_shifts.get(code, 0.0) for code in world.codes])
        place = {code: index for index, code in enumerate(world.codes)}
        # The last place is for buildings that take no country's shift.
        self._country = np.array([place.get(code, len(place)) for code in past.codes])[
            past.rings.group
        ]
        self._basis = _basis(world.middles, np.setdiff1d(self._country, len(place)))
        could = past.summing @ at_shifts(past.curves[0], np.full((len(self._design), 1), -1.0))[0]
        told = ~record.is_notable | (record.deaths > 0)
        weights = told * (1 + could[:, 0] / _WEIGHTY_DEATHS) ** _WEIGHT_POWER
        # The harmless many tell little, so it is the deadly ones that weigh 1 on the whole.
        self._weights = weights / np.average(weights, weights=told * (0.05 + (record.deaths > 0)))
        self._none = np.zeros(len(_PRIORS) + self._basis.shape[1])
        self._best = self._search(self._weights, self._none, self._none)
        self.whole = self._calibration(self._best, self._weights)

    def _values(self, moves: Floats) -> tuple[Floats, Floats]:
        """``moves`` are from the start, in deviations of the priors."""
        common, own = np.split(moves, [len(_PRIORS)])
        return self._origin + self._sizes * common, self._firsts + self._basis @ own

    def _cost(self, moves: Floats, weights: Floats, centre: Floats) -> tuple[float, Floats]:
        (values, shifts), past, deaths = self._values(moves), self._past, self._record.deaths
        (factor, tau), notable = np.exp(values[-2:]), self._record.is_notable
        mean = self._design @ values[:-2] + np.append(shifts, 0)[self._country]
        loss, slope = at_shifts(past.curves[0], mean[:, None] + tau * STEPS)
        expected = factor * (past.summing @ loss) + _FLOOR
        joint, none = _log_chances(deaths, expected, SHAPE)
        total, some = scipy.special.logsumexp(joint, axis=1), -np.expm1(none) @ CHANCES
        pull = np.exp(joint - total[:, None]) * (deaths[:, None] / expected - 1)
        pull -= (notable / some)[:, None] * CHANCES * np.exp(none)
        pull *= weights[:, None] * SHAPE / (SHAPE + expected)
        by_cell = factor * pull[past.rings.event] * slope
        by_country = np.bincount(self._country, by_cell.sum(axis=1), len(shifts) + 1)[:-1]
        common = np.r_[
            by_cell.sum(axis=1) @ self._design,
            np.sum(pull * (expected - _FLOOR)),
            tau * by_cell.sum(axis=0) @ STEPS,
        ]
        gain, away = np.r_[common * self._sizes, by_country @ self._basis], moves - centre
        return away @ away / 2 - weights @ (total - notable * np.log(some)), away - gain

    def _search(self, weights: Floats, first: Floats, centre: Floats) -> Floats:
        most = np.array([MOST_SHIFT - 2, 3, 3, 3, 3, 0, np.log(1.5)])
        least = np.array([1 - MOST_SHIFT, -3, -3, -3, -3, -12, np.log(0.1)])
        ends = (np.array([least, most]) - self._origin) / self._sizes
        bounds = [*ends.T, *[(None, None)] * self._basis.shape[1]]
        return scipy.optimize.minimize(
            self._cost, first, (weights, centre), "L-BFGS-B", True, bounds=bounds, tol=1e-8
        ).x

    def _calibration(self, moves: Floats, weights: Floats) -> Calibration:
        values, shifts = self._values(moves)
        shift, *terms = values[:-2].round(3).tolist()
        factor, tau = (float(f"{value:.4g}") for value in np.exp(values[-2:]))
        shifts = (np.round(np.clip(shifts, -4, 4) / _COUNTRY_STEP) * _COUNTRY_STEP).round(2) + 0.0
        own = dict(zip(self._codes, shifts.tolist(), strict=True))
        fit = replace(self._start, shift=shift, factor=factor, tau=tau, terms=Terms(*terms))
        return self._with_other_losses(replace(fit, country_shifts=own), weights)

    def _with_other_losses(self, fit: Calibration, weights: Floats) -> Calibration:
        """Each from its own records, with an earthquake's term as its deaths tell it."""
        past, record, start = self._past, self._record, self._start
        deaths, beside = (fit.factor * past.by_term(fit, loss, fit.shift) for loss in (0, 1))
        joint = _log_chances(record.deaths, deaths + _FLOOR, SHAPE)[0]
        given = scipy.special.log_softmax(joint, axis=1) - np.log(CHANCES)

        def fitted(counts: Floats, mean: Callable[[float], Floats], *prior: float) -> float:
            """``prior`` is the first value, its deviation, and the least and the most."""
            first, size, least, most = prior
            known = np.flatnonzero(~np.isnan(counts) & (weights > 0))

            def cost(value: float) -> float:
                joint, none = _log_chances(counts[known], mean(value)[known] + _FLOOR, 1)
                # With no zero among the records, there was none where nothing happened.
                if counts[known].all():
                    joint -= np.log(-np.expm1(none))
                total = scipy.special.logsumexp(joint + given[known], axis=1)
                return ((value - first) / size) ** 2 / 2 - weights[known] @ total

            if len(known) < _LEAST_RECORDS:
                return float(np.clip(first, least, most))
            return scipy.optimize.minimize_scalar(cost, bounds=(least, most), options=_ROUGHLY).x

        # At least those buildings fall in which people die.
        prior = fit.shift + start.damage_shift - start.shift, self._sizes[0], fit.shift, MOST_SHIFT
        shift = round(fitted(record.houses, partial(past.by_term, fit, 2), *prior), 3)
        lightly, first = past.by_term(fit, 1, shift), np.log(max(start.injured_factor, 1e-3))
        prior = first, self._sizes[-2], -10, 0
        ln_factor = fitted(record.injured, lambda ln: beside + np.exp(ln) * lightly, *prior)
        return replace(fit, damage_shift=shift, injured_factor=float(f"{np.exp(ln_factor):.3g}"))

    def cross_validated(self, fold: Ints, progress: Progress) -> dict[str, Floats]:
        """Each earthquake's columns by a fit that did not see its fold."""
        columns: dict[str, Floats] = {}
        for done, number in enumerate(numbers := np.unique(fold)):
            progress(done / len(numbers))
            weights = self._weights * (fold != number)
            fit = self._calibration(self._search(weights, self._best, self._none), weights)
            for name, values in self._past.columns(fit).items():
                columns.setdefault(name, np.zeros(len(fold)))[fold == number] = values[
                    fold == number
                ]
        return columns

    def errors(self, rng: np.random.Generator, progress: Progress) -> dict[str, float]:
        """Standard errors, from fits with random weights and with priors drawn about the start."""
        found = []
        for done in range(_RESAMPLES):
            progress(done / _RESAMPLES)
            weights = self._weights * rng.exponential(size=len(self._weights))
            moves = self._search(weights, self._best, rng.normal(size=len(self._best)))
            shift, *_, ln_factor, ln_tau = self._values(moves)[0]
            found.append([shift, ln_factor / np.log(10), np.exp(ln_tau)])
        return dict(zip(("shift", "lg_factor", "tau"), np.std(found, axis=0, ddof=1), strict=True))


def _basis(middles: Floats, shaken: Ints) -> Floats:
    """Takes independent normal numbers to each country's shift. The unshaken follow the rest."""
    apart = RADIUS_KM * np.linalg.norm(middles[:, None] - middles[shaken], axis=-1)
    covariance = _SHARED**2 * np.exp(-apart / _NEAR_KM)
    covariance[shaken, np.arange(len(shaken))] += _OWN**2
    return covariance @ np.linalg.inv(np.linalg.cholesky(covariance[shaken])).T


def deal_folds(recorded: Floats, years: np.ndarray, folds: int) -> Ints:
    """Whole years in turn. With too few, earthquakes in order of their deaths."""
    if len(each := np.unique(years)) >= min(folds, 3):
        return np.searchsorted(each, years) % folds
    return np.argsort(np.argsort(-recorded, kind="stable")) % folds


def mean_range(predicted: Floats, recorded: Floats, rng: np.random.Generator) -> tuple[float, ...]:
    """The 80% range of total recorded over total predicted, among resamples of the earthquakes."""
    drawn = rng.integers(len(recorded), size=(_RESAMPLED_TOTALS, len(recorded)))
    misses = lg_ratio(recorded[drawn].sum(axis=1), predicted[drawn].sum(axis=1))
    low, high = 10 ** np.quantile(misses, (0.1, 0.9))
    return min(low, 1.0), max(high, 1.0)
