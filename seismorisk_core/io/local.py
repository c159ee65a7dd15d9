"""Positions in a mine: metres east, north and up, often with no CRS."""

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS

from .._common.areas import Shapes
from .._common.arrays import Floats
from .headers import list_columns
from .positions import on_earth, read_wkt
from .table import Table

_WIDEST_MINE_M, _MISSING = 30_000, (-999, -9999, 9999, -99_999, 99_999)
_FURTHEST_M = 1e9


def own_crs(table: Table) -> CRS | None:
    """A layer's CRS, if it really has one."""
    geometry = table.raw.geometry
    if geometry is None or geometry.crs is None or not on_earth(geometry.crs):
        return None
    # GeoJSON claims degrees whatever it holds.
    if geometry.crs.is_geographic and np.abs(geometry.total_bounds[1::2]).max() > 90:
        return None
    return geometry.crs


def mine_crs(table: Table, given: CRS | None) -> CRS | None:
    """The CRS of a job, from its main table or from --crs. None is plain metres."""
    own = own_crs(table)
    crs = own if own and own.is_projected else given or own
    if crs and (crs.is_geographic or crs.axis_info[0].unit_conversion_factor != 1):
        raise table.error(
            "{label}: {crs} is not in metres. Give a projected system in metres with --crs, "
            "or save the layer with no CRS if its numbers are the mine's own metres.",
            crs=crs.name,
        )
    return crs


def read_shapes(table: Table, crs: CRS | None, near: Floats | None = None) -> Shapes:
    """The geometry of a layer or of a WKT column, in the job's CRS. It should be ``near`` these."""
    if table.raw.geometry is None:
        if "wkt" not in table:
            raise table.error(
                "{label}: it has no geometry. Give a layer, a DXF, or a column wkt. {columns}",
                columns=list_columns(table.raw.frame),
            )
        return read_wkt(table)
    own, geometry = own_crs(table), table.raw.geometry
    if own and crs:
        return geometry.to_crs(crs).to_numpy()
    if own and own.is_projected:
        table.warn(
            "{label} is in {crs}; the inputs with no CRS were taken to be so too.", crs=own.name
        )
    return _in_metres(table, geometry.to_numpy(), near)


def _in_metres(table: Table, shapes: Shapes, near: Floats | None) -> Shapes:
    """CAD's templates say millimetres or inches whatever is drawn, so the header must also fit."""
    unit, points = table.raw.unit_m, shapely.get_coordinates(shapes)
    if unit == 1 or not len(points):
        return shapes
    holds = 0.3 < unit < 1
    if near is not None:
        whole, middle = (
            shapely.convex_hull(shapely.multipoints(points)),
            np.median(near[:, :2], axis=0),
        )
        z = np.nan_to_num(shapely.get_coordinates(shapes, include_z=True)[:, 2])
        height = np.nan_to_num(np.median(near[:, 2])) if near.shape[1] > 2 and z.any() else 0

        def miss(size: float) -> float:
            aside = size * whole.distance(shapely.Point(middle / size))
            return np.hypot(aside, np.abs(size * z - height).min() if height else 0)

        is_too_wide = np.ptp(points, axis=0).max() > _WIDEST_MINE_M and unit < 1
        holds = miss(unit) < miss(1) + 50 * (holds or is_too_wide)
    table.warn(
        "{label}: its header gives its unit as {unit:g} m, so it was brought to metres."
        if holds
        else "{label}: its header gives its unit as {unit:g} m, but its numbers fit as metres, and "
        "were taken so.",
        unit=unit,
    )
    return shapely.transform(shapes, lambda xyz: xyz * unit, include_z=True) if holds else shapes


def has_points(table: Table) -> bool:
    return table.raw.geometry is not None or "x" in table or "wkt" in table


def read_points(table: Table, crs: CRS | None, *, need_z: bool = True) -> Floats:
    """Rows of x, y and z. A column of depth is down. Where z is not needed it may be NaN."""
    # A layer in a mine's own metres is often labelled with degrees; its columns are then right.
    in_columns = "x" in table and "y" in table and not (own_crs(table) and crs)
    if in_columns or not has_points(table) or (table.raw.geometry is None and "wkt" not in table):
        x, y = (table.numbers(axis, -_FURTHEST_M, _FURTHEST_M) for axis in "xy")
        xyz = np.array([x, y, np.full(len(table), np.nan)]).T
    else:
        shapes = read_shapes(table, crs)
        is_point = np.isin(shapely.get_type_id(shapes), (0, 4)) & (
            shapely.get_num_coordinates(shapes) == 1
        )
        table.refuse(~is_point, None, "its geometry must be one point.")
        xyz = shapely.get_coordinates(shapes, include_z=True)
    if "down" in table and "z" not in table:
        xyz[:, 2] = -table.numbers("down", -_FURTHEST_M, _FURTHEST_M, required=need_z)
        if np.mean(xyz[:, 2] > 0) > 0.9:
            table.warn(
                '{label}: the depths in "{name}" are negative, so the points are above height 0. '
                'If they are heights, give --field "z={name}".',
                name=table.columns["down"].name,
            )
    elif "z" in table or (need_z and np.isnan(xyz[:, 2]).all()):
        xyz[:, 2] = table.numbers("z", -_FURTHEST_M, _FURTHEST_M, required=need_z)
    table.refuse(
        ~np.isfinite(xyz[:, : 2 + need_z]).all(axis=1), None, "its point lacks a coordinate."
    )
    is_missing = (xyz[:, 0] == xyz[:, 1]) & np.isin(xyz[:, 0], _MISSING)
    table.refuse(is_missing, None, "its point lacks a coordinate.")
    return xyz


def layer_of(
    columns: object, shapes: Shapes | list, crs: CRS | None, kind: str
) -> gpd.GeoDataFrame:
    """A layer that keeps its type of geometry even with no rows."""
    frame = gpd.GeoDataFrame(columns, geometry=np.asarray(shapes, dtype=object), crs=crs)
    frame.attrs["geometry_type"] = kind
    return frame
