"""Plots of a mine's record."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..._common import tr
from ..._common.arrays import Floats
from ...maps.figure import GREY
from ...maps.plots import BLUE, PALE, RED, SERIES, log_axis, new_plot
from ...maps.scales import INK
from ...maps.time_axis import date_axis
from ._clock import local


def molchan_plot(curves: Mapping[str, Floats], points: Mapping[str, tuple[float, float]]) -> Figure:
    figure, axes = new_plot(
        tr("Molchan diagram: lower is better"),
        tr("Active blocks on alarm"),
        tr("Large events missed"),
    )
    axes.plot([0, 1], [1, 0], color=PALE, linestyle=":", label=tr("alarms at random"))
    for index, (label, curve) in enumerate(curves.items()):
        axes.plot(
            *curve.T,
            color=SERIES[index // 2],
            linestyle=("-", "--")[index % 2],
            linewidth=1.3,
            label=label,
        )
    for (label, point), shape in zip(points.items(), "osD^", strict=False):
        axes.plot(
            *point, shape, mfc="white", mec=INK, mew=1.3, label=label, clip_on=False, zorder=5
        )
    axes.set(xlim=(0, 1), ylim=(0, 1))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    axes.legend()
    return figure


def f_history_plot(times: Any, series: Mapping[str, tuple[Floats, Any]], limit: float) -> Figure:
    """Each series has F at each time, and the times of the large events in that place."""
    figure, axes = new_plot(tr("F in the worst places, with their large events as stars"), "", "F")
    for (label, (f, large)), colour in zip(series.items(), SERIES, strict=False):
        axes.step(
            local(times),
            np.where(f > 0, f, np.nan),
            where="post",
            color=colour,
            linewidth=1.2,
            label=label,
        )
        before = f[np.maximum(np.searchsorted(times, large) - 1, 0)]
        axes.plot(
            local(large),
            np.maximum(before, 1),
            "*",
            ms=8,
            mfc=colour,
            mec="white",
            mew=0.4,
            zorder=4,
        )
    axes.axhline(limit, color=INK, linewidth=0.8, linestyle="--", label=tr("dangerous from here"))
    log_axis(axes.yaxis)
    axes.set_ylim(bottom=0.8)
    date_axis(axes)
    figure.legend(loc="outside right upper")
    return figure


def counts_plot(
    sizes: Floats, curves: Mapping[str, Floats], marks: Mapping[str, float], unit: str
) -> Figure:
    """The count of events of at least each size, with fitted curves and marked sizes."""
    figure, axes = new_plot(tr("Recurrence"), unit, tr("Events of at least this size"))
    sizes = np.sort(sizes[sizes > 0])[::-1]
    shown = np.unique(np.geomspace(1, len(sizes), 400).astype(int))
    axes.plot(sizes[shown - 1], shown, "o", ms=3, mew=0, color=GREY, label=tr("observed"))
    for (label, curve), colour in zip(curves.items(), SERIES, strict=False):
        axes.plot(*curve[curve[:, 1] > 0.3].T, color=colour, label=label)
    for (label, size), style in zip(marks.items(), (":", "--"), strict=False):
        axes.axvline(size, color=INK, linewidth=0.9, linestyle=style, label=label)
    axes.set(ylim=(0.7, 2 * len(sizes)))
    log_axis(axes.xaxis)
    log_axis(axes.yaxis)
    axes.legend(loc="lower left", frameon=True, edgecolor="none", framealpha=0.9)
    return figure


def sensitivity_plot(lg_energy: Floats, curve: Floats, half: float) -> Figure:
    """``curve`` has rows of lg E, the fitted density, and the density had none been missed."""
    figure, axes = new_plot(
        tr("What the network records"),
        tr("lg of energy in J"),
        tr("Events in a quarter of a decade"),
    )
    edges = np.arange(np.floor(lg_energy.min()), lg_energy.max() + 0.25, 0.25)
    top = axes.hist(lg_energy, edges, color=PALE, label=tr("recorded"))[0].max()
    per_bin = 0.25 * len(lg_energy)
    axes.plot(curve[:, 0], per_bin * curve[:, 1], color=BLUE, label=tr("fitted model"))
    axes.plot(curve[:, 0], per_bin * curve[:, 2], color=RED, label=tr("had none been missed"))
    axes.axvline(half, color=INK, linewidth=0.9, linestyle=":", label=tr("recorded half the time"))
    log_axis(axes.yaxis)
    axes.set_ylim(0.7, 8 * top)
    axes.legend()
    return figure


def subsidence_plot(edges: Any, rates: Floats, energy: Floats, active_from: Any) -> Figure:
    figure, axes = new_plot(
        tr("Subsidence and released energy"), "", tr("Mean rate of subsidence, mm a day")
    )
    axes.stairs(
        rates, edges, baseline=None, color=BLUE, linewidth=1.8, label=tr("rate of subsidence")
    )
    axes.axvline(
        active_from, color=INK, linewidth=0.9, linestyle=":", label=tr("active phase begins")
    )
    axes.set_ylim(bottom=min(np.nanmin(rates, initial=0), 0))
    if not np.isnan(energy).all():
        other = axes.twinx()
        other.stairs(
            energy / 1000,
            edges,
            baseline=None,
            color=RED,
            linewidth=1.1,
            label=tr("released energy"),
        )
        other.set(ylabel=tr("Energy, kJ a day"), ylim=(0, None))
    date_axis(axes)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def benchmarks_plot(series: Sequence[tuple[str, Any, Floats, bool]]) -> Figure:
    """Each benchmark's name, times, subsidence, and whether it has slowed."""
    figure, axes = new_plot(
        tr("Benchmarks; those that have slowed are red and named"), "", tr("Subsidence, mm")
    )
    for name, times, values, slowed in series:
        axes.plot(
            times, values, ".-", ms=3, color=RED if slowed else PALE, linewidth=1, zorder=2 + slowed
        )
        if slowed:
            axes.annotate(f" {name}", (times[-1], values[-1]), va="center", size=8)
    axes.invert_yaxis()
    date_axis(axes)
    return figure


