"""The one table reader: from a table as stored to one whose columns have roles."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping

import numpy as np

from .._common import bad_input, count, tr
from .cells import as_text
from .headers import Column, assign_roles
from .numbers import POINT, marks_in, parse_numbers
from .raw import Raw, Reading
from .table import Table

_TOTAL = r"(?i)\s*(итого|всего|(grand |sub)?totals?|sum)\b"
_ANCHORS = ("lon", "lat", "x", "y", "wkt", "time", "date", "year")
_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)?"
_EVIDENCE_ROWS = 20_000


def read_table(
    raw: Raw,
    roles: Collection[str],
    named: Mapping[str, str],
    warn: Callable[[str], None],
    reading: Reading | None = None,
    *,
    taken: Iterable[str] = (),
    input_name: str = "",
) -> Table:
    """Find the roles among the columns, and leave out the rows of totals."""
    twice = raw.frame.columns[raw.frame.columns.duplicated()]
    if len(twice):
        raise bad_input(
            '{label}: two columns are called "{name}". Rename one.', label=raw.label, name=twice[0]
        )
    reading, columns = reading or Reading(), assign_roles(raw.frame, roles, named, raw.label, taken)
    if "year" not in columns:
        # ISC-GEM's "mo" is a moment. With a whole date, these have no part to play.
        columns = {role: column for role, column in columns.items() if role not in ("month", "day")}
    if "date" in columns and "time" in roles and not columns.keys() & {"time", "hour"}:
        columns |= _time_of_day(raw, columns)
    # Our own results have x east already, and so have columns that are called so.
    is_east = "survey_x" in raw.frame or (
        "x" in columns and re.match("(?i)east", columns["x"].name)
    )
    if reading.north_east and not is_east and "x" in columns and "y" in columns:
        columns["x"], columns["y"] = columns["y"], columns["x"]
    for text in raw.remarks:
        warn(text)
    for role, column in columns.items():
        if not column.unit_is_known:
            warn(
                tr(
                    '{label}: "{name}" has no known unit of {role}, so none was applied.',
                    label=raw.label,
                    name=column.name,
                    role=role,
                )
            )
    table = Table(raw, columns, warn, reading, input_name, _marks(raw, columns))
    return _without_totals(_without_numbering(table))


def _time_of_day(raw: Raw, columns: dict[str, Column]) -> dict[str, Column]:
    """Beside a date, a column of hours and minutes is its time, whatever it is called."""
    used, head = {column.name for column in columns.values()}, raw.frame[:50]
    clocks = [
        name
        for name in head
        if name not in used and as_text(head[name]).str.fullmatch(_CLOCK).mean() > 0.8
    ]
    if not clocks or as_text(head[columns["date"].name]).str.contains(r"[1-9]\d?:\d|:[1-9]").any():
        return {}
    text = tr(
        'the columns "{first}" and "{second}" could both be {role}. Choose one with '
        "--field {role}=COLUMN.",
        first=clocks[0],
        second=clocks[-1],
        role="time",
    )
    return {"time": Column(clocks[0], problem=text if clocks[1:] else "")}


def _without_numbering(table: Table) -> Table:
    """Russian forms number their columns in a row under the header."""
    frame = table.raw.frame
    if len(table) < 2 or frame.shape[1] < 3 or table.raw.geometry is not None:
        return table
    first, second = ([str(cell).strip() for cell in frame.iloc[row]] for row in (0, 1))
    counts = all(cell in (str(n), f"{n}.0") for n, cell in enumerate(first, 1))
    # Among small whole numbers alone, 1, 2, 3 may well be data.
    if not counts or all(re.fullmatch(r"-?\d{1,2}(\.0)?", cell) for cell in second):
        return table
    table.warn(
        "{label}: row {row} only numbers the columns, and was left out.", row=table.raw.rows[0]
    )
    return table.take(np.arange(1, len(table)))


def _marks(raw: Raw, columns: dict[str, Column]) -> frozenset[str]:
    """As the columns with a role show them; failing that, as any column does."""
    angles = {columns[role].name for role in ("lon", "lat") if role in columns}
    in_roles = [column.name for column in columns.values() if column.holds_numbers]
    for names in (in_roles, [name for name in raw.frame if name not in in_roles]):
        marks = set()
        for name in names:
            cells = raw.frame[name].iloc[:_EVIDENCE_ROWS]
            if cells.dtype.kind == "O":
                marks |= marks_in(
                    {cell for cell in cells if isinstance(cell, str)}, are_angles=name in angles
                )
            elif cells.dtype.kind == "f" and raw.is_text:
                marks.add(POINT)
        if marks:
            return frozenset(marks)
    return frozenset()


def _without_totals(table: Table) -> Table:
    """A row that says "Total" is no data if it has no position or time, or only their sums."""
    frame, geometry = table.raw.frame, table.raw.geometry
    anchors = [table.columns[role].name for role in _ANCHORS if role in table]

    def says_total(row: int) -> bool:
        return any(isinstance(cell, str) and re.match(_TOTAL, cell) for cell in frame.iloc[row])

    rows = np.arange(len(table))
    if geometry is not None:
        rows = rows[geometry.isna().to_numpy()]
    elif not anchors:
        rows = rows[-1:]
    for name in sorted(anchors, key=lambda name: frame[name].dtype.kind == "O"):
        cells = frame[name].iloc[rows] if len(rows) < len(table) else frame[name]
        is_text = cells.dtype.kind == "O"
        rows = rows[
            np.array(
                [not re.search(r"\d", str(cell)) for cell in cells] if is_text else cells.isna(),
                bool,
            )
        ]
    totals, last = [row for row in rows.tolist() if says_total(row)], len(table) - 1
    if last > 1 and last not in totals and says_total(last):
        sums = (parse_numbers(frame[name])[0] for name in anchors)
        if any(v[-1] != 0 and np.isclose(v[-1], np.nansum(v[:-1]), rtol=1e-3) for v in sums):
            totals.append(last)
    if not totals or len(totals) == len(table):
        return table
    table.warn(
        "{label}: {rows} of totals left out, from row {first}.",
        rows=count(len(totals), "row"),
        first=table.raw.rows[totals[0]],
    )
    return table.take(np.setdiff1d(np.arange(len(table)), totals))
