"""A drawing in DXF, as a table of what its model space holds."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common import InputError, bad_input, tr
from .._common.limits import MOST_ROWS, within
from .encoding import guess_code_page
from .layers import read_layer
from .packed import read_bytes
from .raw import Raw, Reading
from .tins import connected

# Metres in one unit, by $INSUNITS.
_UNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 7: 1000.0, 10: 0.9144, 14: 0.1, 21: 1200 / 3937}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "HELIX"}
_SPOTS = {"POINT", "TEXT", "MTEXT"}
# What annotates a drawing, and is no part of a mine.
_NOTES = re.compile(
    r"DIMENSION|LEADER|ATTDEF|ATTRIB|VIEWPORT|IMAGE|WIPEOUT|TABLE|OLE|UNDERLAY|TOLER"
)
_BEYOND_GDAL = re.compile(
    rb"(?m)^ *0\r?\n(MESH|3DSOLID|BODY|REGION|\w*SURFACE|ACAD_PROXY_ENTITY)\r?$"
)
_DEEPEST_BLOCK, _SAG = 20, 0.002


def read_drawing(path: Path, reading: Reading) -> Raw:
    data = read_bytes(path)
    if find_spec("ezdxf"):
        raw, unread, code = _by_ezdxf(path, data, reading)
        advice = tr("In CAD, turn them into meshes or lines, and bind any outside drawings.")
    else:
        units = re.search(rb"\$INSUNITS\s+70\s+(\d+)", data)
        raw, code = _by_gdal(path, reading), int(units[1]) if units else 0
        unread = Counter(kind.decode() for kind in _BEYOND_GDAL.findall(data))
        advice = tr("The package ezdxf reads meshes; turn solids into meshes or lines in CAD.")
    alerts = []
    if unread:
        listed = ", ".join(f"{kind} × {number}" for kind, number in unread.most_common(8))
        text = tr(
            "{name}: these objects could not be read, and are not rated: {objects}. {advice}",
            name=path.name,
            objects=listed,
            advice=advice,
        )
        if not len(raw.rows):
            raise InputError(text)
        alerts.append(text)
    return replace(raw, alerts=alerts, unit_m=_UNITS.get(code, 1.0))


def _unescaped(text: str) -> str:
    return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), text)


def _by_gdal(path: Path, reading: Reading) -> Raw:
    raw = read_layer(path, None, (), reading)
    if "PaperSpace" in raw.frame:
        raw = raw.take(np.flatnonzero(raw.frame["PaperSpace"].fillna(0).to_numpy(float) == 0))

    def mended(name: str) -> str:
        """GDAL heeds the code page even in the newer files, which are in UTF-8."""
        for page in ("cp1251", "cp1252"):
            try:
                return name.encode(page).decode()
            except UnicodeError:
                continue
        return name

    names = raw.frame["Layer"].map(mended).map(_unescaped)
    return replace(raw, frame=raw.frame.assign(Layer=names))


def _by_ezdxf(path: Path, data: bytes, reading: Reading) -> tuple[Raw, Counter[str], int]:
    import ezdxf
    from ezdxf import recover

    encoding, remarks = None, list[str]()
    is_old = not re.search(rb"\$ACADVER\s+1\s+AC10(2[1-9]|[3-9])", data[:4000])
    if is_old and not data.isascii() and not data.startswith(b"AutoCAD Binary"):
        # Exporters often leave the header's code page at the Western one.
        encoding, remarks = guess_code_page(data, path.name)
        encoding = reading.encoding if reading.encoding and reading.is_main else encoding
    unread: Counter[str] = Counter()
    try:
        try:
            drawing = ezdxf.filemanagement.readfile(path, encoding)
        except ezdxf.lldxf.const.DXFStructureError:
            drawing = recover.readfile(path)[0]
            remarks.append(
                tr("{name}: the drawing is damaged, and may lack a part.", name=path.name)
            )
        found = list(_shapes(_exploded(drawing.modelspace(), "0", 0, unread), unread))
    except InputError:
        raise
    except Exception as error:  # ezdxf has no one error for a broken file
        raise bad_input(
            "{name}: not a DXF that can be read. Save it again.", name=path.name
        ) from error
    frame = pd.DataFrame(found, columns=["Layer", "Text", "shape"], dtype=object)
    geometry = gpd.GeoSeries(frame.pop("shape").to_numpy())
    raw = Raw(path.name, frame, np.arange(1, len(frame) + 1), geometry, [path], remarks=remarks)
    return replace(raw, facts={"format": "DXF"}), unread, drawing.header.get("$INSUNITS", 0)


def _exploded(
    entities: Iterable[Any], parent: str, depth: int, unread: Counter[str]
) -> Iterator[tuple[str, Any]]:
    """With blocks taken apart. What a block has on layer 0 goes on the layer of the block."""
    for entity in entities:
        own = _unescaped(entity.dxf.get("layer", "0")) if entity.dxf.is_supported("layer") else "0"
        layer = parent if own == "0" else own
        if entity.dxftype() not in ("INSERT", "MLINE"):
            yield layer, entity
        elif entity.dxftype() == "MLINE":
            yield from _exploded(entity.virtual_entities(), layer, depth + 1, unread)
        elif depth > _DEEPEST_BLOCK or (block := entity.block()) is None or block.block.is_xref:
            unread[f"INSERT ({entity.dxf.name})"] += 1
        else:

            def skipped(part: Any, _: str, layer: str = layer) -> None:
                if not _NOTES.search(part.dxftype()):
                    unread[f"{part.dxftype()} ({layer})"] += 1

            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                parts = copy.virtual_entities(skipped_entity_callback=skipped)
                yield from _exploded(parts, layer, depth + 1, unread)


def _shapes(entities: Iterable[tuple[str, Any]], unread: Counter[str]) -> Iterator[tuple[Any, ...]]:
    """A layer's name, a text and a shape. A layer's loose faces are joined where they touch."""
    from ezdxf import path as paths

    loose: dict[str, list[Any]] = {}
    for number, (layer, entity) in enumerate(entities):
        within(number, MOST_ROWS // 5, tr("the drawing has over {} objects"), tr("Split it."))
        kind = entity.dxftype()
        is_mesh = kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)
        if kind == "MESH" or is_mesh:
            yield layer, "", shapely.multipolygons(_triangles(_faces(entity)))
        elif kind in ("3DFACE", "SOLID", "TRACE"):
            loose.setdefault(layer, []).append([tuple(point) for point in entity.wcs_vertices()])
        elif kind in _SPOTS:
            place = entity.dxf.location if kind == "POINT" else entity.dxf.insert
            text = "" if kind == "POINT" else _unescaped(entity.plain_text())
            yield layer, text, shapely.Point(tuple(place))
        elif kind in _CURVES:
            points = _flattened(paths.make_path(entity))
            yield layer, "", shapely.LineString(points) if points[1:] else None
        elif kind in ("HATCH", "MPOLYGON"):
            rings = [
                points for part in paths.from_hatch(entity) if (points := _flattened(part))[2:]
            ]
            yield layer, "", shapely.MultiPolygon(list(map(shapely.Polygon, rings)))
        elif not _NOTES.search(kind):
            unread[f"{kind} ({layer})"] += 1
    for layer, faces in loose.items():
        triangles = _triangles(faces)
        for own in connected(shapely.get_coordinates(triangles, include_z=True).reshape(-1, 4, 3)):
            yield layer, "", shapely.multipolygons(triangles[own])


def _flattened(path: Any) -> list[tuple[float, ...]]:
    corners = np.array([tuple(point) for point in path.control_vertices()] or [(0, 0, 0)])
    return [tuple(point) for point in path.flattening(_SAG * np.ptp(corners, axis=0).max() + 1e-9)]


def _faces(entity: Any) -> list[Any]:
    from ezdxf.render.mesh import MeshBuilder

    read = MeshBuilder.from_mesh if entity.dxftype() == "MESH" else MeshBuilder.from_polyface
    return [[tuple(point) for point in face] for face in read(entity).faces_as_vertices()]


def _triangles(faces: Iterable[Any]) -> np.ndarray:
    fans = [(face[0], *face[i : i + 2]) for face in faces for i in range(1, len(face) - 1)]
    fans = [corners for corners in fans if len(set(corners)) == 3]
    return (
        shapely.polygons(np.array(fans, float).reshape(-1, 3, 3)) if fans else np.empty(0, object)
    )
