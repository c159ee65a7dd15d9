"""The job ``locate``: hypocentres, their errors and their energy."""

from typing import Any

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.language import grouped, marked, tr, using_language
from .._common.words import count
from ..io.times import iso
from ..mine._location import Located, Setting, azimuthal_gap, locate, settle
from ..mine._velocity import Velocities
from .context import Run
from .mine_parts.events import NOT_LOCATED, NOT_SIZED, heights
from .mine_parts.location_maps import MIRRORED, location_result
from .mine_parts.picks import Arrivals, Shots, read_arrivals, read_shots, starting_velocities
from .mine_parts.sizing import energies_from_records
from .result import Result

_RESOLVED_M = 50.0  # half a block
_WORST_RMS = 0.15  # of the time that a P wave takes to cross the network
_POOR_FIT = 0.04  # of the same
_SECOND = np.timedelta64(1_000_000, "us")
_AXES = (
    "semi_major",
    "semi_middle",
    "semi_minor",
    "major_azimuth",
    "major_plunge",
    "minor_azimuth",
    "minor_plunge",
)
# By whether the rock is layered, and whether the velocities were fitted.
_VELOCITIES = {
    (False, False): marked("[ours] Velocities are uniform: {speeds}."),
    (False, True): marked("[ours] Velocities are uniform, fitted to the picks: {speeds}."),
    (True, False): marked("[ours] Velocities are in flat layers, from the top: {speeds}."),
    (True, True): marked(
        "[ours] Velocities are in flat layers, from the top, fitted to the picks: {speeds}."
    ),
}


def compute(run: Run) -> Result:
    arrivals = read_arrivals(run)
    model, fit = starting_velocities(run, arrivals)
    shots = read_shots(run, arrivals, model)
    columns = ["x", "y", "z", "rms", "gap", "error_h", "error_z", *_AXES]
    events = pd.DataFrame(np.nan, range(len(arrivals.events)), columns)
    with using_language("en"):  # for the column status
        shortages = arrivals.shortages()
    events = events.assign(reason=shortages, flags="", depth_resolved=False, picks_used=0)
    origin = np.full(len(events), np.datetime64("NaT", "us"), arrivals.first.dtype)
    residual, used = np.full(len(arrivals.event), np.nan), np.zeros(len(arrivals.event), bool)
    ellipses, model, sigma = np.full((len(events), 2, 2), np.nan), shots.model, np.full(2, np.nan)
    if len(tried := np.flatnonzero(events["reason"] == "")):
        picks, index = arrivals.in_arrays(tried, shots.delays)
        with run.stage(tr("Locating"), 0.1, 0.5) as progress:
            setting = settle(picks, shots.model, heights(run), run["pick_error"], fit)
            located = locate(setting, progress)
        model, sigma = setting.problem.model, setting.problem.sigma
        _tell(run, setting, fit, bool(arrivals.phase.any()))
        for name, values in _judged(located, setting).items():
            events.loc[tried, name] = values
        origin[tried] = arrivals.first[tried] + located.solution[:, 3] * _SECOND
        residual[index[picks.valid]], used[index[picks.valid]] = (
            located.residual[picks.valid],
            located.used[picks.valid],
        )
        ellipses[tried] = located.errors.ellipse
    failed = (events["reason"] != "").to_numpy()
    events.loc[failed, [name for name in columns if name != "rms"]] = np.nan
    events.loc[failed, ["flags", "depth_resolved", "picks_used"]] = "", False, 0
    origin[failed], used[failed[arrivals.event]] = np.datetime64("NaT", "us"), False
    energy, status = _sized(run, arrivals, events, origin, model, shots)
    table = pd.DataFrame(
        {"event": arrivals.events, "time": iso(np.where(failed, arrivals.first, origin))}
    )
    table = table.join(events[columns[:7]]).assign(energy=energy, status=status)
    table = table.join(events[["depth_resolved", "flags"]]).assign(
        picks=np.bincount(arrivals.event)
    )
    table = table.join(events[["picks_used", *_AXES]])
    return location_result(run, arrivals, shots, table, ellipses, residual, used, model, sigma)


