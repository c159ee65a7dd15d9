"""How many large events to expect in the coming hours, and where. All of it is our own.

The mine's total is a weighted mean of its recent rates. It is shared among the blocks by a sum of
past events, each faded by its age and blurred over the blocks about it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from .._common import tr
from .._common.arrays import Floats, Ints
from .._common.limits import MOST_CELLS, within
from ._record import DAY, Record

SIZES = ("most events", "strong events", "moment")
AGES_DAYS = (0.5, 2.0, 6.0, 30.0, 3650.0)
RATE_DAYS = (0.1, 0.5, 2.0, 8.0, 30.0, 365.0)
_MEAN_SHARE, _RATIO_DAYS, _RATIO_EVENTS = 0.02, 20.0, 10
_MOST_BLOCKS = 4_000_000


@dataclass(frozen=True)
class Target:
    """Events above ``large`` joules, in the next ``hours``, in cubes or columns of ``edge``."""

    large: float
    hours: float
    edge: float
    plan: bool


@dataclass(frozen=True)
class Forecast:
    """It is fitted on the events above ``above`` joules, of which ``share`` are large.

    ``rates`` weighs the rates of those events, and then of all events by their size, over each of
    ``RATE_DAYS``. ``terms`` has rows of a place in ``SIZES``, one in ``AGES_DAYS``, the blur in
    plan and in height, and a weight. ``shape`` is that of the count's negative binomial law.
    """

    target: Target
    above: float
    share: float
    usual_moment: float
    mean_rate: float
    mean_ratio: float
    rates: Floats
    shape: float
    terms: Floats

    def chance(self, expected: Floats | float) -> Floats:
        """Of one event or more. It is under Poisson's, since events come in clusters."""
        return -np.expm1(-self.shape * np.log1p(np.divide(expected, self.shape)))

    def totals(self, record: Record, moments: np.ndarray) -> Floats:
        """The events above ``above`` to expect after each moment."""
        rates = recent_rates(record, moments, self.above, self.mean_ratio) @ self.rates
        return ((1 - _MEAN_SHARE) * rates + _MEAN_SHARE * self.mean_rate) * self.target.hours / 24


def size_of(energy: Floats, above: float) -> Floats:
    return np.minimum(energy / above, 1) ** 0.75


def _lengths(record: Record, moments: np.ndarray, ages: Floats) -> Floats:
    """How many days of record a faded sum holds: (moment, age)."""
    known = np.maximum((moments - record.time[0]) / DAY, 1 / 24)
    return -ages * np.expm1(-known[:, None] / ages)


def recent_rates(record: Record, moments: np.ndarray, above: float, ratio: float) -> Floats:
    """Events a day, by each way of reckoning. Each comes to the true total in the long run."""
    record, ages = record.until(moments[-1]), np.array([*RATE_DAYS, _RATIO_DAYS])
    step = np.searchsorted(moments, record.time)
    age, steps = (moments[step] - record.time) / DAY, len(moments)
    weights = (record.energy > above, size_of(record.energy, above))
    sums = np.array(
        [[np.bincount(step, w * np.exp(-age / a), steps) for a in ages] for w in weights]
    )
    for index, passed in enumerate(np.diff(moments) / DAY):
        sums[..., index + 1] += sums[..., index] * np.exp(-passed / ages)
    large, sized = sums.transpose(0, 2, 1)
    sized = sized * (large[:, -1:] + _RATIO_EVENTS) / (sized[:, -1:] + _RATIO_EVENTS / ratio)
    lengths = _lengths(record, moments, ages)
    return np.c_[(large / lengths)[:, :-1], (sized / lengths)[:, :-1]]


