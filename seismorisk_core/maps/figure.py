"""What all figures share: type, resolution, and shapes as artists."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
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


def new_figure(width: float, height: float, **options: Any) -> Figure:
    """A figure, in inches, that needs no screen."""
    figure = Figure((width, height), dpi=DPI, **options)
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
    # Matplotlib tells a hole by its direction, which normalize() sets.
    rings, polygon = shapely.get_rings(shapely.normalize(polygons_of(shapes)), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    codes = np.where(np.diff(ring, prepend=-1) > 0, Path.MOVETO, Path.LINETO).astype(np.uint8)
    codes[np.diff(ring, append=-1) != 0] = Path.CLOSEPOLY
    parts = (_split(each, polygon[ring]) for each in (points, codes))
    axes.add_collection(PathCollection(list(map(Path, *parts)), **style), autolim=False)


def _split(values: np.ndarray, owner: np.ndarray) -> list[np.ndarray]:
    starts = [*np.flatnonzero(np.diff(owner, prepend=-1)).tolist(), len(owner)]
    return [values[start:end] for start, end in pairwise(starts)]


def draw_cells(axes: Axes, project: Callable[[Any], Any], cells: Any, colour: str) -> None:
    """Many small polygons with no holes, edged in their own colour so that none vanishes."""
    points, owner = shapely.get_coordinates(cells, return_index=True)
    rings = _split(project(points), owner)
    axes.add_collection(PolyCollection(rings, color=colour, lw=0.25, zorder=3.55), autolim=False)


def draw_lines(axes: Axes, shapes: Any, **style: Any) -> None:
    parts = shapely.get_parts(np.atleast_1d(shapes))
    lines = _split(*shapely.get_coordinates(parts, return_index=True))
    axes.add_collection(LineCollection(lines, **style), autolim=False)
