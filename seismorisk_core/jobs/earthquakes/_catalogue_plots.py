"""The map and the plots of a fitted catalogue."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from ..._common import tr
from ..._common.arrays import Bools, Floats
from ...maps.backdrop import BORDER_LINE, draw_backdrop, sheet_over
from ...maps.figure import POINTS_PER_MM
from ...maps.plots import BLUE, PALE, RED, log_axis, new_plot
from ...maps.scales import INK, Scale
from .._shared.surroundings import Surroundings
from ._event_signs import EVENT_COLOURS, EVENT_LABELS, event_mm

_MOST_EVENTS = 20_000


def sources_map(
    title: str,
    subtitle: str,
    focus: BaseGeometry,
    scale: Scale,
    sources: Floats,
    events: Floats,
    magnitude_type: str,
    around: Surroundings,
) -> Figure:
    """``sources`` has rows of lon, lat and value; ``events`` of lon, lat, magnitude and use."""
    sheet, view = sheet_over(focus, title, subtitle, around.credit)
    has_border = draw_backdrop(sheet, view, around.world, around.own_borders)[0]
    sources = sources[np.argsort(sources[:, 2])]
    points = view.points(sources[:, :2])
    spacing = np.quantile(KDTree(points).query(points, k=2)[0][:, 1], 0.9)
    side = np.clip(1.15 * 72 * spacing / sheet.metres_per_inch, 1, 14)
    colours = np.array(scale.colours)[scale.classify(sources[:, 2])]
    sheet.axes.scatter(*points.T, s=side**2, c=colours, marker="s", lw=0, zorder=2)
    sheet.scale_keys(scale, scale.colours, signs=False)
    events = events[np.argsort(-events[:, 2], kind="stable")[:_MOST_EVENTS]]
    largest = events[0, 2]
    sheet.axes.scatter(
        *view.points(events[:, :2]).T,
        s=(event_mm(events[:, 2], largest) * POINTS_PER_MM) ** 2,
        c=np.array(EVENT_COLOURS)[events[:, 3].astype(int)],
        edgecolors=np.where(events[:, 3], "white", INK),
        linewidths=0.3,
        zorder=6,
    )
    sheet.gap()
    sheet.heading(tr("Earthquakes"))
    for label, colour in zip(EVENT_LABELS[::-1], EVENT_COLOURS[::-1], strict=True):
        sheet.key(tr(label), sign=colour)
    for size in np.floor(largest) - np.arange(3):
        label = f"{magnitude_type or tr('magnitude')} {size:g}"
        sheet.key(label, sign="white", mm=float(event_mm(size, largest)))
    if has_border:
        sheet.line_key(tr("border"), **BORDER_LINE)
    sheet.scale_bar()
    return sheet.figure


def recurrence_plot(observed: Floats, fitted: Floats, label: str, scale: str) -> Figure:
    """``observed`` has rows of magnitude, rate and its error; ``fitted`` of magnitude and rate."""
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
    return figure


def completeness_plot(
    years: Floats,
    magnitude: Floats,
    used: Bools,
    steps: tuple[Sequence[float], Sequence[float]],
    scale: str,
) -> Figure:
    """Every event against time, under the staircase of ``steps``: years and magnitudes."""
    figure, axes = new_plot(
        tr("Completeness of the catalogue"), tr("Year"), tr("Magnitude {scale}", scale=scale)
    )
    size = float(np.clip(90 / np.sqrt(len(years)), 1, 4.5))
    for shown, colour, label in (
        (~used, PALE, tr("left out")),
        (used, BLUE, tr("used in the fit")),
    ):
        axes.plot(years[shown], magnitude[shown], "o", ms=size, mew=0, color=colour, label=label)
    axes.step(*steps, where="post", color=RED, label=tr("complete above this line"))
    axes.ticklabel_format(useOffset=False)
    figure.legend(loc="outside lower center", ncols=3, markerscale=4.5 / size)
    return figure
