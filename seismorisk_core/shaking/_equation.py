"""Shebalin's equation. Its algebra stands here and nowhere else."""

import math
from dataclasses import dataclass, field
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
    """The coefficients of Shebalin's equation, I = b M - nu lg R - absorption R + c.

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
    absorption : points lost over each km, from 0 to 0.1. Of the regions, only Kamchatka has any.

    Coefficients outside those ranges raise ``InputError``.
    """

    b: float
    nu: float
    c: float
    standing: str | Survey = _GIVEN
    least_depth_km: float = 0.0
    absorption: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        if not (0 < self.b <= 5 and 0 < self.nu <= 10 and math.fabs(self.c) <= 20):
            raise bad_input(
                "the intensity equation b={b:g}, nu={nu:g}, c={c:g} is not plausible. In I = "
                "b M - nu lg R + c both b and nu are positive, as in 1.5, 3.5, 3.",
                b=self.b,
                nu=self.nu,
                c=self.c,
            )
        if not 0 <= self.absorption <= 0.1:
            raise bad_input(
                "the fourth term of the intensity equation, {absorption:g}, is not plausible. It "
                "is the points lost over each km, from 0 to 0.1, as in 1.5,2.63,2.5,0.0087.",
                absorption=self.absorption,
            )

    def __repr__(self) -> str:
        shown = (f"{k}={v!r}" for k, v in vars(self).items() if v or k != "absorption")
        return f"IntensityEquation({', '.join(shown)})"


_PUBLISHED = marked("published")
_SECOND_HAND = marked("second-hand")
_UNCHECKED = marked("not checked against a source")
_KAMCHATKA = marked(
    "second-hand, after Fedotov and Shumilina; the last term is not checked against their paper, "
    "but it halves the bias against surveys"
)

REGIONS = MappingProxyType(
    {
        "average": IntensityEquation(1.5, 3.5, 3.0, _PUBLISHED),
        "urals": IntensityEquation(1.5, 3.5, 3.0, _PUBLISHED),
        "kamchatka": IntensityEquation(1.5, 2.63, 2.5, _KAMCHATKA, absorption=0.0087),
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

    I = b M - nu lg R - absorption R + c, with R = sqrt(D^2 + h^2). The source is a point, so the
    result runs high beside the epicentre of a long rupture, and low at its ends.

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
    range_km = np.hypot(distance_km, np.maximum(depth_km, equation.least_depth_km))
    return on_soil(shebalin(equation, ms, range_km), soil)


def shebalin(equation: IntensityEquation, ms: ArrayLike, range_km: ArrayLike) -> Floats:
    """Points on average soil at a distance from the focus, with no top to the scale."""
    spread = equation.b * np.asarray(ms) - equation.nu * np.log10(range_km) + equation.c
    return spread - equation.absorption * np.asarray(range_km)


def on_soil(points: ArrayLike, soil: ArrayLike) -> Floats:
    """Intensity with the soil's increment, within the scale."""
    return np.minimum(np.add(points, soil), TOP_INTENSITY)


def equation_terms(ms: Floats, range_km: Floats) -> Floats:
    """What b, nu and c multiply, as (place, term)."""
    return np.c_[ms, -np.log10(range_km), np.ones(len(ms))]
