"""Plots of hazard, of an upgrade, and of a model against what was observed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..._common import grouped, short, tr
from ..._common.arrays import Floats
from ...maps.figure import GREY
from ...maps.plots import BLUE, PALE, RED, SERIES, log_axis, new_plot
from ...maps.scales import INK
from ...risk import LossCurve, limit_line

_DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))


def curves_plot(
    title: str,
    y_label: str,
    levels: Floats,
    curves: Floats,
    names: Sequence[str],
    periods: Sequence[int] = (),
) -> Figure:
    """A curve for each place. With return ``periods``, they are rates, on a log scale."""
    figure, axes = new_plot(title, tr("Intensity I, MSK-64 points"), y_label)
    for curve, name, colour, dashes in zip(curves, names, SERIES, _DASHES, strict=False):
        shown = np.where(curve > 0, curve, np.nan) if periods else curve
        axes.plot(levels, shown, color=colour, ls=dashes, label=name[:40])
    for years in periods:
        axes.axhline(1 / years, color=GREY, lw=0.6)
        label = tr("{years:,} years", years=years)
        axes.text(levels[-1], 1 / years, label, ha="right", va="bottom", size=8)
    if periods:
        axes.set_ylim(1e-5, max(2 * curves.max(), 1e-2))
        log_axis(axes.yaxis)
    axes.set_xlim(levels[0], levels[-1])
    figure.legend(loc="outside right upper")
    return figure


def gain_plot(rehoused: Floats, saved: Floats) -> Figure:
    """Both in order of rank."""
    figure, axes = new_plot(
        tr("What the upgrade saves as it goes on"),
        tr("Residents rehoused, thousands"),
        tr("Lives saved a year"),
    )
    people, lives = np.cumsum(np.r_[0, rehoused]) / 1000, np.cumsum(np.r_[0, saved])
    axes.plot(people, lives, color=BLUE, lw=2, label=tr("in order of rank"))
    axes.plot(people[[0, -1]], lives[[0, -1]], color=GREY, ls="--", label=tr("everywhere alike"))
    axes.margins(0.01)
    axes.legend(loc="lower right")
    return figure


def budget_plot(curve: Floats, plan: tuple[float, float]) -> Figure:
    figure, axes = new_plot(
        tr("Lives saved against money"), tr("Money spent"), tr("Lives saved a year")
    )
    axes.plot(*curve.T, color=BLUE, lw=2, label=tr("in order of rank"))
    axes.plot(*curve[[0, -1]].T, color=GREY, ls="--", label=tr("everywhere alike"))
    axes.plot(*plan, "o", ms=9, mfc="white", mec=INK, mew=1.5, label=tr("The plan").lower())
    axes.xaxis.set_major_formatter(lambda value, _: short(value))
    axes.locator_params(axis="x", nbins=6)
    axes.margins(0.02)
    axes.legend(loc="lower right")
    return figure


def residual_plot(
    x: Floats, residuals: Floats, means: Floats, x_label: str, *, logarithmic: bool = False
) -> Figure:
    """``means`` has rows of x and a mean residual."""
    figure, axes = new_plot(tr("Surveyed less fitted intensity"), x_label, tr("Residual, points"))
    size = float(np.clip(110 / np.sqrt(len(x)), 1.2, 4.5))
    axes.plot(x, residuals, "o", ms=size, mew=0, color=PALE, label=tr("a surveyed place"))
    axes.axhline(0, color=INK, lw=0.8)
    label = tr("the mean at that distance") if logarithmic else tr("the mean of an earthquake")
    axes.plot(*means.T, "D", ms=5, color=RED, label=label)
    if logarithmic:
        log_axis(axes.xaxis, (1, 2, 5))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def deaths_plot(
    recorded: Floats, predicted: Floats, label: str, limits: Floats | None, before: Floats | None
) -> Figure:
    figure, axes = new_plot(
        tr("Predicted against recorded deaths"), tr("Recorded"), tr("Predicted")
    )
    figure.set_size_inches(9, 6.4)
    most = 3 * max(recorded.max(), predicted.max(), 10, 0 if before is None else before.max())
    line = np.array([1, most + 1])
    axes.fill_between(line, line / 10, line * 10, color="#eaf0f5", label=tr("within a factor 10"))
    axes.plot(line, line, color=INK, lw=0.8)
    if before is not None:
        axes.plot(recorded + 1, before + 1, "x", ms=4, color=GREY, label=tr("before the fit"))
    if limits is not None:
        axes.vlines(
            recorded + 1, *(limits + 1), color=BLUE, lw=0.6, alpha=0.35, label=tr("80% range")
        )
    axes.plot(
        recorded + 1, predicted + 1, "o", ms=4.5, mec="white", mew=0.4, color=BLUE, label=label
    )
    axes.set(xscale="log", yscale="log", xlim=(0.8, most), ylim=(0.8, most))
    ticks = np.array([0, *(10**power for power in range(1, int(np.log10(most)) + 1))])
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_ticks(ticks + 1, [grouped(tick) for tick in ticks])
    axes.minorticks_off()
    axes.legend(loc="lower right")
    return figure


def misses_plot(distance_km: Floats, before: Floats, after: Floats, x_label: str) -> Figure:
    figure, axes = new_plot(
        tr("Observed less predicted intensity"), x_label, tr("Residual, points")
    )
    size = float(np.clip(110 / np.sqrt(len(before)), 2, 5))
    axes.plot(distance_km, before, "x", ms=size, color=GREY, label=tr("by the equation alone"))
    label = tr("corrected by the other observations")
    axes.plot(distance_km, after, "o", ms=size, mew=0, color=BLUE, label=label)
    axes.axhline(0, color=INK, lw=0.8)
    log_axis(axes.xaxis, (1, 2, 5))
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def shares_plot(title: str, shares: pd.DataFrame) -> Figure:
    """Per cent, with a row for each bin of magnitude and a column for each bin of distance."""
    figure, axes = new_plot(title, tr("Distance, km"), tr("Magnitude"))
    values = shares.to_numpy()
    axes.pcolormesh(values, cmap="Blues", vmin=0, edgecolors="white", linewidth=1.5)
    for (row, column), share in np.ndenumerate(values):
        if share >= 0.5:
            colour = "white" if share > 0.55 * values.max() else INK
            place = column + 0.5, row + 0.5
            axes.text(*place, f"{share:.0f}%", ha="center", va="center", color=colour)
    axes.set_xticks(np.arange(values.shape[1]) + 0.5, shares.columns)
    axes.set_yticks(np.arange(values.shape[0]) + 0.5, shares.index)
    axes.tick_params(length=0)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    return figure


def societal_plot(
    title: str, curves: Sequence[tuple[str, LossCurve]], limit: Floats, periods: Sequence[int]
) -> Figure:
    """``limit`` has the points of the user's own line, if any."""
    figure, axes = new_plot(
        title, tr("Deaths in one earthquake, N"), tr("Earthquakes a year that kill N or more, F")
    )
    figure.set_size_inches(9, 6)
    top = 3 * max(1e-2, *(curve.rate[0] for _, curve in curves))
    bottom = min(1e-6, top / 1e6, *(limit[:, 1] / 3))
    most = 2 * max(10, *(c.deaths[c.rate > bottom].max(initial=1) for _, c in curves), *limit[:, 0])
    for (name, curve), colour, dashes, width in zip(
        curves, (BLUE, GREY), _DASHES, (2.4, 1.5), strict=False
    ):
        rate = np.maximum(curve.rate, 1e-30)
        axes.plot(curve.deaths, rate, color=colour, ls=dashes, lw=width, label=name)
    if len(limit):
        deaths = np.union1d([1, most], limit[:, 0])
        axes.plot(deaths, limit_line(limit, deaths), color=RED, ls="-.", label=tr("your limit"))
    for years in periods:
        axes.axhline(1 / years, color=GREY, lw=0.5)
        axes.text(1.1, 1 / years, tr("{years:,} years", years=years), va="bottom", size=7.5)
    log_axis(axes.xaxis)
    log_axis(axes.yaxis)
    axes.set(xlim=(1, most), ylim=(bottom, top))
    figure.legend(loc="outside lower center", ncols=3)
    return figure
