"""Settlements: their people, buildings and ground."""

import re
from dataclasses import dataclass

import numpy as np

from ..._common.arrays import Floats
from ..._common.errors import InputError
from ..._common.language import tr
from ..._common.words import count, rounded
from ...io.headers import plain
from ...io.population import SIZE_COLUMN
from ...io.positions import Positions
from ...io.table import Table
from ...risk._damage import BUILDING_TYPES, TYPE_NAMES
from ...risk._model import LossModel, mix_from
from ..context import Run
from ..declarations.risk import SHARES
from ..declarations.values import number, pairs
from .soil import Soil, read_soil

_TYPE_SPELLINGS = {name.lower(): kind for kind, name in TYPE_NAMES.items()} | {
    "c": "v",
    "e7": "c7",
    "e8": "c8",
    "e9": "c9",
}


@dataclass(frozen=True)
class Standing:
    """Places as a hazard meets them. ``wear`` is in points; ``countries`` are codes, or empty."""

    table: Table
    where: Positions
    soil: Soil
    wear: Floats
    countries: np.ndarray


@dataclass(frozen=True)
class Settlements(Standing):
    """``shares`` is (settlement, building type)."""

    population: Floats
    shares: Floats
    mix_source: np.ndarray
    value: Floats


def read_sites(run: Run, name: str = "sites") -> Standing:
    table = run.table(name)
    where = run.positions(name, table)
    wear = table.filled("wear", table.numbers("wear", 0, 3, required=False), 0)
    if wear.any():
        run.assume(tr("[ours] Wear lowers every damage threshold by the settlement's own points."))
    countries = table.text("country").str.upper().to_numpy(object)
    return Standing(table, where, read_soil(run, table, where), wear, countries)


def read_settlements(run: Run, model: LossModel) -> Settlements:
    standing = read_sites(run, "settlements")
    table = standing.table
    population = size = table.numbers("population", 0)
    if is_grid(table):
        size = table.raw.frame[SIZE_COLUMN].to_numpy()
        run.assume(
            tr(
                "{label} holds people per cell: {population} in all. Each inhabited cell counts "
                "as a settlement. [ours] Cells with 300 people a square kilometre or more that "
                "touch are built like a town of their joint population.",
                label=table.label,
                population=rounded(population.sum(), 3),
            )
        )
    elif (parts := np.abs(population - population.round()) > 1e-6).any():
        run.warn(
            tr(
                "{label}: the population is no whole number in {rows}, such as {example:g}. "
                'If it is in thousands, head the column "population (thousands)".',
                label=table.label,
                rows=count(int(parts.sum()), "row"),
                example=population[parts][0],
            )
        )
    shares, mix_source = _shares(run, table, size, model)
    if standing.where.is_polygon.any():
        run.assume(tr("People and buildings are spread evenly over each polygon."))
    return Settlements(
        **vars(standing),
        population=population,
        shares=shares,
        mix_source=mix_source,
        value=_value(run, table),
    )


def is_grid(table: Table) -> bool:
    """Whether the rows are the cells of a population raster."""
    return SIZE_COLUMN in table.raw.frame and table.raw.geometry is not None


def building_type(text: str) -> str:
    """The name in ``BUILDING_TYPES`` for any usual spelling."""
    return _TYPE_SPELLINGS.get(text.lower(), text.lower())


def place_names(table: Table) -> list[str]:
    """Each row's name, or its number."""
    if is_grid(table) and (cells := table.raw.geometry) is not None:
        corners = (cells.to_crs(4326) if cells.crs else cells).bounds.to_numpy()
        return [
            tr("the cell at {lat:.3f}°, {lon:.3f}°", lat=y, lon=x)
            for x, y in (corners[:, :2] + corners[:, 2:]) / 2
        ]
    names = zip(table.text("name").tolist(), table.raw.rows, strict=True)
    return [name or tr("row {row}", row=row) for name, row in names]


