"""The job ``risk``: annual risk of settlements, and its three maps."""

from collections.abc import Callable
from dataclasses import dataclass

import geopandas as gpd
import numpy as np

from ..._common.arrays import Floats, Progress, no_progress
from ..._common.globe import nearest, unit_vectors
from ...io.columns import with_results
from ...maps.interpolate import inverse_distance
from ...risk import individual_risk, yearly_losses
from ...shaking import Response, Sites
from .._engine import Run, stage
from .._engine.options import RiskOptions
from ._annual import Exposed, read_exposed_settlements
from ._classes import RiskClasses, read_classes
from ._ground import Framing, Ground, read_framing
from ._settlements import Settlements, read_value
from ._three_maps import interpolated


@dataclass(frozen=True)
class Inputs:
    """``other`` is under the model whose figure is shown beside the run's own."""

    exposed: Exposed[Settlements]
    other: Exposed[Settlements]
    value: Floats
    classes: RiskClasses
    framing: Framing


@dataclass(frozen=True)
class Tables:
    """``extrapolated`` counts the settlements whose risk lies much past the hazard's data."""

    settlements: gpd.GeoDataFrame
    extrapolated: int


def read(run: Run[RiskOptions]) -> Inputs:
    exposed, other = read_exposed_settlements(run, run.options.mix)
    value = read_value(exposed.places.table, run.options.unit_cost)
    return Inputs(exposed, other, value, read_classes(run), read_framing(run))


def compute(inputs: Inputs) -> Tables:
    exposed, towns = inputs.exposed, inputs.exposed.places
    with stage("Summing the risk of settlements", 0.05, 0.2) as progress:
        risk, injury, cost = yearly_losses(
            exposed.summed(progress), exposed.vulnerability, towns.countries, towns.shares
        )
        other = inputs.other.summed(), inputs.other.vulnerability
        other_risk = individual_risk(*other, towns.countries, towns.shares)
    columns = {
        "individual_risk": risk,
        "collective_risk": risk * towns.population,
        "injury_risk": injury,
        "loss_ratio": cost,
        "loss": cost * inputs.value,
        **inputs.classes.columns(risk),
        "mix_source": towns.mix_source,
        f"{exposed.chosen.other}_collective_risk": other_risk * towns.population,
    }
    return Tables(
        with_results(towns.table, towns.where, columns),
        exposed.extrapolated(risk, towns.shares),
    )


def compute_grid(inputs: Inputs, tables: Tables, ground: Ground) -> tuple[Floats, Floats]:
    """Individual risk at the ground's nodes, and at the settlements on the background's soil."""
    exposed, towns, hazard = inputs.exposed, inputs.exposed.places, inputs.exposed.hazard
    at_places, scale = tables.settlements["individual_risk"].to_numpy(), inputs.classes.scale

    def between(soil: float) -> Floats:
        risk = _on_soil(exposed, np.full(len(at_places), soil))
        return interpolated(ground, towns.where, risk, scale)

    with stage("Summing the risk between them", 0.2, 0.6) as progress:
        if hazard.anywhere:
            at_nodes = _built_alike(exposed, hazard.anywhere, ground, progress)
        elif towns.soil.mapped:
            at_nodes = ground.by_soil(towns.soil, between)
        else:
            at_nodes = interpolated(ground, towns.where, at_places, scale)
        if has_own_soil(exposed):
            at_places = _on_soil(exposed, towns.soil.at(towns.where.lon, towns.where.lat))
    return at_nodes, at_places


def has_own_soil(exposed: Exposed[Settlements]) -> bool:
    """Whether some sign stands on other soil than the background under it."""
    soil, where = exposed.places.soil, exposed.places.where
    differs = np.any(soil.usual != soil.at(where.lon, where.lat))
    return bool((exposed.hazard.anywhere or soil.mapped) and differs)


def _on_soil(exposed: Exposed[Settlements], soil: Floats) -> Floats:
    """Each settlement's individual risk, were this its soil."""
    towns, total = exposed.places, exposed.hazard.at_settlements

    def summed(response: Response) -> Floats:
        return total(soil + exposed.shifts, response, no_progress)

    return individual_risk(summed, exposed.vulnerability, towns.countries, towns.shares)


def _built_alike(
    exposed: Exposed[Settlements],
    anywhere: Callable[[Sites, Response, Progress], Floats],
    ground: Ground,
    progress: Progress,
) -> Floats:
    """Individual risk at nodes that are built like the settlements near them."""
    towns, where, lon, lat = exposed.places, exposed.places.where, ground.lon, ground.lat
    built = inverse_distance(
        unit_vectors(where.lon, where.lat), np.c_[towns.wear, towns.shares], unit_vectors(lon, lat)
    )
    countries, soil = towns.countries[:0], towns.soil.at(lon, lat)
    if exposed.chosen.model.calibration:
        closest = nearest(lon, lat, where.lon, where.lat)[1]
        countries, soil = towns.countries[closest], soil + exposed.shifts[closest]
    nodes = Sites(lon, lat, soil, built[:, 0])
    return individual_risk(
        lambda response: anywhere(nodes, response, progress),
        exposed.vulnerability,
        countries,
        built[:, 1:],
    )
