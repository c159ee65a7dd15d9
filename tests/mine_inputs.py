"""Simulated inputs for every mine job, and a way to run each: job, input, options, main table."""

import ezdxf
import numpy as np
import pandas as pd

from seismorisk_core.jobs.mine._simulated import write_simulated_mine
from seismorisk_core.mine._simulation import simulate_mine

EVENTS, SENSORS, WORKINGS = "mine_events.csv", "simulated_sensors.csv", "workings.dxf"
MINE_RUNS = [
    (
        "mine-blocks",
        EVENTS,
        {"workings": WORKINGS, "at": "2025-04-25T06:00", "z_range": "-800,-500"},
        "blocks",
    ),
    ("mine-forecast", EVENTS, {"workings": WORKINGS, "large": 1000, "plan": True}, "blocks"),
    (
        "mine-shift",
        EVENTS,
        {
            "workings": WORKINGS,
            "large": 300,
            "plan": True,
            "at": "2025-04-25T06:00",
            "since": "24h",
        },
        "large_events",
    ),
    ("mine-headings", EVENTS, {"routes": "simulated_workings.csv"}, "blocks"),
    ("mine-zones", EVENTS, {"workings": WORKINGS, "sensors": SENSORS}, "zones"),
    ("mine-history", EVENTS, {"step": "5", "plan": True, "workings": WORKINGS}, "backtest"),
    ("mine-calibrate", EVENTS, {"large": 1000}, "backtest"),
    ("recurrence", EVENTS, {"workings": WORKINGS}, "fits"),
    ("subsidence", "surveys.csv", {"events": EVENTS}, "benchmarks"),
    ("pick", "simulated_records", {}, "picks"),
    (
        "locate",
        "few_picks.csv",
        {"sensors": SENSORS, "vp": 4800, "vs": 2800, "records": "simulated_records"},
        "events",
    ),
]


def write_mine_inputs(folder):
    mine = simulate_mine()
    write_simulated_mine(folder)
    mine.events.to_csv(folder / EVENTS, index=False)
    largest = mine.events.nlargest(20, "energy")["event"]
    mine.picks[mine.picks["event"].isin(largest)].to_csv(folder / "few_picks.csv", index=False)
    drawing = ezdxf.new()
    for name, points in mine.workings.items():
        drawing.modelspace().add_polyline3d(points, dxfattribs={"layer": name})
    drawing.saveas(folder / WORKINGS)
    dates = pd.date_range("2025-03-01", periods=10, freq="6D")
    surveys = [
        pd.DataFrame(
            {
                "benchmark": f"R{n}",
                "x": 100 * n,
                "y": 0,
                "date": dates,
                "subsidence": np.minimum(np.arange(10), 7 + n) * 20,
            }
        )
        for n in range(3)
    ]
    pd.concat(surveys).to_csv(folder / "surveys.csv", index=False)
