"""The job ``scenario``: the losses of one earthquake."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np

from ..._common import bad_input, count, tr
from ..._common.areas import Samples, sample
from ..._common.arrays import Floats
from ...io.columns import with_results
from ...io.table import Table
from ...risk import BUILDING_TYPES
from .._engine import Run, warn
from .._engine.options import ScenarioOptions
from .._shared.places import place_names
from ..declarations.risk import SHARES
from ._buildings import Buildings, read_buildings
from ._catalogues import distance_to_hazard
from ._countries import tell_of_countries
from ._ground import Framing, Ground, read_framing
from ._method import ChosenModel, indoors_of, read_model, shipped_model
from ._observations import Held, Observations, hold, read_observations
from ._settlements import Settlements, building_type, located, read_value, settlements_of
from ._shaking import Shaking, of_earthquake, read_shaking
from ._toll import losses_in
from ._world_people import stand_in_people


@dataclass(frozen=True)
class Inputs:
    """``spots`` stand for the settlements.

    ``other`` is the shaking under the model that is shown beside the run's own. With ``only_near``,
    the map keeps to the settlements, and does not follow the shaking beyond them. Of the built-in
    people, it may be that ``is_nobody`` shaken.
    """

    shaking: Shaking
    other: Shaking
    observations: Observations | None
    settlements: Settlements
    value: Floats
    spots: Samples
    chosen: ChosenModel
    indoors: float
    framing: Framing
    only_near: bool
    is_built_in: bool
    is_nobody: bool


@dataclass(frozen=True)
class Tables:
    """``on_background`` is each settlement's intensity on the soil of the map's background.

    ``shaking`` is that of the inputs, ``held`` to the observations if there are any. ``spread`` has
    the range of the calibrated model's deaths.
    """

    settlements: gpd.GeoDataFrame
    on_background: Floats
    spread: dict[str, float]
    shaking: Shaking
    held: Held | None


def read(run: Run[ScenarioOptions]) -> Inputs:
    options, chosen = run.options, read_model(run, run.options.model)
    shaking, other = read_shaking(run, chosen)
    is_built_in = options.settlements is None
    is_nobody = is_built_in and not stand_in_people(run, shaking)
    hour = shaking.hour if options.hour is None else options.hour
    indoors, table = indoors_of(options.indoors, chosen.model, hour), run.table("settlements")
    towns: Settlements
    if _are_buildings(run, table):
        towns = read_buildings(run, table, indoors, hour)
    else:
        towns = settlements_of(located(run, table, run.positions(table)), options.mix, chosen.model)
    value, focus = read_value(towns.table, options.unit_cost), shaking.epicentre or {}
    tell_of_countries(towns, chosen.model)
    spots, seen = sample(towns.where.shapes, max(focus.get("depth", 0) / 3, 0.5)), None
    if quake := shaking.quake:
        source = quake.rupture.corners if quake.rupture else np.array([[quake.lon, quake.lat]])
        if not is_built_in:
            distance_to_hazard(
                spots.lon, spots.lat, source[:, 0], source[:, 1], tr("the epicentre")
            )
        seen = None if options.observations is None else read_observations(run, quake, towns)
    else:
        outside = np.isnan(_unknown(shaking, spots))
        _count_uncovered(run.inputs["shakemap"]["name"], towns, outside)
    if shaking.holds_soil and (towns.soil.points.any() or towns.soil.mapped):
        warn("A ShakeMap holds the effect of soil already, so the settlements' soil was not added.")
    shown = (
        read_framing(run),
        run.given("reach") or isinstance(towns, Buildings),
        is_built_in,
        is_nobody,
    )
    return Inputs(shaking, other, seen, towns, value, spots, chosen, indoors, *shown)


def _are_buildings(run: Run[ScenarioOptions], table: Table) -> bool:
    """By their walls, by an option that only buildings take, or by a column of their types."""
    is_asked = any(map(run.given, ("rules", "code_year", "design_intensity", "population")))
    if is_asked or any(role in table for role in SHARES):
        return is_asked
    types = (
        set(map(building_type, set(table.text("type")))) - {""}
        if "type" in table and not table.columns["type"].problem
        else set()
    )
    return "material" in table or bool(types and types <= set(BUILDING_TYPES))


def compute(inputs: Inputs) -> Tables:
    shaking, other, towns, spots = inputs.shaking, inputs.other, inputs.settlements, inputs.spots
    quake, held, chosen = shaking.quake, None, inputs.chosen
    if quake and inputs.observations:
        # What was felt goes before the equation of either model.
        held = hold(quake, inputs.observations)
        shaking = other = of_earthquake(quake, shaking.hour, held.correction)
    lon, lat, unknown = spots.lon, spots.lat, _unknown(shaking, spots)
    felt = towns.soil.mean(lambda soil: spots.mean(shaking.intensity(lon, lat, soil[spots.owner])))
    indoors, known = inputs.indoors, unknown + (not inputs.is_nobody)
    losses, spread = losses_in(towns, spots, shaking, chosen.model, indoors, known)
    others, other_spread = losses_in(
        towns, spots, other, shipped_model(chosen.other), indoors, known
    )
    columns: dict[str, Any] = {"intensity": felt + unknown, **losses}
    if (scatter := shaking.scatter(lon, lat)).any():
        columns["scatter"] = spots.mean(scatter)
    columns |= {"loss": losses["loss_ratio"] * inputs.value, "mix_source": towns.mix_source}
    if quake and quake.rupture:
        columns["rupture_km"] = spots.mean(quake.rupture.distance_km(lon, lat))
    if isinstance(towns, Buildings):
        # Whoever is at work loses a home all the same, and nobody loses one with a school.
        lost = np.divide(
            losses["homeless"], towns.population, out=0 * felt, where=towns.population > 0
        )
        columns |= towns.columns | {"homeless": lost * towns.occupants * towns.is_home}
    columns[f"{chosen.other}_deaths"] = others["deaths"]
    on_background = spots.mean(shaking.intensity(lon, lat, towns.soil.at(lon, lat))) + unknown
    frame = with_results(towns.table, towns.where, columns)
    return Tables(frame, on_background, spread or other_spread, shaking, held)


def compute_grid(inputs: Inputs, tables: Tables, ground: Ground) -> Floats:
    """Intensity at the ground's nodes."""
    soil = inputs.settlements.soil.at(ground.lon, ground.lat)
    return tables.shaking.intensity(ground.lon, ground.lat, soil)


def _unknown(shaking: Shaking, spots: Samples) -> Floats:
    """NaN for each settlement that a grid misses, and zero for the rest."""
    return spots.mean(np.where(shaking.covers(spots.lon, spots.lat), 0, np.nan))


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
