"""Hypocentres of many events at once, by damped least squares in arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._common.arrays import Bools, Floats, Ints
from ._velocity import Velocities

OUTLIER = 4.0  # standard deviations
_GRID = (9, 9, 8)


@dataclass(frozen=True)
class Picks:
    """Arrays of (event, pick), padded where not ``valid``. Times are seconds near zero.

    ``spread`` is each one's error over that of a usual pick, where they differ.
    """

    time: Floats
    sensor: Floats
    phase: Ints
    valid: Bools
    spread: Floats | None = None

    def __getitem__(self, events: slice | Ints) -> "Picks":
        return Picks(*(None if each is None else each[events] for each in vars(self).values()))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Problem:
    """``sigma`` is the error of a P and of an S pick; ``bounds`` are two corners of the search."""

    picks: Picks
    model: Velocities
    sigma: Floats
    bounds: Floats

    def __getitem__(self, events: slice | Ints) -> "Problem":
        return replace(self, picks=self.picks[events])

    @property
    def errors(self) -> Floats:
        """Of each pick."""
        return self.sigma[self.picks.phase] * (
            1 if self.picks.spread is None else self.picks.spread
        )

    @cached_property
    def _in_sigmas(self) -> tuple[Floats, Floats, Floats]:
        """Each pick's weight, its weighted slowness in the top layer, and its sensor by axis."""
        weight = self.picks.valid / self.errors
        sensors = np.ascontiguousarray(np.moveaxis(self.picks.sensor, -1, 0))
        return weight, weight / self.model.speeds[:, 0][self.picks.phase], sensors

    def misfit(self, solution: Floats) -> tuple[Floats, Floats]:
        """For rows of x, y, z and origin time: residuals in sigmas, and their derivatives."""
        picks, (weight, slowness, sensors) = self.picks, self._in_sigmas
        # Each derivative lies in one piece, which is several times faster than rows of four.
        jacobian = np.empty((4, *weight.shape))
        jacobian[3] = weight
        if len(self.model.interfaces):
            time, gradient = self.model.travel(solution[:, None, :3], picks.sensor, picks.phase)
            time, jacobian[:3] = time * weight, np.moveaxis(gradient, -1, 0) * weight
        else:
            away = np.subtract(solution.T[:3, :, None], sensors, out=jacobian[:3])
            distance = np.sqrt(np.einsum("iek,iek->ek", away, away) + 1e-18)
            time = distance * slowness
            away *= slowness / distance
        return (picks.time - solution[:, 3:]) * weight - time, np.moveaxis(jacobian, 0, -1)

    def cost(self, solution: Floats) -> Floats:
        """Chi-square, in which an outlier costs no more than one at the limit."""
        return np.minimum(self.misfit(solution)[0] ** 2, OUTLIER**2).sum(axis=1)


def normal_matrix(jacobian: Floats, weight: Floats) -> Floats:
    """J' W J, kept invertible where the picks leave a direction free."""
    matrix = (jacobian * weight[..., None]).swapaxes(1, 2) @ jacobian
    position = np.trace(matrix[:, :3, :3], axis1=1, axis2=2)
    matrix[:, range(4), range(4)] += (
        1e-11 * np.c_[position, position, position, matrix[:, 3, 3]] + 1e-30
    )
    return matrix


