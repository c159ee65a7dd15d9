"""The danger zones of large events, the most pressing ranked first."""

import geopandas as gpd
import numpy as np
import shapely

from ..._common.arrays import Floats
from ...mine import DAY, Criteria, faded_energy, inside_network, zone_radius
from ._events import Mine


def zones_of(
    mine: Mine, span: slice, at: np.datetime64, sensors: Floats, criteria: Criteria
) -> gpd.GeoDataFrame:
    """Of the events in the span. Each is the sphere's widest circle, at the event's height."""
    record = mine.record
    events = span.start + np.flatnonzero(record.energy[span] >= criteria.e_cr)
    xyz, energy, age = record.xyz[events], record.energy[events], (at - record.time[events]) / DAY
    inside = inside_network(xyz, sensors) if len(sensors) else np.zeros(len(events), bool)
    rank = np.argsort(np.argsort(-faded_energy(energy, age, criteria.window), kind="stable")) + 1
    results = {"radius": zone_radius(energy, inside, criteria), "inside_network": inside}
    zones = mine.points(events, results | {"rank": rank, "age_days": age})
    points = zones.geometry.to_numpy()
    circles = shapely.buffer(points, zones["radius"].to_numpy(), quad_segs=32)
    circles = shapely.force_3d(circles, shapely.get_z(points))
    zones = zones.set_geometry(gpd.GeoSeries(circles, zones.index, zones.crs))
    zones.attrs["geometry_type"] = "Polygon Z"
    return zones
