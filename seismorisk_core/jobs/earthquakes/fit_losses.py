"""The job ``fit-losses``: a loss model calibrated on recorded losses."""

from dataclasses import dataclass, replace

import numpy as np

from ... import risk
from ..._common import bad_input, count, percent
from ..._common.arrays import Floats
from ..._common.globe import unit_vectors
from ...io import people
from .._engine import Run, assume, stage, warn
from .._engine.options import FitLossesOptions
from ._method import FITTED_FILE, read_model, shipped_calibration, shipped_model
from ._past import Past, hindcast_of, predicted, read_past

_LEAST_EVENTS, _LEAST_DEADLY, _FEW_EVENTS = 12, 4, 40
_MOST_DEADLY = 0.5  # of a whole list; it is about an eighth


@dataclass(frozen=True)
class Inputs:
    past: Past
    start: risk.Calibration
    folds: int
    seed: int
    name: str


@dataclass(frozen=True)
class Tables:
    """The columns of a hindcast: ``fitted``, ``unseen`` by folds, by the start and as published.

    ``factors`` are those by which each shaken country's shift multiplies its deaths.
    """

    fitted: dict[str, Floats]
    unseen: dict[str, Floats]
    unfitted: dict[str, Floats]
    published: dict[str, Floats]
    fold: np.ndarray
    errors: dict[str, float]
    factors: dict[str, float]
    calibration: risk.Calibration
    model: risk.LossModel


def read(run: Run[FitLossesOptions]) -> Inputs:
    options, world = run.options, shipped_model("calibrated")
    chosen = read_model(run, options.model, with_losses=False)
    model = chosen.model
    start = (
        model.calibration if model.calibration and model.calibration.tau else shipped_calibration()
    )
    assume(
        'The fit takes the tables of the model "{name}", and starts from the calibration of '
        '"{start}". The fitted model is in {file}.',
        name=model.name,
        start=model.name if start is model.calibration else world.name,
        file=FITTED_FILE,
    )
    is_shebalin = options.attenuation == "shebalin" or run.given("region") or run.given("equation")
    if model.equation is None and not is_shebalin:
        model = replace(model, equation=world.equation, scatter=world.scatter)
    past = read_past(run, replace(chosen, model=replace(model, calibration=start)), to_fit=True)
    _check_enough(past)
    return Inputs(past, start, options.folds, options.seed, options.name)


def compute(inputs: Inputs) -> Tables:
    past, start, rng = inputs.past, inputs.start, np.random.default_rng(inputs.seed)
    model, law, standard = past.chosen.model, past.attenuation, shipped_model("standard")
    with stage("Finding who was shaken", 0.05, 0.25):
        shaken = hindcast_of(past, model, start, law)
        published = predicted(past, standard, past.other_attenuation)
    if np.sum(shaken.columns(replace(start, shift=0))["predicted"] > 0.1) < _LEAST_DEADLY:
        raise bad_input(
            "too few of the earthquakes shake any place in {label} hard enough to fit. Check "
            "that it covers them.",
            label=past.dwellers.label,
        )
    is_alike = law.is_allen and (model.laws, model.killed) == (standard.laws, standard.killed)
    fold = risk.deal_folds(past.recorded, past.years, inputs.folds)
    with stage("Fitting and cross-validating", 0.25, 0.45) as progress:
        is_loose = not (is_alike and start.country_shifts)
        fitter = risk.Fitter(shaken, past.record, start, _countries(past, start), is_loose)
        unseen = fitter.cross_validated(fold, progress)
    with stage("Resampling for the errors", 0.45, 0.7) as progress:
        errors = fitter.errors(rng, progress)
    factors = shaken.factors(fitter.whole)
    years = (int(past.years.min()), int(past.years.max())) if len(past.years) else ()
    fit = replace(
        fitter.whole,
        mean_range=_digits(*risk.mean_range(unseen["predicted"], past.recorded, rng)),
        magnitudes=_digits(past.magnitude.min(), past.magnitude.max()),
        fitted_on=risk.DeathRecord(len(fold), years, tuple(factors), past.dwellers.stored_label),
    )
    model = replace(
        model, name=inputs.name, calibration=fit, equation=law.equation, scatter=shaken.scatter
    )
    columns = shaken.columns(fit), unseen, shaken.columns(start), published
    return Tables(*columns, fold, errors, factors, fit, model)


def _countries(past: Past, start: risk.Calibration) -> risk.Countries:
    """The world's, each at the middle of its people, and any of the user's own."""
    towns, own = people.listed(), past.dwellers
    middles: dict[str, Floats] = {}
    spots, weight = own.spots, own.spots.weight * (1 + own.people.sum(axis=1))[own.spots.owner]
    for codes, country, lon, lat, size in (
        (own.codes, own.country[spots.owner], spots.lon, spots.lat, weight),
        (people.countries()["code"], towns.country, towns.lon, towns.lat, towns.population),
    ):
        sums = np.array(
            [np.bincount(country, size * x, len(codes)) for x in unit_vectors(lon, lat).T]
        )
        middles |= {
            code: v / np.linalg.norm(v) for code, v in zip(codes, sums.T, strict=True) if v.any()
        }
    middles |= {code: np.zeros(3) for code in start.country_shifts.keys() - middles.keys()}
    return risk.Countries(sorted(middles), np.array([middles[code] for code in sorted(middles)]))


def _check_enough(past: Past) -> None:
    events, is_deadly = len(past.recorded), past.recorded > 0
    if events < _LEAST_EVENTS or is_deadly.sum() < _LEAST_DEADLY:
        raise past.table.error(
            "{label}: it has {earthquakes}, {deadly} with deaths. That is too few: the fit "
            "needs {least_events} or more, {least_deadly} with deaths.",
            earthquakes=count(events, "earthquake"),
            deadly=is_deadly.sum(),
            least_events=_LEAST_EVENTS,
            least_deadly=_LEAST_DEADLY,
        )
    # Their deaths would be put down to the rest, in a model file that carries no warning.
    if (uncovered := int(np.sum(past.is_far & is_deadly))) > is_deadly.sum() / 2:
        raise bad_input(
            "{label} has no settlement near {uncovered} of the {deadly} earthquakes with "
            "deaths. Give settlements that cover them, or leave them out with --where.",
            label=past.dwellers.label,
            uncovered=uncovered,
            deadly=is_deadly.sum(),
        )
    if events < _FEW_EVENTS:
        warn("The fit rests on only {events} earthquakes, so its range is rough.", events=events)
    whole = is_deadly[~past.record.is_notable]
    if (share := (whole if len(whole) else is_deadly).mean()) > _MOST_DEADLY:
        past.table.warn(
            "{label}: {share} of the earthquakes are deadly. A fit on a list without the harmless "
            "ones runs high. Add every earthquake of magnitude 5.5 or more for some years, and "
            "write notable in a column list for the rows of the other years.",
            share=percent(share),
        )


def _digits(*values: float) -> tuple[float, ...]:
    return tuple(float(f"{value:.4g}") for value in values)
