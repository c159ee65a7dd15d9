"""Results in the project: one group, styled and in drawing order, with a link to the report."""

from __future__ import annotations

import hashlib
import html
import json
import re
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsDateTimeRange,
    QgsInterval,
    QgsLayerTree,
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProject,
    QgsRasterLayer,
    QgsReferencedRectangle,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDateTime, Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget

from .core import JOBS, MINE_JOBS, InputError, Job, Output, tr, with_labels
from .inputs import file_of
from .view import is_drawn, seen_part, view_of

_FOLDER, _RUN, _RANK = "seismorisk/folder", "seismorisk/run", "seismorisk/rank"
_CHECKSUM, _OUTDATED, _LOADED = "seismorisk/summary", "seismorisk/outdated", "seismorisk/loaded"
# Processing keeps no reference of its own, and a collected one is never called.
_placers: list[_Placer] = []


def address(job: Job, output: Output, folder: Path) -> str:
    if output.raster:
        return str(folder / f"{output.name}.tif")
    return f"{folder / job.name}.gpkg|layername={output.name}"


def summary_of(folder: Path) -> dict[str, Any]:
    try:
        summary = json.loads((folder / "summary.json").read_text("utf-8"))
    except (OSError, ValueError):
        summary = None
    if not isinstance(summary, dict) or summary.get("job") not in JOBS:
        raise InputError(
            tr("{folder} holds no results of SeismoRisk: it has no summary.json.", folder=folder)
        )
    return summary


def result_nodes(group: Any) -> list[Any]:
    """Without the layers that a user has put into the group."""
    return [node for node in group.findLayers() if _rank(node) >= 0]


def _checksum(folder: Path) -> str:
    return hashlib.sha256(json.dumps(summary_of(folder)).encode()).hexdigest()


def is_current(group: Any) -> bool:
    """False where the job has run again, and the layers still wear the styles of the run before."""
    return group.customProperty(_CHECKSUM) in (None, _checksum(folder_of(group)))


def folder_of(group: Any) -> Path:
    """From its layers, whose paths QGIS keeps right when a project is moved."""
    ours = [node.layer() for node in result_nodes(group)]
    files = [file for layer in ours if (file := file_of(layer))]
    return files[0].parent if files else Path(group.customProperty(_FOLDER))


def result_groups(root: Any) -> list[Any]:
    """From the top down."""
    return [
        found
        for group in root.findGroups()
        for found in ([group] if group.customProperty(_FOLDER) else result_groups(group))
    ]


def newest_first() -> list[Any]:
    groups = result_groups(QgsProject.instance().layerTreeRoot())
    return sorted(groups, key=lambda group: -float(group.customProperty(_LOADED, 0)))


def layer_named(group: Any, name: str) -> Any:
    layers = (node.layer() for node in result_nodes(group))
    return next((layer for layer in layers if layer.source().endswith(f"={name}")), None)


def chosen_result(iface: Any) -> Any:
    """The result that is selected in the Layers panel, as each new one is; or else the newest."""
    node = iface.layerTreeView().currentNode()
    while node is not None and not node.customProperty(_FOLDER):
        node = node.parent()
    groups = newest_first()
    for group in (node, *(group for group in groups if group.isVisible()), *groups):
        if group is not None:
            return group
    raise InputError(tr("The project has no results of SeismoRisk. Run a job, or open the demo."))


def _layers(job: Job, folder: Path) -> Iterator[tuple[Output, Any]]:
    for output in job.outputs:
        kind = QgsRasterLayer if output.raster else QgsVectorLayer
        layer = kind(address(job, output, folder), tr(output.title))
        # A followed mine's empty layer may fill later.
        is_empty = not output.raster and layer.isValid() and not layer.featureCount()
        if not layer.isValid() or (is_empty and job.name not in MINE_JOBS):
            continue
        if layer.crs().description().startswith("Undefined"):
            # QGIS 3.22 takes a GeoPackage's mark for "no CRS" as one, and fails to transform it.
            layer.setCrs(QgsCoordinateReferenceSystem())
        yield output, layer


