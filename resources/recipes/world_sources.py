"""Fit the package's sources.npz to the ISC-GEM catalogue of the world.

python -m resources.recipes.world_sources isc_gem.csv.gz
"""

import sys
from itertools import product

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from seismorisk_core import shaking
from seismorisk_core._common.arrays import Floats
from seismorisk_core._common.globe import (
    KM_PER_DEGREE,
    chord_to_km,
    distance_km,
    km_to_chord,
    unit_vectors,
)
from seismorisk_core.io import people
from seismorisk_core.io.seismicity import FILE, LEVELS_AN_OCTAVE, LOWEST_LEVEL
from seismorisk_core.io.times import decimal_years

# The catalogue's own cut-offs, with a margin on the last.
COMPLETENESS, END = shaking.Completeness((1904.0, 1918.0, 1964.0), (7.5, 6.25, 5.6)), 2017.0
MMIN, CELLS, TESTED_FROM = 5.0, 4, 1990
LAYERS_KM = ((0, 35), (35, 100), (100, 300))
# Events of MMIN or more, a year and a square kilometre, where none was seen: a quiet craton's.
FLOOR, WIDE_KM = 5e-9, 300
# A slow fault can hide where the record would hold under one event within 100 km. Up to that
# rate, the crust is taken to be as active as its wider region.
HIDDEN = 1.5e-6
_LON, _LAT = ((np.arange(n * CELLS) + 0.5) / CELLS - n / 2 for n in (360, 180))
_AREA = np.cos(np.radians(_LAT))[:, None] * (KM_PER_DEGREE / CELLS) ** 2


def widths(events: pd.DataFrame, neighbour: int, least_km: float) -> Floats:
    """Each event is smoothed as far as its neighbours are."""
    vectors = unit_vectors(events.lon, events.lat)
    apart = chord_to_km(KDTree(vectors).query(vectors, [neighbour + 1])[0][:, 0])
    return np.clip(0.7 * apart, least_km, 200)


def smoothed(events: pd.DataFrame, sigma_km: Floats) -> Floats:
    """Events in each cell, from the south-west."""
    grid, cell_km = np.zeros((len(_LAT), len(_LON))), KM_PER_DEGREE / CELLS
    for lon, lat, sigma in zip(events.lon, events.lat, sigma_km, strict=True):
        rows = np.flatnonzero(np.abs(_LAT - lat) * KM_PER_DEGREE < 3.5 * sigma)
        half = min(int(3.5 * sigma / cell_km / np.cos(np.radians(lat))) + 1, len(_LON) // 2)
        columns = (np.arange(-half, half) + round((lon + 180) * CELLS)) % len(_LON)
        km = distance_km(lon, lat, _LON[columns], _LAT[rows, None])
        weights = np.exp(-((km / sigma) ** 2) / 2) * _AREA[rows]
        grid[np.ix_(rows, columns)] += weights / weights.sum()
    return grid


def best_smoothing(events: pd.DataFrame) -> tuple[int, float, float]:
    """By how well the earlier events foretell the places of the later."""
    early, late = events[events.year < TESTED_FROM], events[events.year >= TESTED_FROM]
    cells = tuple(
        np.floor((late[["lat", "lon"]].to_numpy().T + np.c_[[90, 180]]) * CELLS).astype(int)
    )
    wide, scores = smoothed(early, np.full(len(early), WIDE_KM))[cells], {}
    for neighbour, least in product((2, 4, 8), (20, 35)):
        near = smoothed(early, widths(early, neighbour, least))[cells]
        for share in (0.05, 0.1, 0.2, 0.4):
            mixed = ((1 - share) * near + share * wide) / len(early) + 1e-9
            scores[neighbour, least, share] = np.log2(
                mixed * _AREA.sum() * len(_LON) / _AREA[cells[0], 0]
            ).mean()
    best = max(scores, key=scores.__getitem__)
    print(f"{best} of {len(scores)}: {scores[best]:.2f} bits an event over a uniform globe")
    return best[0], best[1], best[2]


def greatest(events: pd.DataFrame, is_crust: bool) -> Floats:
    """For each square degree: above the largest nearby, and near the largest of the region."""
    lon, lat = np.meshgrid(np.arange(-179.5, 180), np.arange(-89.5, 90))
    nodes, mmax = KDTree(unit_vectors(lon.ravel(), lat.ravel())), np.full(lon.size, 7.0)
    large = events[events.mw > 6.5]
    for km, more in ((250, 0.3), (800, -0.5)):
        near = nodes.query_ball_point(unit_vectors(large.lon, large.lat), km_to_chord(km))
        for own, size in zip(near, large.mw, strict=True):
            mmax[own] = np.maximum(mmax[own], size + more)
    # The greatest earthquakes are at sea or deep under a coast, and never in a land's own crust.
    is_land = is_crust & (people.sea_share(lon.ravel(), lat.ravel()) < 0.5)
    return np.minimum(np.ceil(2 * mmax) / 2, np.where(is_land, 8.5, 9.0)).reshape(lon.shape)


def main(catalogue: str) -> None:
    events = pd.read_csv(catalogue)
    times = pd.to_datetime(events.time, format="ISO8601").to_numpy("M8[us]")
    events["year"] = decimal_years(times)
    days = (times - times.min()) / np.timedelta64(1, "D")
    owner = shaking.mainshock_of(days, *events[["lon", "lat", "mw"]].to_numpy().T)
    mainshocks = events[owner == np.arange(len(events))]
    stored: dict[str, list] = {"level": [], "mmax": [], "b_value": [], "depth": []}
    for top, bottom in LAYERS_KM:
        own = mainshocks[mainshocks.depth.between(top, bottom, inclusive="left")]
        in_layer = events[events.depth.between(top, bottom, inclusive="left")]
        # Mainshocks say where, and all events how often: aftershocks shake towns too.
        years, sizes = in_layer.year.to_numpy(), in_layer.mw.to_numpy()
        law = shaking.fit_recurrence(years, sizes, COMPLETENESS, END, 5.6, 9.6)
        # The early record lacks small events, but tells where they happen.
        used = own[own.mw >= 5.5]
        neighbour, least, share = best_smoothing(used)
        each = law.rate * 10 ** (law.b_value * (5.6 - MMIN)) / len(used) / _AREA
        near = each * smoothed(used, widths(used, neighbour, least))
        wide = each * smoothed(used, np.full(len(used), WIDE_KM))
        density = (1 - share) * near + share * wide
        if top == 0:
            density = np.maximum(density, np.clip(wide, FLOOR, HIDDEN))
        levels = LEVELS_AN_OCTAVE * np.log2(np.maximum(density, 1e-30) / LOWEST_LEVEL)
        stored["level"].append(np.clip(levels.round(), 0, 255).astype(np.uint8))
        stored["mmax"].append(greatest(in_layer, top == 0).astype(np.float16))
        stored["b_value"].append(round(law.b_value, 2))
        stored["depth"].append(round(float(used.depth.median())))
        print(f"{top} to {bottom} km: {len(used)} events, b = {law.b_value:.2f}")
    np.savez_compressed(FILE, allow_pickle=False, mmin=MMIN, **stored)


if __name__ == "__main__":
    main(sys.argv[1])
