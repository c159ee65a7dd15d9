"""A calibration as people read it: the evidence for each value, and the report."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._common.arrays import Floats
from ..._common.language import marked, tr
from ..._common.words import count, joules, percent
from ...io.report import Listing, Picture, Report
from ...io.times import spoken
from ...mine._backtest import Trial
from ...mine._calibration import Bend, Sensitivity, two_digits
from ...mine._criteria import DANGEROUS, Criteria
from ...mine._lattice import Lattice
from ..context import Run
from .backtest import outcome_listing
from .block_map import BlockMap
from .events import Mine
from .workings import NO_WORKINGS

# Both go by whether the blocks are in plan.
KINDS = {False: marked("cubes"), True: marked("columns")}
LIMITS = {False: ("f_limits", "energy_limits"), True: ("plan_f_limits", "plan_energy_limits")}


@dataclass(frozen=True)
class Calibration:
    """``energy`` is of the fitted part; ``later`` has the other's trial, by plan or not."""

    start: Criteria
    criteria: Criteria
    energy: Floats
    sensitivity: Sensitivity
    bend: Bend | None
    later: dict[bool, Trial]
    tested: pd.DataFrame


def evidence_of(run: Run, found: Calibration) -> dict[str, str]:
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
            "As given." if run["large"] else "The critical energy, since --large was not given."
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


def calibration_report(run: Run, mine: Mine, found: Calibration) -> Report:
    title, plan, criteria = run["title"] or tr("The mine's criteria"), run["plan"], found.criteria
    lattice = Lattice(mine.record.xyz, criteria.edge, criteria.origin, plan, run["overlap"])
    now = BlockMap(mine, mine.record.time[-1], criteria, lattice)
    subtitle = tr(
        "The {kind} at {at}, under these criteria.", kind=tr(KINDS[plan]), at=spoken(now.at)
    )
    pictures = [
        Picture(_molchan(found), tr("The later part, which the fit did not see."), "molchan.png"),
        *_energy_plots(found),
        Picture(now.draw(title, subtitle, NO_WORKINGS), tr("The end of the record."), "map.png"),
    ]
    listings = [_values(run, found), outcome_listing(found.tested)]
    return Report(title, [], pictures, listings, to_be_signed=True)


def _values(run: Run, found: Calibration) -> Listing:
    evidence, both = evidence_of(run, found), (found.start, found.criteria)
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


def _molchan(found: Calibration) -> bytes:
    from ...maps.mine_plots import molchan_plot

    curves = {
        f"{score}, {tr(KINDS[plan])}": trial.molchan(values)
        for plan, trial in found.later.items()
        for score, values in (("F", trial.f), (tr("a plain count"), trial.events))
    }
    points = {
        tr("{criteria} criteria, {kind}", criteria=tr(row.criteria), kind=tr(row.blocks)): (
            row.alarm_share,
            1 - row.caught,
        )
        for row in found.tested[found.tested["part"] == "later"].itertuples()
    }
    return molchan_plot(curves, points)


def _energy_plots(found: Calibration) -> list[Picture]:
    from ...maps.mine_plots import counts_plot, sensitivity_plot

    fit, lg = found.sensitivity, np.log10(found.energy[found.energy > 0])
    along = np.linspace(lg.min(), lg.max(), 300)
    unseen = fit.density(np.array(fit.half + 8 * fit.width)) * 10 ** (
        -fit.slope * (along - fit.half - 8 * fit.width)
    )
    above, slope = along[along >= fit.complete], found.bend.slope_below if found.bend else fit.slope
    line = np.c_[10**above, np.sum(lg >= fit.complete) * 10 ** (-slope * (above - fit.complete))]
    marks = {tr("least energy"): found.criteria.e_min, tr("critical energy"): found.criteria.e_cr}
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
