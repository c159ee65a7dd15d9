"""Text whose columns are set apart by spaces."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .._common import bad_input
from .headers import is_known

# A unit in brackets stays with its name, and a time of day with its date.
_WORD = re.compile(r'"[^"]*"|\d{1,4}[-./]\d\d?[-./]\d{1,4} \d\d?:\S+|\S+(?: [(\[][^)\]]*[)\]])?')
_NO_DATA = re.compile(r"\s*(#(?!\d).*|[-=_*+|~:\s─═]*)")
_LEADS = re.compile(r"(?i)(lon|lat|x|y|z)\b")  # no longer name starts so
_WIDEST = 2000


def split_header(line: str) -> list[str]:
    """At wide gaps, and at single spaces too unless they lie within a name."""
    cells = split_wide(line)
    names = []
    for cell in cells:
        words = split_words(cell)
        known = sum(map(is_known, words))
        is_several = not is_known(cell) and (
            len(cells) == 1 or known > 1 or (known and _LEADS.match(cell))
        )
        names += words if is_several else [cell]
    return names


def split_wide(line: str) -> list[str]:
    return [_unquoted(cell) for cell in re.split(r"\s{2,}|\t", _bare(line)) if cell]


def split_words(line: str) -> list[str]:
    return [_unquoted(cell) for cell in _WORD.findall(_bare(line))]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if re.fullmatch('"[^"]*"', cell) else cell


def _bare(line: str) -> str:
    return re.sub(r"^#\s+", "#", line.strip())


def split_aligned(
    label: str, lines: Sequence[str], header: int, titles: list[str]
) -> list[list[str]]:
    """Every line in as many cells as the header has. A gap must never shift a row's cells."""
    rows: list[list[str]] = [[] for _ in lines]
    rows[header] = titles
    body = [
        index for index in range(header + 1, len(lines)) if not _NO_DATA.fullmatch(lines[index])
    ]
    wide = {index: split_wide(lines[index]) for index in body}
    odd = [index for index in body if len(wide[index]) != len(titles)]
    cuts = _cuts(lines[header], titles, [lines[index] for index in body]) if odd else []
    placed = {i: [lines[i][start:end].strip() for start, end in pairwise(cuts)] for i in odd}
    # An empty cell and a space within another give the right count of words, in the wrong places.
    lines_up = (
        cuts
        and any(len(cells) > 1 for cells in wide.values())
        and not any("  " in cell for cells in placed.values() for cell in cells)
    )
    is_narrow = len(odd) > len(body) / 2 or len(split_wide(lines[header])) == 1
    for index in body:
        line = lines[index]
        if index not in placed:
            ways = [wide[index]]
        elif not lines_up and (is_narrow or _are_plain_words(line)):
            ways = [split_words(line), line.split(), placed[index]]
        else:
            ways = [placed[index]]
        if (cells := next((way for way in ways if len(way) == len(titles)), None)) is None:
            raise bad_input(
                "{label}, row {row}: its cells do not line up with the {columns} of the "
                "header. Put ; between the cells.",
                label=label,
                row=index + 1,
                columns=len(titles),
            )
        rows[index] = cells
    return rows


def _are_plain_words(line: str) -> bool:
    """Whether each single space is before a minus, which took the place of a second one."""
    return re.search(r"\S [^\s-]", line.strip()) is None


def _cuts(header: str, titles: list[str], lines: list[str]) -> list[int]:
    """Where columns part: the one widest stretch between two titles that is blank in every line."""
    width = max(map(len, [header, *lines]))
    if width > _WIDEST:
        return []
    blank = np.ones(width + 1, bool)
    for line in (header, *lines):
        blank[: len(line)] &= np.frombuffer(line.encode("utf-32-le"), np.uint32) == ord(" ")
    cuts, end = [0], header.find(titles[0].lstrip("#")) + len(titles[0].lstrip("#"))
    for title in titles[1:]:
        start = header.find(title, end)
        gaps = re.findall(
            "(0*)(1+)", "".join("01"[int(flag)] for flag in blank[end : max(start, end)])
        )
        sizes = [len(gap) for _, gap in gaps]
        if not sizes or sizes.count(max(sizes)) > 1:
            return []
        cuts.append(end + sum(len(a + b) for a, b in gaps[: sizes.index(max(sizes)) + 1]) - 1)
        end = start + len(title)
    return [*cuts, width]
