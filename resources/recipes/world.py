"""Make the package's world.npz and lakes.npz from Natural Earth.

python -m resources.recipes.world /usr/share/qgis/resources/data/world_map.gpkg ne_10m_lakes.shp
"""

import sys

import geopandas as gpd
import numpy as np
import shapely

from seismorisk_core._common.areas import polygons_of
from seismorisk_core._common.arrays import Floats, Shapes
from seismorisk_core._common.resources import RESOURCES
from seismorisk_core.io.basemap import STEPS_A_DEGREE

_LEAST_LAKE_KM2 = 100


def _to_the_meridian(points: Floats) -> Floats:
    lon = points[:, 0]
    return np.c_[np.where(np.abs(lon) > 179.89, 180 * np.sign(lon), lon), points[:, 1]]


def _write(name: str, codes: list[str], shapes: Shapes) -> None:
    whole = [shapely.multipolygons(polygons_of(shape)) for shape in shapely.make_valid(shapes)]
    # One grid for all keeps shared borders shared.
    parts, owner = shapely.get_parts(
        shapely.set_precision(whole, 1 / STEPS_A_DEGREE), return_index=True
    )
    is_real = ~shapely.is_empty(parts)
    _, points, (rings, starts) = shapely.to_ragged_array(parts[is_real])
    steps = np.diff((points * STEPS_A_DEGREE).round(), axis=0, prepend=0).astype("<i4")
    # Byte by byte, since the high ones are nearly all alike.
    planes = np.ascontiguousarray(steps[..., None].view(np.uint8).transpose(2, 0, 1))
    own = np.array(codes)[owner[is_real]]
    np.savez_compressed(RESOURCES / name, steps=planes, rings=rings, parts=starts, codes=own)


def main(source: str, lakes_source: str) -> None:
    countries = gpd.read_file(source, layer="countries")
    # QGIS's copy stops a tenth of a degree short of 180, which would draw a strait there.
    shapes = shapely.transform(countries.geometry.to_numpy(), _to_the_meridian)
    _write("world.npz", countries["iso_a2"].fillna("").tolist(), shapes)
    lakes = gpd.read_file(lakes_source)
    # What is left of the Aral Sea is among them, and the Caspian is no part of any country.
    lakes = lakes[lakes.to_crs(6933).area > _LEAST_LAKE_KM2 * 1e6].simplify(0.005)
    _write("lakes.npz", [""] * len(lakes), lakes.to_numpy())


if __name__ == "__main__":
    main(*sys.argv[1:])
