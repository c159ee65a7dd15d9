"""Onsets and radiated energy from records of ground velocity."""

from dataclasses import dataclass

import numpy as np
import scipy

from .._common.arrays import Floats

_TRIGGER = 4.0  # STA over LTA, in energy
_STARTS_LATE = 10.0  # a record this much louder at its start than its end has missed the onset
_LEAST_P, _LEAST_S = 3.0, 1.8  # amplitude after an onset over that before it
_SHORTEST_S_WINDOW = 0.25  # seconds


@dataclass(frozen=True)
class Onset:
    """Seconds from the start of the record, and the ratio of amplitudes across it."""

    time: float
    snr: float


def pick_onsets(motion: Floats, rate: float) -> dict[str, Onset]:
    """P by STA/LTA and then AIC, and S by AIC across the P wave's motion.

    ``motion`` is (component, sample) and holds one event. An onset that is not clear is left out.
    """
    from obspy.signal.trigger import classic_sta_lta

    motion = motion - np.median(motion, axis=1, keepdims=True)
    power = (motion**2).sum(axis=0)
    if len(power) < 100 or not power.any():
        return {}
    period = _period(motion, int(power.argmax()))
    short, quiet = max(period // 4, 3), min(max(period, 20), len(power) // 20)
    if power[:quiet].mean() > _STARTS_LATE * power[-len(power) // 10 :].mean():
        return {}
    # A triggered record may start just before the onset, so lend the long window its first noise.
    long = 10 * short
    level = np.sqrt(np.r_[np.full(long, power[:quiet].mean()), power] + 1e-12 * power.max())
    ratio = classic_sta_lta(level / level.max(), short, long)[long:]
    for trigger in np.flatnonzero(
        np.diff((ratio[: power.argmax() + short] > _TRIGGER).astype(int)) > 0
    ):
        p = _aic(motion, max(int(trigger) - 8 * short, 0), int(trigger) + short)
        # Again, more closely: the wave's own growth pulls the first estimate late.
        p = _aic(motion, max(p - 4 * short, 0), p + max(short // 4, 6))
        if p >= quiet and (snr := _rise(power, p, period, 6 * period)) >= _LEAST_P:
            break
    else:
        return {}
    onsets = {"P": Onset(p / rate, snr)}
    first = motion[:, p : p + max(period // 2, 3)]
    along = np.linalg.eigh(first @ first.T)[1][:, -1]
    across = motion - np.outer(along, along @ motion) if len(motion) == 3 else motion
    power = (across**2).sum(axis=0)
    start = p + period // 2
    if (
        start + 20 < len(power)
        and (peak := start + int(power[start:].argmax())) > start + period // 2
    ):
        s = _aic(across, start, peak + short)
        if (snr := _rise(power, s, period, min(s - p, 2 * period))) >= _LEAST_S:
            onsets["S"] = Onset(s / rate, snr)
    return onsets


def _period(motion: Floats, peak: int) -> int:
    """The dominant period in samples, from the strongest part."""
    strong = motion[:, max(peak - 500, 0) : peak + 500]
    spectrum = (np.abs(np.fft.rfft(strong - strong.mean(axis=1, keepdims=True))) ** 2).sum(axis=0)
    median = np.searchsorted(np.cumsum(spectrum), spectrum.sum() / 2)
    return max(round(strong.shape[1] / max(int(median), 1)), 4)


def _aic(motion: Floats, start: int, end: int) -> int:
    """The sample at which the variance changes, on all components together."""
    from obspy.signal.trigger import aic_simple

    part = motion[:, start:end] / np.abs(motion[:, start:end]).max()
    if part.shape[1] < 10:
        return start
    # A silent stretch has no logarithm of its variance.
    dither = 1e-6 * (-1.0) ** np.arange(part.shape[1])
    curve = np.sum([aic_simple(component + dither) for component in part], axis=0)
    return start + 4 + int(curve[3:-3].argmin())


def _rise(power: Floats, onset: int, after: int, before: int) -> float:
    noise = power[max(onset - before, 0) : onset].mean()
    return float(np.sqrt(power[onset : onset + after].mean() / max(noise, 1e-12 * power.max())))


def is_clipped(motion: Floats) -> bool:
    """Whether a component runs flat at its extreme."""
    for component in motion:
        for flat in (component == component.max(), component == component.min()):
            is_peak = (
                np.abs(component[flat][0] - np.median(component)) > 0.5 * np.ptp(component) / 2
            )
            if is_peak and 3 <= flat.sum() < len(flat) / 2 and np.any(flat[1:] & flat[:-1]):
                return True
    return False


def radiated_energy(
    motion: Floats,
    rate: float,
    arrivals: tuple[float, float],
    until: float,
    distance: float,
    speeds: tuple[float, float],
    density: float,
) -> float:
    """4 pi r^2 rho c times the integral of |v|^2, summed over the P and the S window, in joules.

    ``arrivals`` of P and S, and the next event's at ``until``, are seconds from the record's start.
    The noise before P is taken off. NaN where the record misses the start of either wave.
    """
    p, s = arrivals
    lead = 0.1 * (s - p)
    end = min(s + max(2 * (s - p), _SHORTEST_S_WINDOW), until)
    first, middle, last = (round(time * rate) for time in (p - lead, s - lead, end))
    last = min(last, motion.shape[1])
    if p < 0 or last < (s + lead) * rate + 2:
        return np.nan
    first = max(first, 0)
    before = motion[:, max(first - (last - first), 0) : first]
    # A slow swell is no part of the event: take off what a parabola follows through the window.
    along, window = np.linspace(-1, 1, last - first), motion[:, first:last]
    window = window - np.polynomial.polynomial.polyval(
        along, np.polynomial.polynomial.polyfit(along, window.T, 2)
    )
    power = np.r_[np.zeros(first), (window**2).sum(axis=0)]
    noise = (
        np.median(np.abs(before - scipy.ndimage.uniform_filter1d(before, 20, axis=1)), axis=1)
        * 1.4826
        if before.shape[1] >= 20
        else np.zeros(1)
    )
    power -= (noise**2).sum()
    flux = (
        speeds[0] * power[first:middle].sum() + speeds[1] * power[max(middle, 0) : last].sum()
    ) / rate
    return float(4 * np.pi * distance**2 * density * flux) if flux > 0 else np.nan
