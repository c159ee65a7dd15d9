"""The job ``retrofit``: the lives that an upgrade of buildings saves, ranked."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common.arrays import Shapes
from ...io.columns import with_results
from ...risk import Upgrade, upgrade
from .._engine import Run, assume, stage
from .._engine.options import RetrofitOptions
from .._shared.surroundings import read_borders
from ._annual import Exposed, read_exposed_settlements
from ._classes import RiskClasses, read_classes
from ._plan import Costs, moved_share, read_costs, selected, targets_of
from ._settlements import Settlements

_RESIDENT_M2 = 25


@dataclass(frozen=True)
class Inputs:
    """``share`` of the buildings of each type become the type of its place in ``targets``."""

    targets: list[int]
    share: float
    exposed: Exposed[Settlements]
    other: Exposed[Settlements]
    classes: RiskClasses
    borders: Shapes | None
    costs: Costs | None


@dataclass(frozen=True)
class Tables:
    settlements: gpd.GeoDataFrame
    upgrade: Upgrade
    extrapolated: int


def read(run: Run[RetrofitOptions]) -> Inputs:
    targets = targets_of(run.options.upgrade)
    assume(
        "Each type is upgraded once, and its residents count as rehoused. Soil and wear stay "
        "as they were."
    )
    exposed, other = read_exposed_settlements(run, run.options.mix)
    towns, share, area = exposed.places, run.options.share, 0 * exposed.places.wear
    moved = share * moved_share(towns.shares, targets)
    if run.options.cost is not None:
        given = towns.table.numbers("floor_area", 0, required=False)
        area = moved * np.where(np.isnan(given), _RESIDENT_M2 * towns.population, given)
        assume("Where no floor_area is given, each resident has {room:g} m².", room=_RESIDENT_M2)
    costs = read_costs(run, towns.table, area, moved * towns.population > 0)
    return Inputs(targets, share, exposed, other, read_classes(run), read_borders(run), costs)


def compute(inputs: Inputs) -> Tables:
    towns = inputs.exposed.places
    with stage("Summing the risk of each type", 0.05, 0.6) as progress:
        by_type = inputs.exposed.by_type(progress)
    plan = towns.shares, towns.population, inputs.targets, inputs.share
    found, other = upgrade(by_type, *plan), upgrade(inputs.other.by_type(), *plan)
    columns = {
        "risk_before": found.before,
        "risk_after": found.after,
        "class_before": inputs.classes.columns(found.before)["risk_class"],
        "class_after": inputs.classes.columns(found.after)["risk_class"],
        "collective_before": found.before * towns.population,
        "collective_after": found.after * towns.population,
        "lives_saved": found.saved,
        "rehoused": found.rehoused,
        "saved_per_rehoused": found.gain,
        "rank": pd.arrays.IntegerArray(np.argsort(found.order) + 1, np.isnan(found.before)),
        "mix_source": towns.mix_source,
        f"{inputs.exposed.chosen.other}_lives_saved": other.saved,
    }
    if inputs.costs:
        columns |= {"cost": inputs.costs.cost, "selected": selected(inputs.costs, found.saved)}
    frame = with_results(towns.table, towns.where, columns)
    return Tables(frame, found, inputs.exposed.extrapolated(found.before, towns.shares))
