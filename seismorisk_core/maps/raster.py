"""A raster as a field on the globe."""

import numpy as np
import scipy
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from .._common.areas import Shapes, polygons_of
from .._common.arrays import Bools, Floats
from .._common.globe import middle_longitude, wrap
from .territory import transformer


class RasterField:
    """``first`` is the centre of ``values[0, 0]``. NaN is no data."""

    def __init__(self, values: Floats, first: Floats, step: Floats, crs: CRS) -> None:
        self._first, self._step, self._crs, self._known = first, step, crs, ~np.isnan(values)
        # Gaps take their nearest value, so that a point beside one can be interpolated.
        nearest = scipy.ndimage.distance_transform_edt(
            ~self._known, return_distances=False, return_indices=True
        )
        self._values = values if self._known.all() else values[tuple(nearest)]

    def _index(self, lon: Floats, lat: Floats) -> Floats:
        """Rows, then columns, with fractions."""
        x, y = transformer(4326, self._crs).transform(lon, lat)
        if self._crs.is_geographic:
            x = wrap(x, self._first[0] + self._step[0] * self._values.shape[1] / 2)
        index = (np.c_[x, y] - self._first) / self._step
        return np.clip(index, -2, max(self._values.shape) + 2).T[::-1]

    def at(self, lon: Floats, lat: Floats) -> Floats:
        return scipy.ndimage.map_coordinates(
            self._values, self._index(lon, lat), order=1, mode="nearest"
        )

    def cell_at(self, lon: Floats, lat: Floats) -> Floats:
        """The value of the cell that holds each point, or NaN."""
        values = scipy.ndimage.map_coordinates(
            self._values, self._index(lon, lat), order=0, mode="nearest"
        )
        return np.where(self.covers(lon, lat), values, np.nan)

    def covers(self, lon: Floats, lat: Floats) -> Bools:
        return scipy.ndimage.map_coordinates(
            self._known, self._index(lon, lat), order=0, mode="grid-constant"
        )

    def _on_globe(self, cells: BaseGeometry, centre_lon: float | None = None) -> BaseGeometry:
        def move(index: Floats) -> Floats:
            points = self._first + (index - 0.5) * self._step
            lon, lat = transformer(self._crs, 4326).transform(*points.T)
            return np.c_[
                wrap(lon, middle_longitude(lon) if centre_lon is None else centre_lon), lat
            ]

        return shapely.make_valid(shapely.transform(shapely.segmentize(cells, 10), move))

    def outline(self) -> Shapes:
        """Where it has data, in longitude and latitude."""
        row, column = np.nonzero(np.diff(self._known, axis=1, prepend=False, append=False))
        runs = shapely.box(column[::2], row[::2], column[1::2], row[::2] + 1)
        return polygons_of(self._on_globe(shapely.union_all(runs).simplify(0)))

    def box_above(self, level: float, centre_lon: float) -> BaseGeometry:
        """A box around the cells from this value up, or else around the highest."""
        values = np.where(self._known, self._values, -np.inf)
        row, column = np.nonzero(values >= min(level, values.max()))
        return self._on_globe(
            shapely.box(column.min() - 2, row.min() - 2, column.max() + 3, row.max() + 3),
            centre_lon,
        )
