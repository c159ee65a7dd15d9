"""Damage laws of the MMSK-86 building types."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import tr

BUILDING_TYPES = ("a", "b", "v", "c7", "c8", "c9")
TYPE_NAMES = dict(zip(BUILDING_TYPES, ("А", "Б", "В", "С7", "С8", "С9"), strict=True))
GRADES = 5


@dataclass(frozen=True)
class DamageLaws:
    """Normal laws of damage against intensity, in MSK-64 points.

    ``medians`` has a row for each building type: the intensities at which half of such buildings
    reach grades 1 (light) to 5 (collapse).
    """

    medians: tuple[tuple[float, ...], ...]
    sigma: float = 0.5

    def __post_init__(self) -> None:
        if not 0.1 <= self.sigma <= 3:
            raise InputError(
                tr("sigma must be from 0.1 to 3 points, not {sigma:g}.", sigma=self.sigma)
            )
        for row in self.medians:
            if len(row) != GRADES or not np.all(np.diff(row) >= 0):
                raise InputError(
                    tr(
                        "the medians {row} must be five intensities that do not fall from grade "
                        "1 to grade 5.",
                        row=list(row),
                    )
                )


def shifted(laws: DamageLaws, shift: float) -> DamageLaws:
    """The laws under an intensity that is higher by ``shift``."""
    return replace(laws, medians=tuple(tuple(m - shift for m in row) for row in laws.medians))


def damage_exceedance(intensity: ArrayLike, laws: DamageLaws, *, scatter: float = 0.0) -> Floats:
    """Chance that a building reaches at least each damage grade.

    P(grade >= d) = Phi((I - M_d) / sigma), for intensity I in MSK-64 points. A normal ``scatter``
    s of the true intensity about I makes sigma sqrt(sigma^2 + s^2).
    The result has the shape (..., building type, grade).
    """
    above = np.asarray(intensity, dtype=float)[..., None, None] - np.array(laws.medians)
    return ndtr(above / np.hypot(laws.sigma, scatter))


def grade_chances(exceedance: Floats) -> Floats:
    """Chance of exactly each grade: P(d) = P(>= d) - P(>= d + 1)."""
    return np.diff(exceedance[..., ::-1], axis=-1, prepend=0)[..., ::-1]
