"""Picks, and the velocities that go with them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pyproj import CRS

from ..._common.arrays import Floats, Ints
from ..._common.errors import InputError
from ..._common.language import tr
from ..._common.words import count
from ...io.local import mine_crs, read_points
from ...io.table import Table
from ...io.times import Times, has_time, read_times
from ...mine._location import fit_shots
from ...mine._solver import Picks
from ...mine._velocity import Velocities, uniform
from ..context import Run
from .events import read_energy
from .workings import read_sensors

_PHASES = {"P": 0, "PG": 0, "PN": 0, "Р": 0, "S": 1, "SG": 1, "SN": 1}
_USUAL_VP, _USUAL_RATIO = 5000.0, 1.73


@dataclass(frozen=True)
class Arrivals:
    """For each pick: its event, station, phase, and ``seconds`` after its event's ``first``."""

    table: Table
    events: list[str]
    first: Times
    energy: Floats
    stations: list[str]
    sensors: Floats
    crs: CRS | None
    event: Ints
    station: Ints
    phase: Ints
    seconds: Floats

    def in_arrays(self, events: Ints, delays: Floats) -> tuple[Picks, Ints]:
        """The picks of these events, less the delays, and the table's row for each place."""
        rows = np.flatnonzero(np.isin(self.event, events))
        event = np.searchsorted(events, self.event[rows])
        place = pd.Series(event).groupby(event).cumcount().to_numpy()
        index = np.full((len(events), place.max() + 1), -1)
        index[event, place] = rows
        station, phase = self.station[index], self.phase[index]
        return Picks(
            self.seconds[index] - delays[station, phase], self.sensors[station], phase, index >= 0
        ), index

    def shortages(self) -> list[str]:
        """For each event, why it has too few picks to be tried; empty if it has enough."""
        sensors = pd.Series(self.station).groupby(self.event).nunique()
        return [
            tr(
                "only {picks} at {sensors}; it needs 4 at 3",
                picks=count(n, "pick"),
                sensors=count(m, "sensor"),
            )
            if n < 4 or m < 3
            else ""
            for n, m in zip(np.bincount(self.event), sensors, strict=True)
        ]


def read_arrivals(run: Run) -> Arrivals:
    table, listed = run.table("picks"), run.table("sensors")
    crs = mine_crs(listed, run.crs)
    stations, sensors = read_sensors(listed, crs)
    event, events = pd.factorize(table.filled_text("event"))
    station = pd.Index(stations).get_indexer(table.filled_text("station"))
    table.refuse(
        station < 0,
        "station",
        tr("is not a sensor of {label}. Add it there, or remove the pick.", label=listed.label),
    )
    phase = table.filled_text("phase").str.upper().map(_PHASES)
    table.refuse(phase.isna().to_numpy(), "phase", tr("is not a phase. Write P or S."))
    twice = pd.DataFrame({"event": event, "station": station, "phase": phase}).duplicated()
    table.refuse(
        twice.to_numpy(), "station", tr("has this phase picked twice in one event. Remove one.")
    )
    time = read_times(table)
    first = pd.Series(time).groupby(event).min().to_numpy(time.dtype)
    given = pd.Series(read_energy(run, table, required=False)).groupby(event)
    if differing := int(np.sum(given.nunique() > 1)):
        run.warn(
            tr(
                "{label}: the energy differs within {events}; the median was used.",
                label=table.label,
                events=count(differing, "event"),
            )
        )
    seconds = (time - first[event]) / np.timedelta64(1, "s")
    return Arrivals(
        table,
        events.tolist(),
        first,
        given.median().to_numpy(),
        stations,
        sensors,
        crs,
        event,
        station,
        phase.to_numpy(np.intp),
        seconds,
    )


def starting_velocities(run: Run, arrivals: Arrivals) -> tuple[Velocities, bool]:
    """The model, and whether the picks are to refine it."""
    fit = run["fit_velocity"] and run["shots"] is None
    if run["fit_velocity"] and not fit:
        run.warn(tr("--fit-velocity was not used, since the shots give the velocities."))
    if run["layers"] is not None:
        if run["vp"] or run["vs"]:
            raise InputError(tr("give either --layers or --vp and --vs, not both."))
        return _layers(run.table("layers")), fit
    is_fixed = not run["fit_velocity"] and run["shots"] is None
    if run["vp"] is None and is_fixed:
        if run["vs"]:
            raise InputError(tr("--vs needs --vp, or --fit-velocity."))
        run.warn(tr("No velocity was given, so it was fitted to the picks."))
        fit = True
    vp = run["vp"] or (run["vs"] or _USUAL_VP / _USUAL_RATIO) * _USUAL_RATIO
    vs = run["vs"] or vp / _USUAL_RATIO
    if vs >= vp:
        raise InputError(tr("--vs {vs:g} must be less than --vp {vp:g}.", vs=vs, vp=vp))
    if run["vs"] is None and is_fixed and not fit and arrivals.phase.any():
        run.warn(
            tr(
                "No --vs was given, so --vp / {ratio} was used: {vs:,.0f} m/s.",
                ratio=_USUAL_RATIO,
                vs=vs,
            )
        )
    return uniform(vp, vs), fit


