"""How well faults explain offsets, and the descent to the best, for many faults at once.

A geometry is a row of: the centre's east and north from the epicentre (km), the depth of the upper
edge (km), strike and dip (radians), and lg of the length and the width (km). Slip is linear, so it
is solved for each geometry.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from .._common.arrays import Bools, Floats, on_threads
from ._fault import magnitude_of, normal_of, potency_of, unit_offsets, usual_size

EAST, NORTH, TOP, STRIKE, DIP, LENGTH, WIDTH = range(7)
PRIORS = 8
_STEPS = np.array([1e-2, 1e-2, 1e-2, 1e-4, 1e-4, 1e-4, 1e-4])
_LONGEST_MOVES = np.array([80, 80, 25, 0.5, 0.35, 0.3, 0.3])
_LOW = np.array([-2000, -2000, -700, -np.inf, 0.02, 0, 0])
_HIGH = np.array([2000, 2000, 700, np.inf, np.pi - 0.02, 3.2, 2.6])
# How loosely the fault is held to the first hypocentre, and to the usual size.
_HYPOCENTRE_KM, _SIZE_LG, _RARITY = 15.0, 0.2, 1.4
# A station's chi-square beyond which its pull fades.
_ROBUST = 12.0
_LEAST_APART = np.cos(np.radians(40))
_POINTS_AT_ONCE = 8000


@dataclass(frozen=True)
class Problem:
    """``offsets`` and ``errors`` are (..., component, station), and ``weights`` (..., station).

    These and the fields after them may have a first axis, with a value for each geometry.
    """

    east: Floats
    north: Floats
    turn: Any
    depth_km: float
    is_point: bool
    offsets: Floats
    errors: Floats
    weights: Floats
    # Added to the priors' residuals, to resample those too.
    shifts: Any = 0.0
    # NaN where free.
    mw: Any = None
    rake: Any = None
    # The normal of a plane to keep away from.
    avoided: Any = None

    def rows(self, index: Any) -> "Problem":
        """For these geometries alone."""
        ranks = {"offsets": 3, "weights": 2, "shifts": 2, "mw": 1, "rake": 1}
        own = {f.name: getattr(self, f.name) for f in fields(self) if f.name in ranks}
        return replace(self, **{k: v[index] for k, v in own.items() if np.ndim(v) == ranks[k]})


@dataclass(frozen=True)
class Fit:
    """``slip`` is along the strike and up the dip: (2, ...)."""

    residuals: Floats
    slip: Floats
    mw: Floats
    modelled: Floats

    @property
    def cost(self) -> Floats:
        return np.einsum("...r,...r->...", self.residuals, self.residuals)


def top_of(geometry: Floats) -> Floats:
    """Never above the ground, and smooth for the descent."""
    return np.hypot(geometry[..., TOP], 0.1)


def evaluate(problem: Problem, geometry: Floats) -> Fit:
    east, north, _, strike, dip, lg_length, lg_width = np.moveaxis(geometry[..., None], -2, 0)
    length, width, top = 10**lg_length, 10**lg_width, top_of(geometry)[..., None]
    places = problem.east - east, problem.north - north, problem.turn
    units = np.moveaxis(
        unit_offsets(*places, top, strike, dip, length, width, problem.is_point), 1, -2
    )
    columns, data, area = (
        units / problem.errors,
        problem.offsets / problem.errors,
        (length * width)[..., 0],
    )
    slip = _slip(problem, columns, data, area)
    modelled = columns[0] * slip[0, ..., None, None] + columns[1] * slip[1, ..., None, None]
    misses = data - modelled
    chi = np.einsum("...cs,...cs->...s", misses, misses) / _ROBUST + 1e-12
    misses *= np.sqrt(problem.weights * np.log1p(chi) / chi)[..., None, :]
    mw = magnitude_of(np.hypot(*slip) * area)
    residuals = [misses.reshape(*mw.shape, -1), _priors(problem, geometry, mw) + problem.shifts]
    if problem.avoided is not None:
        near = np.abs(normal_of(strike, dip) @ problem.avoided) - _LEAST_APART
        residuals.append(300 * np.maximum(near, 0))
    finite_errors = np.where(np.isinf(problem.errors), 0, problem.errors)
    return Fit(np.concatenate(residuals, axis=-1), slip, mw, modelled * finite_errors)


def _slip(problem: Problem, columns: Floats, data: Floats, area: Floats) -> Floats:
    """By least squares, with the stations that fit badly weighed down in turn."""
    (a, b), data = columns, np.broadcast_to(data, columns[0].shape)
    pairs = ((a, a), (a, b), (b, b), (a, data), (b, data), (data, data))
    sums, weights = (
        np.array([np.einsum("...cs,...cs->...s", *pair) for pair in pairs]),
        problem.weights,
    )
    for _ in range(3):
        aa, ab, bb, ad, bd = (sums[:5] * weights).sum(axis=-1)
        slip = np.array([bb * ad - ab * bd, aa * bd - ab * ad]) / (
            aa * bb * (1 + 1e-9) - ab * ab + 1e-300
        )
        if problem.rake is not None:
            cos, sin = np.cos(problem.rake), np.sin(problem.rake)
            size = (cos * ad + sin * bd) / (cos * cos * aa + 2 * cos * sin * ab + sin * sin * bb)
            slip = np.where(
                np.isnan(cos),
                slip,
                np.maximum(size, 1e-3) * np.array([cos * np.ones_like(aa), sin * np.ones_like(aa)]),
            )
        if problem.mw is not None:
            wanted = potency_of(problem.mw) / area / (np.hypot(*slip) + 1e-300)
            slip = slip * np.where(np.isnan(wanted), 1, wanted)
        u, v = slip[..., None]
        chi = (
            u * (u * sums[0] + 2 * v * sums[1] - 2 * sums[3])
            + v * (v * sums[2] - 2 * sums[4])
            + sums[5]
        )
        weights = problem.weights / (1 + np.abs(chi) / _ROBUST)
    return slip


def _priors(problem: Problem, geometry: Floats, mw: Floats) -> Floats:
    """The first hypocentre lies on the fault, and the fault has the size of its magnitude."""
    east, north, _, strike, dip, lg_length, lg_width = np.moveaxis(geometry, -1, 0)
    half_length, half_width = (10**lg / 2 for lg in (lg_length, lg_width))
    along, right = (
        east * np.sin(strike) + north * np.cos(strike),
        east * np.cos(strike) - north * np.sin(strike),
    )
    below = top_of(geometry) + half_width * np.sin(dip) - problem.depth_km
    down, off = right * np.cos(dip) + below * np.sin(dip), right * np.sin(dip) - below * np.cos(dip)
    # Large earthquakes are rare. Without this, a huge fault that the stations cannot see would win.
    rarity = _RARITY * np.maximum(mw - 6, 0)
    if problem.is_point:
        apart = [km / (3 * _HYPOCENTRE_KM) for km in (along, down, off)]
        return np.stack([rarity, *apart, *[0 * off] * 4], axis=-1)
    usual = usual_size(np.maximum(mw, 5))
    return np.stack(
        [
            rarity,
            np.maximum(np.abs(along) - half_length, 0) / _HYPOCENTRE_KM,
            np.maximum(np.abs(down) - half_width, 0) / _HYPOCENTRE_KM,
            off / _HYPOCENTRE_KM,
            along / (half_length + _HYPOCENTRE_KM),
            down / (half_width + _HYPOCENTRE_KM),
            (lg_length - usual[0]) / _SIZE_LG,
            (lg_width - usual[1]) / _SIZE_LG,
        ],
        axis=-1,
    )


def descend(
    problem: Problem, starts: Floats, rounds: int, frozen: Bools | None = None
) -> tuple[Floats, Floats]:
    """Levenberg and Marquardt's method from each start. Returns the geometries and their costs."""
    free = ~np.broadcast_to(False if frozen is None else frozen, starts.shape)
    free = free & ~(problem.is_point & (np.arange(7) >= LENGTH))
    block = max(_POINTS_AT_ONCE // (8 * len(problem.east)), 1)
    blocks = [slice(first, first + block) for first in range(0, len(starts), block)]
    found = list(
        on_threads(lambda b: _descend(problem.rows(b), starts[b], rounds, free[b]), blocks)
    )
    return np.concatenate([each[0] for each in found]), np.concatenate([each[1] for each in found])


def _descend(problem: Problem, starts: Floats, rounds: int, free: Bools) -> tuple[Floats, Floats]:
    best, trial, cost = starts.copy(), starts.copy(), np.full(len(starts), np.inf)
    damping, moving = np.full(len(starts), 0.03), np.arange(len(starts))
    curvature, gradient = np.zeros((len(starts), 7, 7)), np.zeros((len(starts), 7))
    probes = np.r_[np.zeros((1, 7)), np.diag(_STEPS)][:, None]
    for _ in range(rounds):
        fit = evaluate(problem.rows(moving), trial[moving] + probes)
        gain = cost[moving] - fit.cost[0]
        better = moving[gain > 0]
        # In units of the longest moves, so that one damping serves all.
        slopes = (fit.residuals[1:] - fit.residuals[0]) * (_LONGEST_MOVES / _STEPS)[:, None, None]
        slopes = slopes.transpose(1, 0, 2)[gain > 0] * free[better, :, None]
        best[better], cost[better] = trial[better], fit.cost[0, gain > 0]
        curvature[better] = slopes @ slopes.transpose(0, 2, 1)
        gradient[better] = np.einsum("gpr,gr->gp", slopes, fit.residuals[0, gain > 0])
        damping[moving] *= np.where(gain > 0, 0.25, 6)
        moving = moving[(np.abs(gain) > 0.02) | (damping[moving] > 0.1) & (damping[moving] < 1e3)]
        if not len(moving):
            break
        scale = np.einsum("gpp->g", curvature[moving]) / 7 * damping[moving] + 1e-9
        step = np.linalg.solve(
            curvature[moving] + scale[:, None, None] * np.eye(7), -gradient[moving, :, None]
        )[..., 0]
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
        trial[moving] = np.clip(best[moving] + step * _LONGEST_MOVES, _LOW, _HIGH)
    return best, cost
