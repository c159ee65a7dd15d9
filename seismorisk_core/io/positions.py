"""Where a table's rows are: geometry, lon and lat, x and y, or WKT."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS
from pyproj.exceptions import CRSError

from .._common import bad_input, count, tr
from .._common.areas import Shapes, polygons_of, unwrap
from .._common.arrays import Bools, Floats
from .._common.globe import wrap
from .headers import list_columns
from .table import Table
from .tins import as_known_wkt

WGS84 = CRS.from_epsg(4326)
_POINT, _MULTIPOINT, _LINES, _POLYGONS = 0, 4, (1, 5), (3, 6)
_FAR_FROM_ZONE = 20  # degrees outside the area for which a CRS is meant


@dataclass(frozen=True)
class Positions:
    """Points, polygons or lines: as given, and on the globe in WGS 84.

    ``marks`` are the points where their signs stand, as given; ``lon`` and ``lat`` are the same
    points on the globe.
    """

    given: gpd.GeoSeries
    marks: Floats
    shapes: Shapes
    lon: Floats
    lat: Floats

    @property
    def is_polygon(self) -> np.ndarray:
        return np.isin(shapely.get_type_id(self.shapes), _POLYGONS)

    @property
    def is_line(self) -> np.ndarray:
        return np.isin(shapely.get_type_id(self.shapes), _LINES)


def points_at(lon: ArrayLike, lat: ArrayLike) -> Positions:
    """Points that come from no table."""
    marks = np.c_[wrap(lon), np.asarray(lat, float)]
    given = gpd.GeoSeries.from_xy(*marks.T, crs=WGS84)
    return Positions(given, marks, given.to_numpy(), marks[:, 0], marks[:, 1])


def parse_crs(text: str) -> CRS:
    """A code, WKT, or a file that holds WKT."""
    try:
        if str(text).lower().endswith((".wkt", ".prj")):
            return CRS.from_user_input(Path(text).read_text(encoding="utf-8-sig"))
        return CRS.from_user_input(text)
    except (CRSError, OSError, UnicodeDecodeError) as error:
        raise bad_input(
            '--crs "{text}" is not a known coordinate system. Write it like EPSG:28408, or '
            "name a .prj or .wkt file.",
            text=text,
        ) from error


def has_position(table: Table) -> bool:
    return table.raw.geometry is not None or any(r in table for r in ("lon", "lat", "x", "wkt"))


def read_positions(
    table: Table, crs: CRS | None, named: Container[str] = (), *, lines: bool = False
) -> Positions:
    """``crs`` serves where the table has none. ``named`` columns go before a layer's geometry."""
    geometry, roles = _geometry(table, crs, named)
    geometry = _usable(table, geometry.force_2d(), lines)
    own = geometry.crs if geometry.crs and on_earth(geometry.crs) else None
    # GeoJSON claims degrees whatever it holds.
    if own and own.is_geographic and crs and np.abs(geometry.total_bounds).max() > 360:
        own = None
    if own and crs and not own.equals(crs, ignore_axis_order=True) and roles[0] is None:
        table.warn("{label} has its own CRS, {crs}, so --crs was not used for it.", crs=own.name)
    if crs and not on_earth(crs):
        raise bad_input("--crs: {crs} is not a geographic or a projected system.", crs=crs.name)
    geometry = geometry.set_crs(own or crs or WGS84, allow_override=True)
    if geometry.crs.is_geographic:
        _check_degrees(table, geometry, roles)
        if not (own or crs):
            table.warn("{label} has no CRS: x was taken as longitude and y as latitude.")
    return _on_globe(table, geometry, roles)


def on_earth(crs: CRS) -> bool:
    return (crs.is_geographic or crs.is_projected) and not crs.name.startswith("Undefined")


def read_wkt(table: Table) -> Shapes:
    shapes = shapely.from_wkt(as_known_wkt(table.text("wkt")).to_numpy(object), on_invalid="ignore")
    table.refuse(shapely.is_missing(shapes), "wkt", "is not a geometry in WKT.")
    return shapes


