"""A fault's surface, and parts of it. Points are in km from the Earth's centre."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._common.arrays import Floats, Ints
from .._common.globe import RADIUS_KM, azimuth, destination, unit_vectors
from ._patches import Patches

_LONGEST_CELL_KM = 40.0  # a chord of this length sags by 30 m
FINEST_KM = 0.05


def in_space(points: Floats) -> Floats:
    """From (..., 3) of longitude, latitude and depth."""
    return unit_vectors(points[..., 0], points[..., 1]) * (RADIUS_KM - points[..., 2:])


def on_globe(points: Floats) -> Floats:
    x, y, z = np.moveaxis(points, -1, 0)
    angles = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return np.stack([*angles, RADIUS_KM - np.linalg.norm(points, axis=-1)], axis=-1)


def _steps(points: Floats, axis: int) -> Floats:
    return np.linalg.norm(np.diff(points, axis=axis), axis=-1)


def _shares(steps: Floats) -> Floats:
    return np.r_[0, np.cumsum(steps)] / steps.sum()


def _between(points: Floats, places: Floats) -> Floats:
    """Rows of points at fractional places, on the curve of the Earth."""
    first = np.minimum(places.astype(int), len(points) - 2)
    part = (places - first).reshape(-1, *[1] * (points.ndim - 1))
    radii = np.linalg.norm(points, axis=-1, keepdims=True)
    straight = points[first] * (1 - part) + points[first + 1] * part
    radius = radii[first] * (1 - part) + radii[first + 1] * part
    return straight * radius / np.linalg.norm(straight, axis=-1, keepdims=True)


def _densified(points: Floats) -> Floats:
    """With no two rows far apart, and none twice."""
    parts = np.ceil(_steps(points, 0).max(axis=1) / _LONGEST_CELL_KM - 1e-7).astype(int)
    places = np.interp(np.arange(parts.sum() + 1), np.r_[0, parts.cumsum()], range(len(points)))
    return _between(points, places) if parts.any() else points[[0, -1]]


def _importance(points: Floats, shares: Floats) -> Floats:
    """Up to what error in km each row is needed, by the method of Douglas and Peucker."""
    needed, spans = np.full(len(points), np.inf), [(0, len(points) - 1, np.inf)]
    while spans:
        first, last, most = spans.pop()
        if last - first > 1:
            part = (shares[first + 1 : last] - shares[first]) / (shares[last] - shares[first])
            chord = points[first] + part[:, None, None] * (points[last] - points[first])
            misses = np.linalg.norm(points[first + 1 : last] - chord, axis=-1).max(axis=1)
            worst = first + 1 + int(misses.argmax())
            needed[worst] = min(misses.max(), most)
            spans += [(first, worst, needed[worst]), (worst, last, needed[worst])]
    return needed


@dataclass(frozen=True, eq=False)
class Surface:
    """A mesh of ``points`` as (along the strike, down the dip, 3), flat between them.

    A place on it is given as shares of its length and of its width, from 0 to 1.
    """

    points: Floats

    @cached_property
    def _mesh(self) -> tuple[Floats, Floats, Floats]:
        points = _densified(_densified(self.points).swapaxes(0, 1)).swapaxes(0, 1)
        along, down = _steps(points, 0).mean(axis=1), _steps(points, 1).mean(axis=0)
        return points, _shares(along + 1e-9), _shares(down + 1e-9)

    @cached_property
    def _needed(self) -> tuple[Floats, Floats]:
        points, along, down = self._mesh
        return _importance(points, along), _importance(points.swapaxes(0, 1), down)

    @cached_property
    def _widths_km(self) -> Floats:
        return _steps(self._mesh[0], 1).sum(axis=1)

    @cached_property
    def deepest_km(self) -> float:
        return float(on_globe(self.points)[..., 2].max())

    @cached_property
    def length_km(self) -> float:
        return float(_steps(self.points, 0).mean(axis=1).sum())

    @cached_property
    def area_km2(self) -> float:
        p = self.points
        diagonals = np.cross(p[1:, 1:] - p[:-1, :-1], p[1:, :-1] - p[:-1, 1:])
        return float(np.linalg.norm(diagonals, axis=-1).sum() / 2)

    @property
    def mean_width_km(self) -> float:
        return self.area_km2 / self.length_km

    @property
    def is_sound(self) -> bool:
        """Whether it has an area, and its edges do not cross."""
        top, bottom = (self.points[-1, edge] - self.points[0, edge] for edge in (0, -1))
        return bool(self.area_km2 > 1e-4 and top @ bottom >= 0)

    def width_km(self, along: Floats) -> Floats:
        return np.interp(along, self._mesh[1], self._widths_km)

    def at(self, along: Floats, down: Floats) -> Floats:
        return _bilinear(*self._mesh, along, down)[0].T

    def part(self, limits: Floats) -> "Surface":
        """Between two shares of its length, and two of its width."""
        along = np.unique(np.clip(self._mesh[1], *limits[:2]))
        points = self.at(along.repeat(2), np.tile(limits[2:], len(along)))
        return Surface(points.reshape(-1, 2, 3))

    def outline(self) -> Floats:
        """A ring of longitude, latitude and depth: the top edge, then the bottom one backwards."""
        points = self._mesh[0]
        return on_globe(np.r_[points[:, 0], points[::-1, -1], points[:1, 0]])

    def patches(self, along: Floats, down: Floats, error_km: float) -> tuple[Patches, Ints]:
        """What covers each part within an error, and the first patch of each part.

        ``along`` and ``down`` hold the parts' limits, as (2, part).
        """
        points, *shares = self._mesh
        kept = [needed > error_km for needed in self._needed]
        mesh = points[kept[0]][:, kept[1]], shares[0][kept[0]], shares[1][kept[1]]
        part, a = _cut(along, mesh[1])
        piece, b = _cut(down.take(part, axis=1), mesh[2])
        a, owner = a.take(piece, axis=1), part[piece]
        centre, ahead, below, twist = _bilinear(*mesh, (a[0] + a[1]) / 2, (b[0] + b[1]) / 2)
        long, wide = (a[1] - a[0]) / 2, (b[1] - b[0]) / 2
        ahead, below, twist = ahead * long, below * wide, twist * (long * wide)
        # A piece that is no parallelogram is cut into smaller ones that nearly are.
        cuts = np.sqrt(np.linalg.norm(twist, axis=0) / error_km).astype(int) + 1
        if cuts.max() > 1:
            piece = np.repeat(np.arange(len(cuts)), cuts**2)
            index, cuts = np.arange(len(piece)) - (np.cumsum(cuts**2) - cuts**2)[piece], cuts[piece]
            u, v = (2 * np.array(divmod(index, cuts)) + 1) / cuts - 1
            centre, ahead, below, twist = (x.take(piece, 1) for x in (centre, ahead, below, twist))
            centre = centre + u * (ahead + v * twist) + v * below
            ahead, below, owner = (
                (ahead + v * twist) / cuts,
                (below + u * twist) / cuts,
                owner[piece],
            )
        return Patches(centre, ahead, below), np.flatnonzero(np.diff(owner, prepend=-1))


def _cut(limits: Floats, knots: Floats) -> tuple[Ints, Floats]:
    """The pieces of each stretch between the knots: whose they are, and their own limits."""
    if len(knots) == 2:
        return np.arange(limits.shape[1]), limits
    first = np.searchsorted(knots[1:-1], limits[0], "right")
    counts = np.maximum(np.searchsorted(knots[1:-1], limits[1]) - first, 0) + 1
    owner = np.repeat(np.arange(len(first)), counts)
    cell = np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]
    return owner, np.clip(limits.take(owner, axis=1), knots[cell], knots[cell + 1])


def _bilinear(
    points: Floats, along_knots: Floats, down_knots: Floats, along: Floats, down: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The points at these places, their slopes by each share, and by both, each as (3, place)."""
    corner = points[:-1, :-1]
    ahead, below = points[1:, :-1] - corner, points[:-1, 1:] - corner
    long, wide = np.diff(along_knots)[:, None, None], np.diff(down_knots)[:, None]
    twist = (points[1:, 1:] - corner - ahead - below) / long / wide
    cells = np.concatenate([corner, ahead / long, below / wide, twist], axis=2).reshape(-1, 12).T
    i, j = np.searchsorted(along_knots[1:-1], along), np.searchsorted(down_knots[1:-1], down)
    u, v = along - along_knots[i], down - down_knots[j]
    corner, ahead, below, twist = cells.take(i * len(wide) + j, axis=1).reshape(4, 3, -1)
    per_along = ahead + v * twist
    return corner + u * per_along + v * below, per_along, below + u * twist, twist


