"""The job ``fit-losses``: a loss model calibrated on recorded deaths."""

from dataclasses import replace

import numpy as np

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count, rounded
from ..io.report import Listing
from ..risk._fit import MOST_SHIFT, Fit, Fitter, deal_folds, event_range, mean_range
from ..risk._model import Calibration
from ..risk._model_file import model_text
from ..risk._past import scores
from .context import Run
from .parts.method import FITTED_FILE
from .parts.past import Past, past_result, read_past, scores_listing, verdict
from .result import Result

_LEAST_EVENTS, _LEAST_DEADLY, _FEW_EVENTS = 12, 4, 40


def compute(run: Run) -> Result:
    past = read_past(run, to_fit=True)
    recorded, unfitted, rng = past.recorded, past.predicted(), np.random.default_rng(run["seed"])
    _check_enough(run, past, unfitted)
    fold = deal_folds(recorded, run["folds"])
    with run.stage(tr("Fitting and cross-validating"), 0.25, 0.4):
        fitter = Fitter(past.rings, recorded, past.model, past.equation, past.scatter)
        unseen = fitter.cross_validated(fold)
    with run.stage(tr("Resampling for the errors"), 0.4, 0.7) as progress:
        errors = fitter.errors(rng, progress)
    fit = fitter.whole
    if abs(fit.shift) > 0.99 * MOST_SHIFT or not 0.8 < fit.predicted.sum() / recorded.sum() < 1.25:
        run.warn(
            tr(
                "The fit cannot reach the recorded total. Check that the settlements cover the "
                "earthquakes."
            )
        )
    calibration = _calibration(
        past, fit, event_range(unseen, recorded), mean_range(unseen, recorded, rng)
    )
    low, high = _unseen_limits(calibration, unseen, recorded, fold)
    scored, before = scores(unseen, recorded, (low, high)), scores(unfitted, recorded)
    by_fold = np.bincount(fold, unseen) / np.maximum(np.bincount(fold, recorded), 1)
    least, middle, most = map(rounded, np.quantile(by_fold, (0, 0.5, 1)))
    run.assume(
        tr(
            "[ours] The shift and the least depth are fitted to the typical earthquake, the "
            "countries' factors are shrunk towards 1, and the common factor makes the total "
            "right. Weak priors hold all of them. Errors come from resampling the earthquakes."
        )
    )
    equation = replace(past.equation, least_depth_km=_digits(fit.least_depth_km))
    model = replace(
        past.model,
        name=run["name"],
        equation=equation,
        scatter=past.scatter,
        calibration=calibration,
    )
    spread = tr(
        "Over the {folds} folds, the total runs from {least} to {most} times the record, with "
        "a median of {middle}. A few disasters make most of any total.",
        folds=len(by_fold),
        least=least,
        most=most,
        middle=middle,
    )
    return past_result(
        run,
        past,
        {"predicted": fit.predicted, "cross_validated": unseen, "low": low, "high": high}
        | {"unfitted": unfitted, "fold": fold + 1},
        "cross_validated",
        title=tr("A loss model fitted to recorded deaths"),
        figures=[
            (f"{fit.shift:+.2f} ± {errors[0]:.2f}", tr("points, the shift of intensity")),
            (f"{fit.least_depth_km:.0f} ± {errors[1]:.0f}", tr("km, the least depth")),
            (
                rounded(fit.factor),
                tr("the factor on casualties, good to {n} times", n=rounded(10 ** errors[2])),
            ),
        ],
        listings=[
            scores_listing({tr("Cross-validated"): scored, tr("Before the fit"): before}, spread),
            Listing(
                tr("Factors by country, beside the common one"),
                [tr("Country"), tr("Factor")],
                [[code, rounded(factor)] for code, factor in calibration.countries.items()],
            ),
        ],
        answer=tr(
            "On earthquakes that it had not seen, the fitted model {after}. The model it began "
            "with {before}.",
            after=verdict(scored),
            before=verdict(before),
        ),
        totals={
            "earthquakes": len(recorded),
            "shift": fit.shift,
            "shift_error": errors[0],
            "least_depth": fit.least_depth_km,
            "least_depth_error": errors[1],
            "factor": fit.factor,
            "lg_factor_error": errors[2],
            "countries": calibration.countries,
            "cross_validated": scored | {"total_ratio_by_fold": by_fold},
            "unfitted": before,
        },
        caution=tr(
            "{spread} The fit also makes up for what {label} lacks, so use the model with "
            "settlements of the same kind.",
            spread=spread,
            label=past.towns.table.label,
        ),
        texts={FITTED_FILE: model_text(model)},
    )


def _check_enough(run: Run, past: Past, unfitted: Floats) -> None:
    events, deadly = len(past.recorded), int(np.sum(past.recorded > 0))
    if events < _LEAST_EVENTS or deadly < _LEAST_DEADLY:
        raise InputError(
            tr(
                "{label}: it has {earthquakes}, {deadly} with deaths. That is too few: the fit "
                "needs {least_events} or more, {least_deadly} with deaths.",
                label=past.table.label,
                earthquakes=count(events, "earthquake"),
                deadly=deadly,
                least_events=_LEAST_EVENTS,
                least_deadly=_LEAST_DEADLY,
            )
        )
    # Their deaths would be put down to the rest, in a model file that carries no warning.
    if (uncovered := int(np.sum(past.is_far & (past.recorded > 0)))) > deadly / 2:
        raise InputError(
            tr(
                "{label} has no settlement near {uncovered} of the {deadly} earthquakes with "
                "deaths. Give settlements that cover them, or leave them out with --where.",
                label=past.towns.table.label,
                uncovered=uncovered,
                deadly=deadly,
            )
        )
    if np.sum(unfitted > 1e-3) < _LEAST_DEADLY:
        raise InputError(
            tr(
                "too few of the earthquakes shake any place in {label} hard enough to fit. Check "
                "that it covers them.",
                label=past.towns.table.label,
            )
        )
    if events < _FEW_EVENTS:
        run.warn(
            tr("The fit rests on only {events} earthquakes, so its range is rough.", events=events)
        )


def _digits(value: float) -> float:
    return float(f"{value:.4g}")


def _calibration(
    past: Past, fit: Fit, of_event: tuple[float, ...], of_mean: tuple[float, ...]
) -> Calibration:
    factors = zip(past.codes, fit.countries, strict=True)
    countries = {code: _digits(factor) for code, factor in sorted(factors) if code and factor > 0}
    # English, as all of a model's file is. parts/provenance.py says it in the user's language.
    period = f" of {past.years.min()}–{past.years.max()}" if len(past.years) else ""
    fitted_on = [
        f"{len(past.ms):,} earthquakes{period}",
        f"of magnitude {past.ms.min():.1f} to {past.ms.max():.1f}",
        f"in {', '.join(countries)}" if countries else "",
        f"with the settlements of {past.towns.table.label}",
    ]
    return Calibration(
        _digits(fit.shift),
        _digits(fit.factor),
        countries,
        tuple(map(_digits, of_event)),
        tuple(map(_digits, of_mean)),
        (_digits(past.ms.min()), _digits(past.ms.max())),
        ", ".join(filter(None, fitted_on)),
    )


def _unseen_limits(
    calibration: Calibration, unseen: Floats, recorded: Floats, fold: np.ndarray
) -> Floats:
    """Each earthquake's range, from the misses of the other folds."""
    limits = np.zeros((2, len(fold)))
    for number in np.unique(fold):
        others = event_range(unseen[fold != number], recorded[fold != number])
        limits[:, fold == number] = replace(calibration, event_range=others).around(
            unseen[fold == number]
        )
    return limits
