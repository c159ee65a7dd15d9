"""The frame and colours of every plot, and the plots of an earthquake catalogue."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._common.arrays import Bools, Floats
from .._common.language import tr
from .._common.words import short
from .figure import new_figure, png, styled

BLUE, RED, PALE = "#1f5a8c", "#c2412d", "#b3bac1"
# Okabe and Ito's set, which colour-blind readers can tell apart.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")


def new_plot(title: str, x_label: str, y_label: str) -> tuple[Figure, Any]:
    figure = new_figure(9, 4.2, layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.set_title(title, loc="left", weight="bold")
    axes.grid(color="#e4e7ea", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def log_axis(axis: Any, steps: Sequence[float] = (1,)) -> None:
    """A logarithmic axis in plain numbers."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter(FuncFormatter(lambda value, _: short(value)))
    axis.set_minor_formatter(NullFormatter())


def recurrence_plot(observed: Floats, fitted: Floats, label: str, scale: str) -> bytes:
    """``observed`` has rows of magnitude, rate and its error; ``fitted`` of magnitude and rate."""
    with styled():
        figure, axes = new_plot(
            tr("Recurrence of mainshocks"),
            tr("Magnitude {scale}", scale=scale),
            tr("Events a year of at least this size"),
        )
        size, rate, error = observed.T
        seen = tr("observed, with its standard error")
        axes.errorbar(size, rate, error, fmt="o", ms=4, lw=0.7, color=BLUE, label=seen)
        axes.plot(*fitted.T, color=RED, label=label)
        log_axis(axes.yaxis)
        axes.set_ylim(rate.min() / 8, max(rate.max(), fitted[:, 1].max()) * 2)
        axes.legend()
        return png(figure)


def completeness_plot(
    years: Floats,
    magnitude: Floats,
    used: Bools,
    steps: tuple[Sequence[float], Sequence[float]],
    scale: str,
) -> bytes:
    """Every event against time, under the staircase of ``steps``: years and magnitudes."""
    with styled():
        figure, axes = new_plot(
            tr("Completeness of the catalogue"), tr("Year"), tr("Magnitude {scale}", scale=scale)
        )
        size = float(np.clip(90 / np.sqrt(len(years)), 1, 4.5))
        for shown, colour, label in (
            (~used, PALE, tr("left out")),
            (used, BLUE, tr("used in the fit")),
        ):
            axes.plot(
                years[shown], magnitude[shown], "o", ms=size, mew=0, color=colour, label=label
            )
        axes.step(*steps, where="post", color=RED, label=tr("complete above this line"))
        axes.ticklabel_format(useOffset=False)
        figure.legend(loc="outside lower center", ncols=3, markerscale=4.5 / size)
        return png(figure)
