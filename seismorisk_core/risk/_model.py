"""The loss model: every table that turns intensity into losses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common.arrays import Floats
from .._common.checks import checked_number, checked_table
from .._common.errors import InputError
from .._common.language import tr
from ..shaking import IntensityEquation
from ._damage import BUILDING_TYPES, DamageLaws, shifted


@dataclass(frozen=True)
class Calibration:
    """What a fit to recorded deaths adds to a model, and the evidence behind it.

    ``event_range`` holds the 10% and 90% points of (recorded + 1) / (predicted + 1), and
    ``mean_range`` those of total recorded over total predicted.
    """

    shift: float
    factor: float
    countries: Mapping[str, float]
    event_range: tuple[float, ...] = (1.0, 1.0)
    mean_range: tuple[float, ...] = (1.0, 1.0)
    magnitudes: tuple[float, ...] = (0.0, 10.0)
    fitted_on: str = ""

    def factors(self, countries: np.ndarray) -> Floats:
        """The factor on casualties at each place, by its country's code."""
        return self.factor * np.array([self.countries.get(code, 1.0) for code in countries])

    def around(self, deaths: Floats) -> tuple[Floats, Floats]:
        """The 80% range of one earthquake's deaths."""
        low, high = ((deaths + 1) * ratio - 1 for ratio in self.event_range)
        return np.clip(low, 0, deaths), np.maximum(high, deaths)


def scaled(row: tuple[float, ...], factors: Floats) -> Floats:
    """Casualty shares by grade, times each factor, but never above those of the worst grade."""
    return np.minimum(np.multiply.outer(factors, row), max(row))


@dataclass(frozen=True)
class LossModel:
    """The tables of a model file. ``killed``, ``injured`` and ``repair_cost`` go by grade."""

    name: str
    laws: DamageLaws
    killed: tuple[float, ...]
    injured: tuple[float, ...]
    repair_cost: tuple[float, ...]
    mix_populations: tuple[float, ...]
    mixes: tuple[tuple[float, ...], ...]
    hours: tuple[float, ...]
    indoors: tuple[float, ...]
    equation: IntensityEquation | None = None
    scatter: float = 0.0
    calibration: Calibration | None = None

    def __post_init__(self) -> None:
        if np.any(np.add(self.killed, self.injured) > 1 + 1e-9):
            raise InputError(
                tr("losses.killed and losses.injured add up to more than 1 in a grade.")
            )
        if self.mix_populations[:1] != (0,) or np.any(np.diff(self.mix_populations) <= 0):
            raise InputError(tr("the from_population of default_mix must start at 0 and rise."))
        if np.any(np.diff(self.hours, append=24) <= 0):
            raise InputError(tr("indoors.from_hour must rise, and stay under 24."))

    @property
    def shifted_laws(self) -> DamageLaws:
        """The laws with the calibration's shift of intensity."""
        return shifted(self.laws, self.calibration.shift) if self.calibration else self.laws

    def casualties(self, countries: np.ndarray) -> tuple[Floats, Floats]:
        """The shares killed and injured by grade; by place and grade for a calibrated model."""
        if self.calibration is None:
            return np.array(self.killed), np.array(self.injured)
        factors = self.calibration.factors(countries)
        killed = scaled(self.killed, factors)
        return killed, np.minimum(scaled(self.injured, factors), 1 - killed)

    def mix_by_population(self, population: Floats) -> Floats:
        """The building shares assumed for settlements of each size."""
        return np.array(self.mixes)[np.searchsorted(self.mix_populations, population, "right") - 1]

    def share_indoors(self, hour: float | None = None) -> float:
        """The share of people indoors at a local hour, or the day's mean."""
        if hour is None:
            lengths = np.diff(self.hours, append=self.hours[0] + 24)
            return float(np.average(self.indoors, weights=lengths))
        # Before the first hour, index -1 is the period that began the evening before.
        return self.indoors[int(np.searchsorted(self.hours, hour % 24, "right")) - 1]


def mix_from(shares: Mapping[str, Any], where: str) -> tuple[float, ...]:
    """Shares by type name, in any unit, as six fractions."""
    checked_table(shares, where, optional=BUILDING_TYPES)
    values = [checked_number(shares.get(kind, 0), f"{where} {kind}") for kind in BUILDING_TYPES]
    if sum(values) == 0:
        raise InputError(tr("{where} has no share above zero.", where=where))
    return tuple(value / sum(values) for value in values)
