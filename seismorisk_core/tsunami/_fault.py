"""A rectangular fault on the globe, and how it moves the ground."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common import bad_input
from .._common.arrays import Floats, map_blocks
from .._common.globe import azimuth, destination, on_plane
from . import _okada

RIGIDITY_PA = 40e9
_POINTS_AT_ONCE = 6000


@dataclass(frozen=True)
class Fault:
    """A rectangular fault with uniform slip, in the convention of Aki and Richards.

    Its moment is M0 = 40 GPa x length x width x slip, and ``mw`` = (lg M0 - 9.1) / 1.5.

    Parameters
    ----------
    lon, lat : its centre, in degrees of WGS 84.
    depth_km : the depth of its centre. A fault that rises above the ground raises ``InputError``.
    strike : degrees clockwise from north. The fault dips to the right of it.
    dip : degrees from the horizontal, 0 to 90.
    rake : degrees; 0 is left-lateral, 90 a thrust and -90 a normal fault.
    length_km, width_km : its size along the strike, and down the dip.
    slip_m : the slip.
    """

    lon: float
    lat: float
    depth_km: float
    strike: float
    dip: float
    rake: float
    length_km: float
    width_km: float
    slip_m: float

    def __post_init__(self) -> None:
        is_shaped = 0 <= self.dip <= 90 and min(self.length_km, self.width_km, self.depth_km) > 0
        if not (np.isfinite(list(vars(self).values())).all() and is_shaped):
            raise bad_input("a fault needs a dip from 0 to 90, and a size and a depth above zero.")
        if self.top_km < -1e-9 * self.width_km:
            raise bad_input(
                "the fault rises {km:g} km above the ground. Make it deeper or narrower.",
                km=-self.top_km,
            )

    @property
    def top_km(self) -> float:
        """The depth of its upper edge."""
        return float(self.depth_km - self.width_km / 2 * np.sin(np.radians(self.dip)))

    @property
    def mw(self) -> float:
        """Moment magnitude, for a rigidity of 40 GPa."""
        return float(magnitude_of(abs(self.slip_m) * self.length_km * self.width_km))


def magnitude_of(slip_m_km2: Any) -> Floats:
    return (np.log10(RIGIDITY_PA * 1e6 * slip_m_km2 + 1e-30) - 9.1) / 1.5


def potency_of(mw: Any) -> Floats:
    """Slip in metres times area in km2."""
    return 10 ** (1.5 * mw + 9.1) / (RIGIDITY_PA * 1e6)


def usual_size(mw: Any) -> tuple[Floats, Floats]:
    """lg of the length and the width in km: Blaser and others (2010), for reverse faults."""
    return -2.37 + 0.57 * mw, -1.86 + 0.46 * mw


def surface_displacement(
    fault: Fault, lon: ArrayLike, lat: ArrayLike, *, point_source: bool = False
) -> Floats:
    """The lasting displacement of the ground by a fault, in the closed form of Okada (1985).

    The earth is an elastic half-space with a Poisson's ratio of 0.25, which holds to about
    1,000 km. On the trace of a fault that breaks the ground, the result is the mean of its sides.

    Parameters
    ----------
    fault : the fault.
    lon, lat : the points, in degrees of WGS 84.
    point_source : puts all the moment at the centre, which serves only far from the fault.

    Returns
    -------
    Metres east, north and up, in the shape (..., 3).
    """
    every_lon, every_lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
    lons, lats = every_lon.ravel(), every_lat.ravel()
    strike, dip, rake = np.radians([fault.strike, fault.dip, fault.rake])
    shape = max(fault.top_km, 0), strike, dip, fault.length_km, fault.width_km

    def work(rows: slice) -> Floats:
        east, north, turn = on_plane(fault.lon, fault.lat, lons[rows], lats[rows])
        along, down = unit_offsets(east, north, turn, *shape, point_source)
        return (fault.slip_m * (np.cos(rake) * along + np.sin(rake) * down)).T

    return map_blocks(work, len(lons), _POINTS_AT_ONCE).reshape(*every_lon.shape, 3)


def unit_offsets(
    east: Any,
    north: Any,
    turn: Any,
    top: Any,
    strike: Any,
    dip: Any,
    length: Any,
    width: Any,
    is_point: bool,
) -> Floats:
    """(strike slip or dip slip, east north or up, ...) at points about the fault's centre.

    Angles are in radians. ``turn`` is what ``on_plane`` gives: a rotation as a complex number.
    """
    sin, cos = np.sin(strike), np.cos(strike)
    x, y = east * sin + north * cos, north * sin - east * cos
    if is_point:
        found = _okada.point(x, y, top + width / 2 * np.sin(dip), dip) * (length * width)
    else:
        found = _okada.rectangle(x, y - width / 2 * np.cos(dip), top, dip, length, width)
    level = (found[:, 0] + 1j * found[:, 1]) * (turn * (sin + 1j * cos))
    found[:, 0], found[:, 1] = level.real, level.imag
    return found


def outline(fault: Fault) -> Floats:
    """Longitudes and latitudes around the fault. The first half of them are its upper edge."""
    along = np.linspace(-0.5, 0.5, 9) * fault.length_km
    right = np.repeat((-0.5, 0.5), 9) * fault.width_km * np.cos(np.radians(fault.dip))
    along, right = np.r_[along, along[::-1]], np.copysign(np.maximum(np.abs(right), 0.01), right)
    bearing = fault.strike + np.degrees(np.arctan2(right, along))
    return np.transpose(destination(fault.lon, fault.lat, bearing, np.hypot(along, right)))


def placed(
    lon: float, lat: float, east: float, north: float, strike: float
) -> tuple[float, float, float]:
    """A point and a strike on the plane about (lon, lat), as they are on the globe."""
    bearing, km = np.degrees(np.arctan2(east, north)), np.hypot(east, north)
    there = destination(lon, lat, bearing, km)
    turn = azimuth(*there, lon, lat) + 180 - bearing if km > 1e-3 else 0
    return float(there[0]), float(there[1]), float((strike + turn) % 360)


def normal_of(strike: Any, dip: Any) -> Floats:
    """East, north and up, along the last axis. Angles are in radians."""
    return np.stack([np.cos(strike) * np.sin(dip), -np.sin(strike) * np.sin(dip), np.cos(dip)], -1)


def other_plane(strike: float, dip: float, rake: float) -> tuple[float, float]:
    """The strike and dip of the plane that is normal to the slip, in radians."""
    along = np.array([np.sin(strike), np.cos(strike), 0])
    slip = np.cos(rake) * along + np.sin(rake) * np.cross(normal_of(strike, dip), along)
    east, north, up = slip * np.copysign(1, slip[2])
    return np.arctan2(-north, east), np.arccos(min(float(up), 1.0))


def degrees_between(first: Fault, second: Fault) -> float:
    """The angle between two planes."""
    normals = [normal_of(*np.radians([fault.strike, fault.dip])) for fault in (first, second)]
    return float(np.degrees(np.arccos(np.minimum(abs(normals[0] @ normals[1]), 1))))
