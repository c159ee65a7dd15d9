"""The simulated quarry's files."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from ...blasts import simulation
from ...io.csv_writer import write_csv
from ...io.inventory import write_flat_inventory
from ...io.records import write_miniseed
from ...io.times import iso

_KNOWN, _EARTHQUAKES = 10, 8
_COUNTS_PER_M_S, _COUNTS_PER_PA = 5e8, 1e3


def write_simulated_quarry(folder: Path) -> None:
    """The bulletin and the known blasts; with ObsPy, the stations and short records too."""
    events = simulation.simulate_events()
    written = events.assign(time=iso(events["time"].to_numpy()))
    listed = written[written["in_bulletin"]].assign(
        lon=events["bulletin_lon"], lat=events["bulletin_lat"]
    )
    digits = {"lon": 3, "lat": 3, "depth": 1, "ms": 1}
    listed = listed[["time", "lon", "lat", "depth", "ms"]].round(digits)
    write_csv(folder / "simulated_bulletin.csv", listed)
    known = written[written["is_blast"]].head(_KNOWN).assign(quarry="Simulated quarry")
    write_csv(folder / "simulated_blasts.csv", known[["quarry", "time", "lon", "lat"]].round(6))
    if not find_spec("obspy"):
        return
    stations, air = simulation.stations(), simulation.microphones()
    codes = {f"XX.{row.station}..BH{axis}": row for row in stations.itertuples() for axis in "ENZ"}
    airs = {f"XX.{row.station}..BDF": row for row in air.itertuples()}
    places = {code: (row.lon, row.lat) for code, row in (codes | airs).items()}
    write_flat_inventory(folder / "simulated_stations.xml", places, _COUNTS_PER_M_S)
    (records := folder / "simulated_quarry_records").mkdir()
    for _, event in pd.concat(
        [events[events["is_blast"]], events[~events["is_blast"]].nlargest(_EARTHQUAKES, "ms")]
    ).iterrows():
        origin, name = event.time.to_datetime64(), f"{event.time:%Y%m%d_%H%M}"
        motion = np.concatenate(
            [simulation.ground_velocity(event, row) for _, row in stations.iterrows()]
        )
        counts = dict(zip(codes, np.round(motion * _COUNTS_PER_M_S).astype(np.int32), strict=True))
        start = origin - np.timedelta64(simulation.LEAD_S, "s")
        write_miniseed(records / f"{name}.mseed", start, simulation.RATE, counts)
        if event.is_blast:
            late, pascals = simulation.air_pressure(event)
            counts = dict(
                zip(airs, np.round(pascals * _COUNTS_PER_PA).astype(np.int32), strict=True)
            )
            start = origin + np.timedelta64(late, "s")
            write_miniseed(records / f"{name}_air.mseed", start, simulation.RATE, counts)
