"""The loss model: every table that turns intensity into losses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._common import bad_input
from .._common.arrays import Floats
from .._common.checks import checked_number, checked_table
from ..shaking import REGIONS, Attenuation, Equation
from ._damage import BUILDING_TYPES, DamageLaws, shifted


@dataclass(frozen=True)
class DeathRecord:
    """What a calibration was fitted on. ``years`` are the first and the last, if known."""

    earthquakes: int
    years: tuple[int, ...]
    countries: tuple[str, ...]
    settlements: str


@dataclass(frozen=True)
class Calibration:
    """What a fit to recorded deaths adds to a model, and the evidence behind it.

    ``event_range`` holds the 10% and 90% points of (recorded + 1) / (predicted + 1), and
    ``mean_range`` those of total recorded over total predicted.
    ``fitted_on`` may be a user's own words.
    """

    shift: float
    factor: float
    countries: Mapping[str, float]
    event_range: tuple[float, ...] = (1.0, 1.0)
    mean_range: tuple[float, ...] = (1.0, 1.0)
    magnitudes: tuple[float, ...] = (0.0, 10.0)
    fitted_on: DeathRecord | str = ""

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


@dataclass(frozen=True, kw_only=True)
class LossModel:
    """The tables that turn intensity into damage, casualties and cost.

    Get one from ``api.loss_model``, change it with ``dataclasses.replace``, and give it to a job as
    ``model``. Deaths are people x the share indoors x the sum over damage grades d of P(d) x
    killed[d]. The standard model is that of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov
    (2015), and runs high against recorded deaths.

    Parameters
    ----------
    name : what reports call it.
    laws : the damage laws. ``shifted_laws`` are those that a calibrated model applies.
    killed, injured : shares of the people inside a building of each grade, 1 to 5.
    repair_cost : the share of a building's value, for each grade.
    mix_populations, mixes : from each population up, the shares of ``BUILDING_TYPES`` to assume.
    hours, indoors : from each local hour on, the share of people indoors.
    equation : its own intensity equation, or None.
    scatter : the standard deviation of intensity about that equation, in points. None is that
        of Allen's equation, where the model's file names it.
    calibration : None, or its fit to recorded deaths, whose contents are private.
    """

    name: str
    laws: DamageLaws
    killed: tuple[float, ...]
    injured: tuple[float, ...]
    repair_cost: tuple[float, ...]
    mix_populations: tuple[float, ...]
    mixes: tuple[tuple[float, ...], ...]
    hours: tuple[float, ...]
    indoors: tuple[float, ...]
    equation: Equation | None = None
    scatter: float | None = 0.0
    calibration: Calibration | None = None

    def __post_init__(self) -> None:
        if np.any(np.add(self.killed, self.injured) > 1 + 1e-9):
            raise bad_input("losses.killed and losses.injured add up to more than 1 in a grade.")
        if self.mix_populations[:1] != (0,) or np.any(np.diff(self.mix_populations) <= 0):
            raise bad_input("the from_population of default_mix must start at 0 and rise.")
        if np.any(np.diff(self.hours, append=24) <= 0):
            raise bad_input("indoors.from_hour must rise, and stay under 24.")

    @property
    def shifted_laws(self) -> DamageLaws:
        """The laws with the calibration's shift of intensity."""
        return shifted(self.laws, self.calibration.shift) if self.calibration else self.laws


def casualties(model: LossModel, countries: np.ndarray) -> tuple[Floats, Floats]:
    """The shares killed and injured by grade; by place and grade for a calibrated model."""
    if model.calibration is None:
        return np.array(model.killed), np.array(model.injured)
    factors = model.calibration.factors(countries)
    killed = scaled(model.killed, factors)
    return killed, np.minimum(scaled(model.injured, factors), 1 - killed)


def mix_by_population(model: LossModel, population: Floats) -> Floats:
    """The building shares assumed for settlements of each size."""
    return np.array(model.mixes)[np.searchsorted(model.mix_populations, population, "right") - 1]


def share_indoors(model: LossModel, hour: float | None = None) -> float:
    """The share of people indoors at a local hour, or the day's mean."""
    if hour is None:
        lengths = np.diff(model.hours, append=model.hours[0] + 24)
        return float(np.average(model.indoors, weights=lengths))
    # Before the first hour, index -1 is the period that began the evening before.
    return model.indoors[int(np.searchsorted(model.hours, hour % 24, "right")) - 1]


def attenuation_of(model: LossModel) -> Attenuation:
    """What the model goes with where no option says otherwise."""
    law = Attenuation(model.equation or REGIONS["average"], model.scatter)
    return law if law.is_allen else Attenuation(law.equation, model.scatter or 0.0)


def mix_from(shares: Mapping[str, Any], where: str) -> tuple[float, ...]:
    """Shares by type name, in any unit, as six fractions."""
    checked_table(shares, where, optional=BUILDING_TYPES)
    values = [checked_number(shares.get(kind, 0), f"{where} {kind}") for kind in BUILDING_TYPES]
    if sum(values) == 0:
        raise bad_input("{where} has no share above zero.", where=where)
    return tuple(value / sum(values) for value in values)
