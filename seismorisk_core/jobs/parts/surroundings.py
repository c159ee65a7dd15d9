"""What helps a reader find their way on a map: borders, coasts and the names of places."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from ..._common.areas import Shapes
from ..._common.arrays import Floats
from ..._common.globe import distance_km
from ..._common.language import tr
from ...io.basemap import CREDIT, world_countries
from ...io.positions import Positions
from ...io.table import Table
from ...maps import qml
from ...maps.outlines import LEAST_WIDTH_KM, outlines, own_outlines
from ...maps.scales import Scale, Sizes
from ...maps.territory import sides_of_180
from ...maps.theme import Signs
from ..context import Run
from ..result import Layer
from .ground import Frame
from .settlements import is_grid

_NAMED_IN_QGIS = 25


@dataclass(frozen=True)
class Surroundings:
    world: Shapes
    own_borders: Shapes | None
    layer: Layer
    credit: str


def surroundings(run: Run, frame: Frame, area: BaseGeometry) -> Surroundings:
    """The borders and coasts about an area in longitude and latitude."""
    world, own = world_countries(), None
    west, south, east, north = area.bounds
    window = shapely.box(west - 0.5, max(south - 0.5, -89), east + 0.5, min(north + 0.5, 89))
    lines = {}
    if distance_km(west, south, east, north) >= LEAST_WIDTH_KM:
        _, lines["coast"], lines["border"] = outlines(world, window)
    if run.options.get("borders") is not None:
        own = run.positions("borders", run.table("borders")).shapes
        lines["border"] = own_outlines(own, window)
    rows = []
    sides = sides_of_180(window, frame.west) if frame.plane.crs.is_geographic else [(window, 0)]
    for kind, shape in lines.items():
        for side, turn in sides:
            for line in shapely.get_parts(shapely.line_merge(shape.intersection(side))):
                moved = shapely.transform(line, lambda points: frame.plane.from_globe(*points.T))
                rows.append({"kind": kind, "geometry": translate(moved, turn)})
    layer = Layer(frame.layer(rows, {"kind": object}, "LineString"), qml.borders_style())
    return Surroundings(
        world, own, layer, tr(CREDIT) if own is None else tr("Coasts: Natural Earth.")
    )


@dataclass(frozen=True)
class Places:
    """Settlements as signs: coloured by ``values`` on the scale, and sized by ``amounts``."""

    table: Table
    where: Positions
    scale: Scale
    values: Floats
    amounts: Floats
    sizes: Sizes | None
    rank: Floats

    @property
    def _plain_mm(self) -> float:
        return 4.2 if len(self.table) < 30 else 2.6 if len(self.table) < 500 else 1.5

    def signs(self) -> Signs:
        return Signs(
            np.c_[self.where.lon, self.where.lat],
            self.scale.classify(self.values),
            self.sizes.diameter_mm(self.amounts)
            if self.sizes
            else np.full(len(self.table), self._plain_mm),
            self.table.text("name").tolist(),
            np.nan_to_num(self.rank),
            self.sizes,
            self.where.shapes[self.where.is_polygon],
            is_grid(self.table),
        )

    def style(self, classes: str, first_class: int, size_column: str) -> str:
        """``classes`` is an expression that gives each row's class."""
        if is_grid(self.table):
            return qml.background_style(self.scale, classes, first_class, opacity=1.0)
        naming = None
        if "name" in self.table:
            column = self.table.columns["name"].name
            size = (
                self.sizes.expression(qml.quoted(size_column))
                if self.sizes
                else str(self._plain_mm)
            )
            main = np.argsort(-np.nan_to_num(self.rank), kind="stable")[:_NAMED_IN_QGIS]
            # A GeoPackage numbers its rows from 1.
            naming = qml.town_labels(column, (main + 1).tolist(), size)
        return qml.signs_style(
            self.scale,
            classes,
            first_class=first_class,
            sizes=self.sizes,
            size_column=size_column,
            plain_mm=self._plain_mm if self.sizes is None else 2.4,
            polygons=bool(self.where.is_polygon.all()),
            has_gaps=bool(np.isnan(self.values).any()),
            naming=naming,
        )
