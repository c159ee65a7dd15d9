"""A plan for CAD, in DXF R12, which every CAD program reads."""

from collections.abc import Iterator, Mapping

import shapely

from .._common.areas import Shapes


def dxf_text(layers: Mapping[str, tuple[int, Shapes]]) -> str:
    """Each layer has an AutoCAD colour number, and lines or polygons. Names must be ASCII."""
    pairs: list[tuple[int, object]] = [
        (0, "SECTION"),
        (2, "HEADER"),
        (9, "$ACADVER"),
        (1, "AC1009"),
    ]
    pairs += [(0, "ENDSEC"), (0, "SECTION"), (2, "TABLES"), (0, "TABLE"), (2, "LTYPE"), (70, 1)]
    pairs += [(0, "LTYPE"), (2, "CONTINUOUS"), (70, 0), (3, "Solid"), (72, 65), (73, 0), (40, 0.0)]
    pairs += [(0, "ENDTAB"), (0, "TABLE"), (2, "LAYER"), (70, len(layers))]
    for name, (colour, _) in layers.items():
        pairs += [(0, "LAYER"), (2, name), (70, 0), (62, colour), (6, "CONTINUOUS")]
    pairs += [(0, "ENDTAB"), (0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")]
    for name, (_, shapes) in layers.items():
        for part in shapely.get_parts(shapes):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
                pairs += _polyline(name, line)
    pairs += [(0, "ENDSEC"), (0, "EOF")]
    return "".join(f"{code:3}\n{value}\n" for code, value in pairs)


def _polyline(layer: str, line: shapely.Geometry) -> Iterator[tuple[int, object]]:
    points = shapely.get_coordinates(line).tolist()
    closed = points[0] == points[-1]
    yield from (
        (0, "POLYLINE"),
        (8, layer),
        (66, 1),
        (10, 0.0),
        (20, 0.0),
        (30, 0.0),
        (70, int(closed)),
    )
    for x, y in points[: len(points) - closed]:
        yield from ((0, "VERTEX"), (8, layer), (10, x), (20, y), (30, 0.0))
    yield from ((0, "SEQEND"), (8, layer))
