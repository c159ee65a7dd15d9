"""The panel's four tasks. Each gives the parameters of one algorithm."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsMapLayerProxyModel,
    QgsPointXY,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
    QgsReferencedPointXY,
    QgsSettings,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox, QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QWidget,
)

from .core import InputError, choice_label, marked, tr

_WIDEST_VIEW = 130  # degrees


class Form(QWidget):
    """It is ``asked`` to run its ``job``."""

    asked = pyqtSignal()
    job = title = ""

    def __init__(self, iface: Any) -> None:
        super().__init__()
        self.iface, self.rows = iface, QFormLayout(self)
        self.rows.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def parameters(self) -> dict[str, Any]:
        raise NotImplementedError

    def row(self, label: Any, field: Any) -> Any:
        self.rows.addRow(*([field] if label is None else [label, field]))
        return field

    def note(self, text: str) -> None:
        self.row(None, QLabel(text)).setWordWrap(True)

    def button(self, text: str, action: Callable[[], Any] | None = None) -> Any:
        button = self.row(None, QPushButton(text))
        button.clicked.connect(lambda: (action or self.asked.emit)())
        return button

    def line(self, label: Any, hint: str = "") -> Any:
        box = self.row(label, QLineEdit())
        box.setPlaceholderText(hint)
        return box

    def number(self, label: str, value: float, low: float, high: float, decimals: int = 0) -> Any:
        box = self.row(label, QDoubleSpinBox())
        box.setDecimals(decimals)
        box.setRange(low, high)
        box.setSingleStep(10.0**-decimals)
        box.setValue(value)
        return box

    def model(self) -> Any:
        box = self.row(tr("Loss model"), QComboBox())
        for name in ("standard", "calibrated"):
            box.addItem(choice_label(name), name)
        return narrow(box)


def narrow(box: Any) -> Any:
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(16)
    return box


def _typed(box: Any) -> str | None:
    """A number as people type it, with spaces and a decimal comma. The algorithm judges it."""
    text = "".join(box.text().split())
    if len(text.partition(",")[2]) >= 3 and "," in text:
        raise InputError(tr('Write "{text}" with no commas between thousands.', text=box.text()))
    return text.replace(",", ".") or None


def scratch_layer(kind: str, shape: Any, crs: Any, name: str) -> Any:
    layer, feature = QgsVectorLayer(f"{kind}?crs=EPSG:4326", name, "memory"), QgsFeature()
    layer.setCrs(crs)
    feature.setGeometry(shape)
    layer.dataProvider().addFeatures([feature])
    return layer


def _world_canvas(iface: Any) -> Any:
    """An empty project has nowhere to click, so it gets the map of the world that QGIS ships."""
    project, canvas = QgsProject.instance(), iface.mapCanvas()
    path = f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries"
    if not project.mapLayers() and (world := QgsVectorLayer(path, tr("The world"))).isValid():
        style = {"color": "#f5f3ee", "outline_color": "#9aa3ac", "outline_width": "0.2"}
        world.renderer().setSymbol(QgsFillSymbol.createSimple(style))
        world.setLabelsEnabled(False)
        project.addMapLayer(world)
        project.setCrs(world.crs())
        canvas.setExtent(world.extent())
    return canvas


def _crs_of(canvas: Any) -> Any:
    if not (crs := canvas.mapSettings().destinationCrs()).isValid():
        raise InputError(
            tr("This project has no CRS, so it is no map of the globe. Start a new one.")
        )
    return crs


class Region(Form):
    job, title = "region-risk", marked("Region")

    def __init__(self, iface: Any) -> None:
        super().__init__(iface)
        self.note(tr("A first map of risk. The people and the earthquakes are built in."))
        self.by_place, self.by_country = QRadioButton(tr("A town")), QRadioButton(tr("A country"))
        self.place = self.line(self.by_place, tr("Bishkek"))
        self.radius = self.number(tr("within, km"), 50, 1, 2000)
        self.country = self.line(self.by_country, "KG")
        self.by_view = self.row(None, QRadioButton(tr("What the map shows now")))
        self.by_polygon = self.row(None, QRadioButton(tr("The selected polygons")))
        self.go = self.button(tr("Make the risk map"))
        self.by_place.setChecked(True)
        self.by_view.clicked.connect(lambda: _world_canvas(iface))
        for box, radio in ((self.place, self.by_place), (self.country, self.by_country)):
            box.textEdited.connect(lambda _, radio=radio: radio.setChecked(True))
            box.returnPressed.connect(self.go.click)

    def parameters(self) -> dict[str, Any]:
        if self.by_view.isChecked():
            return {"INPUT": self._view()}
        if self.by_polygon.isChecked():
            layer = self.iface.activeLayer()
            if not isinstance(layer, QgsVectorLayer) or not layer.selectedFeatureCount():
                raise InputError(tr("Choose a layer in the Layers panel, and select its polygons."))
            return {"INPUT": QgsProcessingFeatureSourceDefinition(layer.id(), True)}
        is_place = self.by_place.isChecked()
        if not (name := (self.place if is_place else self.country).text().strip()):
            raise InputError(tr("Type the name of a town, or the code of a country."))
        return {"PLACE": name, "RADIUS": self.radius.value()} if is_place else {"COUNTRY": name}

    def _view(self) -> Any:
        canvas = _world_canvas(self.iface)
        crs, box = _crs_of(canvas), canvas.extent()
        if box.width() > _WIDEST_VIEW * (1 if crs.isGeographic() else 111_000):
            raise InputError(tr("The map shows too much of the globe. Zoom in on your region."))
        box = box.intersect(QgsRectangle(-360, -85, 360, 85)) if crs.isGeographic() else box
        outline = QgsGeometry.fromRect(box).densifyByCount(20)
        return scratch_layer("Polygon", outline, crs, tr("the view"))


class Earthquake(Form):
    job, title = "scenario", marked("Earthquake")

    def __init__(self, iface: Any) -> None:
        super().__init__(iface)
        self.note(tr("The losses from one earthquake. The world's people are built in."))
        self.magnitude = self.number(tr("Magnitude Mw"), 6.5, 3, 9.6, 1)
        self.depth = self.number(tr("Depth, km"), 10, 1, 700)
        self.losses = self.model()
        self.click = self.button(tr("Click the epicentre on the map"), lambda: self._start(False))
        self.draw = self.button(
            tr("Or draw a fault; a right click ends it"), lambda: self._start(True)
        )
        self.again = self.button(tr("Run again in the same place"))
        self.again.setEnabled(False)
        self._where: dict[str, Any] = {}
        self._tool, self._trace = QgsMapToolEmitPoint(iface.mapCanvas()), list[Any]()
        self._band = QgsRubberBand(iface.mapCanvas(), QgsWkbTypes.GeometryType.LineGeometry)
        self._band.setColor(QColor("#b00d33"))
        self._band.setWidth(3)
        self._is_fault = False
        self._tool.canvasClicked.connect(self._clicked)
        self._tool.deactivated.connect(self._forget)

    def _forget(self) -> None:
        self._trace = []
        self._band.reset(QgsWkbTypes.GeometryType.LineGeometry)

    def _start(self, is_fault: bool) -> None:
        self._is_fault = is_fault
        self._forget()
        _world_canvas(self.iface).setMapTool(self._tool)

    def _clicked(self, point: Any, button: Any) -> None:
        canvas, is_end = self.iface.mapCanvas(), button == Qt.MouseButton.RightButton
        if self._is_fault and not is_end:
            self._trace.append(QgsPointXY(point))  # QGIS reuses its own
            self._band.addPoint(point)
            return
        crs = canvas.mapSettings().destinationCrs()
        if self._is_fault and len(self._trace) > 1:
            line = QgsGeometry.fromPolylineXY(self._trace)
            self._where = {"RUPTURE": scratch_layer("LineString", line, crs, tr("the drawn fault"))}
        elif not self._is_fault and not is_end:
            self._where = {"EPICENTRE": QgsReferencedPointXY(point, crs)}
        else:
            return
        self.iface.actionPan().trigger()
        self.again.setEnabled(True)
        self.asked.emit()

    def parameters(self) -> dict[str, Any]:
        _crs_of(self.iface.mapCanvas())
        size = {"MAGNITUDE": self.magnitude.value(), "MAGNITUDE_TYPE": "Mw"}
        more = {"DEPTH": self.depth.value(), "MODEL_NAME": self.losses.currentData()}
        return self._where | size | more


class Town(Form):
    job, title = "building-risk", marked("Town")

    def __init__(self, iface: Any) -> None:
        super().__init__(iface)
        self.note(tr("Buildings from a cadastre or OpenStreetMap. Add their layer to the project."))
        self.buildings = narrow(self.row(tr("Buildings"), QgsMapLayerComboBox()))
        self.buildings.setFilters(QgsMapLayerProxyModel.Filter.VectorLayer)
        self.zoning = self.line(tr("Zoning A, B, C"), tr("8,8,9, or built-in sources"))
        self.population = self.line(tr("Population"), tr("by floor area"))
        self.losses = self.model()
        self.cost = self.line(tr("Cost of a m²"), tr("no plan"))
        self.budget = self.line(tr("Budget"), tr("no limit"))
        self.go = self.button(tr("Rate the buildings"))

    def parameters(self) -> dict[str, Any]:
        if (layer := self.buildings.currentLayer()) is None:
            raise InputError(tr("Add the layer of buildings to the project, and choose it here."))
        zoning = self.zoning.text().strip()
        hazard = {"ZONING_VALUES": zoning} if zoning else {"SOURCES_WORLD": True}
        boxes = {"POPULATION": self.population, "COST": self.cost, "BUDGET": self.budget}
        numbers = {name: _typed(box) for name, box in boxes.items()}
        return {"INPUT": layer.id(), "MODEL_NAME": self.losses.currentData()} | hazard | numbers


class Shift(Form):
    job, title = "mine-shift", marked("Mine")

    def __init__(self, iface: Any) -> None:
        super().__init__(iface)
        self.note(tr("A sheet for the shift. These settings are remembered."))
        self.events = self.row(tr("Events"), QgsFileWidget())
        self.folder = self.row(tr("or their folder"), QgsFileWidget())
        self.folder.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
        self.workings = self.row(tr("Workings"), QgsFileWidget())
        self.criteria = self.row(tr("Own criteria"), QgsFileWidget())
        self.zone = self.line(tr("Time zone"), tr("UTC, or such as +07:00"))
        self.hours = self.number(tr("Hours of a shift"), 8, 1, 168)
        self.plan = self.row(None, QCheckBox(tr("A flat seam: columns, not cubes")))
        self.go = self.button(tr("Make the sheet"))
        self._files = {
            "INPUT": self.events,
            "INPUT_FOLDER": self.folder,
            "WORKINGS": self.workings,
            "CRITERIA": self.criteria,
        }
        # The later choice stands, or a forgotten folder would go before a new file.
        for one, other in ((self.events, self.folder), (self.folder, self.events)):
            one.fileChanged.connect(lambda path, other=other: path and other.setFilePath(""))
        if kept := QgsSettings().value("seismorisk/shift"):
            for name, box in self._files.items():
                box.setFilePath(kept.get(name, ""))
            self.zone.setText(kept.get("TIMEZONE", ""))
            self.hours.setValue(float(kept.get("SINCE", "8h")[:-1]))
            self.plan.setChecked(bool(kept.get("PLAN")))

    def parameters(self) -> dict[str, Any]:
        given = {name: box.filePath() for name, box in self._files.items()}
        given |= {"TIMEZONE": self.zone.text().strip(), "SINCE": f"{self.hours.value():g}h"}
        given["PLAN"] = self.plan.isChecked()
        QgsSettings().setValue("seismorisk/shift", given)
        if not (given["INPUT"] or given["INPUT_FOLDER"]):
            raise InputError(tr("Choose the file of events, or their folder."))
        return given


FORMS = (Region, Earthquake, Town, Shift)
