"""What the job ``fit-losses`` shows."""

import numpy as np

from ..._common import rounded, tr
from ...risk import Calibration, model_text
from .._engine import Listing, Page, Report, assume, warn
from ._method import FITTED_FILE
from ._past_report import all_scores, past_report, scores_listings, verdict
from ._provenance import fitted_on
from .fit_losses import Inputs, Tables


def present(inputs: Inputs, tables: Tables) -> Report:
    past, recorded, fit, errors = (
        inputs.past,
        inputs.past.recorded,
        tables.calibration,
        tables.errors,
    )
    unseen, fold = tables.unseen["predicted"], tables.fold
    _tell(tables.fitted["predicted"].sum() / recorded.sum())
    scored, before, published = (
        all_scores(past, each) for each in (tables.unseen, tables.unfitted, tables.published)
    )
    by_fold = np.bincount(fold, unseen) / np.maximum(np.bincount(fold, recorded), 1)
    least, middle, most = map(rounded, np.quantile(by_fold, (0, 0.5, 1)))
    spread = tr(
        "Over the {folds} folds, the total runs from {least} to {most} times the record, with "
        "a median of {middle}. A few disasters make most of any total.",
        folds=len(by_fold),
        least=least,
        most=most,
        middle=middle,
    )
    names = tr("Cross-validated"), tr("Before the fit"), tr("As published")
    listings = scores_listings(list(zip(names, (scored, before, published), strict=True)), spread)
    columns = tables.unseen | {"predicted": tables.fitted["predicted"], "cross_validated": unseen}
    columns |= {"unfitted": tables.unfitted["predicted"], "fold": fold + 1}
    caution = spread
    if inputs.start.fitted_on:
        caution += tr(
            " The fit began from one on {record}. Any of your earthquakes that are among those "
            "flatter its scores.",
            record=fitted_on(inputs.start),
        )
    return past_report(
        past,
        columns | {"standard_predicted": tables.published["predicted"]},
        "cross_validated",
        Page(_headlines(fit, errors), [], [*listings, _terms(fit), _countries(tables)]),
        title=tr("A loss model fitted to recorded deaths"),
        answer=tr(
            "On earthquakes that it had not seen, the fitted model {after}. The model it began "
            "with {before}. The published model {published}.",
            after=verdict(scored),
            before=verdict(before),
            published=verdict(published),
        ),
        totals={
            "earthquakes": len(recorded),
            **{name: getattr(fit, name) for name in ("shift", "factor", "tau")},
            **{f"{name}_error": error for name, error in errors.items()},
            "least_depth": fit.least_depth_km,
            "least_depth_error": 0.0,
            "terms": vars(fit.terms),
            "countries": tables.factors,
            "country_shifts": {code: fit.country_shifts[code] for code in tables.factors},
            "cross_validated": scored | {"total_ratio_by_fold": by_fold},
            "unfitted": before,
            "standard": published,
        },
        caution=caution
        + tr(
            " The fit also makes up for what is lacking in {label}, so use the model with "
            "settlements of the same kind.",
            label=past.dwellers.label,
        ),
        texts={FITTED_FILE: model_text(tables.model)},
    )


def _tell(total_ratio: float) -> None:
    if not 0.2 < total_ratio < 5:
        warn(
            "The fitted model gives {ratio} times the recorded total. Check that the settlements "
            "cover the earthquakes.",
            ratio=rounded(total_ratio),
        )
    assume(
        "[ours] The fit is by the likelihood of the recorded counts, and the earthquakes that "
        "shake many people weigh more. A country's shift is drawn towards those of the countries "
        "near it. Errors come from resampling the earthquakes."
    )


def _headlines(fit: Calibration, errors: dict[str, float]) -> list[tuple[str, str]]:
    of_factor = tr("the factor on deaths, good to {n} times", n=rounded(10 ** errors["lg_factor"]))
    return [
        (f"{fit.shift:+.2f} ± {errors['shift']:.2f}", tr("points, the shift of intensity")),
        (f"{fit.tau:.2f} ± {errors['tau']:.2f}", tr("points, by which earthquakes differ")),
        (rounded(fit.factor), of_factor),
    ]


def _terms(fit: Calibration) -> Listing:
    points = {
        tr("deaths"): fit.shift,
        tr("damage"): fit.damage_shift,
        tr("each unit of magnitude above 6.5"): fit.terms.magnitude,
        tr("a focus 60 km deep or more"): fit.terms.deep,
        tr("nothing but sea within 100 km"): fit.terms.sea,
        tr("an aftershock"): fit.terms.aftershock,
    }
    columns = {tr("For"): points.keys(), tr("Points"): map("{:+.2f}".format, points.values())}
    return Listing.of(tr("What is added to intensity in the damage laws"), columns)


def _countries(tables: Tables) -> Listing:
    shifts = tables.calibration.country_shifts
    codes = sorted(tables.factors, key=lambda code: -shifts[code])
    columns = {
        tr("Country"): codes,
        tr("Points"): [f"{shifts[code]:+.2f}" for code in codes],
        tr("Factor"): [rounded(tables.factors[code]) for code in codes],
    }
    return Listing.of(tr("The shifts of the shaken countries, and what they do to deaths"), columns)
