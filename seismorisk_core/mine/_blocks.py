"""The hazard of blocks at a stope, by the VNIMI method."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._common.arrays import Floats, Ints
from ._criteria import Criteria
from ._lattice import Lattice
from ._record import DAY, Record

B_SOURCES = ("block", "mine", "default")


def faded_energy(energy_j: ArrayLike, age_days: ArrayLike, window_days: float = 30.0) -> Floats:
    """What is left of an event's energy as it ages, in the VNIMI method of rating blocks of rock.

    E_cor = E exp(-3 t / T) (T - t) / T for an age t from 0 to the window T, and 0 outside it. It is
    a weight in the index F, and no law of physics.

    Parameters
    ----------
    energy_j : the radiated energy E, in joules.
    age_days : the age t. A negative age is an event yet to come.
    window_days : the window T.

    Returns
    -------
    Joules, in the shape to which the arguments broadcast.
    """
    age = np.asarray(age_days, dtype=float) / window_days
    inside = np.clip(age, 0, 1)
    return np.multiply(energy_j, np.exp(-3 * inside) * (1 - inside)) * (age >= 0)


@dataclass(frozen=True)
class Blocks:
    """Every block with an event in the window, by rising ``key``. ``events`` counts them all."""

    key: Ints
    events: Ints
    n: Ints
    d: Floats
    b: Floats
    b_source: Ints
    f: Floats
    max_energy: Floats
    level: Ints


def rate_blocks(record: Record, at: np.datetime64, criteria: Criteria, lattice: Lattice) -> Blocks:
    """F = (N + D) / b in each block, and its level, from the events up to the moment ``at``."""
    window = record.window(at, criteria.window)
    by_energy = _rising(record.energy[window])
    energy = record.energy[window][by_energy]
    faded = faded_energy(energy, ((at - record.time[window]) / DAY)[by_energy], criteria.window)
    mine_b = _slopes(energy, np.zeros(len(energy), np.intp), np.array([len(energy)]), criteria)[0]

    keys = lattice.blocks_over(lattice.tile(record.xyz[window])[by_energy]).T.ravel()
    keys, order = _sorted(keys)
    event = order // lattice.grids if lattice.grids > 1 else order
    energy, faded = energy[event], faded[event]
    is_first = np.diff(keys, prepend=-1) > 0
    block, key = np.cumsum(is_first) - 1, keys[is_first]
    events = np.bincount(block)
    counted = faded > criteria.e_min
    n = np.bincount(block[counted], minlength=len(key))
    d = np.bincount(block[counted], np.sqrt(faded[counted] / criteria.e_k), len(key)).astype(float)
    b = _slopes(energy, block, events, criteria)
    b_source = np.where(np.isnan(b), 2 if np.isnan(mine_b) else 1, 0)
    b = np.clip(
        np.choose(b_source, [b, mine_b, criteria.b_default]),
        criteria.b_range[0],
        criteria.b_range[1],
    )
    f, max_energy = (n + d) / b, energy[np.cumsum(events) - 1]
    level = levels(f, max_energy, *criteria.limits(lattice.plan))
    return Blocks(key, events, n, d, b, b_source, f, max_energy, level)


def _rising(energy: Floats) -> Ints:
    """The order of the energies. Their leading bits give it nearly, and the rest is then quick."""
    leading = np.ascontiguousarray(energy, float).view(np.int64) >> len(energy).bit_length() + 2
    order = _sorted(leading)[1]
    return order[np.argsort(energy[order], kind="stable")]


def _sorted(keys: Ints) -> tuple[Ints, Ints]:
    """The keys in order, and where each was. Sorting both as one number is ten times as fast."""
    bits = len(keys).bit_length()
    if int(np.abs(keys).max(initial=0)).bit_length() + bits > 62:
        order = np.argsort(keys, kind="stable")
        return keys[order], order
    both = np.sort(keys.astype(np.int64) << bits | np.arange(len(keys)))
    return both >> bits, both & ((1 << bits) - 1)


def levels(
    f: Floats, max_energy: Floats, f_limits: tuple[float, ...], energy_limits: tuple[float, ...]
) -> Ints:
    """The higher of the level by F, from its limit on, and that by an event above its limit."""
    # Rounding in a sum must not keep a block that is on a limit below it.
    by_f = np.searchsorted(f_limits, f * (1 + 1e-13), side="right")
    return np.maximum(by_f, np.searchsorted(energy_limits, max_energy, side="left"))


def _slopes(energy: Floats, block: Ints, events: Ints, criteria: Criteria) -> Floats:
    """The least-squares b of each block, or NaN. Events come by block, then by rising energy."""
    blocks = len(events)
    in_range = (energy >= criteria.e_min) & (energy <= criteria.e_cr)
    is_new = (np.diff(energy, prepend=-1) != 0) | (np.diff(block, prepend=-1) != 0)
    point = np.flatnonzero(in_range & is_new)
    owner = block[point]
    points = np.bincount(owner, minlength=blocks)
    x, y = np.log10(energy[point]), np.log10(np.cumsum(events)[owner] - point)
    x -= (np.bincount(owner, x, blocks) / np.maximum(points, 1))[owner]
    spread = np.bincount(owner, x * x, blocks)
    enough = np.bincount(block[in_range], minlength=blocks) >= criteria.b_events
    enough &= (points >= criteria.b_energies) & (spread > 0)
    slope = np.full(blocks, np.nan)
    return np.abs(np.divide(np.bincount(owner, x * y, blocks), spread, out=slope, where=enough))


def worst_blocks(blocks: Blocks, lattice: Lattice, in_plan: bool) -> tuple[Ints, Ints]:
    """Each tile that a block covers, or each column of tiles, and the index of its worst block."""
    order = np.lexsort((blocks.max_energy, blocks.f, blocks.level))[::-1]
    tiles = lattice.tiles_of(blocks.key[order]).T.ravel()
    keys, first = np.unique(lattice.column(tiles) if in_plan else tiles, return_index=True)
    return keys, order[first // lattice.grids]
