"""The rupture of one earthquake, and how large it is for a magnitude."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._common.arrays import Floats, map_blocks
from .._common.globe import destination
from ._patches import Patches, joined
from ._surface import FINEST_KM, Surface, in_space, on_globe

_PAIRS_AT_ONCE = 100_000


@dataclass(frozen=True)
class Sizing:
    """A rupture's area is lg A = ``intercept`` + ``slope`` Mw, in km2.

    It is ``aspect`` times as long as wide, until it fills the width or the length that it has.
    """

    intercept: float
    slope: float
    aspect: float = 1.5

    def area_km2(self, mw: Any) -> Any:
        return 10 ** (self.intercept + self.slope * mw)

    def mw(self, area_km2: float) -> float:
        return float(np.log10(area_km2) - self.intercept) / (self.slope or np.nan)

    def sides_km(self, mw: Any, longest_km: float, widest_km: Any) -> tuple[Any, Any]:
        area = self.area_km2(mw)
        length = np.minimum(np.maximum(np.sqrt(area * self.aspect), area / widest_km), longest_km)
        return length, np.minimum(area / length, widest_km)


# Wells and Coppersmith (1994), and Strasser, Arango and Bommer (2010).
SIZINGS = {"crustal": Sizing(-3.49, 0.91), "interface": Sizing(-3.476, 0.952)}


@dataclass(frozen=True, eq=False)
class Rupture:
    surfaces: Sequence[Surface]

    @property
    def area_km2(self) -> float:
        return sum(surface.area_km2 for surface in self.surfaces)

    @property
    def length_km(self) -> float:
        return sum(surface.length_km for surface in self.surfaces)

    @property
    def corners(self) -> Floats:
        """Rows of longitude, latitude and depth."""
        return np.concatenate([surface.outline() for surface in self.surfaces])

    @cached_property
    def middle(self) -> Floats:
        """The point in space that lies on it, half way along and half way down."""
        lengths = np.array([surface.length_km for surface in self.surfaces])
        reached = (lengths.sum() / 2 - np.cumsum(lengths)) / lengths + 1
        index = int(np.argmax(reached <= 1))
        return self.surfaces[index].at(reached[[index]], np.array([0.5]))[0]

    @property
    def focus(self) -> Floats:
        """The longitude, latitude and depth of that middle."""
        return on_globe(self.middle)

    def patches(self, error_km: float) -> Patches:
        all_of_it = np.array([[0.0], [1.0]])
        return joined(each.patches(all_of_it, all_of_it, error_km)[0] for each in self.surfaces)

    @cached_property
    def _finest(self) -> Patches:
        return self.patches(FINEST_KM)

    def distance_km(self, lon: Any, lat: Any, depth_km: float = 0.0) -> Floats:
        """The shortest, in a straight line."""
        sites, patches = in_space(np.c_[lon, lat, np.full(np.size(lon), depth_km)]), self._finest
        size = max(_PAIRS_AT_ONCE // patches.centre.shape[1], 100)
        squares = map_blocks(lambda part: patches.distance2(sites[part]).min(0), len(sites), size)
        return np.sqrt(squares, dtype=float)


def plane_about(
    focus: Sequence[float],
    mw: float,
    strike: float,
    dip: float,
    depths_km: Sequence[float],
    sizing: Sizing,
) -> Rupture:
    """A rectangle about a focus, moved up or down its dip to keep between the two depths."""
    (lon, lat, depth), (top, bottom), angle = focus, depths_km, np.radians(dip)
    length, width = sizing.sides_km(mw, np.inf, (bottom - top) / np.sin(angle))
    height = width * np.sin(angle)
    depths = max(min(depth - height / 2, bottom - height), top) + np.array([0, height])
    along, aside = np.array([[-length / 2], [length / 2]]), (depths - depth) / np.tan(angle)
    bearings = strike + np.degrees(np.arctan2(aside, along))
    corners = destination(lon, lat, bearings, np.hypot(along, aside))
    return Rupture([Surface(in_space(np.stack(np.broadcast_arrays(*corners, depths), axis=-1)))])
