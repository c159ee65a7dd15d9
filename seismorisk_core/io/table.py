"""A table's cells by role, and refusals that name the file, row and column."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._common import InputError, count, marked, tr
from .._common.arrays import Bools, Floats, Ints
from .angles import parse_angle
from .cells import as_text, typed, written_like
from .headers import Column, list_columns
from .numbers import COMMA, POINT, doubtful_mark, is_empty, marks_in, parse_numbers
from .problems import BadRows, Problem
from .raw import Raw, Reading

_EMPTY = marked("is empty. Fill it in, or remove the row.")
_NO_VALUE = marked("is no value. Fill it in, or remove the row.")
_FORMULA = marked(
    "is a formula with no saved value. Open the workbook in Excel or LibreOffice, and save it."
)
_ANGLES, _COORDINATES = ("lon", "lat", "event_lon", "event_lat"), ("x", "y", "z")


@dataclass(frozen=True)
class Table:
    """A table whose columns have roles. ``note`` takes each default that stands in for data."""

    raw: Raw
    columns: dict[str, Column]
    note: Callable[[str], None]
    reading: Reading = field(default_factory=Reading)
    input: str = ""
    # The whole file's decimal marks, which a filter on its rows must not change.
    marks: frozenset[str] = frozenset()

    def __len__(self) -> int:
        return len(self.raw.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    @property
    def label(self) -> str:
        return self.raw.label

    def warn(self, text: str, /, **values: Any) -> None:
        """In the user's language, with the table's ``label`` among the values."""
        self.note(self._advised(tr(text, label=self.label, **values)))

    def error(self, text: str, /, **values: Any) -> InputError:
        return InputError(self._advised(tr(text, label=self.label, **values)))

    def _advised(self, text: str) -> str:
        """A bare role in --field would go to the main input, so a second input's has its name."""
        if self.reading.is_main or not self.input:
            return text
        return re.sub(r'(--field "?|=COLUMN,)(?=\w+=)', rf"\1{self.input}.", text)

    def take(self, index: Ints) -> "Table":
        return replace(self, raw=self.raw.take(index))

    def with_columns(self, names: Iterable[str]) -> "Table":
        """The table, with each of these columns as a role of its own."""
        return replace(self, columns=self.columns | {name: Column(name) for name in names})

    def cells(self, role: str) -> pd.Series:
        """The role's column as stored."""
        if role not in self:
            raise self.error(
                "{label}: no column holds {role}. Name it with --field {role}=COLUMN. {columns}",
                role=role,
                columns=list_columns(self.raw.frame),
            )
        if problem := self.columns[role].problem:
            raise InputError(self._advised(f"{self.label}: {problem}"))
        return self.raw.frame[self.columns[role].name]

    def text(self, role: str) -> pd.Series:
        """The role's cells as text; all empty where it has no column."""
        return (
            as_text(self.cells(role)) if role in self else pd.Series([""] * len(self), dtype=object)
        )

    def filled_text(self, role: str) -> pd.Series:
        """The text of a role that every row must have."""
        text = as_text(self.cells(role))
        self.refuse((text == "").to_numpy(), role, _EMPTY)
        return text

    def numbers(
        self, role: str, low: float = -math.inf, high: float = math.inf, *, required: bool = True
    ) -> Floats:
        """The role's values in its own unit. Those of an optional role are NaN where missing."""
        if role not in self and not required:
            return np.full(len(self), np.nan)
        cells, factor = self.cells(role), self.columns[role].factor
        if role in _ANGLES:
            values, bad = parse_numbers(cells, angle=partial(parse_angle, axis=role[-3:]))
            problem = tr(
                "is not a longitude, such as 44.5 or 44°30′ E."
                if role.endswith("lon")
                else "is not a latitude, such as 40.5 or 40°30′ N."
            )
        else:
            if role.startswith("share_") and cells.dtype.kind == "O":
                cells = cells.map(
                    lambda cell: cell.rstrip("% \xa0") if isinstance(cell, str) else cell
                )
            values, bad = parse_numbers(cells, self._decimal(role, cells))
            problem = tr("is not a number.")
        if bad.any() or np.isnan(values).any():
            self._check_gaps(role, bad, np.isnan(values), problem)
        if required:
            self.refuse(np.isnan(values), role, _EMPTY)
        if factor != 1:
            # Dividing by a power of ten keeps the digits that multiplying by its inverse loses.
            whole = round(1 / factor)
            values = (
                values / whole if whole and math.isclose(whole * factor, 1) else values * factor
            )
        if math.isinf(high):
            problem = tr("is impossible: it must be {low:g} or more.", low=low)
        else:
            problem = tr("is impossible: it must be from {low:g} to {high:g}.", low=low, high=high)
        self.refuse((values < low) | (values > high), role, problem)
        return values

    def _check_gaps(self, role: str, bad: Bools, gaps: Bools, problem: str) -> None:
        """Leaving out rows is no remedy for a misread header, nor for a whole column."""
        text = self.text(role)
        self.stop(bad & text.str.startswith("=").to_numpy(bool), role, _FORMULA)
        if gaps[0] and len(self) > 1 and self._is_second_header():
            raise self.error(
                "{label}: row {row} looks like a part of the header. Put the "
                "header into one row, or remove that row.",
                row=self.raw.places()[0][1],
            )
        if bad.mean() > 0.5 and len(self) > 3:
            self.stop(bad, role, "{problem} Nor are most of its cells.", problem=problem)
        self.refuse(bad, role, problem)
        if (is_error := text.str.upper().isin(["#N/A", "#Н/Д"]).to_numpy()).any():
            self.warn(
                '{label}: "{name}" has the error {error} in {rows}, from row {row}. That counts as '
                "an empty cell.",
                name=self.columns[role].name,
                error=text[is_error].iloc[0],
                rows=count(int(is_error.sum()), "row"),
                row=self.take(np.flatnonzero(is_error)[:1]).raw.places()[0][1],
            )

    def _is_second_header(self) -> bool:
        """The first row has no name and no place, or only words over columns of numbers."""
        first, second = (as_text(self.raw.frame.iloc[row]) for row in (0, 1))
        over_numbers = (first != "") & ~first.map(is_empty) & second.str.fullmatch(r"[-\d\s.,]+")
        anchors = [self.columns[r].name for r in ("name", "lon", "lat", "x", "y") if r in self]
        if len(anchors) > 2 and all(first[name] in ("", name) for name in anchors):
            return True
        return not first.str.match(r"[-+−]?[\d.,]").any() and over_numbers.sum() > 1

    def _decimal(self, role: str, cells: pd.Series) -> str:
        """The mark that settles numbers such as 12,345 in this column, or a refusal."""
        stated = self.reading.decimal
        if cells.dtype.kind != "O" or not (
            COMMA in self.marks or stated or "," in "".join(map(str, cells))
        ):
            return POINT
        marks = cells.map(
            {cell: doubtful_mark(cell) if isinstance(cell, str) else "" for cell in set(cells)}
        )
        commas, points = (marks == ",").to_numpy(), (marks == ".").to_numpy()
        if stated and (self.reading.is_main or commas.any() or COMMA in self.marks):
            return stated
        own = marks_in(set(cells))
        if not (commas.any() or (points.any() and COMMA in self.marks and POINT not in own)):
            return POINT
        evidence = own or set(self.marks)
        if role in _COORDINATES and not own:
            if commas.any() and not evidence:
                self.warn(
                    "{label}: the comma in its coordinates was taken as a decimal mark. If "
                    "it groups thousands, give --decimal point."
                )
            evidence |= {COMMA if commas.any() else POINT}
        # A point among decimal commas groups thousands in German, and is a slip in Russian.
        if len(evidence) != 1 or (points.any() and (commas.any() or evidence == {COMMA})):
            self.stop(
                commas if commas.any() else points,
                role,
                "could hold a decimal mark or group thousands. Give --decimal comma or "
                "--decimal point.",
            )
        return evidence.pop()

    def filled(self, role: str, values: Floats, default: float) -> Floats:
        """``values`` with the default in their gaps, which are counted if the column exists."""
        gaps = np.isnan(values)
        if role in self and gaps.any():
            self.warn(
                '{label}: "{name}" is empty in {rows}; {default:g} was used.',
                name=self.columns[role].name,
                rows=count(int(gaps.sum()), "row"),
                default=default,
            )
        return np.where(gaps, default, values)

    def refuse(self, bad: Bools, role: str | None, problem: str, /, **values: Any) -> None:
        """Refuse the bad rows, if any. With a role, ``problem`` goes on from the cell's value."""
        if np.any(bad):
            raise BadRows(self._problems(np.flatnonzero(bad), role, tr(problem, **values)))

    def stop(self, bad: Bools, role: str | None, problem: str, /, **values: Any) -> None:
        """Like ``refuse``, for a fault of the whole table that leaving out rows would not mend."""
        if np.any(bad):
            first = self._problems(np.flatnonzero(bad)[:1], role, tr(problem, **values))
            raise InputError(first[0].text)

    def _problems(self, index: Ints, role: str | None, problem: str) -> list[Problem]:
        some = self.take(index)
        column = self.columns[role].name if role else ""
        values = some.text(role) if role else [""] * len(index)
        problems = []
        for (label, row), name, value in zip(
            some.raw.places(), some.text("name"), values, strict=True
        ):
            place = tr("{label}, row {row}", label=label, row=row)
            place += f" ({name[:40]})" if name else ""
            if not role:
                text = f"{place}: {problem}"
            else:
                text = tr(
                    '{place}, column "{column}": "{value}" {problem}'
                    if value
                    else '{place}, column "{column}": the cell {problem}',
                    place=place,
                    column=column,
                    value=value[:60],
                    problem=tr(_NO_VALUE) if value and problem == tr(_EMPTY) else problem,
                )
            text = self._advised(" ".join(text.splitlines()))
            problems.append(Problem(self.input, label, row, column, value, text))
        return problems

    def carried(self) -> pd.DataFrame:
        """The input's columns as they go on into a result. Numbers in a role become plain ones."""
        frame, name = self.raw.frame, self.columns["name"].name if "name" in self else None
        columns = {
            key: typed(cells) if self.raw.is_text and key != name else cells
            for key, cells in frame.items()
        }
        columns |= {
            key: written_like(frame[key], sample) for key, sample in self.raw.time_samples.items()
        }
        for role, column in self.columns.items():
            if column.holds_numbers and frame[column.name].dtype.kind == "O":
                # One that the job had no use for, and could not read, stays as it was written.
                with suppress(InputError):
                    columns[column.name] = self._as_written(role)
        return pd.DataFrame(columns, index=frame.index)

    def _as_written(self, role: str) -> pd.Series:
        """The role's numbers in the unit of its header."""
        columns = self.columns | {role: replace(self.columns[role], factor=1.0)}
        values = pd.Series(replace(self, columns=columns).numbers(role, required=False))
        is_whole = ((values % 1 == 0) & (values.abs() < 2**53)).all()
        is_whole = is_whole and not any(re.search(r"\.0+$", str(cell)) for cell in self.cells(role))
        return values.astype("int64") if is_whole else values
