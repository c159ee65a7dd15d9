"""A simulated quarry among earthquakes: its events, and the ground and air that they move."""

import numpy as np
import pandas as pd
import scipy

from .._common.arrays import Floats
from .._common.globe import azimuth, destination, distance_km, east_north_km
from ._size import surface_wave_magnitude

QUARRY = (86.9, 54.1)
# Each station's bearing and distance from the quarry, and what its ground adds to MS.
_STATIONS = {"SIM1": (20, 35, 0.15), "SIM2": (140, 60, 0.0), "SIM3": (265, 85, -0.1)}
_MICROPHONES_KM = ((0, 0), (0.12, 0.03), (-0.04, 0.13), (-0.07, -0.1))
RATE, LEAD_S, LENGTH_S = 20.0, 45, 165
_RG_KM_S, _RG_HZ, _SOUND_KM_S = 2.4, 0.6, 0.3
_START, _DAYS = np.datetime64("2024-04-01T00:00", "us"), 70


def stations() -> pd.DataFrame:
    bearing, km, ground = np.array(list(_STATIONS.values())).T
    lon, lat = destination(*QUARRY, bearing, km)
    return pd.DataFrame({"station": list(_STATIONS), "lon": lon, "lat": lat, "ground": ground})


def microphones() -> pd.DataFrame:
    east, north = np.array(_MICROPHONES_KM).T
    middle = stations().iloc[0]
    lon, lat = destination(
        middle.lon, middle.lat, np.degrees(np.arctan2(east, north)), np.hypot(east, north)
    )
    return pd.DataFrame(
        {"station": [f"AIR{n + 1}" for n in range(len(lon))], "lon": lon, "lat": lat}
    )


def simulate_events() -> pd.DataFrame:
    """The truth. ``source`` is the pit, 0 or 1, of a blast, and 2 or more for an earthquake.

    Blasts come on working days at about 13:00, seven hours ahead of UTC. The bulletin lacks the
    small ones, and has the others a few kilometres off.
    """
    rng, quakes = np.random.default_rng(6), 260
    days = np.sort(rng.choice([day for day in range(_DAYS) if day % 7 < 5], 36, replace=False))
    seconds = np.r_[
        days * 86_400 + rng.normal(6 * 3600, 900, len(days)), rng.uniform(0, _DAYS * 86_400, quakes)
    ]
    is_blast = np.arange(len(seconds)) < len(days)
    km = np.where(is_blast, 0, 130 * np.sqrt(rng.uniform(0.01, 1, len(seconds))))
    lon, lat = destination(*QUARRY, rng.uniform(0, 360, len(km)), km)
    ms = np.where(
        is_blast, rng.normal(1.9, 0.25, len(km)), 1.6 + rng.exponential(1 / np.log(10), len(km))
    )
    off = destination(lon, lat, rng.uniform(0, 360, len(km)), rng.rayleigh(2.5, len(km)))
    events = pd.DataFrame(
        {
            "time": _START + np.round(seconds * 100).astype("timedelta64[10ms]"),
            "lon": lon,
            "lat": lat,
            "depth": np.where(is_blast, rng.exponential(1, len(km)), rng.uniform(4, 25, len(km))),
            "ms": ms,
            "source": np.where(is_blast, rng.random(len(km)) < 0.35, 2 + np.arange(len(km))),
            "is_blast": is_blast,
            "in_bulletin": ms >= np.where(is_blast, 1.75, 0),
            "is_heard": is_blast & (rng.random(len(km)) < 0.7),
            "bulletin_lon": off[0],
            "bulletin_lat": off[1],
        }
    )
    return events.sort_values("time", ignore_index=True)


def _burst(
    rng: np.random.Generator, seconds: Floats, onset: float, decay: float, band: tuple[float, float]
) -> Floats:
    noise = scipy.signal.sosfilt(
        scipy.signal.butter(3, band, "bandpass", fs=RATE, output="sos"),
        rng.normal(size=(3, len(seconds))),
    )
    since = np.maximum(seconds - onset, 0) / decay
    return noise * since * np.exp(1 - since)


def ground_velocity(event: pd.Series, station: pd.Series) -> Floats:
    """East, north and up in m/s, from ``LEAD_S`` before the origin time."""
    km, seconds = (
        distance_km(event.lon, event.lat, station.lon, station.lat),
        np.arange(LENGTH_S * RATE) / RATE - LEAD_S,
    )
    onsets = float(km) / 6, float(km) / 3.5
    # The path scatters the waves alike for each blast of a pit.
    path, own = (
        np.random.default_rng([event.source, station.name]),
        np.random.default_rng([1000, event.name, station.name]),
    )
    metres = 1e-6 * 10 ** (event.ms + station.ground - surface_wave_magnitude(1, 1 / _RG_HZ, km))
    late = seconds - km / _RG_KM_S
    rg = metres * event.is_blast * np.exp(-((late / 3.5) ** 2) + 2j * np.pi * _RG_HZ * late)
    away = np.radians(azimuth(station.lon, station.lat, event.lon, event.lat) + 180)
    radial = -0.7 * rg.imag
    motion = np.gradient([radial * np.sin(away), radial * np.cos(away), rg.real], 1 / RATE, axis=1)
    of_p, of_s = (6, 7) if event.is_blast else (4, 20)
    for rng, share in ((path, 1), (own, 0.45)):
        motion += share * metres * of_p * _burst(rng, seconds, onsets[0], 1.2, (4, 9))
        motion += (
            share
            * metres
            * of_s
            * _burst(rng, seconds, onsets[1], 3, (1.8, 5 if event.is_blast else 9))
        )
    return motion + own.normal(0, 2e-8, motion.shape)


def air_pressure(event: pd.Series) -> tuple[int, Floats]:
    """Seconds from the origin time to a minute's record, and each microphone's pascals."""
    rng, air = np.random.default_rng([2000, event.name]), microphones()
    places = east_north_km(*QUARRY, air["lon"], air["lat"])
    km, size = np.hypot(*places.T), int(60 * RATE)
    seconds = np.arange(size) / RATE
    wave = np.fft.rfft(_burst(rng, seconds, 24, 3, (1, 5))[0] * event.is_heard)
    delays = np.outer((km - km[0]) / 0.34, np.fft.rfftfreq(size, 1 / RATE))
    pascals = np.fft.irfft(wave * np.exp(-2j * np.pi * delays), size)
    return round(km[0] / _SOUND_KM_S - 27), pascals + rng.normal(0, 0.05, pascals.shape)
