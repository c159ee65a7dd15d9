"""A city is not a point."""

import numpy as np

from .._common.areas import Samples
from .._common.arrays import Floats
from .._common.globe import destination

PEOPLE_A_KM2 = 4000
_RINGS_FROM_KM = (1.5, 6, 15)  # the radii from which a disc gets one ring of points, two and three


def spread_cities(spots: Samples, population: Floats) -> Samples:
    """Each owner of some ``population``, which must be one point, becomes a disc."""
    radius = np.sqrt(population[spots.owner] / (np.pi * PEOPLE_A_KM2))
    rings = np.searchsorted(_RINGS_FROM_KM, radius)
    parts = [np.c_[spots.lon, spots.lat, spots.weight, spots.owner][rings == 0]]
    for number in np.unique(rings[rings > 0]):
        own, around = np.flatnonzero(rings == number)[:, None], 2 + 4 * number
        nodes, weights = (each.repeat(around) for each in np.polynomial.legendre.leggauss(number))
        bearing = 360 / around * (np.arange(len(nodes)) + np.arange(len(nodes)) // around / 2)
        length = radius[own] * np.sqrt((nodes + 1) / 2)
        lon, lat = destination(spots.lon[own], spots.lat[own], bearing, length)
        columns = np.broadcast_arrays(lon, lat, weights / weights.sum(), spots.owner[own])
        parts.append(np.stack(columns, axis=-1).reshape(-1, 4))
    rows = np.concatenate(parts)
    lon, lat, weight, owner = rows[np.argsort(rows[:, 3], kind="stable")].T
    return Samples(lon, lat, weight, owner.astype(np.intp))
