"""The job ``mine-calibrate``: a mine's own criteria, with the evidence for each."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count, joules, percent
from ..io.report import Listing, Picture, Report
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
from ..mine._criteria import DANGEROUS, Criteria, criteria_text
from ..mine._lattice import Lattice
from ..mine._record import DAY, Record
from .context import Run
from .mine_parts.backtest import EXPLANATION, outcome_listing, outcome_row
from .mine_parts.block_map import BlockMap
from .mine_parts.events import RATES_DANGER, Mine, criteria_of, read_mine, time_option
from .mine_parts.workings import NO_WORKINGS
from .result import Layer, Result

_SIX_MONTHS, _FEW_LARGE = 180, 30
_TOO_MANY_ALARMS = 0.3
_KINDS = {False: "cubes", True: "columns"}
_LIMITS = {False: ("f_limits", "energy_limits"), True: ("plan_f_limits", "plan_energy_limits")}


@dataclass(frozen=True)
class Energies:
    """The fitted part's energies, and what was found in them."""

    energy: np.ndarray
    sensitivity: Sensitivity
    bend: Bend | None


def compute(run: Run) -> Result:
    start, mine = criteria_of(run), read_mine(run, need_z=not run["plan"])
    record, split = mine.record, _split(run, mine.record)
    early = record.until(split)
    sensitivity = fit_sensitivity(early.energy)
    found = Energies(early.energy, sensitivity, find_bend(early.energy, sensitivity.complete))
    criteria, evidence = _energies(run, start, found)
    start = replace(start, large=criteria.large)
    rows, later = [], {}
    kinds = [True] if run["plan"] else [False, True]
    with run.stage(tr("Testing through time"), 0.1, 0.7) as progress:
        for plan in kinds:
            lattice = Lattice(record.xyz, start.edge, start.origin, plan, run["overlap"])
            fitted = _trial(early, record.time[0], criteria, lattice)
            limits = choose_limits(fitted, run["catch"], criteria.large)
            changes: dict[str, Any] = dict(zip(_LIMITS[plan], limits, strict=True))
            criteria = replace(criteria, **changes)
            later[plan] = _trial(record, split, criteria, lattice)
            trials = (
                ("calibrated", "earlier", fitted, criteria),
                ("calibrated", "later", later[plan], criteria),
                ("starting", "later", _trial(record, split, start, lattice), start),
            )
            for name, part, trial, used in trials:
                outcome = trial.outcome(trial.alarms(used, plan))
                rows.append(
                    {"blocks": _KINDS[plan], "criteria": name, "part": part, **outcome_row(outcome)}
                )
            evidence[_LIMITS[plan][0]] = _limit_evidence(run, plan, fitted, *rows[-3:-1])
            progress(len(later) / len(kinds))
    tested = pd.DataFrame(rows)
    unseen = tested[(tested["criteria"] == "calibrated") & (tested["part"] == "later")]
    period = tr("{time} to {split}", time=spoken(record.time[0]), split=spoken(split))
    run.assume(
        tr(
            "Every value was fitted on {events} from {period}. Later events served only to test.",
            events=count(len(early.time), "event"),
            period=period,
        )
    )
    run.assume(tr("{explanation} The step is one day.", explanation=EXPLANATION))
    run.assume(
        tr(
            "[ours] Level 4 is fitted, to put the least on alarm. Level 5 starts at the F above "
            "which half of the large events fell, and at least twice as high. Levels 1 to 3 keep "
            "the starting proportions."
        )
    )
    results = (
        tr(
            "{share} with {share2} of the active {blocks} on alarm",
            share=percent(row.caught),
            share2=percent(row.alarm_share),
            blocks=row.blocks,
        )
        for row in unseen.itertuples()
    )
    answer = tr(
        "On the later part, which the fit did not see, these criteria caught of the events above "
        "{large}: {results}. The aim was {share}.",
        large=joules(criteria.large),
        results=", and ".join(results),
        share=percent(run["catch"]),
    )
    if not len(later[True].struck):
        answer = tr(
            "The criteria are fitted, but not tested: the later part has no event above {large}.",
            large=joules(criteria.large),
        )
        run.warn(answer)
    totals = {
        name: getattr(criteria, name)
        for name in ("e_min", "e_k", "e_cr", "large", *_LIMITS[False], *_LIMITS[True])
    }
    totals |= {
        "split": spoken(split),
        "later": unseen.drop(columns=["criteria", "part"]).to_dict("records"),
    }
    heading = tr("Fitted to {label}, from {period}", label=mine.table.label, period=period) + (
        tr(", for use with --overlap.") if run["overlap"] else "."
    )
    return Result(
        answer + mine.remark,
        totals,
        {"backtest": Layer(tested, as_table=True)},
        lambda: _report(run, mine, start, criteria, evidence, found, later, tested),
        RATES_DANGER,
        texts={"criteria.toml": criteria_text(criteria, heading, evidence)},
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


def _energies(run: Run, start: Criteria, found: Energies) -> tuple[Criteria, dict[str, str]]:
    sensitivity, bend = found.sensitivity, found.bend
    e_min = two_digits(10**sensitivity.half)
    evidence = {
        "e_min": tr(
            "The network records half of the events of {half}, and 95% of those of {complete} "
            "(Ogata and Katsura's model).",
            half=joules(10**sensitivity.half),
            complete=joules(two_digits(10**sensitivity.complete)),
        ),
        "e_k": tr("It makes the mean of D equal the mean of N."),
    }
    if bend:
        e_cr = two_digits(10**bend.at)
        evidence["e_cr"] = tr(
            "The slope of the recurrence line changes here from {slope_below:.2f} to "
            "{slope_above:.2f}.",
            slope_below=bend.slope_below,
            slope_above=bend.slope_above,
        )
    else:
        e_cr = max(start.e_cr, two_digits(30 * e_min))
        evidence["e_cr"] = tr(
            "Large events do not leave the recurrence line, so this is not fitted."
        )
        run.warn(
            tr(
                "Large events do not leave the recurrence line, so e_cr is {e_cr}, and not fitted.",
                e_cr=joules(e_cr),
            )
        )
    large = run["large"] or e_cr
    evidence["large"] = (
        tr("As given.") if run["large"] else tr("The critical energy, since --large was not given.")
    )
    e_k = two_digits(balanced_e_k(found.energy, e_min))
    return replace(start, e_min=e_min, e_k=e_k, e_cr=e_cr, large=large), evidence


def _limit_evidence(run: Run, plan: bool, fitted: Trial, earlier: dict, later: dict) -> str:
    kind, events = _KINDS[plan], len(fitted.struck)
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
            + ("" if plan else tr(" If depth is poorly known, use --plan."))
        )
    elif later["caught"] < run["catch"] - 0.05:
        run.warn(
            tr(
                "In {kind}, the later part fell short of the aim: {share} caught.",
                kind=kind,
                share=percent(later["caught"]),
            )
        )
    return tr(
        "Of {events} in the earlier part, {share} fell in {kind} at level 4 or 5, with {share2} "
        "on alarm. In the later part, {share3} with {share4}.",
        events=count(events, "large event"),
        share=percent(earlier["caught"]),
        kind=kind,
        share2=percent(earlier["alarm_share"]),
        share3=percent(later["caught"]),
        share4=percent(later["alarm_share"]),
    )


