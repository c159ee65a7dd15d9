"""A mine's plan and sections, in its own metres."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..._common import tr
from ..._common.arrays import Floats, Ints, Shapes
from ...maps.figure import GREY, POINTS_PER_MM, draw_lines, new_figure
from ...maps.grid import Grid
from ...maps.lettering import Lettering
from ...maps.scales import INK, ISOLINE, LEVEL_COLOURS, WORKING, Scale
from ...maps.sheet import Sheet, Tips, class_tips

_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) / 2


def frame_around(*groups: Floats, margin: float = 50.0) -> list[float]:
    """Bounds that hold the points. A few strays far from the rest of their group stay outside."""
    corners = []
    for points in groups:
        if len(points):
            low, high = np.quantile(points[:, :2], [0.01, 0.99], axis=0, method="nearest")
            slack = 0.5 * (high - low).max() + margin
            corners += [
                np.maximum(points[:, :2].min(axis=0), low - slack),
                np.minimum(points[:, :2].max(axis=0), high + slack),
            ]
    low, high = np.min(corners, axis=0), np.max(corners, axis=0)
    pad = max(margin, 0.04 * (high - low).max())
    return [*(low - pad), *(high + pad)]


def _in_metres(axes: Any, x_label: str, y_label: str, ticks: int = 8) -> None:
    for axis, label in ((axes.xaxis, x_label), (axes.yaxis, y_label)):
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.10g}".replace("-", "−")))
        axis.set_label_text(label, size=8, color=GREY)
    axes.tick_params(labelsize=7.5)
    axes.tick_params(axis="y", labelrotation=90)
    for text in axes.get_yticklabels():
        text.set_verticalalignment("center")


def _side_axes(axes: Any, along: int) -> None:
    _in_metres(axes, tr("{axis}, m", axis="xy"[along]), tr("{axis}, m", axis="z"), 5)


def _draw_squares(axes: Any, centres: Floats, size: float | Floats, colours: Any) -> None:
    squares = PolyCollection(
        centres[:, None] + _SQUARE * size, fc=colours, ec="white", lw=0.25, zorder=2
    )
    axes.add_collection(squares, autolim=False)


class Plan:
    """A sheet in metres. Each method draws one thing and adds it to the legend."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.axes = self.sheet.axes
        self.lettering = Lettering(sheet)
        _in_metres(self.axes, tr("x, east, m"), tr("y, north, m"))

    def level_keys(self, labels: Mapping[int, str], colours: Sequence[str]) -> None:
        self.sheet.heading(tr("Hazard level"))
        for level, label in sorted(labels.items(), reverse=True):
            self.sheet.key(label, patch=colours[level])
        self.sheet.gap()

    def blocks(self, centres: Floats, size: float, levels: Ints, labels: Mapping[int, str]) -> None:
        _draw_squares(self.axes, centres[:, :2], size, np.array(LEVEL_COLOURS)[levels])
        self.level_keys(labels, LEVEL_COLOURS)
        told = [f"{tr('Hazard level')} {labels[level]}" for level in sorted(labels)]
        self.sheet.tips.append(Tips(centres[:, :2], (), levels, told, size / 2))

    def classes(self, centres: Floats, size: float, scale: Scale, values: Floats) -> None:
        _draw_squares(self.axes, centres, size, np.array(scale.colours)[scale.classify(values)])
        self.sheet.tips.append(
            Tips(centres, (), scale.classify(values), class_tips(scale), size / 2)
        )
        self.sheet.scale_keys(scale, scale.colours, signs=False)
        self.sheet.gap()

    def marks(self, points: Floats, label: str, shape: str, colour: str, mm: float = 2.0) -> None:
        if len(points):
            size = mm * POINTS_PER_MM
            self.axes.plot(
                *points[:, :2].T,
                shape,
                ms=size,
                mfc=colour,
                mec=INK,
                mew=0.4,
                ls="",
                zorder=9 if shape == "*" else 6,
            )
            self.sheet.key(label, sign=colour, mm=mm, shape=shape)

    def lines(self, shapes: Shapes, label: str, colour: str = WORKING, width: float = 1.1) -> None:
        if len(shapes):
            edges = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
            width *= 1 if len(shapes) < 300 else 0.5
            draw_lines(
                self.axes, edges, color="white", linewidth=width + 1.4, zorder=4 + width / 10
            )
            draw_lines(self.axes, edges, color=colour, linewidth=width, zorder=4.01 + width / 10)
            self.sheet.line_key(label, color=colour, linewidth=width)

    def names(self, points: Floats, names: Sequence[str]) -> None:
        self.lettering.names(points[:, :2], names, np.full(len(names), 2.0), 60)

    def workings(self, shapes: Shapes, names: Sequence[str], label: str = "") -> None:
        self.lines(shapes, label or tr("working"))
        dense = shapely.segmentize(
            shapes, self.sheet.metres_per_inch / (30 if len(shapes) < 300 else 4)
        )
        points, owner = shapely.get_coordinates(dense, return_index=True)
        self.sheet.tips.append(Tips(points, [names[row] for row in owner.tolist()]))
        first = shapes[:250]
        middles = shapely.point_on_surface(first)
        is_line = shapely.get_dimensions(first) == 1
        middles[is_line] = shapely.line_interpolate_point(first[is_line], 0.5, normalized=True)
        spots = np.where(shapely.is_closed(first), shapely.centroid(first), middles)
        self.lettering.names(
            shapely.get_coordinates(spots), names[:250], np.zeros(len(first)), 40, centred=True
        )

    def ranks(self, points: Floats, label: str) -> None:
        """Number the points from 1. Where they crowd, the numbers stand back on leaders."""
        room, points, spots = 0.2 * self.sheet.metres_per_inch, points[:, :2], list[Floats]()
        gaps = np.linalg.norm(points[:, None] - points, axis=2) + room * np.eye(len(points))
        turns = np.exp(2j * np.pi * np.arange(24) / 24)
        steps = room * np.outer(np.arange(2, 8), turns).ravel()
        for rank, (point, gap) in enumerate(zip(points, gaps, strict=True), 1):
            spot = point
            if gap.min() < room:
                tried = point + np.c_[steps.real, steps.imag]
                apart = np.linalg.norm(tried[:, None] - [*points, *spots], axis=2)
                is_free = (apart.min(axis=1) > room) & (
                    apart[:, : len(points)].min(axis=1) > 1.8 * room
                )
                spot = tried[is_free.argmax()]
                leader = shapely.linestrings([[point, spot]])
                for colour, width in (("white", 1.5), (INK, 0.6)):
                    draw_lines(self.axes, leader, color=colour, linewidth=width, zorder=7)
            box = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": INK, "lw": 0.5}
            self.axes.text(
                *spot, str(rank), size=8, ha="center", va="center", bbox=box, zorder=8, clip_on=True
            )
            spots.append(spot)
        self.lettering.reserve(np.reshape(spots, (-1, 2)), np.full(len(points), 5.0))
        if len(points):
            self.sheet.key(label, sign="white", mm=3.6)

    def section_lines(self, through: Floats) -> None:
        style: dict[str, Any] = {"color": INK, "linewidth": 0.6, "linestyle": (0, (6, 3))}
        (west, south, east, north), (x, y) = self.sheet.bounds, through[:2]
        lines = shapely.linestrings([[(west, y), (east, y)], [(x, south), (x, north)]])
        draw_lines(self.axes, lines, zorder=3, **style)
        self.sheet.line_key(tr("line of a section"), **style)


