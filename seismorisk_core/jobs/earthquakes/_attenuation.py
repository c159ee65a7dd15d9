"""The intensity equation of a run, and what its report says of it."""

from dataclasses import replace

from ..._common import bad_input, tr
from ...risk import LossModel, attenuation_of, tau_of
from ...shaking import REGIONS, AllenEquation, Attenuation, Equation, IntensityEquation
from .._engine import Run, assume, assume_as_is, warn, warn_as_is
from .._engine.options import HasEquation, HasShaking
from ._method import ChosenModel, shipped_model
from ._provenance import standing_of


def read_attenuation(
    run: Run[HasShaking], model: LossModel, *, is_start: bool = False, has_rupture: bool = False
) -> Attenuation:
    """The options go before the model's own equation. ``is_start`` if a fit only begins with it."""
    name, scatter = run.options.attenuation, run.options.scatter
    of_shebalin = [run.flag(each) for each in ("region", "equation") if run.given(each)]
    is_named = isinstance(model.equation, AllenEquation)
    if has_rupture and name == "shebalin":
        raise bad_input(
            "Shebalin's equation is for a point. With --rupture, give --attenuation allen."
        )
    equation: Equation
    if name == "allen" or has_rupture or (is_named and not name and not of_shebalin):
        if of_shebalin:
            raise bad_input(
                "{flag} is for Shebalin's equation. Leave it out with --attenuation allen or "
                "--rupture.",
                flag=of_shebalin[0],
            )
        equation = _allen(model, is_start)
        # A scatter about another equation says nothing of this one.
        own = model.scatter if is_named else None if model.equation else model.scatter or None
    else:
        equation, own = read_equation(run, model, is_start=is_start), model.scatter or 0.0
    if model.calibration and not is_start and scatter not in (None, model.scatter):
        warn(
            'The model "{name}" was fitted with another scatter, so its fit to recorded deaths no '
            "longer holds.",
            name=model.name,
        )
    scatter = own if scatter is None else scatter
    if scatter is None:
        assume("Intensity scatters as Allen and others found: by 0.7 to 1.2 points, most nearby.")
    elif tau_of(model):
        assume(
            "[ours] From place to place, intensity scatters by {scatter:.3g} points.",
            scatter=scatter,
        )
    elif scatter or isinstance(equation, AllenEquation):
        assume(
            "[ours] Intensity scatters about the equation by {scatter:.3g} points.", scatter=scatter
        )
    else:
        assume("Intensity has no scatter about the equation, as published. Surveys show about 0.7.")
    return Attenuation(equation, scatter)


def other_attenuation(
    run: Run[HasShaking], chosen: ChosenModel, own: Attenuation, *, has_rupture: bool = False
) -> Attenuation:
    """The calibrated model keeps that of its fit; the published one takes what the options say."""
    options = run.options
    if not chosen.model.calibration:
        return attenuation_of(shipped_model(chosen.other))
    if has_rupture or options.attenuation == "allen":
        return Attenuation(AllenEquation(), options.scatter)
    is_given = run.given("region") or run.given("equation")
    equation = replace(own.equation, least_depth_km=0) if is_given else REGIONS["average"]
    return Attenuation(equation, options.scatter or 0.0)


def _allen(model: LossModel, is_start: bool) -> AllenEquation:
    equation = model.equation if isinstance(model.equation, AllenEquation) else AllenEquation()
    if isinstance(model.equation, IntensityEquation) and not is_start:
        _warn_of_replaced(model, tr("Allen and others"))
    text = tr(
        "[ours] Intensity follows Allen, Wald and Worden (2012), and not the published method. Its "
        "Mercalli points are taken as MSK-64. For a focus from 40 to 60 km deep it gives way to "
        "Fedotov and Shumilina's equation, which holds alone below."
    )
    assume_as_is(text + _least_depth(equation))
    return equation


def read_equation(
    run: Run[HasEquation], model: LossModel, *, is_start: bool = False
) -> IntensityEquation:
    """Shebalin's coefficients."""
    region, own = run.options.region, run.options.equation
    if own is None:
        equation, origin = REGIONS[region], tr('the region "{region}"', region=region)
    elif run.given("region"):
        raise bad_input("give either --region or --equation, not both.")
    elif len(own) not in (3, 4):
        raise bad_input(
            "--equation needs three numbers, b, nu and c, as in 1.5,3.5,3. A fourth is the points "
            "lost over each km."
        )
    else:
        equation = IntensityEquation(own[0], own[1], own[2], absorption=sum(own[3:]))
        origin = "--equation"
    if isinstance(model.equation, IntensityEquation) and own is None and not run.given("region"):
        equation, origin = model.equation, tr('the model "{name}"', name=model.name)
    elif model.equation and not is_start:
        equation = replace(equation, least_depth_km=model.equation.least_depth_km)
        _warn_of_replaced(model, origin)
    text = tr(
        "The fit starts from Shebalin's equation, {equation}, in MSK-64 points, from {origin}."
        if is_start
        else "Intensity follows Shebalin's equation, {equation}, in MSK-64 points, from {origin}.",
        equation=written(equation),
        origin=origin,
    )
    text += tr(" The standing of these coefficients: {standing}.", standing=standing_of(equation))
    assume_as_is(text + _least_depth(equation))
    return equation


def _least_depth(equation: Equation) -> str:
    depth = equation.least_depth_km
    return (
        tr(" [ours] No focus is taken shallower than {depth:.3g} km.", depth=depth) if depth else ""
    )


def _warn_of_replaced(model: LossModel, origin: str) -> None:
    text = tr(
        'The model "{name}" has an intensity equation of its own, and that of {origin} '
        "took its place.",
        name=model.name,
        origin=origin,
    )
    if model.calibration:
        text += tr(" Its fit to recorded deaths no longer holds.")
    warn_as_is(text)


def written(equation: IntensityEquation) -> str:
    sign = "−" if equation.c < 0 else "+"
    absorbed = f" − {equation.absorption:.4g} R" if equation.absorption else ""
    return f"I = {equation.b:.4g} M − {equation.nu:.4g} lg R{absorbed} {sign} {abs(equation.c):.4g}"
