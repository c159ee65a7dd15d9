"""What to strengthen with the money that there is."""

import numpy as np
import scipy

from .._common.arrays import Bools, Floats, Ints

_NEAR_ENOUGH, _MOST_OPEN, _MOST_NODES = 0.002, 3000, 5000


def by_worth(saved: Floats, cost: Floats) -> Ints:
    """Those that save any lives, in the order of lives for money."""
    useful = np.flatnonzero((saved > 0) & (cost >= 0))
    return useful[np.lexsort((-saved[useful], cost[useful] / saved[useful]))]


def best_within(saved: Floats, cost: Floats, budget: float) -> Bools:
    """The set that saves the most lives, to a fraction of a per cent: the knapsack problem."""
    order, chosen = by_worth(saved, cost), np.zeros(len(saved), bool)
    order = order[cost[order] <= budget]
    lives, money = saved[order], cost[order]
    taken = np.cumsum(money) <= budget
    if not taken.all():
        first = int(taken.sum())
        price, left = lives[first] / money[first], budget - money[taken].sum()
        # No plan beats that which may strengthen a part of one building.
        bound = lives[taken].sum() + price * left
        for place in first + np.flatnonzero(money[first:] <= left):
            if money[place] <= left:
                taken[place], left = True, left - money[place]
        if (gap := bound - lives[taken].sum()) > _NEAR_ENOUGH * bound:
            taken = _improved(
                taken, lives / bound, money / budget, np.abs(lives - price * money) / gap
            )
    chosen[order[taken]] = True
    return chosen


def _improved(taken: Bools, lives: Floats, money: Floats, regret: Floats) -> Bools:
    """No better plan differs where the ``regret`` is over 1. The rest goes to a solver."""
    open_ = np.argsort(regret, kind="stable")[: min(np.sum(regret <= 1), _MOST_OPEN)]
    other = taken.copy()
    other[open_] = False
    found = scipy.optimize.milp(
        -lives[open_],
        integrality=np.ones(len(open_)),
        bounds=(0, 1),
        constraints=scipy.optimize.LinearConstraint(
            1e4 * money[open_], ub=1e4 * (1 - money[other].sum())
        ),
        options={"mip_rel_gap": _NEAR_ENOUGH, "node_limit": _MOST_NODES},
    )
    other[open_] = False if found.x is None else found.x > 0.5
    is_better = money[other].sum() <= 1 + 1e-12 and lives[other].sum() > lives[taken].sum()
    return other if is_better else taken
