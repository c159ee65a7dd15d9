"""What the job ``locate`` assumed, and what it warns of."""

from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, grouped, marked, tr
from ...mine import Setting, ShotFit, fits_poorly
from .._engine import assume, warn
from ._picks import Arrivals, Shots
from ._sizing import Energies
from .locate import Inputs, Tables

# By whether the rock is layered, and whether the velocities were fitted.
_VELOCITIES = {
    (False, False): marked("[ours] Velocities are uniform: {speeds}."),
    (False, True): marked("[ours] Velocities are uniform, fitted to the picks: {speeds}."),
    (True, False): marked("[ours] Velocities are in flat layers, from the top: {speeds}."),
    (True, True): marked(
        "[ours] Velocities are in flat layers, from the top, fitted to the picks: {speeds}."
    ),
}
_LEFT_OUT = {
    "unknown": marked("from a station that is not among the sensors"),
    "clipped": marked("clipped"),
    "faint": marked("missing a wave, or no louder than noise"),
}


def tell_of_location(inputs: Inputs, tables: Tables, totals: dict[str, Any]) -> None:
    if tables.shot_fit:
        _tell_of_shots(inputs.shots, tables.shot_fit)
    if tables.found.setting:
        _tell_of_picks(inputs, tables.found.setting)
    if inputs.recorded and tables.measured:
        _tell_of_records(tables.events, tables.measured, inputs.recorded.density, inputs.arrivals)
    _count(tables.events, totals, len(inputs.shots.events))


def _tell_of_shots(shots: Shots, fit: ShotFit) -> None:
    if rough := int(fit.rough.sum()):
        warn(
            "{label}: the time of {shots} disagrees with its picks, and was not used.",
            label=shots.label,
            shots=count(rough, "shot"),
        )
    assume(
        "The velocities and station delays come from {shots}, whose picks then fit to "
        "{ms:.2g} ms. The stated errors take them as exact.",
        shots=count(len(shots.events), "shot"),
        ms=1000 * np.median(np.abs(fit.residual)),
    )


def _tell_of_picks(inputs: Inputs, setting: Setting) -> None:
    model, sigma, given = setting.problem.model, setting.problem.sigma, inputs.pick_error
    has_s, fit, said = inputs.arrivals.phase.any(), inputs.fits_velocity, []
    waves = "PS" if has_s else "P"
    for i, wave in enumerate(waves):
        layers = ", ".join(grouped(speed, ".0f") for speed in model.speeds[i])
        spread = f" ± {100 * np.sqrt(setting.model_error[i, i]):.2g}%" if fit else ""
        said.append(tr("{wave} {speeds} m/s", wave=wave, speeds=layers) + spread)
    speeds = "; ".join(said)
    assume(_VELOCITIES[bool(len(model.interfaces)), bool(fit)], speeds=speeds)
    errors = tr(
        "{p:.2g} ms for P and {s:.2g} ms for S" if has_s else "{p:.2g} ms for P",
        p=1000 * sigma[0],
        s=1000 * sigma[1],
    )
    if given and np.any(sigma[: len(waves)] > given):
        warn(
            "The residuals are larger than --pick-error allows, so the errors rest on "
            "{errors}. Check the velocities.",
            errors=errors,
        )
    if not given and fits_poorly(setting.problem):
        warn(
            "The picks fit only to {errors}. Check them, and the velocities: the locations "
            "may be far off.",
            errors=errors,
        )
    assume(
        "[ours] A pick is good to {errors}; one that is four times as far off is left out. "
        "The 95% errors hold if the velocities are right: a wrong model shifts events "
        "further, above all in depth.",
        errors=errors,
    )


def _tell_of_records(
    events: pd.DataFrame, measured: Energies, density: float, arrivals: Arrivals
) -> None:
    if measured.tally["incomplete"]:
        warn("Some sensors lack a component; their energy was scaled up to three.")
    for fault, reason in _LEFT_OUT.items():
        if measured.tally[fault]:
            records = count(measured.tally[fault], "sensor record")
            warn("{records} left out of the energy: {reason}.", records=records, reason=tr(reason))
    assume(
        "[ours] Energy is 4πr²ρc times the integral of |v|² over the P and S windows, with ρ "
        "= {density:g} kg/m³: the median over the sensors. Absorption, the free surface and "
        "the radiation pattern are not corrected.",
        density=density,
    )
    if kept := int(
        np.sum(np.isnan(measured.joules) & ~np.isnan(arrivals.energy) & events["x"].notna())
    ):
        warn(
            "{events} with no usable record kept the energy in the picks.",
            events=count(kept, "event"),
        )


def _count(events: pd.DataFrame, totals: dict, shots: int) -> None:
    if failed := totals["events"] - totals["located"]:
        warn(
            "{events} could not be located; the column status says why.",
            events=count(failed, "event"),
        )
    if (unsized := totals["located"] - totals["sized"] - shots) > 0:
        warn(
            "{events} got no energy, and the hazard jobs will leave them out.",
            events=count(unsized, "located event"),
        )
    if totals["picks_left_out"]:
        warn(
            "{picks} disagreed with the rest and had no weight; see residuals.",
            picks=count(totals["picks_left_out"], "pick"),
        )
    if mirrored := int(events["mirrored"].sum()):
        warn(
            "For {events} the sensors cannot tell above from below. Give --z-range.",
            events=count(mirrored, "event"),
        )
    if totals["depth_poorly_resolved"]:
        warn(
            "Depth is poorly resolved for {events}. Map such a mine with --plan.",
            events=count(totals["depth_poorly_resolved"], "event"),
        )
