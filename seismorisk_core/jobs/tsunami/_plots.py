"""Maps and plots of a tsunami's source and arrival."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..._common import rounded, tr
from ..._common.arrays import Floats
from ...maps.backdrop import View, draw_backdrop, sheet_over
from ...maps.figure import GREY, draw_lines, new_figure
from ...maps.grid import round_step
from ...maps.lettering import Lettering
from ...maps.plots import BLUE, SERIES
from ...maps.scales import ARROW_COLOURS, INK, ISOLINE, NO_DATA, Scale
from ...maps.sheet import Sheet
from ...maps.theme import Base, Signs

# Longitudes, latitudes and values, of one shape.
Nodes = tuple[Floats, ...]


def _sheet(base: Base, title: str) -> tuple[Sheet, View, Lettering]:
    sheet, view = sheet_over(base.focus, title, base.subtitle, base.note)
    draw_backdrop(sheet, view, base.world, None)
    return sheet, view, Lettering(sheet)


def _fill(sheet: Sheet, view: View, scale: Scale, nodes: Nodes, colours: list[Any]) -> None:
    lon, lat, values = nodes
    x, y = view.points(np.c_[lon.ravel(), lat.ravel()]).T.reshape(2, *lon.shape)
    levels, limits = (-1e9, *scale.breaks, 1e9), sheet.axes.axis()
    sheet.axes.contourf(x, y, np.ma.masked_invalid(values), levels, colors=colours, zorder=2)
    sheet.axes.axis(limits)
    sheet.scale_keys(scale, colours, signs=False)
    sheet.gap()


def source_map(
    base: Base,
    title: str,
    scale: Scale,
    uplift: Nodes | None,
    ring: Floats,
    arrows: pd.DataFrame,
    km_a_metre: float,
    epicentre: tuple[float, float],
) -> Figure:
    """``arrows`` has the columns station, kind, metres and line."""
    sheet, view, lettering = _sheet(base, title)
    if uplift:
        still = len(scale.colours) // 2
        colours = ["none" if i == still else c for i, c in enumerate(scale.colours)]
        _fill(sheet, view, scale, uplift, colours)
        corners = view.points(ring)
        sheet.axes.fill(*corners.T, fc="none", ec=INK, lw=0.8, zorder=5)
        sheet.axes.plot(*corners[: len(ring) // 2].T, color=INK, lw=2.4, zorder=5)
        sheet.line_key(tr("outline of the fault"), color=INK, lw=0.8)
    thin = 1 if len(arrows) < 150 else 0.5
    kinds = {"observed": (tr("observed offset"), 1.7), "modelled": (tr("modelled offset"), 1.0)}
    for kind, own in arrows.groupby("kind", sort=False):
        (label, width), colour = kinds[kind], ARROW_COLOURS[kind]
        lines = view.shapes(own["line"].to_numpy())
        draw_lines(sheet.axes, lines, color=colour, lw=thin * width, zorder=6)
        sheet.line_key(label, color=colour, lw=width)
    metres = round_step(0.2 * sheet.metres_per_inch / 1000 / km_a_metre, (1, 2, 5))
    sheet.line_key(
        tr("an offset of {metres} m", metres=rounded(metres)),
        inches=1000 * metres * km_a_metre / sheet.metres_per_inch,
        color=INK,
        lw=1.7,
    )
    star = view.points(np.array([epicentre]))
    sheet.axes.plot(*star.T, "*", ms=13, mfc="white", mec=INK, mew=0.8, zorder=8)
    sheet.key(tr("first epicentre"), sign="white", mm=4.5, shape="*")
    stations = arrows[arrows["kind"] == "observed"].sort_values("metres", ascending=False)
    points = view.points(shapely.get_coordinates(shapely.get_point(stations["line"].to_numpy(), 0)))
    sheet.axes.plot(*points.T, "o", ms=4 * thin, mfc="white", mec=INK, mew=0.6, zorder=7)
    lettering.names(points, stations["station"].tolist(), np.full(len(points), 3.0), 24)
    sheet.scale_bar()
    return sheet.figure


def arrivals_map(
    base: Base,
    title: str,
    scale: Scale,
    minutes: Nodes,
    lines: Mapping[float, Any],
    signs: Signs,
    at_signs: Floats,
) -> Figure:
    sheet, view, lettering = _sheet(base, title)
    _fill(sheet, view, scale, minutes, [f"{colour}c0" for colour in scale.colours])
    points = view.points(signs.points)
    colours = np.array([*scale.colours, NO_DATA])[signs.classes]
    size = 36 if len(points) < 200 else 9
    sheet.axes.scatter(*points.T, s=size, c=colours, edgecolors=INK, linewidths=0.7, zorder=7)
    sheet.key(tr("place, and its minutes"), sign="white", mm=2.1)
    order = np.argsort(at_signs, kind="stable")[:300]
    names = [f"{signs.names[i]} {at_signs[i]:.0f}".removesuffix(" nan").strip() for i in order]
    lettering.reserve(points[order], np.full(len(order), 2.5))
    lettering.names(points[order], names, np.full(len(order), 3.0), 30)
    parts = {level: shapely.get_parts(view.shapes(line)) for level, line in lines.items()}
    if parts:
        every = np.concatenate(list(parts.values()))
        draw_lines(sheet.axes, every, color=ISOLINE, linewidth=0.5, zorder=3)
        lettering.isolines(every, [f"{level:g}" for level, own in parts.items() for _ in own])
    sheet.scale_bar()
    return sheet.figure


def _panels(count: int, columns: int) -> tuple[Any, Any]:
    rows = -(-count // columns)
    figure = new_figure(9, 2.7 * rows, layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes in panels:
        axes.grid(color="#e4e7ea", linewidth=0.6)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def misfit_plot(curves: Mapping[str, tuple[Floats, Floats]]) -> Figure:
    figure, panels = _panels(len(curves), len(curves) // 2)
    top = max(misfit.max() for _, misfit in curves.values())
    for axes, (label, (values, misfit)) in zip(panels, curves.items(), strict=True):
        axes.plot(values, misfit, "o-", color=BLUE, ms=2.5, lw=1)
        axes.set(xlabel=label, ylim=(0, 1.05 * top))
    figure.supylabel(tr("Misfit"), size=9)
    return figure


def network_plot(errors: pd.DataFrame) -> Figure:
    curves = {
        tr("Error of Mw"): {"mw_rms": ""},
        tr("Error, degrees"): {
            "strike_rms": tr("strike"),
            "dip_rms": tr("dip"),
            "rake_rms": tr("rake"),
        },
        tr("Share of the trials"): {
            "resolved": tr("above the noise"),
            "plane_found": tr("plane found"),
            "flips": tr("flips"),
        },
    }
    figure, panels = _panels(3, 3)
    figure.set_figheight(3.8)
    for axes, (label, columns) in zip(panels, curves.items(), strict=True):
        for (column, name), colour, shape in zip(columns.items(), SERIES, "os^", strict=False):
            curve = errors["magnitude"], errors[column]
            axes.plot(*curve, f"{shape}-", color=colour, ms=4, label=name, clip_on=False)
        axes.set(xlabel=tr("Magnitude Mw"), ylabel=label, ylim=(0, None))
        if len(columns) > 1:
            axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), labelcolor=GREY)
    panels[2].yaxis.set_major_formatter(PercentFormatter(1))
    return figure
