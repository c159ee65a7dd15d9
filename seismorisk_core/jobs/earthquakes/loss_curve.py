"""The job ``loss-curve``: how often one earthquake kills so many or more."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import risk
from ..._common import bad_input, tr
from ..._common.arrays import Floats, Progress, Shapes
from ..._common.limits import MOST_PAIRS, within
from .._engine import Run, assume, in_pieces, stage
from .._engine.options import LossCurveOptions
from .._shared.surroundings import read_borders
from ..declarations.values import number, pairs
from ._annual import Exposed, read_exposed_settlements
from ._hazard_sources import from_catalogue, from_sources
from ._residents import dwellers_of, residents_of
from ._settlements import Settlements


@dataclass(frozen=True)
class Inputs:
    """``limit`` has rows of deaths and a yearly rate, or none."""

    exposed: Exposed[Settlements]
    other: Exposed[Settlements]
    limit: Floats
    borders: Shapes | None


@dataclass(frozen=True)
class Tables:
    """``limit`` is the user's line at each of the curve's deaths."""

    curve: risk.LossCurve
    other: risk.LossCurve
    limit: Floats | None


def read(run: Run[LossCurveOptions]) -> Inputs:
    options, limit = run.options, _limit(run.options.limit)
    if (options.sources is None) == (options.catalogue is None):
        raise bad_input("give one of --sources and --catalogue: the curve is made of earthquakes.")
    if options.years is not None and options.catalogue is None:
        raise bad_input("{flag} goes only with {other}.", flag="--years", other="--catalogue")
    form = from_catalogue if options.sources is None else from_sources
    exposed, other = read_exposed_settlements(run, options.mix, form)
    within(
        len(exposed.places.table) * len(exposed.hazard.earthquakes()[0].names),
        MOST_PAIRS,
        tr("the curve would take {} pairs of a settlement and a source"),
        tr("Take a smaller region, or leave out the smallest settlements."),
    )
    if exposed.hazard.scatter and not risk.tau_of(exposed.chosen.model):
        assume(
            "[ours] A part of the scatter is common to a whole earthquake: 0.6 points of Allen's "
            "own, or half the variance of any other."
        )
    return Inputs(exposed, other, limit, read_borders(run))


def compute(inputs: Inputs) -> Tables:
    with stage("Going through the earthquakes", 0.05, 0.4) as progress:
        curve = _curve(inputs.exposed, progress)
    with stage("Going through them by the other model", 0.4, 0.75) as progress:
        other = _curve(inputs.other, progress)
    limit = risk.limit_line(inputs.limit, curve.deaths) if len(inputs.limit) else None
    return Tables(curve, other, limit)


def _curve(exposed: Exposed[Settlements], progress: Progress) -> risk.LossCurve:
    model, (sources, attenuation) = exposed.chosen.model, exposed.hazard.earthquakes()
    residents, codes = residents_of(dwellers_of(exposed.places, model), model)
    own = model.calibration.country_shifts if model.calibration else {}
    shifts = np.array([own.get(code, 0.0) for code in codes])[residents.group]
    indoors = replace(
        residents, people=exposed.indoors * residents.people, wear=residents.wear + shifts
    )
    killed = np.broadcast_to(risk.casualties(model, codes)[0], (len(codes), len(model.killed)))
    return risk.loss_curve(
        sources.points, sources.faults, attenuation, model, indoors, killed, progress, in_pieces
    )


def _limit(given: Any) -> Floats:
    written = {} if given is None else pairs(given, ":", "--limit", "10:1e-3,1000:1e-6")
    rows = sorted([number(text, "--limit") for text in pair] for pair in written.items())
    points = np.array(rows, float).reshape(-1, 2)
    steps = np.diff(points, axis=0)
    if np.any(points < (1, 1e-30)) or np.any(steps[:, 0] <= 0) or np.any(steps[:, 1] > 0):
        raise bad_input(
            "--limit takes deaths of 1 or more, each with a yearly rate above zero that does not "
            "rise with them, such as 10:1e-3,1000:1e-6."
        )
    return points