def descend(
    problem: Problem, start: Floats, weight: Floats | Bools, steps: int, *, fixed_z: bool = False
) -> Floats:
    """Levenberg and Marquardt's method for fixed weights, within the bounds."""
    solution, damping = start.copy(), np.full(len(start), 1e-5)
    (r, j), w = problem.misfit(solution), weight.astype(float)
    active = np.arange(len(start))
    for _ in range(steps):
        here = solution[active]
        matrix, pull = normal_matrix(j, w), np.einsum("ekp,ek->ep", j, w * r)
        # One damping for all three axes: by its own diagonal, a free depth would get none.
        scale = np.trace(matrix[:, :3, :3], axis1=1, axis2=2) * damping[active]
        matrix[:, range(3), range(3)] += scale[:, None]
        step = np.linalg.solve(matrix, pull[..., None])[..., 0]
        low, high = problem.bounds[:, 2]
        held = (
            fixed_z
            | ((here[:, 2] <= low) & (step[:, 2] < 0))
            | ((here[:, 2] >= high) & (step[:, 2] > 0))
        )
        if held.any():
            matrix[held, 2, 2] *= 1e20
            step[held] = np.linalg.solve(matrix[held], pull[held, :, None])[..., 0]
        trial = here + step
        trial[:, :3] = np.clip(trial[:, :3], *problem.bounds)
        new_r, new_j = problem.misfit(trial)
        gain = np.einsum("ek,ek->e", w, r**2 - new_r**2)
        worse = np.flatnonzero(~(gain >= 0))
        trial[worse], new_r[worse], new_j[worse] = here[worse], r[worse], j[worse]
        solution[active], r, j = trial, new_r, new_j
        damping[active] *= np.where(gain >= 0, 0.2, 30)
        going = np.flatnonzero((np.abs(gain) > 1e-4) & (damping[active] < 1e4))
        if not len(going):
            break
        if len(going) < len(active):
            active, problem, w, r, j = active[going], problem[going], w[going], r[going], j[going]
    return solution


