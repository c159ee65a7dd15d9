"""The forecast's plan, and the plots of its tests."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ..._common import percent, short, tr
from ...maps.figure import new_figure
from ...maps.plots import BLUE, PALE, RED, SERIES, log_axis, new_plot
from ...maps.scales import chance_scale
from ...maps.time_axis import date_axis
from ...mine import USUAL_RANGE
from ._clock import local
from ._forecast_view import worst_spots
from ._forecasting import Forecasted
from ._plan import Plan, frame_around
from ._workings import Workings

_FRAMED_SHARE, _RUNNING_EVENTS = 0.85, 21


def forecast_bounds(found: Forecasted) -> list[float]:
    """About the blocks that hold most of the forecast."""
    expected = found.blocks["expected"]
    most = found.blocks[expected.cumsum() - expected <= _FRAMED_SHARE * expected.sum()]
    return frame_around(most[["x", "y"]].to_numpy(), margin=2 * found.fitted.model.target.edge)


def draw_chances(plan: Plan, found: Forecasted, workings: Workings) -> None:
    target = found.fitted.model.target
    worst = found.blocks.drop_duplicates(["x", "y"])
    scale = chance_scale(target.hours)
    plan.classes(worst[["x", "y"]].to_numpy(), target.edge, scale, worst["probability"].to_numpy())
    plan.ranks(worst_spots(found), tr("the ten worst, in order"))
    plan.workings(workings.shapes, workings.names)


def chances_plot(chances: pd.DataFrame) -> Figure:
    figure, axes = new_plot(
        tr("Chances given, against what happened"),
        tr("Chance given"),
        tr("How often an event came"),
    )
    axes.plot([1e-4, 1], [1e-4, 1], color=PALE, linestyle=":", label=tr("true chances"))
    for scale, label, colour in (("block", tr("a block"), BLUE), ("mine", tr("the mine"), RED)):
        own = chances[(chances["scale"] == scale) & (chances["happened"] > 0)]
        error = np.sqrt(own["happened"] * (1 - own["happened"]) / own["cases"])
        axes.errorbar(own["given"], own["happened"], error, fmt="o-", color=colour, label=label)
    for axis in (axes.xaxis, axes.yaxis):
        log_axis(axis)
        axis.set_major_formatter(FuncFormatter(lambda value, _: percent(value)))
    axes.set(xlim=(1e-4, 1.2), ylim=(1e-4, 1.2))
    axes.legend()
    return figure


def decay_plot(curves: Mapping[str, np.ndarray]) -> Figure:
    """Each curve with its rows of hours, and the rate over the usual as seen and as fitted."""
    figure, axes = new_plot(
        tr("How the activity dies away"), tr("Hours after"), tr("Times the usual rate")
    )
    for (label, rows), colour in zip(curves.items(), SERIES, strict=False):
        axes.plot(rows[:, 0], np.where(rows[:, 1] > 0, rows[:, 1], np.nan), "o", color=colour, ms=4)
        axes.plot(rows[:, 0], rows[:, 2], color=colour, label=label)
    axes.axhline(USUAL_RANGE, color=PALE, linestyle="--", label=tr("the top of the usual range"))
    log_axis(axes.xaxis)
    log_axis(axes.yaxis, (1, 1.5, 2, 3, 5))
    axes.legend()
    return figure


def stress_plot(places: Mapping[str, pd.DataFrame]) -> Figure:
    """A falling index while the volume grows fast is the classic sign of softening rock."""
    figure = new_figure(9, 5.2, layout="constrained")
    above, below = figure.subplots(2, sharex=True)
    for (label, events), colour in zip(places.items(), SERIES, strict=False):
        times = local(events["time"].to_numpy())
        running = (
            events["energy_index"].rolling(max(_RUNNING_EVENTS, len(events) // 40), 5).median()
        )
        above.plot(times, running, color=colour, linewidth=1.1, label=label)
        below.step(times, events["apparent_volume"].cumsum(), where="post", color=colour)
    above.axhline(1, color=PALE, linestyle="--")
    log_axis(above.yaxis, (1, 2, 5))
    above.set_title(tr("Energy index and apparent volume"), loc="left", weight="bold")
    above.set_ylabel(tr("Energy index"))
    below.set_ylabel(tr("Apparent volume, m³"))
    below.yaxis.set_major_formatter(FuncFormatter(lambda value, _: short(value)))
    for axes in (above, below):
        axes.spines[["top", "right"]].set_visible(False)
    date_axis(below)
    above.legend()
    return figure
