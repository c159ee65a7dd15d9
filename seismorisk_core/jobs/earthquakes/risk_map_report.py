"""What the job ``risk-map`` shows."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..._common import count, tr
from .._engine import Report
from ._both_models import BothModels
from ._ground import Ground, ground_on_demand
from ._method import RUNS_HIGH
from ._three_maps import Assessed, assume_interpolation, risk_report
from .risk_map import Inputs, compute_grid


def present(inputs: Inputs, assessed: Assessed) -> Report:
    assume_interpolation()
    make = partial(Ground, inputs.framing, inputs.table, inputs.where, ~np.isnan(inputs.risk))
    places = count(len(inputs.table), "place")
    report = risk_report(
        assessed,
        ground_on_demand(inputs.framing, make),
        partial(compute_grid, inputs),
        subtitle=tr("A resident's yearly chance of death, as given for {places}.", places=places),
        note=tr("Values between the places are interpolated."),
        both=BothModels(),
        totals={},
    )
    caution = tr(
        "These values are yours, and were not checked. If SeismoRisk made them: {runs_high}",
        runs_high=tr(RUNS_HIGH),
    )
    return replace(report, caution=caution)
