"""Triangles over a grid's squares, into which points are put until they are Delaunay's again.

Qhull would work out the grid's own triangles one by one. Here they are given, and all the points
and flips of a round are done at once, so the time goes with the points alone.
"""

from typing import Any

import numpy as np

from .._common.arrays import Bools, Floats, Ints

_NEXT, _LAST = np.array([1, 1, -2], np.int32), np.array([2, -1, -1], np.int32)
_ROUNDING, _FLAT = 1e-11, 1e-12


def _after(edges: Ints) -> Ints:
    return edges + _NEXT[edges % 3]


def _before(edges: Ints) -> Ints:
    return edges + _LAST[edges % 3]


def _unrivalled(wanted: Ints, claims: Ints) -> Bools:
    """Which rows get both triangles that they want. The last claim to each stands."""
    turn = np.arange(len(wanted))
    claims[wanted.ravel()] = turn.repeat(2)
    return (claims[wanted] == turn[:, None]).all(axis=1)


class Mesh:
    """Triangle t has the edges 3t to 3t + 2, with its inside on their left.

    Each edge has the vertex where it ``starts``, and its ``twin`` in the next triangle, or -1.
    Vertices are complex numbers.
    """

    def __init__(self, vertices: np.ndarray, squares: Ints, room: int) -> None:
        """``squares`` has rows of four vertices in order, from the least x and y, by x first.

        Square s starts as the triangles 2s and 2s + 1. There is ``room`` for so many more points.
        """
        self.vertices, self.size = vertices, 2 * len(squares)
        edges: Any = np.full((2, 3 * (self.size + 2 * room)), -1, np.int32)
        self.starts, self.twin = edges
        self.starts[: 3 * self.size] = squares[:, [0, 1, 2, 2, 3, 0]].ravel()
        first = 6 * np.arange(len(squares))
        self._pair(first + 2, first + 5)
        starting = np.full(len(vertices), -1)
        starting[squares[:, 0]] = first
        for corner, own, other in ((1, 1, 4), (3, 3, 0)):
            beside = starting[squares[:, corner]]
            self._pair(first[beside >= 0] + own, beside[beside >= 0] + other)
        self._moved = np.arange(len(self.twin) + 1, dtype=np.int32)
        self._moved[-1] = -1

    @property
    def corners(self) -> Ints:
        return self.starts[: 3 * self.size].reshape(-1, 3)

    def _pair(self, edges: Ints, others: Ints) -> None:
        self.twin[edges], self.twin[others] = others, edges

    def locate(self, points: np.ndarray, triangles: Ints) -> tuple[Ints, Floats]:
        """Walk from these triangles to those under the points. With their corners' weights."""
        triangles, weights, going = triangles.copy(), np.empty((len(points), 3)), slice(None)
        index = np.arange(len(points))
        for _ in range(self.size):
            corners = self.vertices[self.corners[triangles[going]]] - points[going, None]
            areas = (corners.conj() * corners[:, [1, 2, 0]]).imag
            weights[going] = areas[:, [1, 2, 0]]
            across = self.twin[3 * triangles[going] + areas.argmin(axis=1)]
            moves = (areas.min(axis=1) < -1e-14) & (across >= 0)
            if not len(going := index[going][moves]):
                break
            triangles[going] = across[moves] // 3
        return triangles, np.maximum(weights, 1e-30)

    def insert(self, new: Ints, triangles: Ints) -> None:
        """Put in these vertices, each of which is in or near its triangle."""
        # Points that come in a row would be split off one to a round.
        order = np.random.default_rng(0).permutation(len(new))
        new, triangles, claims = new[order], triangles[order], np.empty(len(self.twin) // 3, int)
        while len(new):
            triangles, weights = self.locate(self.vertices[new], triangles)
            # A point on an edge needs the triangle beyond it too, to flip its flat one away.
            beyond = self.twin[3 * triangles + (weights.argmin(axis=1) + 1) % 3] // 3
            is_flat = (weights.min(axis=1) < _FLAT) & (beyond >= 0)
            goes = _unrivalled(np.c_[triangles, np.where(is_flat, beyond, triangles)], claims)
            by_place = np.argsort(triangles[goes])
            self._mend(self._split(triangles[goes][by_place], new[goes][by_place]))
            new, triangles = new[~goes], triangles[~goes]

    def _move(self, old: Ints, new: Ints) -> None:
        """Give edges other numbers. Their twins may be moving too."""
        self._moved[old] = new
        twins, self.starts[new] = self._moved[self.twin[old]], self.starts[old]
        self._moved[old] = old
        self.twin[new] = twins
        self.twin[twins[twins >= 0]] = new[twins >= 0]

    def _split(self, triangles: Ints, vertices: Ints) -> Ints:
        """Each into three. Returns their outer edges."""
        fresh = self.size + 2 * np.arange(len(triangles))
        old, outer = 3 * triangles[:, None] + np.arange(3), 3 * np.c_[triangles, fresh, fresh + 1]
        self.size += 2 * len(triangles)
        ends = self.starts[old[:, [1, 2, 0]]]
        self._move(old.ravel(), outer.ravel())
        self.starts[outer + 1], self.starts[outer + 2] = ends, vertices[:, None]
        self._pair(outer + 1, outer[:, [1, 2, 0]] + 2)
        return outer.ravel()

    def _mend(self, edges: Ints) -> None:
        """Flip these edges, and those beyond them, while a triangle's circle holds a vertex."""
        claims = np.empty(self.size, int)
        while len(edges):
            edges = edges[self.twin[edges] >= 0]
            edges = edges[self._is_wrong(edges)]
            twins = self.twin[edges]
            goes = _unrivalled(np.c_[edges, twins] // 3, claims)
            # A flip tries all the edges that it moves, so those need not be kept track of.
            edges = np.concatenate([edges[~goes], self._flip(edges[goes], twins[goes])])

    def _is_wrong(self, edges: Ints) -> Bools:
        """Where the two angles that face the edge add up to more than a straight one."""
        twins = self.twin[edges]
        start, end, own, other = (
            self.vertices[self.starts[each]]
            for each in (edges, twins, _before(edges), _before(twins))
        )
        here, there = (start - own).conj() * (end - own), (end - other).conj() * (start - other)
        both = here * there
        # Two flat triangles have no angle between them, and a flip must turn none over.
        is_convex = (((other - start).conj() * (own - start)).imag > 0) & (
            ((own - end).conj() * (other - end)).imag > 0
        )
        return (both.imag < -_ROUNDING * np.abs(both.real)) & is_convex

    def _flip(self, edges: Ints, twins: Ints) -> Ints:
        """Returns the four outer edges of each pair."""
        ring = np.c_[_after(edges), _before(edges), _after(twins), _before(twins)]
        self.starts[edges], self.starts[twins] = self.starts[ring[:, 3]], self.starts[ring[:, 1]]
        self._move(ring[:, [1, 2, 3, 0]].ravel(), ring.ravel())
        return ring.ravel()
