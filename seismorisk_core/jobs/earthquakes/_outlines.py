"""Ruptures and faults, seen from above."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from pyproj import CRS
from shapely.affinity import translate

from ... import shaking
from ..._common import tr
from ..._common.globe import wrap
from ...io.positions import Positions
from ...maps import qml
from ...maps.territory import sides_of_180
from ...maps.theme import Theme
from .._engine import Layer
from .._shared.frame import centre_of
from ._hazard import Hazard
from ._surfaces import sizes_of


def outlines_of(surfaces: Sequence[shaking.Surface], centre_lon: float) -> Any:
    """Seen from above, in one piece near a longitude."""
    rings = [surface.outline()[:, :2] for surface in surfaces]
    for ring in rings:
        ring[:, 0] = wrap(ring[:, 0], float(wrap(ring[0, 0], centre_lon)))
    return shapely.MultiLineString(rings)


def outline_layer(
    rows: pd.DataFrame, outlines: Sequence[Any], crs: CRS, west: float
) -> gpd.GeoDataFrame:
    """In degrees, they are cut where the input's longitudes start again, at ``west``."""
    shapes = []
    for outline in outlines:
        sides = sides_of_180(outline.envelope.buffer(1), west) if crs.is_geographic else []
        if sides[1:] or (sides and sides[0][1]):
            parts = (translate(outline & side, turn) for side, turn in sides)
            lines = [p for p in shapely.get_parts(list(parts)) if p.length > 0]
            outline = shapely.MultiLineString(lines)
        shapes.append(outline)
    layer = gpd.GeoDataFrame(rows, geometry=shapes, crs=4326).to_crs(crs)
    layer.attrs["geometry_type"] = "MultiLineString"
    return layer


def faults_layer(hazard: Hazard, where: Positions) -> dict[str, Layer]:
    """For a report's layers, if the hazard has faults."""
    (centre, west), rows = centre_of(where), []
    for name, fault in hazard.faults:
        sizes = [size for law in fault.laws for size in (law.mmin, law.mmax)]
        law = {"rate": fault.rates.sum(), "mmin": min(sizes), "mmax": max(sizes)}
        rows.append({"name": name} | sizes_of(shaking.Rupture(fault.surfaces)) | law)
    if not rows:
        return {}
    outlines = [outlines_of(fault.surfaces, centre) for _, fault in hazard.faults]
    frame = outline_layer(pd.DataFrame(rows), outlines, where.given.crs, west)
    return {"faults": Layer(frame, qml.fault_style(0.4), as_table=True)}


def with_faults(theme: Theme, hazard: Hazard, where: Positions) -> Theme:
    surfaces = [surface for _, fault in hazard.faults for surface in fault.surfaces]
    if not surfaces:
        return theme
    outline = outlines_of(surfaces, centre_of(where)[0])
    return replace(theme, faults=(tr("fault, seen from above"), outline))
