"""A map of signs alone, with no isolines."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..._common.arrays import Shapes
from ..._common.globe import KM_PER_DEGREE, wrap
from ...io.positions import Positions
from ...maps.scales import Scale
from ...maps.theme import Base, Marks, Signs, Theme
from .._engine import Layer, Picture
from .frame import centre_of, frame_for
from .surroundings import Surroundings, surroundings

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
    """About the places, and ``also`` others. Nothing is looked up until it is needed."""

    def __init__(self, where: Positions, *also: Positions, borders: Shapes | None = None) -> None:
        self._places, self._borders = (where, *also), borders

    @cached_property
    def _area(self) -> BaseGeometry:
        return area_about(*self._places)

    @cached_property
    def _around(self) -> Surroundings:
        return surroundings(frame_for(self._places[0], self._area), self._area, self._borders)

    def borders(self) -> Layer:
        return self._around.layer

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

        world, note = self._around.world, f"{note} {self._around.credit}".strip()
        shown: tuple[Any, Any, Signs] = areas or {}, {}, signs
        theme = Theme(subtitle, note, scale, self._area, *shown, world, self._borders, marks=marks)
        draw = partial(draw_map, theme, title, isolines=False, background=bool(areas))
        return Picture(draw, f"{scale.title}.", "map.png")
