"""People as plain points, for the sums that go earthquake by earthquake."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ... import risk
from ..._common import some_of, tr
from ..._common.areas import Samples, sample
from ..._common.arrays import Bools, Floats
from ..._common.globe import nearest
from ...io import people
from ...io.positions import Positions
from ...io.table import Table
from .._engine import Run, assume
from ._countries import codes_of, completed_codes, is_assumed, tell_of_countries
from ._method import shipped_calibration
from ._provenance import PEOPLE
from ._settlements import Settlements, mix_option, tell_of_mixes
from ._soil import Soil, read_soil_map
from ._world_people import tell_of_people

_CELL_KM = 3.0


@dataclass(frozen=True)
class Dwellers:
    """``spots`` stand for the places; ``people`` goes by (place, building type).

    A place's ``country`` is its number among ``codes``. Cities have their ``city_people``.
    """

    label: str
    spots: Samples
    people: Floats
    city_people: Floats
    soil: Soil
    wear: Floats
    country: np.ndarray
    codes: np.ndarray
    is_assumed: Bools

    @property
    def stored_label(self) -> str:
        """A model's file is the same in every language."""
        return PEOPLE if self.label == tr(PEOPLE) else self.label


def residents_of(dwellers: Dwellers, model: risk.LossModel) -> tuple[risk.Residents, np.ndarray]:
    """As the model meets them, and the country of each of their groups, or "" where it has none."""
    spots, soil, country = dwellers.spots, dwellers.soil, dwellers.country
    if risk.tau_of(model):
        spots = risk.spread_cities(spots, dwellers.city_people)
        country = np.where(dwellers.is_assumed, country, len(dwellers.codes))
    spot, part = np.nonzero(soil.shares[spots.owner])
    town = spots.owner[spot]
    by_type = dwellers.people[town]
    by_type *= (spots.weight[spot] * soil.shares[town, part])[:, None]
    ground = soil.points[town, part], dwellers.wear[town], country[town]
    residents = risk.Residents(spots.lon[spot], spots.lat[spot], by_type, *ground)
    return residents, np.append(dwellers.codes, "")


def dwellers_of(
    towns: Settlements,
    model: risk.LossModel,
    earthquakes: tuple[Table, Positions] | None = None,
    *,
    to_fit: bool = False,
) -> Dwellers:
    """A fit takes any code for a country, so that a user's own regions get their shifts."""
    known = set((model.calibration or shipped_calibration()).country_shifts)
    if to_fit:
        known = set(people.countries()["code"]) | known
        if new := sorted(set(codes_of(towns)) - {"", *known}):
            towns.table.warn(
                "{label}: these countries are not known: {codes}. Each is fitted as a country of "
                "its own.",
                codes=some_of(new),
            )
        countries = completed_codes(towns, [*known, *new])
    elif known:
        if earthquakes:
            tell_of_countries(towns, model)
        countries = completed_codes(towns, known)
    else:
        countries = _of_earthquakes(towns, *earthquakes) if earthquakes else towns.countries
    country, codes = pd.factorize(countries)
    spots, by_type = sample(towns.where.shapes, _CELL_KM), towns.population[:, None] * towns.shares
    built = towns.soil, towns.wear, country, np.asarray(codes, object), is_assumed(towns)
    return Dwellers(towns.table.label, spots, by_type, towns.city_people, *built)


def _of_earthquakes(towns: Settlements, table: Table, where: Positions) -> np.ndarray:
    """For a calibration of the first form."""
    if "country" in towns.table or "country" not in table:
        return towns.countries
    towns.table.warn("{label} has no country, so each place took that of the nearest earthquake.")
    closest = nearest(towns.where.lon, towns.where.lat, where.lon, where.lat)[1]
    return table.text("country").str.upper().to_numpy(object)[closest]


def built_in_dwellers(run: Run[Any], model: risk.LossModel) -> Dwellers:
    tell_of_people()
    towns, rest = people.listed(), people.villagers()
    lon, lat, population, country = map(np.append, vars(towns).values(), vars(rest).values())
    size, every = np.append(towns.population, 0 * rest.population), np.arange(len(lon))
    if (mix := run.options.mix) is None:
        tell_of_mixes(model)
    shares = risk.mix_by_population(model, size) if mix is None else np.array(mix_option(mix))
    mapped, ones = read_soil_map(run), np.ones(len(lon))
    assume(
        "[ours] Soil is that of the microzonation map, and average where it has nothing."
        if mapped
        else "All places stand on average soil, category II."
    )
    points = np.nan_to_num(mapped(lon, lat)).round(2) if mapped else 0 * ones
    ground = Soil(points[:, None], ones[:, None], mapped), 0 * ones
    built = country, people.countries()["code"].to_numpy(), np.full(len(lon), mix is None)
    spots = Samples(lon, lat, ones, every)
    return Dwellers(tr(PEOPLE), spots, population[:, None] * shares, size, *ground, *built)