class Past:
    """A record's events, gathered in tiles of half a block in plan, in the order of their use.

    Places are counted in blocks from the ``origin``. Columns have one height, 0.
    """

    def __init__(
        self, record: Record, target: Target, origin: Sequence[float], above: float, moment: float
    ) -> None:
        self.record, self.target, self.origin = record, target, np.array(origin)
        parts = np.array([2, 2, 1])
        cells = np.floor(self.in_blocks(record.xyz) * parts)
        found = [np.unique(axis, return_inverse=True) for axis in cells.T]
        self.axes = [(values + 0.5) / part for (values, _), part in zip(found, parts, strict=True)]
        shape = tuple(map(len, self.axes))
        within(
            np.prod(shape, dtype=float),
            MOST_CELLS,
            tr("the forecast would need {} cells"),
            tr("Take a larger --edge."),
        )
        keys = np.ravel_multi_index([place for _, place in found], shape)
        keys, first, tile = np.unique(keys, return_index=True, return_inverse=True)
        order = np.argsort(first)
        self._tile, self._first = np.argsort(order)[tile], first[order]
        self.tiles = np.array(np.unravel_index(keys[order], shape))
        share = record.energy / above
        by_moment = np.sqrt(share)
        if moment and record.moment is not None:
            by_moment = np.where(record.moment > 0, record.moment / moment, by_moment)
        share = np.minimum(share, 1)
        self._sizes = np.c_[share**0.4, share**1.5, share**0.6 * np.minimum(by_moment, 2)]

    def in_blocks(self, xyz: Floats) -> Floats:
        places = (xyz - self.origin) / self.target.edge
        return np.c_[places[:, :2], np.zeros(len(xyz))] if self.target.plan else places

    def states(self, moments: np.ndarray) -> Iterator[Floats]:
        """At each moment, the faded rates of the tiles used so far: (tile, size, age)."""
        ages, time, start = np.array(AGES_DAYS), self.record.time, 0
        sums, before = np.zeros((len(self._first), len(SIZES), len(ages))), moments[0]
        for moment, length in zip(moments, _lengths(self.record, moments, ages), strict=True):
            stop = int(np.searchsorted(time, moment, side="right"))
            used = sums[: np.searchsorted(self._first, stop)]
            used *= np.exp(-((moment - before) / DAY) / ages)
            tiles, tile = np.unique(self._tile[start:stop], return_inverse=True)
            faded = np.exp(-((moment - time[start:stop]) / DAY) / ages[:, None])
            for size, age in np.ndindex(sums.shape[1:]):
                sums[tiles, size, age] += np.bincount(
                    tile, self._sizes[start:stop, size] * faded[age]
                )
            start, before = stop, moment
            yield used / length

    def blurred(self, axis: int, edges: Floats, metres: Floats | float) -> Floats:
        """The share of each tile's blur that falls between these edges: (..., tile, block)."""
        if self.target.plan and axis == 2:
            return np.ones((*np.shape(metres), 1, len(edges) - 1))
        apart = (edges - self.axes[axis][:, None]) * self.target.edge
        return np.diff(scipy.special.ndtr(apart / np.asarray(metres)[..., None, None]), axis=-1)

    def _by_blur(self, state: Floats, terms: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Each blur along the three axes, with the share of the events that each tile spreads."""
        blurs, blur = np.unique(terms[:, 2:4], axis=0, return_inverse=True)
        weights = np.zeros((len(blurs), *state.shape[1:]))
        np.add.at(weights, (blur.ravel(), *terms[:, :2].T.astype(int)), terms[:, 4])
        shares = weights.reshape(len(blurs), -1) @ state.reshape(len(state), -1).T
        yield from zip(blurs[:, [0, 0, 1]], shares / max(shares.sum(), 1e-300), strict=True)

    def shares(self, state: Floats, terms: Floats, box: Ints) -> Floats:
        """Of the mine's total, in each block from the box's first row up to its second."""
        found = np.zeros(box[1] - box[0])
        for blur, own in self._by_blur(state, terms):
            grid = np.zeros(tuple(map(len, self.axes)))
            grid[tuple(self.tiles[:, : len(own)])] = own
            for axis in range(3):
                edges = np.arange(box[0, axis], box[1, axis] + 1.0)
                # As a matrix and its transpose, since tensordot would copy the grid.
                grid = grid.reshape(len(self.axes[axis]), -1).T @ self.blurred(
                    axis, edges, blur[axis]
                )
            found += grid.reshape(found.shape)
        return found

    def box_for(self, state: Floats, terms: Floats) -> Ints:
        """One that leaves out a negligible share, or as little as memory allows."""
        parts, reach = list(self._by_blur(state, terms)), 4 * terms[:, 2:4].max() / self.target.edge
        running = []
        for axis, places in enumerate(self.axes[: 3 - self.target.plan]):
            near = np.floor(np.r_[places - reach, places, places + reach + 1])
            edges = np.unique(np.r_[np.quantile(near, np.linspace(0, 1, 400)).round(), near[:1]])
            shares = sum(
                np.bincount(self.tiles[axis, : len(own)], own, len(places))
                @ self.blurred(axis, edges, blur[axis])
                for blur, own in parts
            )
            running.append((edges, np.cumsum(np.append(0, shares))))
        for tail in 3e-4 * 2.0 ** np.arange(11):
            ends = [
                edges[np.clip(np.searchsorted(sums, (tail, 1 - tail)) - (1, 0), 0, len(edges) - 1)]
                for edges, sums in running
            ]
            box = np.array([*ends, (0, 1)][:3], int).T
            if np.prod(box[1] - box[0], dtype=float) <= _MOST_BLOCKS:
                break
        size = np.prod(box[1] - box[0], dtype=float)
        within(
            size, MOST_CELLS, tr("the forecast would need {} cells"), tr("Take a larger --edge.")
        )
        return box


@dataclass(frozen=True)
class Outlook:
    """The large events to expect in the whole mine, and in each block from the ``corner`` on."""

    model: Forecast
    total: float
    corner: Floats
    expected: Floats

    def at(self, xyz: Floats, in_plan: bool) -> Floats:
        """In the block of each point; in plan, in the worst block of its column."""
        grid = self.expected.max(axis=2, keepdims=True) if in_plan else self.expected
        index = np.floor((np.nan_to_num(xyz) - self.corner) / self.model.target.edge).astype(int)
        index[:, 2] *= not (in_plan or self.model.target.plan)
        inside = np.asarray(((index >= 0) & (index < grid.shape)).all(axis=1))
        return np.where(inside, grid[tuple((index * inside[:, None]).T)], 0)

    def blocks(self, share: float, most: int) -> tuple[Floats, Floats]:
        """The centres and numbers of the worst blocks that hold this share. Columns have no z."""
        values = self.expected.ravel()
        order = np.argsort(-values, kind="stable")[:most]
        order = order[: np.searchsorted(np.cumsum(values[order]), share * self.total) + 1]
        index = np.transpose(np.unravel_index(order, self.expected.shape))
        centres = self.corner + (index + 0.5) * self.model.target.edge
        return centres * (1, 1, np.nan if self.model.target.plan else 1), values[order]


def outlook(record: Record, at: np.datetime64, model: Forecast, origin: Sequence[float]) -> Outlook:
    """From the events up to the moment ``at``, of which there must be one."""
    moments = np.array([at])
    past = Past(record.until(at), model.target, origin, model.above, model.usual_moment)
    state = next(past.states(moments))
    total, box = model.share * model.totals(record, moments)[0], past.box_for(state, model.terms)
    corner = past.origin + box[0] * model.target.edge
    return Outlook(model, float(total), corner, total * past.shares(state, model.terms, box))
