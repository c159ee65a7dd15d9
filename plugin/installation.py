"""The dialog "Check the installation"."""

from __future__ import annotations

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from . import environment
from .core import JOBS, Job, __version__, marked, tr
from .interpreter import Interpreter, candidates, shortfall
from .tasks import Task

# What only some inputs need.
_EXTRAS = ("openpyxl", "plotly")
Found = dict[Interpreter, Any]
WELCOME = marked(
    "SeismoRisk needs a few free libraries (about 200 MB), which go into your QGIS profile and "
    "change nothing in QGIS."
)


class Installation(QDialog):
    # After each check: whether the maps of risk and of mines can be made.
    checked = pyqtSignal(bool)

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check the installation") + f" — SeismoRisk {__version__}")
        self.resize(620, 190)
        self._task: Task | None = None
        self.head, self.status = QLabel(), QLabel()
        self.report, self.log, self.bar = QTextBrowser(), QPlainTextEdit(), QProgressBar()
        self.from_network = _button(tr("Install them"), lambda: self.install(None))
        self._starters = [
            self.from_network,
            _button(tr("Install from a folder of wheels…"), self._install_from_folder),
            _button(tr("Save wheels for another machine…"), self._save_wheels),
        ]
        self.stop, self.details = _button(tr("Cancel"), self._cancel), QWidget()
        self.more = QLabel(f'<a href="#">{tr("No network, or more details")}</a>')
        self.more.linkActivated.connect(lambda: self.details.setVisible(self.details.isHidden()))
        for label in (self.head, self.status):
            label.setWordWrap(True)
        self.report.setMinimumHeight(260)
        self.log.setReadOnly(True)
        self.log.setMaximumHeight(130)
        for widget in (self.log, self.details, self.from_network, self.bar, self.stop):
            widget.hide()
        column, inner, progress = QVBoxLayout(self), QVBoxLayout(self.details), QHBoxLayout()
        inner.setContentsMargins(0, 0, 0, 0)
        for widget in (self.report, *self._starters[1:], self.log):
            inner.addWidget(widget)
        for widget in (self.bar, self.stop):
            progress.addWidget(widget)
        for widget in (self.head, self.from_network, self.status):
            column.addWidget(widget)
        column.addLayout(progress)
        for widget in (self.more, self.details):
            column.addWidget(widget)
        column.setContentsMargins(18, 18, 18, 18)

    @property
    def is_busy(self) -> bool:
        return self._task is not None

    def check(self, outcome: Any = "") -> None:
        """Show what can run, under the ``outcome`` of the work before."""
        if self.is_busy:
            return
        needs = [
            *dict.fromkeys(need for job in JOBS.values() for need in job.always_needs),
            *_EXTRAS,
        ]
        pythons = candidates()

        def show(found: Any) -> None:
            if not isinstance(found, dict):
                return self._say(found)
            able = [job.name for job in JOBS.values() if not _lacking(job, found)]
            self.head.setText(_head(len(able)))
            self.from_network.setVisible(len(able) < len(JOBS))
            self.report.setHtml(_page(found))
            self._say(outcome)
            self.checked.emit("risk" in able)

        self._start(tr("Checking…"), lambda task: {p: p.lacks(needs) for p in pythons}, show)

    def install(self, wheels: Path | None) -> None:
        self._start(
            tr("Installing the libraries…"),
            lambda task: environment.build(task, wheels),
            self.check,
        )

    def _install_from_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, tr("Folder of wheels")):
            self.install(Path(folder))

    def _save_wheels(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, tr("Folder of wheels")):
            self._start(
                tr("Fetching the wheels…"),
                lambda task: environment.save_wheels(task, Path(folder)),
                self._say,
            )

    def _start(self, title: str, work: Callable[[Task], Any], then: Callable[[Any], None]) -> None:
        def end(outcome: Any) -> None:
            self._set_task(None)
            then(outcome)

        task = Task(title, work, end)
        task.progressChanged.connect(self._advance)
        task.said.connect(self._note)
        task.taskTerminated.connect(self._cancelled)
        self._say(title)
        self._set_task(task)
        task.start()

    def _set_task(self, task: Task | None) -> None:
        self._task = task
        self.bar.reset()
        for widget in (self.bar, self.stop):
            widget.setVisible(self.is_busy)
        for button in self._starters:
            button.setEnabled(not self.is_busy)

    def _say(self, outcome: Any) -> None:
        colour = ' style="color: #b2182b"' if isinstance(outcome, Exception) else ""
        self.status.setText(f"<b{colour}>{html.escape(str(outcome))}</b>")

    def _advance(self, percent: float) -> None:
        if self.is_busy:
            self.bar.setValue(round(percent))

    def _note(self, line: str) -> None:
        self.log.show()
        self.log.appendPlainText(line)

    def _cancel(self) -> None:
        if self._task is not None:
            self._task.cancel()

    def _cancelled(self) -> None:
        self._set_task(None)
        self._say(tr("Cancelled."))


def _button(text: str, action: Callable[[], Any]) -> QPushButton:
    button = QPushButton(text)
    button.setAutoDefault(False)
    button.clicked.connect(lambda: action())
    return button


def _lacking(job: Job, found: Found) -> list[str]:
    """What the job lacks in the Python that suits it best."""
    options = [
        [
            need.split("|")[0]
            for need in lacks
            if need in job.always_needs or need.startswith("Python")
        ]
        for lacks in found.values()
        if lacks is not None
    ]
    return min(options, key=len, default=["Python 3.11"])


def _head(able: int) -> str:
    if able == len(JOBS):
        return tr("All {jobs} jobs can run.", jobs=able)
    if not able:
        return tr(WELCOME)
    return tr(
        "{able} of {jobs} jobs can run, and the rest need more libraries.",
        able=able,
        jobs=len(JOBS),
    )


def _page(found: Found) -> str:
    """Each Python, and the jobs that cannot run where some can."""
    pythons = [
        tr("{path} has all the libraries.", path=python.path)
        if lacks == []
        else shortfall(python, lacks)
        for python, lacks in found.items()
    ]
    if [] in found.values():
        # Those after it are never asked.
        pythons = pythons[: list(found.values()).index([]) + 1]
    lacking = {job: names for job in JOBS.values() if (names := _lacking(job, found))}
    jobs = [
        f"{tr(job.title)}: {tr('lacks {names}', names=', '.join(names))}"
        for job, names in lacking.items()
        if len(lacking) < len(JOBS)
    ]
    return "".join(f"<p>{html.escape(text)}</p>" for text in (*pythons, *jobs))
