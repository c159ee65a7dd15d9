"""The job ``recurrence``: the law of event sizes, and the density of events and of energy."""

from dataclasses import dataclass

import numpy as np
from pyproj import CRS

from ..._common import count, tr
from ..._common.arrays import Floats
from ...io.local import has_points, mine_crs, read_points
from ...maps.density import density_grid
from ...maps.grid import Grid
from ...mine import Law, fit_laws, least_complete
from .._engine import Run
from .._engine.options import RecurrenceOptions
from ._events import has_energy, read_energy, usable_events
from ._workings import NO_WORKINGS, Workings, read_workings


@dataclass(frozen=True)
class Inputs:
    """``weights`` has those of each map of density, which needs the ``points`` in plan."""

    sizes: Floats
    unit: str
    min_size: float | None
    remark: str
    points: Floats
    weights: dict[str, Floats]
    smoothing_m: float
    crs: CRS | None
    workings: Workings


@dataclass(frozen=True)
class Tables:
    """The likeliest law comes first."""

    laws: list[Law]
    grid: Grid | None


def read(run: Run[RecurrenceOptions]) -> Inputs:
    options = run.options
    table, remark = usable_events(
        run.table("events", [options.size] if options.size else [], "--size", "size")
    )
    by_size = options.size is not None or ("size" in table and not has_energy(run, table))
    sizes = table.numbers("size", 0) if by_size else read_energy(run, table)
    unit = table.columns["size"].name if by_size else tr("Energy, J")
    if zeros := int(np.sum(sizes == 0)):
        table.warn(
            "{label}: {events} of size 0 left out of the fits.", events=count(zeros, "event")
        )
    if zeros == len(sizes):
        raise table.error("{label}: every size is 0.")
    crs, points, weights, workings = None, np.empty((0, 2)), {}, NO_WORKINGS
    if has_points(table):
        crs = mine_crs(table, run.crs)
        points = read_points(table, crs, need_z=False)[:, :2]
        workings, weights["density"] = read_workings(run, crs, points), np.ones(len(points))
        if has_energy(run, table) and (energy := read_energy(run, table)).any():
            weights["energy_density"] = energy
    else:
        table.warn("{label} has no x and y, so there is no map of density.")
    return Inputs(
        sizes, unit, options.min_size, remark, points, weights, options.smoothing, crs, workings
    )


def compute(inputs: Inputs) -> Tables:
    sizes = inputs.sizes
    laws = fit_laws(sizes, inputs.min_size or least_complete(sizes[sizes > 0]))
    return Tables(laws, density_grid(inputs.points, inputs.smoothing_m) if inputs.weights else None)
