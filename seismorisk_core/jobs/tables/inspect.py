"""The job ``inspect``: how a file would be read, and what is wrong with it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._common import InputError, tr
from ...io.layers import UnclearLayer
from ...io.local import mine_crs, read_points, read_shapes
from ...io.problems import BadRows
from ...io.sense import check_sense
from ...io.status import Status, has_status, read_statuses
from ...io.table import Table
from ...io.times import has_time, iso, read_times
from .._engine import Run
from .._engine.options import InspectOptions
from .._shared.sizes import read_depths
from ..declarations.common import POSITION, TIME
from ..declarations.inspection import KINDS

_FIRST_ROWS = 5
_ON_THE_GLOBE = ("settlements", "catalogue", "sources", "rates", "points")
# What a kind of table cannot do without. The first is also what tells it from the others.
_NEEDS = {
    "settlements": ("population",),
    "catalogue": ("magnitude",),
    "sources": ("rate", "b_value", "mmin", "mmax"),
    "events": ("energy",),
    "picks": ("phase", "event", "station"),
    "surveys": ("benchmark",),
    "layers": ("vp",),
    "sensors": ("station",),
    "points": ("risk",),
}
_OF_FAULTS = ("slip_rate", "dip")
_IN_PLACE_OF = {"energy": ("lg_energy", "magnitude"), "station": ("name",), "benchmark": ("name",)}
_NEVER_NEGATIVE = re.compile(
    "population|energy|rate|b_value|value|floor_area|wear|risk|share_.*|v[ps]"
)


@dataclass(frozen=True)
class Inputs:
    """``table`` lacks the unusable among the ``rows``. ``problems`` gives each one's row, or 0."""

    kind: str
    rows: int
    table: Table
    values: dict[str, pd.Series]
    problems: dict[str, int]


def read(run: Run[InspectOptions]) -> Inputs:
    kind = run.options.kind or _likeliest_kind(run)
    run.notes.warnings.clear()
    whole = table = run.table("file", as_option=KINDS[kind])
    if has_status(table):
        table = table.take(np.flatnonzero(read_statuses(table) == Status.LOCATED))
    problems: dict[str, int] = {}
    shown: dict[str, pd.Series] = {}
    for reader in _readers(run, kind, table):
        rest = table
        # Without its bad rows, a reader goes on to its next check, and at last gives the values.
        while len(rest):
            try:
                shown |= {
                    name: pd.Series(values, rest.raw.rows) for name, values in reader(rest).items()
                }
                break
            except BadRows as error:
                problems |= {problem.text: problem.row for problem in error.problems}
                rest = rest.take(
                    np.flatnonzero(~np.isin(rest.raw.rows, [p.row for p in error.problems]))
                )
            except InputError as error:
                problems[str(error)] = 0
                break
    return Inputs(kind, len(whole), table, shown, problems)


def compute(inputs: Inputs) -> pd.DataFrame:
    """The first rows as they are understood, by their numbers."""
    first = inputs.table.raw.rows[:_FIRST_ROWS]
    columns = {name: v[~v.index.duplicated()].reindex(first) for name, v in inputs.values.items()}
    return pd.DataFrame(columns, first)


def _likeliest_kind(run: Run[InspectOptions]) -> str:
    scores, failure = {}, None
    for kind, option in KINDS.items():
        try:
            table = run.table("file", as_option=option)
        except InputError as error:
            failure = failure or error
            if not isinstance(error, UnclearLayer) and not run.files:
                raise
            continue
        levels = sum(
            bool(re.match(r"(?i)(rate|period)[ _]*\d", name)) for name in table.raw.frame.columns
        )
        is_marked = _NEEDS.get(kind, ("",))[0] in table or (kind == "rates" and levels > 1)
        is_marked |= kind == "sensors" and {"name", "x", "z"} <= table.columns.keys()
        is_marked |= kind == "sources" and "slip_rate" in table
        is_marked |= (
            kind == "events" and ("lg_energy" in table or "magnitude" in table) and "x" in table
        )
        is_marked |= (
            kind == "workings"
            and table.raw.geometry is not None
            and table.raw.geometry.geom_type.str.contains("Line").any()
        )
        scores[kind] = bool(is_marked), len(table.columns)
        if (
            table.raw.facts.get("format") == "QuakeML"
            and kind == "catalogue"
            and (table.text("lon") != "").any()
        ):
            return kind
    if failure and not scores:
        raise failure
    return max(scores, key=scores.__getitem__)


def _readers(
    run: Run[InspectOptions], kind: str, table: Table
) -> list[Callable[[Table], dict[str, Any]]]:
    """Each reads one matter as the jobs do."""

    # A fault's law has defaults.
    has_faults = kind == "sources" and any(role in table for role in _OF_FAULTS)
    needs = () if has_faults else _NEEDS.get(kind, ())

    def position(part: Table) -> dict[str, Any]:
        if kind in _ON_THE_GLOBE:
            where = run.positions(part, KINDS[kind])
            return {"lon": where.lon, "lat": where.lat}
        if kind == "workings":
            shapes = read_shapes(part, None)
            return {"geometry": [getattr(shape, "geom_type", "") for shape in shapes]}
        x, y, z = read_points(part, mine_crs(part, run.crs), need_z=False).T
        return {tr("x (east)"): x, tr("y (north)"): y, "z": z}

    def one(role: str) -> Callable[[Table], dict[str, Any]]:
        def read(part: Table) -> dict[str, Any]:
            required = role in needs and role not in ("magnitude", "risk")
            if role == "depth":
                return {role: read_depths(part, 10)}
            if role in part and part.columns[role].holds_numbers:
                least = 0 if _NEVER_NEGATIVE.fullmatch(role) else -np.inf
                return {role: part.numbers(role, least, required=required)}
            text = part.filled_text(role) if required or role not in part else part.text(role)
            return {role: text.to_numpy()}

        return read

    def sense(part: Table) -> dict[str, Any]:
        check_sense(part)
        return {}

    lacking = [
        r for r in needs if not any(other in table for other in (r, *_IN_PLACE_OF.get(r, ())))
    ]
    readers = [
        one(role)
        for role in (*table.columns, *lacking)
        if role not in (*POSITION, *TIME, "down") and (role != "z" or kind == "surveys")
    ]
    is_placed = any(role in table for role in POSITION) or table.raw.geometry is not None
    if kind not in ("picks", "layers") and (is_placed or kind not in ("rates", "surveys")):
        readers.insert(1 if "name" in table else 0, position)
    readers.append(sense)
    if has_time(table) or kind in ("events", "picks", "surveys"):
        readers.insert(0, lambda part: {tr("time (UTC)"): iso(read_times(part))})
    return readers
