"""How predictions compare with the record."""

from collections.abc import Sequence

import numpy as np

from .._common.arrays import Bools, Floats

DISASTER = 100  # deaths


def lg_ratio(predicted: Floats, recorded: Floats) -> Floats:
    return np.log10((predicted + 1) / (recorded + 1))


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if len(values) else np.nan


def scores(
    predicted: Floats, recorded: Floats, limits: Sequence[Floats] | None, is_complete: Bools
) -> dict[str, float]:
    """``limits`` are the ends of each range. ``is_complete`` where the harmless are listed too."""
    miss, large = lg_ratio(predicted, recorded), recorded >= DISASTER
    either, inside = large | (predicted >= DISASTER), np.full(len(miss), np.nan)
    if limits is not None:
        inside = (limits[0] <= recorded) & (recorded <= limits[1])
    return {
        "rms": _mean(miss**2) ** 0.5,
        "rms_complete": _mean(miss[is_complete] ** 2) ** 0.5,
        "within_factor_10": _mean(np.abs(miss[large]) <= 1),
        "within_factor_10_either": _mean(np.abs(miss[either]) <= 1),
        "inside_range": _mean(inside),
        "inside_range_either": _mean(inside[either]),
        "total_ratio": float(predicted.sum() / recorded.sum()) if recorded.any() else np.nan,
    }


def scores_of_counts(predicted: Floats, recorded: Floats) -> dict[str, float]:
    """For the injured or the houses, which are NaN where they are not known."""
    predicted, recorded = predicted[~np.isnan(recorded)], recorded[~np.isnan(recorded)]
    miss = lg_ratio(predicted, recorded)
    return {
        "records": len(miss),
        "rms": _mean(miss**2) ** 0.5,
        "within_factor_10": _mean(np.abs(miss) <= 1),
        "median_ratio": float(10 ** np.median(miss)),
        "total_ratio": float(predicted.sum() / recorded.sum()) if recorded.any() else np.nan,
    }
