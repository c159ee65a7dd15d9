"""The job ``mine-blocks``: which blocks and workings are dangerous now."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from ...mine import DAY, Criteria, Lattice, faded_energy
from .._engine import Run, stage
from .._engine.options import MineBlocksOptions
from ._block_map import BlockMap, lattice_of
from ._criteria import read_criteria
from ._events import Mine, at_moment, read_mine
from ._rated_workings import rate_workings
from ._workings import Workings, check_heights, read_workings


@dataclass(frozen=True)
class Inputs:
    mine: Mine
    at: np.datetime64
    criteria: Criteria
    has_own_criteria: bool
    lattice: Lattice
    workings: Workings
    max_events: int


@dataclass(frozen=True)
class Tables:
    rated: BlockMap
    stretches: gpd.GeoDataFrame
    working_levels: pd.DataFrame
    events: gpd.GeoDataFrame


def read(run: Run[MineBlocksOptions]) -> Inputs:
    options, criteria = run.options, read_criteria(run)
    mine = read_mine(run, criteria.e_min, options.z_range, need_z=not options.plan)
    mine, at = at_moment(options.at, mine, criteria.window)
    workings = read_workings(run, mine.crs, mine.record.xyz)
    lattice, is_own = lattice_of(run, mine, criteria), options.criteria is not None
    if not options.plan:
        check_heights(workings, mine.record.xyz)
    return Inputs(mine, at, criteria, is_own, lattice, workings, int(options.max_events))


def compute(inputs: Inputs) -> Tables:
    with stage("Rating the blocks", 0.3, 0.7):
        rated = BlockMap(inputs.mine, inputs.at, inputs.criteria, inputs.lattice)
        stretches, listed = rate_workings(inputs.workings, rated)
    return Tables(rated, stretches, listed, _largest_events(rated, inputs.max_events))


def _largest_events(rated: BlockMap, most: int) -> gpd.GeoDataFrame:
    record, window = rated.mine.record, rated.window
    events = np.arange(window.start, window.stop)
    if len(events) > most:
        energy = record.energy[window]
        events = events[energy >= np.partition(energy, -most)[-most]]
        events = events[np.argsort(-record.energy[events], kind="stable")[:most]]
    age_days = (rated.at - record.time[events]) / DAY
    faded = faded_energy(record.energy[events], age_days, rated.criteria.window)
    return rated.mine.points(events, {"faded_energy": faded})
