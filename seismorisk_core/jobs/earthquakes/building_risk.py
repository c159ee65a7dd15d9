"""The job ``building-risk``: a town's risk building by building, and a plan for its budget."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from ...io.columns import with_results
from ...risk import Upgrade, by_worth, upgrade
from .._engine import Run, stage
from .._engine.options import BuildingRiskOptions
from ._annual import Exposed, exposed_to, hazard_form, zoning_columns
from ._buildings import Buildings, read_buildings
from ._classes import RiskClasses, read_classes
from ._method import indoors_of, read_model
from ._plan import Costs, moved_share, read_costs, selected, targets_of


@dataclass(frozen=True)
class Inputs:
    """With no ``costs``, there is no plan."""

    exposed: Exposed[Buildings]
    other: Exposed[Buildings]
    classes: RiskClasses
    targets: list[int]
    costs: Costs | None


@dataclass(frozen=True)
class Tables:
    """``other`` is under the model whose figure is shown beside the run's own."""

    buildings: gpd.GeoDataFrame
    found: Upgrade
    other: Upgrade


def read(run: Run[BuildingRiskOptions]) -> Inputs:
    options, form = run.options, hazard_form(run)
    chosen, targets = read_model(run, options.model), targets_of(options.upgrade)
    indoors = indoors_of(options.indoors, chosen.model)
    town = read_buildings(
        run, run.table("buildings", zoning_columns(run), "--zoning-fields"), indoors
    )
    costs = read_costs(run, town.table, town.floor_area, moved_share(town.shares, targets) > 0)
    return Inputs(*exposed_to(run, form, chosen, town), read_classes(run), targets, costs)


def compute(inputs: Inputs) -> Tables:
    exposed, town, costs = inputs.exposed, inputs.exposed.places, inputs.costs
    plan = town.shares, town.population, inputs.targets, 1.0
    with stage("Summing the risk of each type", 0.05, 0.6) as progress:
        found = upgrade(exposed.by_type(progress), *plan)
        other = upgrade(inputs.other.by_type(), *plan)
    inside = town.time_share / (exposed.indoors or 1)
    risk = found.before * inside
    columns = town.columns | {"individual_risk": risk, "collective_risk": risk * town.occupants}
    columns |= inputs.classes.columns(risk)
    columns[f"{exposed.chosen.other}_collective_risk"] = other.before * town.population
    if costs:
        chosen, rank = selected(costs, found.saved), np.zeros(len(risk), int)
        order = by_worth(found.saved, costs.cost)
        rank[order] = np.arange(1, len(order) + 1)
        columns |= {"cost": costs.cost, "lives_saved": found.saved, "selected": chosen}
        columns["rank"] = pd.arrays.IntegerArray(rank, rank == 0)
        columns["risk_after"] = np.where(chosen, found.after * inside, risk)
    return Tables(with_results(town.table, town.where, columns), found, other)
