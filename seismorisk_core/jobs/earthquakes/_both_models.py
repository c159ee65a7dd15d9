"""The figure of the run's own model beside that of the other: the calibrated, or the published."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._common import about, people_rounded, rounded, tr
from ._method import ChosenModel


@dataclass(frozen=True)
class BothModels:
    """``sentence`` follows the run's own figure, and ``brief`` stands alone, as on a map."""

    sentence: str = ""
    brief: str = ""
    headlines: list[tuple[str, str]] = field(default_factory=list)
    totals: dict[str, Any] = field(default_factory=dict)


def by_model(name: str, is_calibrated: bool, is_shipped: bool) -> tuple[str, str]:
    """The words for a run's own model, and for the other."""
    fitted = tr("by the calibrated model (nearer the record)")
    published = tr("by the published model")
    if is_calibrated:
        own = tr('by the fitted model "{name}" (nearer the record)', name=name)
        return fitted if is_shipped else own, published
    return published if is_shipped else tr('by the model "{name}"', name=name), fitted


def words_of(chosen: ChosenModel) -> tuple[str, str]:
    return by_model(chosen.model.name, bool(chosen.model.calibration), chosen.is_shipped)


def in_words(
    by: tuple[str, str], what: str, figures: tuple[str, str], other: str = "", more: str = ""
) -> BothModels:
    """``figures`` are the two in short, and ``other`` the second as a sentence has it."""
    parts = {"by_own": by[0], "by_other": by[1], "what": what}
    return BothModels(
        tr(" That is {by_own}; {by_other} it is {other}.", other=other or figures[1], **parts)
        + more,
        tr(
            "{what}: {own} {by_own}; {other} {by_other}.", own=figures[0], other=figures[1], **parts
        ),
        [(figures[1], f"{what[0].lower()}{what[1:]} {by[1]}")],
    )


def yearly_figures(
    by: tuple[str, str], what: str, own: float, other: float, more: str = ""
) -> BothModels:
    words = tr("about {figure} a year", figure=rounded(other))
    return in_words(by, what, (rounded(own), rounded(other)), words, more)


def yearly_deaths(chosen: ChosenModel, own: float, other: float) -> BothModels:
    low, high = np.multiply(
        own if chosen.model.calibration else other, chosen.calibration.mean_range
    )
    span = tr("{low} to {high}", low=rounded(low), high=rounded(high))
    more = tr(" The calibrated figure's 80% range is {span}.", span=span)
    words = yearly_figures(words_of(chosen), tr("Deaths a year"), own, other, more)
    label = tr("deaths a year: the 80% range of the calibrated figure")
    return _with(words, chosen, "collective_risk", other, {"low": low, "high": high}, (span, label))


def deaths_at_once(
    chosen: ChosenModel, own: float, other: float, spread: Mapping[str, float]
) -> BothModels:
    """``spread`` has the calibrated figure's ``low``, ``high`` and perhaps ``median``."""
    low, high = people_rounded(spread["low"]), people_rounded(spread["high"])
    span = tr("{low} to {high}", low=rounded(np.floor(spread["low"])), high=high)
    span = high if low == high else span
    more = tr(" The calibrated figure's 80% range is {span}.", span=span)
    if "median" in spread:
        more = tr(
            " The calibrated figure is a mean: the median is {median}, and the 80% range {span}.",
            median=rounded(spread["median"]),
            span=span,
        )
    figures, dead = (people_rounded(own), people_rounded(other)), about(other)
    words = in_words(
        words_of(chosen), tr("Expected deaths"), figures, tr("{deaths} dead", deaths=dead), more
    )
    label = tr("dead: the 80% range of the calibrated figure")
    return _with(words, chosen, "deaths", other, spread, (span, label))


def _with(
    words: BothModels,
    chosen: ChosenModel,
    key: str,
    other: float,
    spread: Mapping[str, float],
    headline: tuple[str, str],
) -> BothModels:
    fitted = key if chosen.model.calibration else f"calibrated_{key}"
    totals = {f"{chosen.other}_{key}": other} | {f"{fitted}_{k}": v for k, v in spread.items()}
    return BothModels(words.sentence, words.brief, [*words.headlines, headline], totals)
