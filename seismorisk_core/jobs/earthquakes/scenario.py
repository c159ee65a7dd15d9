"""The job ``scenario``: the losses of one earthquake."""

from dataclasses import dataclass, replace
from typing import Any

import geopandas as gpd
import numpy as np

from ..._common import bad_input, count, tr
from ..._common.areas import Samples, sample
from ..._common.arrays import Floats
from ...io.columns import with_results
from ...risk import LossModel, attenuation_of, event_losses, mixed_exceedance
from .._engine import Run, warn
from .._engine.options import ScenarioOptions
from .._shared.places import place_names
from ._catalogues import distance_to_hazard
from ._evidence import count_countries
from ._ground import Framing, Ground, read_framing
from ._method import ChosenModel, indoors_of, read_model, shipped_model
from ._observations import Held, Observations, hold, read_observations
from ._settlements import Settlements, read_places, read_value, settlements_of
from ._shaking import Shaking, of_earthquake, read_shaking


@dataclass(frozen=True)
class Inputs:
    """``spots`` stand for the settlements, and ``unknown`` is NaN at those that a grid misses.

    ``second_model`` is the calibrated one, unless the run's own is calibrated. With ``only_near``,
    the map keeps to the settlements, and does not follow the shaking beyond them.
    """

    shaking: Shaking
    observations: Observations | None
    settlements: Settlements
    value: Floats
    spots: Samples
    unknown: Floats
    chosen: ChosenModel
    second_model: LossModel | None
    indoors: float
    framing: Framing
    only_near: bool


@dataclass(frozen=True)
class Tables:
    """``on_background`` is each settlement's intensity on the soil of the map's background.

    ``shaking`` is that of the inputs, ``held`` to the observations if there are any.
    """

    settlements: gpd.GeoDataFrame
    on_background: Floats
    second_deaths: Floats | None
    shaking: Shaking
    held: Held | None


def read(run: Run[ScenarioOptions]) -> Inputs:
    options, chosen = run.options, read_model(run, run.options.model)
    shaking = read_shaking(run, chosen.model)
    towns = settlements_of(read_places(run, "settlements"), options.mix, chosen.model)
    value, focus = read_value(towns.table, options.unit_cost), shaking.epicentre or {}
    count_countries(chosen.model, towns)
    spots = sample(towns.where.shapes, max(focus.get("depth", 0) / 3, 0.5))
    unknown = np.where(shaking.covers(spots.lon, spots.lat), 0, np.nan)
    seen = None
    if quake := shaking.quake:
        source = quake.rupture.corners if quake.rupture else np.array([[quake.lon, quake.lat]])
        distance_to_hazard(spots.lon, spots.lat, source[:, 0], source[:, 1], tr("the epicentre"))
        seen = None if options.observations is None else read_observations(run, quake, towns)
    else:
        _count_uncovered(run.inputs["shakemap"]["name"], towns, np.isnan(spots.mean(unknown)))
    if shaking.holds_soil and (towns.soil.points.any() or towns.soil.mapped):
        warn("A ShakeMap holds the effect of soil already, so the settlements' soil was not added.")
    hour = shaking.hour if options.hour is None else options.hour
    second = None if chosen.model.calibration else shipped_model("calibrated")
    losses = chosen, second, indoors_of(options.indoors, chosen.model, hour)
    framing, only_near = read_framing(run), run.given("reach")
    return Inputs(shaking, seen, towns, value, spots, unknown, *losses, framing, only_near)


def compute(inputs: Inputs) -> Tables:
    shaking, towns, spots = inputs.shaking, inputs.settlements, inputs.spots
    quake, held, second_deaths = shaking.quake, None, None
    if quake and inputs.observations:
        held = hold(quake, inputs.observations)
        shaking = of_earthquake(quake, shaking.hour, held.correction)
    columns = _losses(inputs, shaking, inputs.chosen.model)
    columns |= {"loss": columns["loss_ratio"] * inputs.value, "mix_source": towns.mix_source}
    if quake and quake.rupture:
        columns["rupture_km"] = spots.mean(quake.rupture.distance_km(spots.lon, spots.lat))
    if second := inputs.second_model:
        its_own = shaking
        # What was felt goes before the equation that the model was fitted with.
        if quake and not held:
            its_own = of_earthquake(replace(quake, attenuation=attenuation_of(second)))
        second_deaths = _losses(inputs, its_own, second)["deaths"]
    felt = shaking.intensity(spots.lon, spots.lat, towns.soil.at(spots.lon, spots.lat))
    frame = with_results(towns.table, towns.where, columns)
    return Tables(frame, spots.mean(felt + inputs.unknown), second_deaths, shaking, held)


def compute_grid(inputs: Inputs, tables: Tables, ground: Ground) -> Floats:
    """Intensity at the ground's nodes."""
    soil = inputs.settlements.soil.at(ground.lon, ground.lat)
    return tables.shaking.intensity(ground.lon, ground.lat, soil)


def _losses(inputs: Inputs, shaking: Shaking, model: LossModel) -> dict[str, Any]:
    towns, spots = inputs.settlements, inputs.spots
    scatter = shaking.scatter(spots.lon, spots.lat)

    def on_soil(soil: Floats) -> Floats:
        intensity = shaking.intensity(spots.lon, spots.lat, soil[spots.owner]) + inputs.unknown
        worn = intensity + towns.wear[spots.owner]
        reached = mixed_exceedance(worn, towns.shares[spots.owner], model, scatter)
        return spots.mean(np.c_[intensity, reached])

    mean = towns.soil.mean(on_soil)
    losses = event_losses(mean[:, 1:], towns.population, towns.countries, inputs.indoors, model)
    scatters = {"scatter": spots.mean(scatter)} if scatter.any() else {}
    return {"intensity": mean[:, 0]} | losses | scatters


def _count_uncovered(grid: str, towns: Settlements, outside: np.ndarray) -> None:
    if outside.all():
        raise bad_input(
            "{name} is nowhere near the settlements: it covers none of them.", name=grid
        )
    if outside.any():
        first = place_names(towns.table)[int(outside.argmax())]
        warn(
            "The grid does not cover {settlements}, such as {first}. Their losses are left "
            "empty, and are not in the totals.",
            settlements=count(int(outside.sum()), "settlement"),
            first=first,
        )
