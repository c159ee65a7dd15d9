"""The four everyday tasks, by clicks. It runs inside QGIS; test_panel.py judges it."""

import os
import sys
import time
from importlib import import_module

import processing
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsPointXY,
    QgsProcessingParameterDefinition,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QFileDialog, QPushButton
from qgis.utils import iface, plugins

sys.path.insert(0, os.environ["TESTS"])
from driver import HOME, click, drive, pause, picture, run_dialog, until_idle

CANVAS, PROJECT, LEFT = iface.mapCanvas(), QgsProject.instance(), Qt.MouseButton.LeftButton


def tr(text):
    return import_module("seismorisk.core").tr(text)


def press(widget):
    assert widget.isVisible()
    assert widget.isEnabled()
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))


def on_map(x, y, button=LEFT):
    spot = CANVAS.getCoordinateTransform().transform(QgsPointXY(x, y))
    QTest.mouseClick(CANVAS.viewport(), button, pos=QPoint(round(spot.x()), round(spot.y())))


def task(panel, index):
    bar = panel.tabs.tabBar()
    QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
    return panel.forms[index]


def done(panel, seen, name):
    """Waits, and notes the longest time for which QGIS did not answer."""
    start = last = time.monotonic()
    frozen = 0
    while panel.stop.isVisible():
        yield
        frozen, last = max(frozen, time.monotonic() - last), time.monotonic()
    seen[name] = {"status": panel.status.text(), "seconds": last - start, "frozen": frozen}
    yield from until_idle()
    picture(iface.mainWindow(), name)


def to_pdf(button, seen, name):
    def answer(parent, title, *more):
        seen.setdefault(name, {})["asked"] = title
        return str(HOME / f"{name}.pdf"), ""

    QFileDialog.getSaveFileName = answer
    button()
    seen[name]["saved"] = iface.messageBar().currentItem().text()


def chart(panel, seen, name, x, y):
    press(panel.point)
    on_map(x, y)
    yield from done(panel, seen, name)
    seen[name]["points"] = panel.chart.isVisible() and panel.chart.curve.points


def new_project():
    PROJECT.setDirty(False)
    iface.newProject(False)
    yield from pause(0.2)


def a_region(panel, seen):
    form = task(panel, 0)
    QTest.keyClicks(form.place, "Nowheresville")
    press(form.go)
    yield from done(panel, seen, "unknown")
    form.place.clear()
    QTest.keyClicks(form.country, "RU")
    press(form.go)
    yield from pause(1)
    press(panel.stop)
    yield from done(panel, seen, "cancelled")
    QTest.keyClicks(form.place, "Karakol, KG")
    form.radius.setValue(70)
    press(form.go)
    yield from done(panel, seen, "region")
    to_pdf(lambda: press(panel.pdf), seen, "region")
    towns = import_module("seismorisk.loading").layer_named(groups()[0], "settlements")
    town = CANVAS.mapSettings().layerToMapCoordinates(
        towns, towns.getFeature(1).geometry().asPoint()
    )
    yield from chart(panel, seen, "curve", town.x(), town.y())

    # The project's CRS is now a local one, with no authority's code.
    given = {"MAGNITUDE": 6, "CELL": 10, "NO_REPORT": True, "LOAD": False}
    given |= {"EPICENTRE": f"{town.x()},{town.y()} [{PROJECT.crs().authid()}]"}
    processing.run("seismorisk:scenario", given | {"OUTPUT": str(HOME / "picked")})
    seen["picked"] = given["EPICENTRE"]

    CANVAS.setExtent(QgsRectangle(town.x() - 2e4, town.y() - 1e4, town.x() + 2e4, town.y() + 1e4))
    layout = import_module("seismorisk.printing").make_layout(groups()[0], CANVAS)
    printed = layout.itemById("map").extent()
    seen["views"] = [box.toRectF().getCoords() for box in (CANVAS.extent(), printed)]
    press(form.by_view)
    seen["view"] = [f.geometry().area() for f in form.parameters()["INPUT"].getFeatures()]


