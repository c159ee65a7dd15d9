"""Colour and size scales. Each serves the PNG and the QGIS style alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._common import per_100k, percent, rounded, short, tr, using_language
from .._common.arrays import Floats, Ints
from .grid import round_step

# Both ramps darken steadily, so their order survives colour blindness and a grey printer.
_RISK_RAMP = ("#ffffd4", "#fee88c", "#fec14f", "#fd8d3c", "#e8432a", "#b00d33", "#560a45")
_INTENSITY_RAMP = ("#f7fbf2", "#fbf0a8", "#fcc660", "#f68b4b", "#da4b52", "#9c2069", "#3f1257")
LEVEL_COLOURS = ("#f1f3f5", "#fbeea4", "#fdc95e", "#f79044", "#d7301f", "#6b0a2e")
HEADING_COLOURS = (LEVEL_COLOURS[0], LEVEL_COLOURS[1], LEVEL_COLOURS[3], LEVEL_COLOURS[5])
# Too little in blue, too much in red.
DIVERGING = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
# Earthquakes and blasts.
BLAST_COLOURS = ("#56a0d3", "#d55e00")
ARROW_COLOURS = {"observed": "#1a1a1a", "modelled": "#009e73"}
WORKING = "#12304f"
NO_DATA = "#b8bec4"
LAND, SEA = "#f5f3ee", "#d6e6f1"
INK = "#23272b"
ISOLINE = "#4a2c17"
FAULT = "#0b3d91"
BORDER = "#3f4a56"
BOUNDARY = "#5e3c99"
COAST = "#5b87a8"
# How much of a class's colour the background shows, so that signs stand out on it.
BACKGROUND_STRENGTH = 0.52


@dataclass(frozen=True)
class Scale:
    """Classes split at ``breaks``. A value on a break belongs to the class above it."""

    title: str
    breaks: tuple[float, ...]
    break_labels: tuple[str, ...]
    colours: tuple[str, ...]
    # For classes that are not ranges of a number.
    names: tuple[str, ...] = ()

    def classify(self, values: ArrayLike) -> Ints:
        """The class of each value, from 0; -1 where it is NaN."""
        return np.where(np.isnan(values), -1, np.searchsorted(self.breaks, values, side="right"))

    @property
    def labels(self) -> tuple[str, ...]:
        if self.names:
            return self.names
        between = (
            tr("{low} to {high}", low=low, high=high) for low, high in pairwise(self.break_labels)
        )
        return (
            tr("under {limit}", limit=self.break_labels[0]),
            *between,
            tr("{limit} or more", limit=self.break_labels[-1]),
        )


def stored_labels(scale: Scale) -> list[str]:
    """For a column of data, which is English in every language."""
    with using_language("en"):
        return [label.replace("\xa0", ",") for label in scale.labels]


def chance_scale(hours: float) -> Scale:
    breaks = (0.003, 0.01, 0.03, 0.1, 0.3, 0.6)
    title = tr("Chance of a large event in {hours:g} h", hours=hours)
    return Scale(title, breaks, tuple(map(percent, breaks)), _RISK_RAMP)


def risk_scale(breaks: Sequence[float]) -> Scale:
    """For individual risk, with ``breaks`` as yearly chances."""
    return Scale(
        tr("Individual risk, deaths per 100,000 residents a year"),
        tuple(breaks),
        tuple(per_100k(limit, 6) for limit in breaks),
        ramp(_RISK_RAMP, len(breaks) + 1),
    )


def intensity_scale(lowest: int = 5) -> Scale:
    points = tuple(float(point) for point in range(lowest, 12))
    labels = tuple(f"{point:g}" for point in points)
    colours = ramp(_INTENSITY_RAMP, 8)[-len(points) - 1 :]
    return Scale(tr("Intensity, MSK-64 points"), points, labels, colours)


def damage_scale() -> Scale:
    grades = (0.5, 1.5, 2.5, 3.5, 4.5)
    return Scale(tr("Mean grade of damage"), grades, tuple(map(str, grades)), LEVEL_COLOURS)


def change_scale(title: str, changes: Floats, unit: float) -> Scale:
    """Up to three classes each way, about one of next to no change. Labels are times ``unit``."""
    sizes = np.abs(changes[np.abs(changes) > 0]) * unit
    if np.all(sizes % 1 == 0) and sizes.max(initial=0) <= 5:
        names = (
            tr("{limit} or less", limit="−3"),
            "−2",
            "−1",
            "0",
            "+1",
            "+2",
            tr("{limit} or more", limit="+3"),
        )
        return Scale(
            title, tuple((np.arange(-2.5, 3) / unit).tolist()), (), ramp(DIVERGING, 7), names
        )
    top = np.quantile(sizes, 0.98)
    steps = [m * 10.0**power for power in range(-30, 16) for m in (1, 3)]
    upper = [float(f"{step:.0e}") for step in steps if step < top][-5::2] or [top]
    breaks = (*(-limit for limit in upper[::-1]), *upper)
    labels = tuple(rounded(limit).replace("-", "−") for limit in breaks)
    return Scale(title, tuple(b / unit for b in breaks), labels, ramp(DIVERGING, len(breaks) + 1))


def depth_scale() -> Scale:
    limits = (15.0, 40.0, 100.0, 300.0)
    return Scale(tr("Depth, km"), limits, tuple(map(rounded, limits)), ramp(_INTENSITY_RAMP[1:], 5))


def named_scale(title: str, names: Sequence[str], colours: Sequence[str] = ()) -> Scale:
    """For the classes 0, 1, 2 and so on, each with a name."""
    breaks = tuple(index + 0.5 for index in range(len(names) - 1))
    return Scale(title, breaks, (), tuple(colours) or ramp(_RISK_RAMP, len(names)), tuple(names))


def step_scale(title: str, values: Floats) -> Scale:
    """Up to seven classes of a round width."""
    known = values[~np.isnan(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)
    step = round_step(max(high - low, 0.5) / 6, (1, 2, 2.5, 5))
    breaks = np.round(np.arange(low // step + 1, max(high // step, low // step + 1) + 1) * step, 9)
    labels = tuple(f"{limit:g}" for limit in breaks)
    return Scale(title, tuple(breaks.tolist()), labels, ramp(_RISK_RAMP[1:], len(breaks) + 1))


def uplift_scale(peak_m: float) -> Scale:
    """Three classes down and three up, about one of ground that hardly moved."""
    steps = [m * 10.0**power for power in range(-6, 3) for m in (1, 3)]
    upper = [float(f"{step:.0e}") for step in steps if step < max(0.7 * peak_m, 2e-5)][-3:]
    breaks = (*(-limit for limit in upper[::-1]), *upper)
    return Scale(
        tr("Uplift, m"),
        breaks,
        tuple(f"{b:g}".replace("-", "−") for b in breaks),
        ramp(DIVERGING, 7),
    )


def minutes_scale(latest: float) -> Scale:
    """Darkest where the wave is soonest."""
    steps = np.array(
        [0.5, 1, 2, 5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 480, 720, 960, 1200]
    )
    below = steps[steps < max(latest, 10)]
    breaks = tuple(below[below >= below[-1] / 25][-9:].tolist())
    colours = ramp(_RISK_RAMP[-2::-1], len(breaks) + 1)
    return Scale(
        tr("Minutes after the earthquake"), breaks, tuple(f"{b:g}" for b in breaks), colours
    )


def decade_scale(title: str, values: Floats, classes: int = 6) -> Scale:
    """Steps of 1, 3, 10, 30 and so on, down from the largest value."""
    steps = np.array([m * 10.0**power for power in range(-15, 16) for m in (1, 3)])
    breaks = tuple(
        float(f"{step:.0e}")
        for step in steps[steps < np.nanmax(values, initial=1e-14)][1 - classes :]
    )
    return Scale(title, breaks, tuple(map(short, breaks)), ramp(_RISK_RAMP, len(breaks) + 1))


def ramp(stops: Sequence[str], count: int) -> tuple[str, ...]:
    """``count`` colours spread evenly along the stops."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    at = np.linspace(0, len(stops) - 1, count)
    mixed = np.round([np.interp(at, range(len(stops)), channel) for channel in channels])
    return tuple("#" + bytes(colour).hex() for colour in mixed.T.astype(int).tolist())


