"""Epicentres spread into a grid of point sources by a Gaussian kernel."""

import numpy as np
import scipy

from .._common.arrays import Floats
from .._common.globe import KM_PER_DEGREE, chord_to_km, km_to_chord, unit_vectors, wrap

# Deep earthquakes get sources of their own: a mean depth would hide the shallow ones above them.
DEPTH_LIMITS_KM = (40.0, 100.0, 300.0)
_REACH = 3.0  # standard deviations
_FINEST_KM = 8.0
_EVENTS_PER_BLOCK = 2000


def smooth_epicentres(lon: Floats, lat: Floats, depth_km: Floats, sigma_km: float) -> Floats:
    """Rows of lon, lat, depth and share. Each event's share is kept whole, so they add up to 1."""
    if sigma_km == 0:
        return np.c_[wrap(lon), lat, depth_km, np.full(len(lon), 1 / len(lon))]
    layer = np.searchsorted(DEPTH_LIMITS_KM, depth_km)
    # Sources further apart than they are deep would show on a risk map as dots.
    shallowest = float(np.median(depth_km[layer == layer.min()]))
    spacing = min(max(shallowest, _FINEST_KM), sigma_km)
    rows = []
    for index in np.unique(layer):
        here = layer == index
        depth = float(np.median(depth_km[here]))
        grid = _grid_near(lon[here], lat[here], spacing, _REACH * sigma_km)
        events = _spread(unit_vectors(lon[here], lat[here]), unit_vectors(*grid.T), sigma_km)
        rows.append(np.c_[grid, np.full(len(grid), depth), events / len(lon)][events > 0])
    return np.concatenate(rows)


def _grid_near(lon: Floats, lat: Floats, spacing_km: float, reach_km: float) -> Floats:
    """Nodes near the events, of a grid that covers the globe with cells of equal area."""
    step, reach = spacing_km / KM_PER_DEGREE, reach_km / KM_PER_DEGREE
    rows = np.arange(np.floor((lat.min() - reach) / step), np.ceil((lat.max() + reach) / step))
    nodes = []
    for row_lat in (rows + 0.5) * step:
        near = np.abs(lat - row_lat) <= reach
        if abs(row_lat) >= 90 or not near.any():
            continue
        columns = max(round(360 * np.cos(np.radians(row_lat)) / step), 1)
        narrowest = np.cos(np.radians(min(abs(row_lat) + reach, 90)))
        half = int(min(reach / narrowest, 180) / 360 * columns) + 2
        centres = np.unique(np.floor(lon[near] / 360 * columns))
        column = np.unique((centres[:, None] + np.arange(-half, half + 1)) % columns)
        nodes.append(np.c_[wrap((column + 0.5) * 360 / columns), np.full(len(column), row_lat)])
    return np.round(np.concatenate(nodes), 5)


def _spread(events: Floats, nodes: Floats, sigma_km: float) -> Floats:
    tree, total = scipy.spatial.KDTree(nodes), np.zeros(len(nodes))
    for start in range(0, len(events), _EVENTS_PER_BLOCK):
        pairs = scipy.spatial.KDTree(
            events[start : start + _EVENTS_PER_BLOCK]
        ).sparse_distance_matrix(tree, km_to_chord(_REACH * sigma_km), output_type="ndarray")
        weight = np.exp(-0.5 * (chord_to_km(pairs["v"]) / sigma_km) ** 2)
        weight /= np.bincount(pairs["i"], weight)[pairs["i"]]
        total += np.bincount(pairs["j"], weight, minlength=len(nodes))
    return total
