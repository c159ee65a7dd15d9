"""Make the package's world.wkt.gz from the Natural Earth countries that QGIS ships.

python -m resources.recipes.world /usr/share/qgis/resources/data/world_map.gpkg
"""

import gzip
import sys

import geopandas as gpd
import numpy as np
import shapely

from seismorisk_core._common.areas import polygons_of
from seismorisk_core._common.arrays import Floats
from seismorisk_core._common.resources import RESOURCES


def _to_the_meridian(points: Floats) -> Floats:
    lon = points[:, 0]
    return np.c_[np.where(np.abs(lon) > 179.89, 180 * np.sign(lon), lon), points[:, 1]]


def main(source: str) -> None:
    countries = gpd.read_file(source, layer="countries").geometry.to_numpy()
    # QGIS's copy stops a tenth of a degree short of 180, which would draw a strait there.
    countries = shapely.make_valid(shapely.transform(countries, _to_the_meridian))
    countries = [shapely.multipolygons(polygons_of(country)) for country in countries]
    # One grid for all keeps shared borders shared.
    lines = shapely.to_wkt(shapely.set_precision(countries, 0.001), rounding_precision=3)
    text = "\n".join(line for line in lines if "EMPTY" not in line)
    (RESOURCES / "world.wkt.gz").write_bytes(gzip.compress(text.encode("ascii"), mtime=0))


if __name__ == "__main__":
    main(sys.argv[1])
