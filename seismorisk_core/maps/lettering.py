"""Names and isoline labels, placed so that none covers another."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from .._common.areas import Shapes
from .._common.arrays import Floats
from .figure import width_pt
from .scales import ISOLINE
from .sheet import HALO, NAME, Sheet, Tips

_AROUND = ((1, 0.6), (-1, 0.6), (1, -0.6), (-1, -0.6), (0, 1), (0, -1))
# In points on the page.
_BETWEEN_NAMES, _BETWEEN_EQUALS, _SHORTEST_LINE = 36, 150, 45


class Lettering:
    """Keeps track of the room that is taken. What is placed first wins."""

    def __init__(self, sheet: Sheet) -> None:
        self._axes, self._tips = (axes := sheet.axes), sheet.tips
        self._per_unit = axes.bbox.width * 72 / axes.figure.dpi / np.ptp(axes.get_xlim())
        self._frame = np.transpose([axes.get_xlim(), axes.get_ylim()]) * self._per_unit
        self._taken = np.empty((0, 4))

    def reserve(self, points: Floats, radius_pt: Floats) -> None:
        """Keep labels off these signs."""
        boxes = np.c_[points * self._per_unit, radius_pt, radius_pt]
        self._taken = np.concatenate([self._taken, boxes])

    def _claim(self, centre: Floats, half: Floats) -> bool:
        hits = (np.abs(self._taken[:, :2] - centre) < self._taken[:, 2:] + half).all(axis=1)
        if hits.any() or np.any([centre - half < self._frame[0], centre + half > self._frame[1]]):
            return False
        self._taken = np.concatenate([self._taken, [[*centre, *half]]])
        return True

    def _write(self, centre: Floats, text: str, **style: Any) -> None:
        x, y = centre / self._per_unit
        options: dict[str, Any] = {
            "ha": "center",
            "va": "center",
            "path_effects": HALO,
            "zorder": 9,
        }
        self._axes.text(x, y, text, **(options | style))

    def names(
        self,
        points: Floats,
        names: Sequence[str],
        radius_pt: Floats,
        most: int,
        centred: bool = False,
    ) -> list[int]:
        """Name up to ``most`` of the places, which come in order of importance. Returns which."""
        if not centred:
            self._tips.append(Tips(points, names, is_written=True))
        points = points * self._per_unit
        named: list[int] = []
        for index, name in enumerate(names):
            gaps = np.hypot(*(points[named] - points[index]).T)
            if not name or (len(names) > most and np.any(gaps < _BETWEEN_NAMES)):
                continue
            name, size = " ".join(name.split())[:40], 9.0 if len(named) < 5 else 7.5
            half = _half_size(name, size)
            for side in ((0, 0), *_AROUND) if centred else _AROUND:
                centre = points[index] + np.array(side) * (half + radius_pt[index] + 1)
                if self._claim(centre, half):
                    self._write(centre, name, size=size, gid=None if centred else NAME)
                    named.append(index)
                    break
            if len(named) == most:
                break
        return named

    def isolines(self, lines: Shapes, texts: Sequence[str]) -> None:
        """Label the lines on their straighter stretches, and every level at least once."""
        on_page = shapely.transform(lines, lambda points: points * self._per_unit)
        placed = {text: np.empty((0, 2)) for text in texts}
        for index in np.argsort(-shapely.length(on_page), kind="stable"):
            line, text = on_page[index], texts[index]
            if line.length < _SHORTEST_LINE and (len(placed[text]) or line.length < 20):
                continue
            half = _half_size(text, 7.5)
            along = np.arange(half[0], line.length - half[0], 6.0)
            points = shapely.get_coordinates(line)
            reached = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
            start, middle, end = (
                np.column_stack([np.interp(along + shift, reached, axis) for axis in points.T])
                for shift in (-half[0], 0, half[0])
            )
            bend = np.hypot(*((start + end) / 2 - middle).T)
            slope = (np.degrees(np.arctan2(*(end - start).T[::-1])) + 90) % 180 - 90
            apart = _BETWEEN_NAMES  # until this line has a label of its own
            for spot in np.argsort(bend + np.abs(slope) / 60, kind="stable"):
                if np.any(np.hypot(*(placed[text] - middle[spot]).T) < apart):
                    continue
                if self._claim(middle[spot], np.full(2, half.max() + 1)):
                    style = {"size": 7.5, "color": ISOLINE, "style": "italic", "weight": "bold"}
                    self._write(middle[spot], text, rotation=slope[spot], **style)
                    placed[text] = np.concatenate([placed[text], [middle[spot]]])
                    apart = _BETWEEN_EQUALS


def _half_size(text: str, size: float) -> Floats:
    return np.array([width_pt(text, size) / 2 + 1, size * 0.58])
