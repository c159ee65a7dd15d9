"""Shebalin's macroseismic equation."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import azimuth, distance_km
from .._common.language import marked, tr

TOP_INTENSITY = 12.0


@dataclass(frozen=True)
class IntensityEquation:
    """The coefficients of I = b M - nu lg R + c, and how far they can be trusted.

    A focus shallower than ``least_depth_km`` is taken at that depth.
    """

    b: float
    nu: float
    c: float
    standing: str = marked("given by the user")
    least_depth_km: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.b <= 5 and 0 < self.nu <= 10 and math.fabs(self.c) <= 20):
            raise InputError(
                tr(
                    "the intensity equation b={b:g}, nu={nu:g}, c={c:g} is not plausible. In I = "
                    "b M - nu lg R + c both b and nu are positive, as in 1.5, 3.5, 3.",
                    b=self.b,
                    nu=self.nu,
                    c=self.c,
                )
            )


_PUBLISHED = marked("published")
_SECOND_HAND = marked("second-hand")
_UNCHECKED = marked("not checked against a source")

REGIONS = MappingProxyType(
    {
        "average": IntensityEquation(1.5, 3.5, 3.0, _PUBLISHED),
        "urals": IntensityEquation(1.5, 3.5, 3.0, _PUBLISHED),
        "kamchatka": IntensityEquation(1.5, 2.6, 2.5, _SECOND_HAND),
        "kurils": IntensityEquation(1.5, 4.5, 4.5, _SECOND_HAND),
        "sakhalin": IntensityEquation(1.6, 4.3, 3.3, _SECOND_HAND),
        "caucasus": IntensityEquation(1.5, 3.6, 3.1, _UNCHECKED),
        "dagestan": IntensityEquation(1.5, 3.6, 3.1, _UNCHECKED),
        "north-caucasus": IntensityEquation(1.6, 3.1, 2.2, _UNCHECKED),
        "baikal": IntensityEquation(1.5, 4.0, 4.0, _UNCHECKED),
    }
)


def intensity(
    ms: ArrayLike,
    distance_km: ArrayLike,
    depth_km: ArrayLike,
    equation: IntensityEquation = REGIONS["average"],
    *,
    soil: ArrayLike = 0.0,
) -> Floats:
    """Intensity in MSK-64 points, by Shebalin's equation.

    I = b M - nu lg sqrt(D^2 + h^2) + c, for surface-wave magnitude M, epicentral distance D and
    depth h. The increment ``soil``, in points, is added, and the sum stops at 12. The source is
    a point, so the result runs high beside the epicentre of a long rupture.
    """
    decay = equation.nu * np.log10(
        np.hypot(distance_km, np.maximum(depth_km, equation.least_depth_km))
    )
    return on_soil(equation.b * np.asarray(ms) - decay + equation.c, soil)


def on_soil(points: ArrayLike, soil: ArrayLike) -> Floats:
    """Intensity with the soil's increment, within the scale."""
    return np.minimum(np.add(points, soil), TOP_INTENSITY)


@dataclass(frozen=True)
class Earthquake:
    """One earthquake, whose isoseismals are ellipses of the same area as the equation's circles.

    D^2 = x^2 / k + k y^2, with x along the strike, y across it and k the elongation.
    """

    lon: float
    lat: float
    depth_km: float
    ms: float
    equation: IntensityEquation
    strike: float = 0.0
    elongation: float = 1.0

    def _stretch(self, bearing: Floats) -> Floats:
        angle, k = np.radians(bearing - self.strike), self.elongation
        return np.sqrt(np.cos(angle) ** 2 / k + k * np.sin(angle) ** 2)

    def intensity(self, lon: Floats, lat: Floats, soil: ArrayLike = 0.0) -> Floats:
        stretch = self._stretch(azimuth(self.lon, self.lat, lon, lat))
        distance = stretch * distance_km(self.lon, self.lat, lon, lat)
        return intensity(self.ms, distance, self.depth_km, self.equation, soil=soil)

    def reach_km(self, level: float, bearing: Floats) -> Floats:
        """How far in each direction the intensity on average soil is at least ``level``."""
        lg_range = min((self.equation.b * self.ms + self.equation.c - level) / self.equation.nu, 5)
        depth = max(self.depth_km, self.equation.least_depth_km)
        return math.sqrt(max(10 ** (2 * lg_range) - depth**2, 0)) / self._stretch(bearing)
