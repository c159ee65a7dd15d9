"""What the job ``mine-history`` shows."""

from functools import partial

import numpy as np
import pandas as pd

from ..._common import count, grouped, joules, marked, percent, tr
from ...mine import DANGEROUS, VERDICTS, Outcome, Trial
from .._engine import Layer, Page, Picture, Report, assume, warn
from ._backtest import EXPLANATION, outcome_listing, outcome_row
from ._block_map import BlockMap
from ._clock import clock
from ._criteria import criteria_file
from ._events import RATES_DANGER
from ._styles import flagged_style, levels_style
from .mine_history import Inputs, Tables

_PLOTTED = 5
_CAUGHT, _MISSED = (marked("in a dangerous block"), "#ffffff"), (marked("missed"), "#1f5a8c")


def present(inputs: Inputs, tables: Tables) -> Report:
    if len(tables.events) < len(tables.large):
        warn(
            "The layer events has the largest {most:,} of {events:,}. All count in the back-test.",
            most=len(tables.events),
            events=len(tables.large),
        )
    assume(EXPLANATION)
    outcome, tested = tables.trial.outcome(tables.alarm), _backtest(tables.trial, tables.alarm)
    molchan = [
        pd.DataFrame({"score": name, "alarm_share": curve[:, 0], "missed": curve[:, 1]})
        for name, curve in tables.curves.items()
    ]
    totals = {"steps": len(inputs.moments), "large": inputs.criteria.large}
    event_style = flagged_style("caught", _CAUGHT, _MISSED, timed=True)
    return Report(
        tr("Hazard through time"),
        _answer(inputs, tables, outcome) + inputs.mine.remark,
        totals | {"large_events": len(tables.large), **outcome_row(outcome)},
        {
            "history": Layer(tables.history, levels_style(VERDICTS, timed=True)),
            "events": Layer(tables.events, event_style, True),
            "workings": inputs.workings.layer(inputs.mine.crs),
            "backtest": Layer(tested, as_table=True),
            "molchan": Layer(pd.concat(molchan, ignore_index=True), as_table=True),
        },
        partial(_page, inputs, tables, tested),
        tr(RATES_DANGER),
        texts=criteria_file(inputs.criteria),
    )


def _answer(inputs: Inputs, tables: Tables, outcome: Outcome) -> str:
    moments, trial, large = inputs.moments, tables.trial, joules(inputs.criteria.large)
    span = {"first": clock(moments[0]), "last": clock(moments[-1])}
    answer = tr("{maps} run from {first} to {last}.", maps=count(len(moments), "map"), **span) + " "
    if not len(tables.large):
        warn("No event is above {large}, so the back-test is empty. Lower --large.", large=large)
        return answer + tr(
            "No event above {large} followed them, so nothing was tested.", large=large
        )
    return answer + tr(
        "Of {events} above {large}, {caught} fell in blocks that were dangerous already, with "
        "{alarm} of the active blocks on alarm. A plain count of events would catch "
        "{plain} with as many.",
        events=count(len(tables.large), "event"),
        large=large,
        caught=percent(outcome.caught),
        alarm=percent(outcome.alarm_share),
        plain=percent(trial.caught_at(trial.events, outcome.alarm_share)),
    )


def _backtest(trial: Trial, alarm: np.ndarray) -> pd.DataFrame:
    """The criteria, then F alone and a plain count with no more blocks on alarm."""
    rows = [{"alarm": marked("level 4 or 5"), **outcome_row(trial.outcome(alarm))}]
    for name, score in ((marked("F alone"), trial.f), (marked("a plain count"), trial.events)):
        limit = np.append(np.sort(score)[::-1], -np.inf)[alarm.sum()]
        rows.append({"alarm": name, **outcome_row(trial.outcome(score > limit))})
    return pd.DataFrame(rows)


def _page(inputs: Inputs, tables: Tables, tested: pd.DataFrame, title: str) -> Page:
    from ._block_plan import draw_plan
    from ._plots import f_history_plot, molchan_plot

    record, lattice, moments = inputs.mine.record, inputs.lattice, inputs.moments
    history, large, curves = tables.history, tables.large, tables.curves
    last = BlockMap(inputs.mine, moments[-1], inputs.criteria, lattice)
    subtitle = tr("The last map, {at}.", at=clock(last.at))
    series = {}
    for x, y in history.groupby(["x", "y"])["f"].max().nlargest(_PLOTTED).index:
        here = history[(history["x"] == x) & (history["y"] == y)]
        f = np.zeros(len(moments))
        f[np.searchsorted(moments, here["time"].to_numpy(moments.dtype))] = here["f"]
        offset = record.xyz[large, :2] - (x, y)
        struck = ((offset >= -lattice.size / 2) & (offset < lattice.size / 2)).all(axis=1)
        series[f"x {x:.10g}, y {y:.10g}"] = f, record.time[large[struck]]
    limit, ours = last.criteria.limits(lattice.plan)[0][DANGEROUS - 1], tested.iloc[0]
    point = {tr("level 4 or 5"): (ours["alarm_share"], 1 - ours["caught"])}
    draw = partial(molchan_plot, {"F": curves["f"], tr("a plain count"): curves["count"]}, point)
    caption = tr("What each limit would have missed, against how much it puts on alarm.")
    pictures = [Picture(draw, caption, "molchan.png")]
    caption = tr("A star stands at the F of the last map before its event.")
    pictures.append(
        Picture(partial(f_history_plot, moments, series, limit), caption, "history.png")
    )
    draw = partial(draw_plan, last, title, subtitle, inputs.workings)
    pictures.append(Picture(draw, tr("In QGIS, the layer history plays all the maps."), "map.png"))
    headlines = [
        (grouped(ours["hits"]), tr("hits")),
        (grouped(ours["misses"]), tr("misses")),
        (grouped(ours["false_alarms"]), tr("false alarms, in block-steps")),
        (percent(ours["alarm_share"]), tr("of active blocks on alarm")),
    ]
    return Page(headlines, pictures, [outcome_listing(tested)])
