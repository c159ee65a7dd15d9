"""The job ``hindcast``: how a loss model would have done on past earthquakes."""

from dataclasses import dataclass

import numpy as np

from ..._common.arrays import Floats
from ...risk import scores
from .._engine import Run
from .._engine.options import HindcastOptions
from ._past import Past, read_past


@dataclass(frozen=True)
class Tables:
    columns: dict[str, Floats]
    scores: dict[str, float]


def read(run: Run[HindcastOptions]) -> Past:
    return read_past(run)


def compute(past: Past) -> Tables:
    model = past.chosen.model
    predicted = past.predicted(past.rings(model.shifted_laws))
    limits = model.calibration.around(predicted) if model.calibration else None
    low, high = limits or np.full((2, len(predicted)), np.nan)
    columns = {"predicted": predicted, "low": low, "high": high}
    return Tables(columns, scores(predicted, past.recorded, limits))
