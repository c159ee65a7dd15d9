"""Values between settlements, weighted by inverse distance."""

import numpy as np
import scipy

from .._common.arrays import Floats, map_blocks

_NEIGHBOURS = 16


def inverse_distance(known: Floats, values: Floats, wanted: Floats) -> Floats:
    """A mean of the nearest values: exact at each known point, and never beyond their range.

    The weight is (1/d - 1/D)^2, where D is the distance to the first point left out (Franke and
    Little's form). A neighbour thus fades to nothing before it is dropped, and leaves no step.
    """
    tree = scipy.spatial.KDTree(known)

    def work(block: slice) -> Floats:
        # With few points, the missing neighbours are infinitely far and weigh nothing.
        distance, index = tree.query(wanted[block], k=_NEIGHBOURS + 1)
        closeness = 1 / np.maximum(distance, 1e-15)
        weight = (closeness[:, :-1] - closeness[:, -1:]) ** 2
        weight[weight.sum(axis=1) == 0] = 1
        weight /= weight.sum(axis=1, keepdims=True)
        return np.einsum(
            "pn,pn...->p...", weight, values[np.minimum(index[:, :-1], len(known) - 1)]
        )

    return map_blocks(work, len(wanted), 10_000)


def interpolate_risk(known: Floats, risk: Floats, wanted: Floats, lowest_break: float) -> Floats:
    """Interpolate lg R. Where some are zero, lg (R + e) with e below all that the map shows."""
    least = min(risk[risk > 0].min(initial=np.inf), lowest_break)
    offset = max(least / 10, 1e-300) if risk.min() == 0 else 0.0
    between = 10 ** inverse_distance(known, np.log10(risk + offset), wanted) - offset
    # Rounding must not take a plateau that lies exactly on a break below it.
    exact = np.unique(risk)
    above = exact[np.minimum(np.searchsorted(exact, between), len(exact) - 1)]
    between = np.where(np.isclose(between, above, rtol=1e-12, atol=0), above, between)
    return np.clip(between, risk.min(), risk.max())
