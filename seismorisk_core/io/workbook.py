"""Tables as an Excel workbook."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

MOST_WORKBOOK_ROWS = 100_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _rows(table: Any) -> list[list[Any]]:
    """A frame's header and rows, as numbers, truth values, text and None."""

    def plain(value: Any, is_text: bool) -> Any:
        is_number = isinstance(value, int | float) and math.isfinite(value) and not is_text
        return value if value is None or is_number else _NOT_XML.sub("", str(value))

    columns = []
    for name, column in table.items():
        values, is_text = (
            column.astype(object).where(column.notna(), None),
            column.dtype.kind == "O",
        )
        columns.append([plain(name, True), *(plain(value, is_text) for value in values.tolist())])
    return list(map(list, zip(*columns, strict=True)))


def write_workbook(path: Path, tables: Mapping[str, Any]) -> None:
    """A sheet for each table, with its header kept in view."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: Any) -> Any:
        # Text stays text, so "=1+1" is no formula and "#N/A" no error.
        if isinstance(value, str) and value.startswith(("=", "#")):
            value = WriteOnlyCell(sheet, value)
            value.data_type = "s"
        return value

    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet, rows = book.create_sheet(name), _rows(table)
        sheet.freeze_panes = "A2"
        for place, (title, last) in enumerate(zip(rows[0], rows[-1], strict=True), 1):
            width = max(len(title) + 3, 13, len(last) if isinstance(last, str) else 0)
            sheet.column_dimensions[get_column_letter(place)].width = min(width, 40)
        for row in rows:
            sheet.append(list(map(cell, row)))
    book.save(path)
