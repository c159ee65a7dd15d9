"""What the job ``mine-calibrate`` shows: the evidence for each value."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, joules, percent, tr, using_language
from ...io.times import spoken
from ...mine import DANGEROUS, Criteria, Lattice, Record, criteria_text, two_digits
from .._engine import Layer, Listing, Page, Picture, Report, assume, assume_as_is, warn, warn_as_is
from ._backtest import EXPLANATION, outcome_listing
from ._block_map import BlockMap
from ._clock import clock
from ._events import RATES_DANGER
from ._workings import NO_WORKINGS
from .mine_calibrate import KINDS, LIMITS, Inputs, Tables

_FEW_LARGE, _TOO_MANY_ALARMS = 30, 0.3


def present(inputs: Inputs, found: Tables) -> Report:
    mine, split, criteria, tested = inputs.mine, inputs.split, found.criteria, found.tested
    if not found.bend:
        warn(
            "Large events do not leave the recurrence line, so e_cr is {e_cr}, and not fitted.",
            e_cr=joules(criteria.e_cr),
        )
    calibrated = tested[tested["criteria"] == "calibrated"]
    for plan in found.later:
        parts = calibrated[calibrated["blocks"] == KINDS[plan]].to_dict("records")
        _check_limits(inputs.catch, plan, *parts)
    unseen = calibrated[calibrated["part"] == "later"]
    _tell(mine.record.until(split), split)
    if len(found.later[True].struck):
        answer = _answer(criteria, unseen, inputs.catch)
    else:
        answer = tr(
            "The criteria are fitted, but not tested: the later part has no event above {large}.",
            large=joules(criteria.large),
        )
        warn_as_is(answer)
    fitted = ("e_min", "e_k", "e_cr", "large", *LIMITS[False], *LIMITS[True])
    totals = {name: getattr(criteria, name) for name in fitted} | {
        "split": spoken(split),
        "later": unseen.drop(columns=["criteria", "part"]).to_dict("records"),
    }
    with using_language("en"):
        heading = (
            f"Fitted to {mine.table.label}, from {spoken(mine.record.time[0])} to {spoken(split)}"
        )
        heading += ", for use with --overlap." if inputs.overlap else "."
        text = criteria_text(criteria, heading, _evidence(inputs, found))
    return Report(
        tr("The mine's criteria"),
        answer + mine.remark,
        totals,
        {"backtest": Layer(tested, as_table=True)},
        partial(_page, inputs, found),
        tr(RATES_DANGER),
        texts={"criteria.toml": text},
    )


def _check_limits(catch: float, plan: bool, earlier: dict, later: dict) -> None:
    kind, events = tr(KINDS[plan]), earlier["hits"] + earlier["misses"]
    if events < _FEW_LARGE:
        warn(
            "The limits rest on only {events}. Lower --large, or wait for more.",
            events=count(events, "large event"),
        )
    if earlier["alarm_share"] > _TOO_MANY_ALARMS:
        warn(
            "These limits put {share} of the active {kind} on alarm, so they say little. "
            "Lower --catch, or raise --large.",
            share=percent(earlier["alarm_share"]),
            kind=kind,
        )
    if earlier["caught"] < catch - 1e-9:
        warn_as_is(
            tr(
                "In {kind}, no limit catches {share}: too many large events fell where nothing "
                "was active. The limits catch that share of the others.",
                kind=kind,
                share=percent(catch),
            )
            + ("" if plan else " " + tr("If depth is poorly known, use --plan."))
        )
    elif later["caught"] < catch - 0.05:
        warn(
            "In {kind}, the later part fell short of the aim: {share} caught.",
            kind=kind,
            share=percent(later["caught"]),
        )


def _tell(early: Record, split: np.datetime64) -> None:
    assume(
        "Every value was fitted on {events} from {first} to {split}. Later events served "
        "only to test.",
        events=count(len(early.time), "event"),
        first=clock(early.time[0]),
        split=clock(split),
    )
    assume_as_is(tr(EXPLANATION) + " " + tr("The step is one day."))
    assume(
        "[ours] Level 4 is fitted, to put the least on alarm. Level 5 starts at the F above "
        "which half of the large events fell, and at least twice as high. Levels 1 to 3 keep "
        "the starting proportions."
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


def _evidence(inputs: Inputs, found: Tables) -> dict[str, str]:
    """A sentence or two for each fitted field of the criteria."""
    sensitivity, bend = found.sensitivity, found.bend
    evidence = {
        "e_min": tr(
            "The network records half of the events of {half}, and 95% of those of {complete} "
            "(Ogata and Katsura's model).",
            half=joules(10**sensitivity.half),
            complete=joules(two_digits(10**sensitivity.complete)),
        ),
        "e_k": tr("It makes the mean of D equal the mean of N."),
        "e_cr": tr("Large events do not leave the recurrence line, so this is not fitted."),
        "large": tr(
            "As given." if inputs.large else "The critical energy, since --large was not given."
        ),
    }
    if bend:
        evidence["e_cr"] = tr(
            "The slope of the recurrence line changes here from {below:.2f} to {above:.2f}.",
            below=bend.slope_below,
            above=bend.slope_above,
        )
    calibrated = found.tested[found.tested["criteria"] == "calibrated"]
    for plan in found.later:
        earlier, later = calibrated[calibrated["blocks"] == KINDS[plan]].itertuples()
        evidence[LIMITS[plan][0]] = tr(
            "Of {events} in the earlier part, {caught} fell in {kind} at level 4 or 5, with "
            "{alarm} on alarm. In the later part, {later_caught} with {later_alarm}.",
            events=count(earlier.hits + earlier.misses, "large event"),
            caught=percent(earlier.caught),
            kind=tr(KINDS[plan]),
            alarm=percent(earlier.alarm_share),
            later_caught=percent(later.caught),
            later_alarm=percent(later.alarm_share),
        )
    return evidence


def _page(inputs: Inputs, found: Tables, title: str) -> Page:
    from ._block_plan import draw_plan

    mine, plan, criteria = inputs.mine, inputs.plan, found.criteria
    lattice = Lattice(mine.record.xyz, criteria.edge, criteria.origin, plan, inputs.overlap)
    now = BlockMap(mine, mine.record.time[-1], criteria, lattice)
    subtitle = tr(
        "The {kind} at {at}, under these criteria.", kind=tr(KINDS[plan]), at=clock(now.at)
    )
    molchan, draw = partial(_molchan, found), partial(draw_plan, now, title, subtitle, NO_WORKINGS)
    pictures = [
        Picture(molchan, tr("The later part, which the fit did not see."), "molchan.png"),
        *_energy_plots(found),
        Picture(draw, tr("The end of the record."), "map.png"),
    ]
    listings = [_values(inputs, found), outcome_listing(found.tested)]
    return Page([], pictures, listings, to_be_signed=True)


def _values(inputs: Inputs, found: Tables) -> Listing:
    evidence, both = _evidence(inputs, found), (found.start, found.criteria)
    names = {
        "e_min": tr("Least energy"),
        "e_k": tr("Unit of energy in D"),
        "e_cr": tr("Critical energy"),
        "large": tr("A large event"),
    }
    rows = [
        [label, *(joules(getattr(criteria, name)) for criteria in both), evidence[name]]
        for name, label in names.items()
    ]
    for plan in found.later:
        limits = [
            tr("F {f:g}, or {energy}", f=f[DANGEROUS - 1], energy=joules(energy[DANGEROUS - 1]))
            for f, energy in (criteria.limits(plan) for criteria in both)
        ]
        rows.append(
            [tr("Level 4, {kind}", kind=tr(KINDS[plan])), *limits, evidence[LIMITS[plan][0]]]
        )
    header = [tr("Criterion"), tr("Before"), tr("Proposed"), tr("Grounds")]
    return Listing(tr("The values and their evidence"), header, rows, 4)


def _molchan(found: Tables) -> Any:
    from ._plots import molchan_plot

    curves = {
        f"{score}, {tr(KINDS[plan])}": trial.molchan(values)
        for plan, trial in found.later.items()
        for score, values in (("F", trial.f), (tr("a plain count"), trial.events))
    }
    points = {}
    for row in found.tested[found.tested["part"] == "later"].itertuples():
        label = tr("{criteria} criteria, {kind}", criteria=tr(row.criteria), kind=tr(row.blocks))
        points[label] = row.alarm_share, 1 - row.caught
    return molchan_plot(curves, points)


def _energy_plots(found: Tables) -> list[Picture]:
    from ._plots import counts_plot, sensitivity_plot

    fit, lg = found.sensitivity, np.log10(found.energy[found.energy > 0])
    along = np.linspace(lg.min(), lg.max(), 300)
    unseen = fit.density(np.array(fit.half + 8 * fit.width)) * 10 ** (
        -fit.slope * (along - fit.half - 8 * fit.width)
    )
    above, slope = along[along >= fit.complete], found.bend.slope_below if found.bend else fit.slope
    line = np.c_[10**above, np.sum(lg >= fit.complete) * 10 ** (-slope * (above - fit.complete))]
    curves = {tr("the line of smaller events"): line}
    marks = {tr("least energy"): found.criteria.e_min, tr("critical energy"): found.criteria.e_cr}
    least = partial(sensitivity_plot, lg, np.c_[along, fit.density(along), unseen], fit.half)
    critical = partial(counts_plot, found.energy, curves, marks, tr("Energy, J"))
    return [
        Picture(least, tr("The evidence for the least energy."), "sensitivity.png"),
        Picture(critical, tr("The evidence for the critical energy."), "recurrence.png"),
    ]
