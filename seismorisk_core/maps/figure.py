"""What all figures share: type, resolution, and shapes as artists."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from .._common.areas import polygons_of
from .scales import INK

DPI = 170
POINTS_PER_MM = 72 / 25.4
GREY = "#59626b"
_STYLE: Any = {
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "legend.frameon": False,
    "text.parse_math": False,  # a place may be called $x$
}


@contextmanager
def styled() -> Iterator[None]:
    """Our look, whatever a notebook has set, and only for as long as we draw."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


class SheetFigure(Figure):
    """The figure of a map, which leads back to its sheet."""

    sheet: Any


def new_figure(width: float, height: float, kind: type[Figure] = Figure, **options: Any) -> Any:
    """A figure, in inches, that needs no screen."""
    figure = kind((width, height), dpi=DPI, **options)
    FigureCanvasAgg(figure)
    return figure


def width_pt(text: str, size: float, *, bold: bool = False) -> float:
    """The width of the text's longest line."""
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    measure = text_to_path.get_text_width_height_descent
    return max((measure(line, font, False)[0] for line in text.splitlines()), default=0.0)


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="png", metadata={"Software": None}, pil_kwargs={"compress_level": 3}
    )
    figure.clear()
    return buffer.getvalue()


def draw_polygons(axes: Axes, shapes: Any, **style: Any) -> None:
    paths = []
    # Matplotlib tells a hole by its direction, which normalize() sets.
    for polygon in shapely.normalize(polygons_of(shapes)):
        rings = [Path(shapely.get_coordinates(r), closed=True) for r in shapely.get_rings(polygon)]
        paths.append(Path.make_compound_path(*rings))
    axes.add_collection(PathCollection(paths, **style), autolim=False)


def draw_cells(axes: Axes, project: Callable[[Any], Any], cells: Any, colour: str) -> None:
    """Many small polygons with no holes, edged in their own colour so that none vanishes."""
    points, owner = shapely.get_coordinates(cells, return_index=True)
    rings = np.split(project(points), np.flatnonzero(np.diff(owner)) + 1) if len(points) else []
    axes.add_collection(PolyCollection(rings, color=colour, lw=0.25, zorder=3.55), autolim=False)


def draw_lines(axes: Axes, shapes: Any, **style: Any) -> None:
    parts = shapely.get_parts(np.atleast_1d(shapes))
    lines = [shapely.get_coordinates(part) for part in parts[~shapely.is_empty(parts)]]
    axes.add_collection(LineCollection(lines, **style), autolim=False)
