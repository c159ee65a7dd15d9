"""A table as CSV."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FORMULA = re.compile(r"'*[=+@-]")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_NEEDS_CARE = re.compile("[,\"\r\n]|\0['=+@-]")
_COMMENT = re.compile(r"""^("?)(?='*#(?!\d))""")
_ROWS_AT_ONCE = 20_000


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """UTF-8, commas and every digit. Text that a spreadsheet would run gets an apostrophe.

    ``DataFrame.to_csv`` writes the same, in three times the time.
    """
    names = ("'" + name if _FORMULA.match(name) else name for name in frame.columns)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(map(_quoted, names)) + "\r\n")
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            columns = [_cells(cells) for _, cells in frame[start : start + _ROWS_AT_ONCE].items()]
            # Such a row would be read back as a comment.
            columns[0] = [
                _COMMENT.sub(r"\1'", cell) if "#" in cell else cell for cell in columns[0]
            ]
            # An empty line would be no row.
            lines = (",".join(row) or '""' for row in zip(*columns, strict=True))
            file.write("\r\n".join(lines) + "\r\n")


def _cells(column: pd.Series) -> list[str]:
    kind, missing = column.dtype.kind, column.isna().to_numpy()
    if missing.all():
        return [""] * len(column)
    if kind == "b":
        cells = ["true" if cell is True else "false" for cell in column.tolist()]
    elif kind in "Mm" or column.dtype == np.float32:
        cells = column.astype(str).tolist()
    else:
        cells = list(map(str, column.tolist()))
    for row in np.flatnonzero(missing).tolist():
        cells[row] = ""
    if kind == "O" and _NEEDS_CARE.search("\0" + "\0".join(cells)):
        return [_quoted(_guarded(cell)) for cell in cells]
    return cells


def _guarded(cell: str) -> str:
    return "'" + cell if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
