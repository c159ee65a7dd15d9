"""A result as a print layout: A4 on its side, in millimetres."""

from __future__ import annotations

import math
import textwrap
from datetime import date
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPage,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsPrintLayout,
    QgsProject,
    QgsRasterLayer,
    QgsTextFormat,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QFont, QFontMetricsF

from .core import JOBS, MINE_JOBS, InputError, tr
from .loading import folder_of, is_current, result_groups, result_nodes, summary_of
from .view import view_of

_WIDTH, _HEIGHT, _MARGIN = 297, 210, 10
_TEXT_WIDTH, _LEGEND_WIDTH = _WIDTH - 2 * _MARGIN, 62
_MOST_NOTES = 38  # more would squeeze the map, and go on a page of their own
_MM_PER_POINT = 25.4 / 72
_RULE_KEY = int(Qt.ItemDataRole.UserRole)  # its name in QGIS differs between versions


def make_layout(group: Any, canvas: Any) -> QgsPrintLayout:
    """Of a group of results as it is shown, over the user's own visible layers."""
    summary, project = summary_of(folder_of(group)), QgsProject.instance()
    if not is_current(group):
        raise InputError(
            tr(
                'The files of "{name}" have changed. Load them with Open a result folder.',
                name=group.name(),
            )
        )
    nodes = [node for node in result_nodes(group) if node.itemVisibilityChecked()]
    ours = [layer for node in nodes if (layer := node.layer()) and _is_drawn(layer)]
    if not ours:
        raise InputError(tr('"{name}" has no map to print. See its report.', name=group.name()))
    title = summary["parameters"].get("title") or tr(JOBS[summary["job"]].title)
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(_free_name(project, title))
    top = _text(layout, "title", title, _MARGIN - 2, 15, bold=True)
    answer = summary.get("answer", "")
    if any(layer.temporalProperties().isActive() for layer in ours):
        slider = canvas.temporalController()
        if slider.navigationMode() != slider.NavigationMode.Animated:
            raise InputError(tr("Choose one step with the slider of the Temporal Controller."))
        moment = canvas.temporalRange().begin().toString("yyyy-MM-dd hh:mm")
        answer = tr("The map shows {moment} UTC.", moment=moment) + " " + answer
    top = _text(layout, "answer", answer, top, 8.5) + 1
    bottom = _footer(layout, summary)
    frame = QRectF(_MARGIN + 4, top, _TEXT_WIDTH - _LEGEND_WIDTH - 6, bottom - top - 6)
    results = {n.layerId() for g in result_groups(project.layerTreeRoot()) for n in result_nodes(g)}
    others = [layer for layer in canvas.layers() if layer.id() not in results]
    item = _map(layout, frame, ours, others, canvas)
    _legend(layout, item, ours, frame)
    _scale_bar(layout, item, frame)
    return layout


def export_pdf(layout: QgsPrintLayout, path: Path) -> None:
    exporter = QgsLayoutExporter(layout)
    outcome = exporter.exportToPdf(str(path), QgsLayoutExporter.PdfExportSettings())
    if outcome != QgsLayoutExporter.ExportResult.Success:
        raise InputError(
            tr(
                "{path} cannot be written. Close it if it is open, or choose another place.",
                path=path,
            )
        )


def _is_drawn(layer: Any) -> bool:
    return layer.isSpatial() and getattr(layer, "featureCount", lambda: 1)() != 0


def _free_name(project: QgsProject, title: str) -> str:
    """An earlier layout may have been edited, so it is never replaced."""
    name, number = title, 1
    while project.layoutManager().layoutByName(name):
        number += 1
        name = f"{title} ({number})"
    return name


