"""Opening a table, whatever holds it, without giving its columns any meaning."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from .._common import bad_input, tr
from .cad import read_drawing
from .delimited import read_delimited
from .formats.bulletins import read_bulletin
from .formats.gem_faults import with_best_values
from .formats.nrml import read_nrml
from .formats.quakeml import read_quakeml
from .formats.rupture_json import read_rupture_json
from .formats.xml import check_prolog, read_xml
from .layers import from_frame, read_layer, read_parquet
from .packed import check_zip, first_bytes, read_bytes
from .population import read_population
from .problems import NoRows
from .rasters import is_raster
from .raw import Raw, Reading
from .spreadsheet import read_workbook
from .summary import read_summary

# Text in these is GDAL's to read. Any other text is a table, whatever its name ends in.
_GDAL_TEXT = {".geojson", ".json", ".geojsonl", ".geojsons", ".mif", ".tab", ".gmt"}
_TEXT = {".csv", ".tsv", ".txt"}


def open_table(
    source: Any, label: str, layers: tuple[str, ...] = (), reading: Reading | None = None
) -> Raw:
    """Read a frame, a file, ``FILE:LAYER`` or a result folder.

    ``label`` names a frame in messages. Among several layers, the first of ``layers`` is taken.
    """
    if isinstance(source, pd.DataFrame):
        raw = from_frame(source, label)
    else:
        path, layer = _locate(str(source))
        with readable(path):
            raw = _open_file(path, layer, layers, reading or Reading())
    if layers[:1] == ("sources",):
        raw = with_best_values(raw)
    if not len(raw.rows):
        raise NoRows(tr("{label}: the table has no rows.", label=raw.label))
    return raw


@contextmanager
def readable(path: Path) -> Iterator[None]:
    if not path.exists():
        raise bad_input("{path}: there is no such file. Check the path.", path=path)
    try:
        yield
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile) as error:
        raise bad_input(
            "{name}: cannot be read: {error}.",
            name=path.name,
            error=getattr(error, "strerror", None) or error,
        ) from error


def is_xml(path: Path) -> bool:
    return (
        re.match(
            rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<([?!]|[\w:]+\s+[\w:]+=|(nrml|quakeml)>)",
            first_bytes(path).replace(b"\0", b""),
        )
        is not None
    )


def _locate(source: str) -> tuple[Path, str | None]:
    path, layer = Path(source).expanduser(), None
    file, _, name = source.rpartition(":")
    if not path.exists() and file and Path(file).expanduser().exists():
        path, layer = Path(file).expanduser(), name
    if path.is_dir() and (summary := read_summary(path)):
        path = path / f"{summary['job']}.gpkg"
    return path, layer


def _open_file(path: Path, layer: str | None, layers: tuple[str, ...], reading: Reading) -> Raw:
    if path.is_dir():
        return read_layer(path, layer, layers, reading)
    if is_raster(path):
        if layers[:1] != ("settlements",):
            raise bad_input(
                "{name}: this is a raster, and a table or a layer is needed.", name=path.name
            )
        return read_population(path)
    start, suffix = first_bytes(path), Path(path.name.lower().removesuffix(".gz")).suffix
    if start.startswith(b"PAR1"):
        return read_parquet(path)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(path, layer, layers, reading, is_old=True)
    if path.suffix.lower() == ".dxf":
        return read_drawing(path, reading)
    if start.startswith(b"PK\x03\x04"):
        check_zip(path)
        with zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return read_workbook(path, layer, layers, reading)
        return read_layer(path, layer, layers, reading)
    if suffix == ".xls" and start.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
        raise bad_input(
            "{name}: not a workbook that can be read. Save it again as XLSX.", name=path.name
        )
    if is_xml(path):
        root = check_prolog(io.BytesIO(read_bytes(path)), path.name)
        if root == "quakeml":
            return read_quakeml(
                path, read_xml(path), as_picks=(layer or "".join(layers[:1])) == "picks"
            )
        if root == "nrml":
            return read_nrml(path, read_xml(path), as_rupture=layers[:1] == ("rupture",))
        if root == "shakemap_grid":
            raise bad_input(
                "{name}: this is a ShakeMap grid, not a table. Give it to scenario as --shakemap.",
                name=path.name,
            )
        return read_layer(path, layer, layers, reading)
    if suffix.endswith("json") and layers[:1] == ("rupture",) and (raw := read_rupture_json(path)):
        return raw
    if suffix == ".json" and start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"["):
        return _read_list(path)
    if raw := read_bulletin(path):
        return raw
    is_binary = b"\0" in start and not start.startswith((b"\xff\xfe", b"\xfe\xff"))
    is_mapinfo = suffix != ".tab" or start.lstrip().lower().startswith(b"!table")
    if suffix in _TEXT or not (is_binary or (suffix in _GDAL_TEXT and is_mapinfo)):
        return read_delimited(path, reading)
    if path.suffix.lower() == ".gz":
        raise bad_input(
            "{name}: only text tables and XML are read packed. Unpack it.", name=path.name
        )
    return read_layer(path, layer, layers, reading)


def _read_list(path: Path) -> Raw:
    """JSON with an object for each row, as InfraPy writes its detections."""
    try:
        rows = json.loads(read_bytes(path))
    except (ValueError, RecursionError) as error:
        raise bad_input("{name}: not valid JSON: {error}.", name=path.name, error=error) from error
    if not all(isinstance(row, dict) for row in rows):
        raise bad_input("{name}: the list must hold an object for each row.", name=path.name)
    frame = pd.DataFrame(rows).map(lambda c: json.dumps(c) if isinstance(c, list | dict) else c)
    return replace(from_frame(frame, path.name), files=[path], facts={"format": "JSON"})
