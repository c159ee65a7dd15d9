"""The job ``hindcast``: how a loss model would have done on past earthquakes."""

from dataclasses import dataclass

from ..._common.arrays import Floats
from .._engine import Run, stage
from .._engine.options import HindcastOptions
from ._method import read_model, shipped_model
from ._past import Past, predicted, read_past


@dataclass(frozen=True)
class Tables:
    """The columns by the run's own model, and by the other."""

    own: dict[str, Floats]
    other: dict[str, Floats]


def read(run: Run[HindcastOptions]) -> Past:
    return read_past(run, read_model(run, run.options.model))


def compute(past: Past) -> Tables:
    with stage("Finding who was shaken", 0.05, 0.6) as progress:
        own = predicted(past, past.chosen.model, past.attenuation)
        progress(0.5)
        return Tables(
            own, predicted(past, shipped_model(past.chosen.other), past.other_attenuation)
        )