def _font(points: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(points)
    font.setBold(bold)
    return font


def _format(points: float) -> QgsTextFormat:
    text = QgsTextFormat.fromQFont(_font(points))
    text.setSize(points)
    return text


def _height(text: str, points: float, bold: bool = False) -> float:
    """Measured ten times enlarged, where hinting does not count, and with room to spare."""
    font, scale = _font(points, bold), 10 / _MM_PER_POINT
    font.setPixelSize(round(10 * points))
    room = QRectF(0, 0, 0.97 * _TEXT_WIDTH * scale, 1e6)
    return (
        QFontMetricsF(font).boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() / scale + 1
    )


def _text(
    layout: Any, name: str, text: str, top: float, points: float, bold: bool = False, page: int = 0
) -> float:
    """A label across the page. Returns where it ends."""
    label, height = QgsLayoutItemLabel(layout), _height(text, points, bold)
    label.setId(name)
    # QGIS would take [% ... %] in a user's name for an expression.
    label.setText(text.replace("[%", "[ %"))
    label.setFont(_font(points, bold))
    label.setMargin(0)
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    layout.addLayoutItem(label)
    label.attemptResize(QgsLayoutSize(_TEXT_WIDTH, height))
    label.attemptMove(QgsLayoutPoint(_MARGIN, top), page=page)
    return top + height


def _footer(layout: Any, summary: dict[str, Any]) -> float:
    """From the foot of the page up. Returns where it starts."""
    last = tr(
        "Printed on {date}. SeismoRisk {version}.",
        date=date.today().isoformat(),
        version=summary["version"],
    )
    top = _HEIGHT - _MARGIN - 2.0
    _text(layout, "date", last, top, 7)
    if summary["job"] in MINE_JOBS:
        blanks = ((tr("Approved by (name, post):"), 48), (tr("Signature:"), 24), (tr("Date:"), 16))
        top -= 6.5
        _text(
            layout, "signature", "     ".join(f"{words} {'_' * n}" for words, n in blanks), top, 9
        )
        top -= 4
    notes, heading = [*summary.get("assumptions", ()), *summary["warnings"]], tr("What was assumed")
    text = f"{heading}. {' '.join(notes)}"
    if _height(text, 6) > _MOST_NOTES:
        page = QgsLayoutItemPage(layout)
        page.setPageSize(QgsLayoutSize(_WIDTH, _HEIGHT))
        layout.pageCollection().addPage(page)
        below = _text(layout, "heading", heading, _MARGIN, 12, bold=True, page=1)
        _text(
            layout,
            "all assumptions",
            "\n".join(f"• {note}" for note in notes),
            below + 2,
            8,
            page=1,
        )
        text = tr("What was assumed is on the next page.")
    for name, words, points, bold in (
        ("assumptions", text, 6, False),
        ("caution", summary.get("caution"), 6.5, True),
    ):
        if words:
            top -= _height(words, points, bold)
            _text(layout, name, words, top, points, bold)
    return top


def _map(layout: Any, frame: QRectF, ours: list[Any], others: list[Any], canvas: Any) -> Any:
    item, (crs, extent) = QgsLayoutItemMap(layout), view_of(ours)
    item.setId("map")
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(frame)
    item.setCrs(crs)
    item.setLayers([*ours, *others])
    item.setKeepLayerSet(True)
    item.zoomToExtent(extent)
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
    grid.setAnnotationTextFormat(_format(6.5))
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


def _legend(layout: Any, item: Any, layers: list[Any], frame: QRectF) -> None:
    legend = QgsLayoutItemLegend(layout)
    legend.setId("legend")
    legend.setLinkedMap(item)
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    root = legend.model().rootGroup()
    root.clear()
    rows = 0.0
    for layer in layers:
        node = root.addLayer(layer)
        node.setCustomProperty("legend/title-label", textwrap.fill(layer.name(), 38))
        entries = legend.model().layerLegendNodes(node)
        rows += len(entries) + 1.5
        # QGIS lists the sizes first, between the layer's title and the colours that it names.
        is_size = [not entry.data(_RULE_KEY) for entry in entries]
        order = sorted(range(len(entries)), key=is_size.__getitem__)
        # A grid's first entry only names its band.
        order = order[1:] if isinstance(layer, QgsRasterLayer) and len(order) > 1 else order
        if order != list(range(len(entries))):
            QgsMapLayerLegendUtils.setLegendNodeOrder(node, order)
            legend.model().refreshLayerLegend(node)
    # The rows close up until they fit above the scale bar.
    row = min(5.0, (frame.height() - 18) / rows)
    styles = QgsLegendStyle.Style
    legend.setStyleFont(styles.Subgroup, _font(7, bold=True))
    legend.setStyleFont(styles.SymbolLabel, _font(min(7, 1.9 * row)))
    legend.setStyleMargin(styles.Subgroup, QgsLegendStyle.Side.Top, 0.5 * row)
    legend.setStyleMargin(styles.Symbol, QgsLegendStyle.Side.Top, 0.15 * row)
    legend.setSymbolHeight(0.7 * row)
    legend.setSymbolWidth(6)
    legend.setLineSpacing(0.6)
    legend.setBoxSpace(0)
    layout.addLayoutItem(legend)
    legend.attemptMove(QgsLayoutPoint(frame.right() + 3, frame.top()))


def _scale_bar(layout: Any, item: Any, frame: QRectF) -> None:
    bar, units = QgsLayoutItemScaleBar(layout), QgsUnitTypes.DistanceUnit
    bar.setId("scale bar")
    bar.setStyle("Single Box")
    bar.setLinkedMap(item)
    metres = _round(20 * item.extent().width() / frame.width())
    # A mine's grid has no CRS, and QGIS would take its metres for the project's degrees.
    bar.setUnits(units.DistanceMeters if item.presetCrs().isValid() else units.DistanceUnknownUnit)
    bar.setUnitsPerSegment(metres)
    bar.setMapUnitsPerScaleBarUnit(1000 if metres >= 1000 else 1)
    bar.setUnitLabel(tr("km") if metres >= 1000 else tr("m"))
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(0.8)
    bar.setTextFormat(_format(7))
    layout.addLayoutItem(bar)
    bar.resizeToMinimumWidth()
    bar.attemptMove(QgsLayoutPoint(frame.right() + 2, frame.bottom() - 4))
