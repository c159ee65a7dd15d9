"""The chance that each event of a bare catalogue is a blast.

The timetable of its place gives the first odds. Each other sign multiplies them by how much more
often its value is seen in blasts than in earthquakes. Those frequencies start from what is usual,
and are then learnt from the catalogue itself.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import expit

from .._common.arrays import Bools, Floats, Ints, Progress
from .._common.globe import km_to_chord, unit_vectors
from ._timetables import SLOTS, first_habits, learn_habits, neighbours_of, weigh

_REACHES_KM = (1.5, 3, 6, 12, 24)
_ROUNDS = 4
_PRIOR_EVENTS = 25
_SEQUENCE_DAYS, _SEQUENCE_KM = 0.5, 15
# A quarry's blasts at weekends, their share of its events, and ln odds that a place is one.
_AT_WEEKENDS, _OF_A_QUARRY, _QUARRY_ODDS = 0.05, 0.9, -2.0
_ZONE_STEP_S, _BESIDE_S, _PILE = 900, 300, 3


@dataclass(frozen=True)
class Sign:
    """Classes split at ``edges``, with their usual weights among blasts and among earthquakes."""

    edges: tuple[float, ...]
    blasts: tuple[float, ...]
    earthquakes: tuple[float, ...]

    def log_ratio(self, values: Floats, blast: Floats, natural: Floats) -> Floats:
        """``blast`` and ``natural`` are each event's weight in either kind. NaN tells nothing."""
        known = ~np.isnan(values)
        classes, shares = np.searchsorted(self.edges, values[known], side="right"), []
        for usual, weight in ((self.blasts, blast), (self.earthquakes, natural)):
            prior = _PRIOR_EVENTS * np.array(usual) / sum(usual)
            counts = np.bincount(classes, weight[known], len(usual)) + prior
            # Without the event itself, or a lone large earthquake at noon would vouch for itself.
            shares.append((counts[classes] - weight[known]) / (counts.sum() - weight[known]))
        result = np.zeros(len(values))
        result[known] = np.log(np.maximum(shares[0], 1e-9) / np.maximum(shares[1], 1e-9))
        return result


SIGNS = {
    "depth": Sign(
        (1, 2.5, 5, 8, 12, 20, 40), (55, 20, 12, 6, 4, 2, 0.5, 0.01), (8, 8, 16, 22, 22, 14, 7, 3)
    ),
    "magnitude": Sign((3, 3.5, 4, 4.5, 5), (90, 7, 2, 0.5, 0.05, 0.001), (80, 9, 5, 3, 2, 1)),
    "unlike": Sign(
        (-1, -0.5, -0.25, 0.25, 0.5, 1), (1, 7, 14, 56, 14, 7, 1), (10, 20, 14, 26, 10, 12, 8)
    ),
    "sequence": Sign((1, 2, 4, 10), (80, 13, 5.5, 1, 0.02), (55, 12, 10, 10, 13)),
    "quarry": Sign((1, 2, 4), (60, 22, 10, 8), (5, 8, 15, 72)),
    "ratio": Sign((-0.1, 0.1, 0.25, 0.4, 0.6), (35, 35, 17, 8, 4, 1), (2, 8, 15, 25, 28, 22)),
}


@dataclass(frozen=True)
class Screened:
    """``odds`` has each sign's natural logarithm, "timetable" among them; ``values`` its value."""

    probability: Floats
    odds: Mapping[str, Floats]
    values: Mapping[str, Floats]
    reach_km: float


def is_bare_date(seconds: Floats) -> Bools:
    """Whether a time, in seconds since 1970, only stands in for a time of day that is not known.

    Such are midnight in UTC, and any other exact quarter of an hour (the midnight or noon of some
    zone) that has far more events than the minutes about it.
    """
    clock = seconds % 86_400
    is_bare = clock == 0
    for moment in np.unique(clock[clock % _ZONE_STEP_S == 0]):
        pile = clock == moment
        beside = np.sum(~pile & (np.abs(clock - moment) <= _BESIDE_S))
        is_bare |= pile & (pile.sum() >= _PILE * (beside + 1))
    return is_bare


