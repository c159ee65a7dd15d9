"""One event's Rg wave and energy class at one station."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from .._common import marked
from .._common.arrays import Floats
from .._common.globe import azimuth, distance_km
from ._signals import Segment, despiked, live_runs
from ._size import energy_class, is_clipped, largest_swing

RG_KM_S = (3.5, 1.0)
RG_BAND = (0.3, 0.4, 0.8, 1.0)
# The band of the short-period instruments for which the nomogram of K was made.
_K_BAND = (0.7, 1.0, 10.0, 13.0)
_P_KM_S, _S_KM_S = (8.5, 4.2), (4.2, 2.9)
_LEAST_SNR, _SLACK_S, _NOISE_S = 3.0, 1.5, 30.0
NO_RESPONSE = marked("no instrument response")
# Ground motion in micrometres from a segment, in a band with four corners in Hz.
Instrument = Callable[[Segment, tuple[float, ...]], Floats]


@dataclass
class StationReading:
    """``reason`` says why it is of no use. ``peak_s`` is after the origin time."""

    channel: str
    lon: float
    lat: float
    distance: float
    amplitude: float = np.nan
    period: float = np.nan
    peak_s: float = np.nan
    snr: float = np.nan
    k: float = np.nan
    reason: str = ""
    flags: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Displacement:
    """Displacement in micrometres, at seconds after the origin time."""

    seconds: Floats
    um: Floats

    def between(self, start: float, end: float) -> slice:
        return slice(*np.searchsorted(self.seconds, (start, end)).tolist())


@dataclass(frozen=True)
class Recording:
    """An event at one sensor. By channel: ``records``, ``instruments``, and azimuth and dip."""

    origin: float
    event: tuple[float, float]
    station: tuple[float, float]
    records: dict[str, list[Segment]]
    instruments: Mapping[str, Instrument | None]
    directions: Mapping[str, tuple[float, float] | None]

    @property
    def km(self) -> float:
        return max(float(distance_km(*self.event, *self.station)), 0.01)

    def window(self, speeds: tuple[float, float]) -> tuple[float, float]:
        return self.km / speeds[0] - _SLACK_S, self.km / speeds[1] + _SLACK_S

    def unbroken(self, channel: str, time_s: float) -> Segment | None:
        """The live stretch that holds this time."""
        for start, rate, samples in self.records[channel]:
            for first, last in live_runs(samples, rate, after_silence=True):
                if first <= (self.origin + time_s - start) * rate < last:
                    return start + first / rate, rate, despiked(samples[first:last])
        return None

    def motion(
        self, channel: str, corners: tuple[float, ...], time_s: float
    ) -> Displacement | None:
        segment = self.unbroken(channel, time_s)
        instrument = self.instruments[channel]
        if segment is None or instrument is None or corners[1] >= 0.35 * segment[1]:
            return None
        start, rate, samples = segment
        corners = (*corners[:2], min(corners[2], 0.38 * rate), min(corners[3], 0.45 * rate))
        seconds = start - self.origin + np.arange(len(samples)) / rate
        return Displacement(seconds, instrument(segment, corners))

    def turned(self, corners: tuple[float, ...], start: float, end: float) -> Floats | None:
        """Radial (away from the event), transverse and upward motion in this time."""
        motions = [self.motion(channel, corners, start) for channel in self.records]
        axes = [self.directions[channel] for channel in self.records]
        found = [(m, axis) for m, axis in zip(motions, axes, strict=True) if m and axis]
        if len(found) != 3:
            return None
        seconds = np.linspace(start, end, 600)
        bearing, dip = np.radians([axis for _, axis in found]).T
        bearing -= np.radians(azimuth(*self.station, *self.event) + 180)
        units = np.c_[np.cos(dip) * np.cos(bearing), np.cos(dip) * np.sin(bearing), -np.sin(dip)]
        return np.linalg.pinv(units) @ [np.interp(seconds, m.seconds, m.um) for m, _ in found]


def measure(seen: Recording, channel: str) -> StationReading:
    reading, (start, end) = StationReading(channel, *seen.station, seen.km), seen.window(RG_KM_S)
    if seen.instruments[channel] is None:
        reading.reason = NO_RESPONSE
        return reading
    segment, motion = seen.unbroken(channel, start + _SLACK_S), None
    if segment and len(segment[2]) > 2 / RG_BAND[0] * segment[1]:
        motion = seen.motion(channel, RG_BAND, start + _SLACK_S)
    if segment is None or motion is None:
        reading.reason = marked("a gap in the record")
        return reading
    within, ends = motion.between(start, end), motion.seconds[-1]
    reading.amplitude, reading.period, peak = largest_swing(motion.um, segment[1], within)
    reading.peak_s = motion.seconds[peak]
    reading.snr = reading.amplitude / max(_noise(motion, seen.km / _P_KM_S[0] - 3), 1e-12)
    last = max(begins + len(samples) / rate for begins, rate, samples in seen.records[channel])
    if ends < end - _SLACK_S and last - seen.origin > ends + 1:
        reading.reason = marked("a gap in the record")
    elif ends < end - _SLACK_S and ends < max(seen.km / 2, reading.peak_s + 10):
        reading.reason = marked("the record ends too soon")
    elif is_clipped(segment[2][motion.between(seen.km / _P_KM_S[0] - _SLACK_S, end)]):
        reading.reason = marked("clipped")
    elif not (reading.snr >= _LEAST_SNR and np.isfinite(reading.period)):
        reading.reason = marked("noisy")
    if ends < end - _SLACK_S:
        reading.flags.append("the record ends before 1 km/s")
    if reading.reason in ("", "noisy"):
        reading.k = _energy_class(seen, channel)
    return reading


def _noise(motion: Displacement, before_s: float) -> float:
    """Twice the noise's standard deviation: before P, or else from the record's quiet half."""
    quiet = motion.between(before_s - _NOISE_S, before_s)
    if len(seconds := motion.seconds[quiet]) and np.ptp(seconds) >= _NOISE_S / 3:
        return 2 * float(motion.um[quiet].std())
    return 2 * 1.4826 * float(np.median(np.abs(motion.um)))


def _energy_class(seen: Recording, vertical: str) -> float:
    """From the largest P on the vertical, and the largest S on a horizontal if there is one."""
    p_start, s_start, s_end = (seen.km / speed for speed in (*_P_KM_S, _S_KM_S[1]))
    motions = {channel: seen.motion(channel, _K_BAND, p_start) for channel in seen.records}
    if (upright := motions.pop(vertical)) is None:
        return np.nan
    level = [motion for motion in motions.values() if motion] or [upright]
    p = np.abs(upright.um[upright.between(p_start - _SLACK_S, s_start)]).max(initial=0)
    s = max(np.abs(m.um[m.between(s_start, s_end + 2 * _SLACK_S)]).max(initial=0) for m in level)
    is_clear = p + s > 2 * _LEAST_SNR * _noise(upright, p_start - 3)
    return energy_class(p, s, seen.km) if is_clear else np.nan
