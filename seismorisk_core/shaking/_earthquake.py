"""The shaking of one earthquake."""

from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats
from .._common.globe import azimuth, destination, distance_km
from ._attenuation import Attenuation
from ._rupture import Rupture

_RADII_KM = np.geomspace(1, 3000, 120)


@dataclass(frozen=True)
class Earthquake:
    """One earthquake, of a ``magnitude`` in the ``scale`` in which it was given.

    Under Shebalin's equation it is a point, whose isoseismals are ellipses of the same area as the
    equation's circles: D^2 = x^2 / k + k y^2, with x along the strike and k the elongation.
    """

    lon: float
    lat: float
    depth_km: float
    magnitude: float
    scale: str
    attenuation: Attenuation
    rupture: Rupture | None = None
    strike: float = 0.0
    elongation: float = 1.0

    @property
    def size(self) -> float:
        """The magnitude that goes into the equation."""
        return float(self.attenuation.magnitude(self.magnitude, self.scale))

    def _stretch(self, bearing: Floats) -> Floats:
        angle, k = np.radians(bearing - self.strike), self.elongation
        return np.sqrt(np.cos(angle) ** 2 / k + k * np.sin(angle) ** 2)

    def felt(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Intensity on average soil, with no top to the scale, and its scatter."""
        law, stretch = self.attenuation, self._stretch(azimuth(self.lon, self.lat, lon, lat))
        distance = stretch * distance_km(self.lon, self.lat, lon, lat)
        range_km = np.hypot(distance, law.depth_km(self.depth_km))
        rupture_km = self.rupture.distance_km(lon, lat) if self.rupture and law.is_allen else None
        points = law.mean(self.size, range_km, self.depth_km, rupture_km)
        points = points + law.lift(self.lon, self.lat)
        return points, np.broadcast_to(law.scatter_at(range_km, rupture_km), points.shape)

    def reach_km(self, level: float, bearing: Floats) -> Floats:
        """How far in each direction the intensity on average soil is at least ``level``."""
        if self.rupture:
            lon, lat = destination(self.lon, self.lat, bearing[:, None], _RADII_KM)
            inwards = self.felt(lon.ravel(), lat.ravel())[0].reshape(lon.shape)[:, ::-1]
            rays = np.maximum.accumulate(inwards, axis=1)
            return np.array([np.interp(level, ray, _RADII_KM[::-1], right=0) for ray in rays])
        range_km = self.attenuation.range_km(self.size, self.depth_km, level)
        square = max(range_km**2 - float(self.attenuation.depth_km(self.depth_km)) ** 2, 0)
        return np.sqrt(square) / self._stretch(bearing)
