"""The countries that ship with the package, as a backdrop for maps."""

import gzip
from functools import cache

import shapely

from .._common import marked
from .._common.areas import Shapes
from .._common.resources import RESOURCES

CREDIT = marked("Coasts and borders: Natural Earth; they imply no position on any dispute.")


@cache
def world_countries() -> Shapes:
    """Polygons in longitude and latitude, good to a few kilometres."""
    with gzip.open(RESOURCES / "world.wkt.gz", "rt", encoding="ascii") as file:
        return shapely.get_parts([shapely.from_wkt(line) for line in file])
