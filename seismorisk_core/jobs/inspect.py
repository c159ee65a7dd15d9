"""The job ``inspect``: how a file would be read, and what is wrong with it."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._common.errors import InputError
from .._common.language import marked, tr
from .._common.words import count, noun
from ..io.headers import unit_of
from ..io.layers import UnclearLayer
from ..io.local import mine_crs, read_points, read_shapes
from ..io.problems import BadRows
from ..io.raw import Fact, fact
from ..io.table import Table
from ..io.times import has_time, iso, read_times
from .context import Run
from .declarations.common import POSITION, TIME
from .declarations.inspection import KINDS
from .mine_parts.events import NOT_LOCATED, NOT_SIZED
from .parts.earthquakes import read_depths

_FIRST_ROWS, _MOST_LISTED = 5, 50
_ON_THE_GLOBE = ("settlements", "catalogue", "sources", "rates", "points")
# What a kind of table cannot do without. The first is also what tells it from the others.
_NEEDS = {
    "settlements": ("population",),
    "catalogue": ("magnitude",),
    "sources": ("rate", "b_value", "mmin", "mmax"),
    "events": ("energy",),
    "picks": ("phase", "event", "station"),
    "surveys": ("benchmark",),
    "layers": ("vp",),
    "sensors": ("station",),
    "points": ("risk",),
}
_IN_PLACE_OF = {"energy": ("lg_energy", "magnitude"), "station": ("name",), "benchmark": ("name",)}
_NEVER_NEGATIVE = re.compile(
    "population|energy|rate|b_value|value|floor_area|wear|risk|share_.*|v[ps]"
)
# The names of the facts, and the decimal marks. They are English in ``read_as``.
_OF_FACTS = (
    marked("format"),
    marked("encoding"),
    marked("separator"),
    marked("header"),
    marked("layer"),
    marked("sheet"),
    marked("decimal mark"),
    marked("point"),
    marked("comma and point"),
)


def describe(run: Run) -> dict[str, Any]:
    kind = run["kind"] or _likeliest_kind(run)
    run.warnings.clear()
    whole = table = run.table("file", as_option=KINDS[kind])
    if "status" in table:
        unusable = table.text("status").str.contains(f"{NOT_LOCATED}|{NOT_SIZED}").to_numpy(bool)
        table = table.take(np.flatnonzero(~unusable))
    problems: dict[str, int] = {}
    shown: dict[str, pd.Series] = {}
    for read in _readers(run, kind, table):
        rest = table
        # Without its bad rows, a reader goes on to its next check, and at last gives the values.
        while len(rest):
            try:
                shown |= {
                    name: pd.Series(values, rest.raw.rows) for name, values in read(rest).items()
                }
                break
            except BadRows as error:
                problems |= {problem.text: problem.row for problem in error.problems}
                rest = rest.take(
                    np.flatnonzero(~np.isin(rest.raw.rows, [p.row for p in error.problems]))
                )
            except InputError as error:
                problems[str(error)] = 0
                break
    found = {
        "file": table.label,
        "kind": kind,
        "rows": len(whole),
        "read_as": _facts(table),
        "columns": {role: column.name for role, column in table.columns.items()},
        "warnings": run.warnings,
        "problems": sorted(problems, key=problems.__getitem__),
    }
    first = table.raw.rows[:_FIRST_ROWS]
    rows = {noun("row"): first.tolist()} | {
        name: values[~values.index.duplicated()].reindex(first).tolist()
        for name, values in shown.items()
    }
    return found | {"text": _text(found, table, rows)}


def _facts(table: Table) -> dict[str, str]:
    marks = " and ".join(sorted(table.marks))
    return table.raw.facts | ({"decimal mark": fact(marks)} if marks else {})


def _likeliest_kind(run: Run) -> str:
    scores, failure = {}, None
    for kind, option in KINDS.items():
        try:
            table = run.table("file", as_option=option)
        except InputError as error:
            failure = failure or error
            if not isinstance(error, UnclearLayer) and not run.files:
                raise
            continue
        levels = sum(
            bool(re.match(r"(?i)(rate|period)[ _]*\d", name)) for name in table.raw.frame.columns
        )
        is_marked = _NEEDS.get(kind, ("",))[0] in table or (kind == "rates" and levels > 1)
        is_marked |= (
            kind == "events" and ("lg_energy" in table or "magnitude" in table) and "x" in table
        )
        is_marked |= (
            kind == "workings"
            and table.raw.geometry is not None
            and table.raw.geometry.geom_type.str.contains("Line").any()
        )
        scores[kind] = bool(is_marked), len(table.columns)
        if (
            table.raw.facts.get("format") == "QuakeML"
            and kind == "catalogue"
            and (table.text("lon") != "").any()
        ):
            return kind
    if failure and not scores:
        raise failure
    return max(scores, key=scores.__getitem__)


def _readers(run: Run, kind: str, table: Table) -> list[Callable[[Table], dict[str, Any]]]:
    """Each reads one matter as the jobs do."""

    def position(part: Table) -> dict[str, Any]:
        if kind in _ON_THE_GLOBE:
            where = run.positions("file", part)
            return {"lon": where.lon, "lat": where.lat}
        if kind == "workings":
            return {
                "geometry": [getattr(shape, "geom_type", "") for shape in read_shapes(part, None)]
            }
        return dict(
            zip(
                (tr("x (east)"), tr("y (north)"), "z"),
                read_points(part, mine_crs(part, run.crs), need_z=False).T,
                strict=True,
            )
        )

    def one(role: str) -> Callable[[Table], dict[str, Any]]:
        def read(part: Table) -> dict[str, Any]:
            required = role in _NEEDS.get(kind, ()) and role not in ("magnitude", "risk")
            if role == "depth":
                return {role: read_depths(run, part, default_km=10)}
            if role in part and part.columns[role].holds_numbers:
                return {
                    role: part.numbers(
                        role, 0 if _NEVER_NEGATIVE.fullmatch(role) else -np.inf, required=required
                    )
                }
            return {
                role: (
                    part.filled_text(role) if required or role not in part else part.text(role)
                ).to_numpy()
            }

        return read

    lacking = [
        r
        for r in _NEEDS.get(kind, ())
        if not any(other in table for other in (r, *_IN_PLACE_OF.get(r, ())))
    ]
    readers = [
        one(role)
        for role in (*table.columns, *lacking)
        if role not in (*POSITION, *TIME, "down") and (role != "z" or kind == "surveys")
    ]
    is_placed = any(role in table for role in POSITION) or table.raw.geometry is not None
    if kind not in ("picks", "layers") and (is_placed or kind not in ("rates", "surveys")):
        readers.insert("name" in table, position)
    if has_time(table) or kind in ("events", "picks", "surveys"):
        readers.insert(0, lambda part: {tr("time (UTC)"): iso(read_times(part))})
    return readers


def _text(found: dict[str, Any], table: Table, rows: dict[str, list[Any]]) -> str:
    lines = [
        tr(
            "{file}: {rows}, read as {kind}.",
            file=found["file"],
            rows=count(found["rows"], "row"),
            kind=found["kind"],
        )
    ]
    lines += [
        f"  {tr(name)}: {value.shown if isinstance(value, Fact) else value}"
        for name, value in found["read_as"].items()
    ]
    if (geometry := table.raw.geometry) is not None:
        lines.append("  " + tr("CRS: {crs}", crs=geometry.crs.name if geometry.crs else tr("none")))
    roles = [
        (role, f'"{column.name}"', _unit(table, role)) for role, column in table.columns.items()
    ]
    lines += ["", tr("Columns:"), *_aligned([(noun("role"), noun("column"), tr("unit")), *roles])]
    if others := [name for name in table.raw.frame if name not in found["columns"].values()]:
        lines.append("  " + tr("With no role: {names}", names=", ".join(others)))
    cells = [[name, *map(_cell, values)] for name, values in rows.items()]
    lines += ["", tr("The first rows, as understood:"), *_aligned(list(zip(*cells, strict=True)))]
    if found["warnings"]:
        lines += ["", tr("Remarks:"), *(f"  {text}" for text in found["warnings"])]
    problems = found["problems"]
    heading = f"{count(len(problems), 'problem')}:"
    lines += ["", heading if problems else tr("No problem was found in reading it.")]
    lines += [f"  {text}" for text in problems[:_MOST_LISTED]]
    if len(problems) > _MOST_LISTED:
        lines.append("  " + tr("… and {n:,} more.", n=len(problems) - _MOST_LISTED))
    return "\n".join(lines)


def _unit(table: Table, role: str) -> str:
    column, zone = table.columns[role], table.reading.zone
    if role in ("time", "date") and zone and not (column.unit or table.raw.in_utc):
        return f"{zone} (--timezone)"
    return unit_of(role, column)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return "–"
    return f"{value:.10g}" if isinstance(value, float) else " ".join(str(value).split())[:30]


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
