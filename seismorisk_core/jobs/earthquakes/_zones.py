"""Polygons that claim places, so that no spot counts twice."""

from typing import Any

import numpy as np
import shapely

from ..._common.areas import area_km2, turned_into
from ..._common.arrays import Floats, Ints, Shapes

# About a metre: a change of CRS moves a point off its border by less.
_ON_BORDER = 1e-5


class Zones:
    """Polygons, each with its row. Where they overlap or meet, the higher ``rank`` holds."""

    def __init__(self, shapes: Shapes, rows: Ints, rank: Floats) -> None:
        self.shapes = shapes
        order = np.argsort(-rank, kind="stable")
        # On both sides of the 180th meridian, so that no look-up needs to think of it.
        parts = [turned_into(shapes[[i]], shapely.box(-270, -90, 450, 90)) for i in order]
        self._rows = np.repeat(rows[order], [len(part) for part in parts])
        self._parts = np.concatenate(parts)
        shapely.prepare(self._parts)
        self._tree = shapely.STRtree(self._parts)

    def _first_part(self, shapes: Shapes) -> Ints:
        """The first part that each shape meets, or one past the last."""
        first = np.full(len(shapes), len(self._rows))
        part, shape = shapely.STRtree(shapes).query(self._parts, predicate="intersects")
        np.minimum.at(first, shape, part)
        lost = np.flatnonzero(first == len(self._rows))
        part, shape = shapely.STRtree(shapes[lost]).query(self._parts, "dwithin", _ON_BORDER)
        np.minimum.at(first, lost[shape], part)
        return first

    def rows_holding(self, lon: Floats, lat: Floats) -> Ints:
        """The row of the zone at each point, or -1."""
        return np.append(self._rows, -1)[self._first_part(shapely.points(lon, lat))]

    def rows_at(self, lon: Floats, lat: Floats) -> Ints:
        """The row of the zone at each point, or of the nearest one."""
        rows = self.rows_holding(lon, lat)
        rows[rows < 0] = self._rows[self._tree.nearest(shapely.points(lon, lat)[rows < 0])]
        return rows

    def pieces(self, shapes: Shapes) -> tuple[Ints, Ints, Floats]:
        """The shape, the row and the share of the shape's area, for each piece."""
        first = self._first_part(shapes)
        met = np.flatnonzero(first < len(self._rows))
        is_whole = shapely.get_type_id(shapes[met]) == 0
        is_whole |= shapely.covers(self._parts[first[met]], shapes[met])
        whole = met[is_whole]
        found: list[Any] = [np.c_[whole, self._rows[first[whole]], np.ones(len(whole))]]
        for index in met[~is_whole]:
            rest, areas = shapes[index], {}
            for part in np.sort(self._tree.query(rest, predicate="intersects")):
                areas[part] = area_km2(rest.intersection(self._parts[part]))
                rest = rest.difference(self._parts[part])
            total = sum(areas.values()) + area_km2(rest)
            found += [
                [(index, self._rows[p], a / total)] for p, a in areas.items() if a > 1e-9 * total
            ]
        shape, row, share = np.concatenate(found).T
        return shape.astype(np.intp), row.astype(np.intp), share
