"""Isolines and the class polygons between them.

The surface is linear on triangles whose corners are the grid's nodes and the settlements
themselves, so each settlement lies in the polygon of its own class however coarse the grid is.
The polygons are the faces into which the isolines cut the territory, so they cannot gap or overlap.
"""

from functools import reduce

import numpy as np
import scipy
import shapely
from shapely.geometry.base import BaseGeometry

from .._common.areas import Shapes
from .._common.arrays import Bools, Floats, Ints
from .grid import Grid

# The corners of a square lie on one circle, which is Delaunay's slow and ambiguous case.
_SHEAR = np.array([[1, 0], [1e-3, 1]])
_QHULL = "Qbb Qc Qz Q12 Q5"  # SciPy's own options, without a last check that we do not use
_CLEARANCE = 2e-3  # of the narrowest class: no line runs through a corner
_TOO_CLOSE = 0.05  # cells; a node this near a settlement gives way to it


class Surface:
    """Heights at nodes and at pinned points, with the class of each, and the levels between."""

    def __init__(
        self, grid: Grid, nodes: Floats, pins: Floats, height: Floats, classes: Ints, levels: Floats
    ) -> None:
        """``height`` and ``classes`` are those of the nodes, then those of the pins."""
        self._grid, self._levels = grid, levels
        points = np.concatenate([nodes, pins])
        keep = _distinct(grid.index(nodes), grid.index(pins), height[len(nodes) :], grid.shape)
        keep = keep[_near_a_change(grid.index(points), classes, len(nodes), grid.shape)[keep]]
        margin = _CLEARANCE * np.diff(levels).min(initial=1)
        limits = np.concatenate([[-np.inf], levels, [np.inf]])
        height = np.clip(height, limits[classes] + margin, limits[classes + 1] - margin)
        self._points, self._height = points[keep], height[keep]
        self._mesh = scipy.spatial.Delaunay(grid.index(self._points) @ _SHEAR, qhull_options=_QHULL)
        self.lines = [self._isoline(level) for level in levels]

    def cut(self, domain: BaseGeometry) -> tuple[dict[int, BaseGeometry], dict[int, Shapes]]:
        """The area of each class and the lines of each level, within the domain."""
        network = shapely.union_all([domain.boundary, *self.lines])
        faces = shapely.get_parts(shapely.polygonize([network]))
        inner = shapely.get_coordinates(shapely.point_on_surface(faces))
        shapely.prepare(domain)
        inside = shapely.contains_xy(domain, *inner.T)
        at = self._height_at(self._grid.index(inner[inside]) @ _SHEAR)
        faces, classes = faces[inside], np.searchsorted(self._levels, at)
        areas = {int(c): _joined(faces[classes == c]) for c in np.unique(classes)}
        lines = {
            index: shapely.get_parts(shapely.line_merge(shapely.intersection(line, domain)))
            for index, line in enumerate(self.lines)
        }
        return areas, lines

    def _height_at(self, spots: Floats) -> Floats:
        """Walk from the nearest corner to the triangle under each spot.

        SciPy's own search calls LAPACK for every triangle, and stalls on a busy machine.
        """
        mesh = self._mesh
        nearest = scipy.spatial.KDTree(mesh.points, balanced_tree=False).query(spots)[1]
        triangle = mesh.vertex_to_simplex[nearest]
        for _ in range(len(mesh.simplices) + 1):
            corners = mesh.points[mesh.simplices[triangle]] - spots[:, None]
            ahead, behind = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
            areas = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]
            across = mesh.neighbors[triangle, areas.argmin(axis=1)]
            moves = (areas.min(axis=1) < -1e-12) & (across >= 0)
            if not moves.any():
                break
            triangle = np.where(moves, across, triangle)
        weights = np.maximum(areas, 1e-30)
        return np.average(self._height[mesh.simplices[triangle]], axis=1, weights=weights)

    def _isoline(self, level: float) -> BaseGeometry:
        corners = self._mesh.simplices
        above = self._height[corners] > level
        corners = corners[above.any(axis=1) & ~above.all(axis=1)]
        # Sorted, an edge gives both of its triangles the very same point.
        edges = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1), axis=-1)
        start, end = edges.reshape(-1, 2).T
        crossed = (self._height[start] > level) != (self._height[end] > level)
        start, end = start[crossed], end[crossed]
        along = (level - self._height[start]) / (self._height[end] - self._height[start])
        points = self._points[start] + along[:, None] * (self._points[end] - self._points[start])
        if not len(points):
            return shapely.MultiLineString()
        segments = shapely.linestrings(points.reshape(-1, 2, 2))
        return shapely.line_merge(shapely.multilinestrings(segments))


def _joined(faces: Shapes) -> BaseGeometry:
    """Faces of one class meet only in points, so the slow union is needed only for slivers."""
    whole = shapely.multipolygons(faces)
    return whole if whole.is_valid else shapely.union_all(faces)


def _near_a_change(points: Floats, classes: Ints, nodes: int, shape: tuple[int, int]) -> Bools:
    """Which points have another class or the rim within two cells. The first are the ``nodes``.

    No triangle within the grid is longer than that, so the others bear on no isoline.
    """
    cells = tuple(np.clip(np.round(points[:, ::-1]).astype(np.intp), 0, np.subtract(shape, 1)).T)
    low, high = np.full(shape, -2, np.int8), np.full(shape, -2, np.int8)
    low[cells[0][:nodes], cells[1][:nodes]] = classes[:nodes]
    np.minimum.at(low, cells, classes.astype(np.int8))
    np.maximum.at(high, cells, classes.astype(np.int8))
    return (_nearby(np.minimum, low) != _nearby(np.maximum, high))[cells]


def _nearby(choose: np.ufunc, cells: np.ndarray) -> np.ndarray:
    """Over five cells by five. scipy.ndimage would take longer to import than this to run."""
    cells = np.pad(cells, 2, constant_values=-2)
    for _ in range(2):
        cells = reduce(choose, (cells[at : len(cells) - 4 + at] for at in range(5))).T
    return cells


def _distinct(nodes: Floats, pins: Floats, pin_height: Floats, shape: tuple[int, int]) -> Ints:
    """Which points to keep. Of settlements in one spot, the highest stands for all."""
    order = np.argsort(-pin_height, kind="stable")
    first = order[np.unique(np.round(pins[order], 5), axis=0, return_index=True)[1]]
    close = np.round(pins[np.abs(pins - np.round(pins)).max(axis=1, initial=0) < _TOO_CLOSE])
    key = np.array([1, shape[1]])
    free = np.flatnonzero(~np.isin(np.round(nodes) @ key, close @ key))
    return np.concatenate([free, len(nodes) + first])