def typical(values: Floats, valid: Bools) -> Floats:
    """Each row's median over its valid entries."""
    ranked, count = np.sort(np.where(valid, values, np.inf), axis=1), valid.sum(axis=1)
    rows = np.arange(len(values))
    return (ranked[rows, (count - 1) // 2] + ranked[rows, count // 2]) / 2


def refine(problem: Problem, start: Floats) -> Floats:
    """From a rough start, under Cauchy's loss, whose width narrows as the fit improves."""
    solution, valid = start, problem.picks.valid
    solution = descend(problem, solution, valid, 3)
    for _ in range(7):
        residual = problem.misfit(solution)[0]
        width = np.maximum(2 * typical(np.abs(residual), valid), 2.4)
        solution = descend(problem, solution, valid / (1 + (residual / width[:, None]) ** 2), 2)
    return polish(problem, solution)


def inliers(problem: Problem, solution: Floats) -> Bools:
    """The picks to keep. An event that is noisy throughout keeps them, and gets a wide error."""
    residual, valid = np.abs(problem.misfit(solution)[0]), problem.picks.valid
    count = valid.sum(axis=1)
    keep = valid & (residual <= OUTLIER)
    noisy = keep.sum(axis=1) < np.maximum(2 * count / 3, np.minimum(count, 5))
    wide = 1.5 * OUTLIER * np.maximum(typical(residual, valid), 1)
    keep[noisy] = (valid & (residual <= wide[:, None]))[noisy]
    return np.where(keep.sum(axis=1, keepdims=True) < 5, valid, keep)


def polish(problem: Problem, solution: Floats) -> Floats:
    """Plain least squares on the picks that agree."""
    for _ in range(2):
        solution = descend(problem, solution, inliers(problem, solution), 15)
    return solution


def with_origin_time(problem: Problem, xyz: Floats) -> Floats:
    picks = problem.picks
    time = problem.model.travel(xyz[:, None], picks.sensor, picks.phase)[0]
    return np.c_[xyz, typical(picks.time - time, picks.valid)]


def _distinct_rows(rows: Floats) -> tuple[Floats, Ints]:
    """As ``np.unique`` along the first axis, which is ten times slower."""
    order = np.lexsort(rows.T[::-1])
    is_new = np.append(True, np.diff(rows[order], axis=0).any(axis=1))
    index = np.empty(len(rows), np.intp)
    index[order] = np.cumsum(is_new) - 1
    return rows[order[is_new]], index


def coarse_starts(problem: Problem) -> list[Floats]:
    """The best node of a coarse grid on each side of the plane that the sensors lie nearest to."""
    picks = problem.picks
    paths, path = _distinct_rows(np.c_[picks.sensor[picks.valid], picks.phase[picks.valid]])
    centre, reach = paths[:, :3].mean(axis=0), 0.8 * np.ptp(paths[:, :3], axis=0).max()
    low, high = np.clip([centre - reach, centre + reach], *problem.bounds)
    axes = [np.linspace(a, b, 2 * n + 1)[1::2] for a, b, n in zip(low, high, _GRID, strict=True)]
    nodes = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    times = problem.model.travel(nodes[:, None], paths[None, :, :3], paths[None, :, 3].astype(int))[
        0
    ].T
    has, seen = np.zeros((2, len(picks.time), len(paths)))
    event = np.nonzero(picks.valid)[0]
    has[event, path], seen[event, path] = 1, picks.time[picks.valid]
    # The sum of squares about the best origin time, for all events and nodes, as matrix products.
    total = seen.sum(axis=1, keepdims=True) - has @ times
    squares = has @ times**2 - 2 * seen @ times - total**2 / has.sum(axis=1, keepdims=True)
    middle, normal = sensor_planes(picks)
    above = normal @ nodes.T > (normal * middle).sum(axis=1, keepdims=True)
    best = [
        np.where(above == side, squares, squares + 1e9).argmin(axis=1) for side in (False, True)
    ]
    return [with_origin_time(problem, nodes[index]) for index in best]


def sensor_planes(picks: Picks) -> tuple[Floats, Floats]:
    """A point in each event's best plane of sensors, and its upward normal."""
    valid = picks.valid[..., None]
    middle = (picks.sensor * valid).sum(axis=1) / valid.sum(axis=1)
    spread = (picks.sensor - middle[:, None]) * valid
    normal = np.linalg.eigh(spread.swapaxes(1, 2) @ spread)[1][:, :, 0]
    return middle, normal * np.where(normal[:, 2:] < 0, -1, 1)


def solve(problem: Problem) -> tuple[Floats, Floats]:
    """The best hypocentre, and the best one found from its mirror image in the sensors' plane."""
    first, second = (refine(problem, start) for start in coarse_starts(problem))
    best = _drop_one(
        problem, np.where((problem.cost(second) < problem.cost(first))[:, None], second, first)
    )
    middle, normal = sensor_planes(problem.picks)
    height = ((best[:, :3] - middle) * normal).sum(axis=1, keepdims=True)
    image = np.clip(best[:, :3] - 2 * height * normal, *problem.bounds)
    # A limit of height in the sensors' plane is a saddle that holds a descent. Start clear of it.
    low, high = problem.bounds[:, 2]
    clear = min(
        (high - low) / 2, 0.1 * np.ptp(problem.picks.sensor[problem.picks.valid], axis=0).max()
    )
    image[:, 2] = np.clip(image[:, 2], low + clear, high - clear)
    mirrored = with_origin_time(problem, image)
    rival = polish(problem, descend(problem, mirrored, inliers(problem, best), 15))
    # Where the two fit alike, take the lower: sensors lie above the rock more often than below.
    gain = problem.cost(best) - problem.cost(rival)
    swap = np.where(np.abs(gain) < 0.5, rival[:, 2] < best[:, 2], gain > 0)[:, None]
    return np.where(swap, rival, best), np.where(swap, best, rival)


def _drop_one(problem: Problem, solution: Floats) -> Floats:
    """Try a poor fit without each pick in turn: among few picks, a bad one can hide itself."""
    valid, cost = problem.picks.valid, problem.cost(solution)
    free = valid.sum(axis=1) - 4
    doubtful = (free >= 2) & (cost > OUTLIER**2 + free + 2 * np.sqrt(2 * np.maximum(free, 0)))
    event, pick = np.nonzero(valid & doubtful[:, None])
    if not len(event):
        return solution
    weight = valid[event]
    weight[np.arange(len(event)), pick] = False
    again = problem[event]
    trials = polish(again, descend(again, solution[event], weight, 15))
    costs = again.cost(trials)
    order = np.lexsort((costs, event))
    best = order[np.diff(event[order], prepend=-1) > 0]
    best = best[costs[best] < cost[event[best]]]
    solution = solution.copy()
    solution[event[best]] = trials[best]
    return solution
