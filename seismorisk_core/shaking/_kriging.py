"""What observations of one earthquake tell of the shaking between them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common.arrays import Floats, Ints, map_blocks
from .._common.globe import RADIUS_KM, unit_vectors

# In points: what a whole earthquake shares, what nearby places share, and one report's own error.
COMMON, LOCAL, ERROR = 0.6, 0.6, 0.5
RANGE_KM = 30.0
_MOST_GROUPS, _PAIRS_AT_ONCE = 1500, 200_000


def _covariance(first: Floats, second: Floats) -> Floats:
    chords = np.sqrt(np.maximum(2 - 2 * np.einsum("ik,jk->ij", first, second), 0))
    return COMMON**2 + LOCAL**2 * np.exp(chords * (-RADIUS_KM / RANGE_KM))


@dataclass(frozen=True)
class Correction:
    """The kriged residuals of an equation. ``left_out`` is the correction at each observation, had
    it not been made. Where they are many, those in one cell of ``cell_km`` are taken together.
    """

    vectors: Floats
    inverse: Floats
    weights: Floats
    left_out: Floats
    cell_km: float

    @property
    def common(self) -> float:
        """The points that it adds far from every observation."""
        return float(COMMON**2 * self.weights.sum())

    def at(self, lon: Floats, lat: Floats) -> Floats:
        """The points to add."""
        return self._blocks(lon, lat, lambda shared: shared @ self.weights)

    def remaining(self, lon: Floats, lat: Floats) -> Floats:
        """The share of the scatter that is left."""
        known = self._blocks(lon, lat, lambda shared: (shared @ self.inverse * shared).sum(axis=1))
        return np.sqrt(np.maximum(1 - known / (COMMON**2 + LOCAL**2), 0))

    def _blocks(self, lon: Floats, lat: Floats, work: Callable[[Floats], Floats]) -> Floats:
        sites, size = unit_vectors(lon, lat), _PAIRS_AT_ONCE // len(self.vectors)
        return map_blocks(lambda b: work(_covariance(sites[b], self.vectors)), len(sites), size)


def _groups(vectors: Floats) -> tuple[Ints, float]:
    group, cell_km = np.arange(len(vectors)), 0.0
    while group.max() >= _MOST_GROUPS:
        cell_km = 2 * cell_km or 0.5
        cells = np.floor(vectors * RADIUS_KM / cell_km)
        group = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
    return group, cell_km


def krige(lon: Floats, lat: Floats, residuals: Floats) -> Correction:
    """From observed less predicted intensities."""
    vectors = unit_vectors(lon, lat)
    group, cell_km = _groups(vectors)
    counts = np.bincount(group)
    centres: Floats = np.column_stack([np.bincount(group, axis) for axis in vectors.T]).astype(
        float
    )
    centres /= np.linalg.norm(centres, axis=1, keepdims=True)
    means = np.bincount(group, residuals) / counts
    inverse: Any = np.linalg.inv(_covariance(centres, centres) + np.diag(ERROR**2 / counts))
    weights = inverse @ means
    return Correction(
        centres, inverse, weights, (means - weights / np.diag(inverse))[group], cell_km
    )
