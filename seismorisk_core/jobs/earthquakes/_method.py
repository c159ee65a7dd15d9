"""The equation and the loss model of a run, and what its report says of them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..._common import InputError, bad_input, marked, tr
from ..._common.resources import RESOURCES
from ...io.settings import read_settings
from ...risk import LossModel, model_from, model_text, share_indoors
from ...shaking import REGIONS, Attenuation, IntensityEquation
from .._engine import Run, assume, assume_as_is, warn, warn_as_is
from .._engine.options import HasEquation, HasShaking
from ..declarations.risk import MODELS
from ._provenance import standing_of

MODEL_FILE, FITTED_FILE = "loss_model.toml", "model.toml"
RUNS_HIGH = marked(
    "The published loss model runs high against recorded deaths. On 105 earthquakes of "
    "1986–2022, from Morocco to the Kurils, it gives 13 times the recorded deaths in all."
)


@dataclass(frozen=True)
class ChosenModel:
    """A loss model with the text of its file. It ``is_standard`` if it is the published one."""

    model: LossModel
    text: str
    is_standard: bool = False


def map_note(model: LossModel) -> str:
    if model.calibration:
        return tr(
            "The loss model is fitted to recorded deaths; the report gives its range and limits."
        )
    return tr("The published loss model runs high against recorded deaths; see the report.")


def read_equation(
    run: Run[HasEquation], model: LossModel, *, is_start: bool = False
) -> IntensityEquation:
    """The options go before the model's own equation. ``is_start`` if a fit only begins with it."""
    region, own = run.options.region, run.options.equation
    if own is None:
        equation, origin = REGIONS[region], tr('the region "{region}"', region=region)
    elif run.given("region"):
        raise bad_input("give either --region or --equation, not both.")
    elif len(own) != 3:
        raise bad_input("--equation needs three numbers, b, nu and c, as in 1.5,3.5,3.")
    else:
        equation, origin = IntensityEquation(own[0], own[1], own[2]), "--equation"
    if model.equation and own is None and not run.given("region"):
        equation, origin = model.equation, tr('the model "{name}"', name=model.name)
    elif model.equation and not is_start:
        equation = replace(equation, least_depth_km=model.equation.least_depth_km)
        text = tr(
            'The model "{name}" has an intensity equation of its own, and that of {origin} '
            "took its place.",
            name=model.name,
            origin=origin,
        )
        if model.calibration:
            text += tr(" Its fit to recorded deaths no longer holds.")
        warn_as_is(text)
    text = tr(
        "The fit starts from Shebalin's equation, {equation}, in MSK-64 points, from {origin}."
        if is_start
        else "Intensity follows Shebalin's equation, {equation}, in MSK-64 points, from {origin}.",
        equation=written(equation),
        origin=origin,
    )
    text += tr(" The standing of these coefficients: {standing}.", standing=standing_of(equation))
    if depth := equation.least_depth_km:
        text += tr(" [ours] No focus is taken shallower than {depth:.3g} km.", depth=depth)
    assume_as_is(text)
    return equation


def written(equation: IntensityEquation) -> str:
    sign = "−" if equation.c < 0 else "+"
    return f"I = {equation.b:.4g} M − {equation.nu:.4g} lg R {sign} {abs(equation.c):.4g}"


def read_attenuation(
    run: Run[HasShaking], model: LossModel, *, is_start: bool = False
) -> Attenuation:
    equation = read_equation(run, model, is_start=is_start)
    scatter = model.scatter if run.options.scatter is None else run.options.scatter
    if model.calibration and scatter != model.scatter:
        warn(
            'The model "{name}" was fitted with a scatter of {scatter:g}. With another, its '
            "fit to recorded deaths no longer holds.",
            name=model.name,
            scatter=model.scatter,
        )
    if scatter:
        assume(
            "[ours] Intensity scatters about the equation by {scatter:.3g} points.", scatter=scatter
        )
    else:
        assume("Intensity has no scatter about the equation, as published. Surveys show about 0.7.")
    return Attenuation(equation, scatter)


def open_model(source: Any) -> tuple[ChosenModel, Path | None]:
    """From a name, a file, a fit's folder or a model itself. With the user's file, if any."""
    if isinstance(source, LossModel):
        return ChosenModel(source, model_text(source)), None
    is_shipped = source in MODELS
    path = RESOURCES / "models" / f"{source}.toml" if is_shipped else Path(source).expanduser()
    path = path / FITTED_FILE if path.is_dir() else path
    tables, text = read_settings(path)
    try:
        chosen = ChosenModel(model_from(tables), text, source == "standard")
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    return chosen, None if is_shipped else path


def shipped_model(name: str) -> LossModel:
    return open_model(name)[0].model


def read_model(run: Run[Any], source: Any, *, with_losses: bool = True) -> ChosenModel:
    chosen, path = open_model(source)
    if path:
        run.read_file("model", path)
        origin = tr("your file {name}", name=path.name)
    elif source in MODELS:
        origin = tr(
            "the published model of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov (2015)"
        )
    else:
        origin = tr('the model "{name}"', name=chosen.model.name)
    if not with_losses:
        return chosen
    assume(
        "Damage, casualties and repair cost follow {source}. Its tables are in {file}.",
        source=origin,
        file=MODEL_FILE,
    )
    if fit := chosen.model.calibration:
        assume(
            "[ours] It is calibrated: intensity is shifted by {shift:+.2f} points in the damage "
            "laws, and casualties are multiplied by {factor:.2g} and by a factor for each country.",
            shift=fit.shift,
            factor=fit.factor,
        )
    return chosen


def indoors_of(given: float | None, model: LossModel, hour: float | None = None) -> float:
    if given is not None:
        share, reason = given, tr("as given")
    elif hour is None:
        share, reason = share_indoors(model), tr("the day's mean")
    else:
        share = share_indoors(model, hour)
        reason = tr("the share at local hour {hour:g}", hour=hour)
    assume("[ours] {share:.3g}% of people are indoors: {reason}.", share=100 * share, reason=reason)
    return share
