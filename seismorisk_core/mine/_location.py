"""Locating a set of events: the pick error, the velocities, then each hypocentre."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from .._common import bad_input
from .._common.arrays import Bools, Floats, Progress, no_progress, on_threads
from ._solver import Picks, Problem, descend, inliers, normal_matrix, solve, typical
from ._uncertainty import PRIOR_FREEDOM, Errors, errors_of, slowness_derivatives
from ._velocity import Velocities

_EVENTS_PER_BLOCK = 1000
_SAMPLE = 400  # events that serve to find the pick error and the velocities
_FIRST_SIGMA, _LEAST_SIGMA = 0.003, 1e-5
_SEARCH_APERTURES = 10
_WORST_VELOCITY_ERROR = 0.15


@dataclass(frozen=True)
class Located:
    """``solution`` has rows of x, y, z and origin time; ``residual`` is in seconds."""

    solution: Floats
    residual: Floats
    used: Bools
    errors: Errors


@dataclass(frozen=True)
class Setting:
    """What all events share, and how well it is known."""

    problem: Problem
    model_error: Floats
    prior: float


def settle(
    picks: Picks,
    model: Velocities,
    z_range: tuple[float, float] | None,
    pick_error: float | None,
    fit_velocity: bool,
) -> Setting:
    """Find the pick error, and the velocities if asked. A given error yields to worse picks."""
    sensors = picks.sensor[picks.valid]
    reach = _SEARCH_APERTURES * np.ptp(sensors, axis=0).max()
    bounds = sensors.mean(axis=0) + np.array([[-reach], [reach]])
    bounds[:, 2] = z_range or bounds[:, 2]
    richest = np.argsort(-np.minimum(picks.valid.sum(axis=1), 10), kind="stable")
    richest = richest[: max(_SAMPLE, int(np.sum(picks.valid.sum(axis=1) >= 10)))]
    sample = richest[:: -(-len(richest) // _SAMPLE)]
    problem = Problem(picks[sample], model, np.full(2, pick_error or _FIRST_SIGMA), bounds)
    model_error = np.zeros((2, 2))
    if fit_velocity:
        problem = _scan_velocities(problem)
    for _ in range(4):
        solution = solve(problem)[0]
        if fit_velocity:
            problem, solution, model_error = _fit_velocities(problem, solution)
        sigma, freedom = _pick_errors(problem, solution)
        if fit_velocity:
            # The fitted slownesses have taken up some of the residuals too.
            left = np.maximum(freedom - 1, freedom / 4)
            sigma, freedom = sigma * np.sqrt(freedom.sum() / max(left.sum(), 1e-9) or 1), left
        if pick_error:
            is_worse = sigma > pick_error * (1.15 + 2 / np.sqrt(freedom + 1))
            sigma = np.where(is_worse, sigma, pick_error)
        model_error *= np.mean(sigma / problem.sigma) ** 2
        is_steady = np.allclose(sigma, problem.sigma, rtol=0.1)
        problem = replace(problem, sigma=sigma)
        if is_steady:
            break
    if np.sqrt(model_error.diagonal().max()) > _WORST_VELOCITY_ERROR:
        raise bad_input(
            "these picks are too few to fix the velocities. Give --vp and --vs, or "
            "calibration shots with --shots."
        )
    is_given = pick_error and np.all(sigma == pick_error)
    prior = (
        4 * PRIOR_FREEDOM
        if is_given
        else float(np.clip(freedom.sum() - freedom.sum() / len(sample), 2, PRIOR_FREEDOM))
    )
    # Student's factor for the velocities, which the events' own errors have already.
    model_error *= (
        1 if is_given else (scipy.special.stdtrit(max(freedom.sum(), 1), 0.975) / 1.96) ** 2
    )
    return Setting(replace(problem, picks=picks), model_error, prior)


def locate(setting: Setting, progress: Progress = no_progress) -> Located:
    def work(start: int) -> tuple[np.ndarray, ...]:
        problem = setting.problem[start : start + _EVENTS_PER_BLOCK]
        solution, rival = solve(problem)
        used = inliers(problem, solution)
        errors = errors_of(problem, solution, rival, used, setting.model_error, setting.prior)
        residual = problem.misfit(solution)[0] * problem.errors
        return solution, residual, used, *vars(errors).values()

    parts, starts = [], range(0, len(setting.problem.picks.time), _EVENTS_PER_BLOCK)
    for part in on_threads(work, starts):
        parts.append(part)
        progress(len(parts) / len(starts))
    joined = [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]
    return Located(joined[0], joined[1], joined[2], Errors(*joined[3:]))


def _pick_errors(problem: Problem, solution: Floats) -> tuple[Floats, Floats]:
    """The error of P and of S picks, and the degrees of freedom behind each."""
    picks, used = problem.picks, inliers(problem, solution)
    residual, jacobian = problem.misfit(solution)
    inverse = np.linalg.inv(normal_matrix(jacobian, used.astype(float)))
    leverage = np.einsum("ekp,epq,ekq->ek", jacobian, inverse, jacobian)
    # A fit shrinks the residuals of the picks that it uses, and widens those of the rest.
    variance = np.where(used, 1 - leverage, 1 + leverage)
    telling = picks.valid & (variance > 0.05)
    seconds = np.abs(residual) * problem.sigma[picks.phase] / np.sqrt(np.maximum(variance, 0.05))
    freedom = np.array(
        [np.minimum(variance, 1)[telling & (picks.phase == phase)].sum() for phase in (0, 1)]
    )
    if not telling.any():
        return problem.sigma, freedom
    sigma = np.full(2, _robust_deviation(seconds[telling]))
    if freedom.min() >= 4:
        pooled = sigma
        sigma = np.array(
            [_robust_deviation(seconds[telling & (picks.phase == phase)]) for phase in (0, 1)]
        )
        # Few residuals tell P from S only where they differ clearly.
        if np.abs(
            np.log(max(sigma[0], _LEAST_SIGMA) / max(sigma[1], _LEAST_SIGMA))
        ) < 2.5 * np.sqrt(np.sum(0.5 / freedom)):
            sigma = pooled
    if freedom.sum() < 4:
        sigma = np.maximum(sigma, _FIRST_SIGMA)  # a few picks may agree by luck
    return np.maximum(sigma, _LEAST_SIGMA), freedom


def _robust_deviation(sizes: Floats) -> float:
    # The median of a few is itself unsure, and must not cut off honest residuals.
    cut = (3.5 + 30 / len(sizes)) * 1.4826 * np.median(sizes)
    return float(np.sqrt(np.mean(sizes[sizes <= cut] ** 2)))


def _scan_velocities(problem: Problem) -> Problem:
    """The best of a few scales, since the fit itself needs a fair start."""
    few = problem[:: -(-len(problem.picks.time) // 40)]

    def misfit(log_slowness: float) -> float:
        trial = replace(
            few, model=few.model.scaled(np.full(2, log_slowness)), sigma=np.full(2, 0.02)
        )
        return float(typical(np.abs(trial.misfit(solve(trial)[0])[0]), trial.picks.valid).mean())

    best = min((0.0, -0.2, 0.2, 0.4, 0.6, 0.8), key=misfit)
    return replace(problem, model=problem.model.scaled(np.full(2, best)))


def _fit_velocities(problem: Problem, solution: Floats) -> tuple[Problem, Floats, Floats]:
    """Gauss and Newton's method on the two slownesses, with the hypocentres projected out."""
    picks = problem.picks
    present = np.array([np.any(picks.valid & (picks.phase == phase)) for phase in (0, 1)])
    for _ in range(25):
        residual = problem.misfit(solution)[0]
        width = 2.4 * max(1.4826 * np.median(np.abs(residual[picks.valid])), 1)
        weight = picks.valid / (1 + (residual / width) ** 2)
        solution = descend(problem, solution, weight, 4)
        residual, jacobian = problem.misfit(solution)
        # An event held at a limit of height cannot move to make up for a wrong velocity.
        jacobian[np.isin(solution[:, 2], problem.bounds[:, 2]), :, 2] = 0
        by_slowness = slowness_derivatives(problem, solution)
        coupling = (jacobian * weight[..., None]).swapaxes(1, 2) @ by_slowness
        follow = np.linalg.solve(normal_matrix(jacobian, weight), coupling)
        left = by_slowness - jacobian @ follow
        information = np.einsum("eki,ek,ekj->ij", left, weight, left) + 1e-3 * np.eye(2)
        step = np.linalg.solve(information, np.einsum("eki,ek->i", left, weight * residual))
        step *= min(1, 0.1 / max(np.abs(step).max(), 1e-12))
        problem = replace(
            problem, model=problem.model.scaled(np.where(present, step, step[present][0]))
        )
        solution = solution - follow @ step
        solution[:, :3] = np.clip(solution[:, :3], *problem.bounds)
        if np.abs(step).max() < 1e-5:
            break
    return problem, solution, np.linalg.inv(information) * np.outer(present, present)
