"""A layer in any vector format that GDAL reads."""

import warnings
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError, GeometryError
from shapely.errors import GEOSException

from .._common import InputError, bad_input, tr
from .._common.limits import MOST_ROWS, within
from . import tins
from .encoding import guess_code_page, unreadable
from .raw import Raw, Reading

_SAMPLE = 1 << 24
# The first of each holds the text.
_SIDECARS = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".tab": (".dat", ".map", ".id"),
    ".mif": (".mid",),
}


class UnclearLayer(InputError):
    """The file has several layers, and none of those that were looked for."""


def read_layer(path: Path, layer: str | None, preferred: tuple[str, ...], reading: Reading) -> Raw:
    ends = _SIDECARS.get(path.suffix.lower(), ())
    beside = [path.with_suffix(end.upper() if path.suffix.isupper() else end) for end in ends]
    files = [
        file
        for file in (sorted(path.iterdir()) if path.is_dir() else [path, *beside])
        if file.is_file()
    ]
    if path.suffix.lower() == ".shp" and not beside[0].exists():
        raise bad_input(
            "{name}: {part}, which holds its columns, is missing.",
            name=path.name,
            part=beside[0].name,
        )
    encoding, remarks = _encoding(path, files, reading)
    try:
        with warnings.catch_warnings():
            # GDAL's remarks on versions and measures say nothing about the values.
            warnings.simplefilter("ignore")
            try:
                names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
            except GeometryError:
                return replace(_with_surfaces(path, layer, preferred), files=files)
            layer = _choose_layer(path, layer, names, preferred)
            info = pyogrio.read_info(path, layer=layer, encoding=encoding)
            within(
                info["features"],
                MOST_ROWS,
                tr("{name}: it has {{}} rows", name=path.name),
                tr("Split it."),
            )
            frame = _features(path, layer, encoding)
    except UnicodeError as error:
        can_be_named = encoding or path.is_dir() or path.suffix.lower() in (".shp", ".zip")
        advice = (
            tr("Name its encoding with --encoding.") if can_be_named else tr("Save it as UTF-8.")
        )
        raise bad_input(
            "{name}: its text is not {encoding}. {advice}",
            name=path.name,
            encoding=encoding or "UTF-8",
            advice=advice,
        ) from error
    except (DataSourceError, DataLayerError) as error:
        raise unreadable(path.name) from error
    # Whole numbers with gaps arrive as floats, which would turn the code 12 into 12.0.
    for name, dtype in zip(info["fields"], info["dtypes"], strict=True):
        if dtype.startswith("int") and name in frame and frame[name].dtype.kind == "f":
            frame[name] = frame[name].astype("Int64")
    raw = from_frame(frame, path.name if len(names) == 1 else f"{path.name}:{layer}")
    # These formats' own row numbers are the ones that QGIS and a spreadsheet show.
    rows = frame.index.to_numpy() if info["driver"] in ("GPKG", "ODS") else raw.rows
    facts = {"format": info["driver"], "layer": layer} | (
        {"encoding": encoding} if encoding else {}
    )
    return replace(raw, rows=rows, files=files, facts=facts, remarks=remarks)


def _features(path: Path, layer: str, encoding: str | None) -> pd.DataFrame:
    read = partial(pyogrio.read_dataframe, path, layer=layer, fid_as_index=True, encoding=encoding)
    try:
        return read()
    except GEOSException:
        about, _, blobs, _ = pyogrio.raw.read(path, layer=layer, columns=[])
        frame = read(read_geometry=False)
        return gpd.GeoDataFrame(frame, geometry=tins.from_wkb(blobs), crs=about["crs"])


def _with_surfaces(path: Path, layer: str | None, preferred: tuple[str, ...]) -> Raw:
    if path.suffix.lower() != ".gpkg":
        raise bad_input(
            "{name}: its kind of geometry cannot be read in this format. Save it as GeoPackage.",
            name=path.name,
        )
    layer = _choose_layer(path, layer, tins.geopackage_layers(path), preferred)
    raw = from_frame(tins.read_geopackage(path, layer), path.name)
    return replace(raw, facts={"format": "GPKG", "layer": layer})


def read_parquet(path: Path) -> Raw:
    try:
        frame = pd.read_parquet(path)
        if "geometry" in frame and frame["geometry"].map(type).eq(bytes).any():
            frame = gpd.read_parquet(path)
    except ImportError:
        raise bad_input(
            "{name}: reading Parquet needs the package pyarrow. Install it, or save the table as "
            "CSV.",
            name=path.name,
        ) from None
    except ValueError as error:
        raise unreadable(path.name) from error
    within(len(frame), MOST_ROWS, tr("{name}: it has {{}} rows", name=path.name), tr("Split it."))
    frame = frame.reset_index() if any(frame.index.names) else frame
    return replace(from_frame(frame, path.name), files=[path], facts={"format": "Parquet"})


def _encoding(path: Path, files: list[Path], reading: Reading) -> tuple[str | None, list[str]]:
    """For the old formats that may not state theirs. None leaves it to GDAL."""
    parts = _starts(path, files)
    is_dbf = ".dbf" in parts
    data = parts.get(".dbf") or parts.get(".dat") or parts.get(".mid")
    if data is None:
        return None, []
    is_stated = bool(parts.get(".cpg", b"").strip()) or (
        not is_dbf and b'"neutral"' not in parts.get(path.suffix.lower(), b"")[:2000].lower()
    )
    if reading.encoding and (not is_stated or (reading.is_main and is_dbf)):
        return reading.encoding, []
    if is_stated:
        return None, []
    if is_dbf:
        # Without the header's binary parts: the names of the columns, then the rows.
        start = int.from_bytes(data[8:10], "little")
        data = b" ".join(
            [
                *(data[at : at + 11].partition(b"\0")[0] for at in range(32, start - 1, 32)),
                data[start:],
            ]
        )
    encoding, remarks = guess_code_page(data, path.name)
    return (None if data.isascii() else encoding), remarks


def _starts(path: Path, files: list[Path]) -> dict[str, bytes]:
    """The start of each part that tells of the encoding, by its suffix, also inside a ZIP."""
    wanted, starts = (".dbf", ".dat", ".mid", ".cpg", ".tab", ".mif"), {}
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if (end := Path(name).suffix.lower()) in wanted and "__MACOSX" not in name:
                    with archive.open(name) as member:
                        starts[end] = member.read(_SAMPLE)
    for file in files:
        if (end := file.suffix.lower()) in wanted:
            with file.open("rb") as stream:
                starts[end] = stream.read(_SAMPLE)
    return starts


def _choose_layer(
    path: Path, layer: str | None, names: list[str], preferred: tuple[str, ...]
) -> str:
    for name in [layer] if layer else names if len(names) == 1 else preferred:
        if name in names:
            return name
    how = tr("Write {name}:LAYER, with one of: {names}.", name=path.name, names=", ".join(names))
    if layer:
        raise bad_input(
            '{name}: it has no layer "{layer}". {how}', name=path.name, layer=layer, how=how
        )
    raise UnclearLayer(
        tr("{name}: it is not clear which layer to read. {how}", name=path.name, how=how)
    )


def from_frame(frame: pd.DataFrame, label: str) -> Raw:
    frame, geometry = frame.reset_index(drop=True), None
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name is not None:
        if frame.geometry.notna().any():
            geometry = frame.geometry
        frame = frame.drop(columns=frame.active_geometry_name)
    return Raw(
        label, pd.DataFrame(frame).rename(columns=str), np.arange(1, len(frame) + 1), geometry
    )
