"""The job ``convert-magnitude``: from one scale of size to another."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._common.arrays import Bools, Floats
from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count, fixed
from ..blasts._size import beyond_row, class_to_magnitude, magnitude_to_class, orthogonal_line
from ..io.columns import joined, with_results
from ..io.headers import list_columns, split_unit
from ..io.positions import has_position
from ..io.report import Picture, Report
from ..io.table import Table
from ..maps import qml
from ..maps.scales import step_scale
from ..shaking._magnitudes import scale_name
from .context import Run
from .result import Layer, Result

_LEAST_PAIRS, _LARGEST_MAGNITUDE = 5, 10.5
_CLASS_NAMES = ("класс", "класс_k", "класс_к", "энергетический_класс", "energy_class")


@dataclass(frozen=True)
class _Relation:
    sentence: str
    convert: Callable[[Floats], Floats]
    is_beyond: Callable[[Floats], Bools]
    pairs: Floats | None = None
    facts: dict[str, float] | None = None


def compute(run: Run) -> Result:
    table, old, new = run.table("events"), run["from"].strip(), run["to"].strip()
    if _scale(old) == _scale(new):
        raise InputError(tr("--from {old} and --to {new} are the same scale.", old=old, new=new))
    values, kept = _sizes(run, table, old, new)
    is_fitted = run["pairs"] is not None or run["relation"] == "fit"
    relation = _fitted(run, table, old, new) if is_fitted else _published(run["relation"], old, new)
    result = np.where(np.isnan(values), kept, relation.convert(values))
    beyond = relation.is_beyond(values)
    if beyond.any():
        run.warn(
            tr(
                "{values} beyond the range of the relation: see the column extrapolated.",
                values=count(int(beyond.sum()), "value"),
            )
        )
    column = "k" if _scale(new) == "k" else new.lower()
    results = {column: result, "extrapolated": beyond}
    layer = Layer(joined(table, {}, results), as_table=True)
    if has_position(table):
        frame = with_results(table, run.positions("events", table), results)
        scale = step_scale(new, result)
        style = qml.signs_style(scale, qml.class_of(qml.quoted(column), scale), has_gaps=True)
        layer = Layer(frame, style, True)
    done = int(np.sum(~np.isnan(values)))

    def report() -> Report:
        from ..maps.blast_plots import relation_plot

        png = relation_plot(old, new, relation.convert, values, relation.pairs)
        title = run["title"] or tr("From {old} to {new}", old=old, new=new)
        return Report(title, [], [Picture(png, relation.sentence, "relation.png")])

    answer = tr(
        "{events} converted from {old} to {new}.", events=count(done, "event"), old=old, new=new
    )
    answer += f" {relation.sentence}"
    totals = {"events": len(table), "converted": done, "extrapolated": beyond.sum()}
    return Result(answer, totals | (relation.facts or {}), {"events": layer}, report)


def _scale(name: str) -> str:
    stem = split_unit(name)[0]
    return "k" if stem in _CLASS_NAMES else scale_name(stem.replace("м", "m")).lower()


def _column_of(table: Table, scale: str) -> Floats | None:
    """The values of the column that is named after this scale."""
    names = [name for name in table.raw.frame if _scale(name) == _scale(scale)]
    names = [name for name in names if name.lower() == scale.lower()] or names
    if names[1:]:
        raise InputError(
            tr(
                '{label}: the columns "{first}" and "{second}" could both be {scale}. Rename one.',
                label=table.label,
                first=names[0],
                second=names[1],
                scale=scale,
            )
        )
    return table.with_columns(names).numbers(names[0], -5, 20, required=False) if names else None


def _sizes(run: Run, table: Table, old: str, new: str) -> tuple[Floats, Floats]:
    """The values to convert, and those that have the new scale already. Either may be NaN."""
    values = None if run.is_named("events", "magnitude") else _column_of(table, old)
    kept = np.full(len(table), np.nan)
    if values is None:
        table.cells("magnitude")
        header = table.columns["magnitude"].name
        is_other = _scale(header) in {"k", "ms", "mw", "mb", "ml"} - {_scale(old)}
        if is_other and not run.is_named("events", "magnitude") and _scale(old) != "m":
            raise InputError(
                tr(
                    '{label}: no column holds {old}. If "{header}" does, give --field '
                    "magnitude={header}.",
                    label=table.label,
                    old=old,
                    header=header,
                )
            )
        values = table.numbers("magnitude", -5, 20, required=False)
        types = table.text("magnitude_type").map(_scale)
        is_new, is_old = (types == _scale(new)).to_numpy(), types.isin(["", _scale(old)]).to_numpy()
        is_old = is_old | ((_scale(old) == "m") & (types != "k").to_numpy() & ~is_new)
        kept[is_new], values = values[is_new], np.where(is_old, values, np.nan)
        if is_new.any():
            run.warn(
                tr(
                    "{label}: {rows} had {new} already.",
                    label=table.label,
                    rows=count(int(is_new.sum()), "row"),
                    new=new,
                )
            )
    if np.isnan(values).all():
        raise InputError(tr("{label}: no row has a value of {old}.", label=table.label, old=old))
    if _scale(old) != "k" and (largest := np.nanmax(values)) > _LARGEST_MAGNITUDE:
        raise InputError(
            tr(
                "{label}: {value:g} is too large for {old}. If it is an energy class, give "
                "--from K.",
                label=table.label,
                value=largest,
                old=old,
            )
        )
    if lacking := int(np.sum(np.isnan(values) & np.isnan(kept))):
        run.warn(
            tr(
                "{label}: {rows} with no {old} got no {new}.",
                label=table.label,
                rows=count(lacking, "row"),
                old=old,
                new=new,
            )
        )
    return values, kept


def _published(name: str, old: str, new: str) -> _Relation:
    scales = {_scale(old), _scale(new)}
    if "k" not in scales or not scales <= {"k", "m", "ms", "ml", "magnitude"}:
        raise InputError(
            tr(
                "--relation {relation} is between K and M or MS. For {old} and {new}, give --pairs "
                "to fit.",
                relation=name,
                old=old,
                new=new,
            )
        )
    from_k = _scale(old) == "k"

    def convert(values: Floats) -> Floats:
        return (class_to_magnitude if from_k else magnitude_to_class)(values, name)

    def is_beyond(values: Floats) -> Bools:
        return beyond_row(values if from_k else convert(values)) & (name == "voronezh")

    said = (
        tr("The relation is Rautian's.")
        if name == "rautian"
        else tr("The relation is that of the Voronezh massif, for K from 2 to 9.")
    )
    return _Relation(said, convert, is_beyond)


def _fitted(run: Run, events: Table, old: str, new: str) -> _Relation:
    if run["relation"] == "voronezh":
        raise InputError(tr("give either --relation voronezh or --pairs, not both."))
    table = events if run["pairs"] is None else run.table("pairs")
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
        run.warn(
            tr(
                "{label}: {rows} without both scales left out of the fit.",
                label=table.label,
                rows=count(len(table) - len(pairs), "row"),
            )
        )
    if (
        len(pairs) < _LEAST_PAIRS
        or not np.ptp(pairs, axis=0).all()
        or np.corrcoef(pairs.T)[0, 1] < 0.3
    ):
        raise InputError(
            tr(
                "{label}: a fit needs {least} pairs or more in which {new} rises with "
                "{old}. It has {pairs}.",
                label=table.label,
                least=_LEAST_PAIRS,
                new=new,
                old=old,
                pairs=count(len(pairs), "pair"),
            )
        )
    # An error of one unit of K is like one of 1 / 1.8 in magnitude.
    units = [1.8 if _scale(scale) == "k" else 1.0 for scale in (old, new)]
    intercept, slope = orthogonal_line(pairs[:, 0], pairs[:, 1], units[1] / units[0])
    rms = float(np.std(pairs[:, 1] - intercept - slope * pairs[:, 0], ddof=2))
    run.assume(
        tr(
            "[ours] The fit is an orthogonal regression, since both scales have errors. It is "
            "the same line both ways."
        )
    )
    line = f"{new} = {slope:.3f} {old} {'+' if intercept >= 0 else '−'} {abs(intercept):.3f}"
    return _Relation(
        tr(
            "The fit to {pairs} is {line}, with a scatter of {rms}.",
            pairs=count(len(pairs), "pair"),
            line=line,
            rms=fixed(rms, 2),
        ),
        lambda values: intercept + slope * values,
        lambda values: (values < pairs[:, 0].min()) | (values > pairs[:, 0].max()),
        pairs,
        {"slope": slope, "intercept": intercept, "rms": rms},
    )
