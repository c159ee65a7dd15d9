"""Picks, and the velocities that go with them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pyproj import CRS

from ..._common import bad_input, count
from ..._common.arrays import Floats, Ints
from ...io.local import mine_crs, read_points
from ...io.table import Table
from ...io.times import Times, has_time, read_times
from ...mine import Picks, Velocities, uniform
from .._engine import Run, assume, warn
from .._engine.options import LocateOptions
from ._events import read_energy
from ._workings import read_sensors

_PHASES = {"P": 0, "PG": 0, "PN": 0, "Р": 0, "S": 1, "SG": 1, "SN": 1}
_USUAL_VP, _USUAL_RATIO, _USUAL_ERROR_S = 5000.0, 1.73, 0.002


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
    spread: Floats | None

    def in_arrays(self, events: Ints, delays: Floats) -> tuple[Picks, Ints]:
        """The picks of these events, less the delays, and the table's row for each place."""
        rows = np.flatnonzero(np.isin(self.event, events))
        event = np.searchsorted(events, self.event[rows])
        place = pd.Series(event).groupby(event).cumcount().to_numpy()
        index = np.full((len(events), place.max() + 1), -1)
        index[event, place] = rows
        station, phase = self.station[index], self.phase[index]
        spread = None if self.spread is None else self.spread[index]
        return Picks(
            self.seconds[index] - delays[station, phase],
            self.sensors[station],
            phase,
            index >= 0,
            spread,
        ), index

    @property
    def counts(self) -> Ints:
        """Each event's number of picks, and of sensors that they are from."""
        return np.c_[np.bincount(self.event), pd.Series(self.station).groupby(self.event).nunique()]


def read_arrivals(run: Run[LocateOptions]) -> Arrivals:
    table, listed = run.table("picks"), run.table("sensors")
    table, crs = _weighted(table), mine_crs(listed, run.crs)
    stations, sensors = read_sensors(listed, crs)
    event, events = pd.factorize(table.filled_text("event"))
    station = pd.Index(stations).get_indexer(table.filled_text("station"))
    table.refuse(
        station < 0,
        "station",
        "is not a sensor of {label}. Add it there, or remove the pick.",
        label=listed.label,
    )
    phase = table.filled_text("phase").str.upper().map(_PHASES)
    table.refuse(phase.isna().to_numpy(), "phase", "is not a phase. Write P or S.")
    twice = pd.DataFrame({"event": event, "station": station, "phase": phase}).duplicated()
    table.refuse(
        twice.to_numpy(), "station", "has this phase picked twice in one event. Remove one."
    )
    time = read_times(table)
    first = pd.Series(time).groupby(event).min().to_numpy(time.dtype)
    given = pd.Series(read_energy(run, table, required=False)).groupby(event)
    if differing := int(np.sum(given.nunique() > 1)):
        table.warn(
            "{label}: the energy differs within {events}; the median was used.",
            events=count(differing, "event"),
        )
    seconds = (time - first[event]) / np.timedelta64(1, "s")
    by_event = events.tolist(), first, given.median().to_numpy()
    by_pick = event, station, phase.to_numpy(np.intp), seconds
    return Arrivals(table, *by_event, stations, sensors, crs, *by_pick, _spread(table))


def _weighted(table: Table) -> Table:
    """Without the picks whose weight is 0."""
    weight = table.numbers("weight", 0, required=False)
    if (
        not table.raw.in_utc
        and np.isin(weight, range(5)).all()
        and (weight.max() > 1 or np.median(weight) == 0)
    ):
        raise table.error(
            '{label}: "{name}" looks like codes of quality, where 0 is the best. A weight goes '
            "from 0, for a pick that is not to be used, to 1. Convert the column, or rename it.",
            name=table.columns["weight"].name,
        )
    if (weight == 0).all():
        raise table.error("{label}: every pick has the weight 0.")
    if unused := int(np.sum(weight == 0)):
        table.warn("{label}: {picks} of weight 0 left out.", picks=count(unused, "pick"))
    return table.take(np.flatnonzero(weight != 0))


