"""The equation and the loss model of a run, and what its report says of them."""

from dataclasses import replace
from pathlib import Path

from ..._common.errors import InputError
from ..._common.resources import RESOURCES
from ...io.settings import read_settings
from ...risk._model import LossModel
from ...risk._model_file import model_from
from ...shaking import REGIONS, IntensityEquation
from ..context import Run
from ..declarations.risk import MODELS

MODEL_FILE, FITTED_FILE = "loss_model.toml", "model.toml"
RUNS_HIGH = (
    "The published loss model runs high against recorded deaths. On 105 earthquakes of 1986–2022, "
    "from Morocco to the Kurils, it gives 13 times the recorded deaths in all."
)


def map_note(model: LossModel) -> str:
    if model.calibration:
        return "The loss model is fitted to recorded deaths; the report gives its range and limits."
    return "The published loss model runs high against recorded deaths; see the report."


def equation_of(run: Run, model: LossModel, *, is_start: bool = False) -> IntensityEquation:
    """The options go before the model's own equation. ``is_start`` if a fit only begins with it."""
    if run["equation"] is None:
        equation, origin = REGIONS[run["region"]], f'the region "{run["region"]}"'
    elif run.given("region"):
        raise InputError("give either --region or --equation, not both.")
    elif len(run["equation"]) != 3:
        raise InputError("--equation needs three numbers, b, nu and c, as in 1.5,3.5,3.")
    else:
        equation, origin = IntensityEquation(*run["equation"]), "--equation"
    if model.equation and not (run.given("region") or run.given("equation")):
        equation, origin = model.equation, f'the model "{model.name}"'
    elif model.equation and not is_start:
        equation = replace(equation, least_depth_km=model.equation.least_depth_km)
        run.warn(
            f'The model "{model.name}" has an intensity equation of its own, and that of {origin} '
            "took its place."
            + " Its fit to recorded deaths no longer holds."
            * bool(model.calibration)
        )
    run.assume(
        f"{'The fit starts from' if is_start else 'Intensity follows'} Shebalin's equation, "
        f"{written(equation)}, in MSK-64 points, from "
        f"{origin}. The standing of these coefficients: {equation.standing}."
        + f" [ours] No focus is taken shallower than {equation.least_depth_km:.3g} km."
        * bool(equation.least_depth_km)
    )
    return equation


def written(equation: IntensityEquation) -> str:
    sign = "−" if equation.c < 0 else "+"
    return f"I = {equation.b:.4g} M − {equation.nu:.4g} lg R {sign} {abs(equation.c):.4g}"


def scatter_of(run: Run, model: LossModel) -> float:
    scatter = model.scatter if run["scatter"] is None else run["scatter"]
    if model.calibration and scatter != model.scatter:
        run.warn(
            f'The model "{model.name}" was fitted with a scatter of {model.scatter:g}. With '
            "another, its fit to recorded deaths no longer holds."
        )
    run.assume(
        f"[ours] Intensity scatters about the equation by {scatter:.3g} points."
        if scatter
        else "Intensity has no scatter about the equation, as published. Surveys show about 0.7."
    )
    return scatter


def shipped_model(name: str) -> tuple[LossModel, str]:
    return _read_model(RESOURCES / "models" / f"{name}.toml")


def _read_model(path: Path) -> tuple[LossModel, str]:
    tables, text = read_settings(path)
    try:
        return model_from(tables), text
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def model_of(run: Run, *, with_losses: bool = True) -> tuple[LossModel, str]:
    """The loss model, and the text of its file. A fit's folder serves for its model."""
    source = "the published model of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov (2015)"
    if run["model"] in MODELS:
        model, text = shipped_model(run["model"])
    else:
        path = Path(run["model"]).expanduser()
        path = path / FITTED_FILE if path.is_dir() else path
        (model, text), source = _read_model(path), f"your file {path.name}"
        run.read_file("model", path)
    if not with_losses:
        return model, text
    run.assume(
        f"Damage, casualties and repair cost follow {source}. Its tables are in {MODEL_FILE}."
    )
    if fit := model.calibration:
        run.assume(
            f"[ours] It is calibrated: intensity is shifted by {fit.shift:+.2f} points in the "
            f"damage laws, and casualties are multiplied by {fit.factor:.2g} and by a factor for "
            "each country."
        )
    return model, text


def indoors_of(run: Run, model: LossModel, hour: float | None = None) -> float:
    if run["indoors"] is not None:
        share, reason = run["indoors"], "as given"
    else:
        share = model.share_indoors(hour)
        reason = "the day's mean" if hour is None else f"the share at local hour {hour:g}"
    run.assume(f"[ours] {100 * share:.3g}% of people are indoors: {reason}.")
    return share
