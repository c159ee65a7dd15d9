"""A town's buildings: their types from their walls, and the people in them. All of it is ours."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common import bad_input, tr
from .._common.arrays import Bools, Floats, Ints
from .._common.checks import checked_table
from ._model import BUILDING_TYPES

# Of the residents' time indoors, the most spent away from home: on average, and at one hour.
_MOST_AWAY, _MOST_AWAY_AT_ONCE = 0.4, 0.8
# "Нежилое" holds "жилое", and means the opposite.
_NOT = r"(?<!не)(?<!non-)"


@dataclass(frozen=True)
class Wall:
    """``types`` are places in ``BUILDING_TYPES``: with no design, and designed for 7, 8 and 9."""

    words: tuple[str, ...]
    types: tuple[int, ...]


@dataclass(frozen=True)
class Use:
    """A home has no ``square_metres`` of its own."""

    words: tuple[str, ...]
    name: str
    square_metres: float | None = None
    hours: tuple[float, float] = (0, 24)
    days: float = 7

    def presence(self, hour: float | None) -> float:
        """The share of the time that it is full; or whether it is, at an hour of a working day."""
        start, end = self.hours
        if hour is None:
            return (end - start) / 24 * self.days / 7
        return float(start <= hour % 24 < end)


@dataclass(frozen=True)
class Rules:
    floor_share: float
    resident_m2: float
    walls: list[Wall]
    uses: list[Use]


def first_rule(rules: Sequence[Wall | Use], cell: str) -> int:
    """The place of the first that has a word of the cell, or -1."""
    cell = cell.casefold().replace("ё", "е")
    for place, rule in enumerate(rules):
        for word in rule.words:
            if re.search((r"(?<![^\W_])" if len(word) <= 3 else _NOT) + re.escape(word), cell):
                return place
    return -1


def rules_from(tables: Mapping[str, Any]) -> Rules:
    checked_table(tables, tr("the rules"), "format", "areas", "walls", optional=("uses",))
    areas = checked_table(tables["areas"], "areas", "floor_share", "resident")
    sizes = [_positive(areas[key], f"areas.{key}") for key in ("floor_share", "resident")]
    walls, uses = (
        [*own] if isinstance(own := tables.get(key, []), list) else [own]
        for key in ("walls", "uses")
    )
    return Rules(sizes[0], sizes[1], list(map(_wall, walls)), list(map(_use, uses)))


def _positive(value: Any, key: str, most: float = np.inf) -> float:
    if type(value) not in (int, float) or not 0 < value <= most:
        raise bad_input("{key} must be above 0.", key=key)
    return float(value)


def _words(table: Mapping[str, Any], key: str) -> tuple[str, ...]:
    words = table["words"]
    if not isinstance(words, list) or not all(isinstance(word, str) and word for word in words):
        raise bad_input('{key} must be a list of words, such as ["brick"].', key=f"{key}.words")
    return tuple(word.casefold().replace("ё", "е") for word in words)


def _wall(table: Any) -> Wall:
    table = checked_table(table, "walls", "words", "type", optional=("designed",))
    designed = table.get("designed", [table["type"]] * 3)
    kinds = [table["type"], *designed] if isinstance(designed, list) else []
    if len(kinds) != 4 or any(kind not in BUILDING_TYPES for kind in kinds):
        raise bad_input(
            "walls needs one type and three designed ones, each of: {types}.",
            types=", ".join(BUILDING_TYPES),
        )
    return Wall(_words(table, "walls"), tuple(map(BUILDING_TYPES.index, kinds)))


def _use(table: Any) -> Use:
    table = checked_table(
        table, "uses", "name", "words", optional=("square_metres", "hours", "days")
    )
    if "square_metres" not in table:
        return Use(_words(table, "uses"), str(table["name"]))
    hours, days = table.get("hours", [0, 24]), table.get("days", 7)
    is_span = isinstance(hours, list) and [type(h) in (int, float) for h in hours] == [True] * 2
    if not (
        is_span and 0 <= hours[0] < hours[1] <= 24 and type(days) in (int, float) and 0 < days <= 7
    ):
        raise bad_input("uses needs hours such as [8, 16], and days from 1 to 7.")
    room = _positive(table["square_metres"], "uses.square_metres")
    return Use(_words(table, "uses"), str(table["name"]), room, (hours[0], hours[1]), days)


def mixed_by_height(kind: Ints, storeys: Floats) -> Floats:
    """(building, type). One of unknown ``kind``, -1, has the mix of the known of its height."""
    shares, is_known = np.eye(len(BUILDING_TYPES))[kind], kind >= 0
    heights, height = np.unique(storeys[is_known], return_inverse=True)
    mixes = np.zeros((len(heights), len(BUILDING_TYPES)))
    np.add.at(mixes, (height, kind[is_known]), 1)
    nearest = np.abs(storeys[~is_known, None] - heights).argmin(axis=1)
    shares[~is_known] = (mixes / mixes.sum(axis=1, keepdims=True))[nearest]
    return shares


def time_inside(
    occupants: Floats, is_home: Bools, presence: Floats, indoors: float, at_once: bool
) -> tuple[Floats, float]:
    """The share of the time that each building's occupants are in it, and how far others were cut.

    Whoever is at school or at work is taken from the homes, so that the town's total is kept.
    """
    residents, away = occupants[is_home].sum(), (occupants * presence)[~is_home].sum()
    if not residents:
        return np.where(is_home, indoors, presence), 1.0
    most = (_MOST_AWAY_AT_ONCE if at_once else _MOST_AWAY) * indoors * residents
    cut = min(most / away, 1.0) if away else 1.0
    return np.where(is_home, indoors - cut * away / residents, cut * presence), cut
