"""One earthquake that two agencies have reported."""

import numpy as np
import scipy

from .._common.arrays import Floats, Ints
from .._common.globe import distance_km

# Each pair is for an earthquake that the world's networks record, and for a local one.
_SECONDS, _KM, _SAME_SECONDS, _LARGE_MW = (10, 1.5), (50, 10), (0.5, 0.02), 3.5
_MAGNITUDES = 0.7
# True doublets are rarer than this share of a catalogue.
_MERGED = 0.01


def duplicate_pairs(
    seconds: Floats, lon: Floats, lat: Floats, mw: Floats, agency: np.ndarray, ids: np.ndarray
) -> Ints:
    """Rows of two events' places, the lower first. ``agency`` and ``ids`` may be empty text.

    One agency knows its own doublets, so those must agree closely. Where the agencies are not
    named, so must bare dates, and rare pairs that are numbered or small.
    """
    pairs = scipy.spatial.KDTree(seconds[:, None]).query_pairs(60, output_type="ndarray")
    first, second = pairs[np.lexsort(pairs.T[::-1])].T
    late, unlike = np.abs(seconds[first] - seconds[second]), np.abs(mw[first] - mw[second])
    km = distance_km(lon[first], lat[first], lon[second], lat[second])
    size = (np.maximum(mw[first], mw[second]) < _LARGE_MW).astype(int)
    most_s, is_close = np.take(_SECONDS, size), km <= np.take(_KM, size)
    is_dated, is_rough = seconds[first] % 86_400 == 0, seconds[first] % 60 == 0
    is_near = is_close & (late <= most_s) & (unlike <= _MAGNITUDES) & ~is_dated
    could_be_two = (is_near.sum() >= _MERGED * len(seconds)) | ((size == 0) & (ids[first] == ""))
    # Two that are named may differ by more: a centroid is later, and scales part at the top.
    is_told_twice = (agency[first] != agency[second]) & is_close & (is_rough | (late <= 2 * most_s))
    is_told_twice &= unlike <= np.where(is_dated, 0.5, 1.5) * _MAGNITUDES
    is_same = (late < np.take(_SAME_SECONDS, size)) & (km < 1) & (unlike < 0.05)
    is_same |= (ids[first] == ids[second]) & (ids[first] != "") & is_close
    is_twice = is_same | is_told_twice | (is_near & (agency[first] == "") & could_be_two)
    return np.c_[first, second][is_twice]
