"""The ratio of S to P at high frequencies, which is low for a blast."""

from collections.abc import Callable

import numpy as np

from ._signals import Segment, on_grid

_BAND_HZ, _LEAST_RATE = (5.0, 16.0), 18
_RANGE_KM, _P_KM_S, _S_KM_S = (10, 300), 6.0, 3.5


def lg_s_to_p(
    read: Callable[[float, float], dict[str, list[Segment]]], origin: float, km: float
) -> float | None:
    """Of the amplitudes at one sensor, if they are clear. ``read`` gives its records in a span."""
    if not _RANGE_KM[0] <= km <= _RANGE_KM[1]:
        return None
    p, s = origin + km / _P_KM_S, origin + km / _S_KM_S
    length = min(0.85 * (s - p), 10)
    start, early = origin + km / 8.5 - length - 4, 0.15 * length
    records = read(start, s + length + 1)
    rate = min((rate for parts in records.values() for _, rate, _ in parts), default=0)
    if rate < _LEAST_RATE:
        return None
    band, size = (_BAND_HZ[0], min(_BAND_HZ[1], 0.42 * rate)), round((s + length - start) * rate)
    data, recorded = on_grid(records.values(), start, rate, size, band)
    firsts = [round((at - start) * rate) for at in (start + 2, p - early, s - early)]
    windows = np.add.outer(firsts, np.arange(int(length * rate)))
    live = recorded[:, windows].all(axis=(1, 2))
    noise, of_p, of_s = (data[live][:, windows] ** 2).sum(axis=(0, 2))
    if not live.any() or max(of_p, of_s) < 4 * noise:
        return None
    # A wave under the noise is at most as large as the noise.
    return 0.5 * np.log10(max(of_s - noise, noise) / max(of_p - noise, noise))