@contextmanager
def plan_sheet(
    title: str, subtitle: str, note: str, bounds: Sequence[float], small: bool = False
) -> Iterator[Plan]:
    """The scale bar goes on last, under the legend."""
    plan = Plan(Sheet(title, subtitle, note, bounds, small))
    yield plan
    plan.sheet.scale_bar()


def sections(
    through: Floats,
    size: float,
    centres: Floats,
    levels: Ints,
    events: Floats,
    workings: Shapes,
    bounds: Sequence[float],
) -> Figure:
    """Two vertical slices of one block's thickness. Workings with heights are projected on them.

    Columns have no height, so they stand as a band above the slice's events.
    """
    figure = new_figure(9, 3.6, layout="constrained")
    heights = np.concatenate(
        [events[:, 2], centres[:, 2], shapely.get_coordinates(workings, include_z=True)[:, 2]]
    )
    heights = heights[~np.isnan(heights)]
    low, high = np.quantile(heights, [0.02, 0.98], method="nearest") if len(heights) else (0, 0)
    low, high = (
        min(low, np.nan_to_num(through[2], nan=low)) - size,
        max(high, np.nan_to_num(through[2], nan=high)) + size,
    )
    band = (high - low) / 15
    titles = (
        tr("West to east at y = {y:.10g} m", y=through[1]),
        tr("South to north at x = {x:.10g} m", x=through[0]),
    )
    for along, axes in enumerate(figure.subplots(1, 2)):
        across = 1 - along
        cut = np.abs(centres[:, across] - through[across]) < size / 2
        spots, colours = centres[cut][:, [along, 2]], np.array(LEVEL_COLOURS)[levels[cut]]
        is_column = np.isnan(spots[:, 1]).any()
        spots[:, 1] = np.nan_to_num(spots[:, 1], nan=high + band)
        _draw_squares(axes, spots, np.array([size, band]) if is_column else size, colours)
        if is_column:
            near = events[np.abs(events[:, across] - through[across]) <= size / 2]
            axes.plot(*near[:, [along, 2]].T, ".", ms=1.5, color="#1f5a8c", alpha=0.5)
        lines = shapely.transform(
            workings, lambda p, along=along: p[:, [along, 2, 2]], include_z=True
        )
        draw_lines(
            axes,
            np.where(shapely.get_dimensions(workings) == 2, shapely.boundary(lines), lines),
            color=WORKING,
            linewidth=0.9,
            zorder=4,
        )
        axes.set(xlim=bounds[along::2], ylim=(low, high + 2 * band * is_column))
        axes.set_aspect("equal" if np.ptp(bounds[along::2]) < 6 * (high - low) else "auto", "box")
        axes.set_title(titles[along], loc="left", weight="bold", size=10)
        _side_axes(axes, along)
    return figure


