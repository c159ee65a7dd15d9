"""A stranger's first minutes, in Russian. It runs inside QGIS; test_first_run.py judges it."""

import os
import sys

from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from qgis.core import QgsApplication, QgsLayoutExporter, QgsLayoutItemLabel, QgsProject
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QLabel, QPushButton
from qgis.utils import iface, plugins, unloadPlugin

sys.path.insert(0, os.environ["TESTS"])
from driver import HOME, click, drive, entries, pause, picture, run_dialog, tree, until_idle

KEPT = HOME / "profiles/profiles/default/seismorisk"


def in_sight(parent, kind):
    return [widget.text() for widget in parent.findChildren(kind) if widget.isVisible()]


def installing(seen):
    dialog, panel = plugins["seismorisk"].menu.installation, plugins["seismorisk"].menu.panel
    yield from until_idle()
    seen["welcome"] = [in_sight(panel.widget(), kind) for kind in (QLabel, QPushButton)]
    picture(iface.mainWindow(), "welcome")
    click("Риск на Кавказе")
    yield from until_idle()
    seen["before"] = [dialog.head.text(), in_sight(dialog, QPushButton), dialog.report.isVisible()]
    picture(dialog, "installation")
    dialog.more.linkActivated.emit("#")
    seen["details"] = dialog.report.isVisible() and dialog.report.toPlainText()
    QFileDialog.getExistingDirectory = lambda *given: str(HOME / "carried")
    next(b for b in dialog.findChildren(QPushButton) if "другого" in b.text()).click()
    yield from until_idle()
    seen["saved"] = dialog.status.text()
    dialog.install(HOME / "old")
    yield from until_idle()
    seen["no wheels"] = dialog.status.text()
    dialog.install(HOME / "wheels")
    while not (KEPT / "python-new").exists():
        yield
    dialog.stop.click()
    yield from until_idle()
    seen["cancelled"] = [dialog.status.text(), [path.name for path in KEPT.iterdir()]]
    dialog.install(HOME / "carried")
    seen["turns"] = yield from until_idle()
    seen["after"] = [dialog.status.text(), dialog.head.text(), panel.tabs.isVisible()]
    picture(dialog, "installed")
    dialog.close()


def demo_to_pdf(seen, entry, name):
    iface.newProject(False)
    click(entry)
    yield from until_idle()
    yield from pause(1)
    yield from until_idle()
    picture(iface.mainWindow(), name)
    QFileDialog.getSaveFileName = lambda *given: (str(HOME / name), "")
    click("Сохранить карту в PDF…")
    click("Макет для печати")
    (layout,) = QgsProject.instance().layoutManager().printLayouts()
    exporter, bar = QgsLayoutExporter(layout), layout.itemById("scale bar")
    exporter.renderPageToImage(0, QSize(), 140).save(str(HOME / f"{name} page.png"))
    frame, legend = layout.itemById("map"), layout.itemById("legend")
    seen[name] = {
        "tree": tree(),
        "labels": {i.id(): i.text() for i in layout.items() if isinstance(i, QgsLayoutItemLabel)},
        "legend": [node.name() for node in legend.model().rootGroup().findLayers()],
        "legend fits": legend.sceneBoundingRect().bottom() < bar.pos().y() + 1
        and legend.sceneBoundingRect().right() < 294,
        "metres across": frame.extent().width(),
        "metres by the bar": bar.unitsPerSegment()
        * frame.rect().width()
        / bar_segment_mm(exporter, bar),
    }
    for designer in iface.openLayoutDesigners():
        designer.close()


def bar_segment_mm(exporter, bar):
    """Measured on the printed page: the longest black run across the bar."""
    page, box = exporter.renderPageToImage(0, QSize(), 254), bar.sceneBoundingRect()
    rows = (
        "".join(
            "#" if page.pixelColor(x, y).lightness() < 100 else " "
            for x in range(int(10 * box.left()), int(10 * box.right()))
        )
        for y in range(int(10 * box.top()), int(10 * box.bottom()))
    )
    return sorted({len(run) for row in rows for run in row.split()})[-1] / 20


def model_and_batch(seen):
    QgsProject.instance().clear()
    files = {"CATALOGUE": "events.csv", "SETTLEMENTS": "towns.csv", "DISTRICTS": "districts.gpkg"}
    given = {key: str(HOME / name) for key, name in files.items()}
    registry = QgsApplication.processingRegistry()
    model = registry.algorithmById("seismorisk:catalogue_to_districts")
    folders = [parameter.name() for parameter in model.destinationParameterDefinitions()]
    given |= {
        key: str(HOME / "model" / key.partition(":")[0].split("_")[0].lower()) for key in folders
    }
    seen["model"] = yield from run_dialog(model.id(), given, "model")
    seen["model tree"] = list(tree())
    click("Открыть эту модель в конструкторе")
    yield from pause(0.5)
    (designer,) = (
        w for w in QApplication.topLevelWidgets() if w.isVisible() and hasattr(w, "model")
    )
    drawn = designer.model()
    seen["designer"] = {
        step: drawn.validateChildAlgorithm(step)[1] for step in drawn.childAlgorithms()
    }
    picture(designer, "designer")
    designer.hide()

    dialog = BatchAlgorithmDialog(
        registry.createAlgorithmById("seismorisk:scenario"), iface.mainWindow()
    )
    panel, context = (
        dialog.mainWidget(),
        sys.modules["processing.tools.dataobjects"].createContext(),
    )
    panel.addRow(1)
    for row, magnitude in enumerate((6, 7)):
        values = {"INPUT": str(HOME / "towns.csv"), "LON": 44, "LAT": 41, "MAGNITUDE": magnitude}
        values |= {"CELL": 20, "NO_REPORT": True}
        for name, value in values.items():
            panel.wrappers[row][panel.parameter_to_column[name]].setParameterValue(value, context)
        panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"]).setValue(
            str(HOME / f"batch {magnitude}")
        )
    panel.checkLoadLayersOnCompletion.setChecked(False)
    dialog.show()
    dialog.runAlgorithm()
    yield from until_idle()
    picture(dialog, "batch")
    seen["batch tree"] = list(tree())
    dialog.close()


def steps(seen):
    menu = plugins["seismorisk"].menu
    algorithms = QgsApplication.processingRegistry().providerById("seismorisk").algorithms()
    seen["texts"] = [action.text() for action in entries(menu.menu)]
    for each in algorithms:
        seen["texts"] += [each.displayName(), each.group(), *each.shortHelpString().splitlines()]
        seen["texts"] += [parameter.description() for parameter in each.parameterDefinitions()]
    click("Макет для печати")
    seen["nothing to print"] = iface.messageBar().currentItem().text()
    yield from installing(seen)
    yield from demo_to_pdf(seen, "Риск на Кавказе", "risk")
    yield from demo_to_pdf(seen, sys.modules["seismorisk.core"].tr("A simulated mine"), "mine")
    click("Справка")
    yield from pause(0.3)
    seen["help"] = menu.help.pages.toPlainText()
    picture(menu.help, "help")
    menu.help.close()
    yield from model_and_batch(seen)
    menus = iface.mainWindow().menuBar().actions
    seen["menus"] = [sum(action.text() == "SeismoRisk" for action in menus())]
    unloadPlugin("seismorisk")
    seen["menus"].append(sum(action.text() == "SeismoRisk" for action in menus()))


drive(steps)
