"""One Processing algorithm for any job."""

from __future__ import annotations

import html
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import qgis.utils
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputHtml,
    QgsProcessingOutputRasterLayer,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
)
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QApplication

from .child import run_core
from .core import HOME, InputError, Job, Kind, Option, tr, with_labels
from .earlier import EarlierLayers
from .following import follow
from .inputs import export, raster_path, resolve
from .interpreter import find_interpreter
from .loading import address, load_on_completion
from .parameters import (
    BUILT_IN,
    FOLDER,
    INPUT,
    LOAD,
    OUTPUT,
    RASTER,
    as_arguments,
    definitions,
    is_advanced,
    is_set,
    option_values,
    second_layer,
)

REPORT, TEXT = "REPORT", "TEXT"


@contextmanager
def _scratch() -> Iterator[str]:
    """A file that Windows still holds must not fail the run, as it would in TemporaryDirectory."""
    folder = mkdtemp(prefix="seismorisk-")
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _is_in_a_batch_that_loads_nothing(algorithm: QgsProcessingAlgorithm) -> bool:
    """A batch tells no algorithm of "Load layers on completion", so its dialog is asked."""
    for window in QApplication.topLevelWidgets() if qgis.utils.iface is not None else ():
        if type(window).__name__ == "BatchAlgorithmDialog" and window.cancelButton().isEnabled():
            own = window.algorithm()
            if own.id() == algorithm.id() or isinstance(own, QgsProcessingModelAlgorithm):
                return not window.mainWidget().checkLoadLayersOnCompletion.isChecked()
    return False


