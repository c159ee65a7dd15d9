"""ShakeMap's rupture.json."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import bad_input
from ..packed import read_bytes
from ..raw import Raw

_COLUMNS = {"mag": "magnitude", "lon": "event_lon", "lat": "event_lat", "depth": "depth (km)"}


def read_rupture_json(path: Path) -> Raw | None:
    """One row. None for GeoJSON with no earthquake in it."""
    try:
        content = json.loads(read_bytes(path))
    except (ValueError, RecursionError):
        return None
    facts = content.get("metadata") if isinstance(content, dict) else None
    if not isinstance(facts, dict) or not facts.keys() & _COLUMNS.keys():
        return None
    row = {name: facts[key] for key, name in _COLUMNS.items() if key in facts}
    try:
        shapes = [shapely.geometry.shape(feature["geometry"]) for feature in content["features"]]
        shape = shapely.GeometryCollection(shapes) if shapes[1:] else shapes[0]
    except (
        KeyError,
        IndexError,
        TypeError,
        ValueError,
        AttributeError,
        shapely.errors.ShapelyError,
    ):
        raise bad_input(
            "{name}: its features must be a point, or rings of longitude, latitude and depth.",
            name=path.name,
        ) from None
    frame = pd.DataFrame([row | {"magnitude_type": "Mw"}])
    geometry, kind = gpd.GeoSeries([shape], crs=4326), {"format": "ShakeMap"}
    return Raw(path.name, frame, np.ones(1, np.intp), geometry, [path], facts=kind)
