"""Seismic sources, and the laws of their magnitudes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._common.arrays import Floats, Ints
from ._magnitudes import to_mw
from ._patches import Patches
from ._rupture import Rupture, Sizing
from ._surface import Surface

_MAGNITUDE_STEP = 0.01
RIGIDITY_PA = 30e9


def gauss_points(panels: Ints) -> tuple[Ints, Floats, Floats]:
    """Gauss's two points in each of so many equal panels from 0 to 1, or the middle for none.

    Returns whose each point is, its place and its weight.
    """
    counts = np.maximum(2 * panels, 1)
    owner = np.repeat(np.arange(len(counts)), counts)
    index, count = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner], counts[owner]
    places = (index + np.where(index & 1, 3**-0.5, 1 - 3**-0.5)) / count
    return owner, np.where(count > 1, places, 0.5), 1 / count


@dataclass(frozen=True)
class MagnitudeLaw:
    """Gutenberg and Richter's law, cut off at both ends, in the magnitude scale named."""

    b_value: float
    mmin: float
    mmax: float
    scale: str = ""

    def steps(self, step: float = _MAGNITUDE_STEP) -> tuple[Floats, Floats]:
        """The middle of each equal step of magnitude, and the share of events in it."""
        count = max(int(np.ceil((self.mmax - self.mmin) / step)), 1)
        return self._shares((np.arange(count) + 0.5) * (self.mmax - self.mmin) / count)

    def nodes(self, panel: float) -> tuple[Floats, Floats]:
        """Likewise with few magnitudes, for what is smooth over a ``panel`` of magnitude."""
        panels = np.ceil([(self.mmax - self.mmin) / panel]).astype(int)
        return self._shares(gauss_points(panels)[1] * (self.mmax - self.mmin))

    def _shares(self, above: Floats) -> tuple[Floats, Floats]:
        share = 10.0 ** (-self.b_value * above)
        return self.mmin + above, share / share.sum()

    def rate_of_slip(self, slip_mm: float, area_km2: float) -> float:
        """The events a year that spend a fault's yearly slip, with lg M0 = 1.5 Mw + 9.05 in N m."""
        magnitudes, shares = self.steps()
        mean_moment = shares @ 10 ** (1.5 * to_mw(magnitudes, self.scale) + 9.05)
        return float(RIGIDITY_PA * area_km2 * 1e6 * slip_mm / 1e3 / mean_moment)


@dataclass(frozen=True)
class PointSources:
    """Each source has ``rate`` events a year, sized by ``laws[law]``.

    Where they ``are_events`` of a catalogue, each law is of one magnitude.
    """

    lon: Floats
    lat: Floats
    depth_km: Floats
    rate: Floats
    law: Ints
    laws: Sequence[MagnitudeLaw]
    are_events: bool = False

    def of_laws(self, first: int, end: int) -> "PointSources":
        chosen = (self.law >= first) & (self.law < end)
        columns = (each[chosen] for each in (self.lon, self.lat, self.depth_km, self.rate))
        lon, lat, depth, rate = columns
        return PointSources(lon, lat, depth, rate, self.law[chosen] - first, self.laws[first:end])


@dataclass(frozen=True, eq=False)
class Fault:
    """``rates`` are the events a year under each of ``laws``.

    Ruptures of the ``sizing`` lie evenly along and down its one surface. With no sizing, each
    earthquake breaks all of its ``surfaces``.
    """

    surfaces: Sequence[Surface]
    laws: Sequence[MagnitudeLaw]
    rates: Floats
    sizing: Sizing | None

    @cached_property
    def _rough(self) -> Patches:
        return Rupture(self.surfaces).patches(error_km=1.0)

    def distance_km(self, sites: Floats) -> Floats:
        """Roughly, from points in space."""
        return np.sqrt(self._rough.distance2(sites).min(axis=0))
