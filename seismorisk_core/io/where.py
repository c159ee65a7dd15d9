"""--where: a small part of SQL, read by a parser of its own and never run as code."""

import operator
import re
from collections.abc import Callable
from fnmatch import fnmatchcase
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from .._common import bad_input, tr
from .._common.arrays import Bools
from .headers import find_column
from .table import Table
from .times import read_times, time_of

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?!\w))"""
    r"""|'(?P<text>(?:[^']|'')*)'|"(?P<column>(?:[^"]|"")*)"|(?P<word>\w+)|(?P<sign><=|>=|<>|!=|==|[=<>(),]))"""
)
_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_DEEPEST = 50
Token = tuple[str, str]


def rows_where(table: Table, expression: str) -> Bools:
    """As in SQL, a comparison with an empty cell is neither true nor false, and keeps no row."""
    parser = _Parser(table, expression)
    truth = parser.either(0)
    if parser.tokens:
        parser.fail(tr("AND, OR or the end"))
    return truth.fillna(False).to_numpy(bool)


class _Parser:
    def __init__(self, table: Table, expression: str) -> None:
        self.table, self.tokens = table, []
        at, expression = 0, expression.strip()
        while at < len(expression):
            match = _TOKEN.match(expression, at)
            if not (match and match.lastgroup):
                raise bad_input(
                    "--where: cannot read {expression!r}. Write it like \"tag = 'Manual' AND "
                    'residual_m < 30".',
                    expression=expression[at:].strip()[:30],
                )
            self.tokens.append((match.lastgroup, match[match.lastgroup]))
            at = match.end()

    def fail(self, wanted: str) -> NoReturn:
        found = f'"{self.tokens[0][1]}"' if self.tokens else tr("the end")
        raise bad_input("--where: {wanted} was expected, not {found}.", wanted=wanted, found=found)

    def accept(self, word: str) -> bool:
        found = (
            bool(self.tokens)
            and self.tokens[0][0] in ("word", "sign")
            and self.tokens[0][1].upper() == word
        )
        del self.tokens[: int(found)]
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            self.fail(word)

    def either(self, depth: int) -> pd.Series:
        truth = self.both(depth)
        while self.accept("OR"):
            truth = truth | self.both(depth)
        return truth

    def both(self, depth: int) -> pd.Series:
        truth = self.one(depth)
        while self.accept("AND"):
            truth = truth & self.one(depth)
        return truth

    def one(self, depth: int) -> pd.Series:
        if depth > _DEEPEST:
            raise bad_input("--where: it is nested too deeply.")
        if self.accept("NOT"):
            return ~self.one(depth + 1)
        if self.accept("("):
            truth = self.either(depth + 1)
            self.expect(")")
            return truth
        left = self.operand()
        if self.accept("IS"):
            negated = self.accept("NOT")
            self.expect("NULL")
            return (self.values(left, "text").isna() ^ negated).astype("boolean")
        negated = self.accept("NOT")
        return self.test(left, negated) ^ negated

    def test(self, left: Token, negated: bool) -> pd.Series:
        if self.accept("IN"):
            self.expect("(")
            truth = self.compare(left, "=", self.operand())
            while self.accept(","):
                truth = truth | self.compare(left, "=", self.operand())
            self.expect(")")
            return truth
        if self.accept("BETWEEN"):
            truth = self.compare(left, ">=", self.operand())
            self.expect("AND")
            return truth & self.compare(left, "<=", self.operand())
        if self.accept("LIKE") or self.accept("ILIKE"):
            return self.like(left)
        sign = next((sign for sign in _COMPARISONS if not negated and self.accept(sign)), None)
        return self.compare(left, sign, self.operand()) if sign else self.fail(tr("a comparison"))

    def operand(self) -> Token:
        if not self.tokens or self.tokens[0][0] == "sign":
            self.fail(tr("a column or a value"))
        kind, text = self.tokens.pop(0)
        if kind == "word" and text.upper() in ("TRUE", "FALSE"):
            return "truth", text.lower()
        if kind in ("word", "column"):
            frame, label = self.table.raw.frame, self.table.label
            return "column", find_column(frame, text.replace('""', '"'), label, "--where")
        return kind, text.replace("''", "'")

    def like(self, left: Token) -> pd.Series:
        kind, pattern = self.operand()
        if kind != "text":
            raise bad_input("--where: LIKE needs a pattern in single quotes, such as 'north%'.")
        # Unlike a regular expression of our own making, fnmatch cannot backtrack without end.
        pattern = re.sub(r"[*?\[]", r"[\g<0>]", pattern.lower()).replace("%", "*").replace("_", "?")
        return (
            self.values(left, "text")
            .map(lambda cell: fnmatchcase(cell.lower(), pattern), "ignore")
            .astype("boolean")
        )

    def compare(self, left: Token, sign: str, right: Token) -> pd.Series:
        kinds, names = (
            {left[0], right[0]},
            {text for kind, text in (left, right) if kind == "column"},
        )
        timed = {self.table.columns[role].name for role in ("time", "date") if role in self.table}
        both_columns = kinds == {"column"} and sign not in ("=", "==", "!=", "<>")
        mode = (
            "number"
            if "number" in kinds or both_columns
            else "truth"
            if "truth" in kinds
            else "text"
        )
        if (
            "text" in kinds
            and names & timed
            and not re.match(r"\d\d?:", (left if left[0] == "text" else right)[1])
        ):
            mode = "time"
        first, second = self.values(left, mode), self.values(right, mode)
        known = first.notna() & second.notna()
        truth = pd.Series(pd.NA, first.index, "boolean")
        truth[known] = _COMPARISONS[sign](first[known], second[known])
        return truth

    def values(self, token: Token, mode: str) -> pd.Series:
        """A column or a value as numbers, times or text, with NA for an empty cell."""
        (kind, text), table = token, self.table
        if kind != "column":
            if mode == "number" and kind != "number":
                raise bad_input("--where: the text '{text}' is compared with a number.", text=text)
            value = (
                float(text)
                if mode == "number"
                else time_of(text, table.reading, "--where")
                if mode == "time"
                else text
            )
            return pd.Series(np.full(len(table), value, object if isinstance(value, str) else None))
        if mode == "time":
            return pd.Series(read_times(table))
        role = next(
            (role for role in ("lon", "lat") if role in table and table.columns[role].name == text),
            text,
        )
        table = table.with_columns([text])
        if mode == "number":
            return pd.Series(table.numbers(role, required=False))
        cells = table.text(text)
        if mode == "truth":
            cells = cells.str.lower().replace({"1": "true", "0": "false"})
        return cells.where(cells != "")
