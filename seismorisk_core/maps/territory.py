"""The territory that a map covers, and the plane in which it is cut into cells."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import shapely
from pyproj import CRS, Transformer
from shapely.geometry.base import BaseGeometry

from .._common import bad_input
from .._common.areas import Shapes, polygons_of, sizes_km, turned_into
from .._common.arrays import Bools, Floats, Ints
from .._common.globe import KM_PER_DEGREE, destination, distance_km, wrap

# Finding the way between two datums takes longer than moving a map along it.
transformer = lru_cache(maxsize=16)(partial(Transformer.from_crs, always_xy=True))
_CIRCLE_POINTS, _BEARINGS = 72, 12
_MANY, _MOST_INNER_CELLS = 3000, 10_000_000


def within_reach(shapes: Shapes, reach_km: float | Floats, centre_lon: float) -> BaseGeometry:
    """All that lies within reach of the points and polygons, in longitudes about the centre."""
    reach = np.broadcast_to(reach_km, len(shapes))
    is_polygon = shapely.get_type_id(shapes) != 0
    step = reach / KM_PER_DEGREE
    outlines, own = shapes.copy(), step[is_polygon]
    outlines[is_polygon] = shapely.segmentize(
        shapely.simplify(shapes[is_polygon], own / 100), own / 4
    )
    points, owner = shapely.get_coordinates(outlines, return_index=True)
    if np.any(np.abs(points[:, 1]) + step[owner] >= 89.9):
        raise bad_input("the map would reach over a pole. Lower --reach.")
    inner = np.empty(0, object)
    if len(points) > _MANY and np.ptp(reach) == 0:
        about_centre = np.c_[wrap(points[:, 0], centre_lon), points[:, 1]]
        needed = _needed(about_centre, step[0])
        inner, is_within = _inner_boxes(about_centre[needed], step[0])
        needed = needed[~is_within]
        points, owner = points[needed], owner[needed]
    # The circles about its corners cover a small polygon.
    is_polygon[is_polygon] = sizes_km(shapes[is_polygon]).max(axis=1) > reach[is_polygon] / 2
    bearings = np.linspace(0, 360, _CIRCLE_POINTS, endpoint=False)
    rings = destination(
        wrap(points[:, :1], centre_lon), points[:, 1:], bearings, reach[owner, None]
    )
    world = shapely.box(centre_lon - 180, -90, centre_lon + 180, 90)
    parts = [shapely.polygons(np.stack(rings, axis=-1)), turned_into(shapes[is_polygon], world)]
    return shapely.union_all(np.concatenate([*parts, inner]))


def _needed(points: Floats, reach: float) -> Ints:
    """The points whose circles make the union: the outermost near its rim, and a few inside it.

    A point with others close by on all sides is the nearest one to no far spot.
    """
    flat = points * (np.cos(np.radians(np.abs(points[:, 1]).min())), 1) / reach

    def cells(size: float) -> Ints:
        return np.floor(flat / size).astype(np.int64) @ (1, 1 << 31)

    coarse, first, cell = np.unique(cells(0.2), return_index=True, return_inverse=True)
    near = np.arange(-2, 3, dtype=np.int64)  # the default has 32 bits in NumPy 1 on Windows
    around = np.add.outer(near, near << 31).ravel()
    rim = np.flatnonzero(np.sum(~np.isin(coarse[:, None] + around, coarse), axis=1)[cell])
    needed = [first]
    rim = rim[np.unique(cells(0.02)[rim], return_index=True)[1]]
    for angle in np.linspace(0, 2 * np.pi, _BEARINGS, endpoint=False):
        order = rim[np.argsort(flat[rim] @ (np.cos(angle), np.sin(angle)))]
        needed.append(order[np.unique(cell[order], return_index=True)[1]])
    return np.unique(np.concatenate(needed))


def _inner_boxes(points: Floats, reach: float) -> tuple[Shapes, Bools]:
    """Boxes that are surely within reach, and the points whose whole circles lie in them."""
    from scipy.ndimage import binary_dilation, minimum_filter

    latitudes = np.abs(points[:, 1])
    nearest_equator = max(latitudes.min() - reach, 0)
    widest, narrowest = np.cos(np.radians([nearest_equator, latitudes.max() + reach]))
    size = 0.2 * reach / np.array([widest, 1])
    corner = points.min(axis=0) - 4 * size
    cells = ((points - corner) // size).astype(np.int64)
    if (shape := cells.max(axis=0) + 5).prod() > _MOST_INNER_CELLS:
        return np.empty(0, object), np.zeros(len(points), bool)
    covered = np.zeros(shape, bool)
    covered[tuple(cells.T)] = True
    # Cells of which every spot is within reach of every spot of the middle one.
    furthest = np.abs(np.arange(-3, 4)) + 1
    covered = binary_dilation(covered, np.hypot(furthest[:, None], furthest) < 4.9)
    circle = (2 * int(5 * widest / narrowest) + 3, 13)
    is_within = minimum_filter(covered, circle, mode="constant")[tuple(cells.T)]
    column, edge = np.nonzero(np.diff(covered, prepend=False, append=False, axis=1))
    low, high = np.c_[column[::2], edge[::2]], np.c_[column[::2] + 1, edge[1::2]]
    return shapely.box(*(corner + low * size).T, *(corner + high * size).T), is_within


def clipped(area: BaseGeometry, limits: Shapes) -> BaseGeometry:
    """The part of the area that lies in any of the polygons."""
    inside = shapely.union_all(turned_into(limits, shapely.envelope(area)))
    return shapely.multipolygons(polygons_of(shapely.intersection(area, inside)))


@dataclass(frozen=True)
class Plane:
    """Coordinates in which the territory is in one piece. Degrees here may run past 180."""

    crs: CRS
    centre_lon: float

    def from_globe(self, lon: Floats, lat: Floats) -> Floats:
        x, y = transformer(4326, self.crs).transform(lon, lat)
        return self.continuous(np.c_[x, y])

    def to_globe(self, points: Floats) -> tuple[Floats, Floats]:
        return transformer(self.crs, 4326).transform(*points.T)

    def continuous(self, points: Floats) -> Floats:
        """Points of this CRS, on the territory's side of the 180th meridian."""
        if not self.crs.is_geographic:
            return points
        return np.c_[wrap(points[:, 0], self.centre_lon), points[:, 1]]

    def shape(self, area: BaseGeometry) -> BaseGeometry:
        """An area of the globe in this plane."""
        if not self.crs.equals(4326, ignore_axis_order=True):
            dense = shapely.segmentize(area, 0.02)
            area = shapely.transform(dense, lambda points: self.from_globe(*points.T))
        return shapely.multipolygons(polygons_of(shapely.make_valid(area)))

    def km_per_unit(self, x: float, y: float) -> Floats:
        """The length on the ground of one unit east and of one unit north, near a point."""
        step = 0.01 if self.crs.is_geographic else 1000.0
        lon, lat = self.to_globe(np.array([[x, y], [x + step, y], [x, y + step]]))
        return distance_km(lon[0], lat[0], lon[1:], lat[1:]) / step