def screen(
    lon: Floats, lat: Floats, local_days: Floats, given: Mapping[str, Floats], progress: Progress
) -> Screened:
    """``local_days`` count from a Monday's midnight, on the local clock.

    ``given`` may hold "depth" (km), "magnitude", "quarry" (km to the nearest) and "ratio" (lg S/P).
    """
    slot = (local_days % 7 * SLOTS).astype(np.intp) % (7 * SLOTS)
    near, habits = neighbours_of(lon, lat, np.floor(local_days).astype(np.intp)), first_habits()
    values = {**given, "sequence": _company(lon, lat, local_days)}
    alone = 1 / (1 + values["sequence"])
    # The reach that best foretells the events' times is that of the catalogue's location errors.
    fits = [
        alone @ np.log(np.add(*weigh(slot, near, near.weights(km), habits)[:2]))
        for km in _REACHES_KM
    ]
    reach = _REACHES_KM[int(np.argmax(fits))] if max(fits) > 3 else _REACHES_KM[2]
    weights = near.weights(reach)
    if "quarry" in given:
        values["quarry"] = given["quarry"] / max(reach, 3)
    probability, odds = np.zeros(len(lon)), {}
    for done in range(_ROUNDS):
        progress(done / _ROUNDS)
        as_blast, as_natural, used = weigh(slot, near, weights, habits)
        odds = {"timetable": np.log(np.maximum(as_blast, 1e-12) / as_natural)}
        probability = probability if done else expit(odds["timetable"]) * (values["sequence"] < 4)
        if "magnitude" in given:
            values["unlike"] = _unlike(
                given["magnitude"], near.index, weights * probability[near.index]
            )
        odds |= {
            name: SIGNS[name].log_ratio(v, probability, 1 - probability)
            for name, v in values.items()
        }
        probability = expit(sum(odds.values()))
        habits = learn_habits(slot, probability, alone, used)
    return Screened(probability, odds, {**values, **given}, reach)


def screen_by_dates(
    lon: Floats, lat: Floats, days: Floats, given: Mapping[str, Floats]
) -> Screened:
    """With no times of day. The first odds are from whether a place rests at weekends."""
    near, at_weekend = neighbours_of(lon, lat, np.floor(days).astype(np.intp)), days % 7 >= 5
    weights, reach = near.weights(_REACHES_KM[1]), _REACHES_KM[1]
    # How much more often than an earthquake a blast comes on each event's day.
    as_blast = np.where(at_weekend, _AT_WEEKENDS / 2, (1 - _AT_WEEKENDS) / 5) * 7
    evidence = (weights * np.log(_OF_A_QUARRY * as_blast + 1 - _OF_A_QUARRY)[near.index]).sum(
        axis=1
    )
    share = _OF_A_QUARRY * expit(evidence + _QUARRY_ODDS)
    values = {**given, "sequence": _company(lon, lat, days)}
    if "quarry" in given:
        values["quarry"] = given["quarry"] / reach
    odds = {"weekdays": np.log(np.maximum(share * as_blast, 1e-12) / (1 - share))}
    probability = expit(odds["weekdays"])
    for _ in range(_ROUNDS):
        odds |= {n: SIGNS[n].log_ratio(v, probability, 1 - probability) for n, v in values.items()}
        probability = expit(sum(odds.values()))
    return Screened(probability, odds, {**values, **given}, reach)


def _company(lon: Floats, lat: Floats, days: Floats) -> Floats:
    """How many other events came near each one in both place and time."""
    points = np.c_[unit_vectors(lon, lat) / km_to_chord(_SEQUENCE_KM), days / _SEQUENCE_DAYS]
    return KDTree(points).query_ball_point(points, 1, return_length=True) - 1.0


def _unlike(magnitude: Floats, index: Ints, weights: Floats) -> Floats:
    """Each magnitude less that of the blasts near it; NaN where there are too few of them."""
    weights = weights * ~np.isnan(magnitude[index])
    total = weights.sum(axis=1)
    usual = (weights * np.nan_to_num(magnitude[index])).sum(axis=1) / np.where(
        total >= 2, total, np.nan
    )
    return magnitude - usual
