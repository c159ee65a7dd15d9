"""Surfaces of triangles, for which GEOS has no type. They are read as multipolygons."""

import re
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common.arrays import Floats, Ints

# A polyhedral surface, a TIN and a triangle are laid out as these are.
_ALIKE = {15: 6, 16: 6, 17: 3}
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


def from_wkb(blobs: list[bytes | None]) -> np.ndarray:
    def retyped(data: bytearray, at: int) -> int:
        """Returns where the geometry that starts ``at`` ends."""
        whole = "<I" if data[at] else ">I"
        (code,) = struct.unpack_from(whole, data, at + 1)
        more, kind = divmod(code & 0xFFFF, 1000)
        struct.pack_into(whole, data, at + 1, code - kind + _ALIKE.get(kind, kind))
        size = 8 * (2 + (more + 1) // 2 + (code >> 31) + (code >> 30 & 1))
        if kind == 1:
            return at + 5 + size
        (parts,), at = struct.unpack_from(whole, data, at + 5), at + 9
        if kind == 2:
            return at + parts * size
        for _ in range(parts):
            is_ring = kind in (3, 17)
            at = (
                at + 4 + size * struct.unpack_from(whole, data, at)[0]
                if is_ring
                else retyped(data, at)
            )
        return at

    def shape(blob: bytes | None) -> shapely.Geometry | None:
        if blob is None:
            return None
        retyped(data := bytearray(blob), 0)
        return shapely.from_wkb(bytes(data), on_invalid="ignore")

    return np.array(list(map(shape, blobs)), object)


def as_known_wkt(text: pd.Series) -> pd.Series:
    text = text.str.replace(
        re.compile(r"(?i)\b(TIN|POLYHEDRALSURFACE)(?=[ Z(])"), "MULTIPOLYGON", regex=True
    )
    return text.str.replace(re.compile(r"(?i)\bTRIANGLE(?=[ Z(])"), "POLYGON", regex=True)


def geopackage_layers(path: Path) -> list[str]:
    with closing(_opened(path)) as base:
        return [name for (name,) in base.execute("SELECT table_name FROM gpkg_geometry_columns")]


def read_geopackage(path: Path, layer: str) -> gpd.GeoDataFrame:
    """pyogrio refuses a layer that is declared to hold surfaces."""
    with closing(_opened(path)) as base:
        column, crs = base.execute(
            "SELECT column_name, definition FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys "
            "USING (srs_id) WHERE table_name = ?",
            (layer,),
        ).fetchone()
        quoted = layer.replace('"', '""')
        frame = pd.read_sql(f'SELECT * FROM "{quoted}"', base)  # nosec B608
    blobs = [blob and blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :] for blob in frame.pop(column)]
    frame = frame.drop(columns="fid", errors="ignore")
    return gpd.GeoDataFrame(
        frame, geometry=from_wkb(blobs), crs=None if crs == "undefined" else crs
    )


def _opened(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)


def connected(faces: Floats) -> list[Ints]:
    """The groups of faces, as (face, corner, 3), that share corners to the millimetre."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    if not len(faces):
        return []
    corner = np.unique(faces.reshape(-1, 3).round(3), axis=0, return_inverse=True)[1].ravel()
    face, size = np.arange(len(faces)).repeat(faces.shape[1]), len(faces) + corner.max() + 1
    links = coo_array((np.ones(len(face)), (face, len(faces) + corner)), (size, size))
    group = connected_components(links, directed=False)[1][: len(faces)]
    return list(pd.Series(group).groupby(group).indices.values())
