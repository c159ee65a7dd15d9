"""A simulated longwall mine, for the demo."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._common.arrays import Floats

VP, VS, DENSITY = 4800.0, 2800.0, 2700.0
START = np.datetime64("2025-03-01T00:00", "us")
_DAYS, _EVENTS, _ADVANCE = 60, 1800, 8.0  # the face moves this many metres a day
_SEAM_Z, _RATE = -650.0, 2000.0
_FAULT_X = 470.0


@dataclass(frozen=True)
class SimulatedMine:
    """``events`` is the truth. ``workings`` are named lines."""

    sensors: pd.DataFrame
    events: pd.DataFrame
    picks: pd.DataFrame
    workings: dict[str, list[tuple[float, float, float]]]


def simulate_mine(seed: int = 1) -> SimulatedMine:
    """Events follow an advancing face, and grow near a fault. One pick in a hundred is wrong."""
    rng = np.random.default_rng(seed)
    corners = [(x, y) for x in (-200, 150, 550, 950) for y in (-250, 130, 500)]
    sensors = pd.DataFrame(corners, columns=["x", "y"], dtype=float)
    sensors.insert(0, "station", [f"G{number:02}" for number in range(1, 13)])
    sensors["z"] = np.tile([-420.0, -640, -880, -860, -400, -600], 2)
    day = np.sort(rng.uniform(0, _DAYS, _EVENTS))
    face = _ADVANCE * day
    xyz = np.c_[
        face + rng.normal(15, 40, _EVENTS),
        rng.uniform(10, 260, _EVENTS),
        rng.normal(_SEAM_Z + 10, 25, _EVENTS),
    ]
    on_fault = rng.random(_EVENTS) < 0.5 * np.exp(-(((face - _FAULT_X) / 110) ** 2))
    xyz[on_fault] = rng.normal((_FAULT_X + 70, 235, _SEAM_Z), (20, 35, 25), (on_fault.sum(), 3))
    stray = rng.random(_EVENTS) < 0.1
    xyz[stray] = rng.uniform((-150, -200, -780), (900, 450, -520), (stray.sum(), 3))
    lg_energy = (
        1.7 + rng.normal(0, 0.2, _EVENTS) + rng.exponential(np.where(on_fault & ~stray, 0.8, 0.42))
    )
    events = pd.DataFrame(xyz, columns=["x", "y", "z"]).assign(
        energy=np.round(10 ** np.minimum(lg_energy, 5.3), 1)
    )
    events.insert(0, "event", [f"sim{number:04}" for number in range(1, _EVENTS + 1)])
    events.insert(1, "time", START + np.round(day * 86_400e6).astype("timedelta64[us]"))
    travel = np.linalg.norm(xyz[:, None] - sensors[["x", "y", "z"]].to_numpy(), axis=2)[
        ..., None
    ] / (VP, VS)
    travel += rng.normal(0, 0.001, travel.shape) + (rng.random(travel.shape) < 0.01) * rng.uniform(
        0.03, 0.2, travel.shape
    )
    event, sensor, phase = np.nonzero(rng.random(travel.shape) < (0.9, 0.6))
    time = events["time"].to_numpy()[event] + np.round(travel[event, sensor, phase] * 1e6).astype(
        "timedelta64[us]"
    )
    picks = {
        "event": events["event"].to_numpy()[event],
        "station": sensors["station"].to_numpy()[sensor],
    }
    picks |= {
        "phase": np.array(["P", "S"])[phase],
        "time": time,
        "energy": events["energy"].to_numpy()[event],
    }
    end = _ADVANCE * _DAYS
    lines: dict[str, list[tuple[float, float]]] = {
        "Main gate": [(-100, 20), (850, 20)],
        "Tail gate": [(-100, 250), (850, 250)],
        "Face": [(end, 20), (end, 250)],
        "Main drift": [(850, -180), (850, 430)],
        "Next gate": [(850, -130), (250, -130)],
    }
    workings = {
        name: [(float(x), float(y), _SEAM_Z) for x, y in line] for name, line in lines.items()
    }
    return SimulatedMine(sensors, events, pd.DataFrame(picks), workings)


def simulate_motion(
    source: Floats, energy: float, sensor: Floats, seed: int
) -> tuple[float, Floats]:
    """The sampling rate, and ground velocity in m/s from 0.2 s before the origin time.

    Each wave is a decaying sine, scaled so that a tenth of the energy is in P and the rest in S.
    """
    ray = sensor - source
    distance, time = np.linalg.norm(ray), np.arange(int(1.2 * _RATE)) / _RATE - 0.2
    across = np.cross(ray, (0.3, 0.2, 1))
    motion = np.zeros((3, len(time)))
    for speed, share, direction in ((VP, 0.1, ray), (VS, 0.9, across)):
        since = np.maximum(time - distance / speed, 0)
        wave = np.sin(2 * np.pi * 120 * since) * np.exp(-since / 0.008)
        wave *= np.sqrt(
            share * energy / (4 * np.pi * distance**2 * DENSITY * speed * (wave**2).sum() / _RATE)
        )
        motion += np.outer(direction / np.linalg.norm(direction), wave)
    return _RATE, motion + np.random.default_rng(seed).normal(
        0, 2e-3 * np.abs(motion).max(), motion.shape
    )
