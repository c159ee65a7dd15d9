"""The job ``overlay``: risk, people and area by class in the planner's own polygons."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common.areas import area_km2, turned_into
from ..._common.arrays import Floats, Ints, Shapes
from ...io.positions import Positions
from ...io.table import Table
from .._engine import Run, assume, stage
from .._engine.options import OverlayOptions
from .._shared.frame import centre_of
from .._shared.places import place_names
from .._shared.surroundings import read_borders
from ._risk_folder import RiskMap, other_column, read_risk_folder
from ._zones import Zones

# Shares of a polygon below these are slivers from digitising or from a change of CRS.
_SLIVER, _ROUNDING = 1e-4, 1e-9


@dataclass(frozen=True)
class Inputs:
    table: Table
    where: Positions
    mapped: RiskMap
    borders: Shapes | None


@dataclass(frozen=True)
class Tables:
    """``own`` are the districts less those before them; ``overlaps`` pairs them, largest first."""

    columns: dict[str, Any]
    outside: gpd.GeoDataFrame
    own: Shapes
    overlaps: Ints


def read(run: Run[OverlayOptions]) -> Inputs:
    assume(
        "A settlement on a border, and ground where districts overlap, count in the first of "
        "them. A polygon's people are shared out by area."
    )
    table = run.table("areas")
    return Inputs(table, run.positions(table), read_risk_folder(run), read_borders(run))


def compute(inputs: Inputs) -> Tables:
    where, mapped, rows = inputs.where, inputs.mapped, np.arange(len(inputs.table))
    with stage("Sharing out the people", 0.1, 0.4):
        districts = Zones(where.shapes, rows, -rows.astype(float))
        town, area, share = districts.pieces(mapped.where.shapes)
        columns = _people(mapped, town, area, share, len(rows))
    with stage("Measuring the classes", 0.4, 0.7):
        own, overlaps = _without_overlaps(_in_one_turn(where, where.shapes))
        columns |= _areas(mapped, _in_one_turn(where, mapped.background), own)
    if not len(town) and np.allclose(columns["area_unmapped"], columns["area_km2"]):
        raise inputs.table.error(
            "{label}: no district meets the risk map. Check the region and the CRS."
        )
    rest = 1 - np.bincount(town, share, len(mapped.risk))
    outside = _outside(mapped, np.where(rest > _ROUNDING, rest, 0), where)
    return Tables(columns, outside, own, overlaps)


def _people(
    mapped: RiskMap, town: np.ndarray, area: np.ndarray, share: Floats, areas: int
) -> dict[str, Any]:
    risk, people = mapped.risk[town], mapped.population[town] * share
    classes = mapped.scale.classify(risk)

    def total(values: Floats) -> Floats:
        return np.bincount(area, np.nan_to_num(values), areas).astype(float)

    known, unknown, highest = (
        total(people * (classes >= 0)),
        total(people * (classes < 0)),
        np.full(areas, np.nan),
    )
    np.fmax.at(highest, area[share > _SLIVER], risk[share > _SLIVER])
    # A district whose people all lie beyond the hazard has no figure, which is not zero.
    collective = np.where((known == 0) & (unknown > 0), np.nan, total(people * risk))
    mean = np.divide(collective, known, out=np.full(areas, np.nan), where=known > 0)
    others = {}
    if mapped.other_deaths is not None:
        others[other_column(mapped.is_calibrated)] = (
            total(mapped.other_deaths[town] * share) + 0 * collective
        )
    return {
        "settlements": np.bincount(
            np.unique(np.c_[area, town][share > _SLIVER], axis=0)[:, 0], minlength=areas
        ),
        "population": total(people),
        "collective_risk": collective,
        "risk_share": collective / (np.nansum(mapped.risk * mapped.population) or np.nan),
        "individual_risk": mean,
        "risk_class": pd.arrays.IntegerArray(mapped.scale.classify(mean) + 1, np.isnan(mean)),
        "max_risk": highest,
        "population_above": total(people * (risk > mapped.acceptable)),
        **{
            f"population_class_{c + 1}": total(people * (classes == c))
            for c in range(len(mapped.scale.labels))
        },
        "population_unknown": unknown,
        **others,
    }


def _in_one_turn(where: Positions, shapes: Shapes) -> Shapes:
    """The shapes in longitudes about the middle of the districts."""
    centre = centre_of(where)[0]
    world = shapely.box(centre - 180, -90, centre + 180, 90)
    return np.array(
        [shapely.union_all(turned_into(shapes[[i]], world)) for i in range(len(shapes))]
    )


def _without_overlaps(shapes: Shapes) -> tuple[Shapes, Ints]:
    """Each polygon less those before it."""
    later, earlier = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    later, earlier = later[earlier < later], earlier[earlier < later]
    common, whole = (
        shapely.area(shapely.intersection(shapes[later], shapes[earlier])),
        shapely.area(shapes),
    )
    own = shapes.copy()
    for index in np.unique(later[common > 0]):
        own[index] = shapely.difference(
            shapes[index], shapely.union_all(shapes[earlier[(later == index) & (common > 0)]])
        )
    real = np.flatnonzero(common > _SLIVER * np.minimum(whole[later], whole[earlier]))
    return own, np.c_[earlier, later][real[np.argsort(-common[real], kind="stable")]]


def _areas(mapped: RiskMap, background: Shapes, own: Shapes) -> dict[str, Floats]:
    parts, owner = shapely.get_parts(background, return_index=True)
    area, part = shapely.STRtree(parts).query(own, predicate="intersects")
    by_class = np.zeros((len(mapped.scale.labels), len(own)))
    pieces = area_km2(shapely.intersection(own[area], parts[part]))
    np.add.at(by_class, (mapped.classes[owner[part]], area), pieces)
    whole = area_km2(own)
    rest = whole - by_class.sum(axis=0)
    rest = np.where(rest > _SLIVER / 10 * whole, rest, 0)
    columns = {f"area_class_{index + 1}": values for index, values in enumerate(by_class)}
    return columns | {"area_unmapped": rest, "area_km2": by_class.sum(axis=0) + rest}


def _outside(mapped: RiskMap, share: Floats, where: Positions) -> gpd.GeoDataFrame:
    rows, towns = np.flatnonzero(share), mapped.where
    people, names = (
        (mapped.population * share)[rows],
        np.array(place_names(mapped.table), object)[rows],
    )
    lon, lat = towns.lon[rows], towns.lat[rows]
    columns = {"name": names, "lon": lon, "lat": lat, "share_outside": share[rows]}
    columns |= {"population": people, "collective_risk": people * mapped.risk[rows]}
    frame = gpd.GeoDataFrame(columns, geometry=shapely.points(lon, lat), crs=4326).to_crs(
        where.given.crs
    )
    frame.attrs["geometry_type"] = "Point"
    return frame
