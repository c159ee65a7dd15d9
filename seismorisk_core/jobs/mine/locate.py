"""The job ``locate``: hypocentres, their errors and their energy."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import mine
from ..._common.arrays import Bools, Floats
from ...io.records import Records
from ...io.status import NOT_LOCATED, Status
from ...io.times import Times
from .._engine import Run, stage, warn_as_is
from .._engine.options import LocateOptions
from ._events import heights
from ._picks import Arrivals, Shots, read_arrivals, read_shots, starting_velocities
from ._sizing import SECOND, Energies, Recorded, energies_from_records

LEAST_PICKS, LEAST_SENSORS = 4, 3
MEASURES = ("x", "y", "z", "rms", "gap", "error_h", "error_z")
DOUBTS = ("mirrored", "at_limit", "outside", "unchecked")


@dataclass(frozen=True)
class Inputs:
    arrivals: Arrivals
    model: mine.Velocities
    fits_velocity: bool
    shots: Shots
    z_range: tuple[float, float] | None
    pick_error: float | None
    recorded: Recorded | None


@dataclass(frozen=True)
class Hypocentres:
    """``events`` has the columns of ``quality`` and a status; ``residual`` and ``used`` go by pick.

    ``setting`` is None if no event had enough picks.
    """

    events: pd.DataFrame
    origin: Times
    ellipses: Floats
    residual: Floats
    used: Bools
    setting: mine.Setting | None


@dataclass(frozen=True)
class Tables:
    found: Hypocentres
    events: pd.DataFrame
    model: mine.Velocities
    delays: Floats
    shot_fit: mine.ShotFit | None
    measured: Energies | None


def read(run: Run[LocateOptions]) -> Inputs:
    options, arrivals, recorded = run.options, read_arrivals(run), None
    (model, fit), shots = starting_velocities(run, arrivals), read_shots(run, arrivals)
    if options.records is not None:
        recorded = Recorded(Records(options.records, warn_as_is), options.gain, options.density)
        run.read_file("records", *recorded.records.files)
    z_range = heights(options.z_range)
    return Inputs(arrivals, model, fit, shots, z_range, options.pick_error, recorded)


def compute(inputs: Inputs) -> Tables:
    arrivals, model, delays = (
        inputs.arrivals,
        inputs.model,
        np.zeros((len(inputs.arrivals.stations), 2)),
    )
    if shot_fit := _shot_fit(inputs):
        model, delays = shot_fit.model, shot_fit.delays
    found = _hypocentres(inputs, model, delays)
    model = found.setting.problem.model if found.setting else model
    energy, measured = arrivals.energy.copy(), None
    status = np.full(len(energy), Status.NO_ENERGY, object)
    if inputs.recorded:
        xyz = found.events[["x", "y", "z"]].to_numpy()
        measured = energies_from_records(
            inputs.recorded, arrivals, found.origin, xyz, model, delays
        )
        energy = np.where(np.isnan(measured.joules), energy, measured.joules)
        status[:] = np.where(measured.spoilt, Status.CLIPPED, Status.NO_RECORD)
    status[~np.isnan(energy)] = Status.LOCATED
    # A shot is no sign of stress, so it must stay out of the hazard.
    energy[inputs.shots.events], status[inputs.shots.events] = np.nan, Status.SHOT
    status = np.where(np.isnat(found.origin), found.events["status"], status)
    events = found.events.assign(energy=energy, status=list(map(str, status)))
    return Tables(found, events, model, delays, shot_fit, measured)


def _shot_fit(inputs: Inputs) -> mine.ShotFit | None:
    arrivals, shots = inputs.arrivals, inputs.shots
    if not len(shots.events):
        return None
    picks = pd.DataFrame(
        {name: getattr(arrivals, name) for name in ("station", "phase", "seconds")}
    )
    picks["shot"] = pd.Index(shots.events).get_indexer(arrivals.event)
    own = picks[picks["shot"] >= 0]
    return mine.calibrate_on_shots(inputs.model, shots.xyz, shots.fired, arrivals.sensors, own)


def _hypocentres(inputs: Inputs, model: mine.Velocities, delays: Floats) -> Hypocentres:
    arrivals, setting, size = inputs.arrivals, None, len(inputs.arrivals.events)
    unknown = dict.fromkeys((*MEASURES, *mine.ELLIPSOID), np.nan) | {"picks_used": 0}
    unknown |= dict.fromkeys(("depth_resolved", "disagree", "unfixed", *DOUBTS), False)
    events, ellipses = pd.DataFrame(unknown, range(size)), np.full((size, 2, 2), np.nan)
    origin = np.full(size, np.datetime64("NaT", "us"), arrivals.first.dtype)
    residual, used = np.full(len(arrivals.event), np.nan), np.zeros(len(arrivals.event), bool)
    has_few = (arrivals.counts < (LEAST_PICKS, LEAST_SENSORS)).any(axis=1)
    if len(tried := np.flatnonzero(~has_few)):
        picks, index = arrivals.in_arrays(tried, delays)
        with stage("Locating", 0.1, 0.5) as progress:
            setting = mine.settle(
                picks, model, inputs.z_range, inputs.pick_error, inputs.fits_velocity
            )
            located = mine.locate(setting, progress)
        for name, values in mine.quality(located, setting.problem).items():
            events.loc[tried, name] = values
        origin[tried] = arrivals.first[tried] + located.solution[:, 3] * SECOND
        ellipses[tried], rows = located.errors.ellipse, index[picks.valid]
        residual[rows], used[rows] = located.residual[picks.valid], located.used[picks.valid]
    status = np.select(
        [has_few, events["disagree"], events["unfixed"]], NOT_LOCATED, Status.LOCATED
    )
    failed = status != Status.LOCATED
    for name in unknown.keys() - {"rms"}:
        events.loc[failed, name] = unknown[name]
    origin[failed], used[failed[arrivals.event]] = np.datetime64("NaT", "us"), False
    return Hypocentres(events.assign(status=status), origin, ellipses, residual, used, setting)
