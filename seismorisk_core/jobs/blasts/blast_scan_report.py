"""What the job ``blast-scan`` shows."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ..._common import count, duration, fixed, percent, tr
from ...blasts import RELIABLE, SAME_BLAST_S
from ...io.columns import point_layer
from ...io.times import from_seconds, spoken
from ...maps import qml
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .blast_scan import Inputs, Tables

_LISTED = 50


def present(inputs: Inputs, tables: Tables) -> Report:
    candidates, gaps, span = tables.candidates, tables.gaps, tables.span
    for file in tables.damaged:
        inputs.archive.tell_damage(Path(file))
    if lost := float(np.diff(tables.blind).sum()):
        warn(
            "The records do not cover {lost}, or {share} of the time. A blast then would be "
            "missed: see gaps.csv.",
            lost=duration(lost),
            share=percent(lost / np.ptp(span)),
        )
    if (partly := gaps["seconds"].sum() - lost * len(inputs.channels)) > 1:
        warn("Single channels lack {lost} in all, while others went on.", lost=duration(partly))
    assume(
        "[ours] Matches within {seconds:g} s of each other are one candidate. It gets the "
        "quarry and the correlation of the best of them.",
        seconds=SAME_BLAST_S,
    )
    reliable = int(np.sum(candidates["correlation"] >= RELIABLE))
    start, end = (spoken(time) for time in from_seconds(span))

    return Report(
        tr("Candidate blasts"),
        tr(
            "{candidates} found from {start} to {end}, {reliable:,} with a correlation of "
            "{limit:g} or more.",
            candidates=count(len(candidates), "candidate"),
            start=start,
            end=end,
            reliable=reliable,
            limit=RELIABLE,
        ),
        {
            "candidates": len(candidates),
            "templates": len(inputs.templates),
            "span_seconds": np.ptp(span),
            "uncovered_seconds": lost,
        },
        {
            "candidates": Layer(point_layer(candidates), qml.marks_style("quarry", "square"), True),
            "gaps": Layer(gaps, as_table=True),
        },
        lambda _: _page(tables),
        tr(
            "An earthquake beside a quarry can match too. blast-identify adds the evidence of "
            "sound."
        ),
    )


def _page(tables: Tables) -> Page:
    from ._plots import candidates_plot

    candidates = tables.candidates
    times = pd.to_datetime(candidates["time"]).dt.tz_localize(None).to_numpy()
    dots = times, candidates["correlation"].to_numpy(), candidates["quarry"].to_numpy()
    spans = from_seconds(tables.span), from_seconds(tables.blind)
    draw = partial(candidates_plot, *dots, *spans, RELIABLE)
    rows = [
        [r.time[:21].replace("T", " "), r.quarry, fixed(r.correlation, 2), str(r.channels)]
        for r in candidates.nlargest(_LISTED, "correlation").sort_index().itertuples()
    ]
    header = [tr("Origin time, UTC"), tr("Quarry"), tr("Correlation"), tr("Channels")]
    picture = Picture(draw, tr("Grey is time with no record."), "candidates.png")
    return Page([], [picture], [Listing(tr("The best candidates"), header, rows, 2)])
