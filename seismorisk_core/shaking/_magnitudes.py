"""Magnitude scales. The conversions of Mw and mb are those of Scordilis (2006)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Floats

_SPELLINGS = {
    "Mw": ("mw", "w", "mww", "mwc", "mwb", "mwr", "mwp"),
    "Ms": ("ms", "s", "mlh", "mlv", "ms_20", "ms20", "msz"),
    "mb": ("mb", "b", "mpsp"),
    "K": ("k", "kp", "kr", "ks", "kf", "к", "кр", "кс"),
}
_SCALES = {spelling: scale for scale, spellings in _SPELLINGS.items() for spelling in spellings}
KNOWN_SCALES = tuple(_SPELLINGS)
LARGEST_CONVERTED_MS = 8.2


def scale_name(written: str) -> str:
    """Mw, Ms, mb or K for any usual spelling of them. Other types stay as written."""
    return _SCALES.get(written.strip().casefold(), written.strip())


def to_ms(magnitude: ArrayLike, scale: str) -> Floats:
    """Surface-wave magnitude Ms from another scale.

    Mw = 0.67 Ms + 2.07 up to Ms 6.22, where it meets Mw = 0.99 Ms + 0.08, and Mw = 0.85 mb + 1.03.
    These are the global relations of Scordilis (2006), made for Ms 3 to 8.2 and mb 3.5 to 6.2.
    Their result stops at 8.2, where the scale saturates.
    For energy class, Ms = (K - 4) / 1.8, after Rautian.

    Parameters
    ----------
    magnitude : values in that scale.
    scale : "Mw", "mb" or "K", in any usual spelling such as "Mww". Any other is left as it is.

    Returns
    -------
    Ms, in the shape of ``magnitude``.
    """
    values = np.asarray(magnitude, dtype=float)
    scale = scale_name(scale)
    if scale == "K":
        return (values - 4) / 1.8
    if scale in ("Mw", "mb"):
        mw = to_mw(values, scale)
        ms = np.minimum((mw - 2.07) / 0.67, (mw - 0.08) / 0.99)
        return np.minimum(ms, LARGEST_CONVERTED_MS)
    return values


def to_mw(magnitude: ArrayLike, scale: str) -> Floats:
    """Moment magnitude, by the relations of ``to_ms``."""
    values = np.asarray(magnitude, dtype=float)
    scale = scale_name(scale)
    if scale == "mb":
        return 0.85 * values + 1.03
    if scale in ("Ms", "K"):
        ms = to_ms(values, scale)
        return np.maximum(0.67 * ms + 2.07, 0.99 * ms + 0.08)
    return values


def converted(
    convert: Callable[[Floats, str], Floats], magnitude: Floats, scales: np.ndarray
) -> Floats:
    """By ``to_ms`` or ``to_mw``, where each magnitude has a scale of its own."""
    result = magnitude.copy()
    for scale in set(scales):
        result[scales == scale] = convert(magnitude[scales == scale], scale)
    return result