def groups():
    return PROJECT.layerTreeRoot().findGroups()


def an_earthquake(panel, seen):
    yield from new_project()
    form = task(panel, 1)
    press(form.click)
    yield from until_idle()
    CANVAS.setExtent(QgsRectangle(42, 39.5, 46, 42.5))
    on_map(44.2, 40.9)
    yield from done(panel, seen, "earthquake")
    to_pdf(lambda: press(panel.pdf), seen, "earthquake")
    press(form.draw)
    on_map(44.1, 40.9)
    on_map(44.4, 40.8)
    on_map(44.4, 40.8, Qt.MouseButton.RightButton)
    yield from done(panel, seen, "fault")


def a_town(panel, seen):
    yield from new_project()
    PROJECT.addMapLayer(QgsVectorLayer(str(HOME / "town.gpkg"), "Здания"))
    form = task(panel, 2)
    for box, text in ((form.zoning, "8,8,9"), (form.cost, "20 000"), (form.budget, "300 000 000")):
        QTest.keyClicks(box, text)
    press(form.go)
    yield from done(panel, seen, "town")
    to_pdf(lambda: press(panel.pdf), seen, "town")


def a_shift(panel, seen):
    yield from new_project()
    PROJECT.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    form = task(panel, 3)
    form.events.setFilePath(str(HOME / "far_events.csv"))
    form.workings.setFilePath(str(HOME / "far_workings.csv"))
    QTest.keyClicks(form.zone, "+07:00")
    press(form.go)
    yield from done(panel, seen, "shift")
    to_pdf(lambda: press(panel.pdf), seen, "shift")
    yield from chart(panel, seen, "history", 10_550, 8_250)
    seen["remembered"] = type(form)(iface).parameters() == form.parameters()


def two_plans(seen):
    yield from new_project()
    given = {"INPUT": str(HOME / "far_events.csv"), "WORKINGS": str(HOME / "far_workings.csv")}
    for name, at in (("night", "2025-04-20"), ("day", None)):
        more = {"AT": at, "NO_REPORT": name == "night", "OUTPUT": str(HOME / name)}
        yield from run_dialog("seismorisk:mine_blocks", given | more)
    seen["plans"] = {group.name()[-5:]: group.isVisible() for group in groups()}
    PROJECT.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    to_pdf(lambda: click(tr("Save the map as PDF…")), seen, "newest")
    others = iface.messageBar().currentItem().findChild(QPushButton).menu()
    others.aboutToShow.emit()
    to_pdf(others.actions()[1].trigger, seen, "older")


def dialogs(seen):
    advanced = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    seen["fields"], seen["texts"] = {}, []
    for each in QgsApplication.processingRegistry().providerById("seismorisk").algorithms():
        fields = each.parameterDefinitions()
        seen["fields"][each.name()] = [p.name() for p in fields if not p.flags() & advanced]
        seen["texts"] += [each.shortHelpString(), each.shortDescription()]
        seen["texts"] += [p.description() + p.help() for p in fields]
    for name in ("scenario", "risk"):
        dialog = processing.createAlgorithmDialog(f"seismorisk:{name}", {"ATTENUATION": "allen"})
        dialog.resize(1000, 860)
        dialog.show()
        yield from pause(0.2)
        picture(dialog, f"dialog {name}")
        boxes = [box for box in dialog.findChildren(QComboBox) if box.currentData() == "allen"]
        seen["choice"] = [box.currentText() for box in boxes]
        dialog.close()


def steps(seen):
    panel = plugins["seismorisk"].menu.panel
    yield from until_idle()
    for work in (a_region, an_earthquake, a_town, a_shift):
        yield from work(panel, seen)
    yield from two_plans(seen)
    yield from dialogs(seen)


drive(steps)
