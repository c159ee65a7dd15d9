"""A mine's events, and the moment of a map."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS

from ..._common import bad_input, count, marked, rounded, tr
from ..._common.arrays import Bools, Floats, Ints
from ...io.columns import joined
from ...io.local import layer_of, mine_crs, read_points
from ...io.raw import Reading
from ...io.status import Status, has_status, read_statuses
from ...io.table import Table
from ...io.times import iso, read_times, time_of
from ...mine import DAY, Record
from .._engine import Run, alert, assume, warn, warn_as_is
from .._engine.options import HasEveryMineJob
from ._blasts import read_blasts
from ._clock import clock

RATES_DANGER = marked(
    "The method rates danger; it does not predict bursts. A low level is no proof of safety."
)
_STALE_DAYS, _VAGUE_M, _FEW_COUNTED, _MOST_LG_MOMENT = 1, 100, 0.05, 25


@dataclass(frozen=True)
class Mine:
    """``record`` is in order of time, and ``rows`` finds each of its events in ``table``.

    ``remark`` says what was left out, for the top of the report.
    """

    table: Table
    rows: Ints
    record: Record
    crs: CRS | None
    remark: str
    is_blast: Bools
    blasts: Record

    @cached_property
    def height(self) -> float:
        """The middle one of the events, at which what has no height of its own is shown."""
        z = self.record.xyz[:: len(self.rows) // 10_000 + 1, 2]
        return 0.0 if np.isnan(z).all() else float(np.nanmedian(z))

    def heights_of(self, xyz: Floats) -> Floats:
        return np.nan_to_num(xyz[:, 2], nan=self.height)

    def without_blasts(self) -> "Mine":
        if not self.is_blast.any():
            return self
        if self.is_blast.all():
            raise self.table.error("{label}: every event is a blast.")
        kept = ~self.is_blast
        blasts = count(int(self.is_blast.sum()), "blast")
        self.table.warn("{label}: {blasts} left out.", blasts=blasts)
        return replace(
            self, rows=self.rows[kept], record=self.record.take(kept), is_blast=self.is_blast[kept]
        )

    def points(self, events: Ints, results: dict[str, Any]) -> gpd.GeoDataFrame:
        """These events with their input columns and results, in the input's order."""
        order = np.argsort(self.rows[events])
        record, events = self.record, events[order]
        xyz = record.xyz[events]
        as_read = {"time": iso(record.time[events]), "x": xyz[:, 0], "y": xyz[:, 1], "z": xyz[:, 2]}
        as_read["energy"] = record.energy[events]
        frame = joined(
            self.table.take(self.rows[events]), as_read, {k: v[order] for k, v in results.items()}
        )
        return layer_of(
            frame, shapely.points(*xyz.T[:2], self.heights_of(xyz)), self.crs, "Point Z"
        )


def usable_events(table: Table) -> tuple[Table, str]:
    """The rows that ``locate`` did not mark as unusable, and a sentence on the others."""
    if not has_status(table):
        return table, ""
    statuses = read_statuses(table)
    if (unusable := statuses != Status.LOCATED).all():
        problem = tr("leaves no event to use: all are not located or not sized.")
        table.stop(unusable, "status" if "status" in table else "status_code", problem)
    if not unusable.any():
        return table, ""
    remark = tr(
        "{events} left out as not located or not sized.", events=count(int(unusable.sum()), "event")
    )
    if clipped := int(np.sum(statuses == Status.CLIPPED)):
        remark += " " + tr(
            "The records of {clipped:,} are clipped, so they may be the largest: give them an "
            "energy.",
            clipped=clipped,
        )
    warn_as_is(f"{table.label}: {remark}")
    return table.take(np.flatnonzero(~unusable)), f" {remark}"


def has_energy(run: Run[HasEveryMineJob], table: Table) -> bool:
    return (
        "energy" in table or "lg_energy" in table or run.options.energy_from_magnitude is not None
    )


def read_energy(run: Run[HasEveryMineJob], table: Table, *, required: bool = True) -> Floats:
    """In joules: from a column of energy or of its logarithm, or from a magnitude if told how."""
    if (relation := run.options.energy_from_magnitude) is not None:
        if len(relation) != 2 or not (0 < relation[1] <= 5 and abs(relation[0]) <= 20):
            raise bad_input(
                "--energy-from-magnitude needs A and B of lg E = A + B M, such as 4.8,1.5."
            )
        a, b = relation
        assume("Energy comes from the magnitude, by lg E = {a:g} + {b:g} M.", a=a, b=b)
        return 10 ** (a + b * table.numbers("magnitude", -8, 8, required=required))
    if "lg_energy" in table and "energy" not in table:
        return 10 ** table.numbers("lg_energy", -10, 20, required=required)
    if required and "energy" not in table and "magnitude" in table:
        raise table.error(
            "{label}: it has a magnitude but no energy. Give the mine's own relation with "
            "--energy-from-magnitude A,B, or name a column with --field energy=COLUMN."
        )
    return table.numbers("energy", 0, required=required)


