"""Earthquakes as signs, alike on a picture and in QGIS."""

import numpy as np

from ..._common import marked
from ..._common.arrays import Floats

EVENT_COLOURS = ("#e3e6e9", "#1f5a8c")
EVENT_LABELS = (marked("left out"), marked("used in the fit"))
_LARGEST_MM, _SMALLEST_MM, _GROWTH = 6.0, 0.7, 1.8


def event_mm(magnitude: Floats | float, largest: float) -> Floats:
    return np.maximum(_LARGEST_MM * _GROWTH ** np.subtract(magnitude, largest), _SMALLEST_MM)


def event_mm_expression(column: str, largest: float) -> str:
    """``event_mm`` for QGIS."""
    return f"max({_LARGEST_MM} * {_GROWTH} ^ ({column} - {largest}), {_SMALLEST_MM})"
