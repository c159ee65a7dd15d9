"""Simulated inputs for the jobs about tsunamis. Offsets come from cutde, not from our Okada."""

import numpy as np
import pandas as pd
from cutde.halfspace import disp
from pyproj import Geod

from tests.planning_inputs import write_raster

GLOBE = Geod(a=6_371_000, f=0)
FIRST = {"lon": 150, "lat": 40}
# Job, input, options, and the table to compare.
TSUNAMI_RUNS = [
    (
        "tsunami-source",
        "offsets.csv",
        FIRST | {"magnitude": 7, "bathymetry": "sea.tif"},
        "solutions",
    ),
    ("tsunami-arrivals", "offsets.csv", {"uplift": "hump.tif", "bathymetry": "sea.tif"}, "points"),
    ("tsunami-network", "offsets.csv", FIRST | {"magnitudes": "7,8", "trials": 3}, "errors"),
]


def by_cutde(east, north, depth, strike, dip, rake, length, width):
    """For a unit of slip on a rectangle, as two triangles, whose centre is under the origin."""
    strike, dip, rake = np.radians([strike, dip, rake])
    along = np.array([np.sin(strike), np.cos(strike), 0])
    up = np.array([-np.cos(strike) * np.cos(dip), np.sin(strike) * np.cos(dip), np.sin(dip)])
    corners = np.array(
        [
            a * length / 2 * along + b * width / 2 * up - (0, 0, depth)
            for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]
    )
    corners[:, 2] = np.minimum(corners[:, 2], 0)
    points, slip = np.c_[east, north, 0 * east], [np.cos(rake), np.sin(rake), 0]
    return sum(
        disp(
            points,
            np.tile(corners[triangle], (len(points), 1, 1)),
            np.tile(slip, (len(points), 1)),
            0.25,
        )
        for triangle in ([0, 1, 2], [0, 2, 3])
    )


def simulated_offsets(seed, mw, strike=20, dip=30, rake=90, lon=150, sides=(-1, 1), noise=0.003):
    """Twenty stations beside a fault of Blaser's size, whose upper edge is 3 km deep."""
    rng, (length, width) = (
        np.random.default_rng(seed),
        10 ** np.array([-2.37 + 0.57 * mw, -1.86 + 0.46 * mw]),
    )
    east = np.resize(sides, 20) * rng.uniform(40, 160, 20) * max(width / 80, 1)
    north = rng.uniform(-1, 1, 20) * (120 + length / 2)
    slip = 10 ** (1.5 * mw + 9.1) / (40e9 * 1e6 * length * width)
    depth = 3 + width / 2 * np.sin(np.radians(dip))
    metres = slip * by_cutde(east, north, depth, strike, dip, rake, length, width)
    bearing = np.degrees(np.arctan2(east, north))
    lons, lats, back = GLOBE.fwd(
        np.full(20, lon), np.full(20, 40), bearing, 1000 * np.hypot(east, north)
    )
    level = (metres[:, 0] + 1j * metres[:, 1]) * np.exp(-1j * np.radians(back + 180 - bearing))
    table = pd.DataFrame({"station": [f"S{n:02}" for n in range(20)], "lon": lons, "lat": lats})
    for name, values, error in (
        ("east", level.real, noise),
        ("north", level.imag, noise),
        ("up", metres[:, 2], 2 * noise),
    ):
        table[name], table[f"sigma_{name}"] = values + rng.normal(0, error, 20), error
    return table


def write_hump(path, lon, lat, sigma_km=30):
    """A bell of uplift, which falls to a tenth at 2.146 sigma."""
    lons, lats = np.meshgrid(lon + np.arange(-300, 301) * 0.02, lat - np.arange(-60, 61) * 0.02)
    km = GLOBE.inv(0 * lons + lon, 0 * lats + lat, lons, lats)[2] / 1000
    write_raster(path, np.exp(-((km / sigma_km) ** 2) / 2), lon - 6.01, lat + 1.21, 0.02)


def write_tsunami_inputs(folder):
    simulated_offsets(1, 7.9).to_csv(folder / "offsets.csv", index=False)
    write_raster(folder / "sea.tif", np.full((100, 120), -4000), 144, 45, 0.1)
    write_hump(folder / "hump.tif", 150, 40)
