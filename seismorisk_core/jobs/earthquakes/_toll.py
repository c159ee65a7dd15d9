"""The losses of one earthquake's shaking, under one model."""

from dataclasses import replace

import numpy as np

from ... import risk
from ..._common.areas import Samples
from ..._common.arrays import Floats
from ...io.people import sea_share
from ._countries import country_shifts
from ._settlements import Settlements
from ._shaking import Shaking, of_earthquake


def losses_in(
    towns: Settlements,
    spots: Samples,
    shaking: Shaking,
    model: risk.LossModel,
    indoors: float,
    known: Floats,
) -> tuple[dict[str, Floats], dict[str, float]]:
    """The columns, and a calibrated model's range of the deaths.

    ``known`` is 1 for each settlement that counts, 0 for one out of reach and NaN off a grid.
    """
    fit, tau = model.calibration, risk.tau_of(model)
    if fit and tau:
        spots, scatter = risk.spread_cities(spots, towns.city_people), _local(shaking, model)
        if shaking.quake and not shaking.is_held:
            law = risk.for_losses(model, shaking.quake.attenuation, sea_share)
            shaking = of_earthquake(replace(shaking.quake, attenuation=law))
        whole = np.full(len(spots.lon), np.hypot(scatter, tau))
    else:
        whole = shaking.scatter(spots.lon, spots.lat)
    town, added = spots.owner, towns.wear + country_shifts(towns, model)

    def felt(soil: Floats) -> Floats:
        return shaking.intensity(spots.lon, spots.lat, soil[town]) + added[town]

    reached = towns.soil.mean(
        lambda soil: spots.mean(risk.mixed_exceedance(felt(soil), towns.shares[town], model, whole))
    )
    losses = risk.event_losses(
        reached * known[:, None], towns.population, towns.countries, indoors, model
    )
    if not fit:
        return losses, {}
    deaths = np.nansum(losses["deaths"])
    if not tau:
        return losses, dict(
            zip(("low", "high"), map(float, fit.around(np.array(deaths))), strict=True)
        )
    inside = indoors * towns.population * np.nan_to_num(known)
    people = (inside[town] * spots.weight)[:, None] * towns.shares[town]
    tables = risk.laws_by_loss(model)[0], risk.casualties(model, towns.countries)[0], scatter, tau
    by_term = sum(
        risk.toll_by_term(felt(soil), people * share[town, None], *tables)
        for soil, share in zip(towns.soil.points.T, towns.soil.shares.T, strict=True)
    )
    found = {name: float(value[0]) for name, value in risk.toll_range(np.array([by_term])).items()}
    high = max(min(found["high"], inside.sum()), deaths)
    return losses, {"median": found["median"], "low": min(found["low"], deaths), "high": high}


def _local(shaking: Shaking, model: risk.LossModel) -> float:
    """The scatter from place to place. Where the intensity is given, that of the model's fit."""
    if shaking.quake and not shaking.is_held:
        own = shaking.quake.attenuation.scatter
    else:
        own = model.scatter
    return risk.PLACE_SCATTER if own is None else own