def side_views(xyz: Floats, error_z: Floats, colours: Any, sensors: Floats) -> Figure:
    """Events and sensors projected on the two vertical planes."""
    figure = new_figure(9, 3.6, layout="constrained")
    for axes, along in zip(figure.subplots(1, 2, sharey=True), (0, 1), strict=True):
        if len(xyz) <= 300:
            axes.errorbar(xyz[:, along], xyz[:, 2], error_z, fmt="none", ecolor=GREY, lw=0.5)
        axes.scatter(
            xyz[:, along], xyz[:, 2], np.clip(400 / (len(xyz) + 1), 2, 25), colours, lw=0, zorder=3
        )
        axes.plot(sensors[:, along], sensors[:, 2], "^", mfc="white", mec=INK, mew=0.6, zorder=4)
        _side_axes(axes, along)
    return figure


def density_plan(
    title: str,
    subtitle: str,
    grid: Grid,
    values: Floats,
    scale: Scale,
    lines: Sequence[Shapes],
    workings: Shapes,
    names: Sequence[str],
) -> Figure:
    dense = grid.centres(np.argwhere(values >= scale.breaks[0])[:, ::-1])
    bounds = frame_around(dense, shapely.get_coordinates(workings))
    with plan_sheet(title, subtitle, "", bounds) as plan:
        x, y = (
            grid.corner[i] + (np.arange(grid.shape[1 - i]) + 0.5) * grid.step[i] for i in (0, 1)
        )
        limits = plan.axes.axis()
        plan.axes.contourf(
            x, y, values, [*scale.breaks, values.max()], colors=scale.colours[1:], alpha=0.8
        )
        plan.axes.axis(limits)
        plan.sheet.scale_keys(
            scale, ["white", *(colour + "cc" for colour in scale.colours[1:])], signs=False
        )
        plan.sheet.gap()
        draw_lines(plan.axes, np.concatenate(lines), color=ISOLINE, linewidth=0.4, zorder=3)
        plan.workings(workings, names)
        plan.lettering.isolines(
            np.concatenate(lines), np.repeat(scale.break_labels, list(map(len, lines))).tolist()
        )
    return plan.sheet.figure
