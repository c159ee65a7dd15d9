"""Fitting a loss model to recorded deaths.

A shift of intensity and a least depth are searched for the least squares of
lg((predicted + 1) / (recorded + 1)). For each pair, the countries' factors come from those same
residuals, shrunk towards 1, and the common factor makes the total right. Were the countries' to
serve the total too, one disaster's country would take it all, and the fit would hold nowhere else.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import scipy

from .._common.arrays import Floats, Progress
from ..shaking import Attenuation
from ._damage import shifted
from ._model import Calibration, LossModel, scaled
from ._past import Rings, lg_ratio

MOST_SHIFT = 3.0
# The priors, as standard deviations. All but the shift's are of a logarithm.
_SHIFT, _COUNTRY, _DEPTH = 1.5, 0.3, 0.4
_USUAL_DEPTH_KM = 15.0
_START = (-0.5, float(np.log10(_USUAL_DEPTH_KM)))
# Buildings can be far less deadly than the table says, and hardly more.
_FACTOR_BELOW, _FACTOR_ABOVE = 1.0, 0.3
_TOTAL = 0.01
_USUAL_MISS, _LEAST_MISS = 0.8, 0.03
_LEAST_EVENTS_OF_A_COUNTRY = 0.5
_RESAMPLES, _RESAMPLED_TOTALS = 40, 4000


@dataclass(frozen=True)
class Fit:
    """``countries`` holds each one's factor, or NaN with no evidence. ``miss`` is the rms."""

    shift: float
    least_depth_km: float
    factor: float
    countries: Floats
    predicted: Floats
    miss: float

    @property
    def shape(self) -> tuple[float, float]:
        return self.shift, np.log10(self.least_depth_km)


