"""Whether a table makes sense: each role's values against what is physically usual.

A row that cannot be read is the business of whoever reads its role. Here it is passed over.
"""

import re

import numpy as np
import pandas as pd
import shapely

from .._common import count, rounded, some_of
from .._common.arrays import Floats
from .headers import plain, scale_of_header
from .numbers import parse_numbers
from .population import SIZE_COLUMN
from .table import Table

_MOST_LG_ENERGY, _FEW = 15, 3
_LARGEST_CITY, _LARGEST_COUNTRY, _EVERYBODY = 45e6, 1.6e9, 9e9
_DENSITY = re.compile(r"densit|плотност|(per|на|/)_?(sq_?|кв_?)?(km|км|ha$|га$)")
_TOTAL = r"\b(?:итого|всего|в целом|(?:sub)?totals?|в т\. ?ч|в том числе|из них|of which)\b"
_KIND_OF_PLACE = r"(?i)^(?:г|с|п|д|пос|пгт|ст|х|аул|город|село)[. ]+"
_PARISH = r"поселени|сельсовет"
_DISTRICT = (
    r"район|р-н|округ|област|\bкрай|республик|"
    r"district|county|province|region"
)


def check_sense(table: Table) -> None:
    if "energy" in table or "lg_energy" in table:
        _energies(table)
    if "magnitude" in table:
        _magnitudes(table)
    if SIZE_COLUMN in table.raw.frame and "name" not in table:
        return  # the cells of a raster, which were checked as it was read
    if "population" in table:
        _people(table)
        _subtotals(table)
    if "population" in table or ("mmax" in table and "name" in table):
        _repeats(table)
    _origin(table)


def _values(table: Table, role: str) -> Floats:
    if role not in table or table.columns[role].problem:
        return np.full(len(table), np.nan)
    column, is_comma = (
        table.columns[role],
        table.reading.decimal == "comma" or "comma" in table.marks,
    )
    cells = table.raw.frame[column.name]
    return parse_numbers(cells, "comma" if is_comma else "point")[0] * column.factor


def _known(table: Table, role: str) -> Floats:
    values = _values(table, role)
    return values[~np.isnan(values)]


def _named(table: Table, rows: np.ndarray) -> str:
    some = table.take(rows[:50])
    pairs = zip(some.raw.places(), some.text("name"), strict=True)
    return some_of([f"{row} ({name[:40]})" if name else str(row) for (_, row), name in pairs], 8)


def _energies(table: Table) -> None:
    role = "energy" if "energy" in table else "lg_energy"
    values, column = _known(table, role), table.columns[role]
    if len(values) < _FEW:
        return
    large, facts = np.mean(values > _MOST_LG_ENERGY), {"name": column.name}
    if role == "lg_energy" and large > 0.5:
        raise table.error(
            '{label}: "{name}" is too large for lg E. If it holds joules, give --field '
            '"energy={name}".',
            **facts,
        )
    # Naming the column outright is how a user says that these are joules.
    if role == "energy" and large < 0.02 and values.max() > 0.5 and not column.is_named:
        raise table.error(
            '{label}: "{name}" runs from {least:g} to {most:g}, which looks like lg E and not like '
            'joules. If it is lg E, give --field "lg_energy={name}". If it is in kJ or MJ, head it '
            '"energy (kJ)" or "energy (MJ)".',
            least=values.min(),
            most=values.max(),
            **facts,
        )


def _magnitudes(table: Table) -> None:
    column = table.columns["magnitude"]
    if scale_of_header(column.name) or (table.text("magnitude_type") != "").any():
        return
    values = _known(table, "magnitude")
    values = values[(values > 0) & (values < 20) & (values != 9.9)]
    if (great := np.sum(values >= 8)) >= 5 and great >= 0.15 * len(values):
        raise table.error(
            '{label}: {great:,} of the values in "{name}" are 8 or more, as energy classes are. '
            "Head the column K if they are classes, or else Mw or Ms.",
            great=great,
            name=column.name,
        )


def _people(table: Table) -> None:
    name, people, geometry = (
        table.columns["population"].name,
        _values(table, "population"),
        table.raw.geometry,
    )
    if _DENSITY.search(plain(name)):
        raise table.error(
            '{label}: by its header, "{name}" is a density. Multiply it by each area, and give the '
            "people in a column population.",
            name=name,
        )
    if len(rows := np.flatnonzero(np.isin(people, (999_999, 9_999_999, 99_999_999)))):
        table.warn(
            '{label}: "{name}" is all nines in {rows}. If that stands for a missing number, the '
            "results are wrong for: {names}.",
            name=name,
            rows=count(len(rows), "row"),
            names=_named(table, rows),
        )
    is_area = "wkt" in table or (geometry is not None and geometry.geom_type.ne("Point").any())
    most = np.nanmax(people, initial=0)
    if most > (_LARGEST_COUNTRY if is_area else _LARGEST_CITY) or np.nansum(people) > _EVERYBODY:
        raise table.error(
            '{label}: "{name}" gives {people} people in row {row}, and {total} in all. That is '
            "more than any such places have. Check the unit in its header, and that no number "
            "stands for a missing one.",
            name=name,
            people=rounded(most, 3),
            row=_named(table, np.array([np.nanargmax(people)])),
            total=rounded(np.nansum(people), 3),
        )


