"""From damage to deaths, injuries, homeless people and cost."""

from collections.abc import Callable, Sequence

import numpy as np

from .._common.arrays import Floats
from ..shaking._sites import Response
from ._damage import BUILDING_TYPES, GRADES, damage_exceedance, grade_chances
from ._model import LossModel


def mixed_exceedance(intensity: Floats, shares: Floats, model: LossModel, scatter: float) -> Floats:
    """The share of all buildings that reach each grade: (site, grade)."""
    return np.einsum(
        "st,stg->sg", shares, damage_exceedance(intensity, model.shifted_laws, scatter=scatter)
    )


def event_losses(
    exceedance: Floats, population: Floats, countries: np.ndarray, indoors: float, model: LossModel
) -> dict[str, Floats]:
    """The damage and the losses of one earthquake, by the names of their columns."""
    chances = grade_chances(exceedance)
    killed, injured = model.casualties(countries)
    mean, damaged = exceedance.sum(axis=1), exceedance[:, 0]
    return {
        **{f"p_d{grade + 1}": chances[:, grade] for grade in range(GRADES)},
        "mean_grade": mean,
        # As damage vanishes, all of it is of grade 1.
        "mean_grade_damaged": np.divide(mean, damaged, out=np.ones_like(mean), where=damaged != 0),
        "deaths": population * indoors * (chances * killed).sum(axis=1),
        "injured": population * indoors * (chances * injured).sum(axis=1),
        "homeless": population * exceedance[:, 2],
        "rubble_share": exceedance[:, 3],
        "loss_ratio": chances @ model.repair_cost,
    }


def yearly_by_type(
    summed: Callable[[Response], Floats], model: LossModel, scatter: float, rows: Sequence[Floats]
) -> Floats:
    """A hazard's sum of P(d) times each of ``rows`` over the grades: (row, site, building type).

    Types stay apart so that one sum serves any mix. A row goes by grade, or by site and grade.
    """
    by_site, laws = any(row.ndim > 1 for row in rows), model.shifted_laws
    # On the chances of at least each grade, which rise with intensity, so that sums have bounds.
    steps = [np.diff(row, axis=-1, prepend=0) for row in rows]
    weights = np.eye(GRADES) if by_site else np.transpose(steps)

    def response(intensity: Floats) -> Floats:
        reached = damage_exceedance(intensity, laws, scatter=scatter)
        return (reached @ weights).reshape(*intensity.shape, -1)

    sums = summed(response)
    sums = sums.reshape(len(sums), len(BUILDING_TYPES), -1)
    if not by_site:
        return np.moveaxis(sums, -1, 0)
    return np.array([(sums * step[..., None, :]).sum(axis=-1) for step in steps])


def upgraded(shares: Floats, targets: Sequence[int], share: float) -> tuple[Floats, Floats]:
    """The mix once ``share`` of each type has become its target, and the share that moved."""
    moves = np.eye(len(BUILDING_TYPES))[list(targets)]
    return (1 - share) * shares + share * shares @ moves, share * shares @ (1 - moves.diagonal())
