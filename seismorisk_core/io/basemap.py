"""The countries and lakes that ship with the package, as a backdrop for maps."""

from functools import cache

import numpy as np
import shapely

from .._common import marked
from .._common.areas import Shapes
from .._common.resources import RESOURCES

CREDIT = marked("Coasts and borders: Natural Earth; they imply no position on any dispute.")
STEPS_A_DEGREE = 1000


@cache
def _stored(name: str) -> tuple[np.ndarray, Shapes]:
    """Stored as steps from vertex to vertex, which unpack thirty times as fast as WKT."""
    with np.load(RESOURCES / name) as stored:
        steps = stored["steps"].transpose(1, 2, 0).copy().view("<i4")[..., 0]
        points, starts = (
            np.cumsum(steps, axis=0) / STEPS_A_DEGREE,
            (stored["rings"], stored["parts"]),
        )
        return stored["codes"], shapely.from_ragged_array(
            shapely.GeometryType.POLYGON, points, starts
        )


def world_countries(code: str | None = None) -> Shapes:
    """Polygons in longitude and latitude, good to a few kilometres: all, or one country's."""
    codes, shapes = _stored("world.npz")
    return shapes if code is None else shapes[codes == code]


def world_lakes() -> Shapes:
    """Those of 100 square kilometres or more."""
    return _stored("lakes.npz")[1]
