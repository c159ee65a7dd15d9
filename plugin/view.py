"""The CRS and the extent in which a result is best seen."""

from __future__ import annotations

import math
import re
from itertools import islice
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsProject,
    QgsRectangle,
    QgsUnitTypes,
    QgsVectorLayer,
)

_SAMPLE, _SPECK = 200, 100
# These run on past the result.
ABOUT = ("=borders", "=water")


def is_drawn(layer: Any) -> bool:
    return layer.isSpatial() and getattr(layer, "featureCount", lambda: 1)() != 0


def seen_part(canvas: Any, layers: list[Any]) -> QgsRectangle | None:
    """The canvas's view in the CRS of ``view_of``, unless the result is out of sight or a speck."""
    (crs, whole), seen = view_of(layers), QgsRectangle(canvas.extent())
    own = canvas.mapSettings().destinationCrs()
    if crs.isValid() and own.isValid() and own != crs:
        transform = QgsCoordinateTransform(own, crs, QgsProject.instance())
        try:
            seen = transform.transformBoundingBox(seen)
        except QgsCsException:
            return None
    is_seen = seen.isFinite() and seen.intersects(whole) and not seen.isEmpty()
    if not is_seen or seen.area() > _SPECK * whole.area():
        return None
    # A view of just the whole is only of another shape than the sheet.
    is_whole = (
        seen.contains(whole)
        and min(seen.width() / whole.width(), seen.height() / whole.height()) < 1.2
    )
    return whole if is_whole else seen


def view_of(layers: list[Any]) -> tuple[QgsCoordinateReferenceSystem, QgsRectangle]:
    """Degrees, feet and Mercator give way to a local projection with a true scale and no seam."""
    layers = [layer for layer in layers if not layer.source().endswith(ABOUT)] or layers
    # The built-in people go on far beyond the shaking that is mapped.
    layers = [layer for layer in layers if layer.source().endswith("=background")] or layers
    # And so do a forecast's faintest blocks, beyond the workings.
    ahead = [
        each for each in layers if re.search(r"(shift|forecast)\.gpkg.*=workings$", each.source())
    ]
    layers = ahead or layers
    crs, extent = layers[0].crs(), QgsRectangle()
    in_metres = crs.mapUnits() == QgsUnitTypes.DistanceUnit.DistanceMeters
    if crs.isValid() and (not in_metres or crs.projectionAcronym() in ("merc", "webmerc")):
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
    extent.grow((0.12 if ahead else 0.03) * max(extent.width(), extent.height()) or 1000)
    return crs, extent


def _local(layers: list[Any]) -> QgsCoordinateReferenceSystem:
    globe = QgsCoordinateReferenceSystem("EPSG:4326")
    centres = [
        (layer, feature.geometry().boundingBox().center())
        for layer in layers
        if isinstance(layer, QgsVectorLayer)
        for feature in islice(layer.getFeatures(), _SAMPLE)
        if feature.hasGeometry()
    ] or [(layers[0], layers[0].extent().center())]
    points = [
        QgsCoordinateTransform(layer.crs(), globe, QgsProject.instance()).transform(centre)
        for layer, centre in centres
    ]
    east, north = (sum(part(math.radians(p.x())) for p in points) for part in (math.sin, math.cos))
    lon, lat = math.degrees(math.atan2(east, north)), sum(p.y() for p in points) / len(points)
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=aeqd +lat_0={lat:.1f} +lon_0={lon:.1f} +datum=WGS84 +units=m +no_defs"
    )
