"""The forecast's weights, by maximum likelihood on a mine's own past."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import scipy

from .._common import bad_input, count, joules, rounded
from .._common.arrays import Floats, Ints, Progress
from ._forecast import AGES_DAYS, SIZES, Forecast, Past, Target, recent_rates, size_of
from ._record import DAY, Record, days

_BLURS_M, _TALLER, _TALLEST_M = (12, 25, 40, 70, 150, 400, 1000), (1, 4, 10), 1600
_LEAST_DAYS, _LEAST_STEPS, _MOST_STEPS = 14, 14, 1500
_LEAST_LARGE, _ENOUGH, _MOST_TARGETS = 3, 150, 2500
# More rounds would begin to fit the noise.
_ROUNDS, _WIDEST_SHARE = 100, 0.01


def check_record(record: Record, target: Target) -> None:
    span = (record.time[-1] - record.time[0]) / DAY if len(record.time) else 0.0
    if span < (needed := max(_LEAST_DAYS, _LEAST_STEPS * target.hours / 24)):
        raise bad_input(
            "the record is too short to fit a forecast: it covers {span} days, and needs {needed}.",
            span=rounded(span),
            needed=rounded(needed),
        )
    if len(record.time) < _ENOUGH:
        raise bad_input(
            "too few events to fit a forecast: {events}, and it needs {needed}.",
            events=count(len(record.time), "event"),
            needed=_ENOUGH,
        )
    if (large := int(np.sum(record.energy > target.large))) < _LEAST_LARGE:
        raise bad_input(
            "too few large events to fit a forecast: {events} above {large}. Give --large "
            "{lower:.3g} or less.",
            events=count(large, "event"),
            large=joules(target.large),
            lower=0.99 * np.sort(record.energy)[-10],
        )


def _threshold(energy: Floats, large: float) -> tuple[float, float]:
    """Where large events are few: a lower energy, and the share of events over it that are large.

    The recurrence law gives that share, and the count of large events then corrects it.
    """
    seen, lower = np.sum(energy > large), np.sort(energy)[-min(_ENOUGH, len(energy) // 2) - 1]
    above = energy[energy > lower]
    if seen >= 2 / 3 * _ENOUGH or lower >= large or lower <= 0:
        return large, 1.0
    by_law = max((large / lower) ** (-1 / np.log(above / lower).mean()), 1e-9)
    return float(lower), float((seen + 5) / (len(above) + 5 / by_law))


class Evidence:
    """What each term of the forecast would have said of each step of a record."""

    def __init__(
        self, record: Record, target: Target, origin: Sequence[float], progress: Progress
    ) -> None:
        check_record(record, target)
        self.record, self.target = record, target
        self.above, self.share = _threshold(record.energy, target.large)
        is_large = record.energy > self.above
        known = (
            np.empty(0) if record.moment is None else record.moment[is_large & (record.moment > 0)]
        )
        self.usual_moment = float(np.median(known)) if len(known) > is_large.sum() / 2 else 0.0
        self.past = Past(record, target, origin, self.above, self.usual_moment)
        step, span = days(target.hours / 24), record.time[-1] - record.time[0]
        steps = min(int((span - min(span / 7, days(7))) / step), _MOST_STEPS)
        self.moments = record.time[-1] - step * np.arange(steps, 0, -1)
        self.events = np.flatnonzero(is_large & (record.time > self.moments[0]))
        self.step = np.searchsorted(self.moments, record.time[self.events]) - 1
        self.seen = np.bincount(self.step, minlength=steps)
        if np.sum(self.step < 2 * steps // 3) < _LEAST_LARGE:
            raise bad_input(
                "too few large events to fit a forecast: they nearly all lie at one end of the "
                "record. Lower --large, or wait for more."
            )
        self.blurs = np.array(
            [
                (blur, blur * taller)
                for blur, taller in product(_BLURS_M, _TALLER[: 1 if target.plan else None])
                if blur * taller <= _TALLEST_M
            ],
            float,
        )
        self._chosen = np.unique(np.linspace(0, len(self.events) - 1, _MOST_TARGETS).astype(int))
        self._here, self._anywhere = self._terms(progress)

    def _terms(self, progress: Progress) -> tuple[Floats, Floats]:
        """Each term in each event's block, and in the whole mine: (event, blur, size, age)."""
        past, steps = self.past, self.step[self._chosen]
        blocks = np.floor(past.in_blocks(self.record.xyz[self.events[self._chosen]]))
        here = np.zeros((len(steps), len(self.blurs), len(SIZES) * len(AGES_DAYS)))
        anywhere = np.zeros_like(here)
        for step, state in enumerate(past.states(self.moments)):
            if len(events := np.flatnonzero(steps == step)):
                rates = state.reshape(len(state), -1)
                # What has faded to nothing would be a subnormal number, which is very slow.
                rates, anywhere[events] = (
                    (rates * (rates > 1e-12)).astype(np.float32),
                    rates.sum(axis=0),
                )
            for event in events:
                reach = np.ones((len(rates), len(self.blurs)), np.float32)
                for axis, low in enumerate(blocks[event, : 3 - self.target.plan]):
                    own = past.blurred(axis, low + np.arange(2.0), self.blurs[:, axis // 2])
                    own = np.where(own > 1e-9, own, 0)[..., 0].T.astype(np.float32)
                    reach *= own.take(past.tiles[axis, : len(rates)], axis=0)
                here[event] = reach.T @ rates
            progress((step + 1) / len(self.moments))
        shape = len(steps), len(self.blurs), len(SIZES), len(AGES_DAYS)
        return here.reshape(shape), anywhere.reshape(shape)

    def fit(self, steps: int, *, steady: bool = False) -> Forecast:
        """On so many first steps. A ``steady`` forecast has no memory: only the long-run map."""
        record, moments, seen = self.record, self.moments[:steps], self.seen[:steps]
        energy = record.until(moments[-1] + days(self.target.hours / 24)).energy
        ratio = float(np.sum(energy > self.above) / size_of(energy, self.above).sum())
        rates = recent_rates(record, moments, self.above, ratio)
        weights = np.full(rates.shape[1], 1 / rates.shape[1])
        for _ in range(3 * _ROUNDS):
            # Each rate is as good as unbiased, so the weights are kept to a sum of 1.
            expected = (rates @ weights + 1e-9) * self.target.hours / 24
            weights *= (seen / expected) @ rates / (rates.sum(axis=0) + 1e-9)
            weights /= weights.sum()
        return Forecast(
            *(self.target, self.above, self.share, self.usual_moment),
            *(float(seen.mean() * 24 / self.target.hours), ratio, weights),
            _shape(seen, expected),
            self._fit_terms(self.step[self._chosen] < steps, steady),
        )

    def _fit_terms(self, rows: np.ndarray, steady: bool) -> Floats:
        here, anywhere = self._here[rows], self._anywhere[rows]
        usual = anywhere.mean(axis=0) + 1e-30
        here, anywhere = ((each / usual).reshape(len(each), -1) for each in (here, anywhere))
        start = np.ones(usual.shape)
        start[:, SIZES.index("moment")] = bool(self.usual_moment)
        start[..., :-1] *= not steady
        weights = start.ravel() / start.sum()
        for _ in range(_ROUNDS):
            gain, cost = (1 / (each @ weights + 1e-12) @ each for each in (here, anywhere))
            weights *= gain / (cost + 1e-30)
            weights /= weights.sum() + 1e-300
        weights = np.where(weights > 1e-3, weights, 0).reshape(usual.shape)
        # So that no place near the mine is given no chance at all.
        weights[-1, 0, -1] = max(weights[-1, 0, -1], _WIDEST_SHARE)
        blur, size, age = np.nonzero(weights)
        return np.c_[size, age, self.blurs[blur], (weights / usual)[blur, size, age]]


def _shape(seen: Ints, expected: Floats) -> float:
    shapes = np.geomspace(0.2, 200, 61)[:, None]
    fits = scipy.stats.nbinom.logpmf(seen, shapes, shapes / (shapes + expected)).sum(axis=1)
    return float(shapes[fits.argmax(), 0])