def from_ring(ring: Floats) -> Surface:
    """From longitude, latitude and depth, in the order of ``Surface.outline``."""
    top, bottom = np.split(in_space(ring[:-1]), 2)
    return Surface(np.stack([top, bottom[::-1]], axis=1))


def from_edges(edges: Sequence[Floats]) -> Surface:
    """From lines of longitude, latitude and depth, from the top down. Equal shares are joined."""
    lines = [_densified(in_space(edge)[:, None])[:, 0] for edge in edges]
    strike = lines[0][-1] - lines[0][0]
    lines = [line if strike @ (line[-1] - line[0]) >= 0 else line[::-1] for line in lines]
    shares = [_shares(_steps(line, 0) + 1e-9) for line in lines]
    joined = np.unique(np.concatenate(shares).round(6))
    places = (np.interp(joined, own, range(len(own))) for own in shares)
    return Surface(np.stack(list(map(_between, lines, places)), axis=1))


def under_trace(trace: Floats, dip: float, top_km: float, bottom_km: float) -> Surface:
    """What dips to the right of a line on the ground, as seen from its first point to its last."""
    lon, lat = trace[:, :1], trace[:, 1:2]
    depths = np.array([top_km, bottom_km])
    bearing = azimuth(*trace[0, :2], *trace[-1, :2]) + 90
    ends = destination(lon, lat, bearing, depths / np.tan(np.radians(dip)))
    return Surface(in_space(np.stack(np.broadcast_arrays(*ends, depths), axis=-1)))
