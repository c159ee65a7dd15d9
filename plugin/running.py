"""One of our algorithms in the background, as the panel runs them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal

from .core import JOBS, InputError, tr


class _Feedback(QgsProcessingFeedback):
    staged = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__(False)
        self.errors: list[str] = []

    def setProgressText(self, text: str) -> None:
        self.staged.emit(text)

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)


class Running:
    """``then`` gets the reason why it failed, or nothing. It loads no layers."""

    def __init__(self, job: str, given: dict[str, Any], then: Callable[[str], None]) -> None:
        registry = QgsApplication.processingRegistry()
        algorithm = registry.algorithmById(f"seismorisk:{JOBS[job].identifier}")
        # The task holds none of these itself.
        self._given, self._context = given | {"LOAD": False}, QgsProcessingContext()
        self.feedback, self._then = _Feedback(), then
        self._context.setProject(QgsProject.instance())
        is_right, problem = algorithm.checkParameterValues(self._given, self._context)
        if not is_right:
            raise InputError(problem)
        self._task = QgsProcessingAlgRunnerTask(
            algorithm, self._given, self._context, self.feedback
        )
        if self._task.isCanceled():
            raise InputError(self._problem())
        self._task.executed.connect(self._end)
        QgsApplication.taskManager().addTask(self._task)

    def cancel(self) -> None:
        if not sip.isdeleted(self._task):
            self._task.cancel()

    def _problem(self) -> str:
        # Processing puts a traceback before the words of an error in Python.
        return self.feedback.errors[0].rpartition("Exception: ")[2].strip()

    def _end(self, is_done: bool, results: dict[str, Any]) -> None:
        if self.feedback.errors:
            self._then(self._problem())
        else:
            self._then("" if is_done and results else tr("Cancelled."))
