"""What the job ``pick`` shows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, tr
from ...io.records import Motion
from ...io.times import iso
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from ._clock import clock
from .pick import Inputs, Tables

_PLOTTED = 4


def present(inputs: Inputs, tables: Tables) -> Report:
    picks, names, triggers = tables.picks, tables.names, inputs.triggers
    if unclear := tables.unclear:
        warn(
            "{records} with no clear onset, or starting after it, gave no pick.",
            records=count(unclear, "sensor record"),
        )
    if empty := sorted(set(range(len(triggers))) - set(picks["event"])):
        warn(
            "{triggers} gave no pick at all, such as {name}.",
            triggers=count(len(empty), "trigger"),
            name=names[empty[0]],
        )
    assume(
        "[ours] Records that overlap in time hold one event. P is found by STA/LTA and "
        "refined by AIC; S by AIC across the P wave's motion."
    )
    if only_p := int(np.sum(picks.groupby("event")["phase"].nunique() == 1)):
        warn(
            "{events} got no S at any sensor. If P is weak there, S may have been taken for it.",
            events=count(only_p, "event"),
        )
    phases = picks["phase"].value_counts()
    totals = {
        "events": picks["event"].nunique(),
        "p_picks": phases.get("P", 0),
        "s_picks": phases.get("S", 0),
    }
    table = picks.assign(
        event=np.array(names, object)[picks["event"]], time=iso(picks["time"].to_numpy())
    )

    def page(title: str) -> Page:
        pictures: list[Picture] = []
        caption = tr("Each sensor's strongest component, scaled to its own peak.")
        for event in picks["event"].value_counts().index[:_PLOTTED]:
            motions, own = inputs.records.during(*triggers[event]), picks[picks["event"] == event]
            draw = partial(_section, names[event], motions, own)
            pictures.append(Picture(draw, caption, "" if pictures else "picks.png"))
        counts = pd.crosstab(table["event"], table["phase"]).reindex(
            columns=["P", "S"], fill_value=0
        )
        rows = [[str(name), str(p), str(s)] for name, p, s in counts.head(50).itertuples()]
        return Page([], pictures, [Listing(tr("Picks"), [tr("Event"), "P", "S"], rows)])

    answer = tr(
        "{events} got {p_picks:,} P and {s_picks:,} S picks, ready for the job locate.",
        events=count(totals["events"], "event"),
        p_picks=totals["p_picks"],
        s_picks=totals["s_picks"],
    )
    return Report(
        tr("P and S onsets"),
        answer,
        totals,
        {"picks": Layer(table, as_table=True)},
        page,
        tr("Automatic S picks are less sure than P. Look at them."),
    )


def _section(name: str, motions: list[Motion], picks: pd.DataFrame) -> Any:
    from ._plots import record_section

    zero, traces = picks["time"].to_numpy()[0], []
    for motion in motions:
        own = picks[picks["station"] == motion.station]
        onsets = dict(
            zip(own["phase"], (own["time"].to_numpy() - zero) / np.timedelta64(1, "s"), strict=True)
        )
        if motion.data.size:
            samples = motion.data[motion.data.std(axis=1).argmax()]
            seconds = np.arange(len(samples)) / motion.rate - motion.seconds_to(zero)
            traces.append((motion.station, seconds, samples, onsets))
    traces.sort(key=lambda trace: trace[3].get("P", np.inf))
    return record_section(f"{name}, {clock(zero)}", traces)
