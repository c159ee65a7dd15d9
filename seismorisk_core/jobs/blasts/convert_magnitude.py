"""The job ``convert-magnitude``: from one scale of size to another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._common import InputError, bad_input, count, tr
from ..._common.arrays import Bools, Floats
from ...blasts import beyond_row, class_to_magnitude, magnitude_to_class, orthogonal_line
from ...io.headers import list_columns, split_unit
from ...io.positions import Positions, has_position
from ...io.table import Table
from ...shaking import scale_name
from .._engine import Run
from .._engine.options import ConvertMagnitudeOptions

_LEAST_PAIRS, _LARGEST_MAGNITUDE = 5, 10.5
_CLASS_NAMES = ("класс", "класс_k", "класс_к", "энергетический_класс", "energy_class")


@dataclass(frozen=True)
class Inputs:
    """``values`` are in the ``old`` scale, and those ``kept`` in the ``new`` one already.

    With ``pairs`` of the two the relation is fitted, and else it is the one named.
    """

    table: Table
    where: Positions | None
    old: str
    new: str
    values: Floats
    kept: Floats
    relation: str
    pairs: Floats | None


@dataclass(frozen=True)
class Tables:
    """``line`` has the slope, the intercept and the rms of a fit."""

    column: str
    result: Floats
    beyond: Bools
    convert: Callable[[Floats], Floats]
    line: dict[str, float]


def read(run: Run[ConvertMagnitudeOptions]) -> Inputs:
    options, table, pairs = run.options, run.table("events"), None
    old, new = options.from_.strip(), options.to.strip()
    if _scale(old) == _scale(new):
        raise bad_input("--from {old} and --to {new} are the same scale.", old=old, new=new)
    values, kept = _sizes(table, old, new, run.is_named("events", "magnitude"))
    scales = {_scale(old), _scale(new)}
    if options.pairs is not None and options.relation == "voronezh":
        raise bad_input("give either --relation voronezh or --pairs, not both.")
    if options.pairs is not None or options.relation == "fit":
        pairs = _pairs(table if options.pairs is None else run.table("pairs"), old, new)
    elif "k" not in scales or not scales <= {"k", "m", "ms", "ml", "magnitude"}:
        raise bad_input(
            "--relation {relation} is between K and M or MS. For {old} and {new}, give --pairs "
            "to fit.",
            relation=options.relation,
            old=old,
            new=new,
        )
    where = run.positions(table) if has_position(table) else None
    return Inputs(table, where, old, new, values, kept, options.relation, pairs)


def compute(inputs: Inputs) -> Tables:
    values, from_k, to_k = inputs.values, _scale(inputs.old) == "k", _scale(inputs.new) == "k"
    convert: Callable[[Floats], Floats]
    if inputs.pairs is None:
        convert = partial(
            class_to_magnitude if from_k else magnitude_to_class, relation=inputs.relation
        )
        beyond = beyond_row(values if from_k else convert(values)) & (inputs.relation == "voronezh")
        line = {}
    else:
        x, y = inputs.pairs.T
        # An error of one unit of K is like one of 1 / 1.8 in magnitude.
        intercept, slope = orthogonal_line(x, y, (1.8 if to_k else 1) / (1.8 if from_k else 1))
        convert = np.polynomial.Polynomial([intercept, slope])
        beyond = (values < x.min()) | (values > x.max())
        line = {
            "slope": slope,
            "intercept": intercept,
            "rms": float(np.std(y - convert(x), ddof=2)),
        }
    result = np.where(np.isnan(values), inputs.kept, convert(values))
    return Tables("k" if to_k else inputs.new.lower(), result, beyond, convert, line)


def _scale(name: str) -> str:
    stem = split_unit(name)[0]
    return "k" if stem in _CLASS_NAMES else scale_name(stem.replace("м", "m")).lower()


def _column_of(table: Table, scale: str) -> Floats | None:
    """The values of the column that is named after this scale."""
    names = [name for name in table.raw.frame if _scale(name) == _scale(scale)]
    names = [name for name in names if name.lower() == scale.lower()] or names
    if names[1:]:
        raise table.error(
            '{label}: the columns "{first}" and "{second}" could both be {scale}. Rename one.',
            first=names[0],
            second=names[1],
            scale=scale,
        )
    return table.with_columns(names).numbers(names[0], -5, 20, required=False) if names else None


def _sizes(table: Table, old: str, new: str, is_named: bool) -> tuple[Floats, Floats]:
    """The values to convert, and those that have the new scale already. Either may be NaN."""
    values = None if is_named else _column_of(table, old)
    kept = np.full(len(table), np.nan)
    if values is None:
        table.cells("magnitude")
        header = table.columns["magnitude"].name
        is_other = _scale(header) in {"k", "ms", "mw", "mb", "ml"} - {_scale(old)}
        if is_other and not is_named and _scale(old) != "m":
            raise table.error(
                '{label}: no column holds {old}. If "{header}" does, give --field '
                "magnitude={header}.",
                old=old,
                header=header,
            )
        values = table.numbers("magnitude", -5, 20, required=False)
        types = table.text("magnitude_type").map(_scale)
        is_new, is_old = (types == _scale(new)).to_numpy(), types.isin(["", _scale(old)]).to_numpy()
        is_old = is_old | ((_scale(old) == "m") & (types != "k").to_numpy() & ~is_new)
        kept[is_new], values = values[is_new], np.where(is_old, values, np.nan)
        if is_new.any():
            table.warn(
                "{label}: {rows} had {new} already.", rows=count(int(is_new.sum()), "row"), new=new
            )
    if np.isnan(values).all():
        raise table.error("{label}: no row has a value of {old}.", old=old)
    if _scale(old) != "k" and (largest := np.nanmax(values)) > _LARGEST_MAGNITUDE:
        raise table.error(
            "{label}: {value:g} is too large for {old}. If it is an energy class, give --from K.",
            value=largest,
            old=old,
        )
    if lacking := int(np.sum(np.isnan(values) & np.isnan(kept))):
        table.warn(
            "{label}: {rows} with no {old} got no {new}.",
            rows=count(lacking, "row"),
            old=old,
            new=new,
        )
    return values, kept


def _pairs(table: Table, old: str, new: str) -> Floats:
    columns = [_column_of(table, scale) for scale in (old, new)]
    if columns[0] is None or columns[1] is None:
        problem = tr(
            "{label}: a fit needs a column {old} and a column {new}.",
            label=table.label,
            old=old,
            new=new,
        )
        raise InputError(f"{problem} {list_columns(table.raw.frame)}")
    pairs = np.c_[columns[0], columns[1]]
    pairs = pairs[~np.isnan(pairs).any(axis=1)]
    if len(pairs) < len(table):
        table.warn(
            "{label}: {rows} without both scales left out of the fit.",
            rows=count(len(table) - len(pairs), "row"),
        )
    if (
        len(pairs) < _LEAST_PAIRS
        or not np.ptp(pairs, axis=0).all()
        or np.corrcoef(pairs.T)[0, 1] < 0.3
    ):
        raise table.error(
            "{label}: a fit needs {least} pairs or more in which {new} rises with "
            "{old}. It has {pairs}.",
            least=_LEAST_PAIRS,
            new=new,
            old=old,
            pairs=count(len(pairs), "pair"),
        )
    return pairs
