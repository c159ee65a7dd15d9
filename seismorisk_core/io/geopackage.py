"""Layers, with their QGIS styles, in one GeoPackage."""

import sqlite3
import warnings
from collections.abc import Mapping
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
from pandas.api.types import infer_dtype
from pyogrio.errors import DataLayerError, DataSourceError

from .columns import free_name

# Newer versions draw a warning from the GDAL of QGIS 3.22.
_VERSION = {"VERSION": "1.2"}
_WAITS = "OGR_SQLITE_SYNCHRONOUS"
_MANY = 5000


def write_geopackage(
    path: Path, layers: Mapping[str, pd.DataFrame], styles: Mapping[str, str]
) -> None:
    """Add the layers in order. ``styles`` holds the QML of any of the file's layers."""
    before = pyogrio.get_gdal_config_option(_WAITS)
    # Half of the time would go in waiting for the disk, for a file that is not yet in its place.
    pyogrio.set_gdal_config_options({_WAITS: False})
    try:
        for name, frame in layers.items():
            _write_layer(path, name, frame)
        if styles:
            with closing(sqlite3.connect(path)) as base:
                query = "SELECT table_name, column_name FROM gpkg_geometry_columns"
                columns = dict(base.execute(query))
            rows = [_style_row(name, columns.get(name, ""), qml) for name, qml in styles.items()]
            pyogrio.write_dataframe(
                pd.DataFrame(rows), path, "layer_styles", layer_options={"FID": "id"}
            )
    except (DataSourceError, DataLayerError) as error:
        # Most often a full disk; the result folder words the message.
        raise OSError(str(error)) from error
    finally:
        pyogrio.set_gdal_config_options({_WAITS: before})


def _write_layer(path: Path, name: str, frame: pd.DataFrame) -> None:
    # The user's own "fid" or "geom" must stay an ordinary column.
    options = {"FID": free_name("fid", frame.columns, "_")}
    kind = {}
    if isinstance(frame, gpd.GeoDataFrame):
        options["GEOMETRY_NAME"] = free_name("geom", frame.columns, "_")
        if frame.empty:
            kind = {"geometry_type": frame.attrs.get("geometry_type", "Unknown")}
    with warnings.catch_warnings():
        # A mine's own grid has no CRS, and that is meant.
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.write_dataframe(
            frame,
            path,
            name,
            driver="GPKG",
            dataset_options=_VERSION,
            layer_options=options,
            use_arrow=_suits_arrow(frame),
            **kind,
        )


def _suits_arrow(frame: pd.DataFrame) -> bool:
    """It is quicker for many rows. It writes times and mixed columns otherwise, so not those."""
    if len(frame) < _MANY or pyogrio.__gdal_version__ < (3, 8) or not find_spec("pyarrow"):
        return False
    return all(
        cells.dtype.kind in "bif"
        or cells.dtype.name == "geometry"
        or infer_dtype(cells) == "string"
        for _, cells in frame.items()
    )


def _style_row(layer: str, geometry_column: str, qml: str) -> dict[str, object]:
    # QGIS ignores a row whose schema is NULL or whose geometry column is wrong.
    return {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": layer,
        "f_geometry_column": geometry_column,
        "styleName": layer,
        "styleQML": qml,
        "styleSLD": "",
        "useAsDefault": True,
        "description": "SeismoRisk",
        "owner": "",
        "ui": "",
        "update_time": "",
    }
