"""The simulated mine's files."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ...io.csv_writer import write_csv
from ...io.records import write_miniseed
from ...io.times import iso
from ...mine import simulate_mine, simulate_motion

_RECORDED = 5


def write_simulated_mine(folder: Path) -> None:
    """Sensors, workings and picks, and records of the largest events if ObsPy is there."""
    mine = simulate_mine()
    write_csv(folder / "simulated_sensors.csv", mine.sensors)
    write_csv(
        folder / "simulated_picks.csv", mine.picks.assign(time=iso(mine.picks["time"].to_numpy()))
    )
    lines = [shapely.LineString(points).wkt for points in mine.workings.values()]
    write_csv(
        folder / "simulated_workings.csv", pd.DataFrame({"name": list(mine.workings), "wkt": lines})
    )
    if not find_spec("obspy"):
        return
    (folder / "simulated_records").mkdir()
    for event in mine.events.nlargest(_RECORDED, "energy").itertuples():
        focus = np.array([event.x, event.y, event.z])
        motions = {
            s.station: simulate_motion(focus, event.energy, np.array([s.x, s.y, s.z]), s.Index)
            for s in mine.sensors.itertuples()
        }
        start = event.time.to_datetime64() - np.timedelta64(200, "ms")
        channels = {
            f".{station}..GH{axis}": samples.astype(np.float32)
            for station, (_, data) in motions.items()
            for axis, samples in zip("ENZ", data, strict=True)
        }
        rate = next(iter(motions.values()))[0]
        write_miniseed(folder / "simulated_records" / f"{event.event}.mseed", start, rate, channels)
