"""The job ``mine-shift``: what the next shift must know."""

import re
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ... import mine as science
from ..._common import InputError, bad_input
from ..._common.arrays import Floats
from ...io.local import layer_of
from ...io.times import iso
from ...mine import DAY, HOUR, Criteria, Decay, Lattice, days
from .._engine import Run, stage
from .._engine.options import MineShiftOptions
from ._block_map import BlockMap, lattice_of
from ._clock import clock
from ._criteria import read_criteria
from ._events import Mine, read_mine, typed_time
from ._forecasting import Forecasted, Wanted, check_stored, decays_of, forecast, read_wanted
from ._rated_workings import rate_workings
from ._stretches import nearest_spots
from ._workings import Workings, check_heights, read_network, read_workings
from ._zones import zones_of

_SHIFT_HOURS, _LONGEST_WAIT_DAYS, _LARGEST_CASES = 8.0, 2, 400


@dataclass(frozen=True)
class Inputs:
    """``mine`` is as the published method rates it, and ``natural`` is without its blasts."""

    mine: Mine
    natural: Mine
    since: np.datetime64
    at: np.datetime64
    criteria: Criteria
    lattice: Lattice
    wanted: Wanted
    workings: Workings
    sensors: Floats
    max_events: int
    is_live: bool
    is_watched: bool


@dataclass(frozen=True)
class Tables:
    """``found`` is the forecast, or why there is none. ``usual`` is the events of such a shift."""

    gaps: np.ndarray
    events: int
    usual: float
    large_events: gpd.GeoDataFrame
    zones: gpd.GeoDataFrame
    rated: BlockMap
    changes: gpd.GeoDataFrame
    working_levels: pd.DataFrame
    decays: dict[str, Decay]
    reentry: gpd.GeoDataFrame
    found: Forecasted | InputError


def read(run: Run[MineShiftOptions]) -> Inputs:
    options, criteria = run.options, read_criteria(run)
    wanted = read_wanted(run, criteria)
    mine = read_mine(run, criteria.e_min, options.z_range, need_z=not options.plan, whole=True)
    natural, typed = mine.without_blasts(), typed_time(options.at, "--at", run.reading)
    at = mine.record.time[-1] if typed is None else typed
    check_stored(wanted.stored, natural, at)
    workings = read_workings(run, mine.crs, mine.record.xyz)
    if not options.plan:
        check_heights(workings, mine.record.xyz)
    return Inputs(
        *(mine, natural, _since(run, at), at, criteria, lattice_of(run, mine, criteria), wanted),
        *(workings, read_network(run, mine), int(options.max_events)),
        is_live=typed is None,
        is_watched=options.watch,
    )


def _since(run: Run[MineShiftOptions], at: np.datetime64) -> np.datetime64:
    given = _SHIFT_HOURS if run.options.since is None else run.options.since
    hours = re.fullmatch(r"(\d{1,3}(?:\.\d+)?) ?[hч]?", str(given).strip())
    since = at - days(float(hours[1]) / 24) if hours else typed_time(given, "--since", run.reading)
    if since is None or since >= at:
        raise bad_input("--since must be before the sheet's moment, {at}.", at=clock(at))
    return since


