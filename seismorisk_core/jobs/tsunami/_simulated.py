"""A simulated earthquake west of Hokkaido, as GNSS stations in the towns would see it."""

from pathlib import Path

import numpy as np
import pandas as pd

from ...io.csv_writer import write_csv
from ...tsunami import Fault, surface_displacement

FAULT = Fault(139.2, 43.3, 17.0, 185.0, 35.0, 95.0, 150.0, 52.0, 5.0)
FIRST = {"lon": 139.3, "lat": 43.1, "depth": 20.0, "magnitude": 7.2}


def write_simulated_offsets(path: Path, towns: Path) -> None:
    """With a noise of 3 mm across and 8 mm up."""
    stations, errors = pd.read_csv(towns)[["name", "lon", "lat"]], np.array([0.003, 0.003, 0.008])
    stations = stations[stations["lat"].between(39, 47.5) & (stations["lon"] > 131.5)]
    metres = surface_displacement(FAULT, stations["lon"], stations["lat"])
    metres += np.random.default_rng(7).normal(0, errors, metres.shape)
    for column, name in enumerate(("east", "north", "up")):
        stations = stations.assign(
            **{name: metres[:, column].round(4), f"sigma_{name}": errors[column]}
        )
    write_csv(path, stations)