def _layers(table: Table) -> Velocities:
    role = "down" if "down" in table and "top" not in table else "top"
    top = table.numbers(role) * (-1 if role == "down" else 1)
    table.stop(pd.Series(top).duplicated().to_numpy(), role, tr("is the top of another layer too."))
    vp, vs = table.numbers("vp", 100, 15_000), table.numbers("vs", 50, 10_000, required=False)
    table.stop(vs >= vp, "vs", tr("is not less than vp."))
    if lacking := int(np.isnan(vs).sum()):
        table.warn(
            tr(
                "{label}: no vs in {layers}; vp / {ratio} was used.",
                label=table.label,
                layers=count(lacking, "layer"),
                ratio=_USUAL_RATIO,
            )
        )
    order = np.argsort(-top)
    return Velocities(
        np.array([vp, np.where(np.isnan(vs), vp / _USUAL_RATIO, vs)])[:, order], top[order][1:]
    )


@dataclass(frozen=True)
class Shots:
    """Which events they are and where; the model and the (station, phase) delays that they give."""

    events: Ints
    xyz: Floats
    model: Velocities
    delays: Floats


def read_shots(run: Run, arrivals: Arrivals, model: Velocities) -> Shots:
    delays = np.zeros((len(arrivals.stations), 2))
    if run["shots"] is None:
        return Shots(np.empty(0, np.intp), np.empty((0, 3)), model, delays)
    table = run.table("shots")
    events = pd.Index(arrivals.events).get_indexer(table.filled_text("event"))
    table.refuse(events < 0, "event", tr("has no picks in {label}.", label=arrivals.table.label))
    table.refuse(pd.Series(events).duplicated().to_numpy(), "event", tr("is listed twice."))
    xyz, fired = read_points(table, arrivals.crs), np.full(len(table), np.nan)
    if has_time(table) and len(
        timed := np.flatnonzero(table.text("time" if "time" in table else "year") != "")
    ):
        fired[timed] = (
            read_times(table.take(timed)) - arrivals.first[events[timed]]
        ) / np.timedelta64(1, "s")
    shot = pd.Index(events).get_indexer(arrivals.event)
    own = shot >= 0
    station, phase = arrivals.station[own], arrivals.phase[own]
    travel = model.travel(xyz[shot[own]], arrivals.sensors[station], phase)[0]
    picked = (travel, arrivals.seconds[own], shot[own], 2 * station + phase)
    stretch, found, residual = fit_shots(*picked, np.full(len(table), np.nan))
    # A firing time helps only if it is as good as a pick; one written to the second would not.
    implied = (
        pd.Series(arrivals.seconds[own] - travel * np.exp(stretch)[phase])
        .groupby(shot[own])
        .median()
    )
    rough = np.abs(fired - implied.to_numpy()) > 0.25 * np.median(travel)
    if rough.any():
        run.warn(
            tr(
                "{label}: the time of {shots} disagrees with its picks, and was not used.",
                label=table.label,
                shots=count(int(rough.sum()), "shot"),
            )
        )
    if not np.isnan(fired[~rough]).all():
        stretch, found, residual = fit_shots(*picked, np.where(rough, np.nan, fired))
    delays.ravel()[: len(found)] = found
    if unheard := len(set(arrivals.station) - set(station)):
        run.warn(
            tr(
                "No shot was picked at {sensors}, whose delay was taken as 0.",
                sensors=count(unheard, "sensor"),
            )
        )
    run.assume(
        tr(
            "The velocities and station delays come from {shots}, whose picks then fit to "
            "{ms:.2g} ms. The stated errors take them as exact.",
            shots=count(len(table), "shot"),
            ms=1000 * np.median(np.abs(residual)),
        )
    )
    return Shots(events, xyz, model.scaled(stretch), delays)
