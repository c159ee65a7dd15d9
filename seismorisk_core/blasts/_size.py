"""The magnitude of a blast from its Rg wave, and energy class K."""

import numpy as np
from numpy.typing import ArrayLike

from .._common import bad_input
from .._common.arrays import Bools, Floats
from .._common.globe import KM_PER_DEGREE

# The study of the Voronezh massif, Russian Journal of Seismology, 2022, 4(2).
_CLASSES = np.arange(2.0, 10)
_VORONEZH = np.array([0.27, 0.62, 0.96, 1.11, 1.30, 1.56, 2.09, 2.61])
_RAUTIAN_JOINT = 1.8


def surface_wave_magnitude(
    amplitude_um: ArrayLike, period_s: ArrayLike, distance_km: ArrayLike
) -> Floats:
    """Surface-wave magnitude MS from one reading, by the Prague curve (Vaněk and others, 1962).

    MS = lg(A / T) + 1.66 lg(degrees) + 3.3. The curve was made for 2 degrees and more. Nearer, as
    for the Rg wave of a blast, it is an extrapolation.

    Parameters
    ----------
    amplitude_um : the ground's displacement A from zero to peak, in micrometres.
    period_s : its period T.
    distance_km : the distance from the epicentre.

    Returns
    -------
    MS, in the shape to which the arguments broadcast.
    """
    degrees = np.divide(distance_km, KM_PER_DEGREE)
    return np.log10(np.divide(amplitude_um, period_s)) + 1.66 * np.log10(degrees) + 3.3


def tabled_magnitude(
    km: Floats, calibration: Floats, amplitude_um: Floats, period_s: Floats, distance_km: Floats
) -> Floats:
    """lg(A / T) plus a ``calibration`` that is given at distances ``km``; NaN beyond them."""
    along, order = np.log10 if km.min() > 0 else np.asarray, np.argsort(km)
    added = np.interp(along(distance_km), along(km[order]), calibration[order], np.nan, np.nan)
    return np.log10(amplitude_um / period_s) + added


def energy_class(p_um: float, s_um: float, range_km: float) -> float:
    """The fit to Rautian's nomogram in SeisComP's manual."""
    return float(2.94 + 1.935 * (np.log10(p_um + s_um) + 1.734 * np.log10(range_km)))


def class_to_magnitude(k: ArrayLike, relation: str = "rautian") -> Floats:
    """Magnitude from energy class K, which is lg of the energy in joules.

    Parameters
    ----------
    k : energy classes.
    relation : "rautian", for earthquakes, is (K - 4) / 1.8 where that gives 1.8 or more, else
        (K - 1.3) / 3. "voronezh", for blasts, interpolates the row of the Voronezh massif (Russian
        Journal of Seismology, 2022, 4(2)). That holds for K from 2 to 9, and is extended by its
        end slopes.

    Returns
    -------
    Magnitudes in the shape of ``k``: M by Rautian's relation, and MS by that of Voronezh.
    """
    classes = np.asarray(k, dtype=float)
    if _is_voronezh(relation):
        return _along(classes, _CLASSES, _VORONEZH)
    large = (classes - 4) / 1.8
    return np.where(large >= _RAUTIAN_JOINT - 1e-12, large, (classes - 1.3) / 3)


def magnitude_to_class(magnitude: ArrayLike, relation: str = "rautian") -> Floats:
    """Energy class K from magnitude: the inverse of ``class_to_magnitude``, with its sources.

    Parameters
    ----------
    magnitude : M for Rautian's relation, or MS for that of Voronezh.
    relation : "rautian", for earthquakes, is 1.8 M + 4 from magnitude 1.8, and 3 M + 1.3 below.
        "voronezh", for blasts, holds for MS from 0.27 to 2.61, and is extended by its end slopes.

    Returns
    -------
    K, which is lg of the energy in joules, in the shape of ``magnitude``.
    """
    size = np.asarray(magnitude, dtype=float)
    if _is_voronezh(relation):
        return _along(size, _VORONEZH, _CLASSES)
    return np.where(size >= _RAUTIAN_JOINT - 1e-12, 1.8 * size + 4, 3 * size + 1.3)


def beyond_row(k: Floats) -> Bools:
    """Whether the Voronezh row had to be extended to reach this class."""
    return (k < _CLASSES[0] - 1e-9) | (k > _CLASSES[-1] + 1e-9)


def _is_voronezh(relation: str) -> bool:
    if relation not in ("rautian", "voronezh"):
        raise bad_input(
            'the relation must be "rautian" or "voronezh", not "{relation}".', relation=relation
        )
    return relation == "voronezh"


def _along(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    span = np.clip(np.searchsorted(known_x, x) - 1, 0, len(known_x) - 2)
    return known_y[span] + (x - known_x[span]) * (np.diff(known_y) / np.diff(known_x))[span]


def orthogonal_line(x: Floats, y: Floats, error_ratio: float) -> tuple[float, float]:
    """Deming's intercept and slope, where the errors of y are so many times those of x."""
    (xx, xy), (_, yy) = np.cov(x, y)
    spread = yy - error_ratio**2 * xx
    slope = (spread + np.hypot(spread, 2 * error_ratio * xy)) / (2 * xy)
    return float(y.mean() - slope * x.mean()), float(slope)


def largest_swing(motion: Floats, rate: float, within: slice) -> tuple[float, float, int]:
    """The largest amplitude ``within`` a narrow-band record, its period in seconds, and its index.

    The period is that of the swing with half of each of its neighbours.
    """
    peak = within.start + int(np.argmax(np.abs(motion[within])))
    before = np.flatnonzero(np.diff(np.signbit(motion)))
    zeros = before + motion[before] / (motion[before] - motion[before + 1])
    after = int(np.searchsorted(zeros, peak))
    near = zeros[max(after - 2, 0) : after + 2]
    period = 2 * np.diff(near).mean() / rate if len(near) > 1 else np.nan
    return float(abs(motion[peak])), float(period), peak


def is_clipped(counts: Floats) -> bool:
    """Whether the record dwells on its extreme, and leaves it faster than any smooth crest."""
    least_step = np.abs(steps := np.diff(counts))[steps != 0].min(initial=np.inf)
    for extreme in (counts.max(), counts.min()):
        at = counts == extreme
        leaving = np.abs(steps[at[:-1] != at[1:]])
        flat = np.sum(at[:-1] & at[1:])
        if flat >= 2 and leaving.max(initial=0) > max(5 * least_step, 1e-3 * np.ptp(counts)):
            return True
    return False
