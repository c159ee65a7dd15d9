"""The CRS and the extent in which a result is best seen."""

from __future__ import annotations

import math
from itertools import islice
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

_SAMPLE = 200


def view_of(layers: list[Any]) -> tuple[QgsCoordinateReferenceSystem, QgsRectangle]:
    """Degrees give way to a local projection, which has a true scale and no seam at 180."""
    # Borders run on past the result.
    layers = [layer for layer in layers if not layer.source().endswith("=borders")] or layers
    crs, extent = layers[0].crs(), QgsRectangle()
    if crs.isGeographic():
        crs = _local(layers)
    extent.setMinimal()
    for layer in layers:
        if layer.crs() == crs or not (crs.isValid() and layer.crs().isValid()):
            boxes = [layer.extent()]
        elif isinstance(layer, QgsVectorLayer):
            request = QgsFeatureRequest().setNoAttributes()
            request.setDestinationCrs(crs, QgsProject.instance().transformContext())
            boxes = [
                f.geometry().boundingBox() for f in layer.getFeatures(request) if f.hasGeometry()
            ]
        else:
            transform = QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance())
            boxes = [transform.transformBoundingBox(layer.extent())]
        for box in boxes:
            if not box.isNull():
                extent.combineExtentWith(box)
    extent.grow(0.03 * max(extent.width(), extent.height()) or 1000)
    return crs, extent


def _local(layers: list[Any]) -> QgsCoordinateReferenceSystem:
    points = [
        feature.geometry().boundingBox().center()
        for layer in layers
        if isinstance(layer, QgsVectorLayer) and layer.crs().isGeographic()
        for feature in islice(layer.getFeatures(), _SAMPLE)
        if feature.hasGeometry()
    ] or [layers[0].extent().center()]
    east, north = (sum(part(math.radians(p.x())) for p in points) for part in (math.sin, math.cos))
    lon, lat = math.degrees(math.atan2(east, north)), sum(p.y() for p in points) / len(points)
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=aeqd +lat_0={lat:.1f} +lon_0={lon:.1f} +datum=WGS84 +units=m +no_defs"
    )
