"""Settlements: their people, buildings and ground."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._common import InputError, bad_input, count, marked, rounded, tr
from ..._common.arrays import Bools, Floats
from ...io.headers import plain, plays
from ...io.population import SIZE_COLUMN
from ...io.positions import Positions
from ...io.table import Table
from ...risk import BUILDING_TYPES, TYPE_NAMES, LossModel, mix_by_population, mix_from
from .._engine import Run, alert, assume, assume_as_is, warn
from .._engine.options import HasSoil
from .._shared.places import is_grid
from ..declarations.risk import SHARES
from ..declarations.values import number, pairs
from ._soil import Soil, read_soil

_TYPE_SPELLINGS = {name.lower(): kind for kind, name in TYPE_NAMES.items()} | {
    "c": "v",
    "e7": "c7",
    "e8": "c8",
    "e9": "c9",
    **{f"с{points}": f"c{points}" for points in (7, 8, 9)},
}
_YES = ("true", "1", "1.0", "yes", "истина", "да")


@dataclass(frozen=True)
class Places:
    """Places as a hazard meets them. ``wear`` is in points; ``countries`` are codes, or empty."""

    table: Table
    where: Positions
    soil: Soil
    wear: Floats
    countries: np.ndarray


@dataclass(frozen=True)
class Settlements(Places):
    """``shares`` is (settlement, building type). A row ``is_unlisted`` if it is many villages."""

    population: Floats
    shares: Floats
    mix_source: np.ndarray
    is_unlisted: Bools

    @property
    def city_people(self) -> Floats:
        """Those of each row who are given as one point, but live over a town's area."""
        return self.population * ~(self.is_unlisted | self.where.is_polygon)


def read_places(run: Run[HasSoil], name: str, zoning_fields: Sequence[str] = ()) -> Places:
    """The ``zoning_fields`` are columns that hold a hazard, and so can play no role."""
    table = run.table(name, zoning_fields, "--zoning-fields")
    return located(run, table, run.positions(table))


def located(run: Run[HasSoil], table: Table, where: Positions) -> Places:
    wear = table.filled("wear", table.numbers("wear", 0, 3, required=False), 0)
    if wear.any():
        assume("[ours] Wear lowers every damage threshold by the settlement's own points.")
    countries = table.text("country").str.upper().to_numpy(object)
    return Places(table, where, read_soil(run, table, where), wear, countries)


def settlements_of(places: Places, mix: Any, model: LossModel) -> Settlements:
    """With their people and buildings. ``mix`` is the option for those with no shares."""
    table = places.table
    _point_to_buildings(table)
    population = size = table.numbers("population", 0)
    if is_grid(table):
        size = table.raw.frame[SIZE_COLUMN].to_numpy()
        assume(
            "{label} holds people per cell: {population} in all. Each inhabited cell counts "
            "as a settlement. [ours] Cells with 300 people a square kilometre or more that "
            "touch are built like a town of their joint population.",
            label=table.label,
            population=rounded(population.sum(), 3),
        )
    elif (parts := np.abs(population - population.round()) > 1e-6).any():
        table.warn(
            "{label}: the population is no whole number in {rows}, such as {example:g}. "
            'If it is in thousands, head the column "population (thousands)".',
            rows=count(int(parts.sum()), "row"),
            example=population[parts][0],
        )
    is_unlisted = table.text("unlisted").str.lower().isin(_YES).to_numpy()
    shares, mix_source = _shares(table, size * ~is_unlisted, mix, model)
    if places.where.is_polygon.any():
        assume("People and buildings are spread evenly over each polygon.")
    people = {"population": population, "shares": shares, "is_unlisted": is_unlisted}
    return Settlements(**vars(places), **people, mix_source=mix_source)


def _point_to_buildings(table: Table) -> None:
    walls = [name for name in table.raw.frame if plays(name, ["material"])]
    if walls and not any(role in table for role in SHARES):
        text = tr(
            '{label}: "{name}" tells of buildings, and this job does not read it. The job '
            "building-risk gives each building its type from its walls.",
            label=table.label,
            name=walls[0],
        )
        if "population" not in table:
            raise InputError(text)
        alert(text)


def building_type(text: str) -> str:
    """The name in ``BUILDING_TYPES`` for any usual spelling."""
    return _TYPE_SPELLINGS.get(text.lower(), text.lower())


