"""Where a table's header is, and which rows are no data."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._common import bad_input, count, marked, tr
from .building_types import names_a_type
from .headers import holds_numbers, is_known, is_unit, plain, split_unit
from .raw import Raw, fact

HEAD_LINES = 400
_RULER = re.compile(r"[-=_*+|~:\s─═]*[-=_*─═]{3}[-=_*+|~:\s─═]*")
_NUMBER = re.compile(r"[-+−]?\d[\d\s.,:/eE+-]*")
_COMMENT = re.compile(r"\s*#(?!\d|(?:[A-ZА-Я/0]+[!?]|N/A|Н/Д)\s*$)")
_OF_TYPES = re.compile("(?i)дол[яи]|тип|здани|застрой|share|type|building")

Row = Sequence[Any]


def text_of(cell: Any) -> str:
    return "" if cell is None else str(cell).strip()


def is_comment(row: Row) -> bool:
    """A row that starts with #, unless that is a number sign, as in "#12", or Excel's error."""
    return bool(row) and isinstance(row[0], str) and _COMMENT.match(row[0]) is not None


def header_cells(row: Row) -> list[str]:
    cells = [" ".join(text_of(cell).split()) for cell in row]
    if cells and len(cells[0]) > 1:
        cells[0] = cells[0].lstrip("#").strip()
    return [re.sub(r"^'(?='*[=+@-])", "", cell) for cell in cells]


