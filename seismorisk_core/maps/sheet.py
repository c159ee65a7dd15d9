"""A map sheet: title, frame, legend, scale bar and footnote."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from .._common import rounded, tr
from .._common.arrays import Floats, Ints
from .figure import GREY, POINTS_PER_MM, new_figure, width_pt
from .grid import round_step
from .scales import INK, Scale, Sizes

# In inches: an A4 page on its side.
_LEFT, _LEGEND_WIDTH = 0.62, 2.2
_WIDTH, _MAP_HEIGHTS = 11.69, (5.6, 8.0)
# And the lower half of an upright one.
_SMALL_WIDTH, _SMALL_HEIGHTS = 8.4, (4.1, 4.6)
_ROW = 0.215
HALO = [withStroke(linewidth=2.4, foreground="white")]
NAME = "name"  # marks a text that stands beside its place


@dataclass(frozen=True)
class Tips:
    """What the report tells of the point under the pointer: its name, and its class's label.

    Each holds within ``reach`` metres, or else near the pointer. Names that may be ``written`` on
    the map come in order of importance.
    """

    points: Floats
    names: Sequence[str]
    classes: Ints | None = None
    labels: Sequence[str] = ()
    reach: float = 0
    is_written: bool = False


def class_tips(scale: Scale) -> list[str]:
    """Labels for ``Tips``. The last is for the class -1."""
    title = " ".join(scale.title.split())
    return [f"{title}: {label}" for label in (*scale.labels, tr("no data"))]


def _wrapped(text: str, letters: int, inches: float, size: float, *, bold: bool = False) -> str:
    """In lines of so many letters, or of fewer where they are wide, as Cyrillic ones are."""
    while width_pt(lines := textwrap.fill(text, letters), size, bold=bold) > 72 * inches:
        letters -= 1 + letters // 30
    return lines


class Sheet:
    """Draw on ``axes``, in metres, and add legend entries from the top down."""

    def __init__(
        self, title: str, subtitle: str, note: str, bounds: Sequence[float], small: bool = False
    ) -> None:
        west, south, east, north = bounds
        self.words, self.tips = f"{subtitle} {note}".strip(), list[Tips]()
        page, heights = (_SMALL_WIDTH, _SMALL_HEIGHTS) if small else (_WIDTH, _MAP_HEIGHTS)
        text_width, map_width = page - _LEFT - 0.15, page - _LEFT - _LEGEND_WIDTH - 0.32
        height = float(np.clip(map_width * (north - south) / (east - west), *heights))
        subtitle = _wrapped(subtitle, 140, text_width, 9.5)
        note = _wrapped(note, 190, text_width, 7)
        top, bottom = 0.85 + 0.18 * subtitle.count("\n"), 0.72 + 0.13 * note.count("\n")
        top, bottom = (0.34, 0.45) if small else (top, bottom)
        total = top + height + bottom
        self.figure = new_figure(page, total)
        vars(self.figure)["sheet"] = self  # for the report, which is handed only the figure
        inches = self.figure.dpi_scale_trans
        size = float(np.clip(720 * text_width / max(width_pt(title, 10, bold=True), 1), 8, 15))
        size, down = (min(size, 10), 0.22) if small else (size, 0.42)
        self.figure.text(_LEFT, total - down, title, size=size, weight="bold", transform=inches)
        self.figure.text(_LEFT, total - 0.55, subtitle, size=9.5, va="top", transform=inches)
        self.figure.text(_LEFT, 0.14, note, size=7, color=GREY, va="bottom", transform=inches)

        def panel(left: float, width: float) -> Any:
            return self.figure.add_axes((left / page, bottom / total, width / page, height / total))

        self.axes = panel(_LEFT, map_width)
        self.metres_per_inch = max((east - west) / map_width, (north - south) / height)
        half = np.array([-0.5, 0.5]) * self.metres_per_inch
        self.axes.set_xlim((west + east) / 2 + half * map_width)
        self.axes.set_ylim((south + north) / 2 + half * height)
        self.axes.tick_params(labelsize=7.5, length=3)
        self._legend = panel(_LEFT + map_width + 0.22, _LEGEND_WIDTH)
        self._legend.set(xlim=(0, _LEGEND_WIDTH), ylim=(height, 0))
        self._legend.set_axis_off()
        self._down = -0.12

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        (west, east), (south, north) = self.axes.get_xlim(), self.axes.get_ylim()
        return west, south, east, north

    def keys_box(self) -> list[float]:
        """The legend above the scale bar, in shares of the figure: left, bottom, right, top."""
        (left, _, _, top), height = self._legend.get_position().extents, self.figure.get_figheight()
        return [left - 0.005, top - (self._down + 0.05) / height, 1, top + 0.03 / height]

    def heading(self, text: str) -> None:
        text = "\n".join(
            _wrapped(line, 27, _LEGEND_WIDTH, 8.5, bold=True) for line in text.splitlines()
        )
        self._legend.text(0, self._down + 0.12, text, weight="bold", size=8.5, va="top")
        self._down += 0.19 + 0.142 * (text.count("\n") + 1)

    def gap(self) -> None:
        self._down += 0.12

    def _row(self, label: str, height: float = _ROW) -> float:
        label = _wrapped(label, 25, _LEGEND_WIDTH - 0.52, 8.5)
        height += 0.14 * label.count("\n")
        self._down = max(self._down, 0)
        middle = self._down + height / 2
        self._legend.text(0.56, middle, label, size=8.5, va="center")
        self._down += height
        return middle

    def key(
        self, label: str, *, patch: Any = None, sign: str = "", mm: float = 2.8, shape: str = "o"
    ) -> None:
        """A legend row with a filled box, a sign, or a sign on a box."""
        y = self._row(label, max(_ROW, mm / 25.4 + 0.05))
        if patch is not None:
            box = Rectangle((0.02, y - 0.09), 0.42, 0.18, fc=patch, ec=GREY, lw=0.4, clip_on=False)
            self._legend.add_patch(box)
        if sign:
            size = mm * POINTS_PER_MM
            self._legend.plot(
                0.23, y, marker=shape, ms=size, mfc=sign, mec=INK, mew=0.4, clip_on=False
            )

    def line_key(self, label: str, inches: float = 0.42, **style: Any) -> None:
        y = self._row(label)
        self._legend.plot([0.02, 0.02 + inches], [y, y], clip_on=False, **style)

    def scale_keys(self, scale: Scale, patches: Sequence[Any] | None, signs: bool) -> None:
        """The classes, the highest on top."""
        self.heading(scale.title)
        for index in reversed(range(len(scale.colours))):
            self.key(
                scale.labels[index],
                patch=None if patches is None else patches[index],
                sign=scale.colours[index] if signs else "",
            )

    def size_keys(self, sizes: Sizes) -> None:
        self.heading(sizes.title)
        for value, label in sizes.samples:
            self.key(label, sign="#e6e6e6", mm=float(sizes.diameter_mm(value)))

    def scale_bar(self) -> None:
        """At the foot of the legend, where it covers nothing."""
        metres = round_step(0.7 * self.metres_per_inch, (1, 2, 5))
        length = metres / self.metres_per_inch
        y = max(self._legend.get_ylim()[0] - 0.07, self._down + 0.35)
        for half, colour in enumerate((INK, "white")):
            box = Rectangle(
                (0.04 + half * length / 2, y), length / 2, 0.06, fc=colour, ec=INK, lw=0.6
            )
            self._legend.add_patch(box).set_clip_on(False)
        end = (
            tr("{n} km", n=rounded(metres / 1000))
            if metres >= 1000
            else tr("{n} m", n=rounded(metres))
        )
        for x, text in ((0.04, "0"), (0.04 + length, end)):
            self._legend.text(x, y - 0.04, text, size=8, ha="center", va="bottom")
