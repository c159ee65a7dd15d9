"""The job ``tsunami-network``: what a set of stations can resolve."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import shapely

from ..._common import bad_input
from ..._common.arrays import Floats
from ..._common.globe import nearest
from ...io.positions import Positions
from ...io.table import Table
from ...tsunami import Network, errors_by_magnitude, run_trials
from .._engine import Run, in_small_steps, stage
from .._engine.options import TsunamiNetworkOptions
from ._offsets import check_enough, check_near

_TRIALS_AT_ONCE, _EPICENTRES = 5, 2000


@dataclass(frozen=True)
class Inputs:
    table: Table
    where: Positions
    network: Network
    magnitudes: list[float]
    trials: int


@dataclass(frozen=True)
class Tables:
    trials: pd.DataFrame
    errors: pd.DataFrame


def read(run: Run[TsunamiNetworkOptions]) -> Inputs:
    options, table = run.options, run.table("stations")
    where, epicentres, noise = run.positions(table), _epicentres(run), options.noise
    check_enough(table.label, len(table))
    check_near(table.label, nearest(where.lon, where.lat, *epicentres.T)[0].min())
    if len(noise) > 2:
        raise bad_input("--noise must be one number or two, such as 0.01,0.02.")
    noise_m = np.array([noise[0], noise[0], noise[1] if noise[1:] else 2 * noise[0]])
    network = Network(where.lon, where.lat, epicentres, options.depth, noise_m, options.seed)
    return Inputs(table, where, network, sorted(set(options.magnitudes)), options.trials)


def compute(inputs: Inputs) -> Tables:
    wanted = [(mw, trial) for mw in inputs.magnitudes for trial in range(inputs.trials)]
    pieces = [wanted[at : at + _TRIALS_AT_ONCE] for at in range(0, len(wanted), _TRIALS_AT_ONCE)]
    rows = []
    with stage("Inverting simulated offsets", 0.02, 0.7) as progress:
        for part in in_small_steps(partial(run_trials, inputs.network), pieces):
            rows += part
            progress(len(rows) / len(wanted))
    trials = pd.DataFrame(rows)
    return Tables(trials, errors_by_magnitude(trials))


def _epicentres(run: Run[TsunamiNetworkOptions]) -> Floats:
    given = [run.given(name) for name in ("lon", "lat", "area")]
    if given not in ([True, True, False], [False, False, True]):
        raise bad_input("give the place of the sources as either --lon and --lat, or --area.")
    if run.options.area is None:
        return np.array([[run.options.lon, run.options.lat]])
    shapes = run.shapes("area")
    rng = np.random.default_rng(run.options.seed)
    # Rows of longitude, latitude and the area that the point stands for.
    found = []
    for shape in shapes:
        west, south, east, north = shape.bounds
        sines = np.sin(np.radians([south, north]))
        lon = rng.uniform(west, east, 20_000)
        lat = np.degrees(np.arcsin(rng.uniform(sines[0], sines[1], 20_000)))
        inside = shapely.contains_xy(shape, lon, lat)
        found.append(np.c_[lon, lat, np.full(len(lon), (east - west) * np.ptp(sines))][inside])
        # For a sliver that every draw missed.
        found.append(np.array([[*shape.point_on_surface().coords[0], 1e-12]]))
    points = np.concatenate(found)
    return rng.choice(points[:, :2], _EPICENTRES, p=points[:, 2] / points[:, 2].sum())
