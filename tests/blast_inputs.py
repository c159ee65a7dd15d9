"""Simulated inputs for the jobs about blasts."""

import numpy as np
import obspy
import pandas as pd
from scipy.signal import butter, sosfilt

import seismorisk_core as sr
from seismorisk_core.jobs.blasts._simulated import write_simulated_quarry

DAY = obspy.UTCDateTime("2024-03-01")
_WAVES = {"records": "few records", "inventory": "simulated_stations.xml"}
# Job, input, options, and the table to compare.
BLAST_RUNS = [
    ("blast-magnitude", "known.csv", _WAVES, "events"),
    ("convert-magnitude", "simulated_bulletin.csv", {"from": "MS", "to": "K"}, "events"),
    ("blast-templates", "known.csv", _WAVES | {"band": "2,7"}, "members"),
    ("blast-scan", "few records", {"templates": "library"}, "candidates"),
    ("infrasound", "few records", {"inventory": "simulated_stations.xml"}, "detections"),
    ("blast-identify", "candidates.csv", {"bulletin": "simulated_bulletin.csv"}, "blasts"),
    ("blast-screen", "simulated_bulletin.csv", {"local_time": "Asia/Novokuznetsk"}, "events"),
]


def write_blast_inputs(folder):
    write_simulated_quarry(folder)
    known = pd.read_csv(folder / "simulated_blasts.csv").head(3)
    known.to_csv(folder / "known.csv", index=False)
    known.assign(correlation=[0.9, 0.6, 0.3]).to_csv(folder / "candidates.csv", index=False)
    (folder / "few records").mkdir()
    for file in sorted((folder / "simulated_quarry_records").iterdir())[:8]:
        file.rename(folder / "few records" / file.name)
    waves = {name: folder / path for name, path in _WAVES.items()}
    sr.run("blast-templates", known, folder / "library", no_report=True, **waves)


def write_records(path, start, channels, rate=40.0):
    """``channels`` maps a code to its samples, which become counts."""
    path.parent.mkdir(parents=True, exist_ok=True)
    stream = obspy.Stream()
    for code, samples in channels.items():
        stream += obspy.Trace(
            np.round(samples).astype(np.int32), {"starttime": start, "sampling_rate": rate}
        )
        stream[-1].id = code
    stream.write(str(path), "MSEED", encoding="INT32")


def wavelet(seed, seconds=20, rate=40):
    """Three components of one pit's blast."""
    noise = np.random.default_rng(seed).normal(size=(3, seconds * rate))
    shape = np.hanning(seconds * rate)
    return 4000 * shape * sosfilt(butter(4, (2, 7), "bandpass", fs=rate, output="sos"), noise)


def noise_with(seconds, waves, seed=0, rate=40):
    """Noise about an offset, with (second, samples) added to it."""
    data = np.random.default_rng(seed).normal(5000, 100, (3, round(seconds * rate)))
    for at, wave in waves:
        data[:, round(at * rate) : round(at * rate) + wave.shape[1]] += wave
    return data


def components(data, prefix="XX.ST..BH"):
    return {prefix + axis: row for axis, row in zip("ENZ", data, strict=False)}


def simulated_country(seed, hours, rest_days=(5, 6), error_km=3, blasts=60, quarries=6, lon=70):
    """A year of earthquakes, three at each quarry, and blasts at the given local hours."""
    rng, quakes = np.random.default_rng(seed), 1200
    pits = rng.uniform(-2, 2, (quarries, 2))
    places = np.r_[rng.uniform(-2.2, 2.2, (quakes, 2)), np.repeat(pits, blasts, axis=0)]
    places[: 3 * quarries] = np.repeat(pits, 3, axis=0)
    places += rng.normal(0, error_km / 111, places.shape)
    working = [day for day in range(364) if day % 7 not in rest_days]
    own = [hours[pit % len(hours)] for pit in range(quarries)]
    clock = np.concatenate([rng.choice(each, blasts) for each in own]) + rng.normal(
        0, 0.3, blasts * quarries
    )
    days = np.r_[
        rng.uniform(0, 364, quakes), rng.choice(working, len(clock)) + (clock - lon / 15) / 24
    ]
    return pd.DataFrame(
        {
            "time": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D").round("s"),
            "lon": (lon + places[:, 0] + 180) % 360 - 180,
            "lat": 48 + places[:, 1],
            "magnitude": np.r_[
                1 + rng.exponential(0.43, quakes), rng.normal(2.1, 0.25, len(clock))
            ].round(1),
            "truth": np.arange(len(days)) >= quakes,
        }
    )
