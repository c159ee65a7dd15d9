"""The job ``mine-forecast``: the large events to expect in each block and stretch of working."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from ...mine import Criteria, apparent_volume, energy_index
from .._engine import Run
from .._engine.options import MineForecastOptions
from ._criteria import read_criteria
from ._events import Mine, at_moment, read_mine
from ._forecasting import Forecasted, Wanted, check_stored, forecast, read_wanted
from ._workings import Workings, check_heights, read_workings


@dataclass(frozen=True)
class Inputs:
    mine: Mine
    at: np.datetime64
    criteria: Criteria
    wanted: Wanted
    workings: Workings
    max_events: int


@dataclass(frozen=True)
class Tables:
    """``stress`` has the window's events: time, place, energy index and apparent volume."""

    found: Forecasted
    events: gpd.GeoDataFrame
    stress: pd.DataFrame


def read(run: Run[MineForecastOptions]) -> Inputs:
    options, criteria = run.options, read_criteria(run)
    wanted = read_wanted(run, criteria)
    need_z = not wanted.target.plan
    mine = read_mine(run, criteria.e_min, options.z_range, need_z=need_z, whole=True)
    mine, at = at_moment(options.at, mine.without_blasts(), criteria.window)
    check_stored(wanted.stored, mine, at)
    workings = read_workings(run, mine.crs, mine.record.xyz)
    if need_z:
        check_heights(workings, mine.record.xyz)
    return Inputs(mine, at, criteria, wanted, workings, int(options.max_events))


def compute(inputs: Inputs) -> Tables:
    mine, record = inputs.mine, inputs.mine.record.until(inputs.at)
    found = forecast(mine, inputs.at, inputs.wanted, inputs.criteria, inputs.workings)
    moment = np.full(len(record.time), np.nan) if record.moment is None else record.moment
    stress = pd.DataFrame(record.xyz, columns=["x", "y", "z"]).assign(
        time=record.time,
        energy_index=energy_index(record.energy, moment),
        apparent_volume=apparent_volume(record.energy, moment),
    )[record.window(inputs.at, inputs.criteria.window)]
    shown = stress.index[np.argsort(-record.energy[stress.index], kind="stable")][
        : inputs.max_events
    ]
    results = stress.loc[shown, ["energy_index", "apparent_volume"]]
    events = mine.points(shown.to_numpy(), {name: results[name].to_numpy() for name in results})
    return Tables(found, events, stress)
