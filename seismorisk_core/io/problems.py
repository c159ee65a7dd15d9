"""Bad rows, gathered so that one refusal can list several."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._common import InputError, count, tr

_LISTED = 8


@dataclass(frozen=True)
class Problem:
    """``text`` is the whole message for that row."""

    input: str
    file: str
    row: int
    column: str
    value: str
    text: str


class BadRows(InputError):
    """Rows that a job could go on without."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = list(problems)
        inputs = list(dict.fromkeys(problem.input for problem in problems))
        ordered = sorted(problems, key=lambda problem: (inputs.index(problem.input), problem.row))
        lines = [problem.text for problem in ordered[:_LISTED]]
        if (rest := len(ordered) - _LISTED) > 0:
            lines.append(tr("… and {rows}.", rows=count(rest, "more row")))
        hint = tr("To go on without such rows, give --skip-invalid.")
        super().__init__("\n".join([*lines, hint]) if lines[1:] else f"{lines[0]} {hint}")


class NoRows(InputError):
    """A file with nothing in it, as a quiet shift leaves."""
