"""The map of a print layout, with its grid, legend and scale bar."""

from __future__ import annotations

import math
import textwrap
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsRasterLayer,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF, Qt

from .core import tr
from .sheet_text import MARGIN, TEXT_WIDTH, font, text_format
from .view import seen_part, view_of

_COLUMN, _ROW, _BAR, _LETTERS = 62, 3.9, 13, 30
_RULE_KEY = int(Qt.ItemDataRole.UserRole)  # its name in QGIS differs between versions


def add_map(
    layout: Any, top: float, bottom: float, ours: list[Any], others: list[Any], canvas: Any
) -> None:
    legend, height = _legend(layout, ours)
    columns = 1 if height <= bottom - top - _BAR else 2
    frame = QRectF(MARGIN + 4, top, TEXT_WIDTH - columns * _COLUMN - 6, bottom - top - 5)
    item = _map(layout, frame, ours, others, canvas)
    legend.setLinkedMap(item)
    legend.setColumnCount(columns)
    legend.attemptMove(QgsLayoutPoint(frame.right() + 3, top))
    _scale_bar(layout, item, frame)


def _map(layout: Any, frame: QRectF, ours: list[Any], others: list[Any], canvas: Any) -> Any:
    item, (crs, extent) = QgsLayoutItemMap(layout), view_of(ours)
    item.setId("map")
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(frame)
    # With no CRS it takes the project's, whose degrees would wrap a mine's metres at 180.
    needs_metres = not crs.isValid() and layout.project().crs().isGeographic()
    item.setCrs(QgsCoordinateReferenceSystem("EPSG:3857") if needs_metres else crs)
    item.setLayers([*ours, *others])
    item.setKeepLayerSet(True)
    item.zoomToExtent(seen_part(canvas, ours) or extent)
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    if canvas.mapSettings().isTemporal():
        item.setIsTemporal(True)
        item.setTemporalRange(canvas.temporalRange())
    layout.setReferenceMap(item)
    _grid(item, in_degrees=crs != ours[0].crs())
    return item


def _round(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return max(step for step in (1, 2, 5) if step * power <= most * 1.000001) * power


def _grid(item: Any, in_degrees: bool) -> None:
    grid, step = item.grid(), _round(item.extent().width() / 4 / (100_000 if in_degrees else 1))
    kinds = QgsLayoutItemMapGrid
    if in_degrees:
        grid.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
        grid.setAnnotationFormat(kinds.AnnotationFormat.CustomFormat)
        grid.setAnnotationExpression("round(@grid_number, 4) || '°'")
    grid.setEnabled(True)
    grid.setIntervalX(step)
    grid.setIntervalY(step)
    grid.setStyle(kinds.GridStyle.FrameAnnotationsOnly)
    grid.setFrameStyle(kinds.FrameStyle.ExteriorTicks)
    grid.setFrameWidth(1)
    grid.setFramePenSize(0.2)
    grid.setAnnotationEnabled(True)
    grid.setAnnotationPrecision(0 if step >= 1 else 2)
    grid.setAnnotationTextFormat(text_format())
    grid.setAnnotationFrameDistance(0.6)
    sides, shown = kinds.BorderSide, kinds.DisplayMode
    for side, mode in (
        (sides.Left, shown.LatitudeOnly),
        (sides.Bottom, shown.LongitudeOnly),
        (sides.Right, shown.HideAll),
        (sides.Top, shown.HideAll),
    ):
        grid.setAnnotationDisplay(mode, side)
        grid.setFrameDivisions(mode, side)
    grid.setAnnotationDirection(kinds.AnnotationDirection.Vertical, sides.Left)


def _legend(layout: Any, layers: list[Any]) -> tuple[Any, float]:
    """And about how high it is in one column."""
    legend, height = QgsLayoutItemLegend(layout), 0.0
    legend.setId("legend")
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    root, names = (
        legend.model().rootGroup(),
        [layer.source().rpartition("=")[2] for layer in layers],
    )
    root.clear()
    unlisted = {"water", *(("background", "isolines") if "shades" in names else ())}
    for layer in (layer for layer, name in zip(layers, names) if name not in unlisted):
        node, title = root.addLayer(layer), textwrap.fill(layer.name(), _LETTERS)
        node.setCustomProperty("legend/title-label", title)
        entries = legend.model().layerLegendNodes(node)
        order = _listed(layer, entries)
        labels = [
            textwrap.fill(entry.data(Qt.ItemDataRole.DisplayRole) or "", _LETTERS)
            for entry in entries
        ]
        for index in (index for index in order if "\n" in labels[index] and len(entries) > 1):
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, labels[index])
        if order != list(range(len(entries))):
            QgsMapLayerLegendUtils.setLegendNodeOrder(node, order)
        lines = "\n".join([title] * (len(entries) > 1) + [labels[index] for index in order])
        has_sizes = not all(entry.data(_RULE_KEY) for entry in entries) and len(entries) > 1
        height += _ROW * (lines.count("\n") + 1.5) + 8 * has_sizes
        legend.model().refreshLayerLegend(node)
    styles = QgsLegendStyle.Style
    legend.setStyleFont(styles.Subgroup, font(bold=True))
    legend.setStyleFont(styles.SymbolLabel, font())
    legend.setStyleMargin(styles.Subgroup, QgsLegendStyle.Side.Top, 1.8)
    legend.setStyleMargin(styles.Symbol, QgsLegendStyle.Side.Top, 0.6)
    legend.setSymbolHeight(3)
    legend.setSymbolWidth(6)
    legend.setLineSpacing(0.6)
    legend.setBoxSpace(0)
    layout.addLayoutItem(legend)
    return legend, height


def _listed(layer: Any, entries: list[Any]) -> list[int]:
    # QGIS lists the sizes first, between the layer's title and the colours that it names.
    order = sorted(range(len(entries)), key=lambda index: not entries[index].data(_RULE_KEY))
    if layer.source().endswith("=borders"):
        kinds, classes = layer.uniqueValues(layer.fields().indexOf("kind")), layer.renderer()
        if hasattr(classes, "categories"):
            return [index for index, own in enumerate(classes.categories()) if own.value() in kinds]
    # A grid's first entry only names its band.
    return order[1:] if isinstance(layer, QgsRasterLayer) and len(order) > 1 else order


def _scale_bar(layout: Any, item: Any, frame: QRectF) -> None:
    bar, units = QgsLayoutItemScaleBar(layout), QgsUnitTypes.DistanceUnit
    bar.setId("scale bar")
    bar.setStyle("Single Box")
    bar.setLinkedMap(item)
    metres = _round(20 * item.extent().width() / frame.width())
    # A mine's own metres are on no ellipsoid.
    is_on_globe = item.layers()[0].crs().isValid()
    bar.setUnits(units.DistanceMeters if is_on_globe else units.DistanceUnknownUnit)
    bar.setUnitsPerSegment(metres)
    bar.setMapUnitsPerScaleBarUnit(1000 if metres >= 1000 else 1)
    bar.setUnitLabel(tr("km") if metres >= 1000 else tr("m"))
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(0.8)
    bar.setTextFormat(text_format())
    layout.addLayoutItem(bar)
    bar.resizeToMinimumWidth()
    bar.attemptMove(QgsLayoutPoint(frame.right() + 2, frame.bottom() - 4))
