"""The SeismoRisk menu."""

from __future__ import annotations

import html
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import processing
from qgis.core import Qgis, QgsProject
from qgis.PyQt.QtCore import QObject, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog, QMenu, QProgressBar, QPushButton

from . import demo, printing
from .core import JOBS, MAIN_JOBS, InputError, Job, tr
from .following import follow, stop_following
from .help import Help
from .installation import Installation
from .interpreter import NoInterpreter
from .loading import (
    chosen_result,
    folder_of,
    leave_degrees,
    load_folder,
    newest_first,
    result_nodes,
)
from .model import ShippedModel
from .panel import Panel
from .tasks import Task, cancel_all


class Menu:
    def __init__(self, iface: Any) -> None:
        self._iface, window = iface, iface.mainWindow()
        self.installation, self._making = Installation(window), False
        self.help: Help | None = None
        self.menu = menu = QMenu("SeismoRisk", window.menuBar())
        self.panel = Panel(iface, self)
        self._add(menu, tr("Everyday tasks"), self.panel.open)
        menu.addSeparator()
        for name in MAIN_JOBS:
            self._add_job(menu, JOBS[name])
        every, groups = menu.addMenu(tr("All jobs")), {}
        for job in JOBS.values():
            if job.group not in groups:
                groups[job.group] = every.addMenu(tr(job.group))
            self._add_job(groups[job.group], job)
        model = ShippedModel()
        every.addSeparator()
        self._add(every, model.displayName() + "…", partial(self._open_dialog, model.name()))
        self._add(every, tr("Open that model in the designer"), model.open_in_designer)
        menu.addSeparator()
        self._add(menu, tr("Print layout"), self.open_layout)
        self._add(menu, tr("Save the map as PDF…"), self.save_pdf)
        self._others = menu.addMenu(tr("Save another result as PDF"))
        self._others.aboutToShow.connect(lambda: self._offer(self._others))
        self._add(menu, tr("Open the report"), self.open_report)
        self._add(menu, tr("Open a result folder…"), self._open_folder)
        self._add(menu, tr("Follow a result folder…"), partial(self._open_folder, follow))
        self._add(menu, tr("Stop following"), stop_following)
        self._add(menu, tr("Show the mine in 3D"), self.open_3d)
        menu.addSeparator()
        demos = menu.addMenu(tr("Open the demo"))
        for each in demo.DEMOS:
            self._add(demos, tr(each.title), partial(self.open_demo, each))
        self._add(menu, tr("Check the installation"), self.check_installation)
        self._add(menu, tr("Help"), self.open_help)
        window.menuBar().insertMenu(iface.firstRightStandardMenu().menuAction(), menu)

    def remove(self) -> None:
        cancel_all()
        stop_following()
        self.panel.remove()
        self._iface.mainWindow().menuBar().removeAction(self.menu.menuAction())
        for widget in filter(None, (self.menu, self.installation, self.help)):
            widget.deleteLater()

    def act(self, action: Callable[[], Any]) -> None:
        try:
            action()
        except InputError as error:
            self._tell(html.escape(str(error)), Qgis.MessageLevel.Warning)

    def _add(self, menu: QMenu, text: str, action: Callable[[], Any]) -> None:
        menu.addAction(text).triggered.connect(lambda: self.act(action))

    def _add_job(self, menu: QMenu, job: Job) -> None:
        self._add(menu, tr(job.title) + "…", partial(self._open_dialog, job.identifier))

    def _open_dialog(self, name: str) -> None:
        processing.execAlgorithmDialog(f"seismorisk:{name}")

    def _tell(self, text: str, level: Any) -> None:
        self._iface.messageBar().pushMessage("SeismoRisk", text, level, 0)

    def check_installation(self, why: str = "") -> None:
        self.installation.show()
        self.installation.raise_()
        self.installation.check(why)

    def open_help(self) -> None:
        self.help = self.help or Help(self._iface.mainWindow())
        self.help.show()
        self.help.raise_()

    def open_demo(self, which: demo.Demo) -> None:
        if self._making:
            return
        if demo.is_made(which):
            self._show_demo(which, None)
            return
        task = Task(tr(which.title), partial(demo.make, which), partial(self._show_demo, which))
        bar = self._iface.messageBar()
        item = bar.createMessage("SeismoRisk", tr("Computing the demo. It takes under a minute."))
        progress, stop = QProgressBar(), QPushButton(tr("Cancel"))
        for widget in (progress, stop):
            item.layout().addWidget(widget)
        bar.pushWidget(item, Qgis.MessageLevel.Info, 0)
        stop.clicked.connect(task.cancel)
        progress.setRange(0, 0)

        def end() -> None:
            self._making = False
            if item in bar.items():
                bar.popWidget(item)

        task.taskCompleted.connect(end)
        task.taskTerminated.connect(end)
        self._making = True
        task.start()

    def _show_demo(self, which: demo.Demo, error: Exception | None) -> None:
        if isinstance(error, NoInterpreter):
            self.check_installation(tr("Install the libraries, then open the demo again."))
        elif error is not None:
            text = html.escape(str(error))
            QTimer.singleShot(300, lambda: self._tell(text, Qgis.MessageLevel.Critical))
        elif self._iface.newProject(True):
            demo.fill_project(which)

    def _open_folder(self, show: Callable[[Path], None] = load_folder) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self._iface.mainWindow(), tr("Folder of results")
        ):
            show(Path(folder))

    def open_3d(self) -> None:
        nodes = result_nodes(chosen_result(self._iface))
        layers = [node.layer() for node in nodes]
        action = self._iface.mainWindow().findChild(QObject, "mActionNew3DMapCanvas")
        if action is None or not action.isVisible():
            raise InputError(tr("This QGIS has no 3D view. Open blocks.vtk in ParaView."))
        if not (solid := [layer for layer in layers if layer.renderer3D()]):
            raise InputError(
                tr("Only a mine's results have heights. Choose one in the Layers panel.")
            )
        leave_degrees(solid)
        for node, layer in zip(nodes, layers):
            if (name := layer.source().rpartition("=")[2]) in ("blocks", "plan"):
                node.setItemVisibilityChecked(name == "blocks")
        action.trigger()
        tip = tr(
            "Drag with Shift to tilt, and press Page Down to sink. If the ground at height 0 hides "
            "the mine, turn off the terrain in the view's settings."
        )
        self._tell(tip, Qgis.MessageLevel.Info)

    def open_report(self) -> None:
        report = folder_of(chosen_result(self._iface)) / "report.html"
        if not report.exists():
            raise InputError(tr("This result has no report. Run the job again with one."))
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(report)))

    def open_layout(self) -> None:
        layout = printing.make_layout(chosen_result(self._iface), self._iface.mapCanvas())
        QgsProject.instance().layoutManager().addLayout(layout)
        self._iface.openLayoutDesigner(layout)

    def _offer(self, menu: QMenu) -> None:
        menu.clear()
        for group in newest_first():
            self._add(menu, group.name().replace("&", "&&"), partial(self.save_pdf, group))

    def save_pdf(self, group: Any = None) -> None:
        group = chosen_result(self._iface) if group is None else group
        usual = Path(
            QgsProject.instance().homePath() or Path.home(), f"{folder_of(group).name}.pdf"
        )
        title = tr("Save “{result}” as PDF", result=group.name())
        name, _ = QFileDialog.getSaveFileName(
            self._iface.mainWindow(), title, str(usual), "PDF (*.pdf)"
        )
        if name:
            path = Path(name if name.lower().endswith(".pdf") else name + ".pdf")
            if path.exists() and path != Path(name):
                # The dialog has asked about another name.
                raise InputError(
                    tr(
                        "{path} is there already. To replace it, choose it by its whole name.",
                        path=path,
                    )
                )
            printing.export_pdf(printing.make_layout(group, self._iface.mapCanvas()), path)
            link = f'<a href="{html.escape(path.as_uri())}">{html.escape(str(path))}</a>'
            text = tr("“{result}” is saved as {link}", result=html.escape(group.name()), link=link)
            item = self._iface.messageBar().createMessage("SeismoRisk", text)
            if newest_first()[1:]:
                button = QPushButton(tr("Save another result as PDF"))
                button.setMenu(self._others)
                item.layout().addWidget(button)
            self._iface.messageBar().pushWidget(item, Qgis.MessageLevel.Success, 0)
