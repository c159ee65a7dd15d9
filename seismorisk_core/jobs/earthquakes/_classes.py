"""The classes of individual risk, and the acceptable risk."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._common import bad_input, per_100k
from ..._common.arrays import Floats
from ...maps.scales import Scale, risk_scale
from .._engine import Run, assume, warn
from .._engine.options import HasClasses

_MOST_BREAKS = 12
_MOST_YEARLY = 0.01


@dataclass(frozen=True)
class RiskClasses:
    scale: Scale
    acceptable: float

    def columns(self, risk: Floats) -> dict[str, Any]:
        classes, above = self.scale.classify(risk) + 1, risk > self.acceptable
        if not (unknown := np.isnan(risk)).any():
            return {"risk_class": classes, "above_acceptable": above}
        return {
            "risk_class": pd.arrays.IntegerArray(classes, unknown),
            "above_acceptable": pd.arrays.BooleanArray(above, unknown),
        }


def yearly_breaks(breaks: Sequence[float]) -> tuple[float, ...]:
    if breaks[-1] <= _MOST_YEARLY:
        return tuple(breaks)
    # Through text, so that 30 per 100,000 is exactly the 3e-4 of a user's table.
    return tuple(float(f"{limit / 1e5:.12g}") for limit in breaks)


def read_classes(run: Run[HasClasses]) -> RiskClasses:
    breaks = run.options.breaks
    if not 0 < len(breaks) <= _MOST_BREAKS or np.any(np.diff(breaks) <= 0):
        raise bad_input(
            "--breaks must be up to {most} rising numbers, such as 1,10,100.", most=_MOST_BREAKS
        )
    if breaks[-1] <= _MOST_YEARLY:
        warn("--breaks are too small to be per 100,000, so they were taken as yearly chances.")
    scale = risk_scale(yearly_breaks(breaks))
    assume(
        "[ours] Risk classes break at {breaks} per 100,000 a year. The acceptable risk is "
        "{acceptable} per 100,000 a year."
        if run.given("acceptable")
        else "[ours] Risk classes break at {breaks} per 100,000 a year. The acceptable risk is "
        "{acceptable} per 100,000 a year: put in your own region's norm with --acceptable.",
        breaks=", ".join(scale.break_labels),
        acceptable=per_100k(run.options.acceptable, 6),
    )
    return RiskClasses(scale, run.options.acceptable)
