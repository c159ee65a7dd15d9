"""A mine's events."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._common.arrays import Floats

DAY = np.timedelta64(86_400_000_000, "us")


def days(length: float) -> np.timedelta64:
    """In whole microseconds, so that "exactly T old" is exact."""
    return np.timedelta64(round(length * 86_400e6), "us")


@dataclass(frozen=True)
class Record:
    """Events in order of time. ``xyz`` is east, north and up."""

    time: NDArray[np.datetime64]
    xyz: Floats
    energy: Floats
    # In newton metres, and NaN where it is not known.
    moment: Floats | None = None

    def between(self, after: np.datetime64, until: np.datetime64) -> slice:
        """The events later than ``after``, up to and with ``until``."""
        start, stop = np.searchsorted(self.time, [after, until], side="right")
        return slice(int(start), int(stop))

    def window(self, at: np.datetime64, length_days: float) -> slice:
        """The events of age 0 or more, and less than the length."""
        return self.between(at - days(length_days), at)

    def until(self, moment: np.datetime64) -> "Record":
        return self.take(slice(np.searchsorted(self.time, moment, side="right")))

    def take(self, events: slice | np.ndarray) -> "Record":
        moment = None if self.moment is None else self.moment[events]
        return Record(self.time[events], self.xyz[events], self.energy[events], moment)
