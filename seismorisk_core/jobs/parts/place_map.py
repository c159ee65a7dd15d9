"""A map of signs alone, with no isolines."""

from collections.abc import Mapping

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common.globe import KM_PER_DEGREE, wrap
from ...io.positions import Positions
from ...io.report import Picture
from ...maps.scales import Scale
from ...maps.theme import Base, Marks, Signs, Theme
from ..context import Run
from .ground import centre_of, frame_for
from .surroundings import surroundings

_LEAST_MARGIN_KM, _ALONE_KM = 0.3, 100.0


def area_about(where: Positions, *also: Positions) -> BaseGeometry:
    """The places' hull with a margin, in longitudes about their middle."""
    points = np.concatenate([shapely.get_coordinates(each.shapes) for each in (where, *also)])
    points[:, 0] = wrap(points[:, 0], centre_of(where)[0])
    span = np.ptp(points, axis=0).max()
    margin = max(span / 30, (_LEAST_MARGIN_KM if span else _ALONE_KM) / KM_PER_DEGREE)
    hull = shapely.convex_hull(shapely.multipoints(points)).buffer(margin)
    return hull.intersection(shapely.box(-720, -89, 720, 89))


class PlaceMap:
    """``borders`` is the layer for QGIS."""

    def __init__(self, run: Run, where: Positions, *also: Positions) -> None:
        self._area = area_about(where, *also)
        self._around = surroundings(run, frame_for(where, self._area), self._area)
        self.borders = self._around.layer

    def base(self, subtitle: str, note: str) -> Base:
        return Base(subtitle, f"{note} {self._around.credit}", self._area, self._around.world)

    def picture(
        self,
        title: str,
        subtitle: str,
        note: str,
        scale: Scale,
        signs: Signs,
        areas: Mapping[int, BaseGeometry] | None = None,
        marks: Marks | None = None,
    ) -> Picture:
        from ...maps.thematic import draw_map

        around = self._around
        note = f"{note} {around.credit}".strip()
        theme = Theme(
            subtitle,
            note,
            scale,
            self._area,
            areas or {},
            {},
            signs,
            around.world,
            around.own_borders,
            marks=marks,
        )
        png = draw_map(theme, title, isolines=False, background=bool(areas))
        return Picture(png, f"{scale.title}.", "map.png")
