"""How far a hypocentre may be from the truth, at 95%."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from .._common.arrays import Bools, Floats
from ._solver import Problem, descend, normal_matrix

# The weight of the network's pick error against an event's own residuals, in degrees of freedom
# (Jordan and Sverdrup, 1981). An event with few picks cannot judge its own noise.
PRIOR_FREEDOM = 16
_PROFILE = np.geomspace(0.01, 1, 22)
_CURVED = 0.1  # a linear error above this share of the distance to a sensor is not trusted


@dataclass(frozen=True)
class Errors:
    """``horizontal`` is the radius of a circle; ``ellipse`` and ``ellipsoid`` are matrices M with
    the region d' M^-1 d <= 1. ``ambiguous`` is where a second, distant position fits too.
    """

    horizontal: Floats
    vertical: Floats
    ellipse: Floats
    ellipsoid: Floats
    ambiguous: Bools


def errors_of(
    problem: Problem,
    solution: Floats,
    rival: Floats,
    used: Bools,
    model_error: Floats,
    prior: float,
) -> Errors:
    """``model_error`` is the covariance of the fitted logarithms of P and S slowness."""
    residual, jacobian = problem.misfit(solution)
    chi2, freedom = (used * residual**2).sum(axis=1), prior + used.sum(axis=1) - 4
    scale = (prior + chi2) / freedom
    inverse = np.linalg.inv(normal_matrix(jacobian, used.astype(float)))
    shift = (
        inverse
        @ (jacobian * used[..., None]).swapaxes(1, 2)
        @ slowness_derivatives(problem, solution)
    )
    own = (inverse * scale[:, None, None])[:, :3, :3]
    from_model = (shift @ model_error @ shift.swapaxes(1, 2))[:, :3, :3]
    one, two, three = (size * scipy.special.fdtri(size, freedom, 0.95) for size in (1, 2, 3))

    gap = rival[:, :3] - solution[:, :3]
    is_apart = np.einsum("ei,eij,ej->e", gap, np.linalg.inv(own), gap) > three
    fits_too = (used * problem.misfit(rival)[0] ** 2).sum(axis=1) - chi2 < two * scale
    nearest = np.where(
        used, np.linalg.norm(problem.picks.sensor - solution[:, None, :3], axis=2), np.inf
    ).min(axis=1)
    at_bound = np.isin(solution[:, 2], problem.bounds[:, 2])
    weak = np.flatnonzero((np.sqrt(one * own[:, 2, 2]) > _CURVED * nearest) | at_bound)
    if len(weak):
        own[weak] = _by_profile(problem[weak], solution[weak], used[weak], scale[weak], one[weak])
    ambiguous = fits_too & (is_apart | (gap[:, 2] ** 2 > one * own[:, 2, 2]))
    # Far enough to hold the rival, and its own error beyond it.
    gap *= 1 + np.sqrt(one * own[:, 2, 2] / np.maximum((gap**2).sum(axis=1), 1e-12))[:, None]
    own[ambiguous] += (gap[:, :, None] * gap[:, None] / one[:, None, None])[ambiguous]

    covariance = own + from_model
    small, large = np.maximum(np.linalg.eigvalsh(covariance[:, :2, :2]), 1e-18).T
    ratio = np.sqrt(small / large)
    # From a line's factor to a circle's, as the ellipse fills out.
    factor = np.sqrt(one) + (np.sqrt(two) - np.sqrt(one)) * np.interp(ratio, *_roundness())
    return Errors(
        factor * np.sqrt(large),
        np.sqrt(one * covariance[:, 2, 2]),
        covariance[:, :2, :2] * two[:, None, None],
        covariance * three[:, None, None],
        ambiguous,
    )


@cache
def _roundness() -> tuple[Floats, Floats]:
    """The radius that holds 95% of a plane normal law, by the ratio of its axes, from 0 to 1."""
    ratios, angle = np.linspace(0.02, 1, 15), (np.arange(200) + 0.5) * np.pi / 400

    def beyond(radius: float, ratio: float) -> float:
        return (
            np.exp(-(radius**2) / 2 / (np.cos(angle) ** 2 + (ratio * np.sin(angle)) ** 2)).mean()
            - 0.05
        )

    radii = np.array([scipy.optimize.brentq(beyond, 1, 3, args=(ratio,)) for ratio in ratios])
    return ratios, (radii - radii[0]) / (radii[-1] - radii[0])


def slowness_derivatives(problem: Problem, solution: Floats) -> Floats:
    """Of the times in sigmas, by the logarithms of P and of S slowness: (event, pick, 2)."""
    picks = problem.picks
    time = problem.model.travel(solution[:, None, :3], picks.sensor, picks.phase)[0]
    return (time * picks.valid / problem.errors)[..., None] * (picks.phase[..., None] == (0, 1))


def _by_profile(
    problem: Problem, solution: Floats, used: Bools, scale: Floats, limit: Floats
) -> Floats:
    """A covariance from the misfit at other heights, where a straight line would mislead.

    Near the sensors' plane the times do not change with height at first, so the linear error is
    far too wide.
    """
    reach = 2 * np.ptp(problem.picks.sensor[problem.picks.valid], axis=0).max()
    least = (used * problem.misfit(solution)[0] ** 2).sum(axis=1)
    furthest = np.zeros((len(solution), 3))
    for side in (-1, 1):
        here, last_rise, active = solution.copy(), np.zeros(len(solution)), np.arange(len(solution))
        for distance in reach * _PROFILE**1.5:
            start, part = here[active], problem[active]
            moved = start.copy()
            moved[:, 2] = np.clip(solution[active, 2] + side * distance, *problem.bounds[:, 2])
            moved = descend(part, moved, used[active], 4, fixed_z=True)
            chi2 = (used[active] * part.misfit(moved)[0] ** 2).sum(axis=1)
            rise = np.sqrt(np.maximum(chi2 - least[active], 0) / (scale * limit)[active])
            share = np.clip(
                (1 - last_rise[active]) / np.maximum(rise - last_rise[active], 1e-12), 0, 1
            )
            edge = (start + share[:, None] * (moved - start) - solution[active])[:, :3]
            further = np.abs(edge[:, 2]) > np.abs(furthest[active, 2])
            furthest[active[further]] = edge[further]
            here[active], last_rise[active] = moved, rise
            active = active[(rise < 1) & ~np.isin(moved[:, 2], problem.bounds[:, 2])]
            if not len(active):
                break
    matrix = normal_matrix(problem.misfit(solution)[1], used.astype(float))
    matrix[:, 2, 2] += 1e6
    at_one_height = np.linalg.inv(matrix)[:, :3, :3] * scale[:, None, None]
    return at_one_height + furthest[:, :, None] * furthest[:, None] / limit[:, None, None]
