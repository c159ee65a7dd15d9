"""The frame and colours of every plot."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from .._common import short
from .figure import new_figure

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