class Fitter:
    """Fits to any weighting of the same earthquakes."""

    def __init__(
        self, rings: Rings, recorded: Floats, model: LossModel, attenuation: Attenuation
    ) -> None:
        self._recorded, self._killed = recorded, model.killed

        @lru_cache(maxsize=8)
        def by_grade(shift: float, lg_depth: float) -> Floats:
            deeper = replace(attenuation.equation, least_depth_km=10**lg_depth)
            return rings.by_grade(replace(attenuation, equation=deeper), shifted(model.laws, shift))

        self._by_grade = by_grade
        # Each earthquake's part in each country, by where the deaths would be.
        deaths = by_grade(*_START) @ self._killed
        self._parts = deaths / np.maximum(deaths.sum(axis=1, keepdims=True), 1e-300)
        self.whole = self.fit(np.ones(len(recorded)))

    def fit(self, weights: Floats) -> Fit:
        """In passes, since the priors count for less the better the data can be fitted."""
        found = self._pass(weights, _START, _USUAL_MISS)
        for _ in range(2):
            found = self._pass(weights, found.shape, found.miss)
        return found

    def _pass(self, weights: Floats, start: tuple[float, float], miss: float) -> Fit:
        recorded = self._recorded

        def residuals(shape: Floats) -> Floats:
            fit = self._levelled(shape, weights, miss)
            lg_factor = np.log10(fit.factor)
            return np.r_[
                np.sqrt(weights) * lg_ratio(fit.predicted, recorded) / miss,
                lg_ratio(weights @ fit.predicted, weights @ recorded) / _TOTAL,
                np.nan_to_num(np.log10(fit.countries)) / _COUNTRY,
                shape[0] / _SHIFT,
                (shape[1] - np.log10(_USUAL_DEPTH_KM)) / _DEPTH,
                lg_factor / (_FACTOR_ABOVE if lg_factor > 0 else _FACTOR_BELOW),
            ]

        limits = ([-MOST_SHIFT, 0], [MOST_SHIFT, 2])
        found = scipy.optimize.least_squares(
            residuals, start, bounds=limits, ftol=1e-4, x_scale=(1, 0.3)
        )
        return self._levelled(found.x, weights, miss)

    def _levelled(self, shape: Floats, weights: Floats, miss: float) -> Fit:
        """The factors that go with a shift and a least depth."""
        people, recorded = self._by_grade(*shape), self._recorded
        known = weights @ self._parts >= _LEAST_EVENTS_OF_A_COUNTRY
        in_all, own = np.tensordot(weights, people, 1), np.zeros(people.shape[1])

        def excess(lg_factor: float) -> float:
            total = np.sum(in_all * scaled(self._killed, 10 ** (lg_factor + own)))
            return float(total - weights @ recorded)

        def deaths() -> tuple[float, Floats]:
            common = 2.0 if excess(2) < 0 else -8.0
            if excess(-8) <= 0 <= excess(2):
                common = scipy.optimize.brentq(excess, -8, 2)
            return common, (people * scaled(self._killed, 10 ** (common + own))).sum(axis=-1)

        stiffness = np.diag(np.append(np.full(known.sum(), (miss / _COUNTRY) ** 2), 1e-9))
        for _ in range(3):
            by_country = deaths()[1]
            total = by_country.sum(axis=1)
            slopes = np.c_[by_country[:, known], total] / (total[:, None] + 1)
            wanted = slopes[:, :-1] @ own[known] - lg_ratio(total, recorded)
            weighted = slopes.T * weights
            own[known] = np.linalg.solve(weighted @ slopes + stiffness, weighted @ wanted)[:-1]
        common, by_country = deaths()
        countries = np.where(known, 10**own, np.nan)
        predicted = by_country.sum(axis=1)
        rms = np.sqrt(np.average(lg_ratio(predicted, recorded) ** 2, weights=weights))
        return Fit(
            shape[0], 10 ** shape[1], 10**common, countries, predicted, max(rms, _LEAST_MISS)
        )

    def cross_validated(self, fold: np.ndarray) -> Floats:
        """Each earthquake's deaths by a fit that did not see its fold."""
        predicted = np.zeros(len(fold))
        for number in np.unique(fold):
            predicted[fold == number] = self.fit(1.0 * (fold != number)).predicted[fold == number]
        return predicted

    def errors(self, rng: np.random.Generator, progress: Progress) -> Floats:
        """Standard errors of the shift, least depth and lg factor, by the Bayesian bootstrap."""
        found = []
        for done in range(_RESAMPLES):
            progress(done / _RESAMPLES)
            weights = rng.exponential(size=len(self._recorded))
            fit = self._pass(weights / weights.mean(), self.whole.shape, self.whole.miss)
            found.append([fit.shift, fit.least_depth_km, np.log10(fit.factor)])
        return np.std(found, axis=0, ddof=1)


def deal_folds(recorded: Floats, folds: int) -> np.ndarray:
    """Earthquakes dealt out in order of their deaths, so that no fold has all the disasters."""
    return np.argsort(np.argsort(-recorded, kind="stable")) % folds


def event_range(predicted: Floats, recorded: Floats) -> tuple[float, ...]:
    return tuple(10 ** np.quantile(-lg_ratio(predicted, recorded), (0.1, 0.9)))


def mean_range(predicted: Floats, recorded: Floats, rng: np.random.Generator) -> tuple[float, ...]:
    """The 80% range of total recorded over total predicted, among resamples of the earthquakes."""
    drawn = rng.integers(len(recorded), size=(_RESAMPLED_TOTALS, len(recorded)))
    low, high = event_range(predicted[drawn].sum(axis=1), recorded[drawn].sum(axis=1))
    return min(low, 1.0), max(high, 1.0)


def unseen_limits(
    calibration: Calibration, unseen: Floats, recorded: Floats, fold: np.ndarray
) -> Floats:
    """Each earthquake's range, from the misses of the other folds."""
    limits = np.zeros((2, len(fold)))
    for number in np.unique(fold):
        others = event_range(unseen[fold != number], recorded[fold != number])
        limits[:, fold == number] = replace(calibration, event_range=others).around(
            unseen[fold == number]
        )
    return limits
