"""Opens the plugin's windows under a real PyQt6. With no QGIS 4 to be had, QGIS is a mock."""

import os
import pkgutil
import sys
from importlib import import_module
from unittest.mock import MagicMock

import PyQt6
from PyQt6 import QtCore, QtGui, QtWidgets, sip

application = QtWidgets.QApplication([])
sys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(1))


class Widget(QtWidgets.QComboBox):
    def __getattr__(self, name):
        return MagicMock()


class Module(MagicMock):
    """Its classes can be derived from."""

    def _get_child_mock(self, **settings):
        return MagicMock(**settings)


core, gui = Module(), Module()
for name in ("Task", "ProcessingFeedback"):
    signals = {each: MagicMock() for each in ("Flag", "progressChanged", "taskTerminated")}
    more = {"__init__": lambda self, *given: QtCore.QObject.__init__(self), "setProgress": print}
    setattr(core, f"Qgs{name}", type(name, (QtCore.QObject,), signals | more))
for name in ("Algorithm", "ModelAlgorithm", "Provider", "LayerPostProcessorInterface"):
    setattr(core, f"QgsProcessing{name}", type(name, (), {"__getattr__": lambda *_: MagicMock()}))
core.QgsProcessingException = RuntimeError
core.QgsApplication.qgisSettingsDirPath.return_value = sys.argv[1]
core.QgsSettings().value = lambda key, default=None, type=None: default
gui.QgsFileWidget = gui.QgsMapLayerComboBox = Widget
Widget.StorageMode = MagicMock()
sys.modules |= {"qgis.core": core, "qgis.gui": gui, "qgis.PyQt": PyQt6, "qgis.PyQt.sip": sip}
sys.modules |= {
    f"qgis.Py{m.__name__[2:].replace('6', '', 1)}": m for m in (QtCore, QtGui, QtWidgets)
}
for name in ("qgis", "qgis.utils", "processing", "processing.core.ProcessingConfig"):
    sys.modules[name] = MagicMock()
sys.path.insert(0, sys.argv[1])

import seismorisk  # noqa: E402

for found in pkgutil.iter_modules(seismorisk.__path__):
    import_module(f"seismorisk.{found.name}")
window, iface = QtWidgets.QMainWindow(), MagicMock()
iface.mainWindow.return_value, iface.addDockWidget = window, window.addDockWidget
iface.firstRightStandardMenu.return_value = window.menuBar().addMenu("Help")
sys.modules["seismorisk.menu"].ShippedModel = lambda: MagicMock(displayName=lambda: "Model")
menu = sys.modules["seismorisk.menu"].Menu(iface)
window.show()
menu.check_installation()
menu.open_help()
chart = menu.panel.chart
chart.curve = sys.modules["seismorisk.chart"].Curve("", [(0, 0), (1, 1)], *[{0: "0", 1: "1"}] * 2)
chart.show()
for index in range(menu.panel.tabs.count()):
    menu.panel.tabs.setCurrentIndex(index)
    application.processEvents()
    window.grab()
assert sys.modules["seismorisk.sheet_text"].height_of("Text") > 1
print(
    *(
        type(each).__name__
        for each in (menu.panel, menu.installation, menu.help)
        if each.isVisible()
    )
)
