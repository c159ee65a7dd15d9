"""Hazard that is given place by place: zoning maps, or a recurrence matrix."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..._common import InputError, bad_input, count, tr
from ..._common.arrays import Floats, Ints, Progress
from ...io.cells import parse_zoning_intensity
from ...io.headers import find_column, list_columns
from ...io.table import Table
from ...risk import LossModel
from ...shaking import Response, Sites, sum_over_recurrence, sum_over_zoning
from .._engine import Run, assume, warn
from ._hazard import HasAnyHazard, Hazard
from ._matching import Match, match_rows, own_rows
from ._settlements import Places

_OSR_PERIODS = (500.0, 1000.0, 5000.0)
_LEVEL = re.compile(r"(rate|period)[ _]*(\d+(?:[._,]\d+)?)(?:[ _,]*[(\[]?(.*?)[)\]]?)?", re.I)
_LEVEL_UNITS = {
    "rate": ("", "1/year", "1/yr", "per year", "1/год"),
    "period": ("", "years", "yr", "лет"),
}

# Takes rows of the hazard's table, each with a soil increment and a wear.
RowSum = Callable[[Ints, Floats, Floats, Response], Floats]


def from_zoning(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    fields = run.options.zoning_fields
    if fields is None:
        raise bad_input("--zoning needs --zoning-fields, the columns of its intensities.")
    periods = _periods(run, "--zoning-fields", fields)
    table = (
        settlements.table
        if run.options.zoning is None
        else run.table("zoning", fields, "--zoning-fields")
    )
    names = [find_column(table.raw.frame, name, table.label, "--zoning-fields") for name in fields]
    table = table.with_columns(names)
    intensities = _whole_rows(table, names, [_intensities(table, name) for name in names])
    for index, name in enumerate(names[1:]):
        falls = intensities[:, index + 1] < intensities[:, index]
        table.refuse(
            falls,
            name,
            'is less than "{other}", whose return period is shorter.',
            other=names[index],
        )
    if run.options.zoning is None:
        match = own_rows(table, intensities)
    else:
        match = match_rows(run, table, intensities, settlements)
    return _zoned(run, settlements, names, periods, intensities, match)


def from_zoning_values(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    values = np.array(run.options.zoning_values)
    if np.any(np.diff(values) < 0):
        raise bad_input("--zoning-values must not fall, since each map is of rarer shaking.")
    names, every = [f"{value:g}" for value in values], np.arange(len(settlements.wear))
    periods = _periods(run, "--zoning-values", names)
    match = Match(len(every), every, 0 * every, np.ones(len(every)))
    hazard = _zoned(run, settlements, names, periods, values[None], match)

    def anywhere(sites: Sites, response: Response, progress: Progress) -> Floats:
        everywhere = np.broadcast_to(values, (len(sites.soil), len(values)))
        return sum_over_zoning(everywhere, periods, sites.soil, sites.wear, response)

    return replace(hazard, anywhere=anywhere)


def _periods(run: Run[HasAnyHazard], flag: str, fields: Sequence[str]) -> Floats:
    periods = np.array(run.options.return_periods or (_OSR_PERIODS if len(fields) == 3 else ()))
    if len(periods) != len(fields) or np.any(np.diff(periods) <= 0):
        raise bad_input(
            "--return-periods needs one period in years for each of {flag} "
            "{fields}, in rising order.",
            flag=flag,
            fields=",".join(fields),
        )
    if run.options.return_periods is None:
        warn(
            "No --return-periods were given, so those of the OSR maps were used: 500, 1,000, 5,000."
        )
    return periods


def _zoned(
    run: Run[HasAnyHazard],
    settlements: Places,
    names: list[str],
    periods: Floats,
    intensities: Floats,
    match: Match,
) -> Hazard:
    maps = ", ".join(
        tr("{name} ({years:,g} years)", name=name, years=years)
        for name, years in zip(names, periods, strict=True)
    )
    assume(
        "The hazard is the zoning maps {maps}. They leave out frequent weak shaking, so the "
        "risk is a lower bound for this loss model.",
        maps=maps,
    )

    def row_sum(rows: Ints, soil: Floats, wear: Floats, response: Response) -> Floats:
        return sum_over_zoning(intensities[rows], periods, soil, wear, response)

    hazard = _hazard(run, settlements, match, row_sum, count(len(names), "zoning map"))
    return replace(
        hazard, lowest=float(intensities[intensities > 0].min(initial=6)), is_stepped=True
    )


def _intensities(table: Table, name: str) -> Floats:
    text = table.text(name).tolist()
    parsed = {cell: parse_zoning_intensity(cell) for cell in set(text)}
    table.refuse(
        np.array([parsed[cell] is None for cell in text]),
        name,
        "is not an intensity. Write points from 1 to 12, or - for no hazard.",
    )
    return np.array([parsed[cell] for cell in text], dtype=float)


def from_rates(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    table = run.table("rates")
    found = _level_columns(table)
    levels, names = np.array(sorted(found)), [found[level][1] for level in sorted(found)]
    table = table.with_columns(names)
    rates = _whole_rows(table, names, [_rates(table, *found[level]) for level in levels])
    for index, name in enumerate(names[1:]):
        table.refuse(
            rates[:, index + 1] > rates[:, index] * (1 + 1e-6),
            name,
            'is more frequent than "{other}". Each column is for at least its intensity.',
            other=names[index],
        )
    rates = np.minimum.accumulate(rates, axis=1)
    assume(
        "The hazard is the yearly rate of intensities {least:g} to {most:g}. Between them lg rate "
        "is linear, past the last its slope goes on, and weaker shaking is left out.",
        least=levels[0],
        most=levels[-1],
    )
    if levels[0] > 6:
        table.warn(
            "{label} starts at intensity {least:g}, so the risk is a lower bound.", least=levels[0]
        )

    held = np.nan_to_num(table.numbers("soil_in_rates", -3, 3, required=False))
    if held.any():
        assume("The rates hold their places' soil already, and it was not added twice.")

    def row_sum(rows: Ints, soil: Floats, wear: Floats, response: Response) -> Floats:
        return sum_over_recurrence(levels, rates[rows], soil - held[rows], wear, response)[0]

    def tail_sum(rows: Ints, soil: Floats, wear: Floats, response: Response) -> Floats:
        return sum_over_recurrence(levels, rates[rows], soil - held[rows], wear, response)[1]

    match = match_rows(run, table, rates, settlements)
    hazard = _hazard(run, settlements, match, row_sum, tr("a recurrence matrix"))
    return replace(
        hazard,
        extrapolated=_hazard(run, settlements, match, tail_sum, "").at_settlements,
        lowest=float(levels[0]),
    )


def _level_columns(table: Table) -> dict[float, tuple[str, str]]:
    """For each intensity: whether it is a rate or a period, and its column."""
    found: dict[float, tuple[str, str]] = {}
    for name in table.raw.frame.columns:
        match = _LEVEL.fullmatch(name.strip())
        if not match or match[3].endswith("input"):
            continue
        # A result of the job hazard carries its input's columns beside its own.
        if "soil_in_rates" in table and not re.fullmatch(r"rate_\d+(\.5)?", name):
            continue
        kind, level = match[1].lower(), float(re.sub("[_,]", ".", match[2]))
        if not 1 <= level <= 12 or match[3].lower() not in _LEVEL_UNITS[kind]:
            raise table.error(
                '{label}, column "{name}": write it like rate_7.5, for a yearly rate, or '
                "period_7.5, for years, with an intensity from 1 to 12.",
                name=name,
            )
        if level in found:
            raise table.error(
                '{label}: the columns "{other}" and "{name}" are both for intensity '
                "{level:g}. Remove one.",
                other=found[level][1],
                name=name,
                level=level,
            )
        found[level] = kind, name
    if len(found) < 2:
        raise InputError(
            tr(
                "{label}: a recurrence matrix needs two or more columns such as rate_6 and "
                "rate_7, or period_6 and period_7. ",
                label=table.label,
            )
            + list_columns(table.raw.frame)
        )
    return found


def _rates(table: Table, kind: str, name: str) -> Floats:
    values = table.numbers(name, 0, required=False)
    if kind == "rate":
        return values
    table.refuse(values == 0, name, "is not a return period, which is above 0 years.")
    return 1 / values


def _whole_rows(table: Table, names: list[str], columns: list[Floats]) -> Floats:
    """A row is whole, or empty where the hazard is not known."""
    values = np.column_stack(columns)
    for name, gaps in zip(names, np.isnan(values).T, strict=True):
        partial = gaps & ~np.isnan(values).all(axis=1)
        table.refuse(partial, name, "is empty, though the row has other levels. Fill it in.")
    return values


def _hazard(
    run: Run[HasAnyHazard], settlements: Places, match: Match, row_sum: RowSum, description: str
) -> Hazard:
    for name in ("attenuation", "region", "equation", "scatter", "as_ms", "default_depth"):
        if run.given(name):
            warn(
                "{flag} was not used, since this hazard is in intensities already.",
                flag=run.flag(name),
            )

    def at_settlements(soil: Floats, response: Response, progress: Progress) -> Floats:
        owner = match.settlement
        return match.mean(row_sum(match.row, soil[owner], settlements.wear[owner], response))

    zones = match.zones
    if zones is None:
        return Hazard(description, at_settlements)

    def anywhere(sites: Sites, response: Response, progress: Progress) -> Floats:
        return row_sum(zones.rows_at(sites.lon, sites.lat), sites.soil, sites.wear, response)

    return Hazard(description, at_settlements, anywhere, zones.shapes)
