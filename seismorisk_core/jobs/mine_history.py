"""The job ``mine-history``: the plan through time, and its back-test."""

import re
from collections.abc import Iterator
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from .._common.errors import InputError
from .._common.language import grouped, marked, tr
from .._common.limits import MOST_BLOCKS, within
from .._common.words import count, joules, percent
from ..io.local import layer_of
from ..io.report import Picture, Report
from ..io.times import Times, spoken
from ..maps.mine_styles import flagged_style, levels_style
from ..mine._backtest import Trial, run_trial
from ..mine._blocks import Blocks, rate_blocks, worst_blocks
from ..mine._criteria import DANGEROUS, VERDICTS
from ..mine._lattice import Lattice
from ..mine._record import DAY, Record, days
from .context import Run
from .mine_parts.backtest import EXPLANATION, outcome_listing, outcome_row
from .mine_parts.block_map import BlockMap, centres_of, lattice_of, squares
from .mine_parts.criteria import criteria_file, criteria_of
from .mine_parts.events import RATES_DANGER, read_mine, time_option
from .mine_parts.workings import Workings, read_workings
from .result import Layer, Result

_MOST_STEPS = 10_000
_PLOTTED = 5
_CAUGHT, _MISSED = (marked("in a dangerous block"), "#ffffff"), (marked("missed"), "#1f5a8c")


def compute(run: Run) -> Result:
    criteria, mine = criteria_of(run), read_mine(run, need_z=not run["plan"])
    record, lattice = mine.record, lattice_of(run, mine, criteria)
    workings = read_workings(run, mine.crs, record.xyz)
    moments, step = _moments(run, record)
    plans: list[dict[str, Any]] = []
    with run.stage(tr("Stepping through time"), 0.1, 0.6) as progress:

        def maps() -> Iterator[tuple[np.datetime64, Blocks]]:
            total = 0
            for at in moments:
                blocks = rate_blocks(record, at, criteria, lattice)
                plans.append(_plan(blocks, lattice, at, step))
                total += len(plans[-1]["x"])
                within(
                    total,
                    MOST_BLOCKS,
                    tr("the history would have over {} rows"),
                    tr("Take a longer --step."),
                )
                progress(len(plans) / len(moments))
                yield at, blocks

        trial = run_trial(record, maps(), step, criteria.large, lattice)
    rows = pd.DataFrame({name: np.concatenate([plan[name] for plan in plans]) for name in plans[0]})
    history = layer_of(
        rows, squares(rows[["x", "y"]].to_numpy(), lattice.size), mine.crs, "Polygon"
    )
    alarm = trial.alarms(criteria, lattice.plan)
    outcome, tested = trial.outcome(alarm), _backtest(trial, alarm)
    ahead = record.between(moments[0], moments[-1] + step)
    large = ahead.start + np.flatnonzero(record.energy[ahead] > criteria.large)
    caught = np.append(alarm, False)[trial.struck]
    shown = np.argsort(-record.energy[large], kind="stable")[: int(run["max_events"])]
    if len(shown) < len(large):
        run.warn(
            tr(
                "The layer events has the largest {most:,} of {events:,}. All count in the "
                "back-test.",
                most=len(shown),
                events=len(large),
            )
        )
    curves = {"f": trial.molchan(trial.f), "count": trial.molchan(trial.events)}
    molchan = pd.concat(
        [
            pd.DataFrame({"score": name, "alarm_share": c[:, 0], "missed": c[:, 1]})
            for name, c in curves.items()
        ],
        ignore_index=True,
    )
    run.assume(tr(EXPLANATION))
    answer = tr(
        "{maps} run from {first} to {last}.",
        maps=count(len(moments), "map"),
        first=spoken(moments[0]),
        last=spoken(moments[-1]),
    )
    if len(large):
        answer += " " + tr(
            "Of {events} above {large}, {caught} fell in blocks that were dangerous already, with "
            "{alarm} of the active blocks on alarm. A plain count of events would catch "
            "{plain} with as many.",
            events=count(len(large), "event"),
            large=joules(criteria.large),
            caught=percent(outcome.caught),
            alarm=percent(outcome.alarm_share),
            plain=percent(trial.caught_at(trial.events, outcome.alarm_share)),
        )
    else:
        answer += " " + tr(
            "No event above {large} followed them, so nothing was tested.",
            large=joules(criteria.large),
        )
        run.warn(
            tr(
                "No event is above {large}, so the back-test is empty. Lower --large.",
                large=joules(criteria.large),
            )
        )
    layers = {
        "history": Layer(history, levels_style(VERDICTS, timed=True)),
        "events": Layer(
            mine.points(large[shown], {"caught": caught[shown]}),
            flagged_style("caught", _CAUGHT, _MISSED, timed=True),
            True,
        ),
        "workings": workings.layer(mine.crs),
        "backtest": Layer(tested, as_table=True),
        "molchan": Layer(molchan, as_table=True),
    }
    totals = {
        "steps": len(moments),
        "large": criteria.large,
        "large_events": len(large),
        **outcome_row(outcome),
    }

    def report() -> Report:
        last = BlockMap(mine, moments[-1], criteria, lattice)
        return _report(run, last, workings, history, moments, large, curves, tested)

    return Result(
        answer + mine.remark,
        totals,
        layers,
        report,
        tr(RATES_DANGER),
        texts=criteria_file(criteria),
    )


