"""What to build, and what to strengthen, from the risk in each type of building."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._common.arrays import Floats, Ints
from ._damage import BUILDING_TYPES


def weakest_type(by_type: Floats, acceptable: float) -> Ints:
    """Each place's first type that meets the acceptable risk, or one past the last."""
    return np.argmax(np.c_[by_type <= acceptable, np.ones(len(by_type))], axis=1)


@dataclass(frozen=True)
class Upgrade:
    """For each place: a resident's risk ``before`` and ``after``, and lives ``saved`` a year.

    ``gain`` is those for each resident ``rehoused``. ``order`` lists the places by it, best first.
    """

    before: Floats
    after: Floats
    rehoused: Floats
    saved: Floats
    gain: Floats
    order: Ints


def upgrade(
    by_type: Floats, shares: Floats, population: Floats, targets: Sequence[int], share: float
) -> Upgrade:
    """Once ``share`` of the buildings of each type has become its target."""
    moves = np.eye(len(BUILDING_TYPES))[list(targets)]
    new_shares = (1 - share) * shares + share * shares @ moves
    before, after = ((by_type * mix).sum(axis=1) for mix in (shares, new_shares))
    rehoused = share * shares @ (1 - moves.diagonal()) * population
    saved = (before - after) * population
    gain = np.divide(saved, rehoused, out=0 * saved, where=rehoused > 0)
    return Upgrade(before, after, rehoused, saved, gain, np.lexsort((-saved, -gain)))
