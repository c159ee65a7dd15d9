"""Raw records made fit for correlation: on one grid of time, filtered, with their holes known."""

from collections.abc import Collection, Iterable
from fractions import Fraction

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .._common.arrays import Bools, Floats, Ints

# The start in seconds, the sampling rate, and the samples.
Segment = tuple[float, float, Floats]

_ROUNDING_S = 0.1
_FLAT_S, _LEAST_FLAT = 1.0, 20
_SPIKE, _AROUND_SPIKE, _WIDEST_SPIKE = 30, 30, 3


def runs_of(flags: Bools) -> Ints:
    """The start and the end of each run of True."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def live_runs(samples: Floats, rate: float, *, after_silence: bool = False) -> Ints:
    """The stretches that are neither NaN nor stuck at one value, as a filled gap is.

    With ``after_silence``, a flat stretch that the signal fades into and out of is live.
    """
    live = np.isfinite(samples)
    least = max(round(_FLAT_S * rate), _LEAST_FLAT)
    # A recorder far from zero that drops to it has lost those samples, however few they are.
    level = samples[:: len(samples) // 500 + 1]
    level = level[np.isfinite(level) & (level != 0)]
    if len(level) and abs(np.median(level)) > 10 * np.ptp(np.quantile(level, (0.16, 0.84))):
        live &= samples != 0
    flat = runs_of(samples[1:] == samples[:-1])
    for start, end in flat[flat[:, 1] - flat[:, 0] >= least]:
        ends = samples[[max(start - 1, 0), min(end + 1, len(samples) - 1)]]
        if not (after_silence and np.abs(ends - samples[start]).max() <= 1e-3 * np.ptp(samples)):
            live[start : end + 1] = False
    return runs_of(live)


def despiked(samples: Floats) -> Floats:
    """With each spike of a few samples, far above all around it, replaced by the level there."""
    steps = np.abs(np.diff(samples))
    usual = np.median(steps[:: len(steps) // 2000 + 1]) if len(steps) else 0
    jumps = np.flatnonzero(steps > _SPIKE * usual)
    # Through a large earthquake every step is a jump, and none stands alone.
    groups = np.split(jumps, np.flatnonzero(np.diff(jumps) > _AROUND_SPIKE) + 1)
    for group in (g for g in groups if len(g) > 1 and g[-1] - g[0] <= _WIDEST_SPIKE):
        first, last = group[0], group[-1] + 1
        around = np.r_[
            steps[max(first - _AROUND_SPIKE, 0) : first], steps[last : last + _AROUND_SPIKE]
        ]
        if steps[group].max() > _SPIKE * around.max(initial=0):
            samples = samples.copy()
            samples[first : last + 1] = np.linspace(samples[first], samples[last], last + 1 - first)
    return samples


def uncovered(spans: ArrayLike, start: float, end: float) -> Floats:
    """The stretches, longer than a rounding, that none of the (start, end) covers."""
    rows = np.reshape(spans, (-1, 2))
    rows = rows[rows[:, 1] > rows[:, 0]]
    rows = np.clip(rows[np.argsort(rows[:, 0])], start, end)
    holes = np.c_[np.r_[start, np.maximum.accumulate(rows[:, 1])], np.r_[rows[:, 0], end]]
    return holes[holes[:, 1] - holes[:, 0] > _ROUNDING_S]


def on_grid(
    channels: Collection[Iterable[Segment]],
    start: float,
    rate: float,
    length: int,
    band: tuple[float, float],
) -> tuple[Floats, Bools]:
    """Each channel as ``length`` samples at ``rate``, zero in its holes, and where it was recorded.

    Each stretch is filtered by itself, by a causal Butterworth filter of four poles, so that the
    edge of a hole rings no more than any other sample.
    """
    grid, recorded = np.zeros((len(channels), length)), np.zeros((len(channels), length), bool)
    sections = scipy.signal.butter(4, band, "bandpass", fs=rate, output="sos")
    segments = [(row, *segment) for row, channel in enumerate(channels) for segment in channel]
    for row, start_s, own_rate, samples in (each for each in segments if each[2] > 2 * band[1]):
        ratio = Fraction(rate / own_rate).limit_denominator(200)
        for begin, end in live_runs(samples, own_rate):
            part, at = despiked(samples[begin:end]), (start_s - start + begin / own_rate) * rate
            if ratio != 1 and len(part) > 1:
                part = scipy.signal.resample_poly(
                    part - part.mean(), ratio.numerator, ratio.denominator, padtype="line"
                )
            part = scipy.signal.sosfilt(
                sections, part, zi=scipy.signal.sosfilt_zi(sections) * part[:8].mean()
            )[0]
            first, true_rate = int(np.floor(at + 0.5)), own_rate * float(ratio)
            if abs(true_rate / rate - 1) * len(part) > 0.5:
                # A rate such as 39.9993 Hz drifts off the grid.
                part = np.interp(
                    np.arange(0, len(part) - 1, true_rate / rate), np.arange(len(part)), part
                )
            low, high = max(first, 0), min(first + len(part), length)
            if low < high:
                grid[row, low:high], recorded[row, low:high] = (
                    part[low - first : high - first],
                    True,
                )
    return grid, recorded
