"""The shaking of one earthquake."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Floats
from .._common.globe import azimuth, distance_km
from ._equation import Attenuation


@dataclass(frozen=True)
class Earthquake:
    """One earthquake, whose isoseismals are ellipses of the same area as the equation's circles.

    D^2 = x^2 / k + k y^2, with x along the strike, y across it and k the elongation.
    """

    lon: float
    lat: float
    depth_km: float
    ms: float
    attenuation: Attenuation
    strike: float = 0.0
    elongation: float = 1.0

    def _stretch(self, bearing: Floats) -> Floats:
        angle, k = np.radians(bearing - self.strike), self.elongation
        return np.sqrt(np.cos(angle) ** 2 / k + k * np.sin(angle) ** 2)

    def intensity(self, lon: Floats, lat: Floats, soil: ArrayLike = 0.0) -> Floats:
        stretch = self._stretch(azimuth(self.lon, self.lat, lon, lat))
        distance = stretch * distance_km(self.lon, self.lat, lon, lat)
        return self.attenuation.intensity(self.ms, distance, self.depth_km, soil)

    def reach_km(self, level: float, bearing: Floats) -> Floats:
        """How far in each direction the intensity on average soil is at least ``level``."""
        return self.attenuation.reach_km(self.ms, self.depth_km, level) / self._stretch(bearing)
