"""What a report says of its loss model: which way it errs, and where a fit has no evidence."""

import numpy as np
import pandas as pd

from ..._common import marked, percent, some_of, tr
from ..._common.arrays import Floats
from ...risk import Calibration
from ._countries import completed_codes, is_assumed
from ._method import RUNS_HIGH, ChosenModel
from ._provenance import fitted_on
from ._settlements import Places, Settlements

UNDERRATED = marked(
    "The calibrated model underrates the worst earthquakes of this kind: shallow, and right under "
    "people. Some have killed 10 to 90 times its expected figure. Plan for the top of its range "
    "or more, and see the published model's figure."
)


def runs_high(chosen: ChosenModel) -> str:
    """For the run's own model. What a calibrated one has to say comes from ``evidence``."""
    if chosen.model.calibration:
        return ""
    if not chosen.is_shipped:
        return tr(
            "{runs_high} This run used your own model file, which the job hindcast can check. ",
            runs_high=tr(RUNS_HIGH),
        )
    return tr(
        "{runs_high} Use these figures to compare places and plans, not as a forecast. ",
        runs_high=tr(RUNS_HIGH),
    )


def evidence(
    fit: Calibration, places: Places, deaths: Floats, *, given: bool, size: float | None = None
) -> str:
    """``given`` is for a hazard that came as intensities, and not through the model's equation."""
    gaps, codes, recorded = [], places.countries, tuple(fit.countries)
    if fit.tau:
        codes = completed_codes(places, fit.country_shifts)
        recorded = getattr(fit.fitted_on, "countries", tuple(fit.country_shifts))
    outside = ~pd.Index(codes).isin(recorded)
    if (share := np.nansum(deaths[outside]) / (np.nansum(deaths) or 1)) >= 0.005:
        which = some_of(sorted(set(codes[outside & (deaths > 0)]) - {""}), 8)
        gaps.append(
            tr(
                "the country of places that hold {share} of its deaths ({codes})",
                share=percent(share),
                codes=which or tr("none is given"),
            )
        )
    if size is not None and not fit.magnitudes[0] <= size <= fit.magnitudes[1]:
        gaps.append(tr("an earthquake of this magnitude"))
    if given:
        gaps.append(tr("intensities that do not come from its own equation, as here"))
    if not isinstance(places, Settlements):
        gaps.append(tr("one building type against another"))
    elif not is_assumed(places).all():
        gaps.append(tr("building shares other than those of its fit"))
    gaps.append(tr("cost, tsunamis and landslides" if fit.tau else "injuries, damage and cost"))
    text = tr(
        "The calibrated model was fitted on {record}. It has no evidence for: {gaps}.",
        record=fitted_on(fit),
        gaps="; ".join(gaps),
    )
    everybody = tr(" It counts on everybody being listed: a list without villages gives too few.")
    is_list = isinstance(places, Settlements) and not places.is_unlisted.any()
    return text + everybody if fit.tau and is_list else text
