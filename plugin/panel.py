"""The panel of the four everyday tasks. It only calls the algorithms."""

from __future__ import annotations

import shutil
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from qgis.core import QgsSettings
from qgis.gui import QgsFileWidget, QgsMapToolEmitPoint
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from .chart import Chart
from .core import JOBS, InputError, tr, with_labels
from .forms import FORMS, Form
from .installation import WELCOME
from .interpreter import NoInterpreter, find_interpreter
from .loading import chosen_result, load_folder, summary_of
from .pointing import question_at
from .running import Running
from .tasks import Task

_FOLDER, _IS_OPEN, _TASK = (f"seismorisk/panel_{name}" for name in ("folder", "open", "task"))


class Panel(QDockWidget):
    def __init__(self, iface: Any, menu: Any) -> None:
        super().__init__("SeismoRisk", iface.mainWindow())
        self.setObjectName("SeismoRiskPanel")
        self._iface, self._menu = iface, menu
        self._running: Running | None = None
        self._scratch, self._history = Path(mkdtemp(prefix="seismorisk-")), ""
        self._is_checked = False
        self._tool = QgsMapToolEmitPoint(iface.mapCanvas())
        self._tool.canvasClicked.connect(lambda point, _: self._trying(partial(self._point, point)))
        self.welcome, self.work, self.tabs = QWidget(), QWidget(), QTabWidget()
        self.install = self._button(tr("Install them"), self._install)
        _stack(self.welcome, _words(tr(WELCOME)), self.install)
        self.forms = [kind(iface) for kind in FORMS]
        for form in self.forms:
            self.tabs.addTab(form, tr(form.title))
            form.asked.connect(partial(self._trying, partial(self._run, form)))
        self.tabs.setCurrentIndex(QgsSettings().value(_TASK, 0, type=int))
        self.bar, self.stop = QProgressBar(), self._button(tr("Cancel"), self.cancel)
        self.status, self.chart, self.folder = _words(), Chart(), QgsFileWidget()
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.folder.setFilePath(QgsSettings().value(_FOLDER, str(Path.home() / "SeismoRisk")))
        self.report = self._button(tr("Open the report"), menu.open_report)
        self.pdf = self._button(tr("Save as PDF…"), menu.save_pdf)
        self.point = self._button(
            tr("Click a place or a block for its chart"), self._start_pointing
        )
        _stack(
            self.work,
            self.tabs,
            [self.bar, self.stop],
            [self.report, self.pdf],
            self.point,
            self.status,
            self.chart,
            [QLabel(tr("Results go to")), self.folder],
        )
        page, scroll = QWidget(), QScrollArea()
        _stack(page, self.welcome, self.work).setContentsMargins(0, 0, 0, 0)
        for widget in (self.welcome, self.bar, self.stop, self.chart):
            widget.hide()
        scroll.setWidget(page)
        scroll.setWidgetResizable(True)
        scroll.setMinimumWidth(page.minimumSizeHint().width() + 24)
        self.setWidget(scroll)
        menu.installation.checked.connect(self._show_work)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)
        self.setVisible(QgsSettings().value(_IS_OPEN, True, type=bool))

    def open(self) -> None:
        self.show()
        self.raise_()
        QgsSettings().setValue(_IS_OPEN, True)

    def showEvent(self, event: Any) -> None:
        if not self._is_checked:
            self._is_checked = True
            Task(tr("Checking…"), _find_python, self._checked).start()

    def _checked(self, found: Any) -> None:
        if not sip.isdeleted(self):
            self._show_work(not isinstance(found, NoInterpreter))

    def closeEvent(self, event: Any) -> None:
        QgsSettings().setValue(_IS_OPEN, False)

    def remove(self) -> None:
        self.cancel()
        self._iface.actionPan().trigger()
        self._iface.removeDockWidget(self)
        self.deleteLater()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def cancel(self) -> None:
        if self._running is not None:
            self._running.cancel()

    def _button(self, text: str, action: Callable[[], Any]) -> Any:
        button = QPushButton(text)
        button.clicked.connect(lambda: self._trying(action))
        return button

    def _trying(self, action: Callable[[], Any]) -> None:
        try:
            action()
        except InputError as error:
            self._say(str(error), is_problem=True)

    def _say(self, text: str, is_problem: bool = False) -> None:
        self.status.setText(text[:1].upper() + text[1:] if is_problem and ":" not in text else text)
        self.status.setStyleSheet("color: #c62828" if is_problem else "")
        self.chart.hide()

    def _show_work(self, is_ready: bool) -> None:
        self.welcome.setVisible(not is_ready)
        self.work.setVisible(is_ready)

    def _install(self) -> None:
        dialog = self._menu.installation
        dialog.show()
        if not dialog.is_busy:
            dialog.install(None)

    def _start(self, job: str, given: dict[str, Any], then: Callable[[], None]) -> None:
        def end(problem: str) -> None:
            self._set_running(None)
            self._trying(partial(self._say, problem, True) if problem else then)

        if self._running is not None:
            raise InputError(tr("Wait for the work to end, or cancel it."))
        self._set_running(running := Running(job, given, end))
        running.feedback.progressChanged.connect(self._advance)
        running.feedback.staged.connect(self.status.setText)
        self._say(tr("Reading"))

    def _advance(self, percent: float) -> None:
        self.bar.setValue(round(percent))

    def _set_running(self, running: Running | None) -> None:
        # The one that has ended is still in use, until its task is gone.
        self._ended, self._running = self._running, running
        self.bar.setValue(0)
        self.tabs.setEnabled(running is None)
        for widget in (self.bar, self.stop):
            widget.setVisible(running is not None)

    def _run(self, form: Form) -> None:
        if not Path(home := self.folder.filePath()).is_absolute():
            raise InputError(tr("Choose the folder that the results go to."))
        folder = Path(home, f"{form.job} {datetime.now():%Y-%m-%d %H.%M.%S}")
        QgsSettings().setValue(_FOLDER, home)
        QgsSettings().setValue(_TASK, self.tabs.currentIndex())

        def show() -> None:
            load_folder(folder)
            summary = summary_of(folder)
            more = [text for text in summary["warnings"] if text not in summary["answer"]]
            self._say(with_labels("\n\n".join([summary["answer"], *more]), JOBS[form.job]))

        self._start(form.job, form.parameters() | {"OUTPUT": str(folder)}, show)

    def _start_pointing(self) -> None:
        chosen_result(self._iface)
        self._iface.mapCanvas().setMapTool(self._tool)

    def _point(self, point: Any) -> None:
        question = question_at(chosen_result(self._iface), point, self._iface.mapCanvas())
        folder = self._scratch / question.job

        def show() -> None:
            self._history, self.chart.curve = asked, question.curve(folder)
            self._say(self.chart.curve.text)
            self.chart.show()
            self.chart.update()

        # One history serves all the blocks of a result.
        asked = repr(question.parameters) if question.job == "mine-history" else ""
        if asked and asked == self._history:
            show()
        else:
            self._history, given = "", {"OUTPUT": str(folder), "NO_REPORT": True}
            self._start(question.job, question.parameters | given, show)


def _find_python(task: Task) -> Any:
    return find_interpreter(JOBS["risk"].needs, task.feedback)


def _words(text: str = "") -> Any:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    return label


def _stack(parent: Any, *rows: Any) -> Any:
    """A list is a row of widgets."""
    column = QVBoxLayout(parent)
    for row in rows:
        line = QHBoxLayout()
        for widget in row if isinstance(row, list) else [row]:
            line.addWidget(widget)
        column.addLayout(line)
    column.addStretch(1)
    return column