def plane_for(crs: CRS, area: BaseGeometry, centre_lon: float) -> Plane:
    """The input's own CRS, unless it tears the territory apart, as Mercator does at 180."""
    plane = Plane(crs.to_2d(), centre_lon)
    if crs.is_geographic:
        usable = crs.axis_info[0].unit_name.lower() == "degree"
    else:
        ring = shapely.get_coordinates(shapely.segmentize(shapely.convex_hull(area), 0.1))
        with np.errstate(invalid="ignore"):
            steps = np.hypot(*np.diff(plane.from_globe(*ring.T), axis=0).T)
        usable = bool(np.all(steps * crs.axis_info[0].unit_conversion_factor < 1e6))
    return plane if usable else Plane(CRS.from_epsg(4326), centre_lon)


def sides_of_180(domain: BaseGeometry, west: float) -> list[tuple[BaseGeometry, float]]:
    """A domain in degrees, cut so that each part and its shift lie from ``west`` to 360 more."""
    low, _, high, _ = domain.bounds
    sides = []
    for turn in (-360.0, 0.0, 360.0):
        if high + turn > west and low + turn < west + 360:
            side = shapely.intersection(
                domain, shapely.box(west - turn, -91, west + 360 - turn, 91)
            )
            sides.append((shapely.multipolygons(polygons_of(side)), turn))
    return sides


def close_up(area: BaseGeometry, places: Shapes, centre_lon: float) -> BaseGeometry:
    """What to frame: the area, or only the places where they would be a speck in it."""
    points = shapely.get_coordinates(places)
    lon, lat = wrap(points[:, 0], centre_lon), points[:, 1]
    west, south, east, north = area.bounds
    extent = float(distance_km(lon.min(), lat.min(), lon.max(), lat.max()))
    if len(places) < 5 or not 0 < extent < distance_km(west, south, east, north) / 4:
        return area
    around = within_reach(
        shapely.points([lon.min(), lon.max()], [lat.min(), lat.max()]), extent / 7, centre_lon
    )
    return shapely.envelope(around)
