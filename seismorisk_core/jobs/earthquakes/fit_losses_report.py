"""What the job ``fit-losses`` shows."""

import numpy as np

from ..._common import rounded, tr
from ..._common.arrays import Floats
from ...risk import MOST_SHIFT, Fit, model_text, scores
from .._engine import Listing, Page, Report, assume, warn
from ._method import FITTED_FILE
from ._past_report import past_report, scores_listing, verdict
from .fit_losses import Inputs, Tables


def present(inputs: Inputs, tables: Tables) -> Report:
    past, recorded, columns = inputs.past, inputs.past.recorded, tables.columns
    fit, errors, countries = tables.fit, tables.errors, tables.calibration.countries
    _tell(fit, recorded)
    unseen, fold = columns["cross_validated"], columns["fold"] - 1
    scored = scores(unseen, recorded, (columns["low"], columns["high"]))
    before = scores(columns["unfitted"], recorded)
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
    factors = {tr("Country"): countries.keys(), tr("Factor"): map(rounded, countries.values())}
    listings = [
        scores_listing({tr("Cross-validated"): scored, tr("Before the fit"): before}, spread),
        Listing.of(tr("Factors by country, beside the common one"), factors),
    ]
    return past_report(
        past,
        columns,
        "cross_validated",
        Page(_headlines(fit, errors), [], listings),
        title=tr("A loss model fitted to recorded deaths"),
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
            "countries": countries,
            "cross_validated": scored | {"total_ratio_by_fold": by_fold},
            "unfitted": before,
        },
        caution=tr(
            "{spread} The fit also makes up for what {label} lacks, so use the model with "
            "settlements of the same kind.",
            spread=spread,
            label=past.towns.table.label,
        ),
        texts={FITTED_FILE: model_text(tables.model)},
    )


def _tell(fit: Fit, recorded: Floats) -> None:
    if abs(fit.shift) > 0.99 * MOST_SHIFT or not 0.8 < fit.predicted.sum() / recorded.sum() < 1.25:
        warn(
            "The fit cannot reach the recorded total. Check that the settlements cover the "
            "earthquakes."
        )
    assume(
        "[ours] The shift and the least depth are fitted to the typical earthquake, the "
        "countries' factors are shrunk towards 1, and the common factor makes the total "
        "right. Weak priors hold all of them. Errors come from resampling the earthquakes."
    )


def _headlines(fit: Fit, errors: Floats) -> list[tuple[str, str]]:
    of_factor = tr("the factor on casualties, good to {n} times", n=rounded(10 ** errors[2]))
    return [
        (f"{fit.shift:+.2f} ± {errors[0]:.2f}", tr("points, the shift of intensity")),
        (f"{fit.least_depth_km:.0f} ± {errors[1]:.0f}", tr("km, the least depth")),
        (rounded(fit.factor), of_factor),
    ]
