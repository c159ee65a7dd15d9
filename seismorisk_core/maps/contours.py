"""Isolines and the class polygons between them.

The surface is linear on triangles whose corners are the grid's nodes and the settlements
themselves, so each settlement lies in the polygon of its own class however coarse the grid is.
The polygons are the faces into which the isolines cut the territory, so they cannot gap or overlap.
"""

from functools import reduce

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._common.areas import Shapes
from .._common.arrays import Bools, Floats, Ints, on_threads
from .grid import Grid
from .mesh import Mesh

_CLEARANCE = 2e-3  # of the narrowest class: no line runs through a corner
_TOO_CLOSE = 0.05  # cells; a node this near a settlement gives way to it


class Surface:
    """Heights at nodes and at pinned points, with the class of each, and the levels between."""

    def __init__(
        self, grid: Grid, nodes: Floats, pins: Floats, height: Floats, classes: Ints, levels: Floats
    ) -> None:
        """``height`` and ``classes`` are those of the nodes, then those of the pins."""
        self._grid, self._levels = grid, levels
        margin = _CLEARANCE * np.diff(levels).min(initial=1)
        limits = np.concatenate([[-np.inf], levels, [np.inf]])
        self._height = np.clip(height, limits[classes] + margin, limits[classes + 1] - margin)
        self._points = np.concatenate([nodes, pins])
        cells, count = grid.index(self._points), len(nodes)
        spots = self._nearest(cells)
        self._node = np.full(np.add(grid.shape, 1), -1, np.int32)
        self._node[spots[0][:count], spots[1][:count]] = np.arange(count)
        changes = _near_a_change(spots, classes, count, self._node.shape)
        squares = self._squares(changes)
        pinned = count + _distinct(cells[count:], self._height[count:])
        pinned = pinned[changes[spots[0][pinned], spots[1][pinned]]]
        close = pinned[np.abs(cells[pinned] - cells[pinned].round()).max(axis=1) < _TOO_CLOSE]
        giving, first = np.unique(self._node[spots[0][close], spots[1][close]], return_index=True)
        for values in (cells, self._points, self._height):
            values[giving] = values[close[first]]
        pinned = np.setdiff1d(pinned, close[first])
        homes = self._square_under(cells[pinned])
        self._mesh = Mesh(cells @ (1, 1j), squares, len(pinned))
        self._mesh.insert(pinned[homes >= 0], 2 * homes[homes >= 0])
        self.lines = list(on_threads(self._isoline, levels.tolist()))

    def _nearest(self, cells: Floats) -> tuple[Ints, ...]:
        rounded = np.round(cells[:, ::-1]).astype(np.intp)
        return tuple(np.clip(rounded, 0, np.subtract(self._grid.shape, 1)).T)

    def _squares(self, changes: Bools) -> Ints:
        """Those that may hold an isoline, as rows of their nodes."""
        lower, upper = slice(-1), slice(1, None)
        around = (lower, lower), (lower, upper), (upper, upper), (upper, lower)
        is_kept = reduce(np.logical_or, (changes[corner] for corner in around))
        is_kept &= reduce(np.logical_and, (self._node[corner] >= 0 for corner in around))
        self._square = np.full(is_kept.shape, -1, np.int32)
        self._square[is_kept] = np.arange(is_kept.sum())
        return np.column_stack([self._node[corner][is_kept] for corner in around])

    def _square_under(self, cells: Floats) -> Ints:
        return self._square[self._nearest(np.floor(cells))].astype(np.intp)

    def cut(self, domain: BaseGeometry) -> tuple[dict[int, BaseGeometry], dict[int, Shapes]]:
        """The area of each class and the lines of each level, within the domain."""
        shapely.prepare(domain)
        lines, across, whole = {}, [], []
        for index, parts in enumerate(self.lines):
            is_inside = shapely.contains_properly(domain, parts)
            whole.append(parts[is_inside])
            across.append(shapely.MultiLineString(list(parts[~is_inside])))
            cut = shapely.get_parts(shapely.line_merge(shapely.intersection(across[-1], domain)))
            lines[index] = np.concatenate([whole[-1], cut])
        # Isolines never meet each other, so only those that reach the rim need to be split.
        network = shapely.union_all([domain.boundary, *across])
        faces = shapely.get_parts(shapely.polygonize(np.concatenate([[network], *whole])))
        inner = shapely.get_coordinates(shapely.point_on_surface(faces))
        inside = shapely.contains_xy(domain, *inner.T)
        at = self._height_at(self._grid.index(inner[inside]))
        faces, classes = faces[inside], np.searchsorted(self._levels, at)
        found = np.unique(classes).tolist()
        areas = on_threads(_joined, [faces[classes == each] for each in found])
        return dict(zip(found, areas, strict=True)), lines

    def _height_at(self, cells: Floats) -> Floats:
        """Off the mesh the class is the same all about, so the nearest node will do."""
        height, homes = self._height[self._node[self._nearest(cells)]], self._square_under(cells)
        triangles, weights = self._mesh.locate(cells[homes >= 0] @ (1, 1j), 2 * homes[homes >= 0])
        corners = self._height[self._mesh.corners[triangles]]
        height[homes >= 0] = (corners * weights).sum(axis=1) / weights.sum(axis=1)
        return height

    def _isoline(self, level: float) -> Shapes:
        starts, twin = self._mesh.corners.ravel(), self._mesh.twin
        above = (self._height > level)[self._mesh.corners]
        ahead = above[:, [1, 2, 0]]
        # The line comes into each triangle by one edge, and leaves by another.
        coming, leaving = np.flatnonzero(above & ~ahead), np.flatnonzero(~above & ahead)
        if not len(coming):
            return np.empty(0, object)
        step = np.full(self._mesh.size + 1, -1)
        step[coming // 3] = np.arange(len(coming))
        line, place = _chains(step[twin[leaving] // 3])
        order = np.argsort(line * len(line) + place)
        ends = np.flatnonzero(np.diff(line[order], append=-1))
        edges = np.insert(coming[order], ends + 1, leaving[order[ends]])
        # Sorted, an edge gives both of its triangles the very same point.
        pair = starts[edges], starts[edges + np.array([1, 1, -2])[edges % 3]]
        start, end = np.minimum(*pair), np.maximum(*pair)
        along = (level - self._height[start]) / (self._height[end] - self._height[start])
        points = self._points[start] + along[:, None] * (self._points[end] - self._points[start])
        owner = np.arange(len(ends)).repeat(np.diff(ends, prepend=-1) + 1)
        return shapely.linestrings(points, indices=owner)


def _chains(following: Ints) -> tuple[Ints, Ints]:
    """For links that name the next one, or -1: the last link of each one's chain, and its place.

    A ring is opened after its lowest link. Each round looks twice as far ahead as the last.
    """
    own = np.arange(len(following))
    ahead, lowest, going = (
        np.where(following < 0, own, following),
        np.where(following < 0, -1, own),
        own,
    )
    first = ahead.copy()
    while len(going):
        seen = np.minimum(lowest[going], lowest[ahead[going]])
        is_same = lowest[going] == lowest[ahead[going]]
        lowest[going], ahead[going] = seen, ahead[ahead[going]]
        going = going[~is_same]
    ahead = np.where(lowest == own, own, first)
    left, going = (ahead != own).astype(np.intp), own
    while len(going := going[ahead[going] != ahead[ahead[going]]]):
        left[going], ahead[going] = left[going] + left[ahead[going]], ahead[ahead[going]]
    return ahead.astype(np.int64), left.max() - left


def _joined(faces: Shapes) -> BaseGeometry:
    """Faces of one class meet only in points, so the slow union is needed only for slivers."""
    whole = shapely.multipolygons(faces)
    return whole if whole.is_valid else shapely.union_all(faces)


def _near_a_change(spots: tuple[Ints, ...], classes: Ints, nodes: int, shape: tuple) -> Bools:
    """Which nodes have another class, or the rim, within a cell. The first spots are theirs."""
    low, high = np.full(shape, -2, np.int8), np.full(shape, -2, np.int8)
    own, pins = (tuple(axis[part] for axis in spots) for part in (slice(nodes), slice(nodes, None)))
    low[own] = high[own] = classes[:nodes]
    np.minimum.at(low, pins, classes[nodes:].astype(np.int8))
    np.maximum.at(high, pins, classes[nodes:].astype(np.int8))
    return _nearby(np.minimum, low) != _nearby(np.maximum, high)


def _nearby(choose: np.ufunc, cells: np.ndarray) -> np.ndarray:
    """Over three cells by three. scipy.ndimage would take longer to import than this to run."""
    cells = np.pad(cells, 1, constant_values=-2)
    for _ in range(2):
        cells = reduce(choose, (cells[at : len(cells) - 2 + at] for at in range(3))).T
    return cells


def _distinct(pins: Floats, height: Floats) -> Ints:
    """Which pins to keep. Of those in one spot, the highest stands for all."""
    order = np.argsort(-height, kind="stable")
    return order[np.unique(np.round(pins[order], 5) @ (1, 1j), return_index=True)[1]]
