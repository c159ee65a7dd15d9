"""Polygons in longitude and latitude: the 180th meridian, and integration over an area."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from .arrays import Bools, Floats, Ints, Shapes
from .globe import KM_PER_DEGREE

_MOST_CELLS = 40_000
_BORDER_SPLITS = 2
_CORNERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


def polygons_of(geometry: BaseGeometry | Shapes) -> Shapes:
    """The polygons within any geometry, without the stray lines that clipping leaves."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return parts[(shapely.get_type_id(parts) == 3) & ~shapely.is_empty(parts)]


def unwrap(geometry: BaseGeometry) -> BaseGeometry:
    """A polygon that crosses the 180th meridian, in one piece, with longitudes past 180."""
    west, _, east, _ = geometry.bounds
    if east - west <= 180:
        return geometry
    parts: list[BaseGeometry] = []
    for part in polygons_of(geometry):
        rings = [_unwrap_ring(ring) for ring in shapely.get_rings(part)]
        middle = rings[0][:, 0].mean()
        for hole in rings[1:]:
            hole[:, 0] -= 360 * np.round((hole[:, 0].mean() - middle) / 360)
        turns = np.round((middle - shapely.get_coordinates(parts[:1])[0, 0]) / 360) if parts else 0
        parts.append(translate(shapely.Polygon(rings[0], rings[1:]), -360 * turns))
    return shapely.union_all(polygons_of(shapely.make_valid(parts)))


def _unwrap_ring(ring: BaseGeometry) -> Floats:
    points = shapely.get_coordinates(ring)
    step = np.diff(points[:, 0])
    # A step of exactly 360 is the edge of a box around the whole world, not a crossing.
    jumps = np.where((np.abs(step) > 180) & (np.abs(step) < 360), np.sign(step), 0)
    if jumps.sum() == 0:
        points[1:, 0] -= 360 * np.cumsum(jumps)
    return points


def turned_into(shapes: Shapes, window: BaseGeometry) -> Shapes:
    """The parts of the shapes in ``window``, whichever turn of the globe they are written in."""
    west, _, east, _ = window.bounds
    bounds = shapely.bounds(shapes)
    pieces = []
    for turn in (-360.0, 0.0, 360.0):
        near = shapes[(bounds[:, 2] + turn > west) & (bounds[:, 0] + turn < east)]
        moved = shapely.transform(near, lambda xy, turn=turn: xy + np.array([turn, 0]))
        pieces.append(shapely.intersection(moved, window))
    return polygons_of(np.concatenate(pieces))


@dataclass(frozen=True)
class Samples:
    """Points that stand for shapes. The weights of each ``owner`` add up to 1."""

    lon: Floats
    lat: Floats
    weight: Floats
    owner: Ints

    def mean(self, values: Floats) -> Floats:
        """The mean of the points' values over each shape."""
        starts = np.flatnonzero(np.diff(self.owner, prepend=-1))
        return np.add.reduceat((values.T * self.weight).T, starts, axis=0)


def sample(shapes: Shapes, cell_km: float | Floats) -> Samples:
    """Quadrature points: a point stands for itself, and a polygon is spread over its area."""
    cells = np.broadcast_to(cell_km, len(shapes))
    is_point = shapely.get_type_id(shapes) == 0
    owners = [np.flatnonzero(is_point)]
    rows = [np.c_[shapely.get_coordinates(shapes[is_point]), np.ones(len(owners[0]))]]
    small = _small_quadrangles(shapes, cells)
    for index in np.flatnonzero(~is_point & ~small):
        rows.append(_spread(shapes[index], cells[index]))
        owners.append(np.full(len(rows[-1]), index))
    if small.any():
        points, owner = _spread_quadrangles(shapes[small], cells[small])
        rows.append(points)
        owners.append(np.flatnonzero(small)[owner])
    owner = np.concatenate(owners)
    order = np.argsort(owner, kind="stable")
    lon, lat, weight = np.concatenate(rows)[order].T
    return Samples(lon, lat, weight, owner[order])


def sizes_km(shapes: Shapes) -> Floats:
    """The width and the height of each shape."""
    west, south, east, north = shapely.bounds(shapes).T
    widest = np.cos(np.radians(np.clip(0, south, north)))
    return np.stack([(east - west) * widest, north - south], axis=-1) * KM_PER_DEGREE


