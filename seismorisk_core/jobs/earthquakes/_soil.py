"""The ground under places: their own soil columns, and a microzonation map."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._common import InputError, bad_input, count, noun, tr
from ..._common.areas import sample, sizes_km
from ..._common.arrays import Floats
from ...io.cells import as_text
from ...io.headers import Column
from ...io.positions import Positions
from ...io.rasters import is_raster, read_raster
from ...io.table import Table
from ...maps.raster import RasterField
from .._engine import Run, assume, warn
from .._engine.options import HasSoil
from .._shared.places import row_noun
from ._zones import Zones

_CATEGORIES = {"1": -1, "2": 0, "3": 1, "4": 1, "I": -1, "II": 0, "III": 1, "IV": 1}
_OF_SOIL = re.compile(
    "(?i)soil(?!_in_rates)|грунт|приращ|site.?class|ground.?(type|cat)|vs.?30|^[δd]_?i\\b|^категория$"
)
_CELLS_ACROSS, _MANY_POLYGONS = 24, 300
# Soils within a polygon that differ by less are summed as their mean.
_ALIKE = 0.25

SoilMap = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Soil:
    """Increments in points as (place, part), with the share of the place's area in each part."""

    points: Floats
    shares: Floats
    mapped: SoilMap | None = None

    @property
    def usual(self) -> Floats:
        return (self.points * self.shares).sum(axis=1)

    def mean(self, on_soil: Callable[[Floats], Floats]) -> Floats:
        """The mean over each place's parts of what is computed for one increment a place."""
        parts = zip(self.points.T, self.shares.T, strict=True)
        return np.asarray(sum((on_soil(points).T * share).T for points, share in parts))

    def at(self, lon: Floats, lat: Floats) -> Floats:
        """The map's increment, or that of average soil."""
        return np.nan_to_num(self.mapped(lon, lat)) if self.mapped else np.zeros(len(lon))

    @property
    def background(self) -> str:
        return tr("the soil of the microzonation map") if self.mapped else tr("average soil")


def read_soil_map(run: Run[HasSoil]) -> SoilMap | None:
    if run.options.soil is not None:
        return _from_raster(run) if is_raster(run.options.soil) else _from_polygons(run)
    if run.options.soil_kind:
        raise bad_input("--soil-kind goes only with --soil.")
    return None


def _with_likely_soil(table: Table) -> Table:
    """A column that tells of soil under a header that is not known is used, or asked about."""
    for name in (name for name in table.raw.frame if _OF_SOIL.search(name)):
        cells = set(as_text(table.raw.frame[name]).str.upper().str.removesuffix(".0")) - {""}
        are_categories = cells <= _CATEGORIES.keys()
        are_points = all(re.fullmatch(r"[-+−]?[0-3]([.,]\d+)?", cell) for cell in cells)
        if cells and are_points and all(map(str.isdigit, cells)):
            raise table.error(
                '{label}: the column "{name}" could be the soil. Give --field '
                '"soil_category={name}" if it holds categories I to IV, or --field '
                '"soil={name}" if it holds points to add. If neither, rename it.',
                name=name,
            )
        if are_categories != are_points:
            table.warn(
                '{label}: the column "{name}" was taken for the soil\'s category.'
                if are_categories
                else '{label}: the column "{name}" was taken for the points that the soil adds.',
                name=name,
            )
            role = "soil_category" if are_categories else "soil"
            column = Column(name, holds_numbers=are_points, is_named=True)
            return replace(table, columns=table.columns | {role: column})
        table.warn(
            '{label}: the column "{name}" was not used, so all soil is taken as average. '
            "To use it, turn it into a column soil_category, of I to IV.",
            name=name,
        )
    return table


def read_soil(run: Run[HasSoil], table: Table, where: Positions) -> Soil:
    if not ("soil" in table or "soil_category" in table or run.options.soil is not None):
        table = _with_likely_soil(table)
    own = own_increments(run, table)
    if "soil" in table or "soil_category" in table or run.options.soil is not None:
        assume("[ours] Soil adds to intensity: −1, 0, +1 and +1 for categories I to IV.")
    else:
        assume("All places stand on average soil, category II.")
    if (mapped := read_soil_map(run)) is None:
        points = table.filled("soil" if "soil" in table else "soil_category", own, 0)
        return Soil(points[:, None], np.ones((len(own), 1)))
    across = _CELLS_ACROSS if where.is_polygon.sum() < _MANY_POLYGONS else 2
    spots = sample(where.shapes, sizes_km(where.shapes).max(axis=1) / across)
    on_map, label = mapped(spots.lon, spots.lat), run.inputs["soil"]["name"]
    if np.isnan(on_map).all() and not where.is_polygon.any():
        raise bad_input(
            "{label}: the soil map covers no {noun}. Check its CRS.",
            label=label,
            noun=noun(row_noun(table)),
        )
    found = np.where(np.isnan(own[spots.owner]), on_map, own[spots.owner])
    if lacking := len(np.unique(spots.owner[np.isnan(found)])):
        warn(
            "{label} leaves out all or part of {places}; average soil was used there.",
            label=label,
            places=count(lacking, row_noun(table)),
        )
    assume("Soil is that of {label}, unless a place has a value of its own.", label=label)
    found = np.nan_to_num(found)
    kinds, kind = np.unique(
        np.c_[spots.owner, np.round(found / _ALIKE)], axis=0, return_inverse=True
    )
    owner = kinds[:, 0].astype(np.intp)
    part = np.arange(len(owner)) - np.searchsorted(owner, owner)
    points, shares = np.zeros((2, len(own), part.max() + 1))
    shares[owner, part] = np.bincount(kind.ravel(), spots.weight)
    points[owner, part] = np.bincount(kind.ravel(), spots.weight * found) / shares[owner, part]
    return Soil(points.round(9), shares, mapped)


