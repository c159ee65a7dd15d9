"""The annual risk of settlements, from whichever form of hazard was given."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._common.arrays import Floats, Progress, no_progress
from ..._common.errors import InputError
from ..._common.globe import nearest, unit_vectors
from ..._common.language import tr
from ..._common.words import count
from ...maps.interpolate import inverse_distance
from ...risk._losses import yearly_by_type
from ...risk._model import LossModel
from ...shaking._sites import Response, Sites
from ..context import Run
from .evidence import count_countries
from .hazard import Hazard, SettlementSum
from .hazard_given import from_rates, from_zoning
from .hazard_sources import from_catalogue, from_sources
from .method import indoors_of, model_of
from .settlements import Settlements, Standing, read_settlements


def killed_by_type(
    run: Run, hazard: Hazard, model: LossModel, places: Standing, progress: Progress, *more: Floats
) -> Floats:
    """The yearly share killed of those inside, then ``more`` rows: (row, place, building type)."""

    def summed(total: SettlementSum, rows: list[Floats]) -> Floats:
        return yearly_by_type(
            lambda response: places.soil.mean(lambda soil: total(soil, response, progress)),
            model,
            hazard.scatter,
            rows,
        )

    killed = model.casualties(places.countries)[0]
    sums = summed(hazard.at_settlements, [killed, *more])
    if hazard.extrapolated:
        mix = places.shares if isinstance(places, Settlements) else 1
        beyond, whole = (
            (part * mix).sum(axis=1) for part in (summed(hazard.extrapolated, [killed])[0], sums[0])
        )
        if places_beyond := int(np.sum(beyond > whole / 10)):
            run.warn(
                tr(
                    "For {places}, over a tenth of the risk comes from intensities past the last "
                    "level of the matrix, where its slope is extended.",
                    places=count(places_beyond, run.noun),
                )
            )
    return sums


@dataclass(frozen=True)
class Annual:
    """Settlements under a hazard."""

    settlements: Settlements
    hazard: Hazard
    model: LossModel
    model_text: str
    indoors: float

    def columns(self, run: Run, progress: Progress) -> dict[str, Any]:
        """Each settlement's yearly losses."""
        model, towns = self.model, self.settlements
        more = model.casualties(towns.countries)[1], np.array(model.repair_cost)
        sums = killed_by_type(run, self.hazard, model, towns, progress, *more)
        killed, injured, cost = (sums * towns.shares).sum(axis=-1)
        return {
            "individual_risk": self.indoors * killed,
            "collective_risk": self.indoors * killed * towns.population,
            "injury_risk": self.indoors * injured,
            "loss_ratio": cost,
            "loss": cost * towns.value,
        }

    def under(self, model: LossModel) -> "Annual":
        hazard = self.hazard.under(model) if self.hazard.under else self.hazard
        return replace(self, model=model, hazard=hazard)

    def _risk(
        self, summed: Callable[[Response], Floats], shares: Floats, countries: np.ndarray
    ) -> Floats:
        killed = self.model.casualties(countries)[0]
        by_type = yearly_by_type(summed, self.model, self.hazard.scatter, [killed])[0]
        return self.indoors * (by_type * shares).sum(axis=1)

    def on_soil(self, soil: Floats) -> Floats:
        """Each settlement's individual risk, were this its soil."""
        towns = self.settlements
        return self._risk(
            lambda response: self.hazard.at_settlements(soil, response, no_progress),
            towns.shares,
            towns.countries,
        )

    def between(self, lon: Floats, lat: Floats, progress: Progress) -> Floats:
        """Individual risk at spots built like the settlements near them."""
        anywhere, towns = self.hazard.anywhere, self.settlements
        if anywhere is None:
            raise ValueError("this hazard is known only at the settlements")
        built = inverse_distance(
            unit_vectors(towns.where.lon, towns.where.lat),
            np.c_[towns.wear, towns.shares],
            unit_vectors(lon, lat),
        )
        countries = towns.countries[:0]
        if self.model.calibration:
            countries = towns.countries[nearest(lon, lat, towns.where.lon, towns.where.lat)[1]]
        sites = Sites(lon, lat, towns.soil.at(lon, lat), built[:, 0])
        return self._risk(
            lambda response: anywhere(sites, response, progress), built[:, 1:], countries
        )


def hazard_form(run: Run) -> Callable[[Run, Standing, LossModel], Hazard]:
    """The reader of the one hazard that was given."""
    forms = {
        "sources": from_sources,
        "catalogue": from_catalogue,
        "zoning_fields" if run["zoning"] is None else "zoning": from_zoning,
        "rates": from_rates,
    }
    given = [name for name in forms if run.given(name)]
    if len(given) != 1:
        remedy = tr("Give one of --sources, --catalogue, --zoning-fields and --rates.")
        if not given:
            raise InputError(tr("no hazard is given. {remedy}", remedy=remedy))
        flags = tr(" and ").join(map(run.flag, given))
        raise InputError(tr("{flags} are given. {remedy}", flags=flags, remedy=remedy))
    for name, owner in (("years", "catalogue"), ("return_periods", "zoning_fields")):
        if run.given(name) and not run.given(owner):
            raise InputError(
                tr("{flag} goes only with {other}.", flag=run.flag(name), other=run.flag(owner))
            )
    return forms[given[0]]


def read_annual(run: Run) -> Annual:
    read_hazard = hazard_form(run)
    model, text = model_of(run)
    settlements = read_settlements(run, model)
    count_countries(run, model, settlements)
    hazard = read_hazard(run, settlements, model)
    return Annual(settlements, hazard, model, text, indoors_of(run, model))