def _small_quadrangles(shapes: Shapes, cell_km: Floats) -> Bools:
    """Convex polygons of four corners, as a raster's cells are, which go many at a time."""
    found = (shapely.get_type_id(shapes) == 3) & (shapely.get_num_coordinates(shapes) == 5)
    hulls = shapely.area(shapely.convex_hull(shapes[found]))
    found[found] = (shapely.area(shapes[found]) > hulls * (1 - 1e-9)) & (
        sizes_km(shapes[found]).max(axis=1, initial=0) < 8 * cell_km[found]
    )
    return found


def _spread_quadrangles(shapes: Shapes, cell_km: Floats) -> tuple[Floats, Ints]:
    """Gauss's rule with two nodes a cell. The centre serves for one under a quarter of a cell."""
    corners = shapely.get_coordinates(shapes).reshape(-1, 5, 2)
    cells = sizes_km(shapes).max(axis=1) / cell_km
    orders = np.where(cells < 0.25, 1, 2 * np.ceil(cells)).astype(int)
    rows, owners = [], []
    for order in np.unique(orders):
        nodes, weights = np.polynomial.legendre.leggauss(order)
        u, v = (grid.reshape(1, -1, 1) for grid in np.meshgrid(*[(nodes + 1) / 2] * 2))
        a, b, c, d = (corners[orders == order, None, corner] for corner in range(4))
        along, across = (1 - v) * (b - a) + v * (c - d), (1 - u) * (d - a) + u * (c - b)
        points = a + u * (b - a) + v * across
        area = np.abs(along[..., 0] * across[..., 1] - along[..., 1] * across[..., 0])
        area *= np.outer(weights, weights).ravel() * np.cos(np.radians(points[..., 1]))
        rows.append(np.c_[points.reshape(-1, 2), (area / area.sum(axis=1, keepdims=True)).ravel()])
        owners.append(np.repeat(np.flatnonzero(orders == order), order**2))
    return np.concatenate(rows), np.concatenate(owners)


def _spread(polygon: BaseGeometry, cell_km: float) -> Floats:
    """Rows of lon, lat and weight.

    Whole cells take the 2 x 2 Gauss rule. Cells on the border are quartered, and what is still
    cut at the end is taken at its centroid.
    """
    west, south, east, north = polygon.bounds
    size_km = sizes_km(polygon)
    shape = np.ceil(size_km / max(cell_km, np.sqrt(size_km.prod() / _MOST_CELLS))).astype(int)
    half = np.array([east - west, north - south]) / shape / 2
    centres = (west, south) + (2 * np.indices(shape.tolist()).reshape(2, -1).T + 1) * half
    splits = _BORDER_SPLITS
    # A village far smaller than a cell needs no splitting.
    while splits and size_km.max() < cell_km / 2**splits * 2:
        splits -= 1
    shapely.prepare(polygon)
    rows = []
    for level in range(splits + 1):
        boxes = shapely.box(*(centres - half).T, *(centres + half).T)
        whole = shapely.contains(polygon, boxes)
        nodes = (centres[whole, None] + _CORNERS * half / np.sqrt(3)).reshape(-1, 2)
        rows.append(np.c_[nodes, np.full(len(nodes), half.prod())])
        cut = ~whole & shapely.intersects(polygon, boxes)
        if level < splits:
            half = half / 2
            centres = (centres[cut, None] + _CORNERS * half).reshape(-1, 2)
    pieces = shapely.intersection(boxes[cut], polygon)
    pieces = pieces[shapely.area(pieces) > 0]
    rows.append(np.c_[shapely.get_coordinates(shapely.centroid(pieces)), shapely.area(pieces)])
    points = np.concatenate(rows)
    points[:, 2] *= np.cos(np.radians(points[:, 1]))
    points[:, 2] /= points[:, 2].sum()
    return points


def area_km2(shapes: Shapes) -> Floats:
    """Area on the globe, through Lambert's equal-area cylinder."""
    flat = shapely.transform(
        shapely.segmentize(shapes, 0.05),
        lambda xy: np.c_[xy[:, 0], np.degrees(np.sin(np.radians(xy[:, 1])))],
    )
    return shapely.area(flat) * KM_PER_DEGREE**2
