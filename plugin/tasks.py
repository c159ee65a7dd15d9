"""Work in the background, with progress and Cancel, while QGIS stays alive."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication, QgsProcessingFeedback, QgsTask
from qgis.PyQt.QtCore import Qt, pyqtSignal

# The task manager keeps no Python reference, and a collected task never reports.
_running: list[Task] = []


class Task(QgsTask):
    """``work(task)`` runs on a thread. Unless cancelled, ``then`` gets its result or error."""

    said = pyqtSignal(str)

    def __init__(
        self, title: str, work: Callable[[Task], Any], then: Callable[[Any], None]
    ) -> None:
        # QGIS's own "Task complete" would cover our message. 3.22 cannot leave it out.
        flags = QgsTask.Flag
        super().__init__(title, flags.CanCancel | getattr(flags, "Silent", flags.CanCancel))
        self._work, self._then = work, then
        self._outcome: Any = None
        self.feedback = QgsProcessingFeedback()
        self.feedback.progressChanged.connect(self.setProgress, Qt.ConnectionType.DirectConnection)

    def start(self) -> None:
        _running.append(self)
        QgsApplication.taskManager().addTask(self)

    def run(self) -> bool:
        try:
            self._outcome = self._work(self)
        except Exception as error:  # QGIS would swallow it
            self._outcome = error
        return not self.isCanceled()

    def cancel(self) -> None:
        self.feedback.cancel()
        super().cancel()

    def finished(self, is_complete: bool) -> None:
        _running.remove(self)
        if is_complete:
            self._then(self._outcome)


def cancel_all() -> None:
    for task in list(_running):
        task.cancel()
