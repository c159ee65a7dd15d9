"""A working that is an area: a panel, a dipping stope or a wall, as a plane in three dimensions."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from .._common.areas import polygons_of
from .._common.arrays import Floats


class Face:
    """``flat`` is the polygon in the plane that fits its corners best, in true metres."""

    def __init__(self, polygon: BaseGeometry) -> None:
        corners = np.nan_to_num(shapely.get_coordinates(polygon, include_z=True))
        self._centre = np.unique(corners, axis=0).mean(axis=0)
        self._axes = (
            np.eye(3)
            if np.ptp(corners[:, 2]) == 0
            else np.linalg.svd(corners - self._centre, full_matrices=False)[2]
        )
        flat = shapely.set_coordinates(shapely.force_2d(polygon), self._into(corners)[:, :2])
        self._first = self._into(corners)[0, :2]
        self.flat = shapely.multipolygons(polygons_of(shapely.make_valid(flat)))

    def _into(self, xyz: Floats) -> Floats:
        return (xyz - self._centre) @ self._axes.T

    def in_plan(self, shape: BaseGeometry) -> BaseGeometry:
        """A part of ``flat`` as seen from above."""
        return shapely.transform(
            shape, lambda points: (self._centre + points @ self._axes[:2])[:, :2]
        )

    def in_space(self, shape: BaseGeometry) -> BaseGeometry:
        """A part of ``flat``, with its heights."""
        return shapely.transform(
            shapely.force_3d(shape),
            lambda points: self._centre + points @ self._axes,
            include_z=True,
        )

    def along(self, xyz: Floats) -> tuple[Floats, float]:
        """How far along it the points lie, from the end nearer its first corner; and its length."""
        corners = shapely.get_coordinates(self.flat)
        sides = np.diff(shapely.get_coordinates(self.flat.minimum_rotated_rectangle), axis=0)
        way = max(sides, key=np.linalg.norm)
        way = way / np.linalg.norm(way)
        way *= np.sign(np.mean((corners - self._first) @ way)) or 1
        low, length = (corners @ way).min(), np.ptp(corners @ way)
        return np.clip(self._into(xyz)[:, :2] @ way - low, 0, length), float(length)

    def inside_spheres(self, centres: Floats, radii: Floats) -> tuple[BaseGeometry, np.ndarray]:
        """The part within any sphere, and which spheres reach it."""
        local = self._into(centres)
        discs = shapely.buffer(
            shapely.points(local[:, :2]),
            np.sqrt(np.maximum(radii**2 - local[:, 2] ** 2, 0)),
            quad_segs=32,
        )
        touching = shapely.intersects(discs, self.flat)
        return self.flat.intersection(shapely.union_all(discs[touching])), touching

    def cells(self, origin: Floats, size: float) -> tuple[np.ndarray, Floats]:
        """Its pieces between the faces of a grid of cubes, and a point in space within each."""
        reach = 2 * np.abs(self.flat.bounds).max() + 1
        corners = self._centre + shapely.get_coordinates(self.flat) @ self._axes[:2]
        lines = [self.flat.boundary]
        for axis, slope in enumerate(self._axes[:2].T):
            if (steepness := np.hypot(*slope)) > 1e-9:
                low, high = np.floor((np.sort(corners[:, axis])[[0, -1]] - origin[axis]) / size)
                heights = origin[axis] + size * np.arange(low + 1, high + 1) - self._centre[axis]
                feet, along = (
                    heights[:, None] * slope / steepness**2,
                    reach * slope[::-1] * (1, -1) / steepness,
                )
                lines += (
                    list(shapely.linestrings(np.stack([feet - along, feet + along], axis=1)))
                    if len(feet)
                    else []
                )
        pieces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
        spots = shapely.get_coordinates(shapely.point_on_surface(pieces))
        inside = shapely.contains_xy(self.flat, *spots.T) & (shapely.area(pieces) > 1e-9)
        return pieces[inside], self._centre + spots[inside] @ self._axes[:2]
