"""The loss model: every table that turns intensity into losses."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._common import bad_input
from .._common.arrays import Floats
from .._common.checks import checked_number, checked_table
from ..shaking import REGIONS, Attenuation, Equation, EventTerm
from ._damage import BUILDING_TYPES, DamageLaws, shifted

MOST_SHIFT = 6.0
PLACE_SCATTER = 0.7  # points, from place to place in one earthquake


@dataclass(frozen=True)
class DeathRecord:
    """What a calibration was fitted on. ``years`` are the first and the last, if known."""

    earthquakes: int
    years: tuple[int, ...]
    countries: tuple[str, ...]
    settlements: str


@dataclass(frozen=True)
class Terms:
    """The points that one unit of each of an earthquake's traits adds in the damage laws."""

    magnitude: float = 0.0
    deep: float = 0.0
    sea: float = 0.0
    aftershock: float = 0.0


@dataclass(frozen=True)
class Calibration:
    """What a fit to recorded deaths adds to a model, and the evidence behind it.

    The shifts are in points: ``shift`` for deaths, and ``damage_shift``. Beside those who are
    hurt where others die, ``injured_factor`` of the tables' injured follow the damage.
    ``tau`` is the deviation of the term that is common to one earthquake. ``mean_range`` holds the
    10% and 90% points of total recorded over total predicted. ``fitted_on`` may be a user's words.

    Files of the first form have no ``tau``. They have factors by ``countries``, and an
    ``event_range``: those points of (recorded + 1) / (predicted + 1).
    """

    shift: float
    factor: float
    countries: Mapping[str, float] = field(default_factory=dict)
    event_range: tuple[float, ...] = (1.0, 1.0)
    mean_range: tuple[float, ...] = (1.0, 1.0)
    magnitudes: tuple[float, ...] = (0.0, 10.0)
    fitted_on: DeathRecord | str = ""
    tau: float = 0.0
    terms: Terms = Terms()
    least_depth_km: float = 0.0
    country_shifts: Mapping[str, float] = field(default_factory=dict)
    injured_factor: float = 1.0
    damage_shift: float = 0.0

    def factors(self, countries: np.ndarray) -> Floats:
        """The factor on casualties at each place, by its country's code."""
        return self.factor * np.array([self.countries.get(code, 1.0) for code in countries])

    def around(self, deaths: Floats) -> tuple[Floats, Floats]:
        """The 80% range of one earthquake's deaths, in the first form."""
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
    laws : the damage laws. ``shifted_laws`` are those by which a calibrated model gives damage.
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
        return laws_by_loss(self)[1]


def tau_of(model: LossModel) -> float:
    """Zero unless the model has a term that is common to one earthquake."""
    return model.calibration.tau if model.calibration else 0.0


def laws_by_loss(model: LossModel) -> list[DamageLaws]:
    """Those for deaths, and those for damage."""
    if (fit := model.calibration) is None:
        return [model.laws] * 2
    return [
        shifted(model.laws, by) for by in (fit.shift, fit.damage_shift if fit.tau else fit.shift)
    ]


def for_losses(
    model: LossModel, attenuation: Attenuation, sea_share: Callable[[Any, Any], Floats] | None
) -> Attenuation:
    """With the earthquake's term: its spread and, given ``sea_share``, its mean."""
    if not (fit := model.calibration) or not fit.tau:
        return attenuation
    local = PLACE_SCATTER if attenuation.scatter is None else attenuation.scatter
    term, traits = None, (fit.terms.magnitude, fit.terms.deep, fit.terms.sea)
    if attenuation.is_allen and sea_share:
        term = EventTerm(*traits, fit.least_depth_km, sea_share)
    return Attenuation(attenuation.equation, float(np.hypot(local, fit.tau)), term)


def casualties(model: LossModel, countries: np.ndarray) -> tuple[Floats, Floats]:
    """The shares killed and injured by grade; by place too, where countries have factors."""
    if (fit := model.calibration) is None:
        return np.array(model.killed), np.array(model.injured)
    if fit.tau:
        return fit.factor * np.array(model.killed), fit.factor * np.array(model.injured)
    factors = fit.factors(countries)
    killed = scaled(model.killed, factors)
    return killed, np.minimum(scaled(model.injured, factors), 1 - killed)


def lightly_injured(model: LossModel) -> Floats:
    """The shares by grade that the laws for damage add to those of ``casualties``."""
    fit = model.calibration
    return np.array(model.injured) * (fit.injured_factor if fit and fit.tau else 0)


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
