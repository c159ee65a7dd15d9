"""What the job ``inspect`` shows."""

from typing import Any

import pandas as pd

from ..._common import count, marked, noun, tr
from ...io.headers import unit_of
from ...io.raw import Fact, fact
from ...io.table import Table
from .._engine import Layer, Page, Report, warnings_so_far
from .inspect import Inputs

_MOST_LISTED = 50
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


def present(inputs: Inputs, first: pd.DataFrame) -> Report:
    table, marks = inputs.table, " and ".join(sorted(inputs.table.marks))
    found = {
        "file": table.label,
        "kind": inputs.kind,
        "rows": inputs.rows,
        "read_as": table.raw.facts | ({"decimal mark": fact(marks)} if marks else {}),
        "columns": {role: column.name for role, column in table.columns.items()},
        "problems": sorted(inputs.problems, key=inputs.problems.__getitem__),
    }
    rows = {noun("row"): first.index.tolist()} | {name: first[name].tolist() for name in first}
    layers = {"first_rows": Layer(first)}
    return Report(table.label, _text(found, table, rows), found, layers, lambda _: Page([], []))


def _text(found: dict[str, Any], table: Table, rows: dict[str, list[Any]]) -> str:
    size = count(found["rows"], "row")
    lines = [tr("{file}: {rows}, read as {kind}.", file=table.label, rows=size, kind=found["kind"])]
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
    if warnings_so_far():
        lines += ["", tr("Remarks:"), *(f"  {text}" for text in warnings_so_far())]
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
