"""Shapes filled by their class: a town's buildings, or any places or blocks side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path

from .._common import tr
from .._common.arrays import Ints, Shapes
from .._common.globe import middle_longitude, wrap
from .backdrop import draw_backdrop, sheet_over
from .figure import GREY, draw_lines, new_figure
from .scales import INK, NO_DATA, Scale
from .sheet import Sheet, Tips, class_tips

_MANY, _AT_ONCE = 20_000, 5000


def fill_shapes(axes: Any, shapes: Shapes, scale: Scale, classes: Ints) -> None:
    """The higher classes on top. Points are dots. One path holds many shapes, for speed."""
    is_point, many = shapely.get_dimensions(shapes) == 0, len(shapes) > _MANY
    for index in np.unique(classes):
        colour, own = (*scale.colours, NO_DATA)[index], classes == index
        size = float(np.clip(14 / len(shapes) ** 0.2, 1.2, 7))
        dots = shapely.get_coordinates(shapes[own & is_point]).T
        axes.plot(
            *dots,
            "o",
            ms=size,
            mfc=colour,
            mec=INK,
            mew=0.15 * (not many),
            zorder=5,
            scalex=False,
            scaley=False,
        )
        rings = shapely.get_exterior_ring(shapely.get_parts(shapes[own & ~is_point]))
        paths = [_path(rings[start : start + _AT_ONCE]) for start in range(0, len(rings), _AT_ONCE)]
        edge = {"ec": colour, "lw": 0.2} if many else {"ec": INK, "lw": 0.2}
        axes.add_collection(PathCollection(paths, fc=colour, zorder=5, **edge), autolim=False)


def _path(rings: Shapes) -> Path:
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return Path(points, np.where(np.diff(ring, prepend=-1) > 0, Path.MOVETO, Path.LINETO))


def _filled(
    sheet: Sheet, shapes: Shapes, scale: Scale, classes: Ints, names: Sequence[str]
) -> Figure:
    fill_shapes(sheet.axes, shapes, scale, classes)
    middles = shapely.bounds(shapes).reshape(-1, 2, 2).mean(axis=1)
    sheet.tips.append(Tips(middles, names, classes, class_tips(scale)))
    sheet.scale_keys(scale, scale.colours, signs=False)
    if np.any(classes < 0):
        sheet.key(tr("no data"), patch=NO_DATA)
    sheet.scale_bar()
    return sheet.figure


def draw_town(
    title: str,
    subtitle: str,
    note: str,
    shapes: Shapes,
    scale: Scale,
    classes: Ints,
    names: Sequence[str],
    world: Any = None,
) -> Figure:
    """The shapes are in longitude and latitude."""
    lon, lat = shapely.bounds(shapes).reshape(-1, 2).T
    lon = wrap(lon, middle_longitude(lon))
    focus = shapely.box(lon.min(), lat.min(), lon.max(), lat.max()).buffer(3e-4, join_style="mitre")
    sheet, view = sheet_over(focus, title, subtitle, note)
    draw_backdrop(sheet, view, np.empty(0, object) if world is None else world, None)
    return _filled(sheet, shapely.transform(shapes, view.points), scale, classes, names)


def draw_flat(
    title: str,
    subtitle: str,
    bounds: Any,
    shapes: Shapes,
    scale: Scale,
    classes: Ints,
    lines: Shapes,
) -> Figure:
    """In a mine's own metres, under its workings."""
    sheet = Sheet(title, subtitle, "", bounds)
    sheet.axes.ticklabel_format(style="plain", useOffset=False)
    sheet.axes.tick_params(axis="y", labelrotation=90)
    draw_lines(sheet.axes, lines, color=INK, linewidth=0.9, zorder=6)
    return _filled(sheet, shapes, scale, classes, ())


def side_by_side(
    panels: Mapping[str, Ints], bounds: Any, shapes: Shapes, scale: Scale, lines: Shapes
) -> Figure:
    """The same shapes, in metres, under each title by its own classes."""
    west, south, east, north = bounds
    height = float(np.clip(5.5 * (north - south) / (east - west), 2.5, 6.5))
    figure = new_figure(11.5, height + 1.3, layout="constrained")
    for axes, (title, classes) in zip(figure.subplots(1, len(panels)), panels.items(), strict=True):
        axes.set(xlim=(west, east), ylim=(south, north), aspect=1, xticks=[], yticks=[])
        axes.set_title(title, loc="left", weight="bold")
        fill_shapes(axes, shapes, scale, classes)
        draw_lines(axes, lines, color=GREY, linewidth=0.7, zorder=6)
    keys = [
        Patch(fc=c, ec=GREY, label=text)
        for c, text in zip(scale.colours, scale.labels, strict=True)
    ]
    figure.legend(
        handles=keys, title=scale.title, loc="outside lower center", ncols=min(len(keys), 7)
    )
    return figure