def _shares(
    table: Table, population: Floats, given: Any, model: LossModel
) -> tuple[Floats, np.ndarray]:
    known = {column.name for column in table.columns.values()}
    for header in table.raw.frame.columns:
        if (
            header not in known
            and "_input" not in header
            and re.match(r"share_|доля_|(type|тип)_\w\d?(\b|_)", plain(header))
        ):
            table.warn(
                '{label}: "{header}" is no building type that is known, and was not used.',
                header=header,
            )
    columns = [table.columns[role] for role in SHARES if role in table]
    shares = np.column_stack([table.numbers(role, 0, required=False) for role in SHARES])
    if not all(column.unit for column in columns):
        # A unit on only some headers is meant for all, and scaling each row makes it moot.
        shares /= [table.columns[role].factor if role in table else 1 for role in SHARES]
    total = np.nansum(shares, axis=1)
    own = total > 0
    if gaps := int(np.isnan(shares[own][:, [role in table for role in SHARES]]).sum()):
        table.warn("{label}: {shares} taken as 0.", shares=count(gaps, "empty share"))
    _check_totals(table, total[own])
    shares = np.nan_to_num(shares) / np.where(own, total, 1)[:, None]
    lacking = count(int(np.sum(~own)), "settlement")
    if own.any():
        assume(
            "Building shares are the table's own for {settlements}.",
            settlements=count(int(own.sum()), "settlement"),
        )
    if given is not None:
        mix = mix_option(given)
        shares[~own] = mix
        if own.all():
            warn("--mix was not used, since every settlement has building shares of its own.")
        else:
            tell, text = warn if own.any() else assume, _mix_text(mix)
            tell(
                marked("The buildings of {settlements} are those of --mix: {mix}."),
                settlements=lacking,
                mix=text,
            )
    elif not own.all():
        shares[~own] = mix_by_population(model, population[~own])
        warn(
            "The buildings of {settlements} are not known, and were assumed from the population. "
            "Give the columns share_a to share_c9, or --mix.",
            settlements=lacking,
        )
        tell_of_mixes(model)
    return shares, np.where(own, "table", "population" if given is None else "option")


def tell_of_mixes(model: LossModel) -> None:
    assume_as_is(
        tr("[ours] Where buildings are not known, they are assumed from the population. ")
        + " ".join(
            tr("From {least:,.0f} residents: {mix}.", least=least, mix=_mix_text(mix))
            for least, mix in zip(model.mix_populations, model.mixes, strict=True)
        )
    )


def _check_totals(table: Table, total: Floats) -> None:
    """Fractions or per cents that miss their sum often mean a column that was not recognised."""
    for whole in (1, 100):
        if len(total) and total.max() <= 1.2 * whole:
            if off := int(np.sum(np.abs(total / whole - 1) > 0.03)):
                table.warn(
                    "{label}: the building shares of {rows} do not add up to a whole, and "
                    "were scaled to it.",
                    rows=count(off, "row"),
                )
            return


def mix_option(given: Any) -> tuple[float, ...]:
    shares = {}
    for key, share in pairs(given, "=", "--mix", "a=40,b=50,v=10").items():
        kind = building_type(key)
        if kind in shares:
            raise bad_input("--mix: the type {kind} is given twice.", kind=kind)
        shares[kind] = number(share, "--mix")
    return mix_from(shares, "--mix")


def _mix_text(mix: tuple[float, ...]) -> str:
    shares = zip(BUILDING_TYPES, mix, strict=True)
    return ", ".join(f"{TYPE_NAMES[kind]} {100 * share:.3g}%" for kind, share in shares if share)


def read_value(table: Table, unit_cost: float | None) -> Floats:
    value = table.numbers("value", 0, required=False)
    if unit_cost is not None:
        table.cells("floor_area")
        from_area = unit_cost * table.numbers("floor_area", 0, required=False)
        value = np.where(np.isnan(value), from_area, value)
        assume("A square metre is worth {cost:g} where no value is given.", cost=unit_cost)
    elif "floor_area" in table and "value" not in table:
        warn("There is a floor_area but no value, so loss is empty. Give --unit-cost.")
    if 0 < (gaps := int(np.isnan(value).sum())) < len(value):
        table.warn(
            "{label}: no value in {rows}; the total loss leaves them out.", rows=count(gaps, "row")
        )
    return value


def type_labels() -> list[str]:
    walls = [tr("adobe, rubble"), tr("brick, blocks"), tr("frame, large panel")]
    walls += [tr("designed for {points}", points=points) for points in (7, 8, 9)]
    return [f"{name}: {words}" for name, words in zip(TYPE_NAMES.values(), walls, strict=True)]