def residuals_plot(
    stations: Sequence[str], station: Any, residual_ms: Floats, phase: Any, used: Any
) -> Figure:
    figure, axes = new_plot(
        tr("Residuals by sensor; an offset from zero is a station delay"),
        "",
        tr("Observed less computed, ms"),
    )
    limit = 1.5 * np.abs(residual_ms[used]).max(initial=0.1)
    x = station + 0.3 * (phase - 0.5) + 0.2 * (np.arange(len(station)) * 0.618 % 1 - 0.5)
    size = float(np.clip(60 / np.sqrt(len(x) + 1), 1.2, 5))
    for label, shown, colour in (
        ("P", used & (phase == 0), BLUE),
        ("S", used & (phase == 1), SERIES[4]),
    ):
        axes.plot(x[shown], residual_ms[shown], "o", ms=size, mew=0, color=colour, label=label)
    axes.plot(
        x[~used],
        np.clip(residual_ms[~used], -limit, limit),
        "x",
        ms=size + 1,
        color=RED,
        label=tr("not used"),
    )
    axes.set_xticks(range(len(stations)), stations, rotation=90 if len(stations) > 14 else 0)
    figure.legend(loc="outside right upper", markerscale=5 / size)
    return figure


def record_section(
    title: str, traces: Sequence[tuple[str, Floats, Floats, Mapping[str, float]]]
) -> Figure:
    """Each trace has a station, its times and samples, and its onsets by phase."""
    figure, axes = new_plot(title, tr("Seconds"), "")
    figure.set_figheight(min(1.5 + 0.38 * len(traces), 14))
    onsets = [time for *_, picked in traces for time in picked.values()]
    if onsets:
        span = max(np.ptp(onsets), 0.05)
        axes.set_xlim(min(onsets) - 0.25 * span, max(onsets) + 0.5 * span)
    for row, (_, times, samples, _) in enumerate(traces):
        samples = samples - np.median(samples)
        axes.plot(
            times,
            row - 0.55 * samples / max(np.abs(samples).max(), 1e-30),
            color=GREY,
            linewidth=0.5,
        )
    for phase, colour in (("P", BLUE), ("S", RED)):
        marks = [(picked[phase], row) for row, (*_, picked) in enumerate(traces) if phase in picked]
        axes.plot(*np.reshape(marks, (-1, 2)).T, "|", ms=18, mew=1.6, color=colour, label=phase)
    axes.set_yticks(range(len(traces)), [trace[0] for trace in traces])
    axes.set_ylim(len(traces) - 0.3, -0.7)
    figure.legend(loc="outside right upper")
    return figure
