"""The job ``tsunami-arrivals``: minutes from the source to the coast."""

from dataclasses import dataclass

import numpy as np

from ..._common import bad_input, marked
from ..._common.arrays import Floats
from ..._common.globe import wrap
from ...io.positions import Positions
from ...io.table import Table
from ...tsunami import Field, minutes_at, source_edge, travel_minutes
from .._engine import Run, stage, warn
from .._engine.options import TsunamiArrivalsOptions
from ._fields import open_bathymetry, read_heights, read_uplift

_MARGIN_DEGREES, _FAR_INLAND_KM = 8, 100
_NOTES = (
    marked("off the bathymetry"),
    marked("over 100 km inland"),
    marked("the sea cannot reach it"),
)


@dataclass(frozen=True)
class Inputs:
    """The source is the sea floor that moved by ``level_m``, or ``share`` of the peak, or more."""

    table: Table
    where: Positions
    uplift: Field
    heights: Field
    level_m: float
    share: float


@dataclass(frozen=True)
class Tables:
    columns: dict[str, np.ndarray]
    times: Field
    edge: Floats


def read(run: Run[TsunamiArrivalsOptions]) -> Inputs:
    table = run.table("points")
    where, uplift = run.positions(table), read_uplift(run)
    heights, level = _sea_and_level(run, uplift, where)
    return Inputs(table, where, uplift, heights, level, run.options.source_edge)


def compute(inputs: Inputs) -> Tables:
    where, uplift, heights = inputs.where, inputs.uplift, inputs.heights
    edge = source_edge(uplift, inputs.level_m)
    edge = edge[heights.at(*edge.T, order=0) < 0]
    with stage("Tracing the wave", 0.1, 0.65):
        times = travel_minutes(heights, np.abs(uplift.at(*heights.nodes)) >= inputs.level_m, edge)
    minutes, offshore, km = minutes_at(heights, times, where.lon, where.lat)
    is_off = np.isnan(heights.at(where.lon, where.lat, order=0))
    notes = np.select([is_off, km > _FAR_INLAND_KM, np.isnan(minutes)], _NOTES, "")
    minutes = np.where(notes == "", minutes, np.nan)
    columns = {"minutes": minutes, "minutes_offshore": np.minimum(minutes, offshore)}
    return Tables(columns | {"sea_distance": km, "note": notes.astype(object)}, times, edge)


def _sea_and_level(
    run: Run[TsunamiArrivalsOptions], uplift: Field, where: Positions
) -> tuple[Field, float]:
    """The heights about the source and the coast, and the least uplift within the source."""
    size, name = np.abs(np.nan_to_num(uplift.values)), run.inputs["uplift"]["name"]
    if not 0 < size.max() < 200:
        raise bad_input(
            "{name}: an uplift must be in metres, and not all zero. Its largest value is {most:g}.",
            name=name,
            most=size.max(),
        )
    core = [each[size >= size.max() / 2] for each in uplift.nodes]
    lon = np.r_[uplift.lon[[0, -1]], wrap(where.lon, core[0].mean())]
    lat = np.r_[uplift.lat[[0, -1]], where.lat]
    # Wide enough for a wave that goes round a land, or by way of deeper water.
    margin = max(_MARGIN_DEGREES, 0.3 * np.ptp(lon), 0.3 * np.ptp(lat))
    box = lon.min() - margin, lat.min() - margin, lon.max() + margin, lat.max() + margin
    heights = read_heights(open_bathymetry(run, run.options.bathymetry), box, np.transpose(core))
    level = run.options.source_edge * size[heights.at(*uplift.nodes, order=0) < 0].max(initial=0)
    if level < 1e-3 * run.options.source_edge * size.max():
        raise bad_input(
            "{name}: the source is on land. No sea floor of the bathymetry moved.", name=name
        )
    if max(size[[0, -1]].max(), size[:, [0, -1]].max()) >= level:
        warn("The source reaches the edge of {name}, so some times may be too late.", name=name)
    return heights, level
