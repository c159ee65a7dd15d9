"""What an event's energy and moment together tell of the rock."""

import numpy as np

from .._common.arrays import Floats

RIGIDITY_PA = 3e10
_LEAST = 20


def energy_index(energy: Floats, moment: Floats) -> Floats:
    """Each energy over that of the straight line of lg E on lg M. Above 1, the stress is high."""
    known = (energy > 0) & (moment > 0)
    index = np.full(len(energy), np.nan)
    if known.sum() >= _LEAST and np.ptp(moment[known]) > 0:
        x, y = np.log10(moment[known]), np.log10(energy[known])
        index[known] = 10 ** (y - np.polyval(np.polyfit(x, y, 1), x))
    return index


def apparent_volume(energy: Floats, moment: Floats) -> Floats:
    """M^2 / (2 mu E), in cubic metres: the rock that the event strained."""
    known = (energy > 0) & (moment > 0)
    return np.where(known, moment**2 / (2 * RIGIDITY_PA * np.where(known, energy, 1)), np.nan)
