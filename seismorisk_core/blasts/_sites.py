"""The places at which blasts gather, and their hours."""

import numpy as np
from scipy.spatial import KDTree

from .._common.arrays import Floats, Ints
from .._common.globe import km_to_chord, unit_vectors

_LEAST_BLASTS, _MOST_OF_THEM = 3, 0.85


def group_sites(lon: Floats, lat: Floats, reach_km: float) -> list[Ints]:
    """The blasts about each densest spot in turn, the largest group first."""
    if not len(lon):
        return []
    points, chord = unit_vectors(lon, lat), km_to_chord(reach_km)
    tree, free, groups = KDTree(points), np.ones(len(lon), bool), []
    for centre in np.argsort(
        -tree.query_ball_point(points, chord, return_length=True), kind="stable"
    ):
        if free[centre]:
            near = np.array(tree.query_ball_point(points[centre], 2 * chord))
            groups.append(near[free[near]])
            free[near] = False
    return sorted((group for group in groups if len(group) >= _LEAST_BLASTS), key=len, reverse=True)


def busiest_hours(local_days: Floats) -> str:
    """The fewest hours that hold most of the blasts, such as "11–13, 16–17"."""
    counts = np.bincount((local_days % 1 * 24).astype(int), minlength=24)
    order = np.argsort(-counts, kind="stable")
    enough = np.searchsorted(np.cumsum(counts[order]), _MOST_OF_THEM * len(local_days)) + 1
    edges = np.flatnonzero(
        np.diff(np.isin(np.arange(24), order[:enough]), prepend=False, append=False)
    )
    return ", ".join(f"{start}–{end}" for start, end in edges.reshape(-1, 2))
