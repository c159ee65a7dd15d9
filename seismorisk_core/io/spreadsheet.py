"""A table in an Excel workbook."""

import warnings
import zipfile
from dataclasses import replace
from datetime import date, time, timedelta
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from .._common import InputError, bad_input, tr
from .._common.limits import MOST_CELLS, within
from .formats.xml import check_prolog
from .layout import HEAD_LINES, Row, find_header, table_from
from .raw import Raw, Reading


def read_workbook(
    path: Path, sheet: str | None, preferred: tuple[str, ...], reading: Reading
) -> Raw:
    if not find_spec("openpyxl"):
        raise bad_input(
            "{name}: reading a workbook needs the package openpyxl. Save it as CSV.", name=path.name
        )
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                with archive.open(name) as part:
                    check_prolog(part, path.name)
    with warnings.catch_warnings(), path.open("rb") as file:
        warnings.simplefilter("ignore")  # about styles and extensions
        try:
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            heads = {page.title: _rows(page, path.name, HEAD_LINES) for page in book.worksheets}
            sheet = _choose(path.name, sheet, heads, preferred, reading)
            rows = _rows(book[sheet], path.name, None)
        except InputError:
            raise
        except Exception as error:  # openpyxl has no one error for a broken file
            raise bad_input(
                "{name}: not a workbook that can be read. Save it again as XLSX.", name=path.name
            ) from error
    label = path.name if len(heads) == 1 else f"{path.name}:{sheet}"
    if not rows:
        raise bad_input("{label}: the table has no rows.", label=label)
    width = max(map(len, rows))
    within(
        width * len(rows),
        MOST_CELLS,
        tr("{name}: it has {{}} cells", name=label),
        tr("Save it as CSV."),
    )
    rows = [[*row, *[""] * (width - len(row))] for row in rows]
    raw = table_from(label, rows, find_header(rows[:HEAD_LINES], reading.named)[1])
    frame = pd.DataFrame({name: _settled(column) for name, column in raw.frame.items()})
    facts = {"format": "XLSX", "sheet": sheet} | raw.facts
    return replace(raw, frame=frame, files=[path], is_text=False, facts=facts)


def _rows(page: Any, label: str, most: int | None) -> list[Row]:
    page.reset_dimensions()  # the size that a file states is often wrong
    rows: list[Row] = []
    cells, what, remedy = 0, tr("{name}: it has over {{}} cells", name=label), tr("Save it as CSV.")
    for row in islice(page.iter_rows(values_only=True), most):
        cells += len(row) + 1
        within(cells, MOST_CELLS, what, remedy)
        values = [_value(cell) for cell in row]
        while values and values[-1] == "":
            values.pop()
        rows.append(values)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _value(cell: Any) -> Any:
    if isinstance(cell, timedelta):
        return str(cell)
    return "" if cell is None else cell.isoformat() if isinstance(cell, date | time) else cell


def _choose(
    label: str,
    sheet: str | None,
    heads: dict[str, list[Row]],
    preferred: tuple[str, ...],
    reading: Reading,
) -> str:
    """The sheet named, or the only one that holds a table."""
    filled = [name for name, head in heads.items() if head] or list(heads)[:1]
    tables = [
        name for name in filled if find_header(heads[name], reading.named)[0][0] > 1
    ] or filled
    for name in [sheet] if sheet else tables if len(tables) == 1 else preferred:
        if name in heads:
            return name
    how = tr("Write {name}:SHEET, with one of: {names}.", name=label, names=", ".join(filled))
    if sheet:
        raise bad_input(
            '{name}: it has no sheet "{sheet}". {how}', name=label, sheet=sheet, how=how
        )
    raise bad_input("{name}: it is not clear which sheet to read. {how}", name=label, how=how)


def _settled(column: pd.Series) -> pd.Series:
    """Numbers or truth values where all cells are such. Among text, a number stays a number."""
    kinds = {type(cell) for cell in column if cell != ""}
    if kinds == {bool}:
        return column.replace("", None).astype("boolean")
    if kinds and kinds <= {int, float}:
        numbers = pd.Series([None if cell == "" else cell for cell in column], dtype=float)
        return (
            numbers.astype("Int64") if kinds == {int} and numbers.abs().max() < 2**53 else numbers
        )
    return column
