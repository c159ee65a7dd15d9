"""A mine's production blasts: those that its events are typed as, and those of --blasts."""

from typing import Any

import numpy as np
from pyproj import CRS

from ..._common import count
from ..._common.arrays import Bools, Ints
from ...io.local import has_points, read_points
from ...io.table import Table
from ...io.times import read_times
from ...mine import Record
from .._engine import Run, assume
from .._shared.event_kinds import typed_as_blasts

_SECOND = np.timedelta64(1, "s")
_BEFORE_S, _AFTER_S, _LOGGED_S, _NEAR_M = 2, 10, 90, 300


def read_blasts(
    run: Run[Any], table: Table, rows: Ints, record: Record, crs: CRS | None
) -> tuple[Bools, Record]:
    """Which events are blasts, and the blasts, with no energies and perhaps no places."""
    is_blast = typed_as_blasts(table)[rows]
    time, xyz = record.time[is_blast], record.xyz[is_blast]
    if run.options.blasts is not None:
        log = run.table("blasts")
        fired, unheard = read_times(log), 0
        places = np.full((len(log), 3), np.nan)
        places = read_points(log, crs, need_z=False) if has_points(log) else places
        for index, place in enumerate(places):
            fired[index], own = _recorded(record, fired[index], place)
            is_blast[own] = True
            unheard += not len(own) and record.time[0] <= fired[index] <= record.time[-1]
        if unheard:
            log.warn(
                "{label}: no event was recorded at the time of {blasts}. If there should be one, "
                "check the time zone.",
                blasts=count(int(unheard), "blast"),
            )
        assume(
            "[ours] An event is a listed blast from 2 s before its time to 10 s after, and within "
            "300 m. A time in whole minutes is moved to the largest event within 90 s."
        )
        time, xyz = np.r_[fired, time], np.r_[places, xyz]
    order = np.argsort(time, kind="stable")
    # The delays of one round, or one blast in both lists, are one blast.
    order = order[np.diff(time[order], prepend=np.datetime64("0001")) > _AFTER_S * _SECOND]
    return is_blast, Record(time[order], xyz[order], np.full(len(order), np.nan))


def _recorded(record: Record, time: np.datetime64, place: np.ndarray) -> tuple[np.datetime64, Ints]:
    def events(before_s: int, after_s: int) -> Ints:
        span = record.between(time - before_s * _SECOND, time + after_s * _SECOND)
        is_far = np.hypot(*(record.xyz[span, :2] - place[:2]).T) > _NEAR_M
        return span.start + np.flatnonzero(~is_far)

    if time == time.astype("datetime64[m]") and len(near := events(_LOGGED_S, _LOGGED_S)):
        time = record.time[near[record.energy[near].argmax()]]
    return time, events(_BEFORE_S, _AFTER_S)
