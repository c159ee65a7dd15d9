"""A table in text: its encoding, its separator and its header."""

import csv
import io
import re
import time
import warnings
from collections.abc import Iterable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from .._common import bad_input, marked, tr
from .._common.arrays import worker_count
from .._common.limits import MOST_ROWS, within
from .aligned import split_aligned, split_header
from .encoding import decode, find_encoding
from .formats.openquake import with_rates
from .headers import holds_numbers
from .layout import HEAD_LINES, Row, column_names, find_header, header_cells, table_from
from .packed import read_bytes
from .problems import NoRows
from .raw import GROWING_SECONDS, Raw, Reading, fact

_SPACES = " "
# In order of trust: a comma may also be a decimal mark, and a space part of a name.
_SEPARATORS = {
    "\t": marked("tab"),
    ";": marked("semicolon"),
    "|": marked("bar"),
    ",": marked("comma"),
    _SPACES: marked("spaces"),
}
_HEAD_BYTES, _LARGE, _HIDDEN_QUOTE = 400_000, 5_000_000, "\ue000"
# These publishers' times are UTC by definition, and say so nowhere in the file.
_IN_UTC = (
    {"eventid", "contributorid"},
    {"smajax", "sminax", "mo_auth"},
    {"eventid", "agency", "year"},
)


def read_delimited(path: Path, reading: Reading) -> Raw:
    label, data = path.name, read_bytes(path)
    is_fresh = reading.is_growing and time.time() - path.stat().st_mtime < GROWING_SECONDS
    if is_cut := is_fresh and b"\0" not in data[:99] and data[-1:] not in b"\n":
        data = data[: data.rfind(b"\n") + 1]
    encoding, remarks = find_encoding(data, label, reading)
    if is_cut:
        remarks.append(tr("{label}: its last line is still being written.", label=label))
    if encoding != "utf-8" or reading.encoding:
        data = decode(data, encoding, label).removeprefix("\ufeff").encode("utf-8", "replace")
    if b"\r" in data[:_HEAD_BYTES].replace(b"\r\n", b"").removesuffix(b"\r"):
        data = re.sub(rb"\r+\n|\r", b"\n", data)
    if data.endswith((b"\x1a", b"\n\n", b"\n\r\n")):
        data = data.rstrip(b"\r\n\x1a")
    # FDSN's text has no quoting, so a quotation mark is put out of the parser's sight.
    if is_fdsn := re.match(rb"(?i)\s*# ?EventID *\|", data):
        data = data.replace(b'"', _HIDDEN_QUOTE.encode())
    breaks = data.count(b"\n")
    within(
        breaks - HEAD_LINES,
        MOST_ROWS,
        tr("{label}: it has over {{}} rows", label=label),
        tr("Split it."),
    )
    start = data[:_HEAD_BYTES].decode("utf-8", "ignore")
    lines = io.StringIO(start, newline="").readlines()
    lines = (lines[:-1] if len(data) > _HEAD_BYTES else lines)[:HEAD_LINES]
    separator, head, header = _find_layout(label, lines, reading)
    if separator == _SPACES:
        raw = table_from(
            label,
            split_aligned(label, re.split("\r?\n", data.decode()), header, list(head[header])),
            header,
        )
    else:
        raw = _read_clean(label, data, separator, head, header, breaks) or table_from(
            label,
            _records(label, io.StringIO(data.decode(), newline=""), separator, strict=True),
            header,
        )
    frame = raw.frame
    if b"'" in data:
        frame = frame.apply(_unguard)
    if is_fdsn and _HIDDEN_QUOTE.encode() in data:
        frame = frame.replace(_HIDDEN_QUOTE, '"', regex=True)
    names = {name.lower() for name in frame.columns}
    facts = {
        "format": fact(marked("text")),
        "encoding": encoding.removesuffix("-sig"),
        "separator": fact(_SEPARATORS[separator]) if separator in _SEPARATORS else separator,
    }
    raw = replace(
        raw,
        frame=frame,
        files=[path],
        in_utc=any(marks <= names for marks in _IN_UTC),
        facts=facts | raw.facts,
        remarks=remarks + raw.remarks,
    )
    return with_rates(raw, "".join(lines[:header]))


def _find_layout(label: str, lines: list[str], reading: Reading) -> tuple[str, list[Row], int]:
    """The separator, the first rows, and which of them is the header."""
    if not "".join(lines).strip():
        raise NoRows(tr("{label}: the file is empty.", label=label))
    stated = re.match(r'"?sep=([^\w\s"]|\t)', lines[0], re.I)
    options = []
    for separator in [stated[1]] if stated else _SEPARATORS:
        if separator == _SPACES:
            head: list[Row] = list(map(split_header, lines))
        else:
            head = _records(label, lines, separator, strict=False)
        if stated:
            head[0] = []
        score, header = find_header(head, reading.named)
        # Spaces are the separator only where nothing else explains the header as well.
        is_inside = separator == _SPACES and any(mark in lines[header] for mark in ";|")
        options.append(((0 if is_inside else score[0], *score[1:]), separator, head, header))
    return max(options, key=lambda option: option[0])[1:]


