"""The job ``risk-map``: the three maps from values that the user already has."""

import numpy as np

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count
from ..io.columns import with_results
from ..io.headers import list_columns
from ..io.table import Table
from .context import Run
from .parts.ground import Ground
from .parts.method import RUNS_HIGH
from .parts.three_maps import Assessed, class_columns, interpolated, risk_result, scale_of
from .result import Result

_IMPLAUSIBLE = 0.02  # a yearly chance of death, from earthquakes alone


def compute(run: Run) -> Result:
    table = run.table("points", risk="value")
    where, scale = run.positions("points", table), scale_of(run)
    risk = _risk(run, table)
    population = table.numbers("population", 0, required=False)
    if "population" in table and (gaps := int(np.isnan(population).sum())):
        run.warn(
            tr(
                "{label}: no population in {rows}, which the totals leave out.",
                label=table.label,
                rows=count(gaps, "row"),
            )
        )
    columns = {"individual_risk": risk, "collective_risk": risk * population}
    frame = with_results(table, where, columns | class_columns(run, scale, risk))
    with run.stage(tr("Interpolating"), 0.1, 0.6):
        ground = Ground(run, where, ~np.isnan(risk))
        at_nodes = interpolated(run, ground, where, risk, scale)
    return risk_result(
        run,
        Assessed(table, where, population, scale, frame),
        ground,
        at_nodes,
        risk,
        subtitle=tr(
            "A resident's yearly chance of death, as given for {places}.",
            places=count(len(table), "place"),
        ),
        note=tr("Values between the places are interpolated."),
        caution=tr(
            "These values are yours, and were not checked. If SeismoRisk made them: {runs_high}",
            runs_high=tr(RUNS_HIGH),
        ),
        totals={},
        texts={},
    )


def _risk(run: Run, table: Table) -> Floats:
    if "risk" not in table:
        raise InputError(
            tr(
                "{label}: name the column of individual risk with --value COLUMN. ",
                label=table.label,
            )
            + list_columns(table.raw.frame)
        )
    column = table.columns["risk"]
    per = run["per"] or round(1 / column.factor)
    if column.unit and per != round(1 / column.factor):
        raise InputError(
            tr(
                '--per {per:g} contradicts the header "{name}". Leave it out.',
                per=per,
                name=column.name,
            )
        )
    risk = table.numbers("risk", 0, required=False) / column.factor / per
    if per != 1:
        # Or 30 per 100,000 could fall a rounding error short of the break at 30.
        risk = np.array([float(f"{value:.14g}") for value in risk])
    hint = tr("If the values are per 100,000 residents, give --per 100000.")
    table.refuse(risk > 1, "risk", tr("is more than a yearly chance of 1. {hint}", hint=hint))
    if np.isnan(risk).all():
        raise InputError(
            tr(
                '{label}: the column "{name}" is empty in every row.',
                label=table.label,
                name=column.name,
            )
        )
    if high := int(np.sum(risk > _IMPLAUSIBLE)):
        run.warn(
            tr(
                "The yearly chance of death is above 2% in {rows}. {hint}",
                rows=count(high, "row"),
                hint=hint,
            )
        )
    if gaps := int(np.isnan(risk).sum()):
        run.warn(
            tr(
                '{label}: "{name}" is empty in {rows}, shown as no data.',
                label=table.label,
                name=column.name,
                rows=count(gaps, "row"),
            )
        )
    run.assume(
        tr('The column "{name}" is individual risk, as a yearly chance of death.', name=column.name)
        if per == 1
        else tr(
            'The column "{name}" is individual risk, as deaths a year per {per:,g} residents.',
            name=column.name,
            per=per,
        )
    )
    return risk
