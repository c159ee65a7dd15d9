"""A finished map of signs, isolines and a background, or of any of them alone."""

from typing import Any

import numpy as np
import shapely
from matplotlib.colors import to_rgb, to_rgba_array
from matplotlib.figure import Figure
from shapely.geometry.base import BaseGeometry

from .._common import tr
from .._common.arrays import Floats
from .backdrop import BORDER_LINE, View, draw_backdrop, draw_lakes, sheet_over
from .figure import POINTS_PER_MM, draw_cells, draw_lines, draw_polygons
from .lettering import Lettering
from .outlines import own_outlines
from .scales import BACKGROUND_STRENGTH, BOUNDARY, FAULT, INK, ISOLINE, NO_DATA
from .sheet import Sheet, Tips, class_tips
from .theme import Marks, Theme

_MOST_NAMES, _MANY_ALIKE = 26, 2000


def draw_map(
    theme: Theme, title: str, *, signs: bool = True, isolines: bool = True, background: bool = True
) -> Figure:
    """The map as a PNG."""
    sheet, view = sheet_over(theme.focus, title, theme.subtitle, theme.note)
    lettering = Lettering(sheet)
    has_border, sea = draw_backdrop(sheet, view, theme.world, theme.own_borders, theme.signs.points)
    if theme.lakes is not None:
        draw_lakes(sheet, view, theme.lakes)
    strength = BACKGROUND_STRENGTH if signs else 0.85
    tints = [1 - strength * (1 - np.array(to_rgb(colour))) for colour in theme.scale.colours]
    if background:
        for index, area in theme.areas.items():
            tint = tuple(tints[index])
            draw_polygons(sheet.axes, view.shapes(area), fc=tint, ec=tint, lw=0.3, zorder=2)
    if background or signs:
        sheet.scale_keys(theme.scale, tints if background else None, signs)
    else:
        sheet.heading(theme.scale.title)
    if signs and np.any(theme.signs.classes < 0):
        sheet.key(tr("no data"), sign=NO_DATA)
    if isolines:
        sheet.line_key(tr("isoline, with its value"), color=ISOLINE, linewidth=0.8)
    if signs and theme.signs.sizes and not theme.signs.are_cells:
        sheet.gap()
        sheet.size_keys(theme.signs.sizes)
    sheet.gap()
    if theme.epicentre:
        star = view.points(np.array([theme.epicentre]))
        sheet.axes.plot(*star.T, "*", ms=15, mfc="white", mec=INK, mew=0.8, zorder=8)
        lettering.reserve(star, np.array([6.0]))
        sheet.key(tr("epicentre"), sign="white", mm=4.5, shape="*")
    if theme.faults:
        label, outlines = theme.faults[0], view.shapes(shapely.get_parts(theme.faults[1]))
        width = 1.7 if theme.epicentre else 1.0
        # Over the small signs, with a rim that shows on the darkest background.
        draw_lines(sheet.axes, outlines, color="white", linewidth=width + 1.2, zorder=6.4)
        draw_lines(sheet.axes, outlines, color=FAULT, linewidth=width, zorder=6.5)
        sheet.line_key(label, color=FAULT, linewidth=width)
    if theme.marks and len(theme.marks.points):
        _marks(sheet, view, theme.marks, lettering)
    _places(sheet, view, theme, lettering, signs)
    if isolines:
        _isolines(sheet, view, theme, lettering, sea, alone=not background)
    if theme.boundary is not None:
        edges = own_outlines(shapely.get_parts(theme.boundary), view.window(sheet.bounds))
        draw_lines(sheet.axes, view.shapes(edges), color=BOUNDARY, linewidth=1.1, zorder=4.2)
        sheet.line_key(tr("boundary of the map"), color=BOUNDARY, linewidth=1.1)
    if has_border:
        sheet.line_key(tr("border"), **BORDER_LINE)
    sheet.scale_bar()
    return sheet.figure


def _marks(sheet: Sheet, view: View, marks: Marks, lettering: Lettering) -> None:
    points, radii = view.points(marks.points), np.full(len(marks.points), 5.5)
    sheet.axes.plot(*points.T, marks.shape, ms=9, mfc="none", mec=INK, mew=1.2, zorder=8)
    lettering.reserve(points, radii - 1)
    lettering.names(points, marks.names, radii, _MOST_NAMES)
    sheet.key(marks.label, sign="white", mm=3.2, shape=marks.shape)


