"""A plan of strengthening: which types become which, at what cost, and what the budget buys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._common import bad_input, count, percent, rounded, short, tr
from ..._common.arrays import Bools, Floats
from ...io.table import Table
from ...risk import BUILDING_TYPES, best_within, by_worth
from .._engine import Picture, Run, assume
from ..declarations.values import pairs
from ._settlements import building_type


@dataclass(frozen=True)
class Costs:
    """Of strengthening each place; 0 where it has nothing to strengthen."""

    cost: Floats
    budget: float | None


def targets_of(given: Any) -> list[int]:
    """The type that each type becomes."""
    targets, seen = list(range(len(BUILDING_TYPES))), set()
    for pair in pairs(given, "=", "--upgrade", "a=c8,b=c8").items():
        for text in pair:
            if building_type(str(text)) not in BUILDING_TYPES:
                raise bad_input(
                    '--upgrade: "{text}" is no building type. They are {types}.',
                    text=text,
                    types=", ".join(BUILDING_TYPES),
                )
        old, new = (BUILDING_TYPES.index(building_type(text)) for text in pair)
        if new <= old:
            raise bad_input("--upgrade: {new} is no stronger than {old}.", new=pair[1], old=pair[0])
        if old in seen:
            raise bad_input("--upgrade: the type {type} is given twice.", type=BUILDING_TYPES[old])
        targets[old] = new
        seen.add(old)
    return targets


def moved_share(shares: Floats, targets: list[int]) -> Floats:
    return shares @ (np.array(targets) != np.arange(len(targets)))


def read_costs(run: Run[Any], table: Table, area_m2: Floats, is_moved: Bools) -> Costs | None:
    """From the column cost, or else --cost for each square metre that is strengthened."""
    price, budget = run.options.cost, run.options.budget
    if price is None and "cost" not in table:
        if budget is not None:
            raise bad_input("--budget needs --cost, or a column cost.")
        return None
    cost = table.numbers("cost", 0, required=False)
    if price is not None:
        cost = np.where(np.isnan(cost), price * area_m2, cost)
    if budget is not None:
        table.refuse(
            is_moved & np.isnan(cost),
            None,
            "its cost is not known. Give its cost, or its floor area and --cost.",
        )
    if not is_moved.any():
        raise bad_input("--upgrade changes nothing, since there are no buildings of those types.")
    if budget is not None and budget < (least := cost[is_moved].min()):
        raise bad_input(
            "--budget {budget} is too small for anything: the cheapest costs {least}.",
            budget=rounded(budget, 9),
            least=rounded(np.ceil(least), 12),
        )
    return Costs(np.where(is_moved, cost, 0), budget)


def selected(costs: Costs, saved: Floats) -> Bools:
    return best_within(saved, costs.cost, np.inf if costs.budget is None else costs.budget)


def plan_in_words(costs: Costs, saved: Floats, chosen: Bools, noun: tuple[str, ...]) -> str:
    if costs.budget is not None:
        assume("The plan is the set that saves the most lives a year within the budget.")
    if not chosen.any():
        return tr("Nothing that the budget can buy saves any lives.")
    return tr(
        "The plan strengthens {places} for {spent}, and saves about {saved} lives a year: {share} "
        "of all that this upgrade could save.",
        places=count(int(chosen.sum()), *noun),
        spent=short(costs.cost[chosen].sum()),
        saved=rounded(saved[chosen].sum()),
        share=percent(saved[chosen].sum() / np.nansum(saved)),
    )


def curve_of(costs: Costs, saved: Floats) -> Floats:
    """Rows of the money spent and the lives saved, in the order of worth."""
    order = by_worth(saved, costs.cost)
    return np.cumsum(np.r_[[(0, 0)], np.c_[costs.cost[order], saved[order]]], axis=0)


def curve_picture(costs: Costs, saved: Floats, chosen: Bools) -> Picture:
    from ._plots import budget_plot

    plan = costs.cost[chosen].sum(), saved[chosen].sum()
    caption = tr("What any budget would save, if spent where it does most.")
    return Picture(lambda: budget_plot(curve_of(costs, saved), plan), caption, "budget.png")
