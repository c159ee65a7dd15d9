"""Pairing candidates with sounds and with a bulletin, one to one."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.sparse import coo_array

from .._common.arrays import Floats, Ints
from .._common.globe import azimuth, distance_km, wrap

# Origin times and picks of a sound are no better than this, which tells beside a quarry.
_TIMING_S = 2.0


@dataclass(frozen=True)
class Happenings:
    """Where and when, in seconds on a common clock."""

    lon: Floats
    lat: Floats
    seconds: Floats


def _within(times: Floats, earliest: Floats, latest: Floats) -> tuple[Ints, Ints]:
    """Every pair of a window and a time inside it."""
    order = np.argsort(times, kind="stable")
    first, last = (
        np.searchsorted(times[order], earliest),
        np.searchsorted(times[order], latest, "right"),
    )
    counts = np.maximum(last - first, 0)
    window = np.repeat(np.arange(len(first)), counts)
    nth = np.arange(counts.sum()) - (np.cumsum(counts) - counts)[window]
    return window, order[first[window] + nth]


def one_to_one(left: Ints, right: Ints, cost: Floats) -> Ints:
    """Which of the possible pairs to make: as many as can be, and of those the cheapest."""
    if not len(left):
        return left
    size = left.max() + right.max() + 2
    links = coo_array((np.ones(len(left)), (left, right + left.max() + 1)), shape=(size, size))
    group = scipy.sparse.csgraph.connected_components(links, directed=False)[1][left]
    order, chosen = np.argsort(group, kind="stable"), []
    for pairs in np.split(order, np.flatnonzero(np.diff(group[order])) + 1):
        rows, columns = (np.unique(side[pairs], return_inverse=True)[1] for side in (left, right))
        costs, which = (
            np.full((rows.max() + 1, columns.max() + 1), 1e6),
            np.full((rows.max() + 1, columns.max() + 1), -1),
        )
        costs[rows, columns], which[rows, columns] = cost[pairs], pairs
        chosen.append(which[scipy.optimize.linear_sum_assignment(costs)])
    found = np.concatenate(chosen)
    return found[found >= 0]


def heard(
    blasts: Happenings,
    sounds: Happenings,
    back_azimuth: Floats,
    station: Ints,
    speeds_km_s: tuple[float, float],
    degrees: float,
) -> tuple[Ints, Ints, Floats, Floats]:
    """The blast, the detection, the sound's speed and its miss in azimuth, for each pair."""
    found = []
    for number in np.unique(station):
        here = np.flatnonzero(station == number)
        lon, lat = sounds.lon[here[0]], sounds.lat[here[0]]
        km = distance_km(lon, lat, blasts.lon, blasts.lat)
        earliest, latest = (blasts.seconds + km / speed for speed in speeds_km_s[::-1])
        blast, sound = _within(sounds.seconds[here], earliest - _TIMING_S, latest + _TIMING_S)
        sound = here[sound]
        miss = wrap(back_azimuth[sound] - azimuth(lon, lat, blasts.lon[blast], blasts.lat[blast]))
        speed = km[blast] / np.maximum(sounds.seconds[sound] - blasts.seconds[blast], 1e-3)
        cost = (miss / degrees) ** 2 + np.minimum(
            ((speed - np.mean(speeds_km_s)) / np.ptp(speeds_km_s) * 2) ** 2, 4
        )
        fits = np.flatnonzero(np.abs(miss) <= degrees)
        made = fits[one_to_one(blast[fits], sound[fits], cost[fits])]
        found.append((blast[made], sound[made], speed[made], miss[made]))
    blast, sound, speed, miss = map(np.concatenate, zip(*found, strict=True))
    return blast, sound, speed, miss


def in_bulletin(blasts: Happenings, events: Happenings, seconds: float, km: float) -> Ints:
    """Each blast's event, or -1."""
    blast, event = _within(events.seconds, blasts.seconds - seconds, blasts.seconds + seconds)
    apart = distance_km(blasts.lon[blast], blasts.lat[blast], events.lon[event], events.lat[event])
    cost = (apart / km) ** 2 + ((events.seconds[event] - blasts.seconds[blast]) / seconds) ** 2
    near = np.flatnonzero(apart <= km)
    made, result = (
        near[one_to_one(blast[near], event[near], cost[near])],
        np.full(len(blasts.lon), -1),
    )
    result[blast[made]] = event[made]
    return result
