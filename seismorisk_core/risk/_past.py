"""The deaths that a model gives for past earthquakes, and how they compare with the record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats, Ints
from .._common.globe import RADIUS_KM, unit_vectors
from ..shaking import Attenuation, on_soil
from ._damage import GRADES, DamageLaws, damage_exceedance, grade_chances

DISASTER = 100  # deaths
_RINGS_PER_E = 50  # rings 2% wide change the deaths by under 0.1%
_NEAR_KM = 3.0


@dataclass(frozen=True)
class Residents:
    """Points with people by building type, (point, type), and each one's country by number."""

    lon: Floats
    lat: Floats
    people: Floats
    soil: Floats
    wear: Floats
    country: Ints


@dataclass(frozen=True)
class Rings:
    """The people indoors about each earthquake, pooled by distance, ground and country."""

    event: Ints
    country: Ints
    magnitude: Floats
    depth_km: Floats
    distance_km: Floats
    soil: Floats
    wear: Floats
    people: Floats
    shape: tuple[int, int]

    def by_grade(self, attenuation: Attenuation, laws: DamageLaws) -> Floats:
        """The people in buildings of each grade: (earthquake, country, grade)."""
        range_km = np.hypot(self.distance_km, attenuation.depth_km(self.depth_km))
        felt = on_soil(attenuation.mean(self.magnitude, range_km, self.depth_km), self.soil)
        reached = damage_exceedance(
            felt + self.wear, laws, scatter=attenuation.scatter_at(range_km)
        )
        people = grade_chances(np.einsum("rt,rtg->rg", self.people, reached))
        cell = self.event * self.shape[1] + self.country
        sums = [np.bincount(cell, column, np.prod(self.shape)) for column in people.T]
        return np.stack(sums, axis=-1).reshape(*self.shape, GRADES).astype(float)


def harmless_intensity(laws: DamageLaws, killed: Sequence[float], scatter: float) -> float:
    """From six standard deviations below the deadly grades, a city loses under 0.01 people."""
    lowest = np.min(np.array(laws.medians)[:, np.array(killed) > 0], initial=12)
    return lowest - 6 * np.hypot(laws.sigma, scatter)


def rings_about(
    events: Floats, residents: Residents, attenuation: Attenuation, harmless: float
) -> Rings:
    """``events`` has rows of lon, lat, depth, the equation's magnitude and the share indoors.

    Those shaken with less than ``harmless`` points are left out.
    """
    vectors, rows = unit_vectors(residents.lon, residents.lat), []
    harmless -= np.max(residents.soil + residents.wear)
    for index, (lon, lat, depth, magnitude, indoors) in enumerate(events):
        reach = attenuation.range_km(magnitude, depth, harmless) / RADIUS_KM
        cosine = vectors @ unit_vectors(lon, lat)
        near = np.flatnonzero((cosine > np.cos(min(reach, np.pi))) & residents.people.any(axis=1))
        distance = RADIUS_KM * np.arccos(np.minimum(cosine[near], 1))
        ring = np.round(_RINGS_PER_E * np.log(np.hypot(distance, _NEAR_KM)))
        keys = np.c_[ring, residents.country[near], residents.soil[near], residents.wear[near]]
        keys, pool = np.unique(keys, axis=0, return_inverse=True)
        people = residents.people[near]
        sums = np.zeros((len(keys), people.shape[1] + 1))
        np.add.at(sums, pool.ravel(), np.c_[people, people.sum(axis=1) * distance])
        mean = sums[:, -1] / sums[:, :-1].sum(axis=1)
        same = np.tile([index, magnitude, depth], (len(keys), 1))
        rows.append(np.c_[same, mean, keys[:, 1:], indoors * sums[:, :-1]])
    table = np.concatenate(rows)
    event, sizes, depths, distance, country, soil, wear = table[:, :7].T
    shape = len(events), int(residents.country.max()) + 1
    return Rings(
        event.astype(np.intp),
        country.astype(np.intp),
        *(sizes, depths, distance, soil, wear, table[:, 7:]),
        shape,
    )


def lg_ratio(predicted: Floats, recorded: Floats) -> Floats:
    return np.log10((predicted + 1) / (recorded + 1))


def scores(
    predicted: Floats, recorded: Floats, limits: Sequence[Floats] | None = None
) -> dict[str, float]:
    """The measures of a hindcast. ``limits`` are the ends of each earthquake's range."""
    miss, large = lg_ratio(predicted, recorded), recorded >= DISASTER
    inside = limits is not None and (limits[0] <= recorded) & (recorded <= limits[1])
    return {
        "rms": float(np.sqrt(np.mean(miss**2))),
        "within_factor_10": float(np.mean(np.abs(miss[large]) <= 1)) if large.any() else np.nan,
        "inside_range": np.nan if limits is None else float(np.mean(np.asarray(inside))),
        "total_ratio": float(predicted.sum() / recorded.sum()) if recorded.any() else np.nan,
    }
