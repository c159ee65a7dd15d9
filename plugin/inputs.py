"""Input layers as files that the core can read.

A plain file goes as it is, so that the numbers and the messages are the command's own. Anything
that QGIS adds to it (a selection, a filter, a join, an edit, a CRS) goes through a GeoPackage.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery, QVariant

from .core import tr

_ROW = "seismorisk_row"
# What the "Add Delimited Text Layer" dialog may set without changing what the file says.
_HARMLESS = {"type", "maxFields", "detectTypes", "spatialIndex", "subsetIndex", "watchFile"}
_HARMLESS |= {"encoding", "decimalPoint", "skipLines", "trimFields", "xyDms", "field"}
_GEOMETRY = {"xField", "yField", "wktField", "crs", "geomType"}


@dataclass
class Input:
    """Either ``path`` for the command, or a ``source`` still to be exported."""

    path: str = ""
    source: Any = None
    label: str = ""
    first_row: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    crs: str = ""
    encoding: str = ""


def resolve(
    algorithm: QgsProcessingAlgorithm,
    name: str,
    given: dict,
    context: QgsProcessingContext,
    crs: str,
) -> Input:
    """Call it on the thread that owns the layers. The command has one --crs: ``crs``, if taken."""
    value = given[name]
    if isinstance(value, (str, Path)):
        loaded = QgsProcessingUtils.mapLayerFromString(str(value), context, False)
        if not isinstance(loaded, QgsVectorLayer) and _is_file(str(value)):
            return Input(path=str(Path(value).absolute()))
    layer = algorithm.parameterAsVectorLayer(given, name, context)
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        whole = not value.selectedFeaturesOnly and value.featureLimit < 0
        whole = whole and not getattr(value, "filterExpression", "")
        text = value.source.valueAsString(context.expressionContext())[0]
        layer = QgsProcessingUtils.mapLayerFromString(text, context)
    else:
        whole = True
    plain = _plain_file(layer) if layer is not None and whole else None
    if plain and not (crs and plain.crs and plain.crs != crs):
        return plain
    source = algorithm.parameterAsSource(given, name, context)
    if source is None:
        raise QgsProcessingException(
            tr("{value}: there is no such file. Check the path.", value=value)
        )
    return Input(
        source=source, label=source.sourceName() or name.lower(), first_row=_first_row(layer)
    )


def raster_path(
    algorithm: QgsProcessingAlgorithm, name: str, given: dict, context: QgsProcessingContext
) -> str:
    if isinstance(given[name], (str, Path)) and _is_file(str(given[name])):
        return str(Path(given[name]).absolute())
    layer = algorithm.parameterAsRasterLayer(given, name, context)
    path = None if layer is None else file_of(layer)
    if path is None or not path.is_file():
        raise QgsProcessingException(
            tr("{name}: the raster is no file. Export it as GeoTIFF.", name=name)
        )
    if layer.crs() != layer.dataProvider().crs():
        raise QgsProcessingException(
            tr("{name}: the raster's CRS is set only in QGIS. Export it as GeoTIFF.", name=name)
        )
    return str(path.absolute())


def crs_text(crs: QgsCoordinateReferenceSystem) -> str:
    """A CRS as pyproj reads it: QGIS's own USER: codes mean nothing outside."""
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


def _is_file(text: str) -> bool:
    try:
        return Path(text).exists() or (":" in text[2:] and Path(text.rpartition(":")[0]).is_file())
    except OSError:  # a layer's long address is no path
        return False


def file_of(layer: Any) -> Path | None:
    path = (
        QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    )
    return Path(path) if path else None


def _first_row(layer: Any) -> int:
    """What to add to a feature's id to get its row as the core would count it."""
    if layer is None or layer.providerType() != "ogr":
        return 0
    return int(layer.storageType() in ("ESRI Shapefile", "CSV", "GeoJSON"))


