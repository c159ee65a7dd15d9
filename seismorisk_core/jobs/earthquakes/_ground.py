"""The ground under the signs: territory, grid, isolines and background, in the input's CRS."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common import bad_input, count, percent, tr
from ..._common.areas import polygons_of, turned_into
from ..._common.arrays import Bools, Floats, Shapes
from ..._common.globe import distance_km, nearest, wrap
from ...io.basemap import world_countries, world_lakes
from ...io.positions import Positions
from ...io.table import Table
from ...maps import qml
from ...maps.contours import Surface
from ...maps.grid import cells_around, grid_over, usual_cell_km
from ...maps.scales import Scale, stored_labels
from ...maps.territory import clipped, close_up, within_reach
from ...maps.theme import Signs, Theme
from .._engine import Layer, Raster, Run, assume_as_is, warn
from .._engine.options import HasMap
from .._shared.frame import centre_of, frame_for
from .._shared.places import row_noun
from .._shared.surroundings import Surroundings, read_borders, surroundings
from ._soil import Soil

_REACH_KM, _TOWN_KM, _LEAST_DRY_KM = 50.0, 30, 100


@dataclass(frozen=True)
class Framing:
    """How far a map goes, and how fine it is. ``label`` names the boundary.

    With no ``reach_km``, the map finds its own. One that ``is_dry`` leaves out seas and lakes.
    """

    reach_km: float | None
    cell_km: float | None
    boundary: Shapes | None
    label: str
    borders: Shapes | None
    is_dry: bool = False


def read_framing(run: Run[HasMap]) -> Framing:
    boundary, label = None, ""
    if run.options.boundary is not None:
        boundary, label = run.shapes("boundary"), run.inputs["boundary"]["name"]
    reach = run.options.reach if run.given("reach") else None
    return Framing(reach, run.options.cell, boundary, label, read_borders(run))


def _shifted(shapes: Any, east: float) -> Any:
    return (
        shapely.transform(shapes, lambda points: points + np.array([east, 0])) if east else shapes
    )


@dataclass(frozen=True)
class Contoured:
    """Layers, and the same areas and lines in longitude and latitude for the figures."""

    isolines: Layer
    background: Layer
    raster: Raster
    areas: dict[int, BaseGeometry]
    lines: dict[int, Shapes]


def _extent_in_words(
    framing: Framing, cell_km: float, reach_km: float | None, *, follows_shaking: bool
) -> str:
    if reach_km is None:
        return tr("[ours] The map has cells of {cell:g} km, and fills the boundary.", cell=cell_km)
    text = tr(
        "[ours] The map has cells of {cell:g} km, and stops {reach:g} km from the nearest place "
        "or where intensity falls below 5."
        if follows_shaking
        else "[ours] The map has cells of {cell:g} km, and stops {reach:g} km from the "
        "nearest place.",
        cell=cell_km,
        reach=reach_km,
    )
    return text if framing.boundary is None else f"{text} {tr('It also stops at the boundary.')}"


def _usual_reach_km(shapes: Shapes, centre_lon: float) -> float:
    """A town's own parts call for a town's map."""
    lon, lat = shapely.bounds(shapes).reshape(-1, 2).T
    lon = wrap(lon, centre_lon)
    extent = float(distance_km(lon.min(), lat.min(), lon.max(), lat.max()))
    is_town = len(shapes) >= 5 and 0 < extent < _TOWN_KM
    return float(f"{max(extent / min(np.sqrt(len(shapes)), 8), 0.1):.2g}") if is_town else _REACH_KM


def _on_land(area: BaseGeometry) -> BaseGeometry:
    """Unless the outlines are too coarse for it, or know of no land there."""
    west, south, east, north = area.bounds
    if distance_km(west, south, east, north) < _LEAST_DRY_KM:
        return area
    water = shapely.union_all(turned_into(world_lakes(), shapely.envelope(area)))
    land = shapely.multipolygons(polygons_of(clipped(area, world_countries()).difference(water)))
    return area if land.is_empty else land


class Ground:
    """A territory cut into cells. A value is wanted at each of ``lon``, ``lat``."""

    def __init__(
        self,
        framing: Framing,
        table: Table,
        where: Positions,
        known: Bools,
        *,
        extent: Shapes | None = None,
        also: BaseGeometry | None = None,
        anywhere: bool = False,
    ) -> None:
        """The territory is around the ``known`` places and ``also``, and within ``extent``.

        Where the values are known ``anywhere``, it is all of a boundary.
        """
        centre, boundary, reach = centre_of(where)[0], framing.boundary, framing.reach_km
        if reach is None and not (anywhere and boundary is not None):
            reach = _REACH_KM if also is not None else _usual_reach_km(where.shapes[known], centre)
        globe = shapely.box(centre - 180, -89.5, centre + 180, 89.5)
        self.outline = None if boundary is None else clipped(globe, boundary)
        area = globe if reach is None else within_reach(where.shapes[known], reach, centre)
        area = area if also is None else area.union(also)
        area = area if extent is None else clipped(area, extent)
        if boundary is not None and self.outline is not None:
            area, edge = clipped(area, boundary), shapely.get_coordinates(self.outline).T
            inside = shapely.intersects_xy(self.outline, wrap(where.lon, centre), where.lat)
            if area.is_empty or not (
                inside.any() or nearest(where.lon, where.lat, *edge)[0].min() < 500
            ):
                raise bad_input(
                    "{label}: the boundary is nowhere near the settlements. Check its CRS.",
                    label=framing.label,
                )
            if (left := 1 - area.area / self.outline.area) > 0.02:
                warn(
                    "The background leaves out {share} of the boundary, where nothing is known or "
                    "no place is within --reach.",
                    share=percent(left),
                )
            area = _on_land(area) if framing.is_dry else area
        self.area, self.frame, self._borders = area, frame_for(where, area), framing.borders
        plane = self.frame.plane
        self._domain = plane.shape(area)
        km_per_unit = plane.km_per_unit(*self._domain.centroid.coords[0])
        # A figure that zooms in on one town needs finer cells.
        self.focus = area if reach is None else close_up(area, where.shapes, plane.centre_lon)
        finer = 1 if self.focus is area else 2.5
        cell_km = framing.cell_km or usual_cell_km(self._domain, km_per_unit / finer)
        self._grid = grid_over(self._domain, cell_km, km_per_unit)
        self._cells, self._touches = cells_around(self._grid, self._domain)
        self._nodes = self._grid.centres(self._cells)
        self.lon, self.lat = plane.to_globe(self._nodes)
        same = plane.crs == where.given.crs
        marks = plane.continuous(where.marks) if same else plane.from_globe(where.lon, where.lat)
        shapely.prepare(self._domain)
        self._pinned = known & shapely.intersects_xy(self._domain, *marks.T)
        self._pins = marks[self._pinned]
        if (
            boundary is not None
            and not framing.is_dry
            and (outside := int(np.sum(known & ~inside)))
        ):
            warn(
                "{places} outside --boundary: in the table and the totals, but with no background.",
                places=count(outside, row_noun(table)),
            )
        assume_as_is(_extent_in_words(framing, cell_km, reach, follows_shaking=also is not None))

    @cached_property
    def around(self) -> Surroundings:
        return surroundings(self.frame, self.area, self._borders, self.outline)

    def theme(
        self, subtitle: str, note: str, scale: Scale, mapped: Contoured, signs: Signs
    ) -> Theme:
        around, note = self.around, f"{note} {self.around.credit}".strip()
        shown = mapped.areas, mapped.lines, signs
        theme = Theme(subtitle, note, scale, self.focus, *shown, around.world, around.own_borders)
        return replace(theme, lakes=world_lakes(), boundary=self.outline)

    def inner(self, at_nodes: Floats) -> Floats:
        """Without the nodes about the territory's rim."""
        return at_nodes[self._touches]

    def by_soil(self, soil: Soil, on_soil: Callable[[float], Floats]) -> Floats:
        """Each node's value on its mapped soil, to a tenth of a point, from all nodes' on one."""
        points = soil.at(self.lon, self.lat).round(1)
        values = np.empty(len(points))
        for each in np.unique(points):
            values[points == each] = on_soil(each)[points == each]
        return values

    def contour(
        self,
        scale: Scale,
        name: str,
        at_nodes: Floats,
        at_places: Floats,
        limits: tuple[float, float],
        height: Callable[[Floats], Floats] = np.asarray,
    ) -> Contoured:
        """Map the quantity ``name``, which lies within ``limits`` and is linear in ``height``."""
        values = np.concatenate([at_nodes, at_places[self._pinned]])
        levels = height(np.array(scale.breaks))
        surface = Surface(
            self._grid, self._nodes, self._pins, height(values), scale.classify(values), levels
        )
        parts: dict[int, list[BaseGeometry]] = {}
        lines: dict[int, list[BaseGeometry]] = {index: [] for index in range(len(levels))}
        for side, turn in self.frame.sides(self._domain):
            side_areas, side_lines = surface.cut(side)
            for index, area in side_areas.items():
                parts.setdefault(index, []).extend(polygons_of(_shifted(area, turn)))
            for index, level in side_lines.items():
                lines[index].extend(_shifted(level, turn))
        edges = (limits[0], *scale.breaks, limits[1])
        classes, labels = f"{name}_class", stored_labels(scale)
        background = [
            {classes: i + 1, "low": edges[i], "high": edges[i + 1], "label": labels[i]}
            | {"geometry": shapely.MultiPolygon(parts[i])}
            for i in sorted(parts)
        ]
        isolines = [
            {name: scale.breaks[index], "label": scale.break_labels[index], "geometry": line}
            for index, level in lines.items()
            for line in level
        ]
        grid = np.full(self._grid.shape, np.nan)
        grid[tuple(self._cells[self._touches].T[::-1])] = at_nodes[self._touches]
        types = {classes: np.int32, "low": float, "high": float, "label": object}
        line_layer = self.frame.layer(isolines, {name: float, "label": object}, "LineString")
        area_layer, crs = self.frame.layer(background, types, "MultiPolygon"), self.frame.plane.crs
        return Contoured(
            Layer(line_layer, qml.isolines_style()),
            Layer(area_layer, qml.background_style(scale, classes, first_class=1)),
            Raster(grid, self._grid.transform, crs.to_wkt(), qml.raster_style(scale)),
            {i: self.frame.on_globe(shapely.MultiPolygon(found)) for i, found in parts.items()},
            {i: self.frame.on_globe(np.array(found, dtype=object)) for i, found in lines.items()},
        )


def ground_on_demand(framing: Framing, make: Callable[[], Ground]) -> Callable[[], Ground]:
    """Laid out when first asked for. With a boundary, at once: it may have something to warn of."""
    ground = cache(make)
    if framing.boundary is not None:
        ground()
    return ground
