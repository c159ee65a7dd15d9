"""The plane of a map, and the way from it into the CRS of the input."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from ..._common.arrays import Floats
from ..._common.globe import middle_longitude, wrap
from ...io.positions import Positions
from ...maps.territory import Plane, plane_for, sides_of_180


@dataclass(frozen=True)
class Frame:
    """The way from the plane of a map into the CRS of the input."""

    plane: Plane
    crs: CRS
    west: float  # where the input's longitudes start: -180 or 0

    def sides(self, domain: BaseGeometry) -> list[tuple[BaseGeometry, float]]:
        if not self.plane.crs.is_geographic:
            return [(domain, 0.0)]
        return sides_of_180(domain, self.west)

    def layer(
        self, rows: list[dict[str, Any]], columns: Mapping[str, Any], kind: str
    ) -> gpd.GeoDataFrame:
        """Rows with a geometry in the plane. ``columns`` gives their types, even with no rows."""
        shapes = gpd.GeoSeries([row["geometry"] for row in rows], crs=self.plane.crs)
        values = {
            name: np.array([row[name] for row in rows], dtype) for name, dtype in columns.items()
        }
        frame = gpd.GeoDataFrame(values, geometry=shapes).to_crs(self.crs)
        frame.attrs["geometry_type"] = kind
        return frame

    def on_globe(self, shapes: Any) -> Any:
        def move(points: Floats) -> Floats:
            lon, lat = self.plane.to_globe(points)
            return np.c_[wrap(lon, self.plane.centre_lon), lat]

        return shapely.transform(shapes, move)


def centre_of(where: Positions) -> tuple[float, float]:
    """The longitude of a map's middle, and the one at which the input's longitudes start."""
    low, _, high, _ = where.given.total_bounds
    west = -180.0
    if where.given.crs.is_geographic and (high > 180 or low < -180):
        west = min(low, 0.0)
    return float(wrap(middle_longitude(where.lon), west + 180)), west


def frame_for(where: Positions, area: BaseGeometry) -> Frame:
    centre, west = centre_of(where)
    return Frame(plane_for(where.given.crs, area, centre), where.given.crs, west)