def _plain_file(layer: QgsVectorLayer) -> Input | None:
    provider = layer.dataProvider()
    if provider is None or layer.subsetString() or layer.isModified():
        return None
    path = file_of(layer)
    if path is None or not path.is_file():
        return None
    if path.suffix.lower() == ".dxf":
        # QGIS shows one kind of geometry at a time, and no meshes. None may be left unrated.
        is_own = layer.crs().isValid() and not layer.crs().isGeographic()
        return Input(path=str(path), crs=crs_text(layer.crs()) if is_own else "")
    if layer.fields().names() != provider.fields().names() or layer.crs() != provider.crs():
        return None
    if layer.providerType() == "delimitedtext":
        return _text_file(layer, path)
    if layer.providerType() != "ogr" or not re.fullmatch(
        r"[^|]*(\|layername=[^|]*)?", layer.source()
    ):
        return None
    name = layer.source().partition("|layername=")[2]
    return Input(
        path=f"{path}:{name}" if name else str(path), encoding=_chosen(provider.encoding())
    )


def _chosen(encoding: str) -> str:
    """An encoding that the user must have chosen. Those that QGIS falls back on say nothing."""
    return (
        ""
        if encoding.lower() in ("system", "utf-8", "iso-8859-1", "latin1", "windows-1252")
        else encoding
    )


def _text_file(layer: QgsVectorLayer, path: Path) -> Input | None:
    """QGIS drops rows with a bad position in silence, so the core should read the file itself."""
    query = QUrlQuery(QUrl.fromEncoded(layer.source().encode()))
    settings = dict(query.queryItems(QUrl.ComponentFormattingOption.FullyDecoded))
    if (
        settings.pop("delimiter", ",") not in (",", ";", "\\t", "|", " ")
        or settings.get("type") == "regexp"
    ):
        return None
    if settings.keys() - _HARMLESS - _GEOMETRY:
        return None
    crs = layer.crs()
    roles = ("lon", "lat") if crs.isGeographic() else ("x", "y")
    keys = {"xField": roles[0], "yField": roles[1], "wktField": "wkt"}
    columns = {role: settings[key] for key, role in keys.items() if key in settings}
    needs_crs = columns and crs.isValid() and (crs.authid() != "EPSG:4326" or "wkt" in columns)
    return Input(
        path=str(path),
        columns=columns,
        crs=crs_text(crs) if needs_crs else "",
        encoding=_chosen(settings.get("encoding", "")),
    )


def export(
    item: Input, folder: Path, context: QgsProcessingContext, feedback: QgsProcessingFeedback
) -> str:
    """Write the features under the layer's name and their row numbers, for the core's messages."""
    folder.mkdir()
    path = folder / (re.sub(r"[^\w -]+", "_", item.label)[:80] + ".gpkg")
    # Were the row's number not the first, QGIS 3.44 would write each value into the next column.
    fields = QgsFields()
    for each in (QgsField(_ROW, QVariant.LongLong), *item.source.fields()):
        fields.append(each)
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "GPKG", "UTF-8"
    options.layerName = "features"
    options.layerOptions = [f"FID={_ROW}", "GEOMETRY_NAME=seismorisk_shape", "SPATIAL_INDEX=NO"]
    writer = QgsVectorFileWriter.create(
        str(path),
        fields,
        item.source.wkbType(),
        item.source.sourceCrs(),
        context.transformContext(),
        options,
    )
    # The core repairs invalid polygons, and says so.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features = sorted(item.source.getFeatures(QgsFeatureRequest(), unchecked), key=_saved_first)
    row = 0
    for feature in features:
        if feedback.isCanceled():
            break
        row = max(feature.id() + item.first_row, row + 1)
        copy = QgsFeature(fields)
        copy.setGeometry(feature.geometry())
        copy.setAttributes([row, *feature.attributes()])
        if not writer.addFeature(copy):
            raise QgsProcessingException(
                tr(
                    "{label}: cannot be copied: {problem}",
                    label=item.label,
                    problem=writer.errorMessage(),
                )
            )
    del writer  # closes the file
    return str(path)


def _saved_first(feature: QgsFeature) -> tuple[bool, int]:
    """Features that are not saved yet have negative ids."""
    return feature.id() < 0, abs(feature.id())
