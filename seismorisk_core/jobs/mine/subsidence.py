"""The job ``subsidence``: benchmarks that have slowed, beside the energy released."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from ..._common import count
from ..._common.arrays import Floats
from ...io.local import has_points, layer_of, mine_crs, read_points
from ...io.table import Table
from ...io.times import Times, iso, read_times
from ...mine import DAY, first_active, mean_rates, movement, rank_correlation
from .._engine import Run
from .._engine.options import SubsidenceOptions
from ._criteria import read_criteria
from ._events import read_energy, typed_time, usable_events


@dataclass(frozen=True)
class Series:
    """One benchmark's surveys in order. ``row`` is its last in the table."""

    name: str
    time: Times
    mm: Floats
    row: int

    def since(self, start: np.datetime64) -> tuple[Floats, Floats]:
        return (self.time - start) / DAY, self.mm


@dataclass(frozen=True)
class Inputs:
    """``edges`` bound the periods, and ``energy`` is that of each. ``points`` may be unknown."""

    series: list[Series]
    points: Floats | None
    crs: CRS | None
    edges: Times
    energy: Floats
    remark: str
    survey_error_mm: float
    slowed_share: float
    active_from: np.datetime64 | None


@dataclass(frozen=True)
class Tables:
    benchmarks: pd.DataFrame
    periods: pd.DataFrame
    active_from: np.datetime64
    correlations: dict[str, float]


def read(run: Run[SubsidenceOptions]) -> Inputs:
    share, table = read_criteria(run).slowed_share, run.table("surveys")
    series, points, crs = _read_series(table), None, None
    if has_points(table):
        crs, last = mine_crs(table, run.crs), table.take(np.array([s.row for s in series]))
        points = read_points(last, crs, need_z=False)[:, :2]
    # The periods go by the dates of the benchmark that was surveyed most often.
    edges = max(series, key=lambda s: len(s.time)).time
    energy, remark = _read_energy(run, edges)
    active = typed_time(run.options.active_from, "--active-from", run.reading)
    return Inputs(
        series, points, crs, edges, energy, remark, run.options.survey_error, share, active
    )


def compute(inputs: Inputs) -> Tables:
    series, edges, points = inputs.series, inputs.edges, inputs.points
    frame = pd.DataFrame(
        {"benchmark": s.name, "surveys": len(s.mm), "time": iso(s.time)[-1], "subsidence": s.mm[-1]}
        | asdict(movement(*s.since(s.time[0]), inputs.survey_error_mm, inputs.slowed_share))
        for s in series
    )
    if points is not None:
        frame = frame.assign(x=points[:, 0], y=points[:, 1])
        frame = layer_of(frame, shapely.points(points), inputs.crs, "Point")
    lengths = np.diff(edges) / DAY
    rates = mean_rates([s.since(edges[0]) for s in series], np.append(0, np.cumsum(lengths)))
    active = edges[first_active(rates)] if inputs.active_from is None else inputs.active_from
    phase, daily = np.where(edges[:-1] < active, "early", "active"), inputs.energy / lengths
    periods = {"start": iso(edges[:-1]), "end": iso(edges[1:]), "rate": rates}
    periods |= {"energy": inputs.energy, "energy_per_day": daily, "phase": phase}
    correlations = {
        p: rank_correlation(rates[phase == p], daily[phase == p]) for p in ("early", "active")
    }
    return Tables(frame, pd.DataFrame(periods), active, correlations)


def _read_series(table: Table) -> list[Series]:
    role = "name" if "name" in table and "benchmark" not in table else "benchmark"
    names, time = table.filled_text(role), read_times(table)
    mm = (
        -1000 * table.numbers("z")
        if "z" in table and "subsidence" not in table
        else table.numbers("subsidence")
    )
    rows = pd.DataFrame({"name": names, "time": time})
    table.refuse(rows.duplicated().to_numpy(), role, "has two surveys at one time. Remove one.")
    series = []
    for name, own in rows.groupby("name", sort=False):
        index = own.sort_values("time").index.to_numpy()
        series.append(Series(name, time[index], mm[index] - mm[index[0]], index[-1]))
    if max(len(s.mm) for s in series) < 2:
        raise table.error("{label}: no benchmark has two surveys, so there is no rate.")
    return series


def _read_energy(run: Run[SubsidenceOptions], edges: Times) -> tuple[Floats, str]:
    """That of each period, and a sentence on the events that were left out."""
    if run.options.events is None:
        return np.full(len(edges) - 1, np.nan), ""
    table, remark = usable_events(run.table("events"))
    period, every = np.searchsorted(edges, read_times(table)), np.arange(1, len(edges))
    energy = np.bincount(period, read_energy(run, table), len(edges) + 1)[1:-1]
    # A period outside the record is unknown, not quiet.
    unknown = (every < period.min()) | (every > period.max())
    if unknown.all():
        raise table.error("{label}: no event lies between the first and the last survey.")
    if unknown.any():
        table.warn(
            "{label} does not cover {periods}, whose energy is left empty.",
            periods=count(int(unknown.sum()), "period"),
        )
    return np.where(unknown, np.nan, energy), remark
