"""Plane waves across an infrasound array, by ObsPy's array processing."""

from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats
from .._common.globe import wrap

_SLOWEST_S_KM, _SLOWNESS_STEPS = 4.2, (0.05, 0.12)
# Across the array sound goes at about 0.33 km/s, and seems faster when it comes from above.
_SPEEDS_KM_S = (0.25, 0.7)
_SAME_DEGREES = 15


@dataclass(frozen=True)
class Detection:
    """Times are in the seconds of its windows."""

    start: float
    end: float
    time: float
    back_azimuth: float
    velocity_km_s: float
    coherence: float


def is_spread(east_north_km: Floats) -> bool:
    """Whether these microphones can tell a direction: three or more, and not on a line."""
    if len(east_north_km) < 3:
        return False
    long, short = np.linalg.svd(east_north_km - east_north_km.mean(axis=0), compute_uv=False)
    return bool(short > 0.05 * long and short > 1e-3)


def beam_windows(
    data: Floats, rate: float, east_north_km: Floats, band: tuple[float, float], window_s: float
) -> Floats:
    """For windows that overlap by half: the time of the loudest sample, the start, the coherence,
    the power, the back azimuth and the speed.

    Coherence is 0 for noise that differs at each element, and 1 for one plane wave.
    """
    from obspy import Stream, Trace
    from obspy.core.util import AttribDict
    from obspy.signal.array_analysis import array_processing

    stream, size = Stream(), round(window_s * rate)
    # One element with another gain would otherwise drown the rest.
    scale = np.median(np.abs(data), axis=1, keepdims=True) + 1e-300
    for samples, (east, north) in zip(data / scale * np.median(scale), east_north_km, strict=True):
        stream += Trace(samples, {"sampling_rate": rate})
        stream[-1].stats.coordinates = AttribDict(x=east, y=north, elevation=0.0)
    limits = (-_SLOWEST_S_KM, _SLOWEST_S_KM) * 2
    # A wide array has a narrow beam, which a coarse grid would miss.
    step = np.clip(0.3 / band[1] / np.ptp(east_north_km, axis=0).max(), *_SLOWNESS_STEPS)
    span = stream[0].stats.starttime, stream[0].stats.endtime
    start, relative, power, bearing, slowness = array_processing(
        stream,
        window_s,
        0.5,
        *limits,
        step,
        -1e9,
        -1e9,
        *band,
        *span,
        0,
        coordsys="xy",
        timestamp="julsec",
    ).T
    loudness = (data**2).sum(axis=0)
    firsts = np.round(start * rate).astype(int)
    loudest = np.array([first + loudness[first : first + size].argmax() for first in firsts]) / rate
    coherence = (len(data) * relative - 1) / (len(data) - 1)
    return np.c_[loudest, start, coherence, power, bearing % 360, 1 / slowness]


def detections(windows: Floats, window_s: float, least: float) -> list[Detection]:
    """Runs of two or more coherent windows from one direction, at the speed of sound."""
    speed = windows[:, 5]
    groups: list[list[Floats]] = []
    for row in windows[
        (windows[:, 2] >= least) & (speed >= _SPEEDS_KM_S[0]) & (speed <= _SPEEDS_KM_S[1])
    ]:
        last = groups[-1][-1] if groups else None
        if (
            last is None
            or row[1] - last[1] > 2.01 * window_s
            or abs(wrap(row[4] - last[4])) > _SAME_DEGREES
        ):
            groups.append([])
        groups[-1].append(row)
    found = []
    for loudest, start, coherence, power, bearing, speed in (
        np.transpose(g) for g in groups if g[1:]
    ):
        # Weighted as Fisher's statistic is, so that the clearest windows lead.
        weight = coherence / (1.02 - coherence)
        direction = np.angle(weight @ np.exp(1j * np.radians(bearing)), deg=True) % 360
        span = start[0], start[-1] + window_s, loudest[power.argmax()]
        found.append(
            Detection(*span, float(direction), np.average(speed, weights=weight), coherence.max())
        )
    return found
