"""Yearly sums over faults."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from .._common.arrays import Floats, Ints, Mapper, Progress, no_progress, on_threads
from .._common.globe import RADIUS_KM, unit_vectors
from ._attenuation import Attenuation
from ._equation import TOP_INTENSITY
from ._floating import Ruptures, magnitude_panel, ruptures_of
from ._sites import Response, Sites
from ._sources import Fault
from ._tally import response_by_bin, shared_out
from ._tiles import compact_groups

FAULT_REACH_KM = 1000.0
# From each of these distances on, a site sees a coarser set of a fault's ruptures.
_BANDS_KM = np.array([0, 5, 12, 30, 75, 200, FAULT_REACH_KM])
_SITES_A_PIECE, _PAIRS_AT_ONCE = 2048, 40_000


@dataclass(frozen=True, eq=False)
class SeenFault:
    """A fault under an attenuation. It keeps the ruptures that it has worked out."""

    fault: Fault
    attenuation: Attenuation
    panel: float
    _by_band: dict[int, Ruptures] = field(default_factory=dict)

    def ruptures(self, sites: Floats) -> Iterator[tuple[Ruptures, Ints]]:
        """Each set of ruptures, with the sites that it is for."""
        distance = self.fault.distance_km(sites)
        bands = np.searchsorted(_BANDS_KM, distance, "right") - 1
        for band in np.unique(bands[distance < FAULT_REACH_KM]).tolist():
            if band not in self._by_band:
                seen = self.fault, self.attenuation, self.panel, float(_BANDS_KM[band])
                self._by_band[band] = ruptures_of(*seen)
            yield self._by_band[band], np.flatnonzero(bands == band)


def sum_over_faults(
    faults: Sequence[Fault],
    attenuation: Attenuation,
    sites: Sites,
    response: Response,
    progress: Progress = no_progress,
    mapper: Mapper = on_threads,
) -> Floats:
    """Yearly rate times response, summed over all faults and ruptures: (site, response)."""
    by_bin, vectors = response_by_bin(attenuation, response), unit_vectors(sites.lon, sites.lat)
    total = np.zeros((len(vectors), by_bin.shape[1]))
    groups = list(compact_groups(vectors, np.arange(len(vectors)), _SITES_A_PIECE))
    pieces = [
        (RADIUS_KM * vectors[group], sites.soil[group], sites.wear[group]) for group in groups
    ]
    panel = magnitude_panel(attenuation)
    work = partial(_sum, [SeenFault(fault, attenuation, panel) for fault in faults], by_bin)
    for done, (group, sums) in enumerate(zip(groups, mapper(work, pieces), strict=True), 1):
        total[group] = sums
        progress(done / len(groups))
    return total


def _sum(faults: list[SeenFault], by_bin: Floats, piece: tuple[Floats, Floats, Floats]) -> Floats:
    sites, (soil, wear) = piece[0], np.array(piece[1:], np.float32)
    tally = np.zeros(len(sites) * len(by_bin))
    for ruptures, chosen in (each for fault in faults for each in fault.ruptures(sites)):
        step = max(_PAIRS_AT_ONCE // len(ruptures.rate), 8)
        for block in (chosen[first : first + step] for first in range(0, len(chosen), step)):
            points, scatter, _ = ruptures.felt(sites[block])
            points = np.minimum(points + soil[block], TOP_INTENSITY) + wear[block]
            rates = ruptures.rate[:, None].astype(np.float32)
            for index, rate in shared_out(points, scatter, rates, block * len(by_bin)):
                np.add.at(tally, index.ravel(), rate.astype(float).ravel())
    return tally.reshape(len(sites), -1) @ by_bin
