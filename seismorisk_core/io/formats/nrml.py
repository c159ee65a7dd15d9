"""OpenQuake's source models and ruptures, in NRML."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element  # nosec B405

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ..._common import bad_input, count, marked, tr
from ..raw import Raw, fact
from .nrml_laws import area_law, laws_of
from .xml import text_at

Row = dict[str, Any]
_POINTS = ("pointSource", "multiPointSource", "areaSource")
_FAULTS = ("simpleFaultSource", "complexFaultSource", "characteristicFaultSource")
_RUPTURES = (
    "simpleFaultRupture",
    "complexFaultRupture",
    "singlePlaneRupture",
    "multiPlanesRupture",
)
_NO_NUMBER = re.compile(r"(?i)(?<!\S)[-+]?(nan|inf(inity)?|[\d.]+e\+?\d{3,})(?!\S)")
_CORNERS = ("topLeft", "topRight", "bottomRight", "bottomLeft")


def read_nrml(path: Path, root: Element, *, as_rupture: bool) -> Raw:
    wanted = _RUPTURES if as_rupture else ("sourceModel",)
    found = next((part for part in root if part.tag in wanted), None)
    if found is None:
        raise bad_input(
            "{name}: this NRML holds {kind}, and only these can be read here: {kinds}.",
            name=path.name,
            kind=root[0].tag if len(root) else tr("nothing"),
            kinds=", ".join(wanted),
        )
    if not as_rupture:
        return _sources(path, found)
    with _blaming(f"{path.name}, {found.tag}", found):
        row, focus = _fault(found), _part(found, "hypocenter").attrib
        row |= {"magnitude": float(text_at(found, "magnitude")), "magnitude_type": "Mw"}
        row |= {"event_lon": focus["lon"], "event_lat": focus["lat"], "depth (km)": focus["depth"]}
    return _raw(path, [row], [1], "NRML")


def _raw(path: Path, rows: list[Row], numbers: list[int], kind: str, *remarks: str) -> Raw:
    shapes = gpd.GeoSeries([row.pop("shape") for row in rows], crs=4326)
    frame, facts = pd.DataFrame(rows), {"format": kind}
    return Raw(
        path.name,
        frame,
        np.array(numbers, np.intp),
        shapes,
        [path],
        facts=facts,
        remarks=[*remarks],
    )


@contextmanager
def _blaming(place: str, element: Element) -> Iterator[None]:
    try:
        values = (v for part in element.iter() for k, v in part.items() if k not in ("name", "id"))
        if odd := _NO_NUMBER.search(" ".join((*element.itertext(), *values))):
            raise ValueError(f'"{odd[0]}" {tr("is not a number.")}'.rstrip("."))
        yield
    except (ValueError, KeyError, OverflowError, shapely.errors.ShapelyError) as error:
        cause = tr("it lacks {key}", key=error) if isinstance(error, KeyError) else error
        raise bad_input("{place}: {cause}.", place=place, cause=cause) from error


def _sources(path: Path, model: Element) -> Raw:
    """A row for each depth and each bin of a binned law, under the number of its source."""
    sources = [
        source for part in model for source in (part if part.tag == "sourceGroup" else [part])
    ]
    for group in model.findall("sourceGroup"):
        if "mutex" in group.attrib.values() or group.get("cluster") == "true":
            raise bad_input(
                "{name}: a sourceGroup is mutex or a cluster, and only independent sources "
                "can be used.",
                name=path.name,
            )
    if others := [source for source in sources if source.tag not in (*_POINTS, *_FAULTS)]:
        raise bad_input(
            "{name}: {sources} cannot be used: {listed}. Replace them with these kinds: {kinds}.",
            name=path.name,
            sources=count(len(others), "source"),
            listed=", ".join(f'{source.tag} "{source.get("id")}"' for source in others[:5]),
            kinds=", ".join((*_POINTS, *_FAULTS)),
        )
    rows, numbers, unknown = [], [], set()
    for number, source in enumerate(sources, 1):
        common = {"name": source.get("name") or source.get("id", ""), "magnitude_type": "Mw"}
        place = tr('{name}, source "{source}"', name=path.name, source=source.get("id"))
        with _blaming(place, source):
            found = _fault_rows(source) if source.tag in _FAULTS else _point_rows(source)
        if source.tag in _FAULTS[:2] and "area_a" not in found[0]:
            unknown.add(text_at(source, "magScaleRel"))
        rows += [common | row for row in found]
        numbers += [number] * len(found)
    text = marked("{name}: the magScaleRel {kind} is not known, and WC1994 was used in its place.")
    remarks = (tr(text, name=path.name, kind=kind) for kind in sorted(unknown))
    kind = fact(
        marked("NRML; in point and area sources, each rupture is a point at its hypocentre")
    )
    return _raw(path, rows, numbers, kind, *remarks)


def _part(element: Element, tag: str) -> Element:
    if (found := element.find(f".//{tag}")) is None:
        raise KeyError(tag)
    return found


def _points(element: Element, size: int) -> np.ndarray:
    text = text_at(element, ".//posList") or text_at(element, ".//pos")
    if not text:
        raise ValueError(tr("it has no position"))
    return np.array(text.split(), float).reshape(-1, size)


def _point_rows(source: Element) -> list[Row]:
    points = _points(source, 2)
    shapes = [shapely.Polygon(points)] if source.tag == "areaSource" else shapely.points(points)
    depths = [
        (float(d.attrib["depth"]), float(d.attrib["probability"])) for d in source.iter("hypoDepth")
    ]
    if abs(sum(share for _, share in depths) - 1) > 1e-3:
        raise ValueError(tr("the probabilities of its hypoDepthDist do not add up to 1"))
    return [
        law | {"rate": law["rate"] * share, "depth (km)": depth, "shape": shape}
        for shape, laws in zip(shapes, laws_of(source, len(shapes)), strict=True)
        for law in laws
        for depth, share in depths
    ]


def _fault_rows(source: Element) -> list[Row]:
    row = _fault(source)
    if source.tag == "characteristicFaultSource":
        row["characteristic"] = 1
    else:
        row["aspect_ratio"] = float(_part(source, "ruptAspectRatio").text or "")
        rake = float(_part(source, "rake").text or "")
        if law := area_law(text_at(source, "magScaleRel"), rake):
            row["area_a"], row["area_b"] = law
    return [law | row for law in laws_of(source, 1)[0]]


def _fault(element: Element) -> Row:
    """A trace with its dip and depths, or else its ``planes`` with their top edge as the shape."""
    for tag in ("kiteSurface", "griddedSurface"):
        if element.find(f".//{tag}") is not None:
            raise ValueError(
                tr(
                    "its {tag} cannot be used. Give planarSurface, simpleFaultGeometry or "
                    "complexFaultGeometry",
                    tag=tag,
                )
            )
    parts = [_edges(part) for part in element.iter("complexFaultGeometry")]
    for plane in element.iter("planarSurface"):
        corners = [_part(plane, corner).attrib for corner in _CORNERS]
        parts.append(
            shapely.Polygon([[float(c[k]) for k in ("lon", "lat", "depth")] for c in corners])
        )
    simple = list(element.iter("simpleFaultGeometry"))
    if len(simple) + bool(parts) != 1:
        raise ValueError(tr("it must have one simpleFaultGeometry, or else planes and edges"))
    if parts:
        shape = shapely.LineString(shapely.get_coordinates(parts)[:2])
        return {"shape": shape, "planes": shapely.GeometryCollection(parts).wkt}
    columns = {"dip": "dip", "top": "upperSeismoDepth", "bottom": "lowerSeismoDepth"}
    row: Row = {name: float(_part(simple[0], tag).text or "") for name, tag in columns.items()}
    return row | {"shape": shapely.LineString(_points(simple[0], 2))}


def _edges(geometry: Element) -> Any:
    middle = geometry.findall("intermediateEdge")
    edges = [_part(geometry, "faultTopEdge"), *middle, _part(geometry, "faultBottomEdge")]
    return shapely.MultiLineString([_points(edge, 3) for edge in edges])
