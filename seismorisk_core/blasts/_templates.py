"""Templates: made from a quarry's known blasts, and run over continuous records."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from scipy.spatial.distance import squareform

from .._common.arrays import Bools, Floats, Ints
from ._correlation import summed_correlations, usable_windows

# From this correlation, the candidates of the Kurchatov trial proved to be blasts.
RELIABLE = 0.75
SAME_BLAST_S = 5.0
# Within a template's length of a match, a peak under this share of it is its side lobe.
_SIDE_LOBE = 0.6
# A window whose energy lasts under this share as long as the template's holds a glitch.
_GLITCH = 0.1
_SIGMA_PER_MAD = 1.4826


@dataclass(frozen=True)
class Template:
    """Filtered ``samples`` as (channel, sample), which begin ``offset_s`` after the origin time.

    A match must reach ``threshold``, and ``background`` standard deviations of the coefficient.
    """

    name: str
    quarry: str
    lon: float
    lat: float
    channels: tuple[str, ...]
    rate: float
    band: tuple[float, float]
    offset_s: float
    threshold: float
    background: float
    blasts: int
    samples: Floats

    @property
    def length_s(self) -> float:
        return self.samples.shape[1] / self.rate


def lg_window(distance_km: float) -> tuple[float, float]:
    """Seconds after the origin at which Lg begins, and how long it lasts: 3.7 to 2.8 km/s."""
    start = max(distance_km / 3.7 - 2, 0)
    return start, max(distance_km / 2.8 - start, 15)


def _unit(records: Floats) -> Floats:
    return records / (np.linalg.norm(records, axis=-1, keepdims=True) + 1e-300)


def likeness(records: Floats, margin: int) -> tuple[Floats, Ints]:
    """The best mean coefficient of each pair of (blast, channel, sample), and the lag for it.

    Each record has a ``margin`` on both sides of its window. ``lags[i, j]`` is how many samples
    later the waves come in j than in i. A channel that one lacks is all zeros.
    """
    size = scipy.fft.next_fast_len(records.shape[2] + 2 * margin)
    windows = _unit(records[..., margin : records.shape[2] - margin])
    spectra, has = scipy.fft.rfft(windows, size), np.asarray(windows.any(axis=-1))
    best, lags = np.zeros((len(records),) * 2), np.zeros((len(records),) * 2, np.intp)
    for index, own in enumerate(spectra):
        sums = scipy.fft.irfft((spectra * np.conj(own)).sum(axis=1), size)
        sums = np.roll(sums, margin, axis=1)[:, : 2 * margin + 1]
        best[index] = sums.max(axis=1) / np.maximum((has & has[index]).sum(axis=1), 1)
        lags[index] = sums.argmax(axis=1) - margin
    return np.clip((best + best.T) / 2, -1, 1), lags


def clusters(alike: Floats, least: float) -> list[Ints]:
    """Groups whose members are on average this alike, the largest first."""
    if len(alike) == 1:
        return [np.zeros(1, np.intp)]
    tree = scipy.cluster.hierarchy.linkage(squareform(1 - alike, checks=False), "average")
    labels = scipy.cluster.hierarchy.fcluster(tree, 1 - least, "distance")
    groups = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    return sorted(groups, key=lambda group: (-len(group), group[0]))


def aligned(records: Floats, margin: int, alike: Floats, lags: Ints) -> tuple[Floats, Ints]:
    """The windows of one cluster, scaled alike and aligned, with the lag of each.

    The lags are about their median, so that the stack keeps the bulletin's usual origin time.
    """
    lag = lags[np.argmax(alike.sum(axis=1))]
    lag = np.clip(lag - int(np.median(lag)), -margin, margin)
    length = records.shape[2] - 2 * margin
    cut = [
        record[:, margin + k : margin + k + length] for record, k in zip(records, lag, strict=True)
    ]
    return _unit(np.array(cut)), lag


@dataclass(frozen=True)
class Peak:
    template: int
    sample: int
    correlation: float
    channels: int
    sigmas: float


def peaks_of(data: Floats, recorded: Bools, templates: Sequence[Template]) -> list[Peak]:
    """The matches of templates that share the data's channels, rate and band."""
    usable = {n: usable_windows(recorded, n) for n in {t.samples.shape[1] for t in templates}}
    sums = summed_correlations(data, [template.samples for template in templates], usable)
    counts = {n: windows.sum(axis=0, dtype=np.int8) for n, windows in usable.items()}
    found = []
    for index, (template, total) in enumerate(zip(templates, sums, strict=True)):
        length = template.samples.shape[1]
        count, sparse = counts[length], slice(None, None, len(total) // 20_000 + 1)
        some = count[sparse] > 0
        if not some.any():
            continue
        # The sum of n independent coefficients spreads as the root of n.
        spread = np.abs(total[sparse][some]) / np.sqrt(count[sparse][some], dtype=float)
        is_long = count.astype(bool).sum() >= 1.5 * length
        # A record hardly longer than the template has no background but the match itself.
        sigma = _SIGMA_PER_MAD * float(np.median(spread)) if is_long else _expected_sigma(template)
        n = np.arange(len(data) + 1)
        limits = np.maximum(template.threshold * n, template.background * sigma * np.sqrt(n))
        above = np.flatnonzero(total >= max(limits[1], 1e-6))
        above = above[total[above] >= limits[count[above]]]
        for sample in _local_peaks(above, total[above] / count[above], round(template.rate)):
            live = usable[length][:, sample]
            window = data[live, sample : sample + length]
            if np.median(_duration(window) / _duration(template.samples[live])) >= _GLITCH:
                channels, value = int(count[sample]), float(total[sample])
                sigmas = value / np.sqrt(channels) / max(sigma, 1e-9)
                found.append(Peak(index, int(sample), min(value / channels, 1.0), channels, sigmas))
    return found


def _expected_sigma(template: Template) -> float:
    return float(1 / np.sqrt(2 * template.length_s * np.ptp(template.band)))


def _local_peaks(samples: Ints, values: Floats, gap: int) -> list[int]:
    """The highest of each second."""
    order = np.lexsort((-values, samples // gap))
    return samples[order][np.unique((samples // gap)[order], return_index=True)[1]].tolist()


def _duration(windows: Floats) -> Floats:
    """Over how many samples each channel's energy is spread."""
    return 1 / (np.sum(_unit(windows) ** 4, axis=-1) + 1e-12)


def distinct(origin_s: Floats, correlation: Floats, templates: Sequence[Template]) -> Ints:
    """The best of the matches that are one blast, in order of time. One template for each match."""
    order = np.argsort(origin_s, kind="stable")
    times, kept = origin_s[order], np.zeros(len(order), bool)
    reach = max((t.offset_s + t.length_s for t in templates), default=0) + SAME_BLAST_S
    for place in np.argsort(-correlation[order], kind="stable"):
        first, last = np.searchsorted(times, (times[place] - reach, times[place] + reach))
        own, is_new = templates[order[place]], True
        for other in first + np.flatnonzero(kept[first:last]):
            rival, apart = templates[order[other]], times[place] - times[other]
            between_waves = abs(apart + own.offset_s - rival.offset_s)
            is_weaker = correlation[order[place]] < _SIDE_LOBE * correlation[order[other]]
            same_waves = between_waves < (
                max(own.length_s, rival.length_s) if is_weaker else SAME_BLAST_S
            )
            is_new &= abs(apart) >= SAME_BLAST_S and not (
                same_waves and own.channels == rival.channels
            )
        kept[place] = is_new
    return order[kept]
