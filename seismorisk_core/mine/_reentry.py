"""How long the rock stays restless after a large event or a blast. All of it is our own."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from .._common.arrays import Floats
from ._record import Record, days

HOUR = days(1 / 24)
USUAL_RANGE, LONGEST_WAIT_HOURS, FIXED_WAIT_HOURS = 1.5, 48.0, 2.0
_RADII_M = np.array([50, 75, 100, 150, 200, 300, 500, 800.0])
_EDGES_HOURS = np.append(0, np.geomspace(1 / 360, 8, 22))
_AGES_HOURS = np.geomspace(1 / 60, LONGEST_WAIT_HOURS, 200)
_LEAST, _MOST, _CLEAR = 8, 300, 8.0


@dataclass(frozen=True)
class Decay:
    """Omori's law: k (E / energy)^alpha B^gamma / (t + c)^p events an hour, t hours after.

    They are above ``counted`` joules and within ``radius`` in plan. B is their rate there on the
    day before, and they come on top of ``background`` times B. ``k`` is 0 where the ``cases``
    showed no rise. The rest is the back-test: on so many later cases, the mean wait, and the rate
    over the usual during it, in the hour after it, and in the hour after a fixed wait.
    """

    cases: float
    counted: float
    radius: float
    energy: float
    k: float
    alpha: float
    gamma: float
    c: float
    p: float
    background: float
    tested: float = 0
    mean_wait: float = 0
    while_waiting: float = 0
    after_waiting: float = 0
    after_fixed: float = 0

    def usual(self, hours: Floats) -> float:
        """Events an hour, from the times of those nearby."""
        return self.background * _day_before(hours)

    def excess(self, energy: float, hours: Floats) -> float:
        size = (energy / self.energy) ** self.alpha if self.alpha else 1
        return self.k * size * _day_before(hours) ** self.gamma

    def waits(self, energy: float, hours: Floats, ages: Floats) -> Floats:
        """Hours until the rate should be back in its usual range, as advised at rising ages.

        More aftershocks than the law expects lengthen the wait. Nothing shortens it.
        """
        usual, excess = self.usual(hours), self.excess(energy, hours)
        seen = np.searchsorted(hours, ages, side="right") - np.sum(hours < 0)
        so_far = _omori(ages, self.c, self.p) - _omori(0, self.c, self.p)
        # By Bayes's rule, where the strengths of sequences differ exponentially.
        share = excess * so_far / (excess * so_far + usual * ages + 1e-12)
        strength = np.maximum((1 + seen * share) / (1 + excess * so_far), 1)
        wait = (strength * excess / ((USUAL_RANGE - 1) * usual)) ** (1 / self.p) - self.c
        return np.maximum.accumulate(np.clip(wait, 0, LONGEST_WAIT_HOURS))


def _omori(hours: Floats | float, c: float, p: float) -> Floats:
    """An integral of 1 / (t + c)^p."""
    return scipy.special.boxcox(hours + c, 1 - p)


def _day_before(hours: Floats) -> float:
    return (np.sum((hours >= -24) & (hours < 0)) + 1) / 24


def nearby(
    record: Record, time: np.datetime64, xyz: Floats, counted: float
) -> tuple[Floats, Floats]:
    """The hours after it, and the metres from it in plan, of the events about that time.

    All are near a blast that has no place.
    """
    span = record.between(time - days(1), time + days(LONGEST_WAIT_HOURS / 24 + 1))
    hours = (record.time[span] - time) / HOUR
    keep = (record.energy[span] > counted) & (hours != 0)
    return hours[keep], np.nan_to_num(np.hypot(*(record.xyz[span][keep, :2] - xyz[:2]).T))


def main_events(record: Record, large: float) -> Record:
    """The large events that no larger one came before within the hour."""
    events = record.take(record.energy > large)
    first = np.searchsorted(events.time, events.time - HOUR)
    before = [events.energy[start:own].max(initial=0) for own, start in enumerate(first)]
    return events.take(events.energy > np.array(before))


def _chosen(record: Record, cases: Record) -> Record:
    """The largest, or else the latest, of those with a day of record on each side."""
    cases = cases.take(cases.between(record.time[0] + days(1), record.time[-1] - days(1)))
    return cases.take(np.sort(np.lexsort((cases.time, np.nan_to_num(cases.energy)))[-_MOST:]))


def stacked(record: Record, cases: Record, decay: Decay) -> Floats:
    """Rows of the hours after, and the rate over the usual: as seen, and by the law."""
    cases, edges = _chosen(record, cases), _EDGES_HOURS[::2]
    if len(cases.time) < _LEAST:
        return np.empty((0, 3))
    around = (
        nearby(record, *case, decay.counted) for case in zip(cases.time, cases.xyz, strict=True)
    )
    times = [hours[metres <= decay.radius] for hours, metres in around]
    usual = sum(map(decay.usual, times)) * np.diff(edges)
    excess = sum(map(decay.excess, cases.energy, times)) * np.diff(_omori(edges, decay.c, decay.p))
    seen = np.histogram(np.concatenate(times), edges)[0]
    return np.c_[(edges[:-1] + edges[1:]) / 2, seen / usual, 1 + excess / usual]


def fit_decay(record: Record, cases: Record, counted: float) -> Decay | None:
    """With the back-test of a fit to the first two thirds. None if the ``cases`` are too few."""
    cases = _chosen(record, cases)
    if len(cases.time) < _LEAST:
        return None
    around = [nearby(record, *case, counted) for case in zip(cases.time, cases.xyz, strict=True)]
    whole, split = _fit(around, cases.energy, counted), 2 * len(around) // 3
    early = _fit(around[:split], cases.energy[:split], counted)
    if not (early.k and whole.k):
        return whole
    seen, usual = np.zeros((2, len(around) - split, 3))
    waits = []
    for row, ((hours, metres), energy) in enumerate(
        zip(around[split:], cases.energy[split:], strict=True)
    ):
        hours = hours[metres <= early.radius]
        advised, rate = early.waits(energy, hours, _AGES_HOURS), early.usual(hours)
        waits.append(wait := _AGES_HOURS[np.argmax(advised <= _AGES_HOURS)])
        spans = np.array([(0, wait), (wait, wait + 1), (FIXED_WAIT_HOURS, FIXED_WAIT_HOURS + 1)])
        seen[row], usual[row] = (
            np.diff(np.searchsorted(hours, spans))[:, 0],
            rate * np.diff(spans)[:, 0],
        )
    during, after, fixed = (seen.sum(axis=0) / np.maximum(usual.sum(axis=0), 1e-9)).tolist()
    return replace(
        whole,
        tested=len(waits),
        mean_wait=float(np.mean(waits)),
        while_waiting=during,
        after_waiting=after,
        after_fixed=fixed,
    )


def _fit(around: list[tuple[Floats, Floats]], energy: Floats, counted: float) -> Decay:
    """The radius holds four fifths of the first half hour's excess."""
    excess = sum(
        (np.select([(hours > 0) & (hours <= 0.5), hours < 0], [1, -0.5 / 24]))
        @ (metres[:, None] <= _RADII_M)
        for hours, metres in around
    )
    radius = _RADII_M[np.argmax(excess >= 0.8 * np.max(excess))]
    times = [hours[metres <= radius] for hours, metres in around]
    counts = np.array([np.histogram(hours, _EDGES_HOURS)[0] for hours in times])
    before = np.array(list(map(_day_before, times)))[:, None]
    # Fitted with the law, the background would trade places with its tail.
    later = sum(np.sum((hours > 8) & (hours <= 24)) + 2 / 3 for hours in times) / 16
    background = min(later / before.sum(), 1)
    steady = background * before * np.diff(_EDGES_HOURS)
    has_sizes = bool(np.all(energy > 0))
    middle = float(np.median(energy)) if has_sizes else 1.0
    sizes = (energy / middle if has_sizes else np.ones(len(times)))[:, None]

    def misfit(expected: Floats) -> float:
        return float(np.sum(expected - counts * np.log(expected)))

    def expected(q: Floats) -> Floats:
        shape = np.diff(_omori(_EDGES_HOURS, np.exp(q[2]), q[3]))
        return steady + np.exp(q[0]) * sizes ** q[1] * before ** q[4] * shape

    bounds = (-8, 10), (0, 1.2 * has_sizes), (-7, -0.7), (0.7, 2.5), (0, 1)
    start = (0, 0.3 * has_sizes, -4, 1, 0.5)
    best = scipy.optimize.minimize(
        lambda q: misfit(expected(q)) / (counts.sum() + 1), start, bounds=bounds, tol=1e-10
    )
    is_clear = (
        misfit(steady * max(counts.sum(), 1) / steady.sum()) - misfit(expected(best.x)) > _CLEAR
    )
    ln_k, alpha, ln_c, p, gamma = best.x.tolist()
    law = np.exp(ln_k) * is_clear, alpha, gamma, np.exp(ln_c), p, background
    return Decay(len(times), counted, float(radius), middle, *map(float, law))


@dataclass(frozen=True)
class Restlessness:
    """``seen`` and ``usual`` are events an hour; the first is over the last hour, or since."""

    wait_hours: float
    seen: float
    usual: float
    is_high: bool


def restlessness(
    record: Record, decay: Decay, case: tuple[np.datetime64, Floats, float], at: np.datetime64
) -> Restlessness:
    """After the event or blast of this time, place and energy, by the events up to ``at``."""
    hours, metres = nearby(record.until(at), *case[:2], decay.counted)
    hours, age = hours[metres <= decay.radius], (at - case[0]) / HOUR
    usual, span = decay.usual(hours), min(age, 1.0)
    events = int(np.sum(hours > age - span))
    is_high = events and scipy.special.pdtrc(events - 1, USUAL_RANGE * usual * span) < 0.05
    ages = np.append(_AGES_HOURS[age > _AGES_HOURS], age)
    wait = float(decay.waits(case[2], hours, ages)[-1]) if decay.k else np.nan
    return Restlessness(wait, events / span if span else np.nan, usual, bool(is_high))
