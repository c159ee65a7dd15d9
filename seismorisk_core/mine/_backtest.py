"""How maps made from the past alone would have met the large events that came next."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._common.arrays import Bools, Floats, Ints
from ._blocks import Blocks, levels, rate_blocks
from ._criteria import DANGEROUS, Criteria
from ._lattice import Lattice
from ._record import DAY, Record


@dataclass(frozen=True)
class Outcome:
    """A false alarm is one block on alarm for one step, with no large event in it."""

    hits: int
    misses: int
    false_alarms: int
    alarm_share: float

    @property
    def caught(self) -> float:
        return self.hits / (self.hits + self.misses) if self.hits + self.misses else np.nan


@dataclass(frozen=True)
class Trial:
    """A row for each active block at each step, and the row in which each large event fell.

    ``struck`` is -1 for an event in a block that was not active, which no alarm could catch.
    """

    f: Floats
    max_energy: Floats
    events: Floats
    struck: Ints

    def alarms(self, criteria: Criteria, plan: bool) -> Bools:
        return levels(self.f, self.max_energy, *criteria.limits(plan)) >= DANGEROUS

    def outcome(self, alarm: Bools) -> Outcome:
        hit = self.struck[np.append(alarm, False)[self.struck]]
        share = float(alarm.mean()) if len(alarm) else 0.0
        false_alarms = int(alarm.sum()) - len(np.unique(hit))
        return Outcome(len(hit), len(self.struck) - len(hit), false_alarms, share)

    def molchan(self, score: Floats) -> Floats:
        """Rows of (share of active blocks on alarm, share of events missed), as the limit falls."""
        struck = np.sort(score[self.struck[self.struck >= 0]])
        limits, ranked = np.unique(struck)[::-1], np.sort(score)
        # Just above each limit and then on it, since blocks with equal scores come in together.
        share, caught = (
            np.c_[
                tuple(len(v) - np.searchsorted(v, limits, side) for side in ("right", "left"))
            ].ravel()
            for v in (ranked, struck)
        )
        curve = np.c_[share / max(len(score), 1), 1 - caught / max(len(self.struck), 1)]
        return np.vstack([(0, 1), curve, (1, curve[-1, 1] if len(curve) else 1)])

    def caught_at(self, score: Floats, alarm_share: float) -> float:
        """The share caught by the limit that puts this share of the active blocks on alarm."""
        share, missed = self.molchan(score).T
        return 1 - float(np.interp(alarm_share, share, missed))


def run_trial(
    record: Record,
    maps: Iterable[tuple[np.datetime64, Blocks]],
    step: np.timedelta64,
    large: float,
    lattice: Lattice,
) -> Trial:
    """Set each map against the events above ``large`` in the step that follows it."""
    scores, struck, rows = [np.empty((0, 3))], [np.empty(0, np.intp)], 0
    for at, blocks in maps:
        if at >= record.time[-1]:
            continue  # nothing is known of what came next
        keys, values = blocks.key, np.c_[blocks.f, blocks.max_energy, blocks.events]
        if lattice.grids > 1:
            # Overlapping blocks are counted by tiles, each as bad as the worst block over it.
            keys, tile = np.unique(lattice.tiles_of(keys).ravel(), return_inverse=True)
            spread, values = np.tile(values, (lattice.grids, 1)), np.zeros((len(keys), 3))
            np.maximum.at(values, tile, spread)
        ahead = record.between(at, at + step)
        tiles = lattice.tile(record.xyz[ahead][record.energy[ahead] > large])
        place = np.searchsorted(keys, tiles)
        struck.append(np.where(np.append(keys, -2)[place] == tiles, rows + place, -1))
        scores.append(values)
        rows += len(keys)
    f, max_energy, events = np.concatenate(scores).T
    return Trial(f, max_energy, events, np.concatenate(struck))


def daily_trial(
    record: Record, since: np.datetime64, criteria: Criteria, lattice: Lattice
) -> Trial:
    """With a map for each day from then on."""
    moments = np.arange(since, record.time[-1], DAY)
    maps = ((at, rate_blocks(record, at, criteria, lattice)) for at in moments)
    return run_trial(record, maps, DAY, criteria.large, lattice)
