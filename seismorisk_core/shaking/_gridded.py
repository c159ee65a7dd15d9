"""Point sources from a grid of the whole globe: close together near the sites, and sparse afar."""

from dataclasses import dataclass

import numpy as np
import scipy

from .._common.arrays import Floats
from .._common.globe import KM_PER_DEGREE, chord_to_km, km_to_chord, unit_vectors

_ROOT_DEGREES, _FINEST_DEGREES, _REACH_KM = 2.0, 0.125, 900
# A cell is split while a site is nearer than so many times its size.
_NEAR, _MOST = 3.0, 40_000


@dataclass(frozen=True)
class Seismicity:
    """Events from ``mmin`` up, a year and a square kilometre. Grids start in the south-west."""

    density: Floats
    mmax: Floats
    mmin: float
    b_value: float
    depth_km: float

    def _at(self, grid: Floats, lon: Floats, lat: Floats, order: int) -> Floats:
        places = np.array([lat + 90, (lon + 180) % 360]) * len(grid) / 180 - 0.5
        return scipy.ndimage.map_coordinates(grid, places, float, order, "grid-wrap")

    def about(self, lon: Floats, lat: Floats) -> Floats:
        """Rows of lon, lat, rate and mmax, for all that could shake these sites."""
        sites = scipy.spatial.KDTree(unit_vectors(lon, lat), 64, False, balanced_tree=False)
        rows = np.arange(-90, 90, _ROOT_DEGREES)
        # Towards the poles a cell spans more longitude, so that it stays about square.
        spans = 2 ** np.round(-np.log2(np.cos(np.radians(rows + 1)))).clip(0, 2) * _ROOT_DEGREES
        cells = np.concatenate(
            [
                np.c_[
                    (own := np.arange(-180, 180, span)) + span / 2,
                    own * 0 + row + 1,
                    own * 0 + span,
                ]
                for row, span in zip(rows, spans, strict=True)
            ]
        )
        size, found = _ROOT_DEGREES, list[Floats]()
        while len(cells):
            reach = km_to_chord(_REACH_KM + size * KM_PER_DEGREE)
            chord = sites.query(unit_vectors(*cells.T[:2]), distance_upper_bound=reach)[0]
            cells, km = cells[chord < reach], chord_to_km(chord[chord < reach])
            is_split = np.hypot(km, self.depth_km * _NEAR * 0.6) < _NEAR * size * KM_PER_DEGREE
            is_split &= size > _FINEST_DEGREES and 4 * is_split.sum() < _MOST
            found.append(self._sources(cells[~is_split], size))
            cells, size = _quartered(cells[is_split], size), size / 2
        sources = np.concatenate(found)
        return sources[sources[:, 2] > 0]

    def _sources(self, cells: Floats, size: float) -> Floats:
        """Each stands at the middle of its cell's events."""
        steps = (np.arange(n := int(np.clip(8 * size, 1, 8))) + 0.5) / n - 0.5
        east, north = (each.ravel() for each in np.meshgrid(steps, steps))
        lon, lat = cells[:, :1] + cells[:, 2:] * east, cells[:, 1:2] + size * north
        area = cells[:, 2:] * size * np.cos(np.radians(lat)) * KM_PER_DEGREE**2 / n**2
        rates = area * self._at(self.density, lon, lat, 1)
        total = rates.sum(axis=1)
        lon, lat = ((each * rates).sum(axis=1) / (total + 1e-300) for each in (lon, lat))
        return np.c_[lon, lat, total, self._at(self.mmax, lon, lat, 0)]


def _quartered(cells: Floats, size: float) -> Floats:
    lon, lat, span = cells.T
    parts = [
        np.c_[lon + e * span / 4, lat + n * size / 4, span / 2] for e in (-1, 1) for n in (-1, 1)
    ]
    return np.concatenate(parts)
