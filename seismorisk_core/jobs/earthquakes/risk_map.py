"""The job ``risk-map``: the three maps from values that the user already has."""

from dataclasses import dataclass

import numpy as np

from ..._common import InputError, bad_input, count, tr
from ..._common.arrays import Floats
from ...io.columns import with_results
from ...io.headers import list_columns
from ...io.positions import Positions
from ...io.table import Table
from .._engine import Run, assume_as_is, stage, warn
from .._engine.options import RiskMapOptions
from ._classes import RiskClasses, read_classes
from ._ground import Framing, Ground, read_framing
from ._three_maps import Assessed, interpolated

_IMPLAUSIBLE = 0.02  # a yearly chance of death, from earthquakes alone


@dataclass(frozen=True)
class Inputs:
    table: Table
    where: Positions
    risk: Floats
    population: Floats
    classes: RiskClasses
    framing: Framing


def read(run: Run[RiskMapOptions]) -> Inputs:
    value = run.options.value
    table = run.table("points", [value] if value else [], "--value", "risk")
    where, classes, risk = run.positions(table), read_classes(run), _risk(table, run.options.per)
    population = table.numbers("population", 0, required=False)
    if "population" in table and (gaps := int(np.isnan(population).sum())):
        table.warn(
            "{label}: no population in {rows}, which the totals leave out.", rows=count(gaps, "row")
        )
    return Inputs(table, where, risk, population, classes, read_framing(run))


def compute(inputs: Inputs) -> Assessed:
    table, where, risk = inputs.table, inputs.where, inputs.risk
    columns = {"individual_risk": risk, "collective_risk": risk * inputs.population}
    frame = with_results(table, where, columns | inputs.classes.columns(risk))
    return Assessed(table, where, inputs.population, inputs.classes, frame)


def compute_grid(inputs: Inputs, ground: Ground) -> tuple[Floats, Floats]:
    with stage("Interpolating", 0.1, 0.6):
        return interpolated(ground, inputs.where, inputs.risk, inputs.classes.scale), inputs.risk


def _risk(table: Table, per: float | None) -> Floats:
    if "risk" not in table:
        raise InputError(
            tr(
                "{label}: name the column of individual risk with --value COLUMN. ",
                label=table.label,
            )
            + list_columns(table.raw.frame)
        )
    column = table.columns["risk"]
    per = per or round(1 / column.factor)
    if column.unit and per != round(1 / column.factor):
        raise bad_input(
            '--per {per:g} contradicts the header "{name}". Leave it out.',
            per=per,
            name=column.name,
        )
    risk = table.numbers("risk", 0, required=False) / column.factor / per
    if per != 1:
        # Or 30 per 100,000 could fall a rounding error short of the break at 30.
        risk = np.array([float(f"{value:.14g}") for value in risk])
    hint = tr("If the values are per 100,000 residents, give --per 100000.")
    table.refuse(risk > 1, "risk", "is more than a yearly chance of 1. {hint}", hint=hint)
    if np.isnan(risk).all():
        raise table.error('{label}: the column "{name}" is empty in every row.', name=column.name)
    if high := int(np.sum(risk > _IMPLAUSIBLE)):
        warn(
            "The yearly chance of death is above 2% in {rows}. {hint}",
            rows=count(high, "row"),
            hint=hint,
        )
    if gaps := int(np.isnan(risk).sum()):
        table.warn(
            '{label}: "{name}" is empty in {rows}, shown as no data.',
            name=column.name,
            rows=count(gaps, "row"),
        )
    assume_as_is(
        tr('The column "{name}" is individual risk, as a yearly chance of death.', name=column.name)
        if per == 1
        else tr(
            'The column "{name}" is individual risk, as deaths a year per {per:,g} residents.',
            name=column.name,
            per=per,
        )
    )
    return risk
