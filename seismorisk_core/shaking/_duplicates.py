"""One earthquake that two agencies have reported."""

import numpy as np
from scipy.spatial import KDTree

from .._common.arrays import Floats, Ints
from .._common.globe import distance_km

# Each pair is for an earthquake that the world's networks record, and for a local one.
_SECONDS, _KM, _SAME_SECONDS, _LARGE_MW = (10, 1.5), (50, 10), (0.5, 0.02), 3.5
_MAGNITUDES = 0.7
# True doublets are rarer than this share of a catalogue.
_MERGED = 0.01


def duplicate_pairs(
    seconds: Floats, lon: Floats, lat: Floats, mw: Floats, agency: np.ndarray, is_numbered: bool
) -> Ints:
    """Rows of two events' places, the lower first. ``agency`` may be empty text.

    One agency knows its own doublets, and a bare date tells little: those must agree closely.
    Where the agencies are not named, so must the rare pairs of a catalogue that ``is_numbered``,
    and rare pairs of small events.
    """
    pairs = KDTree(seconds[:, None]).query_pairs(_SECONDS[0], output_type="ndarray")
    first, second = pairs[np.lexsort(pairs.T[::-1])].T
    late, unlike = np.abs(seconds[first] - seconds[second]), np.abs(mw[first] - mw[second])
    km = distance_km(lon[first], lat[first], lon[second], lat[second])
    size = (np.maximum(mw[first], mw[second]) < _LARGE_MW).astype(int)
    is_near = (late <= np.take(_SECONDS, size)) & (km <= np.take(_KM, size))
    is_near &= (unlike <= _MAGNITUDES) & (seconds[first] % 86_400 != 0)
    could_be_two = (is_near.sum() >= _MERGED * len(seconds)) | ((size == 0) & (not is_numbered))
    are_two = (agency[first] != agency[second]) | ((agency[first] == "") & could_be_two)
    is_same = (late < np.take(_SAME_SECONDS, size)) & (km < 1) & (unlike < 0.05)
    return np.c_[first, second][is_same | (is_near & are_two)]
