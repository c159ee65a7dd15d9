"""The deaths of one earthquake as a distribution.

They depend on a normal term that is common to the earthquake. About their mean under that term,
they are negative binomial with a shape of 2.
"""

import numpy as np

from .._common.arrays import Floats
from ._damage import DamageLaws, damage_exceedance

# In deviations of the term. Where deaths are rare, their mean comes from far up.
STEPS = np.linspace(-4, 6.4, 53)
CHANCES = np.exp(-(STEPS**2) / 2) / np.exp(-(STEPS**2) / 2).sum()
SHAPE = 2
LEVELS = np.linspace(0, 15, 301)


def share_by_type(intensity: Floats, laws: DamageLaws, row: Floats, scatter: float) -> Floats:
    """The sum over the grades of P(d) times ``row``, as (..., building type)."""
    return damage_exceedance(intensity, laws, scatter=scatter) @ np.diff(row, prepend=0)


def between_levels(intensity: Floats) -> tuple[np.ndarray, Floats]:
    """The place of the level below each intensity, and the share that goes to the next."""
    place = np.clip(intensity / LEVELS[1], 0, len(LEVELS) - 1.001)
    return place.astype(np.intp), place % 1


def toll_by_term(
    intensity: Floats, people: Floats, laws: DamageLaws, killed: Floats, scatter: float, tau: float
) -> Floats:
    """The mean deaths at each of ``STEPS``, among ``people`` as (place, building type)."""
    level, upper = between_levels(intensity)
    counted = np.zeros((len(LEVELS), people.shape[1]))
    np.add.at(counted, level, people * (1 - upper[:, None]))
    np.add.at(counted, level + 1, people * upper[:, None])
    shares = share_by_type(LEVELS[:, None] + tau * STEPS, laws, killed, scatter)
    return np.einsum("lt,lst->s", counted, shares)


def at_least(count: Floats, mean: Floats) -> Floats:
    """The chance of so many deaths or more, in the closed form of the shape 2."""
    return np.exp(-count * np.log1p(SHAPE / np.maximum(mean, 1e-30))) * (
        1 + count * SHAPE / (SHAPE + mean)
    )


def toll_range(by_term: Floats) -> dict[str, Floats]:
    """From the mean deaths as (earthquake, step). The range never ends below the expected."""
    beyond = np.array([0.9, 0.5, 0.1])[:, None]
    low, high = np.zeros((3, len(by_term))), np.full((3, len(by_term)), 2.0**34)
    for _ in range(34):
        middle = (low + high) / 2
        is_reached = at_least(middle[..., None], by_term) @ CHANCES > beyond
        low, high = np.where(is_reached, middle, low), np.where(is_reached, high, middle)
    mean = by_term @ CHANCES
    ends = {"low": np.minimum(low[0], mean), "high": np.maximum(low[2], mean)}
    return {"predicted": mean, "median": low[1], **ends}
