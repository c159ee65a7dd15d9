"""Yearly risk: a hazard's rates, times what each shaking does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._common.arrays import Floats
from ..shaking import Response
from ._damage import BUILDING_TYPES, damage_exceedance
from ._model import LossModel, casualties, laws_by_loss, lightly_injured

# A hazard's sum of yearly rate times a response, as (place, response).
HazardSum = Callable[[Response], Floats]


@dataclass(frozen=True)
class Vulnerability:
    """A loss model, the ``scatter`` of intensity in points, and the share of people ``indoors``."""

    model: LossModel
    scatter: float
    indoors: float


def risk_by_type(summed: HazardSum, vulnerability: Vulnerability, countries: np.ndarray) -> Floats:
    """The yearly chance of death of one who lives in each type of building: (place, type)."""
    killed = casualties(vulnerability.model, countries)[0]
    return vulnerability.indoors * _yearly_by_type(summed, vulnerability, [killed])[0]


def individual_risk(
    summed: HazardSum, vulnerability: Vulnerability, countries: np.ndarray, shares: Floats
) -> Floats:
    """The yearly chance of death of a resident, with building ``shares`` as (place, type)."""
    return (risk_by_type(summed, vulnerability, countries) * shares).sum(axis=1)


def yearly_losses(
    summed: HazardSum, vulnerability: Vulnerability, countries: np.ndarray, shares: Floats
) -> tuple[Floats, Floats, Floats]:
    """A resident's chances of death and of injury, and repair cost over value, from one sum."""
    model, indoors = vulnerability.model, vulnerability.indoors
    rows = [*casualties(model, countries), np.array(model.repair_cost)]
    killed, injured, cost = (_yearly_by_type(summed, vulnerability, rows) * shares).sum(axis=-1)
    return indoors * killed, indoors * injured, cost


def _yearly_by_type(
    summed: HazardSum, vulnerability: Vulnerability, rows: Sequence[Floats]
) -> Floats:
    """A hazard's sum of P(d) times each of ``rows`` over the grades: (row, site, building type).

    Types stay apart so that one sum serves any mix. The rows are those of deaths, injuries and
    cost, or the first alone. Each goes by grade, or by site and grade.
    """
    by_site, laws = any(row.ndim > 1 for row in rows), laws_by_loss(vulnerability.model)
    # On the chances of at least each grade, which rise with intensity, so that sums have bounds.
    steps = [np.diff(row, axis=-1, prepend=0) for row in rows]
    lightly = np.diff(lightly_injured(vulnerability.model), prepend=0)

    def response(intensity: Floats) -> Floats:
        reached = partial(damage_exceedance, intensity, scatter=vulnerability.scatter)
        if by_site:
            return reached(laws[0]).reshape(*intensity.shape, -1)
        deadly = reached(laws[0])
        each = [deadly @ step for step in steps[:2]]
        if steps[1:]:
            damaged = reached(laws[1])
            each[1:] = each[1] + damaged @ lightly, damaged @ steps[2]
        return np.stack(each, axis=-1).reshape(*intensity.shape, -1)

    sums = summed(response)
    sums = sums.reshape(len(sums), len(BUILDING_TYPES), -1)
    if not by_site:
        return np.moveaxis(sums, -1, 0)
    return np.array([(sums * step[..., None, :]).sum(axis=-1) for step in steps])