def _places(sheet: Sheet, view: View, theme: Theme, lettering: Lettering, as_signs: bool) -> None:
    signs = theme.signs
    if signs.are_cells:
        for index, colour in enumerate(theme.scale.colours if as_signs else ()):
            draw_cells(sheet.axes, view.points, signs.outlines[signs.classes == index], colour)
        return
    points = view.points(signs.points)
    seen = np.flatnonzero(shapely.contains_xy(shapely.box(*sheet.bounds), *points.T))
    diameter = signs.diameter_mm * POINTS_PER_MM if as_signs else np.full(len(points), 3.2)
    colours = to_rgba_array([*theme.scale.colours, NO_DATA])[signs.classes]
    if signs.is_square is not None:
        squares, seen = seen[signs.is_square[seen] & as_signs], seen[~signs.is_square[seen]]
        style = {"c": colours[squares], "edgecolors": INK, "linewidths": 0.25, "zorder": 5.9}
        sheet.axes.scatter(
            *points[squares].T, s=0.785 * diameter[squares] ** 2, marker="s", **style
        )
    if as_signs:
        edges = shapely.boundary(view.shapes(signs.outlines))
        draw_lines(
            sheet.axes, edges, color=INK, linewidth=0.7 if len(edges) < 200 else 0.3, zorder=4.5
        )
        # Small signs go on top, so that a city hides none of its neighbours.
        order = seen[np.lexsort((signs.classes[seen], -diameter[seen]))]
        _circles(sheet.axes, points[order], diameter[order], colours[order])
        large = order[diameter[order] > 8][:300]
        lettering.reserve(points[large], diameter[large] * 0.3)
    ranked = seen[np.argsort(-signs.rank[seen], kind="stable")]
    main = ranked[: 10 * _MOST_NAMES]
    names = [signs.names[index] for index in main]
    named = main[lettering.names(points[main], names, diameter[main] / 2, _MOST_NAMES)]
    names, labels = [signs.names[index] for index in ranked.tolist()], class_tips(theme.scale)
    sheet.tips.append(Tips(points[ranked], names, signs.classes[ranked], labels, is_written=True))
    if as_signs:
        # A ring tells which sign a name belongs to, and shows a city under its villages.
        for colour, width in (("white", 1.9), (INK, 0.9)):
            ring: dict[str, Any] = {"facecolors": "none", "edgecolors": colour, "linewidths": width}
            sheet.axes.scatter(*points[named].T, s=diameter[named] ** 2, zorder=7, **ring)
    elif len(named):
        sheet.axes.plot(*points[named].T, "o", ms=3.2, mfc=INK, mec="white", mew=0.5, zorder=6)
        sheet.key(tr("main settlement"), sign=INK, mm=1.1)


def _circles(axes: Any, points: Floats, diameter: Floats, colours: Floats) -> None:
    """In their order. A long run of equal signs is stamped, which is twenty times as fast."""
    edge, widths = (*to_rgb(INK), 0.85), np.clip(diameter / 16, 0.25, 0.6)
    if len(points) > 2 * _MANY_ALIKE:
        # The rims of a crowd of small signs would hide their colours.
        widths = np.clip((diameter - 2) / 12, 0.08, 0.6)
    is_new = np.diff(np.c_[diameter, colours], axis=0, prepend=-1).any(axis=1)
    runs = np.append(np.flatnonzero(is_new), len(points))
    drawn = 0
    for first, end in [*np.c_[runs[:-1], runs[1:]][np.diff(runs) > _MANY_ALIKE], [len(points)] * 2]:
        part = slice(drawn, first)
        style = {"c": colours[part], "edgecolors": edge, "linewidths": widths[part]}
        if first > drawn:
            axes.scatter(*points[part].T, s=diameter[part] ** 2, zorder=6 + drawn * 1e-8, **style)
        if end > first:
            style = {"ms": diameter[first], "mfc": colours[first], "mew": widths[first]}
            axes.plot(*points[first:end].T, "o", mec=edge, zorder=6 + first * 1e-8, **style)
        drawn = end


def _isolines(
    sheet: Sheet,
    view: View,
    theme: Theme,
    lettering: Lettering,
    sea: BaseGeometry | None,
    alone: bool,
) -> None:
    lines, texts = [], []
    for index, level in theme.lines.items():
        shown = view.shapes(level)
        # A ring smaller than a dot of the picture would only darken it.
        shown = shown[shapely.length(shown) > 0.02 * sheet.metres_per_inch]
        if sea is not None:
            shapely.prepare(sea)
            wet = shapely.intersects(sea, shown)
            crossing = shown[wet][~shapely.contains(sea, shown[wet])]
            dry = shapely.difference(shapely.MultiLineString(list(crossing)), sea)
            shown = np.concatenate([shown[~wet], shapely.get_parts(dry)])
        lines.append(shown[~shapely.is_empty(shown)])
        texts += [theme.scale.break_labels[index]] * len(lines[-1])
        # With no colours to tell high from low, the higher lines are the bolder.
        width = 0.5 + alone * index / len(theme.scale.breaks)
        # A tiny ring around a town would be a blot in a bold line.
        widths = np.where(shapely.length(lines[-1]) > 0.6 * sheet.metres_per_inch, width, 0.4)
        draw_lines(
            sheet.axes, lines[-1], color=ISOLINE, linewidth=widths.tolist() or width, zorder=3
        )
    if alone and theme.territory is not None:
        mapped = view.shapes(theme.territory)
        draw_polygons(sheet.axes, mapped, fc="white", ec="#c9c4b8", lw=0.5, zorder=2)
        sheet.key(tr("mapped territory"), patch="white")
    if texts:
        lettering.isolines(np.concatenate(lines), texts)
