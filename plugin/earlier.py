"""Layers of an earlier run, whose files the new results are about to replace."""

from __future__ import annotations

from pathlib import Path
from threading import Event
from typing import Any

from qgis.core import QgsDataProvider, QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import QCoreApplication, QObject, pyqtSignal, pyqtSlot

from .core import tr
from .inputs import file_of

_PATIENCE_SECONDS = 20


def layers_in(project: QgsProject | None, files: list[Path]) -> list[Any]:
    wanted = {file.resolve() for file in files}
    layers = project.mapLayers().values() if project else []
    return [layer for layer in layers if (path := file_of(layer)) and path.resolve() in wanted]


class EarlierLayers(QObject):
    """Lets go of the files for the moment of the swap, since Windows moves no open file.

    The layers stay in the project, so a run that fails costs the user nothing.
    """

    _asked = pyqtSignal(bool)

    def __init__(self, project: QgsProject | None, files: list[Path]) -> None:
        super().__init__()
        layers = layers_in(project, files)
        for layer in layers:
            if layer.isEditable():
                raise QgsProcessingException(
                    tr(
                        'The layer "{name}" is being edited, and the results would replace it. '
                        "Choose another output folder, or stop editing it.",
                        name=layer.name(),
                    )
                )
        self._project, self._released, self._done = project, False, Event()
        self._sources = {layer.id(): (layer.source(), layer.providerType()) for layer in layers}
        self.moveToThread(QCoreApplication.instance().thread())
        self._asked.connect(self._switch)

    def release(self) -> None:
        self._released = True
        self._ask(False)

    def restore(self) -> None:
        if self._released:
            self._ask(True)

    def _ask(self, attach: bool) -> None:
        """Layers belong to the main thread. Waiting for it without end could deadlock."""
        if self._sources:
            self._done.clear()
            self._asked.emit(attach)
            self._done.wait(_PATIENCE_SECONDS)

    @pyqtSlot(bool)
    def _switch(self, attach: bool) -> None:
        for identifier, (source, provider) in self._sources.items():
            if self._project and (layer := self._project.mapLayer(identifier)):
                options = QgsDataProvider.ProviderOptions()
                layer.setDataSource(source if attach else "", layer.name(), provider, options)
        self._done.set()