def _repeats(table: Table) -> None:
    """Rows that agree in their name and place, or else in every role."""
    frame, geometry = table.raw.frame, table.raw.geometry
    if "NRML" in table.raw.facts.get("format", ""):
        return
    rows = pd.DataFrame({role: frame[column.name] for role, column in table.columns.items()})
    if "population" in table and "name" in table:
        # "Gyumri" and "town Gyumri", or one place in two censuses, stand on one spot.
        rows["name"] = table.text("name").str.replace(_KIND_OF_PLACE, "", regex=True)
        rows = rows[rows.columns.intersection(["name", "lon", "lat", "x", "y", "wkt"])]
        rows["people"] = np.where(rows["name"] == "", _values(table, "population"), 0)
    if not (is_again := rows.duplicated(keep=False).to_numpy()).any():
        return
    rows = rows[is_again]
    if geometry is not None:
        rows["shape"] = shapely.to_wkb(geometry.to_numpy()[is_again])
    again = np.flatnonzero(is_again)[rows.duplicated().to_numpy()]
    if len(again := again[_values(table, "population")[again] != 0]):
        table.warn(
            "{label}: a repeat of an earlier row counts twice, in {rows}. If that is a slip, "
            "remove: {names}.",
            rows=count(len(again), "row"),
            names=_named(table, again),
        )


def _holding(names: pd.Series, words: str) -> np.ndarray:
    """One search through all the names, in small letters, is five times as fast as one in each."""
    small, holds = [name.lower() for name in names.tolist()], np.zeros(len(names), bool)
    starts = [found.start() for found in re.finditer(words, "\n".join(small))]
    holds[np.searchsorted(np.cumsum([len(name) + 1 for name in small]), starts, "right")] = True
    return holds


def _subtotals(table: Table) -> None:
    """A row that holds the people of the rows after it or before it.

    Sums agree by chance too, so its name must tell of a district, or such rows must head most of
    the table.
    """
    people, names = np.nan_to_num(_values(table, "population")), table.text("name")
    is_total = np.zeros(len(table), bool)
    if len(table) < 3 or len(table) > 200_000 or people.min() < 0:
        return
    levels = [_holding(names, words) for words in (_DISTRICT, _PARISH)]
    # A table in thousands is rounded row by row.
    slack = (
        0.01 + 0.15 * (table.columns["population"].factor > 1) * table.columns["population"].factor
    )
    for order in (np.arange(len(table)), np.arange(len(table))[::-1]):
        own, place = people[order], np.arange(len(order))
        sums = np.cumsum(own)
        end = np.minimum(np.searchsorted(sums, sums + own - slack), len(own) - 1)
        fits = (np.abs(sums[end] - sums - own) < slack) & (own > 0) & (end > place)
        several = fits & (end > place + 1)
        for level in (each[order] for each in levels):
            others = np.cumsum(level)
            is_whole = several | np.append(level, True)[end + 1]
            is_total[order] |= fits & level & (others[end] == others) & is_whole
        chained = several & np.append(several, True)[end + 1] & (slack < 1)
        is_tiled = np.sum((end - place + 1)[chained]) > 0.7 * len(own) >= 3.5
        # A few round numbers add up by chance.
        is_total[order] |= (
            chained
            & is_tiled
            & (np.ptp(own) > 0)
            & (chained.sum() > 2 or own[chained].sum() % 100 > 0)
        )
    is_total |= _holding(names, _TOTAL) & (people > 0)
    if is_total.any():
        table.warn(
            "{label}: totals or parts of other rows seem to stand in {rows}, so that {people} "
            "people count twice. If so, remove: {names}.",
            rows=count(int(is_total.sum()), "row"),
            people=rounded(people[is_total].sum(), 4),
            names=_named(table, np.flatnonzero(is_total)),
        )


def _origin(table: Table) -> None:
    """A geocoder or a locator that fails leaves zeros."""
    if (geometry := table.raw.geometry) is not None:
        x, y = shapely.bounds(geometry.to_numpy())[:, 2:].T
    else:
        roles = ("lon", "lat") if "lon" in table else ("x", "y")
        if not np.any((x := _values(table, roles[0])) == 0):
            return
        y = _values(table, roles[1])
    is_zero = (x == 0) & (y == 0)
    others = np.c_[x, y][~is_zero & np.isfinite(x + y)] if is_zero.any() else np.empty((0, 2))
    if len(others) and np.hypot(*others.T).min() > max(3, 3 * np.hypot(*others.std(axis=0))):
        table.warn(
            "{label}: {rows} at 0, 0, far from all the rest. If the position is missing there, "
            "the results are wrong for: {names}.",
            rows=count(int(is_zero.sum()), "row"),
            names=_named(table, np.flatnonzero(is_zero)),
        )
