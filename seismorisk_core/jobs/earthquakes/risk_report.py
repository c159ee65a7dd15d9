"""What the job ``risk`` shows."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..._common import count, tr
from .._engine import Report, assume
from ._annual import warn_of_extrapolated
from ._both_models import yearly_deaths
from ._ground import Ground, ground_on_demand
from ._method import MODEL_FILE
from ._three_maps import Assessed, assume_interpolation, risk_report
from .risk import Inputs, Tables, compute_grid, has_own_soil


def present(inputs: Inputs, tables: Tables) -> Report:
    exposed, framing = inputs.exposed, inputs.framing
    towns, hazard, chosen = exposed.places, exposed.hazard, exposed.chosen
    assessed = Assessed(
        towns.table,
        towns.where,
        towns.population,
        inputs.classes,
        tables.settlements,
        towns.is_unlisted,
    )
    known, loss = ~np.isnan(assessed.column("individual_risk")), assessed.column("loss")
    warn_of_extrapolated(tables.extrapolated, towns.table)
    if hazard.anywhere:
        assume(
            "Isolines and background take each spot as built like the settlements near it, "
            "weighted by inverse distance, and as standing on {soil}.",
            soil=towns.soil.background,
        )
    else:
        assume_interpolation()
    subtitle = tr(
        "A resident's yearly chance of death in {settlements}, from {hazard}.",
        settlements=count(len(known), "settlement"),
        hazard=hazard.description,
    )
    if has_own_soil(exposed):
        subtitle += tr(
            " Signs are for each one's own soil; the rest is for {soil}.",
            soil=towns.soil.background,
        )
    deaths, other = (assessed.column(f"{by}collective_risk") for by in ("", f"{chosen.other}_"))
    both = yearly_deaths(chosen, np.nansum(deaths), np.nansum(other))
    make = partial(
        Ground,
        framing,
        towns.table,
        towns.where,
        known,
        extent=hazard.extent,
        anywhere=bool(hazard.anywhere),
    )
    report = risk_report(
        assessed,
        ground_on_demand(framing, make),
        partial(compute_grid, inputs, tables),
        subtitle=f"{subtitle} {both.brief} {hazard.caution}".strip(),
        note="",
        both=both,
        totals={
            "injured": np.nansum(assessed.column("injury_risk") * towns.population),
            "loss": None if np.isnan(loss).all() else np.nansum(loss),
        },
        hazard=hazard,
    )
    caution = exposed.caution(deaths if chosen.model.calibration else other)
    answer = f"{report.answer} {hazard.caution}".strip()
    return replace(report, answer=answer, caution=caution, texts={MODEL_FILE: chosen.text})
