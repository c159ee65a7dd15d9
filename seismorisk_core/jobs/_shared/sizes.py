"""The magnitudes and depths of the events in a table."""

import re
from dataclasses import replace

import numpy as np
import shapely

from ..._common import count
from ..._common.arrays import Bools, Floats
from ...io.cells import as_text
from ...io.headers import Column, plain, plays, scale_of_header, split_unit
from ...io.numbers import parse_numbers
from ...io.table import Table
from ...shaking import KNOWN_SCALES, converted, scale_name, to_mw
from .._engine import assume

_DEEPEST_KM, _LARGEST_MW = 700, 9.65
_NINES = (9.9, 9.99, 99, 99.9, 99.99, 999, 999.9, 9999)
_PLACEHOLDERS = (*_NINES, *(-each for each in _NINES), -9)
_OF_DEPTH = re.compile(r"depth|глуб|^гл(_|$)|^(z|h(_?(\d|км|km|оч\w*))?|evdp|hypo\w*)$")
_ABOUT_ANOTHER = re.compile(
    r"err|unc|sigma|std|fix|type|flag|qual|ошиб|погреш|тип|δ|_input|top|bottom|upper|lower"
)


def _unused(table: Table) -> list[str]:
    used = {column.name for column in table.columns.values()}
    return [name for name in table.raw.frame if name not in used]


def read_magnitudes(
    table: Table, *, required: bool, default: str = ""
) -> tuple[Floats, np.ndarray]:
    """The magnitudes and their scales. ``default`` is for those with none."""
    table.cells("magnitude")
    magnitude, scales = table.numbers("magnitude", required=required), read_scales(table)
    # A column called mw says what it holds, whatever a column of types says of another one.
    if by_header := scale_of_header(table.columns["magnitude"].name):
        scales[:] = by_header
    elif "magnitude_type" not in table and (name := _column_of_scales(table)):
        assume('The column "{name}" was taken for the magnitudes\' types.', name=name)
        scales = read_scales(replace(table, columns={"magnitude_type": Column(name)}))
    scales[scales == ""], magnitude = default, magnitude.copy()
    # A bulletin has a column for each scale, and an event may be sized in only one of them.
    for name in _unused(table) if np.isnan(magnitude).any() else ():
        if plays(name, ["magnitude"]) and (scale := scale_of_header(name)):
            other = table.with_columns([name]).numbers(name, required=False)
            if (gaps := np.isnan(magnitude) & ~np.isnan(other)).any():
                magnitude[gaps], scales[gaps] = other[gaps], scale
                table.warn(
                    '{label}: "{name}" gave the magnitude in {rows}.',
                    name=name,
                    rows=count(int(gaps.sum()), "row"),
                )
    is_none = np.isin(magnitude, _PLACEHOLDERS) & ((scales != "K") | (np.abs(magnitude - 10) > 1))
    # Among large earthquakes alone, a zero is no magnitude either.
    is_none |= (magnitude == 0) & (
        np.nanmin(magnitude[(magnitude != 0) & ~is_none], initial=99) >= 2.5
    )
    if required:
        table.refuse(is_none, "magnitude", "only stands for a missing magnitude.")
    elif is_none.any():
        table.warn(
            "{label}: the magnitude {value:g} in {rows} only stands for a missing one.",
            value=magnitude[is_none][0],
            rows=count(int(is_none.sum()), "row"),
        )
    magnitude = np.where(is_none, np.nan, magnitude)
    check_magnitudes(table, "magnitude", magnitude, scales, _LARGEST_MW)
    return magnitude, scales


def _column_of_scales(table: Table) -> str | None:
    """One whose header is not known, but which holds Mw, mb and the like."""
    for name in (
        *_unused(table),
        *(c.name for role, c in table.columns.items() if role == "event_type"),
    ):
        if (cells := table.raw.frame[name].iloc[:1000]).dtype.kind == "O":
            is_hinted = bool(re.search("(?i)scale|шкал", name))
            words = [word for word in as_text(cells) if word]
            known = [
                (len(w) > 1 or is_hinted) and (scale_name(w) in KNOWN_SCALES or w.lower() == "ml")
                for w in words
            ]
            if words and np.mean(known) > 0.6:
                return name
    return None


def read_scales(table: Table) -> np.ndarray:
    written = table.text("magnitude_type")
    return np.array(written.map({text: scale_name(text) for text in set(written)}), dtype=object)


def check_magnitudes(
    table: Table, role: str, magnitude: Floats, scales: np.ndarray, most: float = 10.5
) -> None:
    table.refuse(
        (converted(to_mw, magnitude, scales) > most) | (magnitude < -5),
        role,
        "is not a magnitude. If it is an energy class, give it the magnitude_type K."
        if role != "magnitude" or "magnitude_type" in table
        else "is not a magnitude. If the column holds energy classes, head it K.",
    )


def given_depths(table: Table) -> Floats:
    """From their column, or else the third coordinate. No column that could be it is passed."""
    if "depth" in table:
        return table.numbers("depth", required=False)
    if (shapes := table.raw.geometry) is not None and (shapes.geom_type == "Point").all():
        z = shapely.get_z(shapes.to_numpy())
        if np.nansum(np.abs(z)):
            assume("The depth is the points' third coordinate.")
            return z * (-1 if np.nanmedian(z) < 0 else 1)
    for name in _unused(table):
        if _OF_DEPTH.search(split_unit(name)[0]) and not _ABOUT_ANOTHER.search(plain(name)):
            values = parse_numbers(table.raw.frame[name])[0]
            if np.nansum(np.abs(values)):
                raise table.error(
                    '{label}: the column "{name}" could be the depth. If it is, give --field '
                    '"depth={name}"; it must count downwards. If not, rename it.',
                    name=name,
                )
    return np.full(len(table), np.nan)


def read_depths(table: Table, default_km: float, natural: Bools | None = None) -> Floats:
    """In km, with the default for those that are missing, zero or negative."""
    depth = given_depths(table)
    given, is_stated = depth > 0, "depth" in table and bool(table.columns["depth"].unit)
    typical = depth[given if natural is None else given & natural]
    if len(typical) and not is_stated and np.median(typical) > _DEEPEST_KM:
        table.warn("{label}: most depths are above 700, so they were taken as metres.")
        depth = depth / 1000
    table.stop(
        (depth > _DEEPEST_KM) & ~(is_stated & (depth <= 800)),
        "depth" if "depth" in table else None,
        'is deeper than any earthquake. Keep to one unit, and name it in the header: "depth (m)".',
    )
    if not given.all():
        table.warn(
            "{label}: the depth is missing, zero or negative in {rows}; {depth:g} km was used.",
            rows=count(int(np.sum(~given)), "row"),
            depth=default_km,
        )
    return np.where(given, depth, default_km)
