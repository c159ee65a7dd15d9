"""Normalised cross-correlation of templates with long records, by overlap-save."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from .._common import bad_input
from .._common.arrays import Bools, Floats, map_blocks

Singles = NDArray[np.float32]

_SAMPLES_AT_ONCE = 1 << 17  # keeps a batch's arrays in the processor's cache
# Single precision serves a stretch whose energy is at most this many times its quietest window's.
_SINGLE_RANGE = 1e4
_LEAST_WHOLE = 0.9


def correlate(data: ArrayLike, template: ArrayLike) -> Singles:
    """Pearson's correlation of a template with each window of a record, as in a matched filter.

    r = sum((x - mean x)(t - mean t)) / (|x - mean x| |t - mean t|), for the window x and the
    template t. It is good to 1e-4. A flat window gives 0, and a huge spike spoils only the windows
    that hold it.

    Parameters
    ----------
    data : one channel's samples in any unit, with no NaN.
    template : two samples or more, at the same rate and filtered alike, and no longer.

    Returns
    -------
    ``len(data) - len(template) + 1`` values from -1 to 1. Value i is of the window from sample i.
    """
    record, pattern = np.asarray(data, dtype=float), np.asarray(template, dtype=float)
    if record.ndim != 1 or pattern.ndim != 1 or not 2 <= len(pattern) <= len(record):
        raise bad_input("the data and the template must be series, and the template no longer.")
    if not (np.isfinite(record).all() and np.isfinite(pattern).all()):
        raise bad_input("the data and the template must be free of NaN.")
    return summed_correlations(record[None], [pattern[None]])[0, : len(record) - len(pattern) + 1]


def summed_correlations(
    data: Floats, templates: Sequence[Floats], usable: dict[int, Bools] | None = None
) -> Singles:
    """Each template's coefficients at each sample, summed over the channels: (template, sample).

    ``data`` is (channel, sample), and each template (channel, its own length). ``usable`` says, for
    each length, which windows of which channel count. Windows past the end mean nothing.
    """
    longest = max(template.shape[1] for template in templates)
    size = 1 << max(int(np.ceil(np.log2(5 * longest))), 10)
    step, length = size - longest + 1, data.shape[1]
    units = [template - template.mean(axis=1, keepdims=True) for template in templates]
    units = [unit / (np.linalg.norm(unit, axis=1, keepdims=True) + 1e-300) for unit in units]
    spectra = np.array([np.conj(scipy.fft.rfft(unit, size)) for unit in units])
    singles, lengths = spectra.astype(np.complex64), [unit.shape[1] for unit in units]
    frames = -(-length // step)
    result = np.zeros((len(templates), frames, step), np.float32)

    def work(batch: slice) -> Floats:
        first, count = batch.start * step, min(batch.stop, frames) - batch.start
        for channel, record in enumerate(data):
            part = _padded(record[first:], (count - 1) * step + size, "edge")
            rows = sliding_window_view(part, size)[::step]
            rows = rows - rows.mean(axis=1, keepdims=True)
            masks = {
                n: _padded(ok[channel, first:], count * step, "constant").reshape(count, step)
                for n, ok in (usable or {}).items()
            }
            _add_channel(
                result[:, batch], rows, lengths, masks, singles[:, channel], spectra[:, channel]
            )
        return np.empty(0)

    map_blocks(work, frames, max(_SAMPLES_AT_ONCE // size, 1))
    return result.reshape(len(templates), -1)[:, :length]


def _padded(values: Any, length: int, mode: Any) -> Any:
    return (
        values[:length]
        if len(values) >= length
        else np.pad(values, (0, length - len(values)), mode)
    )


def _add_channel(
    into: Singles,
    rows: Floats,
    lengths: list[int],
    masks: dict[int, Bools],
    singles: Any,
    spectra: Any,
) -> None:
    """``rows`` are overlapping frames of one channel, and ``into`` is (template, frame, sample)."""
    step, size = into.shape[2], rows.shape[1]
    # Scaled to unit energy, so that neither counts nor metres overflow single precision.
    rows /= np.sqrt(np.einsum("fs,fs->f", rows, rows))[:, None] + 1e-300
    sums = np.zeros((2, len(rows), size + 1))
    np.cumsum(rows, axis=1, out=sums[0, :, 1:])
    np.cumsum(rows * rows, axis=1, out=sums[1, :, 1:])
    spectrum = scipy.fft.rfft(rows.astype(np.float32))
    product = np.empty_like(spectrum)
    for length in set(lengths):
        total, energy = np.subtract(
            sums[..., length : length + step],
            sums[..., :step],
            out=np.empty((2, len(rows), step), np.float32),
            casting="same_kind",
        )
        total *= total
        total /= length
        energy -= total
        if masks:
            energy[~masks[length]] = np.inf
        hard = np.flatnonzero(energy.min(axis=1) < 1 / _SINGLE_RANGE)
        energy[hard] = np.inf
        scale = np.reciprocal(np.sqrt(energy, out=energy), out=energy)
        chosen = [index for index, each in enumerate(lengths) if each == length]
        for index in chosen:
            found = scipy.fft.irfft(
                np.multiply(spectrum, singles[index], out=product), size, overwrite_x=True
            )[:, :step]
            found *= scale
            into[index] += found
        for frame in hard:
            found = _exactly(rows[frame], spectra[chosen], length)[:, :step]
            into[chosen, frame] += found * masks[length][frame] if masks else found


def _exactly(row: Floats, spectra: Any, length: int) -> Floats:
    """In double precision, and with window sums that never take one large number from another."""
    row = row - np.median(row)
    total, squares = _window_sums(row, length), _window_sums(row * row, length)
    energy = squares - total * total / length
    # Below these, what is left is rounding: of the window's own level, or of the frame's.
    energy[energy <= np.maximum(1e-12 * squares, 1e-24)] = np.inf
    found = scipy.fft.irfft(scipy.fft.rfft(row) * spectra, len(row))[:, : len(energy)]
    return np.clip(found / np.sqrt(energy), -1, 1)


def _window_sums(values: Floats, length: int) -> Floats:
    """Each window is the tail of one block of that length and the head of the next."""
    blocks = np.pad(values, (0, length - len(values) % length)).reshape(-1, length)
    tails, heads = np.cumsum(blocks[:, ::-1], axis=1)[:, ::-1], np.zeros_like(blocks)
    np.cumsum(blocks[:, :-1], axis=1, out=heads[:, 1:])
    return (tails[:-1] + heads[1:]).ravel()[: len(values) - length + 1]


def usable_windows(recorded: Bools, length: int) -> Bools:
    """The windows that start at each sample and are nine tenths recorded: (channel, sample)."""
    usable = np.zeros(recorded.shape, bool)
    for row, channel in zip(usable, recorded, strict=True):
        edges = np.flatnonzero(np.diff(channel, prepend=False, append=False))
        if len(edges) == 2:
            spare = int((1 - _LEAST_WHOLE) * length)
            if edges[1] - edges[0] >= length - spare:
                row[max(edges[0] - spare, 0) : edges[1] - length + spare + 1] = True
        elif len(edges):
            seen = np.cumsum(np.pad(channel, (1, length)), dtype=np.int32)
            row[:] = seen[length:-1] - seen[: -length - 1] >= length - int(
                (1 - _LEAST_WHOLE) * length
            )
    return usable
