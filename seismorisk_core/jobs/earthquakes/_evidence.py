"""What a report says of its loss model: which way it errs, and where a fit has no evidence."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._common import about, count, people_rounded, percent, rounded, tr
from ..._common.arrays import Floats
from ...risk import Calibration, LossModel
from .._engine import warn
from .._shared.places import is_grid, row_noun
from ._method import RUNS_HIGH, ChosenModel
from ._provenance import fitted_on
from ._settlements import Places, Settlements


@dataclass(frozen=True)
class CalibratedFigure:
    """As it goes into the answer, the headline figures and the totals."""

    sentence: str = ""
    headlines: list[tuple[str, str]] = field(default_factory=list)
    totals: dict[str, Any] = field(default_factory=dict)


def calibrated_figure(
    fit: Calibration, deaths: float, *, yearly: bool, is_main: bool
) -> CalibratedFigure:
    """``is_main`` if the run's own model is the calibrated one, so that only the range is new."""
    limits = (
        np.multiply(deaths, fit.mean_range) if yearly else np.array(fit.around(np.array(deaths)))
    )
    words = rounded if yearly else people_rounded
    span = tr("{low} to {high}", low=words(limits[0]), high=words(limits[1]))
    key = "collective_risk" if yearly else "deaths"
    key = key if is_main else f"calibrated_{key}"
    totals = {key: deaths, f"{key}_low": limits[0], f"{key}_high": limits[1]}
    if is_main:
        sentence = tr(
            " The 80% range is {span} deaths a year."
            if yearly
            else " The 80% range is {span} dead.",
            span=span,
        )
        label = tr("deaths a year: the 80% range" if yearly else "dead: the 80% range")
        return CalibratedFigure(sentence, [(span, label)], totals)
    sentence = tr(
        " The model calibrated on recorded deaths gives about {deaths} deaths a year, with an 80% "
        "range of {span}."
        if yearly
        else " The model calibrated on recorded deaths gives {deaths} dead, with an 80% "
        "range of {span}.",
        deaths=rounded(deaths) if yearly else about(deaths),
        span=span,
    )
    label = tr(
        "deaths a year by the calibrated model ({span})"
        if yearly
        else "dead by the calibrated model ({span})",
        span=span,
    )
    return CalibratedFigure(sentence, [(words(deaths), label)], totals)


def runs_high(chosen: ChosenModel) -> str:
    """For the run's own model. What a calibrated one has to say comes from ``evidence``."""
    if chosen.model.calibration:
        return ""
    if not chosen.is_standard:
        return tr(
            "{runs_high} This run used your own model file, which the job hindcast can check. ",
            runs_high=tr(RUNS_HIGH),
        )
    return tr(
        "{runs_high} Use these figures to compare places and plans, not as a forecast. ",
        runs_high=tr(RUNS_HIGH),
    )


def count_countries(model: LossModel, places: Places) -> None:
    if model.calibration and model.calibration.countries:
        lacking = sum(code not in model.calibration.countries for code in places.countries)
        if lacking:
            warn(
                "The model has no factor for the country of {places}, so the common one was "
                "used. The column country takes codes such as {codes}.",
                places=count(lacking, row_noun(places.table)),
                codes=", ".join(list(model.calibration.countries)[:3]),
            )


def evidence(
    fit: Calibration, places: Places, deaths: Floats, *, given: bool, ms: float | None = None
) -> str:
    """``given`` is for a hazard that came as intensities, and not through the model's equation."""
    gaps = []
    outside = np.array([code not in fit.countries for code in places.countries])
    if (share := np.nansum(deaths[outside]) / (np.nansum(deaths) or 1)) >= 0.005:
        codes = sorted(set(places.countries[outside & (deaths > 0)]) - {""})
        which = ", ".join([*codes[:8], "…"] if codes[8:] else codes) or tr("none is given")
        gaps.append(
            tr(
                "the country of places that hold {share} of its deaths ({codes})",
                share=percent(share),
                codes=which,
            )
        )
    if ms is not None and not fit.magnitudes[0] <= ms <= fit.magnitudes[1]:
        gaps.append(tr("an earthquake of this magnitude"))
    if given:
        gaps.append(tr("intensities that do not come from its own equation, as here"))
    if not isinstance(places, Settlements):
        gaps.append(tr("one building type against another"))
    elif np.any(places.mix_source != "population"):
        gaps.append(tr("building shares other than those of its fit"))
    if is_grid(places.table):
        gaps.append(tr("a population raster, which has more villagers than a list of towns"))
    return tr(
        "The calibrated model was fitted on {record}. It has no evidence for: {gaps}.",
        record=fitted_on(fit),
        gaps="; ".join([*gaps, tr("injuries, damage and cost")]),
    )


def model_caution(chosen: ChosenModel, places: Places, deaths: Floats, given: bool) -> str:
    """For a job that shows its own model alone."""
    fit = chosen.model.calibration
    return evidence(fit, places, deaths, given=given) if fit else runs_high(chosen).strip()