def find_header(head: Sequence[Row], named: Iterable[str]) -> tuple[tuple[int, ...], int]:
    """How sure the best candidate is, for comparing separators, and its index.

    The header is the line with the most known names; failing that, the first that is as wide as
    the rows below it.
    """
    named = {plain(name) for name in named}
    filled = [sum(text_of(cell) != "" for cell in row) for row in head]
    body = [index for index, row in enumerate(head) if filled[index] and not is_comment(row)]
    width = (
        Counter(len(head[index]) for index in body[len(body) // 3 :]).most_common(1)[0][0]
        if body
        else 0
    )
    usual = np.median([filled[index] for index in body[len(body) // 3 :]] or [0])
    best: tuple[tuple[int, ...], int] = ((-1,), 0)
    data_rows = 0
    for index, row in enumerate(head):
        cells = [cell for cell in header_cells(row) if cell]
        if not cells or _RULER.fullmatch("".join(cells)):
            continue
        numbers = sum(_NUMBER.fullmatch(cell) is not None for cell in cells)
        known = len({cell for cell in cells if is_known(cell) or plain(cell) in named})
        fits = len(row) >= width and len(cells) >= usual
        # A sentence that happens to hold column names is far from the table's width.
        is_near = len(cells) >= usual / 2 and (len(row) == width or not is_comment(row))
        score = (
            known * is_near,
            int(fits and not numbers),
            int(not is_comment(row)),
            min(len(cells), 2),
        )
        if score > best[0]:
            best = score, index
        data_rows += bool(numbers) and len(cells) > 1 and not is_comment(row)
        if data_rows > 30:
            break
    return best


def column_names(header: Row, width: int) -> list[str]:
    """One for each column, and no two alike."""
    names, seen = [], Counter[str]()
    cells = header_cells(header)
    for place in range(width):
        name = (cells[place] if place < len(cells) else "") or f"column_{place + 1}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _with_units(titles: list[str], below: Sequence[Row]) -> list[str]:
    """The titles with the units from the row under them; none if that is no row of units."""
    if len(below) < 2:
        return []
    cells, data = ([text_of(cell) for cell in row] + [""] * len(titles) for row in below)
    units = ["" if not cell.strip("-–—") else cell.strip("()[] ") for cell in cells]
    if any(units[len(titles) :]) or any(re.match(r"[-+−]?\d", u) and not is_unit(u) for u in units):
        return []
    if any(map(_NUMBER.fullmatch, units)):  # 1e-5 is a unit of risk, but also a risk
        return []
    columns = list(zip(titles, units, data, strict=False))
    if not any(is_unit(unit) and _NUMBER.fullmatch(value) for _, unit, value in columns):
        return []
    # An unknown unit of a number stays too, so that it is refused and not passed over.
    return [
        f"{title} ({unit})"
        if unit and (is_unit(unit) or holds_numbers(title)) and split_unit(title)[1] != plain(unit)
        else title
        for title, unit, _ in columns
    ]


def _of_two_rows(rows: Sequence[Row]) -> list[str]:
    """The titles of a header of two rows, where a group's stands over the first of its columns.

    None if that is no such header.
    """
    if len(rows) < 3 or is_comment(rows[0]):
        return []
    width = max(map(len, rows))
    upper, lower, data = ([*header_cells(row), *[""] * width][:width] for row in rows)
    is_under = [bool(low and not up) for up, low in zip(upper, lower, strict=True)]
    is_alone = [bool(up and not low) for up, low in zip(upper, lower, strict=True)]
    has_numbers = any(map(_NUMBER.fullmatch, data)) and not any(
        map(_NUMBER.fullmatch, upper + lower)
    )
    is_group = any(under and lower[place - 1] for place, under in enumerate(is_under) if place)
    is_titled = upper[0] and sum(map(bool, upper)) > 1
    if not (
        has_numbers and is_group and is_titled and (any(is_alone) or any(map(is_known, lower)))
    ):
        return []
    titles, group = [], ""
    for up, low in zip(upper, lower, strict=True):
        group = up or group
        unit = f" ({own})" if (own := split_unit(group)[1]) and not split_unit(low)[1] else ""
        if not low or plain(low) in ("всего", "total"):
            titles.append(up or (group and low and f"{group} {low}"))
        elif is_unit(low):
            titles.append(f"{group} ({low.strip('()[] ')})")
        elif names_a_type(plain(low)) and _OF_TYPES.search(group):
            titles.append(f"type {low}{unit}" if len(low) < 4 else f"{low}{unit}")
        else:
            titles.append(f"{low}{unit}" if is_known(low) or len(low) == 1 else f"{low}: {group}")
    return titles


def table_from(label: str, rows: Sequence[Row], header: int) -> Raw:
    """The data under the header, without empty rows and columns, rulers and comments."""
    titles, first = header_cells(rows[header]), header + 1
    for top in (header, header - 1):
        if top >= 0 and (both := _of_two_rows(rows[top : top + 3])):
            titles, first = both, top + 2
            break
    kept, numbers, skipped = [], [], []
    if named := _with_units(titles, rows[first : first + 2]):
        first += 1
    for number, row in enumerate(rows[first:], first + 1):
        text = "".join(map(text_of, row))
        if not text.strip("-–—") or _RULER.fullmatch(text):
            continue
        if is_comment(row) or (text_of(row[0]) == titles[0] and header_cells(row) == titles):
            if sum(text_of(cell) != "" for cell in row) > len(titles) / 2:
                skipped.append(number)
            continue
        if any(map(text_of, row[len(titles) :])):
            raise bad_input(
                "{label}, row {row}: {cells} cells under a header of {columns}. A cell that "
                "holds the separator must be in quotes.",
                label=label,
                row=number,
                cells=len(row),
                columns=len(titles),
            )
        kept.append([*row[: len(titles)], *[""] * (len(titles) - len(row))])
        numbers.append(number)
    frame = pd.DataFrame(kept, columns=column_names(named or titles, len(titles)), dtype=object)
    unnamed = [name for name, title in zip(frame, titles, strict=True) if not title]
    frame = frame.drop(columns=[name for name in unnamed if not any(map(text_of, frame[name]))])
    remarks = []
    if skipped:
        text = marked(
            "{label}: {rows} left out as commented out or a repeated header, from row {first}."
        )
        remarks.append(tr(text, label=label, rows=count(len(skipped), "row"), first=skipped[0]))
    facts: dict[str, str] = {"header": fact(marked("row {row}"), row=header + 1)}
    return Raw(label, frame, np.array(numbers, np.intp), is_text=True, facts=facts, remarks=remarks)
