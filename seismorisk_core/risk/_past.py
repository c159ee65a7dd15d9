"""The losses that a model gives for past earthquakes."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np
import scipy

from .._common.arrays import Floats, Ints, on_threads
from .._common.globe import KM_PER_DEGREE, RADIUS_KM, km_to_chord, unit_vectors
from ..shaking import Attenuation, deep_share, on_soil, size_trait
from ._damage import GRADES, DamageLaws, damage_exceedance, grade_chances
from ._losses import PEOPLE_A_HOUSE
from ._model import Calibration, LossModel
from ._toll import CHANCES, LEVELS, STEPS, between_levels, share_by_type, toll_range

_RINGS_PER_E, _RINGS = 50, 512  # rings 2% wide change the deaths by under 0.1%
_NEAR_KM, _NEVER_BELOW = 3.0, 3.0
_AFTER_KM, _AFTER_DAYS, _AFTER_MW = 60, 180, 5.5
_SHAKEN_HARD = 100  # deaths by the tables as they are
_SHIFTS = np.linspace(-8, 8, 161)
DESTROYED = np.array([0, 0, 0, 1, 1]) / PEOPLE_A_HOUSE


@dataclass(frozen=True)
class Residents:
    """Points with people by building type, (point, type), and the number of each one's group."""

    lon: Floats
    lat: Floats
    people: Floats
    soil: Floats
    wear: Floats
    group: Ints


