"""Intensity at a distance from an earthquake. Shebalin's algebra stands here and nowhere else."""

import math
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from .._common import bad_input, marked
from .._common.arrays import Floats

TOP_INTENSITY = 12.0
_GIVEN = marked("given by the user")


@dataclass(frozen=True)
class Survey:
    """What an equation was fitted to, and which of its ``terms`` were."""

    terms: tuple[str, ...]
    intensities: int
    earthquakes: int


@dataclass(frozen=True)
class IntensityEquation:
    """The coefficients of Shebalin's equation, I = b M - nu lg R + c.

    I is in MSK-64 points, M is the surface-wave magnitude, and R the distance to the focus in km.
    ``REGIONS`` holds those of the regions that the jobs know, by name. Source: Shebalin (1968).

    Parameters
    ----------
    b : points per unit of magnitude, above 0 and up to 5.
    nu : points lost over ten times the distance, above 0 and up to 10.
    c : points, from -20 to 20.
    standing : how far the coefficients can be trusted, for reports. In a fitted model, the counts
        of the survey.
    least_depth_km : a shallower focus is taken at this depth.

    Coefficients outside those ranges raise ``InputError``.
    """

    b: float
    nu: float
    c: float
    standing: str | Survey = _GIVEN
    least_depth_km: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.b <= 5 and 0 < self.nu <= 10 and math.fabs(self.c) <= 20):
            raise bad_input(
                "the intensity equation b={b:g}, nu={nu:g}, c={c:g} is not plausible. In I = "
                "b M - nu lg R + c both b and nu are positive, as in 1.5, 3.5, 3.",
                b=self.b,
                nu=self.nu,
                c=self.c,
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
    """Intensity at a distance from an earthquake, by Shebalin's equation (1968).

    I = b M - nu lg sqrt(D^2 + h^2) + c. The source is a point, so the result runs high beside the
    epicentre of a long rupture, and low at its ends.

    Parameters
    ----------
    ms : surface-wave magnitude M. ``to_ms`` converts other scales.
    distance_km : distance D from the epicentre.
    depth_km : depth h of the focus.
    equation : the coefficients, such as ``REGIONS["baikal"]``. By default 1.5, 3.5 and 3.
    soil : points to add for the ground: -1 on rock, 0 on average soil and 1 on soft.

    Returns
    -------
    MSK-64 points, at most 12, in the shape to which the arguments broadcast.
    """
    law = Attenuation(equation)
    return on_soil(law.at_range(ms, np.hypot(distance_km, law.depth_km(depth_km))), soil)


def on_soil(points: ArrayLike, soil: ArrayLike) -> Floats:
    """Intensity with the soil's increment, within the scale."""
    return np.minimum(np.add(points, soil), TOP_INTENSITY)


def equation_terms(ms: Floats, range_km: Floats) -> Floats:
    """What b, nu and c multiply, as (place, term)."""
    return np.c_[ms, -np.log10(range_km), np.ones(len(ms))]


@dataclass(frozen=True)
class Attenuation:
    """How intensity falls off from an earthquake, and its normal ``scatter`` about that in points.

    A range is the distance to the focus, and a distance is that to the epicentre.
    """

    equation: IntensityEquation
    scatter: float = 0.0

    @property
    def per_magnitude(self) -> float:
        return self.equation.b

    @property
    def per_ln_range(self) -> float:
        return -self.equation.nu / math.log(10)

    def depth_km(self, depth_km: ArrayLike) -> Floats:
        """The depth at which a focus is taken."""
        return np.maximum(depth_km, self.equation.least_depth_km)

    def at_range(self, ms: ArrayLike, range_km: ArrayLike) -> Floats:
        """Points on average soil, with no top to the scale."""
        equation = self.equation
        return equation.b * np.asarray(ms) - equation.nu * np.log10(range_km) + equation.c

    def reach_km(self, ms: float, depth_km: float, level: float) -> float:
        """The distance at which intensity on average soil has fallen to ``level``."""
        lg_range = min(float(self.at_range(ms, 1) - level) / self.equation.nu, 5)
        return math.sqrt(max(10 ** (2 * lg_range) - float(self.depth_km(depth_km)) ** 2, 0))

    def range_km(self, ms: float, level: float) -> float:
        """The range at which it has, which no such distance exceeds."""
        return 10 ** (float(self.at_range(ms, 1) - level) / self.equation.nu)

    def intensity(
        self, ms: ArrayLike, distance_km: ArrayLike, depth_km: ArrayLike, soil: ArrayLike = 0.0
    ) -> Floats:
        return intensity(ms, distance_km, depth_km, self.equation, soil=soil)