@dataclass(frozen=True)
class Sizes:
    """Circles whose area goes with the value: ``largest_mm`` across at ``top``."""

    title: str
    top: float
    smallest_mm: float
    largest_mm: float

    def diameter_mm(self, values: ArrayLike) -> Floats:
        share = np.maximum(np.nan_to_num(np.divide(values, self.top)), 0)
        return np.maximum(self.largest_mm * np.sqrt(share), self.smallest_mm)

    def expression(self, column: str) -> str:
        """``diameter_mm`` for QGIS."""
        share = f"max(coalesce({column}, 0), 0) / {self.top!r}"
        return f"max({self.largest_mm} * sqrt({share}), {self.smallest_mm})"

    @property
    def samples(self) -> list[tuple[float, str]]:
        """Round values for the legend, with their labels."""
        steps = [m * 10.0**power for power in range(-30, 16) for m in (1, 2, 5)]
        fits = [step for step in steps if step <= self.top][::-1]
        least = self.top * (self.smallest_mm / self.largest_mm) ** 2
        shown = [(step, rounded(step)) for step in fits[:5:2] if step > 1.5 * least]
        return [*shown, (least, tr("{limit} or less", limit=rounded(least, 1)))]


def sizes_for(title: str, values: Floats, least_top: float = 0.0) -> Sizes | None:
    """Sizes that stay readable for this many signs. None where there is nothing to size by."""
    top = max(float(np.nanmax(values, initial=0)), least_top)
    smallest = float(np.round(np.clip(8 / max(len(values), 1) ** 0.26, 0.6, 2.8), 1))
    return Sizes(title, top, smallest, 10.0) if top > 1e-20 else None