def _shares(
    run: Run, table: Table, population: Floats, model: LossModel
) -> tuple[Floats, np.ndarray]:
    known = {column.name for column in table.columns.values()}
    for header in table.raw.frame.columns:
        if (
            header not in known
            and "_input" not in header
            and re.match(r"share_|доля_|(type|тип)_\w\d?(\b|_)", plain(header))
        ):
            run.warn(
                tr(
                    '{label}: "{header}" is no building type that is known, and was not used.',
                    label=table.label,
                    header=header,
                )
            )
    columns = [table.columns[role] for role in SHARES if role in table]
    shares = np.column_stack([table.numbers(role, 0, required=False) for role in SHARES])
    if not all(column.unit for column in columns):
        # A unit on only some headers is meant for all, and scaling each row makes it moot.
        shares /= [table.columns[role].factor if role in table else 1 for role in SHARES]
    total = np.nansum(shares, axis=1)
    own = total > 0
    if gaps := int(np.isnan(shares[own][:, [role in table for role in SHARES]]).sum()):
        run.warn(
            tr(
                "{label}: {shares} taken as 0.",
                label=table.label,
                shares=count(gaps, "empty share"),
            )
        )
    _check_totals(run, table, total[own])
    shares = np.nan_to_num(shares) / np.where(own, total, 1)[:, None]
    lacking = count(int(np.sum(~own)), "settlement")
    if own.any():
        run.assume(
            tr(
                "Building shares are the table's own for {settlements}.",
                settlements=count(int(own.sum()), "settlement"),
            )
        )
    if run["mix"] is not None:
        mix = _mix_option(run)
        shares[~own] = mix
        if own.all():
            run.warn(
                tr("--mix was not used, since every settlement has building shares of its own.")
            )
        else:
            tell = run.warn if own.any() else run.assume
            tell(
                tr(
                    "The buildings of {settlements} are those of --mix: {mix}.",
                    settlements=lacking,
                    mix=_mix_text(mix),
                )
            )
    elif not own.all():
        shares[~own] = model.mix_by_population(population[~own])
        run.warn(
            tr(
                "The buildings of {settlements} are not known, and were assumed from the "
                "population. "
                "Give the columns share_a to share_c9, or --mix.",
                settlements=lacking,
            )
        )
        sizes = zip(model.mix_populations, model.mixes, strict=True)
        run.assume(
            tr("[ours] Where buildings are not known, they are assumed from the population. ")
            + " ".join(
                tr("From {least:,.0f} residents: {mix}.", least=least, mix=_mix_text(mix))
                for least, mix in sizes
            )
        )
    return shares, np.where(own, "table", "population" if run["mix"] is None else "option")


def _check_totals(run: Run, table: Table, total: Floats) -> None:
    """Fractions or per cents that miss their sum often mean a column that was not recognised."""
    for whole in (1, 100):
        if len(total) and total.max() <= 1.2 * whole:
            if off := int(np.sum(np.abs(total / whole - 1) > 0.03)):
                run.warn(
                    tr(
                        "{label}: the building shares of {rows} do not add up to a whole, and "
                        "were scaled to it.",
                        label=table.label,
                        rows=count(off, "row"),
                    )
                )
            return


def _mix_option(run: Run) -> tuple[float, ...]:
    shares = {}
    for key, share in pairs(run["mix"], "=", "--mix", "a=40,b=50,v=10").items():
        kind = building_type(key)
        if kind in shares:
            raise InputError(tr("--mix: the type {kind} is given twice.", kind=kind))
        shares[kind] = number(share, "--mix")
    return mix_from(shares, "--mix")


def _mix_text(mix: tuple[float, ...]) -> str:
    shares = zip(BUILDING_TYPES, mix, strict=True)
    return ", ".join(f"{TYPE_NAMES[kind]} {100 * share:.3g}%" for kind, share in shares if share)


def _value(run: Run, table: Table) -> Floats:
    value = table.numbers("value", 0, required=False)
    if "unit_cost" not in run.options:
        return value
    if run["unit_cost"] is not None:
        table.cells("floor_area")
        from_area = run["unit_cost"] * table.numbers("floor_area", 0, required=False)
        value = np.where(np.isnan(value), from_area, value)
        run.assume(
            tr(
                "A square metre is worth {cost:g} where no value is given.",
                cost=run["unit_cost"],
            )
        )
    elif "floor_area" in table and "value" not in table:
        run.warn(tr("There is a floor_area but no value, so loss is empty. Give --unit-cost."))
    if 0 < (gaps := int(np.isnan(value).sum())) < len(value):
        run.warn(
            tr(
                "{label}: no value in {rows}; the total loss leaves them out.",
                label=table.label,
                rows=count(gaps, "row"),
            )
        )
    return value
