"""Silence is not safety: the network may have stopped."""

import numpy as np
import scipy

from ._record import DAY, Record, days

_USUAL_DAYS, _SHORTEST_GAP_DAYS, _MISSED_EVENTS = 30, 1 / 24, 9
_FAR_UNDER = 0.25


def usual_rate(record: Record, before: np.datetime64) -> float:
    """Events a day in the last 30 days that had any."""
    time = record.until(before).time
    time = time[time > time[-1] - days(_USUAL_DAYS)] if len(time) else time
    return (len(time) - 1) / max((time[-1] - time[0]) / DAY, 1e-3) if len(time) > 1 else 0.0


def gaps_in(record: Record, since: np.datetime64, at: np.datetime64) -> np.ndarray:
    """Rows of the start and end of each silence, far longer than usual, that reaches the shift."""
    span, rate = record.between(since, at), usual_rate(record, since) or usual_rate(record, at)
    earlier = record.time[record.window(since, _USUAL_DAYS)]
    rare = np.quantile(np.diff(earlier) / DAY, 0.998) if len(earlier) > 1000 else 0
    longest = max(_SHORTEST_GAP_DAYS, _MISSED_EVENTS / rate if rate else 0, rare)
    start = record.time[span.start - 1 : span.start] if span.start else np.array([since])
    marks = np.concatenate([start, record.time[span], [at]])
    ends = np.c_[marks[:-1], marks[1:]]
    return ends[np.diff(marks) / DAY > longest]


def is_hushed(seen: int, usual: float) -> bool:
    """Far fewer events than usual, and by more than chance."""
    return bool(seen < _FAR_UNDER * usual and scipy.special.pdtr(seen, usual) < 0.01)
