"""From travel times over the sea to those at points of a coast."""

import numpy as np
import scipy

from .._common.arrays import Floats
from .._common.globe import nearest
from ._sea import Field

_PUDDLE_CELLS = 4


def minutes_at(
    heights: Field, times: Field, lon: Floats, lat: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each point's minutes, the least within a cell of it, and the km to the sea cell used."""
    own = heights.at(lon, lat, order=0)
    bodies = scipy.ndimage.label(heights.values < 0, np.ones((3, 3)))[0]
    # A stray cell below sea level must not hide the sea from a town beside it.
    is_puddle = (np.bincount(bodies.ravel())[bodies] <= _PUDDLE_CELLS) & np.isnan(times.values)
    sea = (heights.values < 0) & ~is_puddle
    km, cell = nearest(lon, lat, *(each[sea] for each in heights.nodes))
    between = times.at(lon, lat)
    afloat = np.where(np.isnan(between), times.at(lon, lat, order=0), between)
    minutes, km = np.where(own < 0, afloat, times.values[sea][cell]), np.where(own < 0, 0, km)
    # A coarse grid's last cell is often far too shallow, which makes the wave late.
    offshore = scipy.ndimage.minimum_filter(np.nan_to_num(times.values, nan=np.inf), 3)[sea][cell]
    return minutes, offshore, km
