"""The rows of a table as places: their names, and their signs on a map."""

from dataclasses import dataclass, replace

import numpy as np

from ..._common import tr
from ..._common.arrays import Bools, Floats
from ...io.population import SIZE_COLUMN
from ...io.positions import Positions
from ...io.table import Table
from ...maps import qml
from ...maps.scales import Scale, Sizes
from ...maps.theme import Signs

_NAMED_IN_QGIS = 25


def is_grid(table: Table) -> bool:
    """Whether the rows are the cells of a population raster."""
    return SIZE_COLUMN in table.raw.frame and table.raw.geometry is not None


def place_names(table: Table) -> list[str]:
    """Each row's name, or its number."""
    if is_grid(table) and (cells := table.raw.geometry) is not None:
        corners = (cells.to_crs(4326) if cells.crs else cells).bounds.to_numpy()
        return [
            tr("the cell at {lat:.3f}°, {lon:.3f}°", lat=y, lon=x)
            for x, y in (corners[:, :2] + corners[:, 2:]) / 2
        ]
    names = zip(table.text("name").tolist(), table.raw.rows, strict=True)
    return [name or tr("row {row}", row=row) for name, row in names]


def row_noun(table: Table) -> str:
    """What messages call one of its rows, such as "site"."""
    return table.input.removesuffix("s")


@dataclass(frozen=True)
class PlaceSigns:
    """Places as signs: coloured by ``values`` on the scale, and sized by ``amounts``."""

    table: Table
    where: Positions
    scale: Scale
    values: Floats
    amounts: Floats
    sizes: Sizes | None
    rank: Floats
    # Rows that are many villages, which get a square from some amount on.
    is_unlisted: Bools | None = None
    least_square: float = 1

    @property
    def _plain_mm(self) -> float:
        return 4.2 if len(self.table) < 30 else 2.6 if len(self.table) < 500 else 1.5

    def signs(self) -> Signs:
        rest = self.is_unlisted
        if rest is None or not rest.any():
            return self._signs()
        signs = self._signs()
        shown = signs.diameter_mm * (~rest | (self.amounts >= self.least_square))
        return replace(signs, diameter_mm=shown, is_square=rest)

    def _signs(self) -> Signs:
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
        naming, rest, shape = None, "", {}
        if self.is_unlisted is not None and self.is_unlisted.any():
            rest = f"lower({qml.quoted(self.table.columns['unlisted'].name)}) IN ('true', '1')"
            shown = f"if({rest}, {qml.quoted(size_column)} >= {self.least_square}, true)"
            shape = {"name": f"if({rest}, 'square', 'circle')", "enabled": shown}
        if "name" in self.table:
            column = self.table.columns["name"].name
            size = (
                self.sizes.expression(qml.quoted(size_column))
                if self.sizes
                else str(self._plain_mm)
            )
            main = np.argsort(-np.nan_to_num(self.rank), kind="stable")[:_NAMED_IN_QGIS]
            # A GeoPackage numbers its rows from 1.
            naming = qml.town_labels(column, (main + 1).tolist(), size, rest)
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
            defined=shape,
        )