def _spread(table: Table) -> Floats | None:
    """Each pick's error over the usual one: by its uncertainty or its weight."""
    errors, weight = (table.numbers(role, 0, required=False) for role in ("uncertainty", "weight"))
    spreads = np.full((2, len(table)), np.nan)
    for spread, own, usual in zip(
        spreads, (weight**-0.5, errors), (1, _USUAL_ERROR_S), strict=True
    ):
        if (is_known := own > 0).any():
            # A value that few picks have marks them out, and is no measure of the rest.
            usual = (
                np.median(own[is_known])
                if is_known.mean() > 0.5
                else min(usual, own[is_known].min())
            )
            spread[is_known] = own[is_known] / usual
    # The weight is often made from the uncertainty, so only the worse of the two counts.
    spread = np.nan_to_num(np.fmax(*spreads), nan=1)
    if np.ptp(spread) == 0:
        return None
    assume("A pick counts less by its uncertainty or its weight.")
    return np.clip(spread, 0.01, 1000)


def starting_velocities(run: Run[LocateOptions], arrivals: Arrivals) -> tuple[Velocities, bool]:
    """The model, and whether the picks are to refine it."""
    fit = run.options.fit_velocity and run.options.shots is None
    if run.options.fit_velocity and not fit:
        warn("--fit-velocity was not used, since the shots give the velocities.")
    if run.options.layers is not None:
        if run.options.vp or run.options.vs:
            raise bad_input("give either --layers or --vp and --vs, not both.")
        return _layers(run.table("layers")), fit
    is_fixed = not run.options.fit_velocity and run.options.shots is None
    if run.options.vp is None and is_fixed:
        if run.options.vs:
            raise bad_input("--vs needs --vp, or --fit-velocity.")
        warn("No velocity was given, so it was fitted to the picks.")
        fit = True
    vp = run.options.vp or (run.options.vs or _USUAL_VP / _USUAL_RATIO) * _USUAL_RATIO
    vs = run.options.vs or vp / _USUAL_RATIO
    if vs >= vp:
        raise bad_input("--vs {vs:g} must be less than --vp {vp:g}.", vs=vs, vp=vp)
    if run.options.vs is None and is_fixed and not fit and arrivals.phase.any():
        warn(
            "No --vs was given, so --vp / {ratio} was used: {vs:,.0f} m/s.",
            ratio=_USUAL_RATIO,
            vs=vs,
        )
    return uniform(vp, vs), fit


def _layers(table: Table) -> Velocities:
    role = "down" if "down" in table and "top" not in table else "top"
    top = table.numbers(role) * (-1 if role == "down" else 1)
    table.stop(pd.Series(top).duplicated().to_numpy(), role, "is the top of another layer too.")
    vp, vs = table.numbers("vp", 100, 15_000), table.numbers("vs", 50, 10_000, required=False)
    table.stop(vs >= vp, "vs", "is not less than vp.")
    if lacking := int(np.isnan(vs).sum()):
        table.warn(
            "{label}: no vs in {layers}; vp / {ratio} was used.",
            layers=count(lacking, "layer"),
            ratio=_USUAL_RATIO,
        )
    order = np.argsort(-top)
    return Velocities(
        np.array([vp, np.where(np.isnan(vs), vp / _USUAL_RATIO, vs)])[:, order], top[order][1:]
    )


@dataclass(frozen=True)
class Shots:
    """Which events they are and where. Each was ``fired`` so long after its first pick, or NaN."""

    label: str
    events: Ints
    xyz: Floats
    fired: Floats


def read_shots(run: Run[LocateOptions], arrivals: Arrivals) -> Shots:
    if run.options.shots is None:
        return Shots("", np.empty(0, np.intp), np.empty((0, 3)), np.empty(0))
    table = run.table("shots")
    events = pd.Index(arrivals.events).get_indexer(table.filled_text("event"))
    table.refuse(events < 0, "event", "has no picks in {label}.", label=arrivals.table.label)
    table.refuse(pd.Series(events).duplicated().to_numpy(), "event", "is listed twice.")
    xyz, fired = read_points(table, arrivals.crs), np.full(len(table), np.nan)
    if has_time(table) and len(
        timed := np.flatnonzero(table.text("time" if "time" in table else "year") != "")
    ):
        fired[timed] = (
            read_times(table.take(timed)) - arrivals.first[events[timed]]
        ) / np.timedelta64(1, "s")
    if unheard := len(
        set(arrivals.station) - set(arrivals.station[np.isin(arrivals.event, events)])
    ):
        warn(
            "No shot was picked at {sensors}, whose delay was taken as 0.",
            sensors=count(unheard, "sensor"),
        )
    return Shots(table.label, events, xyz, fired)