def read_mine(
    run: Run[Any],
    least_j: float,
    z_range: Sequence[float] | None = None,
    *,
    need_z: bool = True,
    whole: bool = False,
) -> Mine:
    """``least_j`` is the energy above which an event counts.

    Moments and blasts are read only for the ``whole``, or where the blasts are to be left out.
    """
    table, remark = usable_events(run.table("events"))
    crs, z_range = mine_crs(table, run.crs), heights(z_range)
    xyz = read_points(table, crs, need_z=need_z or z_range is not None)
    time, energy = read_times(table), read_energy(run, table)
    rows = np.argsort(time, kind="stable")
    if z_range:
        rows = rows[(xyz[rows, 2] >= z_range[0]) & (xyz[rows, 2] <= z_range[1])]
        if not len(rows):
            raise table.error(
                "--z-range leaves no event: z in {label} runs from {least:g} to {most:g}, upwards.",
                least=xyz[:, 2].min(),
                most=xyz[:, 2].max(),
            )
        if outside := len(table) - len(rows):
            table.warn(
                "{label}: {events} outside --z-range left out.", events=count(outside, "event")
            )
            remark += " " + tr("{events} left out by height.", events=count(outside, "event"))
    if "error_h" in table.raw.frame:
        errors = table.with_columns(["error_h"]).numbers("error_h", required=False)
        if vague := int(np.sum(errors > _VAGUE_M)):
            table.warn(
                "{label}: {events} located no better than {metres} m. They count where they "
                "lie; --where can leave them out.",
                events=count(vague, "event"),
                metres=_VAGUE_M,
            )
    # Most files are in order, and a copy of millions of events takes time.
    taken = slice(None) if np.array_equal(rows, np.arange(len(time))) else rows
    _check_counted(table, energy[taken], least_j)
    moment = _moments(table)[rows] if whole and "moment" in table else None
    record = Record(time[taken], xyz[taken], energy[taken], moment)
    same = (np.diff(record.time) == np.timedelta64(0, "s")) & (np.diff(record.energy) == 0)
    if twice := int((record.xyz[:-1][same] == record.xyz[1:][same])[:, :2].all(axis=1).sum()):
        table.warn(
            "{label}: {rows} repeat an event exactly, and count again.", rows=count(twice, "row")
        )
    assume(
        "Positions are in {crs}: x east, y north and z up. Times in the files are UTC."
        if crs
        else "Positions are in the mine's own metres, with no CRS: x east, y north and z up. "
        "Times in the files are UTC.",
        crs=crs and crs.name,
    )
    blasts = np.zeros(len(rows), bool), record.take(slice(0))
    if (leave_out := run.options.no_blasts or run.options.blasts is not None) or whole:
        blasts = read_blasts(run, table, rows, record, crs)
    if run.options.no_blasts and run.options.blasts is None and "event_type" not in table:
        raise table.error(
            "{label}: no column gives the events' types. Name it with --field event_type=COLUMN, "
            "or give --blasts."
        )
    mine = Mine(table, rows, record, crs, remark, *blasts)
    return mine.without_blasts() if leave_out else mine


def _moments(table: Table) -> Floats:
    moment = table.numbers("moment", required=False)
    if 0 < np.nanmax(moment, initial=0) < _MOST_LG_MOMENT:
        table.warn("{label}: the moments are so small that they were taken as logarithms.")
        return 10**moment
    return moment


def _check_counted(table: Table, energy: Floats, least_j: float) -> None:
    """Energies in a wrong unit would give an all-clear."""
    facts = {"least": least_j, "most": energy.max()}
    if energy.max() <= least_j:
        raise table.error(
            "{label}: no event counts, so nothing can be rated. The largest has {most:g} J, and "
            'they count from {least:g} J. If they are in kJ, head the column "energy (kJ)". If '
            "they are so small, lower the least energy in the criteria.",
            **facts,
        )
    if (counted := int(np.sum(energy > least_j))) < _FEW_COUNTED * len(energy):
        text = tr(
            "Only {counted:,} of {events} are above {least:g} J, and count. Check the unit of "
            "energy.",
            counted=counted,
            events=count(len(energy), "event"),
            **facts,
        )
        alert(text)


def heights(given: Sequence[float] | None) -> tuple[float, float] | None:
    """--z-range, checked."""
    if given is not None and (len(given) != 2 or given[0] > given[1]):
        raise bad_input("--z-range needs two heights, the lower first, such as -800,-200.")
    return None if given is None else (given[0], given[1])


def typed_time(given: Any, flag: str, reading: Reading) -> np.datetime64 | None:
    return None if given is None else time_of(str(given), reading, flag)


def at_moment(given: Any, mine: Mine, window_days: float) -> tuple[Mine, np.datetime64]:
    """--at, and the mine with a remark if a quiet map may only mean a gap in the record."""
    record, typed = mine.record, typed_time(given, "--at", mine.table.reading)
    at = record.time[-1] if typed is None else typed
    window, remark = record.window(at, window_days), ""
    gap = (np.diff(record.time[-4:]) / DAY).max(initial=0)
    if window.start == window.stop:
        remark = tr(
            "No event lies in the {window:g} days before {at}; the record runs from {first} "
            "to {last}.",
            window=window_days,
            at=clock(at),
            first=clock(record.time[0]),
            last=clock(record.time[-1]),
        )
    elif typed is None and len(record.time) > 10 and gap > window_days:
        remark = tr(
            "The map is at the last event, {at}, after a gap of {gap} days: check its date, or "
            "give --at.",
            at=clock(at),
            gap=rounded(gap),
        )
    elif (silence := (at - record.time[window.stop - 1]) / DAY) > _STALE_DAYS:
        remark = tr(
            "The last event was {silence} days earlier: check that the record is up to date.",
            silence=rounded(silence),
        )
    if remark:
        warn_as_is(remark)
    elif (covered := (at - record.time[0]) / DAY) < 0.9 * window_days:
        warn(
            "The record covers only {covered} of the window's {window:g} days.",
            covered=rounded(covered),
            window=window_days,
        )
    return replace(mine, remark=f" {remark}".rstrip() + mine.remark), at