def _geometry(
    table: Table, crs: CRS | None, named: Container[str]
) -> tuple[gpd.GeoSeries, tuple[str | None, str | None]]:
    """The geometry, and the roles of the columns that it came from."""
    named_xy, named_degrees = "x" in named or "y" in named, "lon" in named or "lat" in named
    in_columns = named_xy or named_degrees
    if table.raw.geometry is not None and not in_columns and "wkt" not in named:
        return table.raw.geometry, (None, None)
    if "wkt" in table and not in_columns:
        return gpd.GeoSeries(read_wkt(table)), ("wkt", "wkt")
    has_xy, has_degrees = "x" in table and "y" in table, "lon" in table or "lat" in table
    if named_degrees or (
        has_degrees and not named_xy and not (has_xy and crs and crs.is_projected)
    ):
        lon, lat = table.numbers("lon"), table.numbers("lat")
        # Columns called lon and lat may hold metres all the same.
        in_metres = crs and crs.is_projected and np.abs(lat).max() > 360
        own = crs if crs and (crs.is_geographic or in_metres) else WGS84
        return gpd.GeoSeries.from_xy(lon, lat, crs=own), ("lon", "lat")
    if has_xy or named_xy:
        return gpd.GeoSeries.from_xy(table.numbers("x"), table.numbers("y")), ("x", "y")
    raise table.error(
        "{label}: no position was found. It needs the columns lon and lat, or x and y with "
        "--crs; name them with --field lon=COLUMN,lat=COLUMN. {columns}",
        columns=list_columns(table.raw.frame),
    )


def _usable(table: Table, geometry: gpd.GeoSeries, lines: bool) -> gpd.GeoSeries:
    shapes = geometry.to_numpy().copy()
    nowhere = ~np.isfinite(shapely.bounds(shapes)).all(axis=1)
    table.refuse(nowhere, None, "it has no geometry. Give it one, or remove the row.")
    single = (shapely.get_type_id(shapes) == _MULTIPOINT) & (
        shapely.get_num_geometries(shapes) == 1
    )
    shapes[single] = shapely.get_geometry(shapes[single], 0)
    is_line = np.isin(shapely.get_type_id(shapes), _LINES if lines else ())
    table.refuse(
        is_line & ~shapely.is_valid(shapes), None, "its line has no length. Draw it again."
    )
    other = ~is_line & ~np.isin(shapely.get_type_id(shapes), (_POINT, *_POLYGONS))
    if other.any():
        kind = shapes[other][0].geom_type
        table.refuse(
            other, None, "a {kind} cannot be used. It must be a point or a polygon.", kind=kind
        )
    return gpd.GeoSeries(shapes, crs=geometry.crs)


def _check_degrees(
    table: Table, geometry: gpd.GeoSeries, roles: tuple[str | None, str | None]
) -> None:
    west, south, east, north = shapely.bounds(geometry.to_numpy()).T
    far_x, far_y = (west < -360) | (east > 360), (south < -90) | (north > 90)
    if np.mean(far_x) > 0.5 or np.mean(np.abs(north) > 360) > 0.5:
        problem = tr(
            "is not in degrees. Give the coordinate system with --crs, such as EPSG:28408."
        )
        _refuse(table.stop, far_x, roles[0], problem)
        _refuse(table.stop, far_y, roles[1], problem)
    _refuse(table.refuse, far_x, roles[0], tr("is not a longitude, which runs from -180 to 360."))
    problem = tr("is beyond 90 degrees of latitude. Are longitude and latitude swapped?")
    _refuse(table.stop if far_y.mean() > 0.5 else table.refuse, far_y, roles[1], problem)


