"""Reading a raster of one band, through rasterio or through GDAL's own bindings."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from pyproj import CRS

from .._common import bad_input, tr
from .._common.arrays import Bools, Floats
from .._common.limits import MOST_CELLS, within

_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".bil", ".grd", ".nc", ".sdat"}
_NINES = (999, 9999, 99_999, 999_999, -9999, -99_999)
_NODATA = (
    *_NINES,
    255,
    32767,
    -32767,
    -32768,
    65534,
    65535,
    2**24 - 1,
    2**31 - 1,
    -(2**31),
    2**32 - 1,
)


@dataclass(frozen=True)
class Raster:
    """``first`` is the centre of ``values[0, 0]``, and ``step`` leads along a row and a column.

    NaN is no data.
    """

    values: Floats
    first: Floats
    step: Floats
    crs: CRS


@dataclass(frozen=True)
class OpenRaster:
    """``rows`` reads so many rows from a first one. ``corner`` is the first cell's outer one."""

    shape: tuple[int, int]
    corner: Floats
    step: Floats
    crs: CRS | None
    rows: Callable[[int, int], Floats]
    # The band's unit and description.
    about: str = ""


def is_raster(source: Any) -> bool:
    if not isinstance(source, str | Path) or (path := Path(source)).suffix.lower() not in _SUFFIXES:
        return False
    if path.suffix.lower() != ".asc" or not path.expanduser().is_file():
        return True
    # Tables of text have that ending too.
    with path.expanduser().open("rb") as file:
        return b"ncols" in file.read(400).lower()


def untagged_nodata(values: Floats) -> Bools:
    """The cells with a number that usually stands for no data, where the rest are far from it."""
    is_usual = np.isin(values, _NODATA) | (np.abs(values) > 1e30)
    if not is_usual.any():
        return is_usual
    rest = np.abs(values[~is_usual & np.isfinite(values)]).max(initial=0)
    is_apart = (np.abs(values) > 1.5 * rest) & (rest > 0 or is_usual.mean() < 1)
    # Or they are the top of the range, and far too many for that.
    is_apart |= (np.abs(values) > rest) & (0.03 < is_usual.mean() < 1) & (is_usual.sum() > 9)
    return is_usual & (is_apart | (np.abs(values) > 1e9))


def read_raster(path: Path, crs: CRS | None) -> Raster:
    """``crs`` serves where the file has none."""
    with open_raster(path) as file:
        within(
            file.shape[0] * file.shape[1],
            MOST_CELLS,
            tr("{name}: it has {{}} cells", name=path.name),
            tr("Clip it to the region."),
        )
        values = file.rows(0, file.shape[0])
    if not (crs := file.crs or crs):
        raise bad_input("{name}: the raster has no CRS. Give it with --crs.", name=path.name)
    return Raster(values, file.corner + file.step / 2, file.step, crs)


@contextmanager
def open_raster(path: Path) -> Iterator[OpenRaster]:
    if not path.exists():
        raise bad_input("{path}: there is no such file. Check the path.", path=path)
    try:
        with (_by_rasterio if find_spec("rasterio") else _by_gdal)(path) as found:
            shape, bands, transform, wkt, rows, about = found
            if bands != 1 or transform[2] or transform[4]:
                raise bad_input(
                    "{name}: the raster must have one band, and no rotation.", name=path.name
                )
            corner, step = np.array([transform[::3], (transform[1], transform[5])])
            yield OpenRaster(shape, corner, step, CRS(wkt) if wkt else None, rows, about)
    except (OSError, RuntimeError) as error:
        raise bad_input(
            "{name}: not a raster that can be read. Save it as GeoTIFF.", name=path.name
        ) from error


@contextmanager
def _by_rasterio(path: Path) -> Iterator[tuple[Any, ...]]:
    import rasterio

    with warnings.catch_warnings():
        # One with no position is refused for its lack of a CRS.
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        file = rasterio.open(path)

    def rows(first: int, count: int) -> Floats:
        band = file.read(1, masked=True, window=((first, first + count), (0, file.width)))
        return band.astype(float).filled(np.nan) * file.scales[0] + file.offsets[0]

    with file:
        units = (v for band in (0, 1) for k, v in file.tags(band).items() if "unit" in k.lower())
        about = " ".join(filter(None, (*file.units, *file.descriptions, *units)))
        wkt = file.crs and file.crs.to_wkt()
        yield file.shape, file.count, file.transform.to_gdal(), wkt, rows, about


@contextmanager
def _by_gdal(path: Path) -> Iterator[tuple[Any, ...]]:
    from osgeo import gdal

    gdal.UseExceptions()
    file = gdal.Open(str(path))

    def rows(first: int, count: int) -> Floats:
        band = file.GetRasterBand(1)
        data = band.ReadRaster(0, first, file.RasterXSize, count, buf_type=gdal.GDT_Float64)
        values = np.frombuffer(data).reshape(count, -1)
        values = np.where(values == band.GetNoDataValue(), np.nan, values)
        return values * (band.GetScale() or 1) + (band.GetOffset() or 0)

    shape, band = (file.RasterYSize, file.RasterXSize), file.GetRasterBand(1)
    about = f"{band.GetUnitType()} {band.GetDescription()}"
    yield shape, file.RasterCount, file.GetGeoTransform(), file.GetProjection(), rows, about
