"""Results in the project: one group, styled and in drawing order, with a link to the report."""

from __future__ import annotations

import html
import uuid
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsDateTimeRange,
    QgsInterval,
    QgsLayerTree,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsRasterLayer,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime, Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget

from .core import Job, Output, tr

_FOLDER, _RUN, _RANK = "seismorisk/folder", "seismorisk/run", "seismorisk/rank"
# Processing keeps no reference of its own, and a collected one is never called.
_placers: list[_Placer] = []


def address(job: Job, output: Output, folder: Path) -> str:
    if output.raster:
        return str(folder / f"{output.name}.tif")
    return f"{folder / job.name}.gpkg|layername={output.name}"


def load_on_completion(job: Job, folder: Path, answer: str, context: QgsProcessingContext) -> None:
    run = uuid.uuid4().hex
    for output in job.outputs:
        # Made here and passed by id: by its address, Processing would find an earlier run's layer.
        kind = QgsRasterLayer if output.raster else QgsVectorLayer
        layer = kind(address(job, output, folder), output.title)
        if not layer.isValid():
            continue
        if layer.crs().description().startswith("Undefined"):
            # QGIS 3.22 takes a GeoPackage's mark for "no CRS" as one, and fails to transform it.
            layer.setCrs(QgsCoordinateReferenceSystem())
        context.temporaryLayerStore().addMapLayer(layer)
        details = QgsProcessingContext.LayerDetails(
            output.title, context.project(), output.name.upper()
        )
        details.forceName = True
        _placers.append(_Placer(job, output, folder, run, answer))
        answer = ""  # once, with the first layer that exists
        details.setPostProcessor(_placers[-1])
        context.addLayerToLoadOnCompletion(layer.id(), details)


class _Placer(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, job: Job, output: Output, folder: Path, run: str, answer: str) -> None:
        super().__init__()
        self._job, self._output, self._folder = job, output, folder
        self._run, self._answer = run, answer

    def postProcessLayer(self, layer: Any, context: QgsProcessingContext, feedback: Any) -> None:
        project = context.project()
        # Processing may have put its own style over the stored one.
        if layer.isSpatial():
            layer.loadDefaultStyle()
        root, group = project.layerTreeRoot(), self._group(project)
        for other in [node.layer() for node in group.findLayers()]:
            if other and other.customProperty(_RUN) not in (None, self._run):
                project.removeMapLayer(other.id())
        stray, rank = root.findLayer(layer.id()), self._job.outputs.index(self._output)
        layer.setCustomProperty(_RUN, self._run)
        layer.setCustomProperty(_RANK, rank)
        lower = [place for place, node in enumerate(group.children()) if _rank(node) > rank]
        node = group.insertLayer(lower[0] if lower else -1, layer)
        if stray is not None:
            stray.parent().removeChildNode(stray)
        node.setItemVisibilityChecked(self._output.visible)
        node.setExpanded(self._output.visible)
        if self._output.temporal and self._output.visible and qgis.utils.iface is not None:
            _set_up_time_slider(layer)
        if self._answer:
            self._announce()

    def _group(self, project: QgsProject) -> Any:
        root = project.layerTreeRoot()
        groups = root.findGroups()
        for group in groups:
            if group.customProperty(_FOLDER) == str(self._folder):
                return group
            groups.extend(group.findGroups())
        named = "" if self._folder.name == "OUTPUT" else f" ({self._folder.name})"
        group = root.insertGroup(0, self._job.title + named)
        group.setCustomProperty(_FOLDER, str(self._folder))
        return group

    def _announce(self) -> None:
        report = self._folder / "report.html"
        if qgis.utils.iface is not None and report.exists():
            link = f'<a href="{html.escape(report.as_uri())}">Open the report</a>'
            first = self._answer.partition(". ")[0].rstrip(".")
            bar, text = qgis.utils.iface.messageBar(), f"{link}. {html.escape(first)}."
            # A moment later, or QGIS's own "Task complete" would cover it.
            QTimer.singleShot(
                300, lambda: bar.pushMessage("SeismoRisk", text, Qgis.MessageLevel.Success, 0)
            )


def _set_up_time_slider(layer: Any) -> None:
    """One frame for each step, starting on the last; or all steps would be drawn at once."""
    first = next(layer.getFeatures(), None)
    if first is None:
        return
    end = layer.maximumValue(layer.fields().indexOf("until"))
    # The slider works in UTC, and compares its clock's reading with that of the columns.
    start, end = (QDateTime(t.date(), t.time(), Qt.TimeSpec.UTC) for t in (first["time"], end))
    step = QDateTime(first["until"].date(), first["until"].time(), Qt.TimeSpec.UTC)
    slider = qgis.utils.iface.mapCanvas().temporalController()
    slider.setTemporalExtents(QgsDateTimeRange(start, end))
    slider.setFrameDuration(
        QgsInterval(start.secsTo(step) / 3600, QgsUnitTypes.TemporalUnit.TemporalHours)
    )
    slider.setNavigationMode(slider.NavigationMode.Animated)
    slider.setCurrentFrameNumber(round(start.secsTo(end) / start.secsTo(step)) - 1)
    if dock := qgis.utils.iface.mainWindow().findChild(QDockWidget, tr("Temporal Controller")):
        dock.show()


def _rank(node: Any) -> int:
    layer = node.layer() if QgsLayerTree.isLayer(node) else None
    return int(layer.customProperty(_RANK, -1)) if layer else -1
