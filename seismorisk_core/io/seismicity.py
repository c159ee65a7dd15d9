"""The world's seismicity, which ships. resources/recipes/world_sources.py makes the file."""

from functools import cache

import numpy as np

from .._common.arrays import Floats
from .._common.resources import RESOURCES

FILE = RESOURCES / "sources.npz"
# Rates are kept in steps from this many events a year and a square kilometre. Step 0 is none.
LOWEST_LEVEL, LEVELS_AN_OCTAVE = 2e-9, 8


@cache
def world_seismicity() -> list[tuple[Floats, Floats, float, float, float]]:
    """For each layer: the grids of its rate and its mmax, and its mmin, b value and depth."""
    with np.load(FILE) as stored:
        levels = stored["level"].astype(np.float32)
        rates = LOWEST_LEVEL * 2 ** (levels / LEVELS_AN_OCTAVE) * (levels > 0)
        layers = zip(rates, stored["mmax"], stored["b_value"], stored["depth"], strict=True)
        return [
            (density, mmax.astype(float), float(stored["mmin"]), float(b), float(depth))
            for density, mmax, b, depth in layers
        ]