def _moments(run: Run, record: Record) -> tuple[Times, np.timedelta64]:
    written = re.fullmatch(r"(\d{0,6}\.?\d{1,12})\s*([dh]?)", str(run["step"]).strip().lower())
    step = days(float(written[1]) / (24 if written[2] == "h" else 1)) if written else days(0)
    if step < days(1 / 1440):
        raise InputError(
            tr('--step "{step}" must be a number of days, or of hours as 8h.', step=run["step"])
        )
    end = time_option(run, "end", time_option(run, "at", record.time[-1]))
    midnight = (record.time[0].astype("datetime64[D]") + DAY).astype(record.time.dtype)
    start = time_option(run, "start", midnight if midnight <= end else record.time[0])
    if start > end or end < record.time[0]:
        raise InputError(
            tr(
                "no map lies from {start} to {end}. Check --start and --end: the record runs "
                "from {first} to {last}.",
                start=spoken(start),
                end=spoken(end),
                first=spoken(record.time[0]),
                last=spoken(record.time[-1]),
            )
        )
    steps = int((end - start) // step) + 1
    if steps > _MOST_STEPS:
        raise InputError(
            tr(
                "--step would make {steps:,} maps, and the limit is {limit:,}.",
                steps=steps,
                limit=_MOST_STEPS,
            )
        )
    return start + step * np.arange(steps), step


def _plan(
    blocks: Blocks, lattice: Lattice, at: np.datetime64, step: np.timedelta64
) -> dict[str, Any]:
    columns, worst = worst_blocks(blocks, lattice, in_plan=True)
    x, y, _ = centres_of(lattice, columns, lattice.size).T
    return {
        "time": np.full(len(x), at),
        "until": np.full(len(x), at + step),
        "x": x,
        "y": y,
        "z": centres_of(lattice, blocks.key[worst], lattice.edge)[:, 2],
        **{name: getattr(blocks, name)[worst] for name in ("n", "f", "max_energy", "level")},
    }


def _backtest(trial: Trial, alarm: np.ndarray) -> pd.DataFrame:
    """The criteria, then F alone and a plain count with no more blocks on alarm."""
    rows = [{"alarm": marked("level 4 or 5"), **outcome_row(trial.outcome(alarm))}]
    for name, score in ((marked("F alone"), trial.f), (marked("a plain count"), trial.events)):
        limit = np.append(np.sort(score)[::-1], -np.inf)[alarm.sum()]
        rows.append({"alarm": name, **outcome_row(trial.outcome(score > limit))})
    return pd.DataFrame(rows)


def _report(
    run: Run,
    last: BlockMap,
    workings: Workings,
    history: gpd.GeoDataFrame,
    moments: Times,
    large: np.ndarray,
    curves: dict[str, np.ndarray],
    tested: pd.DataFrame,
) -> Report:
    from ..maps.mine_plots import f_history_plot, molchan_plot

    title = run["title"] or tr("Hazard through time")
    record, lattice = last.mine.record, last.lattice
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
    pictures = [
        Picture(
            molchan_plot({"F": curves["f"], tr("a plain count"): curves["count"]}, point),
            tr("What each limit would have missed, against how much it puts on alarm."),
            "molchan.png",
        ),
        Picture(
            f_history_plot(moments, series, limit),
            tr("A star stands at the F of the last map before its event."),
            "history.png",
        ),
        Picture(
            last.draw(title, tr("The last map, {at}.", at=spoken(last.at)), workings),
            tr("In QGIS, the layer history plays all the maps."),
            "map.png",
        ),
    ]
    figures = [
        (grouped(ours["hits"]), tr("hits")),
        (grouped(ours["misses"]), tr("misses")),
        (grouped(ours["false_alarms"]), tr("false alarms, in block-steps")),
        (percent(ours["alarm_share"]), tr("of active blocks on alarm")),
    ]
    return Report(title, figures, pictures, [outcome_listing(tested)])
