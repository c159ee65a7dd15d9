"""The dialog "Check the installation"."""

from __future__ import annotations

import html
from collections.abc import Callable
from pathlib import Path
from typing import Any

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
)

from . import environment
from .core import JOBS, Job, __version__, tr
from .interpreter import Interpreter, candidates, shortfall
from .tasks import Task

# What only some inputs need.
_EXTRAS = ("openpyxl",)
Found = dict[Interpreter, Any]


class Installation(QDialog):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check the installation") + f" — SeismoRisk {__version__}")
        self.resize(820, 660)
        self._task: Task | None = None
        self.status, self.report, self.log = QLabel(), QTextBrowser(), QPlainTextEdit()
        self.status.setWordWrap(True)
        self.log.setReadOnly(True)
        self.log.setMaximumHeight(130)
        self.log.hide()
        self.bar = QProgressBar()
        self.from_network = _button(tr("Install from the network"), lambda: self.install(None))
        self._starters = [
            self.from_network,
            _button(tr("Install from a folder of wheels…"), self._install_from_folder),
            _button(tr("Save wheels for another machine…"), self._save_wheels),
        ]
        self.stop = _button(tr("Cancel"), self._cancel)
        hint = QLabel(
            tr(
                "Installing puts the libraries into a private folder of your QGIS profile, and "
                "changes nothing in QGIS. It fetches about 200 MB, and takes 700 MB of disk."
            )
        )
        hint.setWordWrap(True)
        column, starters, ending = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        for widget in (self.report, hint):
            column.addWidget(widget)
        column.addLayout(starters)
        for widget in (self.log, self.status):
            column.addWidget(widget)
        column.addLayout(ending)
        for widget in self._starters:
            starters.addWidget(widget)
        for widget in (self.bar, self.stop, _button(tr("Close"), self.close)):
            ending.addWidget(widget)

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
            self.report.setHtml(
                _page(found) if isinstance(found, dict) else html.escape(str(found))
            )
            self._say(outcome)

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
        self.stop.setEnabled(self.is_busy)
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


def _page(found: Found) -> str:
    lacking = {job: _lacking(job, found) for job in JOBS.values()}
    able = sum(not names for names in lacking.values())
    if able == len(lacking):
        head = tr("All {jobs} jobs can run.", jobs=able)
    else:
        head = tr(
            "{able} of {jobs} jobs can run. For the rest, press one of the Install buttons.",
            able=able,
            jobs=len(lacking),
        )
    pythons = [
        tr("{path} has all the libraries.", path=python.path)
        if lacks == []
        else shortfall(python, lacks)
        for python, lacks in found.items()
    ]
    if [] in found.values():
        # Those after it are never asked.
        pythons = pythons[: list(found.values()).index([]) + 1]
    rows = []
    for job, names in lacking.items():
        state = tr("lacks {names}", names=", ".join(names)) if names else tr("can run")
        cell = f"<td style='color: {'#b2182b' if names else '#1b7837'}'>{html.escape(state)}</td>"
        rows.append(f"<tr><td>{html.escape(tr(job.title))}</td>{cell}</tr>")
    parts = [f"<h3>{html.escape(head)}</h3>", *(f"<p>{html.escape(text)}</p>" for text in pythons)]
    return "".join([*parts, "<table cellpadding='2'>", *rows, "</table>"])
