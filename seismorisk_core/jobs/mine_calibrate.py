"""The job ``mine-calibrate``: a mine's own criteria, with the evidence for each."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import marked, tr, using_language
from .._common.words import count, joules, percent
from ..io.times import spoken
from ..mine._backtest import Trial, run_trial
from ..mine._blocks import rate_blocks
from ..mine._calibration import (
    Bend,
    Sensitivity,
    balanced_e_k,
    choose_limits,
    find_bend,
    fit_sensitivity,
    two_digits,
)
from ..mine._criteria import Criteria, criteria_text
from ..mine._lattice import Lattice
from ..mine._record import DAY, Record
from .context import Run
from .mine_parts.backtest import EXPLANATION, outcome_row
from .mine_parts.calibration_report import (
    KINDS,
    LIMITS,
    Calibration,
    calibration_report,
    evidence_of,
)
from .mine_parts.criteria import criteria_of
from .mine_parts.events import RATES_DANGER, read_mine, time_option
from .result import Layer, Result

_SIX_MONTHS, _FEW_LARGE = 180, 30
_TOO_MANY_ALARMS = 0.3


def compute(run: Run) -> Result:
    start, mine = criteria_of(run), read_mine(run, need_z=not run["plan"])
    record, split = mine.record, _split(run, mine.record)
    early = record.until(split)
    sensitivity = fit_sensitivity(early.energy)
    bend = find_bend(early.energy, sensitivity.complete)
    criteria = _energies(run, start, early.energy, sensitivity, bend)
    start = replace(start, large=criteria.large)
    rows, later = [], {}
    kinds = [True] if run["plan"] else [False, True]
    with run.stage(tr("Testing through time"), 0.1, 0.7) as progress:
        for plan in kinds:
            lattice = Lattice(record.xyz, start.edge, start.origin, plan, run["overlap"])
            fitted = _trial(early, record.time[0], criteria, lattice)
            limits = choose_limits(fitted, run["catch"], criteria.large)
            changes: dict[str, Any] = dict(zip(LIMITS[plan], limits, strict=True))
            criteria = replace(criteria, **changes)
            later[plan] = _trial(record, split, criteria, lattice)
            trials = (
                (marked("calibrated"), marked("earlier"), fitted, criteria),
                ("calibrated", marked("later"), later[plan], criteria),
                (marked("starting"), "later", _trial(record, split, start, lattice), start),
            )
            for name, part, trial, used in trials:
                outcome = trial.outcome(trial.alarms(used, plan))
                rows.append(
                    {"blocks": KINDS[plan], "criteria": name, "part": part, **outcome_row(outcome)}
                )
            _check_limits(run, plan, *rows[-3:-1])
            progress(len(later) / len(kinds))
    tested = pd.DataFrame(rows)
    found = Calibration(start, criteria, early.energy, sensitivity, bend, later, tested)
    unseen = tested[(tested["criteria"] == "calibrated") & (tested["part"] == "later")]
    _tell(run, early, split)
    if len(later[True].struck):
        answer = _answer(criteria, unseen, run["catch"])
    else:
        answer = tr(
            "The criteria are fitted, but not tested: the later part has no event above {large}.",
            large=joules(criteria.large),
        )
        run.warn(answer)
    totals = {
        name: getattr(criteria, name)
        for name in ("e_min", "e_k", "e_cr", "large", *LIMITS[False], *LIMITS[True])
    }
    totals |= {
        "split": spoken(split),
        "later": unseen.drop(columns=["criteria", "part"]).to_dict("records"),
    }
    with using_language("en"):
        heading = f"Fitted to {mine.table.label}, from {spoken(record.time[0])} to {spoken(split)}"
        heading += ", for use with --overlap." if run["overlap"] else "."
        text = criteria_text(criteria, heading, evidence_of(run, found))
    return Result(
        answer + mine.remark,
        totals,
        {"backtest": Layer(tested, as_table=True)},
        lambda: calibration_report(run, mine, found),
        tr(RATES_DANGER),
        texts={"criteria.toml": text},
    )


def _split(run: Run, record: Record) -> np.datetime64:
    first, last = record.time[[0, -1]]
    usual = (first + (last - first) * 2 // 3).astype("datetime64[D]").astype(first.dtype)
    split = time_option(run, "split", usual)
    if not first + 3 * DAY <= split < last:
        raise InputError(
            tr(
                "the record, from {first} to {last}, must have some days before the split at "
                "{split}, and some after it. Give a longer record, or another --split.",
                first=spoken(first),
                last=spoken(last),
                split=spoken(split),
            )
        )
    if (length := (last - first) / DAY) < _SIX_MONTHS:
        run.warn(
            tr(
                "The record is {length:.0f} days long. The method asks for six months.",
                length=length,
            )
        )
    return split


def _trial(record: Record, since: np.datetime64, criteria: Criteria, lattice: Lattice) -> Trial:
    moments = np.arange(since, record.time[-1], DAY)
    maps = ((at, rate_blocks(record, at, criteria, lattice)) for at in moments)
    return run_trial(record, maps, DAY, criteria.large, lattice)


def _energies(
    run: Run, start: Criteria, energy: Floats, sensitivity: Sensitivity, bend: Bend | None
) -> Criteria:
    e_min = two_digits(10**sensitivity.half)
    e_cr = two_digits(10**bend.at) if bend else max(start.e_cr, two_digits(30 * e_min))
    if not bend:
        run.warn(
            tr(
                "Large events do not leave the recurrence line, so e_cr is {e_cr}, and not fitted.",
                e_cr=joules(e_cr),
            )
        )
    e_k = two_digits(balanced_e_k(energy, e_min))
    return replace(start, e_min=e_min, e_k=e_k, e_cr=e_cr, large=run["large"] or e_cr)


def _check_limits(run: Run, plan: bool, earlier: dict, later: dict) -> None:
    kind, events = tr(KINDS[plan]), earlier["hits"] + earlier["misses"]
    if events < _FEW_LARGE:
        run.warn(
            tr(
                "The limits rest on only {events}. Lower --large, or wait for more.",
                events=count(events, "large event"),
            )
        )
    if earlier["alarm_share"] > _TOO_MANY_ALARMS:
        run.warn(
            tr(
                "These limits put {share} of the active {kind} on alarm, so they say little. "
                "Lower --catch, or raise --large.",
                share=percent(earlier["alarm_share"]),
                kind=kind,
            )
        )
    if earlier["caught"] < run["catch"] - 1e-9:
        run.warn(
            tr(
                "In {kind}, no limit catches {share}: too many large events fell where nothing "
                "was active. The limits catch that share of the others.",
                kind=kind,
                share=percent(run["catch"]),
            )
            + ("" if plan else " " + tr("If depth is poorly known, use --plan."))
        )
    elif later["caught"] < run["catch"] - 0.05:
        run.warn(
            tr(
                "In {kind}, the later part fell short of the aim: {share} caught.",
                kind=kind,
                share=percent(later["caught"]),
            )
        )


def _tell(run: Run, early: Record, split: np.datetime64) -> None:
    run.assume(
        tr(
            "Every value was fitted on {events} from {first} to {split}. Later events served "
            "only to test.",
            events=count(len(early.time), "event"),
            first=spoken(early.time[0]),
            split=spoken(split),
        )
    )
    run.assume(tr(EXPLANATION) + " " + tr("The step is one day."))
    run.assume(
        tr(
            "[ours] Level 4 is fitted, to put the least on alarm. Level 5 starts at the F above "
            "which half of the large events fell, and at least twice as high. Levels 1 to 3 keep "
            "the starting proportions."
        )
    )


def _answer(criteria: Criteria, unseen: pd.DataFrame, catch: float) -> str:
    *cubes, columns = (
        tr(
            "{caught} with {alarm} of the active {kind} on alarm",
            caught=percent(row.caught),
            alarm=percent(row.alarm_share),
            kind=tr(row.blocks),
        )
        for row in unseen.itertuples()
    )
    return tr(
        "On the later part, which the fit did not see, these criteria caught of the events above "
        "{large}: {results}. The aim was {aim}.",
        large=joules(criteria.large),
        results=tr("{cubes}, and {columns}", cubes=cubes[0], columns=columns) if cubes else columns,
        aim=percent(catch),
    )
