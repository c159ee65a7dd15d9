"""The countries and lakes that ship with the package, as a backdrop for maps."""

import gzip
from functools import cache

import numpy as np
import shapely

from .._common import marked
from .._common.areas import Shapes
from .._common.resources import RESOURCES

CREDIT = marked("Coasts and borders: Natural Earth; they imply no position on any dispute.")


@cache
def _stored(name: str) -> tuple[np.ndarray, Shapes]:
    with gzip.open(RESOURCES / name, "rt", encoding="ascii") as file:
        codes, lines = zip(*(line.split("\t") for line in file), strict=True)
    shapes, owner = shapely.get_parts(shapely.from_wkt(lines), return_index=True)
    return np.array(codes)[owner], shapes


def world_countries(code: str | None = None) -> Shapes:
    """Polygons in longitude and latitude, good to a few kilometres: all, or one country's."""
    codes, shapes = _stored("world.wkt.gz")
    return shapes if code is None else shapes[codes == code]


def world_lakes() -> Shapes:
    """Those of 100 square kilometres or more."""
    return _stored("lakes.wkt.gz")[1]
