"""Point sources, and the laws of their magnitudes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats, Ints
from ._magnitudes import to_ms

_MAGNITUDE_STEP = 0.01


@dataclass(frozen=True)
class MagnitudeLaw:
    """Gutenberg and Richter's law, cut off at both ends, in the magnitude scale named."""

    b_value: float
    mmin: float
    mmax: float
    scale: str = ""

    def steps(self) -> tuple[Floats, Floats]:
        """The Ms of each step of magnitude, and the share of events in it."""
        count = max(int(np.ceil((self.mmax - self.mmin) / _MAGNITUDE_STEP)), 1)
        above = (np.arange(count) + 0.5) * (self.mmax - self.mmin) / count
        share = 10.0 ** (-self.b_value * above)
        return to_ms(self.mmin + above, self.scale), share / share.sum()


@dataclass(frozen=True)
class PointSources:
    """Each source has ``rate`` events a year, sized by ``laws[law]`` plus its own ``ms``."""

    lon: Floats
    lat: Floats
    depth_km: Floats
    rate: Floats
    ms: Floats
    law: Ints
    laws: Sequence[MagnitudeLaw]


def recurring_events(
    lon: Floats, lat: Floats, depth_km: Floats, ms: Floats, years: float
) -> PointSources:
    """A catalogue as sources: each event recurs once in the catalogue's length."""
    rate, law = np.full(len(lon), 1 / years), np.zeros(len(lon), dtype=np.intp)
    return PointSources(lon, lat, depth_km, rate, ms, law, [MagnitudeLaw(0, 0, 0)])
