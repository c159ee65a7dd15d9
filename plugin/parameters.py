"""A job's declaration as Processing parameters, and their values as the command's options."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from math import isfinite
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsPointXY,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterPoint,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProperty,
    QgsReferencedPointXY,
)
from qgis.PyQt.QtCore import QVariant

from .choices import UNSET, choice
from .core import (
    BUILT_IN_SOURCES,
    LANGUAGE,
    InputError,
    Job,
    Kind,
    Option,
    checked,
    language,
    marked,
    tr,
    with_labels,
)
from .inputs import crs_text, raster_path
from .opening import OPENING

_LANGUAGE_HELP = marked(
    "The language of messages, legends, maps and the report. Without it, that of QGIS."
)
INPUT, OUTPUT, LOAD, RASTER, FOLDER = "INPUT", "OUTPUT", "LOAD", "_RASTER", "_FOLDER"
BUILT_IN = "_WORLD"


def definitions(job: Job) -> Iterator[QgsProcessingParameterDefinition]:
    shown = OPENING.get(job.name, "").split()
    for parameter in _definitions(job):
        parameter.setHelp(with_labels(parameter.help(), job))
        is_hidden = shown and parameter.name() not in (INPUT, OUTPUT, *shown)
        yield _advanced(parameter) if is_hidden else parameter


def _definitions(job: Job) -> Iterator[QgsProcessingParameterDefinition]:
    for main in job.inputs:
        yield _described(_definition(main, INPUT, optional=bool(main.raster) or main.joined), main)
        yield from _other_boxes(main, INPUT)
    for role in job.pickers:
        label = tr("Column for {role}, if not found by its name", role=role)
        yield QgsProcessingParameterField(_picker(role), label, None, INPUT, optional=True)
    if job.point:
        yield QgsProcessingParameterPoint(
            job.point.name.upper(), tr(job.point.label), optional=True
        )
    for option in job.options:
        boxes = []
        if option is LANGUAGE:
            option = replace(option, help=_LANGUAGE_HELP)
        if option.presets and option.kind is Kind.LAYER:
            name = option.name.upper() + BUILT_IN
            # A model that was stored before it existed is in error unless it is optional.
            boxes = [QgsProcessingParameterBoolean(name, tr(BUILT_IN_SOURCES), False, True)]
        elif option.presets:
            # A file box takes no name, so the names get a list.
            names = replace(option, kind=Kind.CHOICE, choices=option.presets)
            yield _described(_definition(names, _preset(option), optional=True), option)
            option = replace(
                option, label=tr("{label} from a file", label=tr(option.label)), advanced=True
            )
        on_map = job.point is not None and option.name in (job.point.lon, job.point.lat)
        yield _described(
            _definition(
                option,
                option.name.upper(),
                optional=on_map or bool(option.raster) or not option.required,
            ),
            option,
        )
        yield from (*boxes, *_other_boxes(option, option.name.upper()))
        for second in second_layer(option):
            yield _described(_definition(second, second.name.upper(), optional=True), second)
    if job.writes:
        yield _advanced(
            QgsProcessingParameterBoolean(LOAD, tr("Load the results into the project"), True)
        )
        yield QgsProcessingParameterFolderDestination(OUTPUT, tr("Folder for the results"))


def second_layer(option: Option) -> list[Option]:
    """One more box, for a table that may be given more than once."""
    if not (option.kind is Kind.LAYER and option.several):
        return []
    return [
        replace(option.repeated(2), label=tr("{label}, a second layer", label=tr(option.label)))
    ]


def _other_boxes(option: Option, name: str) -> Iterator[QgsProcessingParameterDefinition]:
    """No one box of QGIS takes both a table and a raster, or a folder."""
    if option.joined:
        label = tr("{label}: or a folder of files", label=tr(option.label))
        folder = QgsProcessingParameterFile.Behavior.Folder
        box = QgsProcessingParameterFile(name + FOLDER, label, folder, optional=True)
        yield _described(box, replace(option, advanced=name != INPUT))
    if option.raster and option.kind is Kind.LAYER:
        box = QgsProcessingParameterRasterLayer(name + RASTER, tr(option.raster), optional=True)
        yield _described(box, option)


def _preset(option: Option) -> str:
    return f"{option.name.upper()}_NAME"


def _picker(role: str) -> str:
    return f"{role.upper()}_FIELD"


def _source(name: str, option: Option, optional: bool) -> QgsProcessingParameterDefinition:
    kinds = QgsProcessing.SourceType
    # Any table will do, since its position may be in columns.
    kind = kinds.TypeVectorPolygon if option.polygons_only else kinds.TypeVector
    return QgsProcessingParameterFeatureSource(name, tr(option.label), [kind], optional=optional)


def _definition(option: Option, name: str, optional: bool) -> QgsProcessingParameterDefinition:
    label = ", ".join(filter(None, (tr(option.label), tr(option.unit))))
    # QGIS marks as "[optional]" only what may be left empty.
    optional = optional and option.default is None
    if option.kind is Kind.LAYER:
        return _source(name, option, optional)
    if option.kind is Kind.NUMBER:
        types = QgsProcessingParameterNumber.Type
        number = QgsProcessingParameterNumber(
            name, label, types.Integer if option.whole else types.Double, option.default, optional
        )
        # With a minimum, a required box would open on it and pass for a choice.
        low, high = option.within
        if isfinite(low) and (optional or not option.required):
            number.setMinimum(low)
        if isfinite(high):
            number.setMaximum(high)
        if option.default and option.default < 1e-3:
            number.setMetadata({"widget_wrapper": {"decimals": 9}})
        return number
    if option.kind is Kind.CHOICE and option.default is None:
        # A list with no default would open on its first entry, and pass for a choice.
        return choice(name, label, [UNSET, *option.choices], UNSET, True)
    if option.kind is Kind.CHOICE:
        # A model that was stored before the option existed is in error unless it is optional.
        return choice(name, label, list(option.choices), option.default, option.advanced)
    if option.kind is Kind.FLAG:
        return QgsProcessingParameterBoolean(name, label, False)
    if option.kind is Kind.COLUMN:
        return QgsProcessingParameterField(name, label, None, INPUT, optional=optional)
    if option.kind is Kind.CRS:
        return QgsProcessingParameterCrs(name, label, optional=True)
    if option.kind is Kind.FILE and option.raster:
        return QgsProcessingParameterRasterLayer(name, label, optional=not option.required)
    if option.kind is Kind.FILE:
        kinds = QgsProcessingParameterFile.Behavior
        kind = kinds.Folder if option.folder else kinds.File
        return QgsProcessingParameterFile(
            name, label, kind, optional=name != INPUT and not option.required
        )
    if option.kind is Kind.EXTENT:
        return QgsProcessingParameterExtent(name, tr(option.label), optional=optional)
    return QgsProcessingParameterString(
        name, label, option.shown_default or None, optional=not option.required
    )


def _described(parameter: Any, option: Option) -> QgsProcessingParameterDefinition:
    # The list itself shows the choices and the default.
    parameter.setHelp(tr(option.help) if option.choices or option.presets else option.description)
    return _advanced(parameter) if option.advanced else parameter


def _advanced(parameter: Any) -> QgsProcessingParameterDefinition:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def is_advanced(parameter: Any) -> bool:
    return bool(parameter.flags() & QgsProcessingParameterDefinition.Flag.FlagAdvanced)


def is_set(value: Any) -> bool:
    is_null = isinstance(value, QVariant) and value.isNull()
    return not (value is None or is_null or (isinstance(value, (str, list)) and not value))


def option_values(
    algorithm: QgsProcessingAlgorithm, job: Job, given: dict, context: QgsProcessingContext
) -> dict[str, Any]:
    """Every option but the layers, checked in the command's own words."""
    options = [option for option in job.options if option.kind is not Kind.LAYER]
    values = {
        option.name: _value(algorithm, option, given, context)
        for option in options
        if is_set(given.get(option.name.upper()))
    }
    for option in options:
        if option.presets and option.name not in values:
            values[option.name] = algorithm.parameterAsEnumString(given, _preset(option), context)
    if job.point:
        names = (job.point.lon, job.point.lat)
        if is_set(given.get(job.point.name.upper())):
            if any(name in values for name in names):
                raise InputError(
                    tr(
                        "the place is given twice. Clear either the point, or the longitude and "
                        "latitude."
                    )
                )
            point = _on_globe(algorithm, job.point.name.upper(), given, context)
            values.update(zip(names, (point.x(), point.y())))
    values = {option.name: checked(option, values.get(option.name)) for option in options}
    values["language"] = values["language"] or language()
    values["field"] = values.get("field") or {}
    for role in job.pickers:
        if is_set(given.get(_picker(role))):
            values["field"][role] = algorithm.parameterAsString(given, _picker(role), context)
    return values


