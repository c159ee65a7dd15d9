"""What the job ``subsidence`` shows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, marked, percent, rounded, tr
from ...maps.scales import LEVEL_COLOURS
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from ._clock import clock
from ._styles import flagged_style
from .subsidence import Inputs, Tables

_SLOWED, _MOVING = (
    (marked("has slowed sharply"), LEVEL_COLOURS[4]),
    (marked("has not slowed"), "#ffffff"),
)
_CAUTION = marked(
    "A benchmark also slows when a trough settles for good. The flag asks for a look; it "
    "predicts nothing."
)


def present(inputs: Inputs, tables: Tables) -> Report:
    frame, correlations = tables.benchmarks, tables.correlations
    if few := int(np.sum(frame["surveys"] < 3)):
        warn(
            "{benchmarks} with under three surveys cannot be judged, and count as not slowed.",
            benchmarks=count(few, "benchmark"),
        )
    if np.nanmedian(frame["subsidence"]) < -3 * inputs.survey_error_mm:
        warn("Most benchmarks rise. Subsidence must be positive downwards, and z upwards.")
    assume(
        "[ours] The active phase begins on {date}. Correlations are by rank, and need four "
        "periods.",
        date=clock(tables.active_from, "%Y-%m-%d"),
    )
    assume(
        "[ours] A benchmark has slowed when its latest rate is under {share} of the median "
        "of its earlier ones, and both that median and the fall exceed twice their error. "
        "One survey is good to {mm:g} mm.",
        share=percent(inputs.slowed_share),
        mm=inputs.survey_error_mm,
    )
    slowed = frame.loc[frame["slowed"], "benchmark"].tolist()
    answer = tr(
        "{slowed:,} of {benchmarks} have slowed sharply",
        slowed=len(slowed),
        benchmarks=count(len(frame), "benchmark"),
    )
    answer += (f": {', '.join(slowed[:10])}{', …' if slowed[10:] else '.'}") if slowed else "."
    for phase, value in correlations.items():
        if not np.isnan(value):
            answer += " " + tr(
                "In the early phase, energy and rate correlate by {value:+.2f}."
                if phase == "early"
                else "In the active phase, energy and rate correlate by {value:+.2f}.",
                value=value,
            )
    totals = {"benchmarks": len(frame), "slowed": len(slowed)} | {
        f"correlation_{k}": v for k, v in correlations.items()
    }
    style = flagged_style("slowed", _SLOWED, _MOVING, sized=False) if "x" in frame else ""
    layers = {
        "benchmarks": Layer(frame, style, True),
        "periods": Layer(tables.periods, as_table=True),
    }
    title, page = tr("Subsidence and seismic energy"), partial(_page, inputs, tables)
    return Report(title, answer + inputs.remark, totals, layers, page, tr(_CAUTION))


def _plan(frame: pd.DataFrame, order: pd.DataFrame, date: str, title: str) -> Any:
    from ._plan import frame_around, plan_sheet

    points, slowed = frame[["x", "y"]].to_numpy(), frame["slowed"].to_numpy()
    subtitle = tr("Benchmarks at {date}.", date=date)
    with plan_sheet(title, subtitle, tr(_CAUTION), frame_around(points)) as plan:
        plan.marks(points[slowed], tr(_SLOWED[0]), "o", _SLOWED[1], 3.2)
        plan.marks(points[~slowed], tr(_MOVING[0]), "o", _MOVING[1], 2.2)
        plan.names(order[["x", "y"]].to_numpy(), order["benchmark"].tolist())
    return plan.sheet.figure


def _page(inputs: Inputs, tables: Tables, title: str) -> Page:
    from ._plots import benchmarks_plot, subsidence_plot

    frame, periods, edges = tables.benchmarks, tables.periods, inputs.edges
    rates, daily = periods[["rate", "energy_per_day"]].to_numpy().T
    curves = [
        (s.name, s.time, s.mm, bool(flag))
        for s, flag in zip(inputs.series, frame["slowed"], strict=True)
    ]
    draw = partial(subsidence_plot, edges, rates, daily, edges[np.sum(periods["phase"] == "early")])
    caption = tr(
        "Energy rises with subsidence at first. In the active phase it peaks when subsidence slows."
    )
    pictures = [Picture(draw, caption, "subsidence.png")]
    caption = tr("Each benchmark since its first survey.")
    pictures.append(Picture(partial(benchmarks_plot, curves), caption, "benchmarks.png"))
    order = frame.sort_values(["slowed", "earlier_rate"], ascending=False, kind="stable")
    if "x" in frame:
        draw = partial(_plan, frame, order, clock(edges[-1], "%Y-%m-%d"), title)
        pictures.append(Picture(draw, tr("The benchmarks."), "map.png"))
    top = order.head(50)
    columns = {
        tr("Benchmark"): top["benchmark"],
        "": [tr("slowed") if slowed else "" for slowed in top["slowed"]],
        tr("Latest rate, mm a day"): map(rounded, top["rate"]),
        tr("Earlier rate"): map(rounded, top["earlier_rate"]),
        tr("Subsidence, mm"): top["subsidence"].apply(rounded, digits=3),
    }
    return Page([], pictures, [Listing.of(tr("Benchmarks"), columns, 2)])
