"""The equation and the loss model of a run, and what its report says of them."""

from dataclasses import replace
from pathlib import Path

from ..._common.errors import InputError
from ..._common.language import marked, tr
from ..._common.resources import RESOURCES
from ...io.settings import read_settings
from ...risk._model import LossModel
from ...risk._model_file import model_from
from ...shaking import REGIONS, IntensityEquation
from ..context import Run
from ..declarations.risk import MODELS
from .provenance import standing_of

MODEL_FILE, FITTED_FILE = "loss_model.toml", "model.toml"
RUNS_HIGH = marked(
    "The published loss model runs high against recorded deaths. On 105 earthquakes of "
    "1986–2022, from Morocco to the Kurils, it gives 13 times the recorded deaths in all."
)


def map_note(model: LossModel) -> str:
    if model.calibration:
        return tr(
            "The loss model is fitted to recorded deaths; the report gives its range and limits."
        )
    return tr("The published loss model runs high against recorded deaths; see the report.")


def equation_of(run: Run, model: LossModel, *, is_start: bool = False) -> IntensityEquation:
    """The options go before the model's own equation. ``is_start`` if a fit only begins with it."""
    if run["equation"] is None:
        equation, origin = REGIONS[run["region"]], tr('the region "{region}"', region=run["region"])
    elif run.given("region"):
        raise InputError(tr("give either --region or --equation, not both."))
    elif len(run["equation"]) != 3:
        raise InputError(tr("--equation needs three numbers, b, nu and c, as in 1.5,3.5,3."))
    else:
        equation, origin = IntensityEquation(*run["equation"]), "--equation"
    if model.equation and not (run.given("region") or run.given("equation")):
        equation, origin = model.equation, tr('the model "{name}"', name=model.name)
    elif model.equation and not is_start:
        equation = replace(equation, least_depth_km=model.equation.least_depth_km)
        run.warn(
            tr(
                'The model "{name}" has an intensity equation of its own, and that of {origin} '
                "took its place.",
                name=model.name,
                origin=origin,
            )
            + tr(" Its fit to recorded deaths no longer holds.") * bool(model.calibration)
        )
    run.assume(
        tr(
            "The fit starts from Shebalin's equation, {equation}, in MSK-64 points, from {origin}."
            if is_start
            else "Intensity follows Shebalin's equation, {equation}, in MSK-64 points, "
            "from {origin}.",
            equation=written(equation),
            origin=origin,
        )
        + tr(" The standing of these coefficients: {standing}.", standing=standing_of(equation))
        + tr(
            " [ours] No focus is taken shallower than {depth:.3g} km.",
            depth=equation.least_depth_km,
        )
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
            tr(
                'The model "{name}" was fitted with a scatter of {scatter:g}. With another, its '
                "fit to recorded deaths no longer holds.",
                name=model.name,
                scatter=model.scatter,
            )
        )
    run.assume(
        tr("[ours] Intensity scatters about the equation by {scatter:.3g} points.", scatter=scatter)
        if scatter
        else tr(
            "Intensity has no scatter about the equation, as published. Surveys show about 0.7."
        )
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
    source = tr(
        "the published model of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov (2015)"
    )
    if run["model"] in MODELS:
        model, text = shipped_model(run["model"])
    else:
        path = Path(run["model"]).expanduser()
        path = path / FITTED_FILE if path.is_dir() else path
        (model, text), source = _read_model(path), tr("your file {name}", name=path.name)
        run.read_file("model", path)
    if not with_losses:
        return model, text
    run.assume(
        tr(
            "Damage, casualties and repair cost follow {source}. Its tables are in {file}.",
            source=source,
            file=MODEL_FILE,
        )
    )
    if fit := model.calibration:
        run.assume(
            tr(
                "[ours] It is calibrated: intensity is shifted by {shift:+.2f} points in the "
                "damage laws, and casualties are multiplied by {factor:.2g} and by a factor for "
                "each country.",
                shift=fit.shift,
                factor=fit.factor,
            )
        )
    return model, text


def indoors_of(run: Run, model: LossModel, hour: float | None = None) -> float:
    if run["indoors"] is not None:
        share, reason = run["indoors"], tr("as given")
    else:
        share = model.share_indoors(hour)
        reason = (
            tr("the day's mean")
            if hour is None
            else tr("the share at local hour {hour:g}", hour=hour)
        )
    run.assume(
        tr("[ours] {share:.3g}% of people are indoors: {reason}.", share=100 * share, reason=reason)
    )
    return share
