"""The forecast on the last third of a record, which its fit has not seen, beside plain rivals."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from .._common.arrays import Floats, Ints, Progress
from ._blocks import rate_blocks
from ._criteria import Criteria
from ._forecast import Forecast
from ._forecast_fit import Evidence
from ._lattice import Lattice
from ._record import DAY, days

_COUNT_DAYS, _MOST_MAPS, _MOST_BLOCKS = 30, 150, 300_000
_CHANCES = (0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 1)


@dataclass(frozen=True)
class Skill:
    """``bits`` an event over the count in place, and ``time_bits`` over its mean in time.

    ``is_real`` if it beats the count, and also a map with no memory by twice its error.
    """

    events: int
    bits: float
    time_bits: float
    expected_over_seen: float
    is_real: bool


@dataclass(frozen=True)
class ForecastTrial:
    """``scores`` has a row for each way to rank blocks; ``chances``, for each band of chance."""

    split: np.datetime64
    skill: Skill
    scores: pd.DataFrame
    chances: pd.DataFrame


class _Score:
    """A ranking through the steps: its value at each event, and its values above 0 at each step."""

    def __init__(self, blocks: int) -> None:
        self.blocks, self.struck, self.values = blocks, list[Floats](), list[Floats]()
        self._ranks: list[Floats] = []

    def add(self, grid: Floats, struck: Ints, keep: bool = True) -> None:
        values, own = np.sort(grid[grid > 0]), grid[struck]
        self.struck.append(own)
        self.values.append(values if keep else values.sum(keepdims=True))
        over, level = (len(values) - np.searchsorted(values, own, s) for s in ("right", "left"))
        self._ranks.append(np.c_[over, np.where(own > 0, level, self.blocks)] / self.blocks)

    def caught(self, share: float) -> float:
        """In this share of the blocks. Equal ones come in by lot."""
        over, level = np.concatenate(self._ranks).T
        return float(np.clip((share - over) / (level - over), 0, 1).mean())

    def bits(self, floor: float = 1e-30, power: float = 1) -> Floats:
        """For each step, the sum of lg2 of the share that each event's block was given."""
        return np.array(
            [
                np.log2((own + floor) ** power / total).sum()
                for own, values in zip(self.struck, self.values, strict=True)
                for total in [
                    np.sum((values + floor) ** power) + (self.blocks - len(values)) * floor**power
                ]
            ]
        )

    def best_bits(self) -> Floats:
        """A count or F is no chance, so it gets the floor and the power that suit it best."""
        best = scipy.optimize.minimize(
            lambda q: -self.bits(np.exp(q[0]), q[1]).sum(), (0, 1), bounds=((-9, 9), (0, 4))
        ).x
        return self.bits(np.exp(best[0]), best[1])


def _area(evidence: Evidence) -> Ints:
    """One box for every step and every score, which holds nearly all of the record's events."""
    places = evidence.past.in_blocks(evidence.record.xyz)
    for tail in 0.002 * 2.0 ** np.arange(8):
        box = np.floor(np.quantile(places, (tail, 1 - tail), axis=0)).astype(int) + np.c_[[0, 1]]
        if np.prod(box[1] - box[0], dtype=float) <= _MOST_BLOCKS:
            break
    return box


