"""The job ``retrofit``: the lives that an upgrade of buildings saves, ranked."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common import bad_input
from ..._common.arrays import Shapes
from ...io.columns import with_results
from ...risk import BUILDING_TYPES, Upgrade, upgrade
from .._engine import Run, assume, stage
from .._engine.options import RetrofitOptions
from .._shared.surroundings import read_borders
from ..declarations.values import pairs
from ._annual import Exposed, read_exposed_settlements
from ._classes import RiskClasses, read_classes
from ._settlements import Settlements, building_type


@dataclass(frozen=True)
class Inputs:
    """``share`` of the buildings of each type become the type of its place in ``targets``."""

    targets: list[int]
    share: float
    exposed: Exposed[Settlements]
    other: Exposed[Settlements]
    classes: RiskClasses
    borders: Shapes | None


@dataclass(frozen=True)
class Tables:
    settlements: gpd.GeoDataFrame
    upgrade: Upgrade
    extrapolated: int


def read(run: Run[RetrofitOptions]) -> Inputs:
    targets = _targets(run.options.upgrade)
    exposed, other = read_exposed_settlements(run, run.options.mix)
    return Inputs(targets, run.options.share, exposed, other, read_classes(run), read_borders(run))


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
    frame = with_results(towns.table, towns.where, columns)
    return Tables(frame, found, inputs.exposed.extrapolated(found.before, towns.shares))


def _targets(given: Any) -> list[int]:
    """The type that each type becomes."""
    targets, seen = list(range(len(BUILDING_TYPES))), set()
    for pair in pairs(given, "=", "--upgrade", "a=c8,b=c8").items():
        for text in pair:
            if building_type(str(text)) not in BUILDING_TYPES:
                raise bad_input(
                    '--upgrade: "{text}" is no building type. They are {types}.',
                    text=text,
                    types=", ".join(BUILDING_TYPES),
                )
        old, new = (BUILDING_TYPES.index(building_type(text)) for text in pair)
        if new <= old:
            raise bad_input("--upgrade: {new} is no stronger than {old}.", new=pair[1], old=pair[0])
        if old in seen:
            raise bad_input("--upgrade: the type {type} is given twice.", type=BUILDING_TYPES[old])
        targets[old] = new
        seen.add(old)
    assume(
        "Each type is upgraded once, and its residents count as rehoused. Soil and wear stay "
        "as they were."
    )
    return targets
