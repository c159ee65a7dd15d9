"""How far each located event can be trusted."""

import numpy as np

from .._common.arrays import Bools, Floats
from ._location import Located
from ._solver import Picks, Problem

_RESOLVED_M = 50.0  # half a block
_WORST_RMS = 0.15  # of the time that a P wave takes to cross the network
_POOR_FIT = 0.04  # of the same
ELLIPSOID = (
    "semi_major",
    "semi_middle",
    "semi_minor",
    "major_azimuth",
    "major_plunge",
    "minor_azimuth",
    "minor_plunge",
)


def crossing_s(problem: Problem) -> float:
    """The time that a P wave takes to cross the network."""
    return _aperture_m(problem.picks) / problem.model.speeds[0].mean()


def fits_poorly(problem: Problem) -> bool:
    return bool(problem.sigma.max() > _POOR_FIT * crossing_s(problem))


def quality(located: Located, problem: Problem) -> dict[str, np.ndarray]:
    """For each event: its position and errors in metres, and each doubt about it as a truth value.

    One whose picks ``disagree``, or which is ``unfixed``, has no position to speak of.
    """
    picks, errors, used = problem.picks, located.errors, located.used
    xyz, n = located.solution[:, :3], used.sum(axis=1)
    rms = np.sqrt((used * located.residual**2).sum(axis=1) / n)
    gap = azimuthal_gap(xyz, picks.sensor, used)
    ran_off = np.isin(xyz[:, :2], problem.bounds[:, :2]).any(axis=1)
    is_vague = ~(errors.horizontal < 2 * _aperture_m(picks))
    at_limit = np.isin(xyz[:, 2], problem.bounds[:, 2])
    squares, axes = np.linalg.eigh(errors.ellipsoid)
    angles = [angle for axis in (2, 0) for angle in _direction(axes[:, :, axis])]
    return {
        **dict(zip("xyz", xyz.T, strict=True)),
        "rms": rms,
        "gap": gap,
        "error_h": errors.horizontal,
        "error_z": errors.vertical,
        **dict(zip(ELLIPSOID, [*np.sqrt(np.abs(squares)).T[::-1], *angles], strict=True)),
        "picks_used": n,
        "disagree": rms > _WORST_RMS * crossing_s(problem),
        "unfixed": ran_off | is_vague | _on_one_line(picks.sensor, used),
        "depth_resolved": (errors.vertical <= _RESOLVED_M) & ~errors.ambiguous & ~at_limit,
        "mirrored": errors.ambiguous,
        "at_limit": at_limit,
        "outside": gap > 180,
        "unchecked": n <= 4 + (n < picks.valid.sum(axis=1)),
    }


def _aperture_m(picks: Picks) -> float:
    return np.ptp(picks.sensor[picks.valid], axis=0).max()


def _on_one_line(sensor: Floats, used: np.ndarray) -> np.ndarray:
    """Such sensors leave a whole circle of positions."""
    spread = (
        sensor - np.average(sensor, 1, np.broadcast_to(used[..., None], sensor.shape))[:, None]
    ) * used[..., None]
    sizes = np.linalg.eigvalsh(spread.swapaxes(1, 2) @ spread)
    return sizes[:, 1] <= 1e-6 * sizes[:, 2]


def _direction(axis: Floats) -> tuple[Floats, Floats]:
    """The azimuth from north and the plunge of an axis's lower end, in degrees."""
    east, north, up = (axis * np.where(axis[:, 2:] > 0, -1, 1)).T
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arcsin(np.clip(-up, 0, 1)))


def azimuthal_gap(xyz: Floats, sensor: Floats, used: Bools) -> Floats:
    """The widest angle with no sensor in it, as seen from each epicentre, in degrees."""
    towards = sensor - xyz[:, None]
    angle = np.degrees(np.arctan2(towards[..., 0], towards[..., 1]))
    angle = np.sort(
        np.where(used, angle, np.where(used, angle, -180).max(axis=1, keepdims=True)), axis=1
    )
    return np.diff(angle, axis=1, append=angle[:, :1] + 360).max(axis=1)