def forecast_trial(
    evidence: Evidence, criteria: Criteria, progress: Progress
) -> ForecastTrial | None:
    """None if no large event fell in the part that is tested."""
    record, past, target = evidence.record, evidence.past, evidence.target
    first, box = 2 * len(evidence.moments) // 3, _area(evidence)
    model, steady = evidence.fit(first), evidence.fit(first, steady=True)
    shape, criteria = tuple(box[1] - box[0]), replace(criteria, edge=target.edge)
    lattice = Lattice(record.xyz, target.edge, tuple(past.origin), target.plan, overlap=False)

    def blocks_of(xyz: Floats) -> tuple[Ints, np.ndarray]:
        index = np.floor(past.in_blocks(xyz)).astype(int) - box[0]
        inside = ((index >= 0) & (index < shape)).all(axis=1)
        return np.ravel_multi_index(tuple(index[inside].T), shape), inside

    later, seen = evidence.moments[first:], evidence.seen[first:]
    totals, size = model.totals(record, later), int(np.prod(shape))
    steps = np.unique(np.linspace(0, len(later) - 1, _MOST_MAPS).astype(int))
    scores = {name: _Score(size) for name in ("forecast", "steady", "f", "count")}
    bands = np.zeros((3, len(_CHANCES) - 1))
    for step, state in zip(steps, past.states(later[steps]), strict=True):
        struck = blocks_of(record.xyz[evidence.events[evidence.step == first + step]])[0]
        shares, plain = (past.shares(state, each.terms, box).ravel() for each in (model, steady))
        scores["forecast"].add(shares, struck, keep=False)
        scores["steady"].add(plain, struck, keep=False)
        rated = rate_blocks(record, later[step], criteria, lattice)
        blocks, inside = blocks_of(lattice.corner(rated.key) + target.edge / 2)
        scores["f"].add(np.bincount(blocks, rated.f[inside], size).astype(float), struck)
        recent = blocks_of(record.xyz[record.window(later[step], _COUNT_DAYS)])[0]
        scores["count"].add(np.bincount(recent, minlength=size).astype(float), struck)
        bands += _bands(model.chance(totals[step] * shares), np.bincount(struck, minlength=size))
        progress((step + 1) / len(later))
    if not (events := sum(map(len, scores["count"].struck))):
        return None
    bits = {n: s.best_bits() if n in ("f", "count") else s.bits() for n, s in scores.items()}
    rows = [
        (name, (bits[name] - bits["count"]).sum() / events, score.caught(0.01), score.caught(0.02))
        for name, score in scores.items()
    ]
    in_time, over_steady = _time_bits(evidence, model, later, totals, seen)
    # In place and in time together, step by step, since one step's events go together.
    gains = bits["forecast"] - bits["steady"] + over_steady[steps]
    is_real = gains.mean() > 2 * gains.std() / np.sqrt(len(gains)) and rows[0][1] + in_time > 0
    skill = Skill(events, rows[0][1], in_time, totals.sum() / seen.sum(), bool(is_real))
    chances = [
        pd.DataFrame({"scale": scale, "cases": n, "given": given / n, "happened": hit / n})
        for scale, sums in (("block", bands), ("mine", _bands(model.chance(totals), seen)))
        for n, given, hit in [sums[:, sums[0] > 0]]
    ]
    table = pd.DataFrame(rows, columns=["score", "bits", "caught_1", "caught_2"])
    return ForecastTrial(later[0], skill, table, pd.concat(chances, ignore_index=True))


def _bands(chance: Floats, seen: Ints) -> Floats:
    """For each band of chance: how often it was given, its sum, and how often an event came."""
    band, bands = np.searchsorted(_CHANCES[1:-1], chance), len(_CHANCES) - 1
    return np.array([np.bincount(band, each, bands) for each in (None, chance, seen > 0)], float)


def _time_bits(
    evidence: Evidence, model: Forecast, later: np.ndarray, totals: Floats, seen: Ints
) -> tuple[float, Floats]:
    """The gain for an event over the mean of 30 days; and for each step, over that of all time."""
    time = evidence.record.time
    large, known = time[evidence.record.energy > evidence.above], (later - time[0]) / DAY
    ever = np.searchsorted(large, later, side="right")
    lately = ever - np.searchsorted(large, later - days(_COUNT_DAYS), side="right")

    def gain_over(events: Ints, length: Floats) -> Floats:
        other = (events + 0.5) / length * model.target.hours / 24
        return (seen * np.log(totals / other) - totals + other) / np.log(2)

    over_month = gain_over(lately, np.minimum(known, _COUNT_DAYS))
    return float(over_month.sum() / seen.sum()), gain_over(ever, known)