def compute(inputs: Inputs) -> Tables:
    mine, natural, since, at = inputs.mine, inputs.natural, inputs.since, inputs.at
    target, criteria, shift = inputs.wanted.target, inputs.criteria, mine.record.between(since, at)
    found: Forecasted | InputError
    try:
        found = forecast(natural, at, inputs.wanted, criteria, inputs.workings)
        decays = dict(found.fitted.decays)
    except InputError as error:
        # A young network has no forecast yet, and needs the rest of the sheet all the same.
        found, decays = error, decays_of(natural, at, target.large)
    with stage("Rating the blocks", 0.65, 0.7):
        rated = BlockMap(mine, at, criteria, inputs.lattice, since)
        stretches, listed = rate_workings(inputs.workings, rated)
    span = natural.record.between(since, at)
    large = span.start + np.flatnonzero(natural.record.energy[span] > target.large)
    large = large[np.argsort(-natural.record.energy[large], kind="stable")]
    events = natural.points(large, nearest_spots(inputs.workings, natural.record.xyz[large]))
    return Tables(
        science.gaps_in(mine.record, since, at),
        shift.stop - shift.start,
        science.usual_rate(mine.record, since) * ((at - since) / DAY),
        events.sort_values("energy", ascending=False, kind="stable").reset_index(drop=True),
        zones_of(natural, span, at, inputs.sensors, criteria),
        rated,
        stretches[stretches["level"] != stretches["level_before"]].reset_index(drop=True),
        listed,
        decays,
        _reentry(inputs, decays),
        found,
    )


def _reentry(inputs: Inputs, decays: dict[str, Decay]) -> gpd.GeoDataFrame:
    """This shift's large events and blasts, and earlier ones whose wait is not over."""
    record, at, rows = inputs.natural.record.until(inputs.at), inputs.at, []
    start = min(inputs.since, at - days(_LONGEST_WAIT_DAYS))
    is_silent = any(end == at for _, end in science.gaps_in(inputs.mine.record, inputs.since, at))
    large = record.take(record.energy > inputs.wanted.target.large)
    for kind, cases in (("events", large), ("blasts", inputs.mine.blasts)):
        cases = cases.take(cases.between(start, at))
        cases = cases.take(np.argsort(-cases.energy, kind="stable")[:_LARGEST_CASES])
        for time, xyz, energy in zip(cases.time, cases.xyz, cases.energy, strict=True):
            row = {"after": kind, "time": time, "energy": energy} | dict(
                zip("xyz", xyz, strict=True)
            )
            row |= _advice(record, decays.get(kind), (time, xyz, energy), inputs, is_silent)
            if time > inputs.since or row["state"] == "wait":
                rows.append(row)
    numbers = ["x", "y", "z", "energy", "radius", "wait_hours", "rate_seen", "rate_usual"]
    frame = pd.DataFrame(rows, columns=["after", "time", "until", "state", *numbers])
    frame = frame.astype(dict.fromkeys(numbers, float) | dict.fromkeys(("time", "until"), "M8[us]"))
    frame = frame.assign(**{name: iso(frame[name].to_numpy()) for name in ("time", "until")})
    xyz = frame[["x", "y", "z"]].to_numpy()
    frame = frame.assign(**nearest_spots(inputs.workings, xyz))
    is_placed, discs = ~np.isnan(xyz[:, 0]), np.full(len(frame), None)
    discs[is_placed] = shapely.force_3d(
        shapely.buffer(shapely.points(xyz[is_placed, :2]), frame["radius"].to_numpy()[is_placed]),
        inputs.mine.heights_of(xyz[is_placed]),
    )
    return layer_of(frame, discs, inputs.mine.crs, "Polygon Z")


def _advice(
    record: science.Record, decay: Decay | None, case: tuple, inputs: Inputs, is_silent: bool
) -> dict[str, object]:
    zone = science.zone_radius(np.nan_to_num([case[2]]), np.array([False]), inputs.criteria)[0]
    if decay is None:
        return {"state": "unknown", "radius": zone}
    radius = max(decay.radius, zone)
    now = science.restlessness(record, decay, case, inputs.at)
    until = case[0] + days(now.wait_hours / 24) if decay.k else None
    if decay.k and now.wait_hours > (inputs.at - case[0]) / HOUR:
        state = "wait"
    else:
        state = "high" if now.is_high else "unknown" if is_silent or not decay.k else "usual"
    rates = {"wait_hours": now.wait_hours, "rate_seen": now.seen, "rate_usual": now.usual}
    return {"state": state, "radius": radius, "until": until, **rates}
