"""From damage to deaths, injuries, homeless people and cost, in one earthquake."""

import numpy as np

from .._common.arrays import Floats
from ._damage import GRADES, damage_exceedance, grade_chances
from ._model import LossModel, casualties, laws_by_loss, lightly_injured, tau_of

PEOPLE_A_HOUSE = 4


def mixed_exceedance(
    intensity: Floats, shares: Floats, model: LossModel, scatter: Floats
) -> Floats:
    """The share of all buildings that reach each grade: (site, grade).

    The grades stand twice: by the laws for deaths, and by those for damage.
    """
    reached = {
        laws: np.einsum("st,stg->sg", shares, damage_exceedance(intensity, laws, scatter=scatter))
        for laws in set(laws_by_loss(model))
    }
    return np.concatenate([reached[laws] for laws in laws_by_loss(model)], axis=1)


def event_losses(
    reached: Floats, population: Floats, countries: np.ndarray, indoors: float, model: LossModel
) -> dict[str, Floats]:
    """The damage and the losses of one earthquake, by the names of their columns."""
    deadly, exceedance = np.split(reached, 2, axis=1)
    chances, rows = grade_chances(exceedance), casualties(model, countries)
    killed, injured = ((grade_chances(deadly) * row).sum(axis=1) for row in rows)
    injured = injured + chances @ lightly_injured(model)
    houses = {"houses_destroyed": population * exceedance[:, 3] / PEOPLE_A_HOUSE}
    mean, damaged = exceedance.sum(axis=1), exceedance[:, 0]
    return {
        **{f"p_d{grade + 1}": chances[:, grade] for grade in range(GRADES)},
        "mean_grade": mean,
        # As damage vanishes, all of it is of grade 1.
        "mean_grade_damaged": np.divide(mean, damaged, out=np.ones_like(mean), where=damaged != 0),
        "deaths": population * indoors * killed,
        "injured": population * indoors * np.minimum(injured, 1 - killed),
        "homeless": population * exceedance[:, 2],
        "rubble_share": exceedance[:, 3],
        "loss_ratio": chances @ model.repair_cost,
        **(houses if tau_of(model) else {}),
    }
