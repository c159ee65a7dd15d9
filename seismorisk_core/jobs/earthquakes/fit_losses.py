"""The job ``fit-losses``: a loss model calibrated on recorded deaths."""

from dataclasses import dataclass, replace

import numpy as np

from ... import risk
from ..._common import count
from ..._common.arrays import Floats
from .._engine import Run, stage, warn
from .._engine.options import FitLossesOptions
from ._past import Past, read_past

_LEAST_EVENTS, _LEAST_DEADLY, _FEW_EVENTS = 12, 4, 40


@dataclass(frozen=True)
class Inputs:
    past: Past
    folds: int
    seed: int
    name: str


@dataclass(frozen=True)
class Tables:
    """``errors`` are those of the shift, the least depth and lg of the factor."""

    columns: dict[str, np.ndarray]
    fit: risk.Fit
    errors: Floats
    calibration: risk.Calibration
    model: risk.LossModel


def read(run: Run[FitLossesOptions]) -> Inputs:
    past = read_past(run, to_fit=True)
    _check_enough(past)
    return Inputs(past, run.options.folds, run.options.seed, run.options.name)


def compute(inputs: Inputs) -> Tables:
    past, recorded, start = inputs.past, inputs.past.recorded, inputs.past.chosen.model
    rings, rng = past.rings(start.laws, risk.MOST_SHIFT / 3), np.random.default_rng(inputs.seed)
    unfitted, fold = past.predicted(rings), risk.deal_folds(recorded, inputs.folds)
    if np.sum(unfitted > 1e-3) < _LEAST_DEADLY:
        raise past.towns.table.error(
            "too few of the earthquakes shake any place in {label} hard enough to fit. Check "
            "that it covers them."
        )
    with stage("Fitting and cross-validating", 0.25, 0.4):
        fitter = risk.Fitter(rings, recorded, start, past.attenuation)
        unseen, fit = fitter.cross_validated(fold), fitter.whole
    with stage("Resampling for the errors", 0.4, 0.7) as progress:
        errors = fitter.errors(rng, progress)
    ranges = risk.event_range(unseen, recorded), risk.mean_range(unseen, recorded, rng)
    calibration = _calibration(past, fit, *ranges)
    low, high = risk.unseen_limits(calibration, unseen, recorded, fold)
    equation = replace(past.attenuation.equation, least_depth_km=_digits(fit.least_depth_km))
    model = replace(start, name=inputs.name, calibration=calibration)
    model = replace(model, equation=equation, scatter=past.attenuation.scatter)
    columns = {"predicted": fit.predicted, "cross_validated": unseen, "low": low, "high": high}
    columns |= {"unfitted": unfitted, "fold": fold + 1}
    return Tables(columns, fit, errors, calibration, model)


def _check_enough(past: Past) -> None:
    events, deadly = len(past.recorded), int(np.sum(past.recorded > 0))
    if events < _LEAST_EVENTS or deadly < _LEAST_DEADLY:
        raise past.table.error(
            "{label}: it has {earthquakes}, {deadly} with deaths. That is too few: the fit "
            "needs {least_events} or more, {least_deadly} with deaths.",
            earthquakes=count(events, "earthquake"),
            deadly=deadly,
            least_events=_LEAST_EVENTS,
            least_deadly=_LEAST_DEADLY,
        )
    # Their deaths would be put down to the rest, in a model file that carries no warning.
    if (uncovered := int(np.sum(past.is_far & (past.recorded > 0)))) > deadly / 2:
        raise past.towns.table.error(
            "{label} has no settlement near {uncovered} of the {deadly} earthquakes with "
            "deaths. Give settlements that cover them, or leave them out with --where.",
            uncovered=uncovered,
            deadly=deadly,
        )
    if events < _FEW_EVENTS:
        warn("The fit rests on only {events} earthquakes, so its range is rough.", events=events)


def _digits(value: float) -> float:
    return float(f"{value:.4g}")


def _calibration(
    past: Past, fit: risk.Fit, of_event: tuple[float, ...], of_mean: tuple[float, ...]
) -> risk.Calibration:
    factors = zip(past.codes, fit.countries, strict=True)
    countries = {code: _digits(factor) for code, factor in sorted(factors) if code and factor > 0}
    years = (int(past.years.min()), int(past.years.max())) if len(past.years) else ()
    ranges = of_event, of_mean, (past.magnitude.min(), past.magnitude.max())
    event, mean, sizes = (tuple(map(_digits, pair)) for pair in ranges)
    record = risk.DeathRecord(len(past.magnitude), years, tuple(countries), past.towns.table.label)
    return risk.Calibration(
        _digits(fit.shift), _digits(fit.factor), countries, event, mean, sizes, record
    )
