"""The job ``mine-calibrate``: a mine's own criteria, with the evidence for each."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._common import bad_input, marked
from ..._common.arrays import Floats
from ...mine import (
    DAY,
    Bend,
    Criteria,
    Lattice,
    Record,
    Sensitivity,
    Trial,
    choose_limits,
    daily_trial,
    find_bend,
    fit_sensitivity,
    fitted_energies,
)
from .._engine import Run, stage, warn
from .._engine.options import MineCalibrateOptions
from ._backtest import outcome_row
from ._clock import clock
from ._criteria import read_criteria
from ._events import Mine, read_mine, typed_time

_SIX_MONTHS = 180
# Both go by whether the blocks are in plan.
KINDS = {False: marked("cubes"), True: marked("columns")}
LIMITS = {False: ("f_limits", "energy_limits"), True: ("plan_f_limits", "plan_energy_limits")}


@dataclass(frozen=True)
class Inputs:
    """The record is fitted up to ``split``, and tested after it."""

    mine: Mine
    start: Criteria
    split: np.datetime64
    large: float | None
    catch: float
    plan: bool
    overlap: bool


@dataclass(frozen=True)
class Tables:
    """``energy`` is of the fitted part; ``later`` has the other's trial, by plan or not."""

    start: Criteria
    criteria: Criteria
    energy: Floats
    sensitivity: Sensitivity
    bend: Bend | None
    later: dict[bool, Trial]
    tested: pd.DataFrame


def read(run: Run[MineCalibrateOptions]) -> Inputs:
    options, start = run.options, read_criteria(run, to_fit=True)
    mine = read_mine(run, start.e_min, options.z_range, need_z=not options.plan)
    split = _split(typed_time(options.split, "--split", run.reading), mine.record)
    return Inputs(mine, start, split, options.large, options.catch, options.plan, options.overlap)


def compute(inputs: Inputs) -> Tables:
    record, split = inputs.mine.record, inputs.split
    early = record.until(split)
    sensitivity = fit_sensitivity(early.energy)
    bend = find_bend(early.energy, sensitivity.complete)
    criteria = fitted_energies(inputs.start, early.energy, sensitivity, bend, inputs.large)
    start = replace(inputs.start, large=criteria.large)
    rows, later, kinds = [], {}, [True] if inputs.plan else [False, True]
    with stage("Testing through time", 0.1, 0.7) as progress:
        for plan in kinds:
            lattice = Lattice(record.xyz, start.edge, start.origin, plan, inputs.overlap)
            fitted = daily_trial(early, record.time[0], criteria, lattice)
            limits = choose_limits(fitted, inputs.catch, criteria.large)
            changes: dict[str, Any] = dict(zip(LIMITS[plan], limits, strict=True))
            criteria = replace(criteria, **changes)
            later[plan] = daily_trial(record, split, criteria, lattice)
            for name, part, trial, used in (
                (marked("calibrated"), marked("earlier"), fitted, criteria),
                ("calibrated", marked("later"), later[plan], criteria),
                (marked("starting"), "later", daily_trial(record, split, start, lattice), start),
            ):
                outcome = outcome_row(trial.outcome(trial.alarms(used, plan)))
                rows.append({"blocks": KINDS[plan], "criteria": name, "part": part, **outcome})
            progress(len(later) / len(kinds))
    return Tables(start, criteria, early.energy, sensitivity, bend, later, pd.DataFrame(rows))


def _split(given: np.datetime64 | None, record: Record) -> np.datetime64:
    first, last = record.time[[0, -1]]
    usual = (first + (last - first) * 2 // 3).astype("datetime64[D]").astype(first.dtype)
    split = usual if given is None else given
    if not first + 3 * DAY <= split < last:
        raise bad_input(
            "the record, from {first} to {last}, must have some days before the split at "
            "{split}, and some after it. Give a longer record, or another --split.",
            first=clock(first),
            last=clock(last),
            split=clock(split),
        )
    if (length := (last - first) / DAY) < _SIX_MONTHS:
        warn("The record is {length:.0f} days long. The method asks for six months.", length=length)
    return split
