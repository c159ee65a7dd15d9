"""Whether the events about a place keep a timetable.

A hypothesis is a share of blasts and the hours and days in which they come. Each event's
neighbours weigh the hypotheses, and the catalogue as a whole says which are common. No hypothesis
has blasts at all hours, so a swarm that is active day and night fits none of them.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from .._common.arrays import Floats, Ints, map_blocks
from .._common.globe import chord_to_km, unit_vectors

SLOTS = 48  # half-hours
_SHARES = (0.3, 0.6, 0.85, 0.99)
_OFF_HOURS = 0.01  # of a quarry's blasts
_NO_BLASTS = 0.7  # of places, before the catalogue says otherwise
_PRIOR_EVENTS = 30
_NEIGHBOURS, _EVENTS_AT_ONCE = 80, 500


@cache
def _hours() -> tuple[Floats, Floats]:
    """Timetables as densities over the slots with a mean of 1, and how likely each is."""
    slots = np.arange(SLOTS)

    def window(start: int, length: int) -> Floats:
        inside = ((slots - start) % SLOTS < length).astype(float)
        return 0.7 * inside + 0.15 * (np.roll(inside, 1) + np.roll(inside, -1))

    singles = [
        (s, n) for n in (1, 2, 4, 8, 12, 16, 20, 24) for s in range(0, SLOTS, 1 if n < 3 else 2)
    ]
    several = [[window(s, 2) for s in starts] for starts in combinations(range(0, SLOTS, 2), 2)]
    several += [[window(s, 4) for s in starts] for starts in combinations(range(0, SLOTS, 4), 3)]
    several += [
        [window(s + k, 2) for k in range(0, SLOTS, gap)] for gap in (12, 16) for s in range(gap)
    ]
    tables = np.array(
        [*(window(*each) for each in singles), *(np.max(each, axis=0) for each in several)]
    )
    tables = _OFF_HOURS + (1 - _OFF_HOURS) * tables / tables.mean(axis=1, keepdims=True)
    # Stations hear better at night, so a long night is no sign of blasts.
    by_day = tables[:, 12:40].sum(axis=1) / SLOTS > 0.9
    is_long = np.array([n > 8 for _, n in singles] + [False] * len(several))
    prior = np.where(by_day, 1, np.where(is_long, 0.002, 0.1)) * np.where(
        np.arange(len(tables)) < len(singles), 1, 0.2
    )
    return tables, prior / prior.sum()


@dataclass(frozen=True)
class Neighbours:
    """Each event's nearest others: (event, neighbour)."""

    index: Ints
    km: Floats
    day: Ints

    def weights(self, reach_km: float) -> Floats:
        """The events of one day weigh as one together, and those of an event's own day nothing."""
        near = 1 / (1 + (self.km / reach_km) ** 4)
        days = self.day[self.index]
        near[days == self.day[:, None]] = 0
        rows = np.arange(len(days), dtype=np.int64)[:, None]
        key = rows * (np.ptp(self.day) + 1) + days - self.day.min()
        group = np.unique(key, return_inverse=True)[1].reshape(days.shape)
        return near / np.maximum(np.bincount(group.ravel(), near.ravel())[group], 1)


def neighbours_of(lon: Floats, lat: Floats, day: Ints) -> Neighbours:
    vectors = unit_vectors(lon, lat)
    # Among events at one spot, as blasts moved to their quarry are, the nearest in time.
    points = np.c_[vectors, (day - day.min()) * 1e-11]
    chord, index = KDTree(points).query(points, k=[*range(1, min(_NEIGHBOURS, len(lon)) + 1)])
    return Neighbours(index, chord_to_km(chord), day)


@dataclass(frozen=True)
class Habits:
    """What the catalogue tells: blasts by weekday, earthquakes by slot, and the hypotheses."""

    weekdays: Floats
    natural: Floats
    prior: Floats


def first_habits() -> Habits:
    each = np.tile(_hours()[1], 2 * len(_SHARES))
    return Habits(
        np.ones(7), np.ones(SLOTS), np.r_[_NO_BLASTS, (1 - _NO_BLASTS) * each / each.sum()]
    )


def weigh(
    slot: Ints, near: Neighbours, weights: Floats, habits: Habits
) -> tuple[Floats, Floats, Floats]:
    """From its neighbours alone: each event's chance of being a blast at the time it came and of
    being an earthquake then, up to one factor; and the mean weight of each hypothesis.

    ``slot`` counts half-hours from Monday's midnight.
    """
    hours = _hours()[0] / habits.natural
    weeks = np.concatenate([np.kron(days, hours) for days in (habits.weekdays, np.ones(7))])
    blasts = np.concatenate(
        [np.zeros((1, 7 * SLOTS)), *(share * weeks for share in _SHARES)]
    ).astype(np.float32)
    natural = np.r_[1, 1 - np.repeat(_SHARES, len(weeks))].astype(np.float32)
    lg_fit, log_prior = np.log(blasts + natural[:, None]).T, np.log(habits.prior).astype(np.float32)
    layout = slot[near.index].ravel(), np.arange(len(slot) + 1) * weights.shape[1]
    counts = csr_array((weights.ravel().astype(np.float32), *layout), shape=(len(slot), 7 * SLOTS))
    by_slot, used = np.ascontiguousarray(blasts.T), []

    def work(rows: slice) -> Floats:
        posterior = counts[rows].toarray() @ lg_fit + log_prior
        posterior -= posterior.max(axis=1, keepdims=True)
        np.exp(posterior, out=posterior)
        posterior /= posterior.sum(axis=1, keepdims=True)
        used.append((rows.start, posterior.sum(axis=0, dtype=float)))
        return np.c_[
            np.einsum("eh,eh->e", posterior, by_slot[slot[rows]]), posterior @ natural
        ].astype(float)

    chances = map_blocks(work, len(slot), _EVENTS_AT_ONCE)
    return (
        chances[:, 0],
        chances[:, 1],
        np.sum([part for _, part in sorted(used, key=lambda u: u[0])], axis=0),
    )


def learn_habits(slot: Ints, blast: Floats, alone: Floats, used: Floats) -> Habits:
    """``alone`` is each event's weight, which is small within a sequence."""
    by_day = np.bincount(slot // SLOTS, blast * alone, 7) + 0.5
    by_slot = np.bincount(slot % SLOTS, (1 - blast) * alone, SLOTS) + 4
    # Detection changes smoothly through the day, and never favours working hours.
    smooth = np.fft.irfft(np.fft.rfft(by_slot)[:2], SLOTS) / by_slot.mean()
    natural = np.clip(smooth, 0.5, 1.5) if smooth[SLOTS // 2] < 1 else np.ones(SLOTS)
    prior = used + _PRIOR_EVENTS * first_habits().prior
    # Four fifths from the catalogue: a quarry unlike all the others must still be found.
    prior = 0.8 * prior / prior.sum() + 0.2 * first_habits().prior
    return Habits(by_day / by_day.mean(), natural / natural.mean(), prior)