def _judged(located: Located, setting: Setting) -> dict[str, Any]:
    """The columns of the events that were tried, with the reason where one failed."""
    problem, errors, used = setting.problem, located.errors, located.used
    picks, xyz, n = problem.picks, located.solution[:, :3], used.sum(axis=1)
    rms = np.sqrt((used * located.residual**2).sum(axis=1) / n)
    gap = azimuthal_gap(xyz, picks.sensor, used)
    aperture = np.ptp(picks.sensor[picks.valid], axis=0).max()
    ran_off = np.isin(xyz[:, :2], problem.bounds[:, :2]).any(axis=1)
    reason = np.select(
        [
            rms > _WORST_RMS * aperture / problem.model.speeds[0].mean(),
            ran_off | ~(errors.horizontal < 2 * aperture) | _on_one_line(picks.sensor, used),
        ],
        [
            marked("its picks disagree; they may be of two events, or on a wrong clock"),
            marked("its sensors do not fix its position"),
        ],
        "",
    )
    at_limit = np.isin(xyz[:, 2], problem.bounds[:, 2])
    resolved = (errors.vertical <= _RESOLVED_M) & ~errors.ambiguous & ~at_limit
    marks = {
        marked("depth poorly resolved"): ~resolved,
        MIRRORED: errors.ambiguous,
        marked("held at the limit of --z-range"): at_limit,
        marked("outside the network"): gap > 180,
        marked("too few picks to check it"): n <= 4 + (n < picks.valid.sum(axis=1)),
    }
    flags = [
        "; ".join(text for text, on in zip(marks, row, strict=True) if on)
        for row in np.transpose(list(marks.values()))
    ]
    squares, axes = np.linalg.eigh(errors.ellipsoid)
    angles = [angle for axis in (2, 0) for angle in _direction(axes[:, :, axis])]
    columns = dict(zip("xyz", xyz.T, strict=True)) | dict(
        zip(_AXES, [*np.sqrt(np.abs(squares)).T[::-1], *angles], strict=True)
    )
    columns |= {"rms": rms, "gap": gap, "error_h": errors.horizontal, "error_z": errors.vertical}
    return columns | {"reason": reason, "flags": flags, "depth_resolved": resolved, "picks_used": n}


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


def _tell(run: Run, setting: Setting, fit: bool, has_s: bool) -> None:
    model, sigma, waves = setting.problem.model, setting.problem.sigma, "PS"[: 1 + has_s]
    spread = np.sqrt(setting.model_error.diagonal())
    speeds = "; ".join(
        tr(
            "{wave} {speeds} m/s",
            wave=wave,
            speeds=", ".join(grouped(v, ".0f") for v in model.speeds[i]),
        )
        + f" ± {100 * spread[i]:.2g}%" * fit
        for i, wave in enumerate(waves)
    )
    run.assume(tr(_VELOCITIES[bool(len(model.interfaces)), bool(fit)], speeds=speeds))
    errors = tr(
        "{p:.2g} ms for P and {s:.2g} ms for S" if has_s else "{p:.2g} ms for P",
        p=1000 * sigma[0],
        s=1000 * sigma[1],
    )
    if run["pick_error"] and np.any(sigma[: len(waves)] > run["pick_error"]):
        run.warn(
            tr(
                "The residuals are larger than --pick-error allows, so the errors rest on "
                "{errors}. Check the velocities.",
                errors=errors,
            )
        )
    crossing = (
        np.ptp(setting.problem.picks.sensor[setting.problem.picks.valid], axis=0).max()
        / model.speeds[0].mean()
    )
    if not run["pick_error"] and sigma.max() > _POOR_FIT * crossing:
        run.warn(
            tr(
                "The picks fit only to {errors}. Check them, and the velocities: the locations "
                "may be far off.",
                errors=errors,
            )
        )
    run.assume(
        tr(
            "[ours] A pick is good to {errors}; one that is four times as far off is left out. "
            "The 95% errors hold if the velocities are right: a wrong model shifts events "
            "further, above all in depth.",
            errors=errors,
        )
    )


def _sized(
    run: Run,
    arrivals: Arrivals,
    events: pd.DataFrame,
    origin: np.ndarray,
    model: Velocities,
    shots: Shots,
) -> tuple[Floats, list[str]]:
    """Each event's energy and status."""
    energy = arrivals.energy.copy()
    reasons = ["give --records, or a column energy"] * len(events)
    if run["records"] is not None:
        xyz = events[["x", "y", "z"]].to_numpy()
        measured, reasons = energies_from_records(run, arrivals, origin, xyz, model, shots.delays)
        if kept := int(np.sum(np.isnan(measured) & ~np.isnan(energy) & ~np.isnat(origin))):
            run.warn(
                tr(
                    "{events} with no usable record kept the energy in the picks.",
                    events=count(kept, "event"),
                )
            )
        energy = np.where(np.isnan(measured), energy, measured)
    # A shot is no sign of stress, so it must stay out of the hazard.
    energy[shots.events] = np.nan
    for shot in shots.events:
        reasons[shot] = "a calibration shot"
    status = [
        f"{NOT_LOCATED}: {failure}"
        if failure
        else f"located, {NOT_SIZED}: {reason}"
        if np.isnan(size)
        else "located"
        for failure, reason, size in zip(events["reason"], reasons, energy, strict=True)
    ]
    return energy, status
