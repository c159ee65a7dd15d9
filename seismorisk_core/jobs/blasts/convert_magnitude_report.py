"""What the job ``convert-magnitude`` shows."""

from functools import partial

import numpy as np

from ..._common import count, fixed, tr
from ...io.columns import joined, with_results
from ...maps import qml
from ...maps.scales import step_scale
from .._engine import Layer, Page, Picture, Report, assume, warn
from .convert_magnitude import Inputs, Tables


def present(inputs: Inputs, tables: Tables) -> Report:
    table, old, new, sentence = inputs.table, inputs.old, inputs.new, _relation(inputs, tables.line)
    if beyond := int(tables.beyond.sum()):
        warn(
            "{values} beyond the range of the relation: see the column extrapolated.",
            values=count(beyond, "value"),
        )
    results = {tables.column: tables.result, "extrapolated": tables.beyond}
    layer = Layer(joined(table, {}, results), as_table=True)
    if inputs.where:
        scale = step_scale(new, tables.result)
        style = qml.signs_style(
            scale, qml.class_of(qml.quoted(tables.column), scale), has_gaps=True
        )
        layer = Layer(with_results(table, inputs.where, results), style, True)

    def page(_: str) -> Page:
        from ._plots import relation_plot

        draw = partial(relation_plot, old, new, tables.convert, inputs.values, inputs.pairs)
        return Page([], [Picture(draw, sentence, "relation.png")])

    done = int(np.sum(~np.isnan(inputs.values)))
    answer = tr(
        "{events} converted from {old} to {new}.", events=count(done, "event"), old=old, new=new
    )
    totals = {"events": len(table), "converted": done, "extrapolated": beyond, **tables.line}
    title = tr("From {old} to {new}", old=old, new=new)
    return Report(title, f"{answer} {sentence}", totals, {"events": layer}, page)


def _relation(inputs: Inputs, line: dict[str, float]) -> str:
    if inputs.pairs is None:
        return tr(
            "The relation is Rautian's."
            if inputs.relation == "rautian"
            else "The relation is that of the Voronezh massif, for K from 2 to 9."
        )
    assume(
        "[ours] The fit is an orthogonal regression, since both scales have errors. It is "
        "the same line both ways."
    )
    sign = "+" if line["intercept"] >= 0 else "−"
    return tr(
        "The fit to {pairs} is {line}, with a scatter of {rms}.",
        pairs=count(len(inputs.pairs), "pair"),
        line=f"{inputs.new} = {line['slope']:.3f} {inputs.old} {sign} {abs(line['intercept']):.3f}",
        rms=fixed(line["rms"], 2),
    )
