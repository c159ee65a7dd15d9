"""Intensities that were felt, by which a scenario's shaking is corrected."""

import re
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common import count
from ..._common.arrays import Floats
from ..._common.globe import distance_km, nearest
from ...io.cells import parse_zoning_intensity
from ...io.columns import with_results
from ...io.positions import Positions
from ...io.table import Table
from ...shaking import Correction, Earthquake, krige, on_soil
from .._engine import Run, assume
from .._engine.options import ScenarioOptions
from ._settlements import Places
from ._soil import own_increments

_TWELVE_POINTS = r"(?i)msk|мшк|мск|шси|ems|mm|mcs|mercalli|меркалли|cdi|dyfi|csis|esi|12"
_FURTHEST_KM, _SAME_PLACE_KM = 1500, 1.0


@dataclass(frozen=True)
class Observations:
    table: Table
    where: Positions
    intensity: Floats
    soil: Floats


@dataclass(frozen=True)
class Held:
    """The correction, and each observation beside what was predicted there."""

    correction: Correction
    where: Positions
    observations: gpd.GeoDataFrame
    before: Floats
    after: Floats


def read_intensities(table: Table) -> Floats:
    """Points as surveys write them: 7, VII or 7-8."""
    text = table.filled_text("intensity")
    parsed = {cell: parse_zoning_intensity(cell) if cell[0] != ">" else None for cell in set(text)}
    values = np.array([parsed[cell] or np.nan for cell in text])
    # With so many, the rest cannot be trusted either.
    refuse = table.stop if np.isnan(values).mean() > 0.3 else table.refuse
    refuse(
        np.isnan(values),
        "intensity",
        "is not an intensity. Write points from 1 to 12, in MSK-64, EMS-98 or MMI; convert any "
        "other scale, such as JMA or an acceleration.",
    )
    return values


def read_observations(run: Run[ScenarioOptions], quake: Earthquake, towns: Places) -> Observations:
    table = run.table("observations")
    where, scales = run.positions(table), table.text("scale")
    table.stop(
        ((scales != "") & ~scales.str.contains(_TWELVE_POINTS)).to_numpy(bool),
        "scale",
        "is another scale than MSK-64, EMS-98 or MMI. Convert the intensities, and this column.",
    )
    intensity, column = read_intensities(table), table.columns["intensity"].name
    if re.search("(?i)jma|shindo|pg[av]|cwb", column):
        raise table.error(
            '{label}: "{name}" is in another scale than MSK-64, EMS-98 or MMI. Convert it, and '
            "call the column intensity.",
            name=column,
        )
    events = table.text("event")
    if 1 < (number := events[events != ""].nunique()) < len(table):
        raise table.error(
            '{label}: its column "{name}" names {events}. Keep only the rows of this one.',
            name=table.columns["event"].name,
            events=count(number, "earthquake"),
        )
    is_far = distance_km(quake.lon, quake.lat, where.lon, where.lat) > _FURTHEST_KM
    refuse = table.stop if is_far.all() else table.refuse
    refuse(
        is_far,
        None,
        "it is over {distance:,} km from its epicentre. Are longitude and latitude swapped?",
        distance=_FURTHEST_KM,
    )
    assume(
        "[ours] The shaking is corrected by kriging what {observations} differ by: 0.6 points are "
        "common to the earthquake, 0.6 fade over 30 km, and each errs by 0.5. Their soil is taken "
        "out first: their own, or else that of a settlement within 1 km, or of the map. The "
        "scatter shrinks to match.",
        observations=count(len(table), "observation"),
    )
    return Observations(table, where, intensity, _soil(run, table, where, towns))


def _soil(run: Run[ScenarioOptions], table: Table, where: Positions, towns: Places) -> Floats:
    apart, town = nearest(where.lon, where.lat, towns.where.lon, towns.where.lat)
    mapped = towns.soil.at(where.lon, where.lat)
    is_own = towns.soil.usual != towns.soil.at(towns.where.lon, towns.where.lat)
    usual = np.where((apart <= _SAME_PLACE_KM) & is_own[town], towns.soil.usual[town], mapped)
    return pd.Series(own_increments(run, table)).fillna(pd.Series(usual)).to_numpy()


def hold(quake: Earthquake, seen: Observations) -> Held:
    where = seen.where
    predicted = quake.felt(where.lon, where.lat)[0] + seen.soil
    residual = seen.intensity - predicted
    correction = krige(where.lon, where.lat, residual)
    alone, left_out = on_soil(predicted, 0), on_soil(predicted, correction.left_out)
    before, after = seen.intensity - alone, seen.intensity - left_out
    columns = {"predicted": alone, "residual": before, "left_out": left_out}
    return Held(correction, where, with_results(seen.table, where, columns), before, after)
