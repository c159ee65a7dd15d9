"""What the job ``hindcast`` shows."""

from ..._common import count, people_rounded, rounded, tr
from .._engine import Page, Report
from ._method import MODEL_FILE
from ._past import Past
from ._past_report import past_report, scores_listing, verdict
from ._provenance import fitted_on
from .hindcast import Tables


def present(past: Past, tables: Tables) -> Report:
    model, scored, events = past.chosen.model, tables.scores, len(past.recorded)
    predicted, recorded = tables.columns["predicted"].sum(), past.recorded.sum()
    caution = tr(
        "A list of notable earthquakes leaves out the harmless ones, which flatters a model that "
        "runs high."
    )
    if model.calibration:
        caution += tr(
            " This model was fitted on {record}; those earthquakes are no test of it.",
            record=fitted_on(model.calibration),
        )
    headlines = [
        (people_rounded(predicted), tr("deaths predicted")),
        (rounded(recorded, 3), tr("deaths recorded")),
        (f"×{rounded(10 ** scored['rms'])}", tr("the typical miss, either way")),
    ]
    return past_report(
        past,
        tables.columns,
        "predicted",
        Page(headlines, [], [scores_listing({model.name: scored})]),
        title=tr("The loss model against recorded deaths"),
        answer=tr(
            'On {earthquakes}, the model "{name}" {verdict}.',
            earthquakes=count(events, "earthquake"),
            name=model.name,
            verdict=verdict(scored),
        ),
        totals={"earthquakes": events, "predicted": predicted, "recorded": recorded, **scored},
        caution=caution,
        texts={MODEL_FILE: past.chosen.text},
    )
