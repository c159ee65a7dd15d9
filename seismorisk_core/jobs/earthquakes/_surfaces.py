"""The surfaces of faults and ruptures, from a table's lines or from its corners with depths."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ... import shaking
from ..._common import count
from ..._common.arrays import Bools, Floats, Shapes
from ..._common.globe import azimuth, distance_km
from ...io.table import Table

# The dip, the top and the bottom that stand in where none is given.
USUAL = {"crustal": (90.0, 0.0, 20.0), "interface": (15.0, 0.0, 60.0)}
_LEAST_KM, _JOINED_KM, _DEEPEST_KM = 0.01, 1.0, 800
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_FROM_RUSSIAN = str.maketrans("СЮВЗ", "NSEW", "-")


def read_slopes(
    table: Table, rows: Bools, usual: Floats, given: Sequence[Any] = (None,) * 3
) -> Floats:
    """Each row's dip, top and bottom. What is ``given`` goes first, and the ``usual`` last."""
    columns = []
    limits = {"dip": (1, 90), "top_depth": (0, 700), "bottom_depth": (0, 700)}
    for (role, within), option, default in zip(limits.items(), given, usual.T, strict=True):
        own = table.numbers(role, required=False) if option is None else np.full(len(table), option)
        table.refuse(
            rows & ((own < within[0]) | (own > within[1])),
            role,
            "is impossible: it must be from {low:g} to {high:g}.",
            low=within[0],
            high=within[1],
        )
        columns.append(with_default(table, role.removesuffix("_depth"), own, default, rows))
    table.refuse(
        rows & (columns[1] >= columns[2]),
        None,
        "its top, {top:g} km, is not above its bottom, {bottom:g} km. Both are depths.",
        top=columns[1][np.argmax(rows & (columns[1] >= columns[2]))],
        bottom=columns[2][np.argmax(rows & (columns[1] >= columns[2]))],
    )
    return np.column_stack(columns)


def with_default(table: Table, name: str, values: Floats, default: Any, rows: Bools) -> Floats:
    """The default stands in for what the faults among the rows lack, and is counted."""
    gaps, default = rows & np.isnan(values), np.broadcast_to(default, len(values))
    if gaps.any():
        table.warn(
            "{label}: no {name} is given for {faults}; {default} was used.",
            name=name,
            faults=count(len(np.unique(table.raw.rows[gaps])), "fault"),
            default=", ".join(f"{value:g}" for value in np.unique(default[gaps])),
        )
    return np.where(gaps, default, values)


def read_traces(table: Table, lines: Shapes, rows: Bools) -> dict[int, list[Floats]]:
    """The unbroken parts of these rows' lines, each running so that it dips to its right."""
    text = table.text("dip_direction").str.upper().str.translate(_FROM_RUSSIAN)
    named = text.map({name: 22.5 * index for index, name in enumerate(_COMPASS.split())})
    towards = named.fillna(pd.to_numeric(text, errors="coerce")).to_numpy(float)
    if unread := int(np.sum(rows & np.isnan(towards) & (text != "").to_numpy())):
        table.warn(
            "{label}: the dip's direction is not understood for {faults}, which therefore dip to "
            "the right of the line. Write it as NE, or in degrees.",
            faults=count(unread, "fault"),
        )
    traces = {int(row): _joined(shapely.get_parts(lines[row])) for row in np.flatnonzero(rows)}
    is_short = np.zeros(len(table), bool)
    for row, parts in traces.items():
        is_short[row] = any(distance_km(*part[0], *part[-1]) < _LEAST_KM for part in parts)
        for index, part in enumerate(parts):
            if np.cos(np.radians(azimuth(*part[0], *part[-1]) + 90 - towards[row])) < -1e-9:
                parts[index] = part[::-1]
    table.refuse(is_short, None, "its line has no length, or ends where it starts. Draw it again.")
    return traces


def _joined(parts: Iterable[Any]) -> list[Floats]:
    """Parts that go on from one another, as where a line was cut at 180 degrees, become one."""
    left, joined = [shapely.get_coordinates(part) for part in parts], []
    while left:
        line = left.pop(0)
        for index, other in enumerate(left):
            for first, second in ((line, other), (other, line)):
                if len(line) and distance_km(*first[-1], *second[0]) < _JOINED_KM:
                    left[index], line = np.r_[first, second], line[:0]
        if len(line):
            joined.append(line)
    return joined


def read_planes(table: Table, shapes: Shapes) -> dict[int, list[shaking.Surface]]:
    """For the rows that have a shape of longitudes, latitudes and depths.

    A polygon's rings are each a top edge and then a bottom edge backwards. The lines of a
    MultiLineString are the edges of one surface, from the top down.
    """
    found, is_bad, known = {}, np.zeros(len(table), bool), {}
    for row in np.flatnonzero(~shapely.is_missing(shapes)).tolist():
        if shapes[row] not in known:
            known[shapes[row]] = _surfaces(shapes[row])
        found[row], is_bad[row] = known[shapes[row]], not known[shapes[row]]
    table.refuse(
        is_bad,
        None,
        "its planes cannot be used. Each needs an area, and corners of longitude, latitude and "
        "depth in km: along the top edge, then as many back along the bottom one.",
    )
    return found


def written_planes(table: Table) -> Shapes:
    """The column ``planes``; None where it is empty."""
    text = table.text("planes").to_numpy(object)
    shapes = shapely.from_wkt(np.where(text == "", None, text), on_invalid="ignore")
    table.refuse(shapely.is_missing(shapes) & (text != ""), "planes", "is not a geometry in WKT.")
    return shapes


def _surfaces(shape: Any) -> list[shaking.Surface]:
    """None at all if any is unsound."""
    points = shapely.get_coordinates(shape, include_z=True)
    if not np.all((points >= (-360, -90, -9)) & (points <= (360, 90, _DEEPEST_KM))):
        return []
    surfaces: list[shaking.Surface] = []
    for part in shape.geoms if shape.geom_type == "GeometryCollection" else [shape]:
        rings = shapely.get_rings(shapely.get_parts(part))
        lines = [
            np.array(line.coords) for line in (rings if len(rings) else shapely.get_parts(part))
        ]
        if len(rings) and all(len(ring) % 2 for ring in lines):
            surfaces += map(shaking.from_ring, lines)
        elif part.geom_type == "MultiLineString" and len(lines) > 1:
            surfaces.append(shaking.from_edges(lines))
        else:
            return []
    return surfaces if all(surface.is_sound for surface in surfaces) else []


def sizes_of(rupture: shaking.Rupture) -> dict[str, float]:
    depths = rupture.corners[:, 2].round(6) + 0.0
    sizes = {"length": rupture.length_km, "area": rupture.area_km2}
    return sizes | {"top": depths.min(), "bottom": depths.max()}


def planes_text(surfaces: Sequence[shaking.Surface]) -> str:
    """Their corners with depths, as the column ``planes`` holds them."""
    rings = [shapely.Polygon(surface.outline()) for surface in surfaces]
    return shapely.to_wkt(shapely.GeometryCollection(rings))
