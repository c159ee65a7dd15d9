"""Shapes and grids in longitude and latitude, as results."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ..._common import marked
from ...io.positions import WGS84, Positions
from ...maps import qml
from ...maps.scales import Scale
from ...maps.territory import sides_of_180
from ...tsunami import Field
from .._engine import Raster
from .._shared.frame import centre_of

CAUTION = marked(
    "This is a tool for study and decision support. It is no warning service: follow the "
    "official warning centre."
)


def in_crs_of(
    where: Positions, table: pd.DataFrame, shapes: list[BaseGeometry], kind: str
) -> gpd.GeoDataFrame:
    """``shapes`` may run past the 180th meridian, and are cut there if the input is in degrees."""

    def cut(shape: BaseGeometry) -> BaseGeometry:
        sides = sides_of_180(shape.envelope.buffer(0.01), centre_of(where)[1])
        parts = [
            translate(shape if len(sides) == 1 else shape & side, turn) for side, turn in sides
        ]
        pieces = [
            piece
            for piece in shapely.get_parts(parts)
            if piece.geom_type == kind and not piece.is_empty
        ]
        return (shapely.multipolygons if kind == "Polygon" else shapely.multilinestrings)(pieces)

    shapes = [cut(shape) for shape in shapes] if where.given.crs.is_geographic else shapes
    frame = gpd.GeoDataFrame(
        table.reset_index(drop=True), geometry=np.array(shapes, object), crs=WGS84
    ).to_crs(where.given.crs)
    frame.attrs["geometry_type"] = f"Multi{kind}"
    return frame


def as_raster(field: Field, scale: Scale) -> Raster:
    return Raster(field.values, field.transform, WGS84.to_wkt(), qml.raster_style(scale))
