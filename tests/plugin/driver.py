"""Drives the QGIS desktop from inside. What it sees goes to seen.json, for the tests to judge."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import processing
import qgis.utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication, QMessageBox, QTextEdit
from qgis.utils import iface, plugins

HOME = Path(os.environ["HOME"])


def pause(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        yield


def picture(widget, name):
    widget.grab().save(str(HOME / f"{name}.png"))


def entries(menu):
    for action in menu.actions():
        yield from entries(action.menu()) if action.menu() else [action] * bool(action.text())


def click(text):
    next(a for a in entries(plugins["seismorisk"].menu.menu) if a.text() == text).trigger()


def until_idle():
    """Returns how often QGIS had a turn meanwhile."""
    turns = 0
    yield from pause(0.3)
    while QgsApplication.taskManager().countActiveTasks() or iface.mapCanvas().isDrawing():
        turns += 1
        yield from pause(0.3)
    return turns


def run_dialog(algorithm, parameters, picture="", cancel_at=""):
    """Fill a dialog, press Run and wait. Returns the outputs and the log."""
    dialog = processing.createAlgorithmDialog(algorithm, parameters)
    dialog.resize(1000, 860)
    dialog.show()
    yield from pause(0.2)
    if picture:
        dialog.grab().save(str(HOME / f"{picture}.png"))
    dialog.runButton().click()
    log = dialog.findChild(QTextEdit, "txtLog")
    while not dialog.runButton().isEnabled() or QgsApplication.taskManager().countActiveTasks():
        if cancel_at and cancel_at in log.toPlainText():
            dialog.cancelButton().click()
            cancel_at = ""
        yield
    yield from pause(0.2)
    if picture:
        dialog.grab().save(str(HOME / f"{picture} log.png"))
    outcome = {"results": dialog.results(), "log": log.toPlainText()}
    dialog.close()
    return outcome


def show_map(layer, picture):
    canvas = iface.mapCanvas()
    canvas.setDestinationCrs(layer.crs())
    canvas.setExtent(layer.extent())
    canvas.refresh()
    yield from pause(0.5)
    while canvas.isDrawing():
        yield
    iface.mainWindow().grab().save(str(HOME / f"{picture}.png"))


def tree():
    """Each group's layers, from the top down."""
    return {
        group.name(): [
            {
                "source": Path(node.layer().source()).name,
                "valid": node.layer().isValid(),
                "visible": node.itemVisibilityChecked(),
                "renderer": node.layer().renderer() and node.layer().renderer().type(),
                "labels": getattr(node.layer(), "labelsEnabled", bool)(),
            }
            for node in group.findLayers()
        ]
        for group in QgsProject.instance().layerTreeRoot().findGroups()
    }


def drive(steps):
    """Install the zip, then run a generator, letting QGIS work between its yields."""
    seen = {}

    def note(kind, error, trace, *more, **still_more):
        """QGIS would show an error in a slot in a window, and wait."""
        seen["crash"] = "".join(traceback.format_exception(kind, error, trace))

    def session():
        import pyplugin_installer

        sys.excepthook = qgis.utils.showException = note
        iface.mainWindow().resize(1500, 950)
        pyplugin_installer.instance().installFromZipFile(str(next(HOME.glob("*.zip"))))
        yield
        yield from steps(seen)

    def advance(running=session()):  # noqa: B008
        try:
            assert "crash" not in seen, seen["crash"]
            if isinstance(question := QApplication.activeModalWidget(), QMessageBox):
                raise AssertionError(f"QGIS waits for an answer: {question.text()}")
            next(running)
        except Exception as stop:
            if not isinstance(stop, StopIteration):
                seen["crash"] = traceback.format_exc()
            (HOME / "seen.json").write_text(json.dumps(seen, default=str), encoding="utf-8")
            os._exit(0)
        QTimer.singleShot(20, advance)

    QTimer.singleShot(500, advance)
