"""Layers, with their QGIS styles, in one GeoPackage."""

import warnings
from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from .columns import free_name

# Newer versions draw a warning from the GDAL of QGIS 3.22.
_VERSION = {"VERSION": "1.2"}
_WAITS = "OGR_SQLITE_SYNCHRONOUS"


def write_geopackage(
    path: Path, layers: Mapping[str, pd.DataFrame], styles: Mapping[str, str]
) -> None:
    """Write the layers in order. ``styles`` holds the QML of those that have one."""
    rows, before = [], pyogrio.get_gdal_config_option(_WAITS)
    # Half of the time would go in waiting for the disk, for a file that is not yet in its place.
    pyogrio.set_gdal_config_options({_WAITS: False})
    try:
        for name, frame in layers.items():
            geometry_column = _write_layer(path, name, frame)
            if name in styles:
                rows.append(_style_row(name, geometry_column, styles[name]))
        if rows:
            table = pd.DataFrame(rows)
            pyogrio.write_dataframe(table, path, "layer_styles", layer_options={"FID": "id"})
    except (DataSourceError, DataLayerError) as error:
        # Most often a full disk; the result folder words the message.
        raise OSError(str(error)) from error
    finally:
        pyogrio.set_gdal_config_options({_WAITS: before})


def _write_layer(path: Path, name: str, frame: pd.DataFrame) -> str:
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
            **kind,
        )
    return options.get("GEOMETRY_NAME", "")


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
