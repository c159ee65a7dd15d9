"""A user's work with the jobs. It runs inside QGIS; test_desktop.py judges it."""

import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import processing
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerTemporalContext,
)
from qgis.PyQt.QtWidgets import QLabel
from qgis.utils import iface

sys.path.insert(0, os.environ["TESTS"])
from driver import HOME, drive, pause, run_dialog, show_map, tree

QUICK = {"LON": 44, "LAT": 41, "MAGNITUDE": 7, "CELL": 20, "NO_REPORT": True, "LOAD": False}


def add(source, name, provider="ogr"):
    return QgsProject.instance().addMapLayer(QgsVectorLayer(source, name, provider))


def loaded(ending):
    layers = QgsProject.instance().mapLayers().values()
    return next(layer for layer in layers if layer.source().endswith(ending))


def signs(layer):
    """The colour and the size with which QGIS draws each feature."""
    context, renderer = QgsRenderContext(), layer.renderer().clone()
    scope = context.expressionContext()
    scope.appendScopes(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    renderer.startRender(context, layer.fields())
    drawn = []
    for feature in layer.getFeatures():
        scope.setFeature(feature)
        symbol = renderer.symbolForFeature(feature, context)
        drawn.append((symbol.color().name(), symbol.dataDefinedSize().valueAsDouble(scope)[0]))
    renderer.stopRender(context)
    return drawn


def open_files(folder):
    names = []
    for link in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            names.append(str(link.readlink()))
    return [name for name in names if name.startswith(str(folder))]


def twice_then_failing(seen, towns):
    risk = {"INPUT": towns.id(), "SOURCES": str(HOME / "sources.csv"), "POPULATION_FIELD": "жители"}
    risk["OUTPUT"] = str(HOME / "итог")
    seen["first"] = yield from run_dialog(
        "seismorisk:risk", risk | {"SCATTER": 1, "CELL": 10, "NO_REPORT": True}, "risk"
    )
    yield from show_map(loaded("layername=background"), "first map")
    earlier = sys.modules["seismorisk.earlier"].EarlierLayers(
        QgsProject.instance(), [HOME / "итог/risk.gpkg", HOME / "итог/risk.tif"]
    )
    seen["held"] = open_files(HOME / "итог")
    earlier.release()
    seen["held when released"] = open_files(HOME / "итог")
    earlier.restore()
    seen["restored tree"] = tree()
    printing, loading = (import_module(f"seismorisk.{name}") for name in ("printing", "loading"))
    layout = printing.make_layout(loading.chosen_result(iface), iface.mapCanvas())
    QgsProject.instance().layoutManager().addLayout(layout)
    seen["second"] = yield from run_dialog("seismorisk:risk", risk)
    seen["earlier layout"] = layout.itemById("title").text()
    seen["tree"], seen["signs"] = tree(), signs(loaded("layername=settlements"))
    yield from show_map(loaded("layername=background"), "risk map")
    seen["message"] = iface.messageBar().currentItem().text()
    items = loaded("layername=settlements").renderer().legendSymbolItems()
    seen["legend"] = [item.label() for item in items]
    seen["refused"] = yield from run_dialog("seismorisk:risk", risk | {"POPULATION_FIELD": "name"})
    slow = risk | {"CELL": 0.2, "SCATTER": 2}
    seen["cancelled"] = yield from run_dialog("seismorisk:risk", slow, cancel_at="between them")
    seen["last tree"] = tree()


def other_kinds_of_layer(seen, towns):
    def scenario(source, folder, **more):
        processing.run(
            "seismorisk:scenario", {"INPUT": source, "OUTPUT": str(HOME / folder)} | QUICK | more
        )

    column = {"POPULATION_FIELD": "жители"}
    towns.selectByIds([3, 7])
    scenario(QgsProcessingFeatureSourceDefinition(towns.id(), True), "selected", **column)
    towns.setSubsetString("fid <= 5")
    scenario(towns, "filtered", **column)
    towns.setSubsetString("")
    towns.startEditing()
    towns.changeAttributeValue(1, towns.fields().indexOf("жители"), 777)
    scenario(towns.source(), "edited", **column)
    towns.changeAttributeValue(7, towns.fields().indexOf("жители"), -1)
    towns.selectByIds([3, 7])
    try:
        scenario(QgsProcessingFeatureSourceDefinition(towns.id(), True), "never", **column)
    except Exception as error:
        seen["bad selection"] = str(error)
    towns.rollBack()
    bare = add(str(HOME / "bare.shp"), "bare")
    bare.setCrs(QgsCoordinateReferenceSystem("EPSG:28408"))
    scenario(bare, "crs")
    address = (HOME / "text.csv").as_uri() + "?type=csv&xField=E&yField=N&crs=EPSG:28408"
    scenario(add(address, "text", "delimitedtext"), "text")


def a_trace_in_a_scratch_layer(towns):
    trace = add("LineString?crs=EPSG:3857", "New scratch layer", "memory")
    drawn = QgsFeature()
    drawn.setGeometry(QgsGeometry.fromWkt("LineString (4870000 5000000, 4920000 5030000)"))
    trace.startEditing()
    trace.addFeature(drawn)
    given = {"INPUT": towns.id(), "POPULATION_FIELD": "жители", "RUPTURE": trace.id(), "DIP": 45}
    given |= {"MAGNITUDE": 7, "CELL": 5, "NO_REPORT": True, "OUTPUT": str(HOME / "traced")}
    yield from run_dialog("seismorisk:scenario", given, "trace")
    yield from show_map(loaded("layername=rupture"), "rupture map")


def a_russian_table_with_no_geometry(seen):
    address = (HOME / "russian.csv").as_uri() + "?type=csv&delimiter=;&geomType=none"
    for folder, layer in (
        ("as text", add(address, "t", "delimitedtext")),
        ("dropped", add(str(HOME / "russian.csv"), "d")),
    ):
        settings = {
            "INPUT": layer,
            "OUTPUT": str(HOME / folder),
            "WHERE": "Население > 0",
            "SKIP_INVALID": True,
        }
        processing.run("seismorisk:scenario", settings | QUICK)
    seen["inspect"] = yield from run_dialog("seismorisk:inspect", {"INPUT": layer.id()}, "inspect")


def a_mine_in_plain_metres(seen):
    QgsProject.instance().clear()
    mine = {
        "INPUT": str(HOME / "mine_events.csv"),
        "WORKINGS": add(str(HOME / "workings.dxf"), "CAD").id(),
    }
    seen["mine"] = yield from run_dialog(
        "seismorisk:mine_blocks", mine | {"OUTPUT": str(HOME / "mine"), "NO_REPORT": True}, "mine"
    )
    yield from show_map(loaded("layername=plan"), "mine map")
    settings = iface.mapCanvas().mapSettings()
    layers = {
        "cad": loaded(".dxf"),
        "cut": loaded("layername=workings"),
        "plan": loaded("layername=plan"),
    }
    seen["mine extents"] = {
        name: settings.layerExtentToOutputExtent(layer, layer.extent()).toRectF().getCoords()
        for name, layer in layers.items()
    }
    seen["mine tree"], seen["mine has a crs"] = tree(), layers["plan"].crs().isValid()
    QgsProject.instance().clear()
    seen["history"] = yield from run_dialog(
        "seismorisk:mine_history",
        mine
        | {"WORKINGS": None, "LARGE": 1000, "OUTPUT": str(HOME / "history"), "NO_REPORT": True},
    )
    slider, seen["frames"] = iface.mapCanvas().temporalController(), []
    for frame in (slider.currentFrameNumber(), 10):
        shown, context = [], QgsVectorLayerTemporalContext()
        for layer in (loaded("layername=history"), loaded("layername=events")):
            context.setLayer(layer)
            condition = layer.temporalProperties().createFilterString(
                context, slider.dateTimeRangeForFrameNumber(frame)
            )
            shown.append([feature["time"] for feature in layer.getFeatures(condition)])
        seen["frames"].append(
            (sorted({time.toString("yyyy-MM-dd hh:mm") for time in shown[0]}), shown[1])
        )
    yield from show_map(loaded("layername=history"), "history map")


def following_a_growing_file(seen):
    QgsProject.instance().clear()
    lines = (HOME / "mine_events.csv").read_text().splitlines(keepends=True)
    (live := HOME / "live.csv").write_text("".join(lines[:1500]))
    given = {
        "INPUT": str(live),
        "WORKINGS": str(HOME / "workings.dxf"),
        "OUTPUT": str(HOME / "live"),
    }
    given |= {"FORECAST": str(HOME / "fit/forecast.toml"), "SINCE": "48h", "NO_REPORT": True}
    dialog = processing.createAlgorithmDialog("seismorisk:mine_shift", given | {"WATCH": True})
    dialog.runButton().click()
    seen["followed"] = [None]
    for _ in range(3000):
        layers = QgsProject.instance().mapLayersByName("Large events of the shift")
        if layers and (last := layers[0].maximumValue(2)) != seen["followed"][-1]:
            seen["followed"].append(last)
            live.write_text("".join(lines))
        if len(seen["followed"]) == 3:
            break
        yield
    yield from show_map(loaded("layername=workings"), "followed map")
    seen["banner"] = [w.text() for w in iface.mapCanvas().findChildren(QLabel) if w.isVisible()]
    seen["held while followed"] = open_files(HOME / "live" / "mine-shift")
    seen["in 3D"] = [bool(loaded(f"layername={n}").renderer3D()) for n in ("blocks", "workings")]
    dialog.cancelButton().click()
    while QgsApplication.taskManager().countActiveTasks():
        yield
    import_module("seismorisk.following").stop_following()
    seen["after following"] = loaded("layername=blocks").source()


def printing_in_web_mercator_across_180(seen):
    QgsProject.instance().clear()
    printing, loading = (import_module(f"seismorisk.{name}") for name in ("printing", "loading"))
    loading.load_folder(HOME / "far east")
    group = loading.chosen_result(iface)
    world = QgsVectorLayer(f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg", "w")
    group.insertLayer(0, QgsProject.instance().addMapLayer(world, False))
    layout = printing.make_layout(group, iface.mapCanvas())
    seen["metres high"] = layout.itemById("map").extent().height()
    summary = HOME / "far east/summary.json"
    summary.write_text(summary.read_text("utf-8").replace('"answer": "', '"answer": "!'), "utf-8")
    try:
        printing.make_layout(group, iface.mapCanvas())
    except ValueError as error:
        seen["changed"] = str(error)


def an_earthquake_in_an_empty_project(seen):
    yield from pause(0.4)  # the last result is still being framed
    QgsProject.instance().clear()
    given = {"LON": 84.7, "LAT": 28.2, "MAGNITUDE": 6.5, "CELL": 5, "OUTPUT": str(HOME / "Nepal")}
    yield from run_dialog("seismorisk:scenario", given, "built in")
    yield from show_map(loaded("layername=isolines"), "built in map")
    seen["bar"] = iface.messageBar().currentItem().text()


def steps(seen):
    towns = add(str(HOME / "пункты.gpkg"), "Пункты")
    yield from twice_then_failing(seen, towns)
    picked = {
        "INPUT": str(HOME / "towns.csv"),
        "MAGNITUDE": 7,
        "OUTPUT": str(HOME / "picked"),
        "NO_REPORT": True,
    }
    picked["EPICENTRE"] = "4898057.595,5012341.664 [EPSG:3857]"
    seen["picked"] = yield from run_dialog("seismorisk:scenario", picked, "scenario")
    other_kinds_of_layer(seen, towns)
    yield from a_trace_in_a_scratch_layer(towns)
    yield from a_russian_table_with_no_geometry(seen)
    yield from a_mine_in_plain_metres(seen)
    yield from following_a_growing_file(seen)
    printing_in_web_mercator_across_180(seen)
    yield from an_earthquake_in_an_empty_project(seen)


drive(steps)
