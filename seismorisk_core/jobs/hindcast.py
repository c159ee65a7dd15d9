"""The job ``hindcast``: how a loss model would have done on past earthquakes."""

import numpy as np

from .._common.language import tr
from .._common.words import count, people_rounded, rounded
from ..risk._past import scores
from .context import Run
from .parts.method import MODEL_FILE
from .parts.past import past_result, read_past, scores_listing, verdict
from .parts.provenance import fitted_on
from .result import Result


def compute(run: Run) -> Result:
    past = read_past(run)
    predicted, recorded, fit = past.predicted(), past.recorded, past.model.calibration
    limits = fit.around(predicted) if fit else None
    low, high = limits or np.full((2, len(recorded)), np.nan)
    scored = scores(predicted, recorded, limits)
    caution = tr(
        "A list of notable earthquakes leaves out the harmless ones, which flatters a model that "
        "runs high."
    )
    if fit:
        caution += tr(
            " This model was fitted on {record}; those earthquakes are no test of it.",
            record=fitted_on(fit),
        )
    return past_result(
        run,
        past,
        {"predicted": predicted, "low": low, "high": high},
        "predicted",
        title=tr("The loss model against recorded deaths"),
        figures=[
            (people_rounded(predicted.sum()), tr("deaths predicted")),
            (rounded(recorded.sum(), 3), tr("deaths recorded")),
            (f"×{rounded(10 ** scored['rms'])}", tr("the typical miss, either way")),
        ],
        listings=[scores_listing({past.model.name: scored})],
        answer=tr(
            'On {earthquakes}, the model "{name}" {verdict}.',
            earthquakes=count(len(recorded), "earthquake"),
            name=past.model.name,
            verdict=verdict(scored),
        ),
        totals={
            "earthquakes": len(recorded),
            "predicted": predicted.sum(),
            "recorded": recorded.sum(),
            **scored,
        },
        caution=caution,
        texts={MODEL_FILE: past.model_text},
    )
