"""What the job ``hindcast`` shows."""

import numpy as np

from ..._common import count, people_rounded, rounded, tr
from .._engine import Page, Report, assume, warn
from ._both_models import in_words, words_of
from ._method import MODEL_FILE
from ._past import Past
from ._past_report import all_scores, past_report, scores_listings, verdict
from ._provenance import fitted_on
from .hindcast import Tables


def present(past: Past, tables: Tables) -> Report:
    chosen, events, other = past.chosen, len(past.recorded), past.chosen.other
    scored, beside = all_scores(past, tables.own), all_scores(past, tables.other)
    predicted, recorded = tables.own["predicted"].sum(), past.recorded.sum()
    by_other = tables.other["predicted"]
    _tell(tables)
    caution = tr(
        "A list of notable earthquakes leaves out the harmless ones, which flatters a model that "
        "runs high."
    )
    caution += tr(
        " The calibrated model was fitted on {record}; those earthquakes are no test of it.",
        record=fitted_on(chosen.calibration),
    )
    figures = people_rounded(predicted), people_rounded(by_other.sum())
    what = tr("Deaths predicted for {recorded} recorded", recorded=rounded(recorded, 3))
    both = in_words(words_of(chosen), what, figures)
    headlines = [
        (figures[0], tr("deaths predicted")),
        (rounded(recorded, 3), tr("deaths recorded")),
        (f"×{rounded(10 ** scored['rms'])}", tr("the typical miss, either way")),
    ]
    answer = tr(
        'On {earthquakes}, the model "{name}" {verdict}. The model "{other}" {beside}.',
        earthquakes=count(events, "earthquake"),
        name=chosen.model.name,
        verdict=verdict(scored),
        other=other,
        beside=verdict(beside),
    )
    totals = {"earthquakes": events, "predicted": predicted, "recorded": recorded, **scored}
    return past_report(
        past,
        tables.own | {f"{other}_predicted": by_other},
        "predicted",
        Page(headlines, [], scores_listings([(chosen.model.name, scored), (other, beside)])),
        title=tr("The loss model against recorded deaths"),
        answer=f"{answer} {both.brief}",
        brief=both.brief,
        totals=totals | {other: {"predicted": by_other.sum(), **beside}},
        caution=caution,
        texts={MODEL_FILE: chosen.text},
    )


def _tell(tables: Tables) -> None:
    if np.any((tables.own | tables.other).get("aftershock", False)):
        assume(
            "[ours] The calibrated model expects fewer deaths within 60 km and 180 days of an "
            "earlier earthquake of the list: people have left, and their deaths are often counted "
            "with the first. A scenario is always of a first earthquake."
        )
    if none := int(np.sum((tables.own["predicted"] == 0) & (tables.other["predicted"] == 0))):
        warn(
            "{earthquakes} too far from anybody to do harm, so that no deaths are predicted.",
            earthquakes=count(none, "earthquake"),
        )
