"""Which earthquakes make the hazard at one site."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from .._common.arrays import Floats
from .._common.globe import RADIUS_KM, distance_km, unit_vectors
from ._attenuation import Attenuation
from ._fault_sum import SeenFault
from ._look_up import TABLE_STEP
from ._sources import Fault, PointSources

MAGNITUDE_BIN = 0.5
DISTANCE_BINS_KM = np.array([0, 10, 20, 30, 50, 75, 100, 150, 200, 300, 500, 20_100])
_NEGLIGIBLE = 1e-9  # times a year
_PAIRS_AT_ONCE = 500_000
_FINE_PANEL = 0.1  # of magnitude, so that each bin gets its due


def contributions(
    points: PointSources,
    faults: Sequence[Fault],
    owners: np.ndarray,
    attenuation: Attenuation,
    site: tuple[float, float],
    level: float,
) -> pd.DataFrame:
    """The yearly ``rate`` of at least an intensity, by source and bins of magnitude and distance.

    ``owners`` numbers the source of each point, and then of each fault. ``magnitude`` and
    ``distance`` are means within the bin; the distance is the one that the equation takes.
    """
    rows = []
    for index, magnitude, distance, rate, mean, scatter in _events(
        points, faults, attenuation, site, level
    ):
        rate = rate * ndtr((mean - level) / np.maximum(scatter, TABLE_STEP))
        columns = np.broadcast_arrays(owners[index], magnitude, distance, rate)
        rows.append(np.column_stack([each[rate > _NEGLIGIBLE * 1e-3] for each in columns]))
    source, magnitude, distance, rate = np.concatenate([np.empty((0, 4)), *rows]).T
    ring = np.searchsorted(DISTANCE_BINS_KM, distance, "right")
    low = np.floor(magnitude / MAGNITUDE_BIN + 1e-6) * MAGNITUDE_BIN
    bins = {
        "source": source.astype(int),
        "magnitude_low": low,
        "magnitude_high": low + MAGNITUDE_BIN,
    }
    bins |= {"distance_low": DISTANCE_BINS_KM[ring - 1], "distance_high": DISTANCE_BINS_KM[ring]}
    sums = {"magnitude": magnitude * rate, "distance": distance * rate, "rate": rate}
    found = pd.DataFrame(bins | sums).groupby(list(bins), as_index=False).sum()
    found[["magnitude", "distance"]] /= found[["rate"]].to_numpy()
    found = found[found["rate"] > _NEGLIGIBLE].sort_values("rate", ascending=False, kind="stable")
    return found.assign(share=found["rate"] / found["rate"].sum()).reset_index(drop=True)


def _events(
    points: PointSources,
    faults: Sequence[Fault],
    attenuation: Attenuation,
    site: tuple[float, float],
    level: float,
) -> Iterator[tuple[Any, ...]]:
    """Arrays that broadcast: the source's place, magnitude, distance, rate, intensity, scatter."""
    depth: Floats = points.depth_km
    ranges = np.hypot(distance_km(*site, points.lon, points.lat), attenuation.depth_km(depth))
    for number, own in pd.Series(points.law).groupby(points.law).indices.items():
        law = points.laws[number]
        given, shares = law.steps(0.02)
        magnitude = attenuation.magnitude(given, law.scale)
        for part in np.array_split(own[:, None], len(own) * len(given) // _PAIRS_AT_ONCE + 1):
            mean = attenuation.mean(magnitude, ranges[part], depth[part])
            scatter = attenuation.scatter_at(ranges[part])
            yield part, magnitude, ranges[part], points.rate[part] * shares, mean, scatter
    place = RADIUS_KM * unit_vectors(*site)[None]
    for index, fault in enumerate(faults, len(points.lon)):
        if _is_negligible(fault, attenuation, float(fault.distance_km(place)[0]), level):
            continue
        for ruptures, _ in SeenFault(fault, attenuation, _FINE_PANEL).ruptures(place):
            mean, scatter, distance = ruptures.felt(place)
            yield (
                index,
                ruptures.magnitude[:, None],
                distance,
                ruptures.rate[:, None],
                mean,
                scatter,
            )


def _is_negligible(fault: Fault, attenuation: Attenuation, km: float, level: float) -> bool:
    """Even were each of its earthquakes the largest, at the nearest point and the worst depth."""
    largest = max(attenuation.magnitude(law.mmax, law.scale) for law in fault.laws)
    near, depths = max(km - 2, 1), np.array([0, max(each.deepest_km for each in fault.surfaces)])
    mean = np.max(attenuation.mean(largest, near, depths, near))
    chance = ndtr((mean - level) / max(attenuation.scatter_at(near, near), TABLE_STEP))
    return bool(fault.rates.sum() * chance < _NEGLIGIBLE * 100)