def _records(label: str, lines: Iterable[str], separator: str, *, strict: bool) -> list[Row]:
    """Rows as a spreadsheet counts them: a line break in quotes starts none."""
    csv.field_size_limit(2**27)  # a polygon in WKT can be long
    rows: list[Row] = []
    pending: list[str] = []

    def watched() -> Iterable[str]:
        for line in lines:
            # A comment's stray quotation mark must not swallow the rows after it.
            is_prose = not pending and line.startswith("#") and line.count('"') % 2
            pending.append(line)
            yield line.replace('"', "'") if is_prose else line

    try:
        for row in csv.reader(watched(), delimiter=separator, skipinitialspace=True):
            # An unclosed quote, closed by chance further on, joins rows in silence.
            if strict and (len(pending) > 1 or (row and row[-1].endswith("\n"))):
                list(csv.reader(pending, delimiter=separator, skipinitialspace=True, strict=True))
            rows.append(row)
            pending.clear()
    except csv.Error as error:
        if strict:
            raise bad_input(
                "{label}, row {row}: a quotation mark is never closed.",
                label=label,
                row=len(rows) + 1,
            ) from error
    return rows


def _read_clean(
    label: str, data: bytes, separator: str, head: list[Row], header: int, breaks: int
) -> Raw | None:
    """The fast path. None wherever the file turns out not to be plain."""
    titles, body = header_cells(head[header]), head[header + 1 :]
    if len(body) < HEAD_LINES // 2 or header or any(len(row) != len(titles) for row in body):
        return None
    if (
        not all(titles)
        or (b"#" in data and b"\n#" in data)
        or any(re.fullmatch(r"-?\d+,\d+", cell) for row in body for cell in row)
    ):
        return None
    numeric = [i for i, title in enumerate(titles) if _is_numeric(title, [row[i] for row in body])]
    timed = {i: body[0][i] for i in range(len(titles)) if _is_plain_time([row[i] for row in body])}
    arguments = data, separator, len(titles), numeric, timed
    frame = _through_arrow(*arguments) if len(data) > _LARGE and find_spec("pyarrow") else None
    if frame is None and (frame := _through_pandas(*arguments)) is None:
        return None
    # A column of numbers with no gap shows that there is no empty row, ruler or second header.
    is_plain = all(frame[i].dtype.kind in "if" for i in numeric) and any(
        frame[i].notna().all() for i in numeric
    )
    if not is_plain or len(frame) != breaks - data.endswith(b"\n"):
        return None
    if not all(frame[i].dtype.kind == "M" and frame[i].notna().all() for i in timed):
        return None
    frame.columns = names = column_names(titles, len(titles))
    samples = {names[i]: text for i, text in timed.items()}
    facts: dict[str, str] = {"header": fact(marked("row {row}"), row=1)}
    rows = np.arange(2, len(frame) + 2)
    return Raw(label, frame, rows, is_text=True, facts=facts, time_samples=samples)


def _through_pandas(
    data: bytes, separator: str, columns: int, numeric: list[int], timed: dict[int, str]
) -> pd.DataFrame | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of mixed types, which end in the slow path
            return pd.read_csv(
                io.BytesIO(data),
                sep=separator,
                header=None,
                skiprows=1,
                dtype={i: object for i in range(columns) if i not in (*numeric, *timed)},
                parse_dates=list(timed),
                keep_default_na=False,
                na_values={i: [""] for i in numeric},
                skip_blank_lines=False,
                skipinitialspace=True,
            )
    except (ValueError, OverflowError):
        return None


def _through_arrow(
    data: bytes, separator: str, columns: int, numeric: list[int], timed: dict[int, str]
) -> pd.DataFrame | None:
    """On every core. It takes only numbers and times, where it cannot differ from pandas."""
    if len({*numeric, *timed}) < columns:
        return None
    import pyarrow as pa
    from pyarrow import csv as arrow

    zones = {
        str(i): pa.timestamp("us", "UTC" if t.endswith("Z") else None) for i, t in timed.items()
    }
    try:
        table = arrow.read_csv(
            pa.BufferReader(data),
            arrow.ReadOptions(
                use_threads=worker_count() > 1,
                skip_rows=1,
                column_names=list(map(str, range(columns))),
            ),
            arrow.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow.ConvertOptions(column_types=zones, null_values=[""]),
        )
    except pa.ArrowException:
        return None
    gaps = [column.null_count for column in table.columns]
    frame = table.to_pandas(split_blocks=True).set_axis(range(columns), axis=1)
    # Arrow also takes "nan" for a number, and "0x1F" for a whole one.
    is_same = frame.isna().sum().tolist() == gaps and data.find(b"x", data.index(b"\n")) < 0
    return frame if is_same else None


def _is_plain_time(cells: list[str]) -> bool:
    """ISO 8601 in one shape throughout, which can be written back just as it was."""
    shapes = {re.sub("[0-9]", "0", cell) for cell in cells}
    return (
        len(shapes) == 1
        and re.fullmatch(r"0000-00-00[T ]00:00:00(\.000|\.000000)?Z?", shapes.pop()) is not None
    )


def _is_numeric(title: str, cells: list[str]) -> bool:
    """Whether pandas may parse it. Whole numbers with no role may be codes, such as 007."""
    written = set(cells) - {""}
    if not written or not all(
        re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?", cell) for cell in written
    ):
        return False
    are_distinct = len(set(map(float, written))) == len(written)
    return holds_numbers(title) or (are_distinct and any("." in cell for cell in written))


def _unguard(column: pd.Series) -> pd.Series:
    """Take off the apostrophe that keeps a spreadsheet from running a cell as a formula."""
    if column.dtype.kind != "O" or "'" not in "".join(column.tolist()):
        return column
    return column.str.replace(r"^'(?='*[=+@#-])", "", regex=True)
