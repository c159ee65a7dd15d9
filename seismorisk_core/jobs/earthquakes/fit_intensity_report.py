"""What the job ``fit-intensity`` shows."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..._common import count, grouped, tr
from ...risk import model_text
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from ._attenuation import written
from ._method import FITTED_FILE
from ._observations_report import residuals_style
from .fit_intensity import Inputs, Tables

_FEW_EVENTS, _LISTED = 10, 100


def present(inputs: Inputs, tables: Tables) -> Report:
    events, bias = len(inputs.labels), tables.start_bias
    _tell(events, inputs.keep, inputs.model.calibration is not None)
    totals = {"observations": len(inputs.table), "events": events, "start_bias": bias}
    for row in tables.coefficients.itertuples():
        totals |= {row.coefficient: row.value, f"{row.coefficient}_error": row.error}
    answer = tr(
        "{equation} fits {intensities:,} intensities of {earthquakes} with a scatter of "
        "{scatter:.2f} points.",
        equation=written(tables.equation),
        intensities=len(inputs.table),
        earthquakes=count(events, "earthquake"),
        scatter=tables.scatter,
    )
    answer += tr(
        " The equation it began with runs {bias:.2f} points above them."
        if bias > 0
        else " The equation it began with runs {bias:.2f} points below them.",
        bias=abs(bias),
    )
    fitted = replace(inputs.model, name="fitted intensity", calibration=None)
    fitted = replace(fitted, equation=tables.equation, scatter=tables.scatter)
    return Report(
        tr("The intensity equation, fitted to surveys"),
        answer,
        totals,
        {
            "observations": Layer(
                tables.observations, residuals_style() if inputs.where else "", True
            ),
            "events": Layer(tables.events, as_table=True),
            "coefficients": Layer(tables.coefficients, as_table=True),
        },
        lambda _: _page(inputs, tables),
        tr(
            "It holds for Ms {least:.1f} to {most:.1f}, {near:.0f} to {far:.0f} km from the focus. "
            "Surveys list damaged places rather than unshaken ones, which flattens b and nu.",
            least=inputs.ms.min(),
            most=inputs.ms.max(),
            near=inputs.range_km.min(),
            far=inputs.range_km.max(),
        ),
        texts={FITTED_FILE: model_text(fitted)},
    )


def _tell(events: int, keep: list[str], was_calibrated: bool) -> None:
    assume(
        "[ours] Least squares, with each earthquake weighing alike. The errors come from leaving "
        "out one earthquake at a time. The intensities are taken as MSK-64, on average soil."
    )
    if keep:
        assume("Held, not fitted: {terms}.", terms=", ".join(keep))
    if events < _FEW_EVENTS:
        warn("The fit rests on only {events} earthquakes, so its errors are rough.", events=events)
    if was_calibrated:
        warn(
            "The model's fit to deaths went with its old equation, and was left out. Run "
            "fit-losses again."
        )


def _page(inputs: Inputs, tables: Tables) -> Page:
    from ._plots import residual_plot

    headlines, events = [], tables.events
    for term, value, error in tables.coefficients.itertuples(index=False):
        name = tr("scatter, points") if term == "scatter" else term
        held = f"{value:.2f}", tr("{term}, held", term=name)
        headlines.append((f"{value:.2f} ± {error:.2f}", name) if error else held)
    range_km, residuals = inputs.range_km, tables.observations["residual"].to_numpy()
    rings = pd.DataFrame(np.c_[range_km, residuals]).groupby(np.round(6 * np.log10(range_km)))
    by_distance = range_km, residuals, rings.mean().to_numpy(), tr("Distance from the focus, km")
    by_size = inputs.ms, residuals, events[["ms", "residual"]].to_numpy(), tr("Magnitude Ms")
    draw = partial(residual_plot, *by_distance, logarithmic=True)
    caption = tr("A trend with distance means that nu does not fit.")
    pictures = [Picture(draw, caption, "residuals_distance.png")]
    caption = tr("A trend with magnitude means that b does not fit.")
    pictures.append(Picture(partial(residual_plot, *by_size), caption, "residuals_magnitude.png"))
    header = [tr("Earthquake"), "Ms", tr("Observations"), tr("Mean residual, points")]
    rows = [
        [e.event, f"{e.ms:.1f}", grouped(e.observations), f"{e.residual:+.2f}"]
        for e in events.head(_LISTED).itertuples()
    ]
    note = tr("The first {n}; the tables beside this page have all.", n=_LISTED)
    listing = Listing(
        tr("The earthquakes"), header, rows, note=note if len(events) > _LISTED else ""
    )
    return Page(headlines, pictures, [listing])
