"""The job ``mine-history``: the plan through time, and its back-test."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common import bad_input, tr
from ..._common.arrays import Bools, Floats, Ints, Progress
from ..._common.limits import MOST_BLOCKS, within
from ...io.local import layer_of
from ...io.raw import Reading
from ...io.times import Times
from ...mine import (
    DAY,
    Blocks,
    Criteria,
    Lattice,
    Record,
    Trial,
    days,
    rate_blocks,
    run_trial,
    worst_blocks,
)
from .._engine import Run, stage
from .._engine.options import MineHistoryOptions
from ._block_map import centres_of, lattice_of, squares
from ._clock import clock
from ._criteria import read_criteria
from ._events import Mine, read_mine, typed_time
from ._workings import Workings, read_workings

_MOST_STEPS = 10_000


@dataclass(frozen=True)
class Inputs:
    mine: Mine
    criteria: Criteria
    lattice: Lattice
    workings: Workings
    moments: Times
    step: np.timedelta64
    max_events: int


@dataclass(frozen=True)
class Tables:
    """``large`` finds in the record the events that the maps were to warn of."""

    history: gpd.GeoDataFrame
    events: gpd.GeoDataFrame
    large: Ints
    trial: Trial
    alarm: Bools
    curves: dict[str, Floats]


def read(run: Run[MineHistoryOptions]) -> Inputs:
    options, criteria = run.options, read_criteria(run)
    mine = read_mine(run, criteria.e_min, options.z_range, need_z=not options.plan)
    lattice = lattice_of(run, mine, criteria)
    workings = read_workings(run, mine.crs, mine.record.xyz)
    moments, step = _moments(options, run.reading, mine.record)
    return Inputs(mine, criteria, lattice, workings, moments, step, int(options.max_events))


def compute(inputs: Inputs) -> Tables:
    mine, record, lattice, step = inputs.mine, inputs.mine.record, inputs.lattice, inputs.step
    plans: list[dict[str, Any]] = []
    with stage("Stepping through time", 0.1, 0.6) as progress:
        trial = run_trial(
            record, _maps(inputs, plans, progress), step, inputs.criteria.large, lattice
        )
    rows = pd.DataFrame({name: np.concatenate([plan[name] for plan in plans]) for name in plans[0]})
    history = layer_of(
        rows,
        squares(rows[["x", "y", "z"]].to_numpy(), lattice.size, mine.height),
        mine.crs,
        "Polygon Z",
    )
    alarm = trial.alarms(inputs.criteria, lattice.plan)
    ahead = record.between(inputs.moments[0], inputs.moments[-1] + step)
    large = ahead.start + np.flatnonzero(record.energy[ahead] > inputs.criteria.large)
    shown = np.argsort(-record.energy[large], kind="stable")[: inputs.max_events]
    events = mine.points(large[shown], {"caught": np.append(alarm, False)[trial.struck][shown]})
    curves = {"f": trial.molchan(trial.f), "count": trial.molchan(trial.events)}
    return Tables(history, events, large, trial, alarm, curves)


def _maps(
    inputs: Inputs, plans: list[dict[str, Any]], progress: Progress
) -> Iterator[tuple[np.datetime64, Blocks]]:
    """One at a time, since only their ``plans`` fit in memory together."""
    rows, too_many = 0, (tr("the history would have over {} rows"), tr("Take a longer --step."))
    for at in inputs.moments:
        blocks = rate_blocks(inputs.mine.record, at, inputs.criteria, inputs.lattice)
        plans.append(_plan(blocks, inputs.lattice, at, inputs.step))
        rows += len(plans[-1]["x"])
        within(rows, MOST_BLOCKS, *too_many)
        progress(len(plans) / len(inputs.moments))
        yield at, blocks


def _moments(
    options: MineHistoryOptions, reading: Reading, record: Record
) -> tuple[Times, np.timedelta64]:
    written = re.fullmatch(r"(\d{0,6}\.?\d{1,12})\s*([dh]?)", str(options.step).strip().lower())
    step = days(float(written[1]) / (24 if written[2] == "h" else 1)) if written else days(0)
    if step < days(1 / 1440):
        raise bad_input(
            '--step "{step}" must be a number of days, or of hours as 8h.', step=options.step
        )
    ends = typed_time(options.end, "--end", reading), typed_time(options.at, "--at", reading)
    end = next((given for given in ends if given is not None), record.time[-1])
    midnight = (record.time[0].astype("datetime64[D]") + DAY).astype(record.time.dtype)
    if (start := typed_time(options.start, "--start", reading)) is None:
        start = midnight if midnight <= end else record.time[0]
    if start > end or end < record.time[0]:
        raise bad_input(
            "no map lies from {start} to {end}. Check --start and --end: the record runs "
            "from {first} to {last}.",
            start=clock(start),
            end=clock(end),
            first=clock(record.time[0]),
            last=clock(record.time[-1]),
        )
    steps = int((end - start) // step) + 1
    if steps > _MOST_STEPS:
        raise bad_input(
            "--step would make {steps:,} maps, and the limit is {limit:,}.",
            steps=steps,
            limit=_MOST_STEPS,
        )
    return start + step * np.arange(steps), step


def _plan(
    blocks: Blocks, lattice: Lattice, at: np.datetime64, step: np.timedelta64
) -> dict[str, Any]:
    columns, worst = worst_blocks(blocks, lattice, in_plan=True)
    x, y, _ = centres_of(lattice, columns, lattice.size).T
    return {
        "time": np.full(len(x), at),
        "until": np.full(len(x), at + step),
        "x": x,
        "y": y,
        "z": centres_of(lattice, blocks.key[worst], lattice.edge)[:, 2],
        **{name: getattr(blocks, name)[worst] for name in ("n", "f", "max_energy", "level")},
    }
