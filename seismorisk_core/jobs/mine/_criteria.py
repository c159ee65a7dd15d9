"""The criteria of a run, and the file that records them."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from ..._common import InputError, bad_input, count, tr
from ...io.settings import read_settings
from ...mine import Criteria, criteria_text, criteria_values
from .._engine import Run, assume_as_is, warn

# The limits of the levels were fitted for these.
_BEHIND_THE_LIMITS = ("e_cr", "e_k", "e_min", "edge", "window")


def read_criteria(run: Run[Any], *, to_fit: bool = False) -> Criteria:
    """The starting values, under the criteria file, under the options of the same names.

    ``to_fit`` where the limits are to be fitted anew, so that no option can spoil them.
    """
    if run.options.criteria is None:
        criteria = Criteria()
        source = tr("The criteria are the method's starting values, which a mine should revise")
    else:
        criteria = _read(run)
        source = tr("The criteria are those of {name}", name=run.inputs["criteria"]["name"])
    given = {f.name: getattr(run.options, f.name, None) for f in fields(Criteria)}
    changed = {name: value for name, value in given.items() if value is not None}
    if len(changed.get("origin", "xyz")) != 3:
        raise bad_input("--origin needs three numbers: x, y and z.")
    overriding = [
        run.flag(name)
        for name in _BEHIND_THE_LIMITS
        if name in changed and changed[name] != getattr(criteria, name)
    ]
    if overriding and run.options.criteria is not None and not to_fit:
        warn(
            "{flags} overrides the criteria, whose limits may then not suit.",
            flags=", ".join(overriding),
        )
    flags = ", ".join(map(run.flag, changed))
    assume_as_is(
        tr("{source}, but for {flags}.", source=source, flags=flags) if flags else f"{source}."
    )
    try:
        return replace(criteria, **changed)
    except InputError as error:
        raise InputError(f"{flags}: {error}") from error


def _read(run: Run[Any]) -> Criteria:
    path = Path(run.options.criteria).expanduser()
    path = path / "criteria.toml" if path.is_dir() else path
    tables = read_settings(path)[0]
    run.read_file("criteria", path)
    try:
        values = criteria_values(tables)
        criteria = Criteria(**values)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    if lacking := len(fields(Criteria)) - len(values):
        warn(
            "{name} leaves out {values}; the starting ones were used.",
            name=path.name,
            values=count(lacking, "value"),
        )
    return criteria


def criteria_file(criteria: Criteria) -> dict[str, str]:
    heading = (
        "These were used in this run. Copy the file, edit the copy, and pass it as --criteria."
    )
    return {"criteria_used.toml": criteria_text(criteria, heading)}