def _refuse(how: Callable[..., None], bad: Bools, role: str | None, problem: str) -> None:
    """``problem`` goes on from a cell's value, and drawn geometry has no cell."""
    how(bad, role, problem if role else tr("its position {problem}", problem=problem))


def _on_globe(
    table: Table, geometry: gpd.GeoSeries, roles: tuple[str | None, str | None]
) -> Positions:
    crs, given = geometry.crs, geometry.to_numpy()
    shapes = given.copy()
    polygons = np.flatnonzero(np.isin(shapely.get_type_id(shapes), _POLYGONS))
    if crs.is_geographic:
        shapes[polygons] = _unwrapped(shapes[polygons])
    shapes = _repaired(table, shapes)
    marks = shapely.point_on_surface(shapes)
    if crs.is_geographic:
        # A polygon may have been unwrapped past 180; its sign stays where the layer is drawn.
        beyond = shapely.get_x(marks) > shapely.bounds(given)[:, 2]
        before = shapely.get_x(marks) < shapely.bounds(given)[:, 0]
        turn = 360.0 * (before.astype(int) - beyond)
        marks = shapely.points(shapely.get_x(marks) + turn, shapely.get_y(marks))
    else:
        # A straight edge in the plane is a curve in degrees.
        shapes = shapely.segmentize(shapes, 2000 / crs.axis_info[0].unit_conversion_factor)
    lon, lat = shapely.get_coordinates(gpd.GeoSeries(marks, crs=crs).to_crs(WGS84)).T
    shapes = gpd.GeoSeries(shapes, crs=crs).to_crs(WGS84).to_numpy().copy()
    lost = ~np.isfinite(shapely.bounds(shapes)).all(axis=1)
    outside = _outside_zone(crs, lon, lat)
    problem = tr(
        "lies far outside the area of {crs}. Check the CRS; if x is north, give --axes north-east."
        if roles[0] == "x"
        else "lies far outside the area of {crs}. Check the CRS.",
        crs=crs.name,
    )
    _refuse(table.stop if outside.any() else table.refuse, lost | outside, roles[0], problem)
    shapes[polygons] = _unwrapped(shapes[polygons])
    broken = polygons[~shapely.is_valid(shapes[polygons])]
    shapes[broken] = [_valid(shape) for shape in shapes[broken]]
    return Positions(geometry, shapely.get_coordinates(marks), shapes, wrap(lon), lat)


def _unwrapped(polygons: Shapes) -> Shapes:
    west, _, east, _ = shapely.bounds(polygons).T
    is_wide = east - west > 180
    polygons[is_wide] = [unwrap(shape) for shape in polygons[is_wide]]
    return polygons


def _outside_zone(crs: CRS, lon: Floats, lat: Floats) -> np.ndarray:
    area = crs.area_of_use
    if area is None and (code := crs.to_epsg()):
        area = CRS.from_epsg(code).area_of_use
    if area is None or crs.is_geographic:
        return np.zeros(len(lon), dtype=bool)
    half = ((area.east - area.west) % 360 or 360) / 2
    with np.errstate(invalid="ignore"):
        far = np.abs(wrap(lon - area.west - half)) > half + _FAR_FROM_ZONE
    far |= (lat < area.south - _FAR_FROM_ZONE) | (lat > area.north + _FAR_FROM_ZONE)
    # A country drawn in one zone has some rows far from it; a wrong CRS has nearly all.
    return far & (far.mean() > 0.9)


def _valid(shape: shapely.Geometry) -> shapely.Geometry:
    return shape if shape.is_valid else shapely.union_all(polygons_of(shapely.make_valid(shape)))


def _repaired(table: Table, shapes: Shapes) -> Shapes:
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = [_valid(shape) for shape in shapes[invalid]]
    table.refuse(shapely.is_empty(shapes), None, "its polygon has no area. Draw it again.")
    if invalid.any():
        table.warn(
            "{label}: {polygons} repaired.", polygons=count(int(invalid.sum()), "invalid polygon")
        )
    return shapes
