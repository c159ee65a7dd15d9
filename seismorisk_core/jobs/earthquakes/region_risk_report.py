"""What the job ``region-risk`` shows: all that ``risk`` does, and the sources."""

from dataclasses import replace

import geopandas as gpd

from ..._common import tr
from ...maps import qml
from .._engine import Layer, Report
from . import risk_report
from .region_risk import Inputs
from .risk import Tables


def present(inputs: Inputs, tables: Tables) -> Report:
    report, sources = risk_report.present(inputs.of_risk, tables), inputs.sources
    points = gpd.points_from_xy(sources["lon"], sources["lat"], crs=4326)
    layer = Layer(gpd.GeoDataFrame(sources, geometry=points), qml.dots_style(), as_table=True)
    title = tr("Seismic risk: a first look")
    return replace(
        report,
        title=f"{inputs.name}. {title}" if inputs.name else title,
        layers={**report.layers, "sources": layer},
    )