def _could_be_categories(values: Floats) -> bool:
    given = values[~np.isnan(values)]
    return bool(np.isin(given, (1, 2, 3, 4)).all() and np.any(given > 1))


def _are_absolute(values: Floats) -> bool:
    given = values[~np.isnan(values)]
    return bool(len(given) and given.min() > 4 and given.max() <= 12)


def _map_a(run: Run[Any], label: str) -> float:
    """The intensity on average soil that a map in absolute points refines."""
    if not run.values.get("zoning_values"):
        raise bad_input(
            "{label} holds intensities, and no increments. Give the town's zoning as "
            "--zoning-values, or take map A's intensity from each value."
            if "zoning_values" in run.values
            else "{label} holds intensities, and no increments. Take map A's intensity from each "
            "value.",
            label=label,
        )
    assume(
        "{label} is in absolute points. Less {points:g}, that of the first zoning map, they are "
        "added to every map.",
        label=label,
        points=run.values["zoning_values"][0],
    )
    return float(run.values["zoning_values"][0])


def _from_polygons(run: Run[HasSoil]) -> SoilMap:
    table = run.table("soil")
    where = run.positions(table)
    if "intensity" in table and not table.columns.keys() & {"soil", "soil_category"}:
        table = replace(table, columns=table.columns | {"soil": table.columns["intensity"]})
    if "soil_category" not in table:
        table.cells("soil")
    points = own_increments(run, table, run.options.soil_kind)
    known = np.flatnonzero(~np.isnan(points))
    if not len(known):
        raise table.error("{label}: the soil is empty in every row.")
    zones = Zones(where.shapes[known], known, points[known])
    assume("Where polygons of the soil map meet or overlap, the softer soil holds.")
    return lambda lon, lat: np.append(points, np.nan)[zones.rows_holding(lon, lat)]


def _from_raster(run: Run[HasSoil]) -> SoilMap:
    path = Path(run.options.soil).expanduser()
    raster, kind = read_raster(path, run.crs), run.options.soil_kind
    run.read_file("soil", path)
    values = raster.values
    if _are_absolute(values):
        values, kind = values - _map_a(run, path.name), "increment"
    given = values[~np.isnan(values)]
    if kind is None and _could_be_categories(values):
        raise bad_input(
            "{name}: its whole numbers could be soil categories or increments in points. Say "
            "which, with --soil-kind category or --soil-kind increment.",
            name=path.name,
        )
    is_category = kind == "category"
    fits = np.isin(given, (1, 2, 3, 4)) if is_category else np.abs(given) <= 3
    if not len(given) or not fits.all():
        problem = (
            tr("{name}: the raster holds {value:g}.", name=path.name, value=given[~fits][0])
            if len(given)
            else tr("{name}: the raster is empty.", name=path.name)
        )
        remedy = tr(
            "An increment is from -3 to 3 points, and a category is 1 to 4. If that value means "
            "no data, set it so in the raster."
        )
        raise InputError(f"{problem} {remedy}")
    if kind is None and np.any(given > 1) and np.isin(given, (0, 1, 2, 3)).all():
        warn(
            "{name} was taken as points to add. If it holds categories, give --soil-kind.",
            name=path.name,
        )
    values = np.minimum(values - 2, 1) if is_category else values
    return RasterField(values, raster.first, raster.step, raster.crs).cell_at


def own_increments(run: Run[HasSoil], table: Table, kind: str | None = None) -> Floats:
    """From the columns soil and soil_category; NaN where both are empty."""
    if kind == "category" and "soil" in table and "soil_category" not in table:
        columns = dict(table.columns)
        columns["soil_category"] = columns.pop("soil")
        table = replace(table, columns=columns)
    soil = table.numbers("soil", required=False)
    if _are_absolute(soil):
        soil, kind = soil - _map_a(run, table.label), "increment"
    given = soil[~np.isnan(soil)]
    if _could_be_categories(soil):
        name = table.columns["soil"].name
        # Naming the column outright is how a user says that these are increments.
        if kind is None and not run.is_named(table.input, "soil"):
            prefix = "soil." if table.input == "soil" else ""
            table.stop(
                soil > 1,
                "soil",
                "could be a soil category or an increment in points. Say which, with --field "
                "{prefix}soil_category={name} or --field {prefix}soil={name}.",
                prefix=prefix,
                name=name,
            )
    elif kind is None and np.any(given > 1) and np.isin(given, (0, 1, 2, 3)).all():
        table.warn(
            "{label}: soil was taken as points to add. If it is a category, call it soil_category."
        )
    table.refuse(np.abs(soil) > 3, "soil", "is impossible: an increment is from -3 to 3 points.")
    written = table.text("soil_category").str.upper().str.removesuffix(".0")
    from_category = written.map(_CATEGORIES).to_numpy(float, na_value=np.nan)
    table.refuse(
        np.isnan(from_category) & (written != "").to_numpy(),
        "soil_category",
        "is not a soil category. Write I, II, III, IV or 1 to 4.",
    )
    if both := int(np.sum(~np.isnan(soil) & ~np.isnan(from_category))):
        table.warn(
            "{label}: soil was used, and not soil_category, in {rows}.", rows=count(both, "row")
        )
    return np.where(np.isnan(soil), from_category, soil)
