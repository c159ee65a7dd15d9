"""A map of point sources and the earthquakes behind them."""

import numpy as np
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from .._common.areas import Shapes
from .._common.arrays import Floats
from .._common.language import marked, tr
from .backdrop import BORDER_LINE, draw_backdrop, sheet_over
from .figure import POINTS_PER_MM, png, styled
from .scales import INK, Scale

EVENT_COLOURS = ("#e3e6e9", "#1f5a8c")
EVENT_LABELS = (marked("left out"), marked("used in the fit"))
_LARGEST_MM, _SMALLEST_MM, _GROWTH = 6.0, 0.7, 1.8
_MOST_EVENTS = 20_000


def event_mm(magnitude: Floats | float, largest: float) -> Floats:
    return np.maximum(_LARGEST_MM * _GROWTH ** np.subtract(magnitude, largest), _SMALLEST_MM)


def event_mm_expression(column: str, largest: float) -> str:
    """``event_mm`` for QGIS."""
    return f"max({_LARGEST_MM} * {_GROWTH} ^ ({column} - {largest}), {_SMALLEST_MM})"


def sources_map(
    title: str,
    subtitle: str,
    note: str,
    focus: BaseGeometry,
    scale: Scale,
    sources: Floats,
    events: Floats,
    magnitude_type: str,
    world: Shapes,
    own_borders: Shapes | None,
) -> bytes:
    """``sources`` has rows of lon, lat and value; ``events`` of lon, lat, magnitude and use."""
    with styled():
        sheet, view = sheet_over(focus, title, subtitle, note)
        has_border = draw_backdrop(sheet, view, world, own_borders)[0]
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
        return png(sheet.figure)
