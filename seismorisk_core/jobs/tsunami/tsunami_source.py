"""The job ``tsunami-source``: a fault from GNSS offsets, and the lift of the sea floor."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import tsunami
from ..._common import bad_input, tr
from ..._common.arrays import Floats
from .._engine import Run, stage
from .._engine.options import TsunamiSourceOptions
from ._fields import Bathymetry, is_sea_on_the_map, open_bathymetry, read_heights
from ._offsets import COMPONENTS, IN_MILLIMETRES, Stations, read_offsets

_LARGEST_MW, _LARGEST_SLIP_M, _LARGEST_NOISE_M = 9.65, 100, 1.0


@dataclass(frozen=True)
class Inputs:
    """The ``hypocentre`` and the ``magnitude`` are the seismic network's first ones."""

    stations: Stations
    hypocentre: tuple[float, float, float]
    magnitude: float | None
    bathymetry: Bathymetry | None
    is_point: bool
    threshold: float
    seed: int


@dataclass(frozen=True)
class SeaFloor:
    """Its ``uplift``, the ``water`` that it moved, and whether the bathymetry covers it all."""

    uplift: tsunami.Field
    water: dict[str, float]
    is_covered: bool


@dataclass(frozen=True)
class Tables:
    """``columns`` go by station, as does the ``modelled`` offset. With no source, no ``sea``."""

    found: tsunami.Inversion
    solutions: pd.DataFrame
    curves: dict[str, tuple[Floats, Floats]]
    modelled: Floats
    columns: dict[str, np.ndarray]
    sea: SeaFloor | None


def read(run: Run[TsunamiSourceOptions]) -> Inputs:
    options, stations = run.options, read_offsets(run)
    bathymetry = None if options.bathymetry is None else open_bathymetry(run, options.bathymetry)
    first = (options.lon, options.lat, options.depth), options.magnitude
    return Inputs(
        stations, *first, bathymetry, options.point_source, options.threshold, options.seed
    )


def compute(inputs: Inputs) -> Tables:
    stations, where, is_point = inputs.stations, inputs.stations.where, inputs.is_point
    with stage("Searching for the fault", 0.05, 0.3):
        found = tsunami.invert(stations.offsets, *inputs.hypocentre, is_point)
    _check_size(stations, found)
    is_gross = np.zeros_like(stations.used)
    is_gross[stations.used] = found.is_gross
    used = stations.used & ~is_gross
    modelled = [
        tsunami.surface_displacement(f, where.lon, where.lat, point_source=is_point)
        for f in found.faults
    ]
    misses = [stations.every.metres - each for each in modelled]
    with stage("Resampling", 0.3, 0.6):
        solutions, curves = tsunami.solutions_of(found, inputs.seed), tsunami.profiles(found)
    solutions["rms"] = [np.sqrt(np.nanmean(each[used] ** 2)) for each in misses]
    shown = modelled[0] if found.is_resolved else np.full_like(modelled[0], np.nan)
    columns = {f"{name}_model": column for name, column in zip(COMPONENTS, shown.T, strict=True)}
    residual = np.linalg.norm(np.nan_to_num(misses[0]), axis=1)
    residual[np.isnan(misses[0]).all(axis=1)] = np.nan
    columns |= {"residual": residual, "used": used, "outlier": is_gross}
    sea = _sea_floor(found.faults[0], inputs.bathymetry) if found.is_resolved else None
    return Tables(found, solutions, curves, shown, columns, sea)


def _check_size(stations: Stations, found: tsunami.Inversion) -> None:
    fault, label = found.faults[0], stations.table.label
    is_loud = np.nanmedian(np.abs(stations.offsets.metres)) > _LARGEST_NOISE_M
    is_huge = fault.mw > _LARGEST_MW or fault.slip_m > _LARGEST_SLIP_M
    if is_huge if found.is_resolved else is_loud:
        raise bad_input(
            "{label}: no earthquake near this epicentre gives offsets as large as these, in "
            "metres. {remedy}",
            label=label,
            remedy=tr(IN_MILLIMETRES),
        )


def _sea_floor(fault: tsunami.Fault, bathymetry: Bathymetry | None) -> SeaFloor:
    grid, heights = tsunami.grid_about(fault), None
    is_sea, unknown = np.zeros(grid.nodes[0].shape, bool), np.ones(grid.nodes[0].shape, bool)
    if bathymetry:
        box = grid.lon[0] - 1, grid.lat[-1] - 1, grid.lon[-1] + 1, grid.lat[0] + 1
        heights = read_heights(bathymetry, box, tsunami.outline(fault)).at(*grid.nodes)
        is_sea, unknown = heights < 0, np.isnan(heights)
    if unknown.any():
        is_sea[unknown] = is_sea_on_the_map(*(each[unknown] for each in grid.nodes))
    uplift = tsunami.uplift_of(fault, grid, heights)
    return SeaFloor(uplift, tsunami.water_moved(uplift, is_sea), not unknown.any())
