"""Plots of blasts: their waves, their sounds and their hours."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..._common import noun, tr
from ..._common.arrays import Bools, Floats
from ...maps.figure import GREY, new_figure
from ...maps.plots import BLUE, PALE, RED, SERIES, new_plot
from ...maps.scales import BLAST_COLOURS, INK
from ...maps.time_axis import date_axis

_MOST_TRACES = 14


def rg_section(
    title: str, traces: Sequence[tuple[str, float, Floats, Floats, float]], speeds: Sequence[float]
) -> Figure:
    """Each trace is a label, a distance, seconds after the origin, motion, and its peak's time."""
    figure, axes = new_plot(title, tr("Seconds after the origin time"), tr("Distance, km"))
    farthest = max(trace[1] for trace in traces)
    height, end = farthest / max(2.5 * len(traces), 10), 1.1 * farthest / min(speeds) + 10
    for label, km, seconds, motion, peak in traces[:_MOST_TRACES]:
        shown = km + height * motion / (np.abs(motion).max() + 1e-30)
        axes.plot(seconds, shown, color=INK, lw=0.6)
        axes.plot(peak, np.interp(peak, seconds, shown), "o", color=RED, ms=4)
        axes.annotate(label, (end, km), xytext=(-3, 5), textcoords="offset points", ha="right")
    top = farthest + 1.5 * height
    axes.fill_betweenx(
        (0, top),
        *((0, top / v) for v in speeds),
        color=BLUE,
        alpha=0.08,
        lw=0,
        label=tr("where Rg is looked for"),
    )
    axes.set(xlim=(-5, end), ylim=(0, top))
    axes.legend(loc="lower right")
    return figure


def particle_motion(title: str, phases: Mapping[str, Floats]) -> Figure:
    """Each phase has rows of radial, transverse and upward motion."""
    figure = new_figure(9, 5.6, layout="constrained")
    figure.suptitle(title, x=0.01, ha="left", weight="bold")
    panels = figure.subplots(2, len(phases), squeeze=False)
    for column, (name, motion) in zip(panels.T, phases.items(), strict=True):
        column[0].set_title(name, size=9)
        limit = np.abs(motion).max() * 1.1 + 1e-12
        for axes, other, label in zip(
            column, (motion[2], -motion[1]), (tr("Up, µm"), tr("Across, µm")), strict=True
        ):
            axes.plot(motion[0], other, color=BLUE, lw=0.8)
            at = min(int(np.argmax(other)), len(other) - 3)
            arrow: Any = {"arrowstyle": "-|>", "color": RED, "mutation_scale": 14}
            axes.annotate(
                "", (motion[0][at + 2], other[at + 2]), (motion[0][at], other[at]), arrowprops=arrow
            )
            axes.set(xlim=(-limit, limit), ylim=(-limit, limit), aspect=1, ylabel=label)
        column[1].set_xlabel(tr("Away from the event, µm"))
    return figure


def relation_plot(
    old: str, new: str, convert: Callable[[Floats], Floats], values: Floats, pairs: Floats | None
) -> Figure:
    figure, axes = new_plot(tr("From {old} to {new}", old=old, new=new), old, new)
    every = values if pairs is None else np.r_[values, pairs[:, 0]]
    along = np.linspace(np.nanmin(every) - 0.5, np.nanmax(every) + 0.5, 400)
    if pairs is not None:
        axes.plot(*pairs.T, "o", color=PALE, ms=4, label=tr("pairs of the fit"))
    axes.plot(along, convert(along), color=RED, lw=1, label=tr("the relation"))
    axes.plot(values, convert(values), "o", color=BLUE, ms=3.5, label=tr("converted events"))
    axes.legend()
    return figure


def stack_plot(title: str, offset_s: float, rate: float, stack: Floats, windows: Floats) -> Figure:
    figure, axes = new_plot(title, tr("Seconds after the origin time"), "")
    seconds = offset_s + np.arange(len(stack)) / rate
    for row, trace in enumerate([stack, *windows[:_MOST_TRACES]]):
        shown = 0.55 * trace / (np.abs(trace).max() + 1e-30) - row
        axes.plot(seconds, shown, color=GREY if row else RED, lw=0.6 if row else 0.9)
    axes.set(yticks=[], xlim=seconds[[0, -1]])
    return figure


def candidates_plot(
    times: Any, correlation: Floats, quarries: Any, span: Any, blind: Any, reliable: float
) -> Figure:
    """``span`` is the first and last time, and ``blind`` has the same for each gap."""
    figure, axes = new_plot(tr("Candidates"), tr("Origin time, UTC"), tr("Correlation"))
    axes.broken_barh([(start, end - start) for start, end in blind], (0, 1.05), color="#eceef0")
    for index, name in enumerate(dict.fromkeys(quarries)):
        own, look = quarries == name, "os^Dv"[index // len(SERIES) % 5]
        axes.plot(
            times[own],
            correlation[own],
            look,
            ms=4.5,
            color=SERIES[index % len(SERIES)],
            label=name if index < 9 else "",
            clip_on=False,
        )
    axes.axhline(reliable, color=GREY, ls="--", lw=0.8, label=tr("reliable above this line"))
    axes.set(xlim=span, ylim=(0, 1.05))
    date_axis(axes)
    figure.legend(loc="outside lower center", ncols=5)
    return figure


def beam_plot(
    name: str,
    times: Any,
    bearing: Floats,
    coherence: Floats,
    found_times: Any,
    found_bearing: Floats,
) -> Figure:
    figure, axes = new_plot(
        tr("The array {name}", name=name), tr("Time, UTC"), tr("Back azimuth, degrees")
    )
    order = np.argsort(coherence)[-20_000:]
    dots = axes.scatter(
        times[order], bearing[order], 9, coherence[order], cmap="YlGnBu", vmin=0, vmax=1
    )
    axes.plot(found_times, found_bearing, "o", ms=12, mfc="none", mec=RED)
    axes.set(ylim=(0, 360), yticks=range(0, 361, 45))
    date_axis(axes)
    figure.colorbar(dots, label=tr("Coherence"))
    return figure


def sound_share_plot(correlation: Floats, is_heard: Bools, threshold: float) -> Figure:
    figure, axes = new_plot(
        tr("Candidates with a sound"), tr("Correlation"), tr("Share that was heard")
    )
    step = 0.05 if len(correlation) > 150 else 0.1
    bins, index = np.unique(
        np.minimum(correlation / step + 1e-9, 1 / step - 0.5) // 1, return_inverse=True
    )
    every, heard = np.bincount(index), np.bincount(index, is_heard)
    bars = axes.bar((bins + 0.5) * step, heard / every, 0.9 * step, color=BLUE)
    axes.bar_label(
        bars, [f"{some:.0f} / {total}" for some, total in zip(heard, every, strict=True)], padding=2
    )
    axes.axvline(threshold, color=RED, ls="--", lw=1, label=tr("threshold"))
    axes.set(xlim=(min(bins[0] * step, threshold) - step, 1.02), ylim=(0, 1.1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center")
    return figure


def timetable_plot(local_days: Floats, is_blast: Bools) -> Figure:
    figure, axes = new_plot(tr("Events by the hour of the day"), tr("Local hour"), tr("Events"))
    hours = [local_days[kind] % 1 * 24 for kind in (~is_blast, is_blast)]
    axes.hist(
        hours,
        range(25),
        stacked=True,
        rwidth=0.9,
        color=BLAST_COLOURS,
        label=(noun("earthquake"), noun("blast")),
    )
    axes.set(xlim=(0, 24), xticks=range(0, 25, 3))
    axes.legend()
    return figure
