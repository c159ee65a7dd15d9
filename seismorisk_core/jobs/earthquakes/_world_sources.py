"""The built-in sources about some places, as a table."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._common import marked, tr
from ..._common.areas import sample
from ..._common.arrays import Shapes
from ..._common.globe import unit_vectors
from ...io.seismicity import world_seismicity
from ...shaking import Seismicity
from .._engine import Run, assume

WORLD = "world"
LABEL = marked("the world's built-in sources")
FIRST_LOOK = marked(
    "This is a first look, from a century of earthquakes. It misses slow faults, and is no "
    "substitute for the official zoning."
)
_SPOTS_KM = 25


def stand_in_sources(run: Run[Any], name: str, shapes: Shapes) -> pd.DataFrame:
    """Give the input ``name`` those about these points and polygons."""
    spots = sample(shapes, _SPOTS_KM) if shapely.get_dimensions(shapes).any() else None
    lon, lat = (spots.lon, spots.lat) if spots else shapely.get_coordinates(shapes).T
    # Spots within a few kilometres of each other call for the same sources.
    first = np.unique((unit_vectors(lon, lat) * 2000).round(), axis=0, return_index=True)[1]
    parts = [
        pd.DataFrame(layer.about(lon[first], lat[first]), columns=["lon", "lat", "rate", "mmax"])
        .round({"lon": 4, "lat": 4})
        .assign(b_value=layer.b_value, mmin=layer.mmin, depth=layer.depth_km, magnitude_type="Mw")
        for layer in (Seismicity(*stored) for stored in world_seismicity())
    ]
    columns = ["lon", "lat", "rate", "b_value", "mmin", "mmax", "depth", "magnitude_type"]
    sources = pd.concat(parts, ignore_index=True)[columns]
    run.stand_in(name, sources, tr(LABEL))
    assume(
        "[ours] The sources are built in: the earthquakes of ISC-GEM (1904 to 2016; ISC and GEM "
        "Foundation, CC BY-SA 3.0), smoothed in three layers of depth."
    )
    return sources