def leave_degrees(layers: list[Any]) -> None:
    """A project in degrees would mislabel a mine's own metres, and has no 3D view."""
    project = QgsProject.instance()
    if project.crs().isGeographic():
        crs, extent = view_of(layers)
        project.setCrs(crs)
        qgis.utils.iface.mapCanvas().setExtent(extent)


def load_folder(folder: Path) -> None:
    """Show results that are already there, on the desktop."""
    summary, project, run = summary_of(folder), QgsProject.instance(), uuid.uuid4().hex
    job, was_empty = JOBS[summary["job"]], not project.mapLayers()
    loaded = list(_layers(job, folder))
    for output, layer in loaded:
        project.addMapLayer(layer, False)
        _place(project, layer, job, output, folder, run)
    _announce(folder, summary.get("answer", tr(job.title)))
    QTimer.singleShot(0, lambda: _bring_forward(folder, was_empty, zoom=True))


def move_result(group: Any, folder: Path) -> None:
    """Point a group at another run of its job. The view, and which layers are shown, stay."""
    summary, project = summary_of(folder), QgsProject.instance()
    job = JOBS[summary["job"]]
    for node in result_nodes(group):
        layer, source = node.layer(), address(job, job.outputs[_rank(node)], folder)
        _mark_layouts_of(project, layer)
        crs, options = layer.crs(), QgsDataProvider.ProviderOptions()
        layer.setDataSource(source, layer.name(), layer.providerType(), options)
        if layer.isSpatial():
            layer.loadDefaultStyle()
            layer.setCrs(crs)
        layer.triggerRepaint()
    group.setCustomProperty(_FOLDER, str(folder))
    group.setCustomProperty(_CHECKSUM, _checksum(folder))
    _announce(folder, summary.get("answer", ""))


def _bring_forward(folder: Path, was_empty: bool, zoom: bool = False) -> None:
    """After QGIS's own choice of a layer, a CRS and a view."""
    project, iface = QgsProject.instance(), qgis.utils.iface
    group = group_of(project.layerTreeRoot(), folder)
    if group is None or iface is None:
        return
    nodes = [node for node in result_nodes(group) if node.itemVisibilityChecked()]
    if nodes:
        iface.layerTreeView().setCurrentLayer(nodes[0].layer())
    if not (shown := [node.layer() for node in nodes if is_drawn(node.layer())]):
        return
    canvas = iface.mapCanvas()
    if not shown[0].crs().isValid():
        leave_degrees(shown)
    if zoom or was_empty or seen_part(canvas, shown) is None:
        crs, extent = view_of(shown)
        if was_empty:
            project.setCrs(crs)
        canvas.setReferencedExtent(QgsReferencedRectangle(extent, crs))
        canvas.refresh()


def load_on_completion(job: Job, folder: Path, answer: str, context: QgsProcessingContext) -> None:
    run, was_empty = uuid.uuid4().hex, not context.project().mapLayers()

    def first() -> None:
        _announce(folder, answer)
        QTimer.singleShot(0, lambda: _bring_forward(folder, was_empty))

    # Made here and passed by id: by its address, Processing would find an earlier run's layer.
    for turn, (output, layer) in enumerate(_layers(job, folder)):
        context.temporaryLayerStore().addMapLayer(layer)
        details = QgsProcessingContext.LayerDetails(
            layer.name(), context.project(), output.name.upper()
        )
        details.forceName = True
        _placers.append(_Placer((job, output, folder, run), None if turn else first))
        details.setPostProcessor(_placers[-1])
        context.addLayerToLoadOnCompletion(layer.id(), details)


