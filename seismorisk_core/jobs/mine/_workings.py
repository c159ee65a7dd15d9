"""Workings, routes and sensors, in the coordinates of the events."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from ..._common import count, rounded, tr
from ..._common.arrays import Bools, Floats, Ints, Shapes
from ...io.cells import as_text
from ...io.local import layer_of, read_points, read_shapes
from ...io.table import Table
from ...io.tins import connected
from ...mine import Face, Line, lines_of
from .._engine import Layer, Run, alert, assume
from ._events import Mine
from ._styles import outline_style

_NOWHERE_NEAR_M = 5000


@dataclass(frozen=True)
class Workings:
    """Single lines or single polygons, never both. Parts of one feature share its ``row``."""

    shapes: Shapes
    names: list[str]
    row: np.ndarray
    has_z: Bools
    # For one that is drawn as a surface, by its row: points all over that.
    skins: dict[int, Floats] = field(default_factory=dict)

    @property
    def are_areas(self) -> bool:
        return bool(len(self.shapes)) and shapely.get_dimensions(self.shapes[0]) == 2

    @property
    def points(self) -> Floats:
        return shapely.get_coordinates(self.shapes)

    def xyz(self, index: int) -> Floats:
        """The vertices, at z = 0 if it has no heights."""
        return np.nan_to_num(shapely.get_coordinates(self.shapes[index], include_z=True))

    def line(self, index: int, flat: bool = False) -> Line:
        return Line(self.xyz(index) * (1, 1, not flat))

    def face(self, index: int) -> Face | None:
        """A polygon, or the ground that a closed outline encloses."""
        shape = self.shapes[index]
        if not self.are_areas and not (shape.is_closed and len(shape.coords) > 3):
            return None
        face = Face(shape if self.are_areas else shapely.Polygon(shape.coords))
        return face if face.flat.area > 0 else None

    def as_line(self, index: int, points: Floats) -> shapely.LineString:
        return shapely.LineString(points if self.has_z[index] else points[:, :2])

    def layer(self, crs: CRS | None) -> Layer:
        names = {"name": np.array(self.names, dtype=object)}
        frame = layer_of(names, shapely.force_3d(self.shapes), crs, "LineString Z")
        return Layer(frame, outline_style(polygons=self.are_areas))


NO_WORKINGS = Workings(np.empty(0, object), [], np.empty(0, int), np.empty(0, bool))


def read_workings(
    run: Run[Any], crs: CRS | None, events: Floats, name: str = "workings"
) -> Workings:
    if not run.given(name):
        return NO_WORKINGS
    table = run.table(name)
    parts, row = shapely.get_parts(read_shapes(table, crs, events), return_index=True)
    parts, inner = shapely.get_parts(parts, return_index=True)
    row = row[inner]
    # A shaft has no length in plan, but is a working all the same.
    vertices = [shapely.get_coordinates(part, include_z=True) for part in parts]
    spans = np.array([np.nanmax(np.ptp(xyz, axis=0)) if len(xyz) else 0 for xyz in vertices])
    parts, row = parts[spans > 0], row[spans > 0]
    if not len(parts):
        raise table.error("{label}: it has no lines or polygons.")
    if skipped := len(table) - len(np.unique(row)):
        table.warn(
            "{label}: {features} left out.",
            features=count(skipped, "point or text", "points and texts"),
        )
    parts, row, skins = _without_meshes(table, parts, row)
    areas = shapely.get_dimensions(parts) == 2
    if areas.any() and not areas.all():
        parts[areas] = [shapely.LineString(part.exterior) for part in parts[areas]]
    # A flat drawing has z = 0 throughout, and so has what was drawn flat among the rest.
    has_z = np.array(
        [np.nan_to_num(shapely.get_coordinates(p, include_z=True)[:, 2]).any() for p in parts]
    )
    check_near(table, parts, events)
    rows, place = np.unique(row, return_inverse=True)
    names = _names(table.take(rows) if skins else table)
    return Workings(parts, [names[index] for index in (place if skins else row)], row, has_z, skins)


def _without_meshes(
    table: Table, parts: Shapes, row: Ints
) -> tuple[Shapes, Ints, dict[int, Floats]]:
    """Faces that join up into a surface give way to its lines, under the row of the first."""
    corners, frame = shapely.get_num_coordinates(parts) - 1, table.raw.frame
    is_face = (shapely.get_type_id(parts) == 3) & shapely.has_z(parts)
    # A quadrangle of its own is a panel, but one of many in a feature is a face.
    is_face &= (corners == 3) | ((corners == 4) & (np.bincount(row)[row] > 3))
    if not is_face.any():
        return parts, row, {}
    rings = (shapely.get_coordinates(part, include_z=True) for part in parts[is_face])
    quadrangles = np.array([ring[:4] for ring in rings])
    names = as_text(frame["Layer"]) if "Layer" in frame else table.text("name")
    # Rows of many faces stand for themselves; rows of one join those of their name.
    keys = np.where(np.bincount(row)[row] > 1, row, -1 - pd.factorize(names)[0][row])[is_face]
    found, skins, place = [], {}, np.flatnonzero(is_face)
    for key in np.unique(keys):
        own = np.flatnonzero(keys == key)
        for group in [own] if key >= 0 else (own[each] for each in connected(quadrangles[own])):
            if len(group) == 1:
                is_face[place[group]] = False
                continue
            faces, first = quadrangles[group], int(row[place[group[0]]])
            lines, skins[first] = lines_of(np.r_[faces[:, :3], faces[:, [0, 2, 3]]])
            found += [(first, shapely.LineString(line)) for line in lines]
    if skins:
        assume(
            "[ours] A working that is drawn as a surface takes the level of every block that the "
            "surface touches. It is measured along its middle, or by its outline if over 12 m wide."
        )
    found = sorted(
        [*zip(row[~is_face], parts[~is_face], strict=True), *found], key=lambda each: each[0]
    )
    return (
        np.array([each[1] for each in found], object),
        np.array([each[0] for each in found]),
        skins,
    )


def _names(table: Table) -> list[str]:
    """Their own names; in a DXF, the CAD layer with a number."""
    frame = table.raw.frame
    group = as_text(frame["Layer"]) if "Layer" in frame else pd.Series(["row"] * len(table))
    number = group.groupby(group).cumcount() + 1 if "Layer" in frame else table.raw.rows
    alone = (group.map(group.value_counts()) == 1) & ("Layer" in frame)
    fallback = [
        text if one else f"{text} {n}" for text, n, one in zip(group, number, alone, strict=True)
    ]
    return [own or other for own, other in zip(table.text("name"), fallback, strict=True)]


def extent_in_words(length_m: float, area_m2: float) -> str:
    if length_m or not area_m2:
        return tr("{length:,.0f} m", length=length_m)
    return tr("{area} m²", area=rounded(area_m2))


def check_near(table: Table, shapes: Shapes, events: Floats) -> None:
    low, high = events[:, :2].min(axis=0), events[:, :2].max(axis=0)
    bounds = shapely.bounds(shapes)
    gap = np.hypot(*np.maximum(np.maximum(low - bounds[:, 2:], bounds[:, :2] - high), 0).T).min()
    if gap > _NOWHERE_NEAR_M:
        raise table.error(
            "{label} is nowhere near the events: {km:,.0f} km away. Check that both are in "
            "the same metres, with x east and y north.",
            km=gap / 1000,
        )


def check_heights(workings: Workings, events: Floats) -> None:
    """Heights from another datum would put every working in quiet rock."""
    z = shapely.get_coordinates(workings.shapes[workings.has_z], include_z=True)[:, 2]
    low, high = events[:, 2].min(), events[:, 2].max()
    if len(z) and (z.min() > high + 300 or z.max() < low - 300):
        text = tr(
            "The workings lie at z = {bottom:g} to {top:g}, and the events at {low:g} to "
            "{high:g}. If their heights have different zeros, the workings are rated too low.",
            bottom=z.min(),
            top=z.max(),
            low=low,
            high=high,
        )
        alert(text)


def read_network(run: Run[Any], mine: Mine) -> Floats:
    """The places of --sensors, whose contour sets the width of a danger zone."""
    if run.options.sensors is None:
        return np.empty((0, 3))
    table = run.table("sensors")
    sensors = read_sensors(table, mine.crs, need_z=False)[1]
    check_near(table, shapely.points(sensors[:, :2]), mine.record.xyz)
    return sensors


def read_sensors(table: Table, crs: CRS | None, *, need_z: bool = True) -> tuple[list[str], Floats]:
    role = "name" if "name" in table and "station" not in table else "station"
    names = table.filled_text(role) if need_z or role in table else table.text(role)
    twice = names.duplicated(keep=False) & (names != "")
    again = ", ".join(map(str, table.raw.rows[twice & (names == names[twice.idxmax()])]))
    table.stop(
        twice.to_numpy(),
        role,
        "is listed more than once, in rows {rows}. Keep one row, or rename a sensor that "
        "was moved.",
        rows=again,
    )
    return names.tolist(), read_points(table, crs, need_z=need_z)