def _on_globe(
    algorithm: QgsProcessingAlgorithm, name: str, given: dict, context: QgsProcessingContext
) -> Any:
    wgs84, project = QgsCoordinateReferenceSystem("EPSG:4326"), context.project()
    # A point that is picked in a CRS with no authority's code comes as "x,y []".
    picked = re.fullmatch(r"\s*([-\d.e+]+),\s*([-\d.e+]+)\s*\[\]\s*", str(given[name]))
    if picked and project is not None and project.crs().isValid():
        point = QgsReferencedPointXY(QgsPointXY(*map(float, picked.groups())), project.crs())
        given = {name: point}
    return algorithm.parameterAsPoint(given, name, context, wgs84)


def _value(
    algorithm: QgsProcessingAlgorithm, option: Option, given: dict, context: QgsProcessingContext
) -> Any:
    name = option.name.upper()
    value = given[name]
    if option.kind is Kind.FLAG:
        return algorithm.parameterAsBoolean(given, name, context)
    if option.kind is Kind.CRS:
        crs = algorithm.parameterAsCrs(given, name, context)
        return crs_text(crs) if crs.isValid() else value if isinstance(value, str) else None
    if option.kind is Kind.FILE and option.raster:
        return raster_path(algorithm, name, given, context)
    if option.kind is Kind.EXTENT:
        wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
        box = algorithm.parameterAsExtent(given, name, context, wgs84)
        return [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()]
    if isinstance(value, (str, int, float, list)):
        # Older models have "(found from the file)".
        is_unset = option.kind is Kind.CHOICE and str(value).startswith("(")
        return None if is_unset else value
    if isinstance(value, QgsProperty) and option.kind is Kind.NUMBER:
        return algorithm.parameterAsDouble(given, name, context)
    return algorithm.parameterAsString(given, name, context)


def as_arguments(job: Job, values: dict[str, Any]) -> list[str]:
    """Checked values as the command takes them."""
    arguments = []
    for option in job.options:
        value = values.get(option.name)
        more = (values.get(second.name) for second in second_layer(option))
        if value is None or value == option.default:
            continue
        if option.kind is Kind.FLAG:
            arguments.append(option.flag)
        elif option.kind is Kind.FIELDS:
            arguments += [f"{option.flag}={role}={column}" for role, column in value.items()]
        else:
            text = ",".join(map(str, value)) if isinstance(value, (tuple, list)) else value
            arguments += [f"{option.flag}={each}" for each in (text, *filter(None, more))]
    return arguments
