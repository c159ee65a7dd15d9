"""The globe behind a map: projection, graticule, sea and borders."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._common import marked, tr
from .._common.areas import Shapes, polygons_of, turned_into
from .._common.arrays import Floats
from .._common.globe import KM_PER_DEGREE, destination, east_north_km, wrap
from .figure import DPI, draw_lines, draw_polygons, width_pt
from .outlines import LEAST_WIDTH_KM, outlines, own_outlines
from .scales import BORDER, COAST, LAND, SEA
from .sheet import Sheet

BORDER_LINE: dict[str, Any] = {
    "color": BORDER,
    "linewidth": 1.0,
    "linestyle": (0, (5, 1.5, 1, 1.5)),
}
_HEMISPHERES = ((marked("°E"), marked("°W")), (marked("°N"), marked("°S")))
_MARGIN_PT = 34  # the room for latitudes, left of the frame
_COAST_ERROR_M, _ENOUGH = 5000, 5000  # places
_STRAIGHT, _MANY_PARTS = 0.25, 300  # degrees
_GRATICULE_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)


@dataclass(frozen=True)
class View:
    """The azimuthal equidistant projection about a map's centre, in metres."""

    lon: float
    lat: float

    def points(self, points: Floats) -> Floats:
        return 1000 * east_north_km(self.lon, self.lat, *points.T)

    def shapes(self, shapes: Any) -> Any:
        parts = shapely.get_parts(shapes)
        if len(parts) > _MANY_PARTS:
            # GEOS is slow to find that they need no more vertices.
            lines = shapely.get_rings(parts) if shapely.get_dimensions(parts[0]) == 2 else parts
            points, line = shapely.get_coordinates(lines, return_index=True)
            if np.abs(np.diff(points, axis=0))[np.diff(line) == 0].max(initial=0) < _STRAIGHT:
                return shapely.transform(shapes, self.points)
        return shapely.transform(shapely.segmentize(shapes, _STRAIGHT), self.points)

    def window(self, bounds: tuple[float, ...]) -> BaseGeometry:
        """A box of longitudes and latitudes that holds the frame."""
        x, y = np.meshgrid(*np.linspace(bounds[:2], bounds[2:], 21).T)
        reach = np.minimum(np.hypot(x, y) * 1.05e-3, 19_000)
        lon, lat = destination(self.lon, self.lat, np.degrees(np.arctan2(x, y)), reach)
        north, south = lat.max(), lat.min()
        pole = shapely.Point(self.points(np.array([[0, np.copysign(90, self.lat)]]))[0])
        if shapely.box(*bounds).buffer(0.05 * (bounds[3] - bounds[1])).contains(pole):
            north, south = (90, south) if self.lat > 0 else (north, -90)
            return shapely.box(self.lon - 180, south, self.lon + 180, north)
        return shapely.box(lon.min(), south, lon.max(), north)


def sheet_over(focus: BaseGeometry, title: str, subtitle: str, note: str) -> tuple[Sheet, View]:
    """A sheet that frames an area in longitude and latitude."""
    west, south, east, north = focus.bounds
    view = View((west + east) / 2, (south + north) / 2)
    bounds = np.reshape(view.shapes(focus).bounds, (2, 2))
    bounds += np.array([[-0.025], [0.025]]) * np.ptp(bounds, axis=0).max()
    return Sheet(title, subtitle, note, bounds.ravel().tolist()), view


def draw_backdrop(
    sheet: Sheet,
    view: View,
    world: Shapes,
    own_borders: Shapes | None,
    places: Floats | None = None,
) -> tuple[bool, BaseGeometry | None]:
    """Draw all but the theme. Returns whether a border is in sight, and the sea that hides it.

    The sea covers the theme only where the ``places`` are given and are on the land as drawn.
    """
    window = view.window(sheet.bounds)
    sheet.axes.set_facecolor(LAND)
    _graticule(sheet, view, window)
    borders, cover = shapely.MultiLineString(), None
    if len(world) and np.ptp(sheet.bounds[::2]) >= 1000 * LEAST_WIDTH_KM:
        land, coast, borders = outlines(world, window)
        # Finer than a pixel, a continent's coast only costs time.
        pixel = sheet.metres_per_inch / DPI / 1000 / KM_PER_DEGREE
        land = shapely.make_valid(shapely.simplify(land[shapely.area(land) > pixel**2], pixel / 2))
        dry = shapely.make_valid(view.shapes(shapely.union_all(polygons_of(land))))
        sea = shapely.box(*sheet.bounds).difference(shapely.multipolygons(polygons_of(dry)))
        if places is not None:
            spots = view.points(places[:: len(places) // _ENOUGH + 1])
            shapely.prepare(sea)
            wet = shapely.points(spots[shapely.contains_xy(sea, *spots.T)][: len(spots) // 10 + 1])
            offshore = np.sum(shapely.distance(sea.boundary, wet) > _COAST_ERROR_M)
            cover = sea if offshore < 0.02 * len(spots) else None
        draw_polygons(sheet.axes, sea, fc=SEA, lw=0, zorder=1 if cover is None else 3.5)
        draw_lines(sheet.axes, view.shapes(coast), color=COAST, linewidth=0.6, zorder=4)
    if own_borders is not None:
        borders = own_outlines(own_borders, window)
    drawn = view.shapes(borders)
    draw_lines(sheet.axes, drawn, color="white", linewidth=2.0, alpha=0.7, zorder=4)
    draw_lines(sheet.axes, drawn, zorder=4.1, **BORDER_LINE)
    return bool(drawn.intersects(shapely.box(*sheet.bounds))), cover


def draw_lakes(sheet: Sheet, view: View, lakes: Shapes) -> None:
    """Over the theme, and under the signs."""
    if np.ptp(sheet.bounds[::2]) >= 1000 * LEAST_WIDTH_KM:
        shown = view.shapes(turned_into(lakes, view.window(sheet.bounds)))
        shown = shown[shapely.area(shown) > (0.02 * sheet.metres_per_inch) ** 2]
        draw_polygons(sheet.axes, shown, fc=SEA, ec=COAST, lw=0.4, zorder=3.5)


def _graticule(sheet: Sheet, view: View, window: BaseGeometry) -> None:
    west, south, east, north = window.bounds
    left, bottom, right, top = sheet.bounds
    edges = (
        shapely.LineString([(left, bottom), (right, bottom)]),
        shapely.LineString([(left, bottom), (left, top)]),
    )
    spans = ((west, east), (south, north))
    for axis, sides in enumerate(_HEMISPHERES):
        low, high = spans[axis]
        step = next(step for step in _GRATICULE_STEPS if min(high - low, 170) / step <= 9)
        ticks = {}
        for value in np.arange(np.ceil(low / step), high / step) * step:
            points = np.full((60, 2), value)
            points[:, 1 - axis] = np.linspace(*spans[1 - axis], 60)
            line = shapely.LineString(view.points(points))
            draw_lines(sheet.axes, line, color="#55606b", linewidth=0.3, alpha=0.35, zorder=3.6)
            degrees = round(float(wrap(value)), 4)
            side = "°" if abs(degrees) in (0, 180) else tr(sides[degrees < 0])
            for crossing in shapely.get_coordinates(line.intersection(edges[axis])):
                ticks[crossing[axis]] = f"{abs(degrees):g}{side}"
        (sheet.axes.xaxis, sheet.axes.yaxis)[axis].set_ticks(list(ticks), list(ticks.values()))
        if axis and width_pt("\n".join(ticks.values()), 7.5) > _MARGIN_PT:
            for label in sheet.axes.get_yticklabels():
                label.set(rotation=90, va="center")
