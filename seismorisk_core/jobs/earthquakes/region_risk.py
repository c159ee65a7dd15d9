"""The job ``region-risk``: a first map of risk, from nothing but an outline."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ..._common import tr
from ..._common.globe import KM_PER_DEGREE
from ...maps.grid import grid_over
from .._engine import Run
from .._engine.options import RegionRiskOptions
from .._shared.surroundings import read_borders
from ..declarations.risk import HAZARD
from . import risk
from ._annual import read_exposed_settlements
from ._classes import read_classes
from ._ground import Framing
from ._hazard_sources import from_sources
from ._provenance import PEOPLE
from ._region import people_in, read_region
from ._settlements import read_value
from ._world_people import tell_of_people
from ._world_sources import stand_in_sources


@dataclass(frozen=True)
class Inputs:
    name: str
    of_risk: risk.Inputs
    sources: pd.DataFrame


def read(run: Run[RegionRiskOptions]) -> Inputs:
    options, region = run.options, read_region(run)
    if options.cell is not None:
        # Before all the sums, where a cell is far too small.
        largest = region.shapes[shapely.area(region.shapes).argmax()]
        east = np.cos(np.radians(np.abs(largest.bounds[1::2]).max()))
        grid_over(largest, options.cell, KM_PER_DEGREE * np.array([east, 1]))
    if options.settlements is None:
        tell_of_people()
        run.stand_in("settlements", people_in(region), tr(PEOPLE))
    run.add_input(HAZARD[0])
    sources = stand_in_sources(run, "sources", region.shapes)
    exposed, other = read_exposed_settlements(run, options.mix, from_sources)
    label = region.name or run.inputs["boundary"]["name"]
    framing = Framing(None, options.cell, region.shapes, label, read_borders(run), is_dry=True)
    value = read_value(exposed.places.table, options.unit_cost)
    of_risk = risk.Inputs(exposed, other, value, read_classes(run), framing)
    return Inputs(region.name, of_risk, sources)


def compute(inputs: Inputs) -> risk.Tables:
    return risk.compute(inputs.of_risk)
