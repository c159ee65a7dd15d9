"""Intensity at a distance from an earthquake, whichever the equation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common.arrays import Floats
from . import _allen
from ._allen import AllenEquation
from ._equation import REGIONS, IntensityEquation, shebalin
from ._magnitudes import to_ms, to_mw

Equation = IntensityEquation | AllenEquation
DEEP_FROM_KM, DEEP_KM = 40.0, 60.0
# From this magnitude, a point is a poor picture of the source.
LARGE_MAGNITUDE = 7.5
# The part of Allen's own scatter that is the same at every distance, and so is left to responses.
_STEADY_SCATTER = 0.6
_FURTHEST_KM = 1e5


def deep_share(depth_km: Any) -> Floats:
    """How far Allen's equation, which is for the crust, gives way to Fedotov and Shumilina's."""
    return np.clip((depth_km - DEEP_FROM_KM) / (DEEP_KM - DEEP_FROM_KM), 0, 1)


def size_trait(mw: Any) -> Floats:
    """What an earthquake's term goes by. Beyond these magnitudes the record is too thin."""
    return np.clip(mw, 5.5, 7.5) - 6.5


@dataclass(frozen=True)
class EventTerm:
    """Points by which a kind of earthquake does more harm than Allen's intensity tells.

    Each is for one unit of its trait: ``size_trait``, ``deep_share``, and ``sea_share`` about a
    longitude and latitude.
    """

    magnitude: float
    deep: float
    sea: float
    least_depth_km: float
    sea_share: Callable[[Any, Any], Floats]


@dataclass(frozen=True)
class Attenuation:
    """How intensity falls off from an earthquake, and its normal ``scatter`` about that in points.

    A scatter of None is Allen's own, which goes by distance. Magnitudes are in ``scale``. A range
    is the distance to the focus. Only Allen's equation heeds the distance to a rupture. With a
    ``term``, it gives the points that go into a calibrated model's laws, and are never shown.
    """

    equation: Equation
    scatter: float | None = 0.0
    term: EventTerm | None = None

    @property
    def is_allen(self) -> bool:
        return isinstance(self.equation, AllenEquation)

    @property
    def scale(self) -> str:
        return "Mw" if self.is_allen else "Ms"

    @property
    def steady_scatter(self) -> float:
        """What a hazard's response must add. The sums over sources add the rest themselves."""
        return _STEADY_SCATTER if self.scatter is None else self.scatter

    def magnitude(self, given: Any, scale: str) -> Floats:
        """In the equation's own scale. One of no known scale stays as it is."""
        return (to_mw if self.is_allen else to_ms)(given, scale)

    def depth_km(self, depth_km: Any) -> Floats:
        """The depth at which a focus is taken."""
        least = self.term.least_depth_km if self.term else 0
        return np.maximum(depth_km, max(self.equation.least_depth_km, least))

    def lift(self, lon: Any, lat: Any) -> Floats:
        """The part of the term that goes by the epicentre, which ``mean`` leaves to be added."""
        return self.term.sea * self.term.sea_share(lon, lat) if self.term else 0.0 * lon

    def mean(self, magnitude: Any, range_km: Any, depth_km: Any, rupture_km: Any = None) -> Floats:
        """Points on average soil, with no top to the scale. ``depth_km`` is the true one."""
        if isinstance(self.equation, IntensityEquation):
            return shebalin(self.equation, magnitude, range_km)
        if rupture_km is None:
            points = _allen.from_focus(magnitude, range_km)
        else:
            points = _allen.from_rupture(magnitude, rupture_km)
        if np.any(share := deep_share(depth_km)):
            deep = shebalin(REGIONS["kamchatka"], to_ms(magnitude, "Mw"), range_km)
            points = points + share * (deep - points)
        if term := self.term:
            return points + (term.magnitude * size_trait(magnitude) + term.deep * share)
        return points

    def scatter_at(self, range_km: Any, rupture_km: Any = None) -> Any:
        if self.scatter is not None:
            return self.scatter
        if rupture_km is None:
            return _allen.scatter_from_focus(range_km)
        return _allen.scatter_from_rupture(rupture_km)

    def range_km(self, magnitude: float, depth_km: float, level: float) -> float:
        """The range at which intensity on average soil has fallen to ``level``."""
        ranges = np.geomspace(_FURTHEST_KM, 1e-3, 800)
        points = self.mean(magnitude, ranges, depth_km)
        return float(np.exp(np.interp(level, points, np.log(ranges))))
