"""What helps a reader find their way on a map: borders and coasts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ..._common import tr
from ..._common.areas import polygons_of
from ..._common.arrays import Shapes
from ..._common.globe import distance_km
from ...io.basemap import CREDIT, world_countries, world_lakes
from ...maps import qml
from ...maps.outlines import LEAST_WIDTH_KM, outlines, own_outlines
from ...maps.territory import sides_of_180
from .._engine import Layer, Run
from .frame import Frame


@dataclass(frozen=True)
class Surroundings:
    world: Shapes
    own_borders: Shapes | None
    layer: Layer
    water: Layer
    credit: str


def read_borders(run: Run[Any]) -> Shapes | None:
    return run.shapes("borders") if run.given("borders") else None


def surroundings(
    frame: Frame, area: BaseGeometry, own: Shapes | None, boundary: BaseGeometry | None = None
) -> Surroundings:
    """The borders and coasts about an area in longitude and latitude, or the user's ``own``."""
    world = world_countries()
    west, south, east, north = area.bounds
    window = shapely.box(west - 0.5, max(south - 0.5, -89), east + 0.5, min(north + 0.5, 89))
    lines, wet = {}, shapely.MultiPolygon()
    if distance_km(west, south, east, north) >= LEAST_WIDTH_KM:
        land, lines["coast"], lines["border"] = outlines(world, window)
        lakes, lines["lake"], _ = outlines(world_lakes(), window)
        wet = window.difference(shapely.multipolygons(land)).union(shapely.multipolygons(lakes))
    if boundary is not None:
        lines["boundary"] = own_outlines(shapely.get_parts(boundary), window)
    if own is not None:
        lines["border"] = own_outlines(own, window)
    sides = sides_of_180(window, frame.west) if frame.plane.crs.is_geographic else [(window, 0)]

    def on_plane(shape: BaseGeometry, parts: Callable[[BaseGeometry], Shapes]) -> Iterator[Any]:
        for side, turn in sides:
            for part in parts(shape.intersection(side)):
                moved = shapely.transform(part, lambda points: frame.plane.from_globe(*points.T))
                yield translate(moved, turn) if turn else moved

    rows = [
        {"kind": kind, "geometry": line}
        for kind, shape in lines.items()
        for line in on_plane(shape, lambda cut: shapely.get_parts(shapely.line_merge(cut)))
    ]
    layer = Layer(frame.layer(rows, {"kind": object}, "LineString"), qml.borders_style())
    parts = on_plane(wet, lambda cut: shapely.segmentize(polygons_of(cut), 0.25))
    water = frame.layer([{"geometry": part} for part in parts], {}, "Polygon")
    credit = tr(CREDIT) if own is None else tr("Coasts: Natural Earth.")
    return Surroundings(world, own, layer, Layer(water, qml.water_style()), credit)
