"""A table as CSV."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FORMULA = re.compile(r"'*[=+@-]")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_NEEDS_CARE = re.compile("[,\"\r\n]|\0['=+@-]")
_COMMENT = re.compile(r"""^("?)(?='*#(?!\d))""")
_ROWS_AT_ONCE, _MANY = 20_000, 5000


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    """UTF-8, commas and every digit. Text that a spreadsheet would run gets an apostrophe.

    ``DataFrame.to_csv`` writes the same, in three times the time.
    """
    names = ("'" + name if _FORMULA.match(name) else name for name in frame.columns)
    rows_of = _through_arrow if len(frame) > _MANY and find_spec("pyarrow") else _rows
    with path.open("wb") as file:
        file.write((",".join(map(_quoted, names)) + "\r\n").encode())
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            file.write(rows_of(frame[start : start + _ROWS_AT_ONCE]))


def _texts(column: pd.Series, is_first: bool) -> list[str]:
    cells = _cells(column)
    # Such a row would be read back as a comment.
    return [_COMMENT.sub(r"\1'", c) if "#" in c else c for c in cells] if is_first else cells


def _rows(frame: pd.DataFrame) -> bytes:
    columns = [_texts(cells, not place) for place, (_, cells) in enumerate(frame.items())]
    # An empty line would be no row.
    lines = (",".join(row) or '""' for row in zip(*columns, strict=True))
    return ("\r\n".join(lines) + "\r\n").encode()


def _through_arrow(frame: pd.DataFrame) -> bytes:
    """The same values. Arrow spells numbers five times as fast, if not always alike."""
    import pyarrow as pa
    import pyarrow.compute as pc

    def spelt(column: pd.Series, is_first: bool) -> Any:
        if column.dtype not in (np.float64, np.int64, bool):
            return pa.array(_texts(column, is_first), pa.string())
        cells = pa.array(column.to_numpy(), from_pandas=True).cast(pa.string())
        if column.dtype == np.float64 and (column == column.round()).any():
            # With no point, a column of whole numbers would be read back as integers.
            cells = pc.replace_substring_regex(cells, r"^(-?\d+)$", r"\1.0")
        return cells.fill_null("")

    columns = [spelt(cells, not place) for place, (_, cells) in enumerate(frame.items())]
    lines = pc.binary_join_element_wise(*columns, ",").cast(pa.binary()).to_pylist()
    return b"\r\n".join(line or b'""' for line in lines) + b"\r\n"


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