class JobAlgorithm(QgsProcessingAlgorithm):
    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._answer: str | None = None

    def createInstance(self) -> JobAlgorithm:
        return JobAlgorithm(self._job)

    def name(self) -> str:
        return self._job.identifier

    def displayName(self) -> str:
        return tr(self._job.title)

    def group(self) -> str:
        return tr(self._job.group)

    def groupId(self) -> str:
        return self._job.group_id

    def tags(self) -> list[str]:
        """So that the toolbox finds it by its command's name, and in English."""
        return [self._job.name, self._job.title]

    def icon(self) -> QIcon:
        return QIcon(str(HOME / "icon.svg"))

    def shortDescription(self) -> str:
        return self._explained(tr(self._job.summary))

    def shortHelpString(self) -> str:
        job = self._job
        parts = [
            (tr(option.label), self._explained(tr(option.help)))
            for option in (*job.inputs, *job.options)
            if option.kind in (Kind.LAYER, Kind.FILE)
            and (option in job.inputs or self._opens(option))
        ]
        if job.writes:
            titles = "; ".join(tr(output.title) for output in job.outputs)
            more = tr("The folder also gets a report and the tables for Excel.")
            parts.append((tr("Results"), f"{titles}. {more}"))
        paragraphs = [f"<b>{html.escape(head)}.</b> {html.escape(text)}" for head, text in parts]
        tip = tr("Hold the pointer over a setting for its help.")
        return "\n".join([html.escape(self._explained(tr(job.help))), *paragraphs, tip])

    def _opens(self, option: Option) -> bool:
        parameter = self.parameterDefinition(option.name.upper())
        return parameter is not None and not is_advanced(parameter)

    def _explained(self, message: str) -> str:
        """The core names settings as the command does, and the dialog has other names."""
        return with_labels(message, self._job)

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in definitions(self._job):
            self.addParameter(parameter)
        for output in self._job.outputs:
            kind = (
                QgsProcessingOutputRasterLayer if output.raster else QgsProcessingOutputVectorLayer
            )
            self.addOutput(kind(output.name.upper(), tr(output.title)))
        self.addOutput(
            QgsProcessingOutputHtml(REPORT, tr("Report"))
            if self._job.writes
            else QgsProcessingOutputString(TEXT, tr("What was found"))
        )

    def _files(self) -> dict[str, Option]:
        """The main input and the other layers, by parameter."""
        options = (each for option in self._job.options for each in (option, *second_layer(option)))
        layers = {o.name.upper(): o for o in options if o.kind is Kind.LAYER}
        return {**dict(zip([INPUT], self._job.inputs)), **layers}

    def checkParameterValues(self, given: dict, context: QgsProcessingContext) -> tuple[bool, str]:
        """In the command's words. Files are the core's to judge: it reads more than QGIS does."""
        try:
            option_values(self, self._job, given, context)
        except InputError as error:
            return False, self._explained(str(error))
        for name, option in self._files().items():
            # QGIS fills the box of a layer by itself, so a folder goes before it.
            found = is_set(given.get(name + FOLDER)) or (
                is_set(given.get(name)) + is_set(given.get(name + RASTER))
            )
            if found > 1:
                return False, tr(
                    "{label}: give either a layer or a raster, not both.", label=tr(option.label)
                )
            has_second = any(is_set(given.get(o.name.upper())) for o in second_layer(option))
            found = found or bool(given.get(name + BUILT_IN))
            if not found and (
                (name == INPUT and not option.built_in) or option.required or has_second
            ):
                return False, tr(
                    "{label} must be given ({name}).", label=tr(option.label), name=name
                )
        if self._job.writes and not is_set(given.get(OUTPUT)):
            return False, tr("A folder for the results must be given ({output}).", output=OUTPUT)
        return True, ""

    def prepareAlgorithm(
        self, given: dict, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        job = self._job
        try:
            self._values = values = option_values(self, job, given, context)
        except InputError as error:
            raise QgsProcessingException(self._explained(str(error))) from None
        self._inputs = {}
        for name, option in self._files().items():
            if option.kind is not Kind.LAYER:
                values[option.name] = self.parameterAsString(given, name, context)
            elif option.presets and (
                given.get(name) in option.presets
                or self.parameterAsBoolean(given, name + BUILT_IN, context)
            ):
                values[option.name] = option.presets[0]
            elif is_set(given.get(name + FOLDER)):
                folder = self.parameterAsString(given, name + FOLDER, context)
                values[option.name] = str(Path(folder).absolute())
            elif is_set(given.get(name + RASTER)):
                values[option.name] = raster_path(self, name + RASTER, given, context)
            elif is_set(given.get(name)):
                item = self._inputs[option.name] = resolve(
                    self, name, given, context, values["crs"]
                )
                values["crs"] = item.crs or values["crs"]
                if name == INPUT:
                    values["encoding"] = values["encoding"] or item.encoding or None
                if values.get("watch") and name == INPUT and not item.path:
                    raise QgsProcessingException(
                        tr(
                            "Only a whole file or a folder can be followed. Choose that as the "
                            "events."
                        )
                    )
                for role, column in item.columns.items():
                    values["field"].setdefault(f"{option.name}.{role}", column)
        self._folder = Path(self.parameterAsString(given, OUTPUT, context)).absolute()
        self._load = job.writes and self.parameterAsBoolean(given, LOAD, context)
        files = [
            Path(address(job, output, self._folder).partition("|")[0]) for output in job.outputs
        ]
        if self._load and values.get("watch") and qgis.utils.iface is not None:
            follow(self._folder)
            self._load = False
        self._earlier = EarlierLayers(context.project(), files)
        return True

    def processAlgorithm(
        self, given: dict, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        job, values = self._job, self._values
        extra = [
            need
            for option in (*job.inputs, *job.options)
            if values.get(option.name)
            for need in option.needs
        ]
        interpreter = find_interpreter((*job.needs, *extra), feedback)
        with _scratch() as scratch:
            for name, item in self._inputs.items():
                values[name] = item.path or export(item, Path(scratch, name), context, feedback)
            arguments = [job.name, *filter(None, (values.get(main.name) for main in job.inputs))]
            if job.writes:
                arguments.append(f"--output={self._folder}")
            try:
                self._answer = run_core(
                    interpreter,
                    arguments + as_arguments(job, values),
                    feedback,
                    self._earlier.release,
                    self._explained,
                )
            finally:
                self._earlier.restore()
        if self._answer is None:
            return {}
        self._answer = self._explained(self._answer)
        if not job.writes:
            # The log is HTML, where plain spaces would not keep the columns apart.
            feedback.pushConsoleInfo(self._answer.replace("  ", "\xa0\xa0"))
            return {TEXT: self._answer}
        feedback.pushInfo(self._answer)
        results = {
            output.name.upper(): address(job, output, self._folder) for output in job.outputs
        }
        report = self._folder / "report.html"
        return {
            OUTPUT: str(self._folder),
            **results,
            REPORT: str(report) if report.exists() else None,
        }

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        is_wanted = self._load and not _is_in_a_batch_that_loads_nothing(self)
        if self._answer is not None and is_wanted and context.project() is not None:
            load_on_completion(self._job, self._folder, self._answer, context)
        return {}
