"""Damage laws of the MMSK-86 building types."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .._common import bad_input
from .._common.arrays import Floats

BUILDING_TYPES = ("a", "b", "v", "c7", "c8", "c9")
TYPE_NAMES = dict(zip(BUILDING_TYPES, ("А", "Б", "В", "С7", "С8", "С9"), strict=True))
GRADES = 5


@dataclass(frozen=True)
class DamageLaws:
    """Normal laws of damage against intensity: P(grade >= d) = Phi((I - M_d) / sigma).

    Those of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov (2015) are
    ``api.loss_model().laws``, for the MMSK-86 ``BUILDING_TYPES``: a (adobe, rubble), b (brick,
    blocks), v (frame, large panel), and c7, c8 and c9 (designed for 7, 8 and 9 points).

    Parameters
    ----------
    medians : a row for each building type, with the MSK-64 intensities M_d at which half of such
        buildings reach grades 1 (light) to 5 (collapse). They may not fall.
    sigma : the standard deviation, from 0.1 to 3 points.
    """

    medians: tuple[tuple[float, ...], ...]
    sigma: float = 0.5

    def __post_init__(self) -> None:
        if not 0.1 <= self.sigma <= 3:
            raise bad_input("sigma must be from 0.1 to 3 points, not {sigma:g}.", sigma=self.sigma)
        for row in self.medians:
            if len(row) != GRADES or not np.all(np.diff(row) >= 0):
                raise bad_input(
                    "the medians {row} must be five intensities that do not fall from grade "
                    "1 to grade 5.",
                    row=list(row),
                )


def shifted(laws: DamageLaws, shift: float) -> DamageLaws:
    """The laws under an intensity that is higher by ``shift``."""
    return replace(laws, medians=tuple(tuple(m - shift for m in row) for row in laws.medians))


def damage_exceedance(
    intensity: ArrayLike, laws: DamageLaws, *, scatter: ArrayLike = 0.0
) -> Floats:
    """Chance that a building reaches at least each damage grade.

    P(grade >= d) = Phi((I - M_d) / sqrt(sigma^2 + s^2)), after Aleksandrov and others (2015), who
    have s = 0. It is a mean over many buildings of a type, and no verdict on any one of them.

    Parameters
    ----------
    intensity : I in MSK-64 points, of any shape.
    laws : the medians M_d and sigma, such as ``api.loss_model().laws``.
    scatter : s, the standard deviation of the true intensity about I, in points. It may
        have the shape of I.

    Returns
    -------
    Chances from 0 to 1, in the shape (..., building type, grade).
    """
    above = np.asarray(intensity, dtype=float)[..., None, None] - np.array(laws.medians)
    return ndtr(above / np.hypot(laws.sigma, scatter)[..., None, None])


def grade_chances(exceedance: Floats) -> Floats:
    """Chance of exactly each grade: P(d) = P(>= d) - P(>= d + 1)."""
    return np.diff(exceedance[..., ::-1], axis=-1, prepend=0)[..., ::-1]
