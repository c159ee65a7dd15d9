"""Okada's model beside cutde, one inversion, and the network study."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from cutde.halfspace import disp_free

from seismorisk_core._common.arrays import Floats
from seismorisk_core._common.globe import destination, on_plane
from seismorisk_core.tsunami import Fault, surface_displacement
from seismorisk_core.tsunami._inversion import Offsets, invert
from seismorisk_core.tsunami._ranges import profiles, ranges

from .measure import Bench, agreement, command, timed

_FAULT = Fault(150, 40, 25, 0, 30, 90, 150, 70, 4)


def _by_cutde(east: Floats, north: Floats) -> Floats:
    """The fault as two triangles."""
    up = _FAULT.width_km / 2 * np.array([-np.cos(np.pi / 6), 0, np.sin(np.pi / 6)])
    along, centre = np.array([0, _FAULT.length_km / 2, 0]), np.array([0, 0, -_FAULT.depth_km])
    corners = np.array([a * along + b * up for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
    triangles, slip = (corners + centre)[[[0, 1, 2], [0, 2, 3]]], [0, _FAULT.slip_m, 0]
    return disp_free(np.c_[east, north, 0 * east], triangles, np.array([slip] * 2, float), 0.25)


def okada(bench: Bench) -> Iterator[str]:
    lon, lat = np.random.default_rng(0).uniform((147, 37), (153, 43), (200_000, 2)).T
    east, north, _ = on_plane(_FAULT.lon, _FAULT.lat, lon, lat)
    peer, theirs = timed(lambda: _by_cutde(east, north), 3)
    seconds, ours = timed(lambda: surface_displacement(_FAULT, lon, lat), 5)
    yield (
        f"{seconds:.3f} s, {peer / seconds:.1f} times as fast as cutde's {peer:.2f} s; in uplift "
        f"{agreement(np.abs(ours - theirs)[:, 2].max(), 1e-6)} m"
    )


def _stations(sides: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Twenty, along coasts 60 to 160 km from the epicentre."""
    rng = np.random.default_rng(1)
    east, north = np.resize(sides, 20) * rng.uniform(60, 160, 20), np.linspace(-220, 220, 20)
    return destination(150, 40, np.degrees(np.arctan2(east, north)), np.hypot(east, north))


def inversion(bench: Bench) -> Iterator[str]:
    (lon, lat), errors = _stations((-1, 1)), np.tile([0.01, 0.01, 0.02], (20, 1))
    metres = surface_displacement(_FAULT, lon, lat) + np.random.default_rng(0).normal(0, errors)

    def solve() -> float:
        found = invert(Offsets(lon, lat, metres, errors), 150.1, 40.1, 20)
        ranges(found, 0, 0), ranges(found, 1, 0), profiles(found)
        return found.faults[0].mw

    seconds, mw = timed(solve, 2)
    yield f"{seconds:.2f} s with the ranges; from the true Mw {agreement(abs(mw - _FAULT.mw), 0.1)}"
    table = pd.DataFrame(np.c_[lon, lat, metres], columns=["lon", "lat", "east", "north", "up"])
    table.to_csv(path := bench.scratch / "offsets.csv", index=False)
    line = ("tsunami-source", path, "--lon=150.1", "--lat=40.1", "-o", bench.scratch / "out")
    yield f"the whole command, with its report: {command(*line)}"


def network(bench: Bench) -> Iterator[str]:
    path, out = bench.scratch / "stations.csv", Path(bench.scratch, "out")
    for name, sides in (("two sides", (-1, 1)), ("one side", (-1,))):
        pd.DataFrame(np.transpose(_stations(sides)), columns=["lon", "lat"]).to_csv(path)
        options = ("--lon=150", "--lat=40", "--magnitudes=6.6,7,7.4,7.8,8.2", "--trials=200")
        cost = command("tsunami-network", path, *options, "--no-report", "-o", out)
        totals = json.loads((out / "summary.json").read_text("utf-8"))["totals"]
        yield f"{name}: {cost}; {totals}\n{pd.read_csv(out / 'errors.csv').round(2).to_string()}"


BENCHMARKS = (okada, inversion, network)
