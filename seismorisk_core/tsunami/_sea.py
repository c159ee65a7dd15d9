"""Grids in longitude and latitude, and how a fault lifts the sea."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from .._common.arrays import Bools, Floats
from .._common.globe import KM_PER_DEGREE, wrap
from ._fault import Fault, surface_displacement

GRAVITY, _WATER_KG_M3 = 9.81, 1025.0
_NODES_ACROSS = 360


@dataclass(frozen=True)
class Field:
    """``values`` at evenly spaced nodes, rows from north to south. Longitudes may pass 180."""

    lon: Floats
    lat: Floats
    values: Floats

    @property
    def step(self) -> tuple[float, float]:
        return np.ptp(self.lon) / (len(self.lon) - 1), np.ptp(self.lat) / (len(self.lat) - 1)

    @property
    def nodes(self) -> tuple[Floats, Floats]:
        lon, lat = np.meshgrid(self.lon, self.lat)
        return lon, lat

    @property
    def transform(self) -> tuple[float, ...]:
        """In GDAL's order."""
        east, south = self.step
        return (self.lon[0] - east / 2, east, 0.0, self.lat[0] + south / 2, 0.0, -south)

    @property
    def cell_km(self) -> tuple[Floats, float]:
        """Each row's width of a cell, as a column, and the height of all."""
        east, south = self.step
        return KM_PER_DEGREE * east * np.cos(np.radians(self.lat))[:, None], KM_PER_DEGREE * south

    def at(self, lon: Floats, lat: Floats, *, order: int = 1) -> Floats:
        """Interpolated, or with ``order`` 0 the cell's own. NaN off the grid."""
        row, column = (
            (self.lat[0] - lat) / self.step[1],
            (wrap(lon, self.lon.mean()) - self.lon[0]) / self.step[0],
        )
        inside = (np.abs(row - (len(self.lat) - 1) / 2) <= len(self.lat) / 2) & (
            np.abs(column - (len(self.lon) - 1) / 2) <= len(self.lon) / 2
        )
        return np.where(
            inside,
            scipy.ndimage.map_coordinates(self.values, [row, column], order=order, mode="nearest"),
            np.nan,
        )


def grid_about(fault: Fault) -> Field:
    """Zeros, out to where the ground hardly moves."""
    reach = (fault.length_km / 2 + 1.5 * fault.width_km + 3 * fault.depth_km) / KM_PER_DEGREE
    # A whole number of arc seconds.
    step = np.ceil(2 * reach / _NODES_ACROSS * 3600) / 3600
    wide = min(reach / np.cos(np.radians(min(abs(fault.lat) + reach, 85))), 90)
    lon = np.arange((fault.lon - wide) // step, (fault.lon + wide) // step + 2) * step
    lat = (
        np.arange(min(fault.lat + reach, 89) // step, max(fault.lat - reach, -89) // step, -1)
        * step
    )
    return Field(lon, lat, np.zeros((len(lat), len(lon))))


def uplift_of(fault: Fault, grid: Field, height_m: Floats | None) -> Field:
    """With the sea floor's heights, a slope that moves sideways lifts the water too.

    That part is -(u_east dz/dx + u_north dz/dy), after Tanioka and Satake (1996).
    """
    # An edge just under the floor raises a ridge far thinner than a cell. The few nodes that
    # happened to lie on it would double the peak, so such a fault is taken to break the floor.
    if 0 < fault.top_km < grid.cell_km[1] / 2:
        fault = replace(fault, depth_km=fault.depth_km - fault.top_km)
    east, north, up = np.moveaxis(surface_displacement(fault, *grid.nodes), -1, 0)
    if height_m is not None:
        (southward, eastward), (width, height) = np.gradient(height_m), grid.cell_km
        lift = (north * southward / height - east * eastward / width) / 1000
        up = up + np.where(height_m < 0, np.nan_to_num(lift), 0)
    return Field(grid.lon, grid.lat, up)


def water_moved(uplift: Field, is_sea: Bools) -> dict[str, float]:
    """Volumes in km3, the wave's potential energy in joules, and the extremes in metres."""
    metres, km2 = np.where(is_sea, uplift.values, 0), np.multiply(*uplift.cell_km)
    raised, lowered = (float(np.sum(np.maximum(sign * metres, 0) * km2)) / 1000 for sign in (1, -1))
    return {
        "volume_km3": raised + lowered,
        "raised_km3": raised,
        "lowered_km3": lowered,
        "energy_j": _WATER_KG_M3 * GRAVITY / 2 * float(np.sum(metres**2 * km2)) * 1e6,
        "highest_m": float(metres.max()),
        "lowest_m": float(metres.min()),
    }