class _Placer(QgsProcessingLayerPostProcessorInterface):
    def __init__(
        self, where: tuple[Job, Output, Path, str], then: Callable[[], None] | None
    ) -> None:
        super().__init__()
        self._where, self._then = where, then

    def postProcessLayer(self, layer: Any, context: QgsProcessingContext, feedback: Any) -> None:
        _place(context.project(), layer, *self._where)
        if self._then:
            self._then()


def _place(
    project: QgsProject, layer: Any, job: Job, output: Output, folder: Path, run: str
) -> None:
    """Into its folder's group, in place of the layers of an earlier ``run``."""
    # Processing may have put its own style over the stored one.
    if layer.isSpatial():
        layer.loadDefaultStyle()
    root = project.layerTreeRoot()
    group = _group(root, job, folder)
    for other in [node.layer() for node in group.findLayers()]:
        if other and other.customProperty(_RUN) not in (None, run):
            _mark_layouts_of(project, other)
            project.removeMapLayer(other.id())
    group.setCustomProperty(_CHECKSUM, _checksum(folder))
    group.setCustomProperty(_LOADED, time.time())
    # Fills let the ground show, so an older result's colours would mix with the new.
    for other in result_groups(root):
        other.setItemVisibilityChecked(other is group)
        other.setExpanded(other is group)
    stray, rank = root.findLayer(layer.id()), job.outputs.index(output)
    layer.setCustomProperty(_RUN, run)
    layer.setCustomProperty(_RANK, rank)
    lower = [place for place, node in enumerate(group.children()) if _rank(node) > rank]
    node = group.insertLayer(lower[0] if lower else -1, layer)
    if stray is not None:
        stray.parent().removeChildNode(stray)
    node.setItemVisibilityChecked(output.visible)
    node.setExpanded(output.visible)
    if output.temporal and output.visible and qgis.utils.iface is not None:
        _set_up_time_slider(layer)


def _mark_layouts_of(project: QgsProject, layer: Any) -> None:
    """Such a layout would show another map under its old words."""
    for layout in project.layoutManager().printLayouts():
        frame, title = layout.itemById("map"), layout.itemById("title")
        is_ours = isinstance(frame, QgsLayoutItemMap) and isinstance(title, QgsLayoutItemLabel)
        if is_ours and layer in frame.layers() and not layout.customProperty(_OUTDATED):
            layout.setCustomProperty(_OUTDATED, True)
            title.setText(tr("OUT OF DATE: make a new layout.") + " " + title.text())


def group_of(root: Any, folder: Path) -> Any:
    groups = result_groups(root)
    return next((each for each in groups if folder_of(each).resolve() == folder.resolve()), None)


def _group(root: Any, job: Job, folder: Path) -> Any:
    if (group := group_of(root, folder)) is not None:
        return group
    named = "" if folder.name == "OUTPUT" else f" ({folder.name})"
    group = root.insertGroup(0, tr(job.title) + named)
    group.setCustomProperty(_FOLDER, str(folder))
    return group


def _announce(folder: Path, answer: str) -> None:
    report = folder / "report.html"
    if qgis.utils.iface is not None and report.exists():
        link = f'<a href="{html.escape(report.as_uri())}">{tr("Open the report")}</a>'
        first = re.split(r"(?<=\w\w)\. (?=[A-ZА-Я\d])", answer)[0]
        summary = summary_of(folder)
        first = with_labels(summary.get("brief") or first, JOBS[summary["job"]]).rstrip(".")
        bar, text = qgis.utils.iface.messageBar(), f"{link}. {html.escape(first)}."
        for item in bar.items():
            if item.title() == "SeismoRisk" and item.level() == Qgis.MessageLevel.Success:
                bar.popWidget(item)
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
    if dock := qgis.utils.iface.mainWindow().findChild(QDockWidget, "Temporal Controller"):
        dock.show()


def _rank(node: Any) -> int:
    layer = node.layer() if QgsLayerTree.isLayer(node) else None
    return int(layer.customProperty(_RANK, -1)) if layer else -1
