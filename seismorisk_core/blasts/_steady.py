"""Places that are active round the clock, as underground mines are. The hour tells nothing."""

import numpy as np

from .._common.arrays import Bools, Floats, Ints
from ._sites import group_sites

_LEAST_DAYS, _PERIODS, _REACH_KM = 20, 10, 3
_SHALLOW_KM, _LARGEST = 3, 4.5


def steady_sites(
    lon: Floats, lat: Floats, local_days: Floats, signs: dict[str, Floats], is_blast: Bools
) -> list[Ints]:
    """The events about each such place: shallow and small, at all hours, and month after month.

    A natural sequence comes in bursts, and dies away.
    """
    rest, found = np.flatnonzero(~is_blast), []
    span = np.ptp(local_days) + 1e-6
    for own in (rest[group] for group in group_sites(lon[rest], lat[rest], _REACH_KM)):
        when = local_days[own]
        depth, size = (signs.get(name, 0 * lon)[own] for name in ("depth", "magnitude"))
        periods = np.bincount(((when - local_days.min()) / span * _PERIODS).astype(int))
        at_night = np.mean((when % 1 < 0.25) | (when % 1 > 0.875))
        if (
            len(np.unique(np.floor(when))) >= _LEAST_DAYS
            and np.sum(periods >= 0.3 * len(own) / _PERIODS) >= 0.7 * _PERIODS
            and at_night > 0.15
            and np.mean(depth > _SHALLOW_KM) < 0.5
            and np.mean(size > _LARGEST) < 0.05
        ):
            found.append(own)
    return found
