"""Velocities and station delays from blasts at known places."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._common import bad_input
from .._common.arrays import Bools, Floats, Ints
from ._velocity import Velocities


@dataclass(frozen=True)
class ShotFit:
    """``delays`` go by (station, phase), in seconds. A ``rough`` shot's own time was not used."""

    model: Velocities
    delays: Floats
    residual: Floats
    rough: Bools


def calibrate_on_shots(
    model: Velocities, xyz: Floats, fired: Floats, sensors: Floats, picks: pd.DataFrame
) -> ShotFit:
    """``picks`` has shot, station, phase and seconds. ``fired`` is on the same clock, or NaN."""
    shot, station, phase, seconds = (
        picks[n].to_numpy() for n in ("shot", "station", "phase", "seconds")
    )
    travel = model.travel(xyz[shot], sensors[station], phase)[0]
    picked = (travel, seconds, shot, 2 * station + phase)
    stretch, found, residual = _fit_shots(*picked, np.full(len(fired), np.nan))
    # A firing time helps only if it is as good as a pick; one written to the second would not.
    implied = pd.Series(seconds - travel * np.exp(stretch)[phase]).groupby(shot).median()
    rough = np.abs(fired - implied.to_numpy()) > 0.25 * np.median(travel)
    if not np.isnan(fired[~rough]).all():
        stretch, found, residual = _fit_shots(*picked, np.where(rough, np.nan, fired))
    delays = np.zeros((len(sensors), 2))
    delays.ravel()[: len(found)] = found
    return ShotFit(model.scaled(stretch), delays, residual, rough)


def _fit_shots(
    travel: Floats, observed: Floats, shot: Ints, path: Ints, fired: Floats
) -> tuple[Floats, Floats, Floats]:
    """Slownesses and station delays from blasts at known places.

    Each pick has its ``travel`` time in the starting model, and a ``path`` of 2 * station + phase.
    ``fired`` is each shot's time, or NaN. Returns the logarithms that scale P and S slowness,
    each path's delay and each pick's residual, in seconds.
    """
    phase, known = path % 2, ~np.isnan(fired)
    by_phase = travel[:, None] * (phase[:, None] == (0, 1))
    design = np.c_[by_phase, np.eye(path.max() + 1)[path], np.eye(len(fired))[shot][:, ~known]]
    target = observed - travel - np.nan_to_num(fired)[shot]
    # Delays are held lightly to zero, so that they take only what no velocity can explain.
    delays = slice(2, path.max() + 3)
    penalty = np.full(design.shape[1], 1e-12)
    penalty[delays] = 0.05
    weight = np.ones(len(target))
    for _ in range(30):
        values = np.linalg.solve(
            (design.T * weight) @ design + np.diag(penalty), (design.T * weight) @ target
        )
        residual = target - design @ values
        weight = 1 / (1 + (residual / max(3.5 * np.median(np.abs(residual)), 3e-4)) ** 2)
    stretch = np.where(by_phase.any(axis=0), values[:2], values[:2][by_phase.any(axis=0)][0])
    if np.any(stretch < -0.8) or len(np.unique(path // 2)) < 3:
        raise bad_input(
            "the shots give no sensible velocity. They need picks at three sensors or more, "
            "at different distances; check their positions and times."
        )
    return np.log1p(stretch), values[delays], residual
