"""From damage to deaths, injuries, homeless people and cost, in one earthquake."""

import numpy as np

from .._common.arrays import Floats
from ._damage import GRADES, damage_exceedance, grade_chances
from ._model import LossModel, casualties


def mixed_exceedance(
    intensity: Floats, shares: Floats, model: LossModel, scatter: Floats
) -> Floats:
    """The share of all buildings that reach each grade: (site, grade)."""
    return np.einsum(
        "st,stg->sg", shares, damage_exceedance(intensity, model.shifted_laws, scatter=scatter)
    )


def event_losses(
    exceedance: Floats, population: Floats, countries: np.ndarray, indoors: float, model: LossModel
) -> dict[str, Floats]:
    """The damage and the losses of one earthquake, by the names of their columns."""
    chances = grade_chances(exceedance)
    killed, injured = casualties(model, countries)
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