def _report(
    run: Run,
    mine: Mine,
    start: Criteria,
    criteria: Criteria,
    evidence: dict[str, str],
    found: Energies,
    later: dict[bool, Trial],
    tested: pd.DataFrame,
) -> Report:
    from ..maps.mine_plots import molchan_plot

    title, plan = run["title"] or tr("The mine's criteria"), run["plan"]
    names = {
        "e_min": tr("Least energy"),
        "e_k": tr("Unit of energy in D"),
        "e_cr": tr("Critical energy"),
        "large": tr("A large event"),
    }
    rows = [
        [label, joules(getattr(start, name)), joules(getattr(criteria, name)), evidence[name]]
        for name, label in names.items()
    ]
    curves: dict[str, np.ndarray] = {}
    points = {}
    for kind, trial in later.items():
        limits = [
            tr(
                "F {limits:g}, or {limits2}",
                limits=c.limits(kind)[0][DANGEROUS - 1],
                limits2=joules(c.limits(kind)[1][DANGEROUS - 1]),
            )
            for c in (start, criteria)
        ]
        rows.append(
            [tr("Level 4, {kinds}", kinds=_KINDS[kind]), *limits, evidence[_LIMITS[kind][0]]]
        )
        curves |= {
            f"F, {_KINDS[kind]}": trial.molchan(trial.f),
            tr("a plain count, {kinds}", kinds=_KINDS[kind]): trial.molchan(trial.events),
        }
    for row in tested[tested["part"] == "later"].itertuples():
        points[f"{row.criteria}, {row.blocks}"] = row.alarm_share, 1 - row.caught
    lattice = Lattice(mine.record.xyz, criteria.edge, criteria.origin, plan, run["overlap"])
    now = BlockMap(mine, mine.record.time[-1], criteria, lattice)
    pictures = [
        Picture(
            molchan_plot(curves, points),
            tr("The later part, which the fit did not see."),
            "molchan.png",
        ),
        *_energy_plots(criteria, found),
        Picture(
            now.draw(
                title,
                tr(
                    "The {kinds} at {at}, under these criteria.",
                    kinds=_KINDS[plan],
                    at=spoken(now.at),
                ),
                NO_WORKINGS,
            ),
            tr("The end of the record."),
            "map.png",
        ),
    ]
    values = Listing(
        tr("The values and their evidence"),
        [tr("Value"), tr("Before"), tr("Proposed"), tr("Evidence")],
        rows,
        4,
    )
    return Report(
        title,
        [],
        pictures,
        [values, outcome_listing(tr("The back-test"), tested)],
        to_be_signed=True,
    )


def _energy_plots(criteria: Criteria, found: Energies) -> list[Picture]:
    from ..maps.mine_plots import counts_plot, sensitivity_plot

    fit, lg = found.sensitivity, np.log10(found.energy[found.energy > 0])
    along = np.linspace(lg.min(), lg.max(), 300)
    unseen = fit.density(np.array(fit.half + 8 * fit.width)) * 10 ** (
        -fit.slope * (along - fit.half - 8 * fit.width)
    )
    above, slope = along[along >= fit.complete], found.bend.slope_below if found.bend else fit.slope
    line = np.c_[10**above, np.sum(lg >= fit.complete) * 10 ** (-slope * (above - fit.complete))]
    marks = {tr("least energy"): criteria.e_min, tr("critical energy"): criteria.e_cr}
    return [
        Picture(
            sensitivity_plot(lg, np.c_[along, fit.density(along), unseen], fit.half),
            tr("The evidence for the least energy."),
            "sensitivity.png",
        ),
        Picture(
            counts_plot(
                found.energy, {tr("the line of smaller events"): line}, marks, tr("Energy, J")
            ),
            tr("The evidence for the critical energy."),
            "recurrence.png",
        ),
    ]
