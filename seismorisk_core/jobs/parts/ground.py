"""The ground under the signs: territory, grid, isolines and background, in the input's CRS."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from ..._common.areas import Shapes, polygons_of
from ..._common.arrays import Bools, Floats
from ..._common.errors import InputError
from ..._common.globe import middle_longitude, wrap
from ..._common.language import tr
from ..._common.words import count
from ...io.positions import Positions
from ...maps import qml
from ...maps.contours import Surface
from ...maps.grid import cells_around, grid_over, usual_cell_km
from ...maps.scales import Scale, stored_labels
from ...maps.territory import Plane, clipped, close_up, plane_for, sides_of_180, within_reach
from ..context import Run
from ..result import Layer, Raster
from .soil import Soil


@dataclass(frozen=True)
class Frame:
    """The way from the plane of a map into the CRS of the input."""

    plane: Plane
    crs: CRS
    west: float  # where the input's longitudes start: -180 or 0

    def sides(self, domain: BaseGeometry) -> list[tuple[BaseGeometry, float]]:
        if not self.plane.crs.is_geographic:
            return [(domain, 0.0)]
        return sides_of_180(domain, self.west)

    def layer(
        self, rows: list[dict[str, Any]], columns: Mapping[str, Any], kind: str
    ) -> gpd.GeoDataFrame:
        """Rows with a geometry in the plane. ``columns`` gives their types, even with no rows."""
        shapes = gpd.GeoSeries([row["geometry"] for row in rows], crs=self.plane.crs)
        values = {
            name: np.array([row[name] for row in rows], dtype) for name, dtype in columns.items()
        }
        frame = gpd.GeoDataFrame(values, geometry=shapes).to_crs(self.crs)
        frame.attrs["geometry_type"] = kind
        return frame

    def on_globe(self, shapes: Any) -> Any:
        def move(points: Floats) -> Floats:
            lon, lat = self.plane.to_globe(points)
            return np.c_[wrap(lon, self.plane.centre_lon), lat]

        return shapely.transform(shapes, move)


def centre_of(where: Positions) -> tuple[float, float]:
    """The longitude of a map's middle, and the one at which the input's longitudes start."""
    low, _, high, _ = where.given.total_bounds
    west = -180.0
    if where.given.crs.is_geographic and (high > 180 or low < -180):
        west = min(low, 0.0)
    return float(wrap(middle_longitude(where.lon), west + 180)), west


def _shifted(shapes: Any, east: float) -> Any:
    return (
        shapely.transform(shapes, lambda points: points + np.array([east, 0])) if east else shapes
    )


def frame_for(where: Positions, area: BaseGeometry) -> Frame:
    centre, west = centre_of(where)
    return Frame(plane_for(where.given.crs, area, centre), where.given.crs, west)


@dataclass(frozen=True)
class Contoured:
    """Layers, and the same areas and lines in longitude and latitude for the figures."""

    isolines: Layer
    background: Layer
    raster: Raster
    areas: dict[int, BaseGeometry]
    lines: dict[int, Shapes]


def _extent_in_words(run: Run, cell_km: float, *, is_scenario: bool) -> str:
    text = tr(
        "[ours] The map has cells of {cell:g} km, and stops {reach:g} km from the nearest place "
        "or where intensity falls below 5."
        if is_scenario
        else "[ours] The map has cells of {cell:g} km, and stops {reach:g} km from the "
        "nearest place.",
        cell=cell_km,
        reach=run["reach"],
    )
    return text if run["boundary"] is None else f"{text} {tr('It also stops at the boundary.')}"


class Ground:
    """A territory cut into cells. A value is wanted at each of ``lon``, ``lat``."""

    def __init__(
        self,
        run: Run,
        where: Positions,
        known: Bools,
        *,
        extent: Shapes | None = None,
        also: BaseGeometry | None = None,
    ) -> None:
        """The territory is around the ``known`` places and ``also``, and within ``extent``."""
        area = within_reach(where.shapes[known], run["reach"], centre_of(where)[0])
        area = area if also is None else area.union(also)
        area = area if extent is None else clipped(area, extent)
        if run["boundary"] is not None:
            table = run.table("boundary")
            area = clipped(area, run.positions("boundary", table).shapes)
            if area.is_empty:
                raise InputError(
                    tr(
                        "{label}: the boundary is nowhere near the settlements. Check its CRS.",
                        label=table.label,
                    )
                )
        self.area, self.frame = area, frame_for(where, area)
        plane = self.frame.plane
        self._domain = plane.shape(area)
        km_per_unit = plane.km_per_unit(*self._domain.centroid.coords[0])
        # A figure that zooms in on one town needs finer cells.
        finer = 1 if close_up(area, where.shapes, plane.centre_lon) is area else 2.5
        cell_km = run["cell"] or usual_cell_km(self._domain, km_per_unit / finer)
        self._grid = grid_over(self._domain, cell_km, km_per_unit)
        self._cells, self._touches = cells_around(self._grid, self._domain)
        self._nodes = self._grid.centres(self._cells)
        self.lon, self.lat = plane.to_globe(self._nodes)
        same = plane.crs == where.given.crs
        marks = plane.continuous(where.marks) if same else plane.from_globe(where.lon, where.lat)
        shapely.prepare(self._domain)
        self._pinned = known & shapely.intersects_xy(self._domain, *marks.T)
        self._pins = marks[self._pinned]
        if run["boundary"] is not None and (outside := int(np.sum(known & ~self._pinned))):
            run.warn(
                tr(
                    "{places} outside --boundary: in the table and the totals, but with no "
                    "background.",
                    places=count(outside, run.noun),
                )
            )
        run.assume(_extent_in_words(run, cell_km, is_scenario=also is not None))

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
        return Contoured(
            Layer(
                self.frame.layer(isolines, {name: float, "label": object}, "LineString"),
                qml.isolines_style(),
            ),
            Layer(
                self.frame.layer(background, types, "MultiPolygon"),
                qml.background_style(scale, classes, first_class=1),
            ),
            Raster(
                grid, self._grid.transform, self.frame.plane.crs.to_wkt(), qml.raster_style(scale)
            ),
            {i: self.frame.on_globe(shapely.MultiPolygon(found)) for i, found in parts.items()},
            {i: self.frame.on_globe(np.array(found, dtype=object)) for i, found in lines.items()},
        )
