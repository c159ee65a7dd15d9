"""The equation of Allen, Wald and Worden (2012, J. Seismology 16), for moment magnitude."""

from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats

# The least and the most that either form scatters, in points.
LEAST_SCATTER, MOST_SCATTER = 0.72, 1.19


@dataclass(frozen=True)
class AllenEquation:
    """Where only the focus is known, a shallower one is taken at ``least_depth_km``."""

    least_depth_km: float = 0.0


def saturation_km(mw: Floats) -> Floats:
    """Nearer to the rupture than this, intensity hardly grows."""
    return 1 + 0.813 * np.exp(mw - 5)


def from_rupture(mw: Floats, rupture_km: Floats) -> Floats:
    return 3.950 + 0.913 * mw - 1.107 / 2 * np.log(rupture_km**2 + saturation_km(mw) ** 2)


def from_focus(mw: Floats, range_km: Floats) -> Floats:
    near = 1.402 / 2 * np.log(range_km**2 + (2.042 * np.exp(mw - 5) - 0.209) ** 2)
    return 2.085 + 1.428 * mw - near + 0.078 * np.log(np.maximum(range_km, 50) / 50)


def scatter_from_rupture(rupture_km: Floats) -> Floats:
    return 0.72 + 0.23 / (1 + (rupture_km / 44.7) ** 2)


def scatter_from_focus(range_km: Floats) -> Floats:
    return 0.82 + 0.37 / (1 + (range_km / 22.9) ** 2)
