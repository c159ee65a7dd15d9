"""Make the package's world.wkt.gz and lakes.wkt.gz from Natural Earth.

python -m resources.recipes.world /usr/share/qgis/resources/data/world_map.gpkg ne_10m_lakes.shp
"""

import gzip
import sys

import geopandas as gpd
import numpy as np
import shapely

from seismorisk_core._common.areas import polygons_of
from seismorisk_core._common.arrays import Floats, Shapes
from seismorisk_core._common.resources import RESOURCES

_LEAST_LAKE_KM2 = 100


def _to_the_meridian(points: Floats) -> Floats:
    lon = points[:, 0]
    return np.c_[np.where(np.abs(lon) > 179.89, 180 * np.sign(lon), lon), points[:, 1]]


def _write(name: str, codes: list[str], shapes: Shapes) -> None:
    whole = [shapely.multipolygons(polygons_of(shape)) for shape in shapely.make_valid(shapes)]
    # One grid for all keeps shared borders shared.
    lines = shapely.to_wkt(shapely.set_precision(whole, 0.001), rounding_precision=3)
    rows = (
        f"{code}\t{line}" for code, line in zip(codes, lines, strict=True) if "EMPTY" not in line
    )
    (RESOURCES / name).write_bytes(gzip.compress("\n".join(rows).encode("ascii"), mtime=0))


def main(source: str, lakes_source: str) -> None:
    countries = gpd.read_file(source, layer="countries")
    # QGIS's copy stops a tenth of a degree short of 180, which would draw a strait there.
    shapes = shapely.transform(countries.geometry.to_numpy(), _to_the_meridian)
    _write("world.wkt.gz", countries["iso_a2"].fillna("").tolist(), shapes)
    lakes = gpd.read_file(lakes_source)
    # What is left of the Aral Sea is among them, and the Caspian is no part of any country.
    lakes = lakes[lakes.to_crs(6933).area > _LEAST_LAKE_KM2 * 1e6].simplify(0.005)
    _write("lakes.wkt.gz", [""] * len(lakes), lakes.to_numpy())


if __name__ == "__main__":
    main(*sys.argv[1:])
