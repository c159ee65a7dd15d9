"""A table in an Excel workbook."""

import html
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from .._common import InputError, bad_input, tr
from .._common.limits import MOST_CELLS, within
from .formats.xml import check_prolog
from .headers import holds_numbers, plays
from .layout import HEAD_LINES, Row, find_header, table_from
from .problems import NoRows
from .raw import Raw, Reading

# A sheet's rows by its name, or its first so many.
Sheets = dict[str, Callable[[int | None], list[Row]]]
_CELL = r"([A-Z]{1,3})(\d+)"
_MERGED = re.compile(rf'<(?:\w+:)?mergeCell ref="{_CELL}:{_CELL}"')
_UNSAVED = re.compile(
    rf'<c r="{_CELL}"(?![^>]*t="str")[^>]*><f[^>/]*(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)
_SUMMED = ("population", "value", "floor_area", "deaths", "energy", "rate")
_FROM_1904 = datetime(1904, 1, 1)


def read_workbook(
    path: Path,
    sheet: str | None,
    preferred: tuple[str, ...],
    reading: Reading,
    is_old: bool = False,
) -> Raw:
    with warnings.catch_warnings(), path.open("rb") as file:
        warnings.simplefilter("ignore")  # about styles and extensions
        try:
            sheets, from_1904 = _old_book(path) if is_old else _new_book(path, file)
            heads = {name: read(HEAD_LINES) for name, read in sheets.items()}
            sheet = _choose(path.name, sheet, heads, preferred, reading)
            rows = sheets[sheet](None)
        except InputError:
            raise
        except Exception as error:  # none of the readers has one error for a broken file
            raise bad_input(
                "{name}: not a workbook that can be read. Save it again as XLSX.", name=path.name
            ) from error
    label = path.name if len(heads) == 1 else f"{path.name}:{sheet}"
    if not rows:
        raise NoRows(tr("{label}: the table has no rows.", label=label))
    width = max(map(len, rows))
    within(
        width * len(rows),
        MOST_CELLS,
        tr("{name}: it has {{}} cells", name=label),
        tr("Save it as CSV."),
    )
    rows = [[*row, *[""] * (width - len(row))] for row in rows]
    raw = table_from(label, rows, find_header(rows[:HEAD_LINES], reading.named)[1])
    frame = pd.DataFrame({name: _filled_down(cells) for name, cells in raw.frame.items()})
    for name in frame if from_1904 else ():
        if plays(name, ("time", "date")) or (name in reading.named and not holds_numbers(name)):
            frame[name] = frame[name].map(_day_of_1904)
    frame = pd.DataFrame({name: _settled(column) for name, column in frame.items()})
    facts = {"format": "XLS" if is_old else "XLSX", "sheet": sheet} | raw.facts
    return replace(raw, frame=frame, files=[path], is_text=False, facts=facts)


class _Under(str):
    """An empty cell that is merged with one above it, which holds ``value``."""

    value: Any


def _with_merged(rows: list[Row], ranges: Iterable[Sequence[int]]) -> list[Row]:
    """Each range is a column, and its first row and its last, from 0."""
    for column, first, last in ranges:
        if first < len(rows) and column < len(rows[first]):
            (cell := _Under()).value = rows[first][column]
            for row in range(first + 1, min(last + 1, len(rows))):
                _put(rows, row, column, cell)
    return rows


def _put(rows: list[Row], row: int, column: int, cell: Any) -> None:
    rows[row] = [*[*rows[row], *[""] * column][:column], cell, *rows[row][column + 1 :]]


def _filled_down(cells: pd.Series) -> pd.Series:
    """A merged cell holds for each of its rows, unless it is a number that would count in each."""
    is_summed = plays(str(cells.name), _SUMMED)
    return pd.Series(
        [c if type(c) is not _Under else "" if is_summed else c.value for c in cells], dtype=object
    )


def _day_of_1904(cell: Any) -> Any:
    if isinstance(cell, int | float) and 5000 < cell < 80_000:
        return (_FROM_1904 + timedelta(milliseconds=round(cell * 86_400_000))).isoformat()
    return cell


def _new_book(path: Path, file: BinaryIO) -> tuple[Sheets, bool]:
    if not find_spec("openpyxl"):
        raise bad_input(
            "{name}: reading a workbook needs the package openpyxl. Save it as CSV.", name=path.name
        )
    import openpyxl
    from openpyxl.utils import column_index_from_string as number

    archive = zipfile.ZipFile(file)
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")):
            with archive.open(name) as part:
                check_prolog(part, path.name)
    book = openpyxl.load_workbook(file, read_only=True, data_only=True)

    def read(page: Any, most: int | None) -> list[Row]:
        page.reset_dimensions()  # the size that a file states is often wrong
        rows = _rows(page.iter_rows(values_only=True), path.name, most)
        if most:
            return rows
        # A sheet that is only read tells neither of these.
        text = archive.read(page._worksheet_path).decode("utf-8", "replace")
        for column, row, formula in _UNSAVED.findall(text) if "<f" in text else ():
            if int(row) <= len(rows):
                _put(rows, int(row) - 1, number(column) - 1, f"={html.unescape(formula)}")
        merged = _MERGED.findall(text)
        return _with_merged(
            rows, [(number(c) - 1, int(a) - 1, int(b) - 1) for c, a, _, b in merged]
        )

    return {page.title: partial(read, page) for page in book.worksheets}, book.epoch.year == 1904


def _old_book(path: Path) -> tuple[Sheets, bool]:
    if find_spec("xlrd"):
        return _by_xlrd(path)
    if not find_spec("python_calamine"):
        raise bad_input(
            "{name}: reading an old workbook needs the package xlrd or python-calamine. Or save it "
            "from Excel as XLSX.",
            name=path.name,
        )
    book = import_module("python_calamine").CalamineWorkbook.from_filelike(
        io.BytesIO(path.read_bytes())
    )

    def read(name: str, most: int | None) -> list[Row]:
        page = book.get_sheet_by_name(name)
        rows = _rows((map(_whole, row) for row in page.to_python(False)), path.name, most)
        merged = getattr(page, "merged_cell_ranges", None) or ()
        return _with_merged(rows, [(column, first, last) for (first, column), (last, _) in merged])

    return {name: partial(read, name) for name in book.sheet_names}, False


def _by_xlrd(path: Path) -> tuple[Sheets, bool]:
    xlrd = import_module("xlrd")
    book = xlrd.open_workbook(path, io.StringIO(), formatting_info=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else _whole(cell.value)

    def read(page: Any, most: int | None) -> list[Row]:
        rows = _rows((map(value, row) for row in page.get_rows()), path.name, most)
        return _with_merged(
            rows, [(column, top, end - 1) for top, end, column, _ in page.merged_cells]
        )

    return {page.name: partial(read, page) for page in book.sheets()}, book.datemode == 1


def _whole(cell: Any) -> Any:
    """An old workbook keeps every number as a fraction."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def _rows(page: Iterable[Iterable[Any]], label: str, most: int | None) -> list[Row]:
    rows: list[Row] = []
    cells, what, remedy = 0, tr("{name}: it has over {{}} cells", name=label), tr("Save it as CSV.")
    for row in islice(page, most):
        values = [_value(cell) for cell in row]
        cells += len(values) + 1
        within(cells, MOST_CELLS, what, remedy)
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