@dataclass(frozen=True, eq=False)
class Rings:
    """The people about each earthquake, pooled by distance and ground.

    Each ring is in a ``cell``, which is of one ``event`` and one ``group``.
    """

    event: Ints
    group: Ints
    cell: Ints
    intensity: Floats
    scatter: Floats
    people: Floats

    def by_grade(self, laws: DamageLaws) -> Floats:
        """The people in buildings of each grade: (cell, grade)."""
        sums = np.zeros((len(self.event), GRADES))
        for part in np.array_split(np.arange(len(self.cell)), len(self.cell) // 50_000 + 1):
            reached = damage_exceedance(self.intensity[part], laws, scatter=self.scatter[part])
            np.add.at(sums, self.cell[part], np.einsum("rt,rtg->rg", self.people[part], reached))
        return grade_chances(sums)

    @cached_property
    def _counted(self) -> "scipy.sparse.csr_array":
        """The people as (cell, level and building type)."""
        (level, upper), types = between_levels(self.intensity), self.people.shape[1]
        ring, kind = np.nonzero(self.people)
        people, place = self.people[ring, kind], (self.cell[ring], level[ring] * types + kind)
        shape = len(self.event), len(LEVELS) * types
        below = scipy.sparse.csr_array((people * (1 - upper[ring]), place), shape)
        return below + scipy.sparse.csr_array(
            (people * upper[ring], (place[0], place[1] + types)), shape
        )

    def curves(self, laws: DamageLaws, row: Sequence[float] | Floats, scatter: float) -> Floats:
        """The logarithm of a loss, whose shares by grade are ``row``, as (cell, shift)."""
        shares = share_by_type(LEVELS[:, None] + _SHIFTS, laws, np.asarray(row), scatter)
        return np.log(self._counted @ np.concatenate(shares.swapaxes(1, 2)) + 1e-200)


def at_shifts(curves: Floats, shifts: Floats) -> tuple[Floats, Floats]:
    """The loss at ``shifts``, which are (cell, any), and its slope by the shift."""
    step = _SHIFTS[1] - _SHIFTS[0]
    place = np.clip((shifts - _SHIFTS[0]) / step, 0, len(_SHIFTS) - 1.001)
    index = place.astype(np.intp)
    flat = index + len(_SHIFTS) * np.arange(len(curves))[:, None]
    below = curves.take(flat)
    rise = curves.take(flat + 1) - below
    loss = np.exp(below + rise * (place - index))
    return loss, loss * rise / step


def harmless_intensity(laws: DamageLaws, scatter: float) -> float:
    """From six standard deviations below heavy damage, a city loses under 0.01 people."""
    lowest = np.min(np.array(laws.medians)[:, 2])
    return max(lowest - 6 * np.hypot(laws.sigma, scatter), _NEVER_BELOW)


def rings_about(
    events: Floats, residents: Residents, attenuation: Attenuation, harmless: float
) -> Rings:
    """``events`` has rows of lon, lat, depth and the equation's magnitude.

    Those shaken with less than ``harmless`` points are left out.
    """
    order = np.argsort(residents.lat)
    order = order[residents.people.sum(axis=1)[order] > 0]
    lat, vectors = residents.lat[order], unit_vectors(residents.lon[order], residents.lat[order])
    ground = np.unique(residents.soil + 1j * residents.wear, return_inverse=True)[1]
    kind = (residents.group * (ground.max(initial=0) + 1) + ground) * _RINGS
    harmless -= np.max(residents.soil + residents.wear, initial=0)

    def about(index: int) -> Floats:
        east, north, depth, magnitude = events[index]
        reach = attenuation.range_km(magnitude, depth, harmless)
        first, end = np.searchsorted(lat, north + np.array([-reach, reach]) / KM_PER_DEGREE)
        cosine = vectors[first:end] @ unit_vectors(east, north)
        is_near = cosine > np.cos(min(reach / RADIUS_KM, np.pi))
        near, km = order[first:end][is_near], RADIUS_KM * np.arccos(np.minimum(cosine[is_near], 1))
        ring = np.round(_RINGS_PER_E * np.log(np.hypot(km, _NEAR_KM))).astype(np.intp)
        _, one, pool = np.unique(kind[near] + ring, return_index=True, return_inverse=True)
        people, one = residents.people[near], near[one]
        sums = np.array([np.bincount(pool, column) for column in people.T]).T
        km = np.bincount(pool, people.sum(axis=1) * km) / sums.sum(axis=1)
        range_km = np.hypot(km, attenuation.depth_km(depth))
        felt = on_soil(attenuation.mean(magnitude, range_km, depth), residents.soil[one])
        own = index, residents.group[one], felt + residents.wear[one]
        return np.column_stack([*np.broadcast_arrays(*own, attenuation.scatter_at(range_km)), sums])

    table = np.concatenate(list(on_threads(about, range(len(events)))))
    cells, cell = np.unique(table[:, 0] + 1j * table[:, 1], return_inverse=True)
    event, group = cells.real.astype(np.intp), cells.imag.astype(np.intp)
    return Rings(event, group, cell, table[:, 2], table[:, 3], table[:, 4:])


def traits_of(events: Floats, sea_share: Floats, days: Floats | None) -> Floats:
    """What the mean of each earthquake's term goes by, in the order of ``Terms``."""
    lon, lat, depth, mw = events.T
    follows = np.zeros(len(events))
    if days is not None:
        pairs = scipy.spatial.KDTree(unit_vectors(lon, lat)).query_pairs(
            km_to_chord(_AFTER_KM), output_type="ndarray"
        )
        first, second = np.r_[pairs, pairs[:, ::-1]].T
        wait = days[second] - days[first]
        follows[second[(wait > 0) & (wait < _AFTER_DAYS) & (mw[first] >= _AFTER_MW)]] = 1
    return np.c_[size_trait(mw), deep_share(depth), sea_share, follows]


@dataclass(frozen=True, eq=False)
class Hindcast:
    """Past earthquakes under a model's tables, for any calibration with a ``tau``.

    ``codes`` are the countries whose shifts the groups take. ``scale`` is each earthquake's people
    over today's, and ``scatter`` that from place to place.
    """

    rings: Rings
    codes: np.ndarray
    traits: Floats
    scale: Floats
    indoors: Floats
    model: LossModel
    scatter: float

    @cached_property
    def curves(self) -> list[Floats]:
        """Of deaths, of the injured and of destroyed houses."""
        model, inside = self.model, self.scale * self.indoors
        rows = (model.killed, inside), (model.injured, inside), (DESTROYED, self.scale)
        return [
            self.rings.curves(model.laws, row, self.scatter)
            + np.log(present + 1e-200)[self.rings.event, None]
            for row, present in rows
        ]

    @cached_property
    def summing(self) -> "scipy.sparse.csr_array":
        """Takes what goes by cell to what goes by earthquake."""
        cells = np.arange(len(self.rings.event))
        shape = len(self.traits), len(cells)
        return scipy.sparse.csr_array((np.ones(len(cells)), (self.rings.event, cells)), shape)

    def shifts(self, fit: Calibration) -> Floats:
        """All but the common one: (cell, step of the term)."""
        own = np.array([fit.country_shifts.get(code, 0.0) for code in self.codes])
        mean = (self.traits @ astuple(fit.terms))[self.rings.event] + own[self.rings.group]
        return mean[:, None] + fit.tau * STEPS

    def by_term(self, fit: Calibration, loss: int, shift: float) -> Floats:
        """One of the three ``curves``, with no factor: (earthquake, step of the term)."""
        return self.summing @ at_shifts(self.curves[loss], self.shifts(fit) + shift)[0]

    def columns(self, fit: Calibration) -> dict[str, Floats]:
        injured = fit.factor * self.by_term(fit, 1, fit.shift)
        injured += fit.injured_factor * self.by_term(fit, 1, fit.damage_shift)
        return toll_range(fit.factor * self.by_term(fit, 0, fit.shift)) | {
            "predicted_injured": injured @ CHANCES,
            "predicted_houses": self.by_term(fit, 2, fit.damage_shift) @ CHANCES,
        }

    def factors(self, fit: Calibration) -> dict[str, float]:
        """By how much its shift multiplies the deaths of each country that is shaken hard."""
        shifts = self.shifts(fit) + fit.shift
        own = np.array([fit.country_shifts.get(code, 0.0) for code in self.codes])[self.rings.group]
        every = shifts, shifts - own[:, None], 0 * shifts
        shifted, plain, published = (
            np.bincount(self.rings.group, at_shifts(self.curves[0], each)[0] @ CHANCES)
            for each in every
        )
        shaken = np.flatnonzero(published >= _SHAKEN_HARD)
        found = {self.codes[group]: float(shifted[group] / plain[group]) for group in shaken}
        return {code: found[code] for code in sorted(found) if code}
