"""The model that ships: from a catalogue to risk by district."""

from __future__ import annotations

from qgis.core import QgsProcessingModelAlgorithm

from .core import HOME, JOBS, tr

FILE = HOME / "catalogue_to_districts.model3"


def _translated(model: QgsProcessingModelAlgorithm) -> QgsProcessingModelAlgorithm:
    model.fromFile(str(FILE))
    for parameter in model.parameterDefinitions():
        parameter.setDescription(tr(parameter.description()))
    for name in model.childAlgorithms():
        step = model.childAlgorithm(name)
        step.setDescription(tr(JOBS[name].title))
    model.setHelpContent({key: tr(text) for key, text in model.helpContent().items()})
    return model


class ShippedModel(QgsProcessingModelAlgorithm):
    """A model's id is its title, unless a subclass keeps it the same in every language."""

    def __init__(self) -> None:
        super().__init__()
        _translated(self)

    def createInstance(self) -> ShippedModel:
        return ShippedModel()

    def name(self) -> str:
        return FILE.stem

    def displayName(self) -> str:
        return tr("From a catalogue to risk by district")

    def group(self) -> str:
        return tr(JOBS["overlay"].group)

    def groupId(self) -> str:
        return JOBS["overlay"].group_id

    def shortHelpString(self) -> str:
        return self.helpContent()["ALG_DESC"]

    def open_in_designer(self) -> None:
        """A copy with no file, so that saving it cannot change the plugin."""
        from processing.modeler.ModelerDialog import ModelerDialog

        model = _translated(QgsProcessingModelAlgorithm())
        model.setName(self.displayName())
        ModelerDialog.create(model).show()
