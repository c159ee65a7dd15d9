"""The job ``siting``: the weakest building type that meets the acceptable risk."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from ..._common import per_100k, tr
from ..._common.arrays import Floats, Ints, Shapes
from ...io.columns import with_results
from ...risk import BUILDING_TYPES, weakest_type
from .._engine import Run, assume, stage
from .._engine.options import SitingOptions
from .._shared.surroundings import read_borders
from ._annual import Exposed, read_exposed
from ._settlements import Places

ANSWERS = (*BUILDING_TYPES, "none")


@dataclass(frozen=True)
class Inputs:
    exposed: Exposed[Places]
    other: Exposed[Places]
    acceptable: float
    borders: Shapes | None


@dataclass(frozen=True)
class Tables:
    """``risk`` goes by (site, building type), and ``weakest`` counts among ``ANSWERS``."""

    sites: gpd.GeoDataFrame
    risk: Floats
    weakest: Ints
    other_weakest: Ints
    extrapolated: int


def read(run: Run[SitingOptions]) -> Inputs:
    exposed, other = read_exposed(run, "sites", lambda sites, _: sites)
    assume(
        "[ours] The acceptable risk is {limit}."
        if run.given("acceptable")
        else "[ours] The acceptable risk is {limit}: put in your own region's norm with "
        "--acceptable.",
        limit=limit_in_words(run.options.acceptable),
    )
    return Inputs(exposed, other, run.options.acceptable, read_borders(run))


def compute(inputs: Inputs) -> Tables:
    with stage("Summing the risk of each type", 0.05, 0.6) as progress:
        risk = inputs.exposed.by_type(progress)
    sites, weakest = inputs.exposed.places, weakest_type(risk, inputs.acceptable)
    other = weakest_type(inputs.other.by_type(), inputs.acceptable)
    columns = {f"risk_{kind}": risk[:, index] for index, kind in enumerate(BUILDING_TYPES)}
    for by, found in (("", weakest), (f"{inputs.exposed.chosen.other}_", other)):
        required = np.array(ANSWERS, object)[found]
        required[np.isnan(risk[:, 0])] = None
        columns[f"{by}required_type"] = required
    frame = with_results(sites.table, sites.where, columns)
    return Tables(frame, risk, weakest, other, inputs.exposed.extrapolated(risk.sum(axis=1)))


def limit_in_words(acceptable: float) -> str:
    return tr("{acceptable} per 100,000 a year", acceptable=per_100k(acceptable, 6))
