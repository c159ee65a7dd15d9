"""The job ``hazard``: how often each intensity is reached, and its maps."""

from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common import bad_input, some_of
from ..._common.arrays import Floats, Progress, no_progress
from ..._common.globe import unit_vectors
from ...io.columns import with_results
from ...io.table import Table
from ...maps.interpolate import inverse_distance
from ...risk import tau_of
from ...shaking import (
    LEVELS,
    TOP_INTENSITY,
    AllenEquation,
    Response,
    Sites,
    exceeding,
    falling,
    intensity_at,
)
from .._engine import Run, stage
from .._engine.options import HazardOptions
from .._shared.places import place_names
from ..declarations.planning import PERIODS
from ._annual import hazard_form, read_zoned_places
from ._ground import Framing, Ground, read_framing
from ._hazard import Hazard
from ._method import read_model
from ._settlements import Places

WRITTEN_LEVELS = np.flatnonzero((LEVELS >= 5) & (LEVELS <= 11) & (LEVELS % 0.5 == 0))
_NODES_AT_ONCE = 50_000


@dataclass(frozen=True)
class Inputs:
    """``site`` is the one whose hazard is to be taken apart, if the user has chosen it."""

    sites: Places
    hazard: Hazard
    framing: Framing
    site: int | None


@dataclass(frozen=True)
class Tables:
    """``rates`` go by (site, level) and ``intensities`` by (site, period).

    ``told`` are those intensities, with NaN where a hazard that starts at some level cannot tell.
    """

    sites: gpd.GeoDataFrame
    rates: Floats
    intensities: Floats
    told: Floats
    contributions: pd.DataFrame | None


def read(run: Run[HazardOptions]) -> Inputs:
    read_hazard, sites = hazard_form(run), read_zoned_places(run, "sites")
    model = read_model(run, run.options.model, with_losses=False).model
    if tau_of(model) and isinstance(model.equation, AllenEquation):
        # Its scatter is only that from place to place.
        model = replace(model, scatter=None, calibration=None)
    hazard, site = read_hazard(run, sites, model), run.options.site
    if site is not None and hazard.contributions is None:
        raise bad_input(
            "{flag} goes only with {other}.", flag="--site", other="--sources, --catalogue"
        )
    return Inputs(sites, hazard, read_framing(run), _named(sites.table, site) if site else None)


def _named(table: Table, site: str) -> int:
    found = np.flatnonzero(table.text("name").str.casefold() == site.strip().casefold())
    found = found if len(found) else np.flatnonzero(table.raw.rows.astype(str) == site.strip())
    if len(found) > 1:
        raise table.error(
            '--site: {label} has "{name}" in rows {rows}. Give one of those numbers.',
            name=site,
            rows=some_of(list(map(str, table.raw.rows[found]))),
        )
    if not len(found):
        raise table.error(
            '--site: {label} has no site called "{name}", and no such row.', name=site
        )
    return int(found[0])


def compute(inputs: Inputs) -> Tables:
    sites, hazard = inputs.sites, inputs.hazard
    with stage("Summing the hazard of sites", 0.05, 0.2) as progress:
        rates = sites.soil.mean(lambda soil: _rates(hazard, soil, progress))
    intensities = _intensities(hazard, rates)
    told = np.where((intensities == LEVELS[0]) & hazard.is_given, np.nan, intensities)
    columns = {f"rate_{LEVELS[level]:g}": rates[:, level] for level in WRITTEN_LEVELS}
    columns |= {f"intensity_{years}": told[:, k] for k, years in enumerate(PERIODS)}
    frame = with_results(sites.table, sites.where, columns | {"soil_in_rates": sites.soil.usual})
    return Tables(frame, rates, intensities, told, _contributions(inputs, intensities[:, 0]))


def _contributions(inputs: Inputs, intensities: Floats) -> pd.DataFrame | None:
    if inputs.hazard.contributions is None:
        return None
    site, sites = int(intensities.argmax()) if inputs.site is None else inputs.site, inputs.sites
    on_average_soil = intensities[site] - sites.soil.usual[site] - sites.wear[site]
    found = inputs.hazard.contributions(
        sites.where.lon[site], sites.where.lat[site], on_average_soil
    )
    found.insert(0, "site", place_names(sites.table.take(np.array([site])))[0])
    return found


def compute_grid(
    inputs: Inputs, own: Floats, ground: Ground, progress: Progress
) -> tuple[Floats, Floats]:
    """Each period's intensity at the nodes, and at the sites on the background's soil."""
    hazard, soil, where = inputs.hazard, inputs.sites.soil, inputs.sites.where
    under_signs = soil.at(where.lon, where.lat)
    at_sites = own
    if np.any(soil.usual != under_signs):
        at_sites = _intensities(hazard, _rates(hazard, under_signs))
    at_nodes = soil.at(ground.lon, ground.lat)
    if hazard.anywhere is None:
        known = ~np.isnan(own[:, 0])
        average = _intensities(hazard, _rates(hazard, np.zeros(len(own))))[known]
        between = inverse_distance(
            unit_vectors(where.lon[known], where.lat[known]),
            np.maximum(average, hazard.lowest - 1),
            unit_vectors(ground.lon, ground.lat),
        )
        return np.clip(between.round(9) + at_nodes[:, None], 1, TOP_INTENSITY), at_sites
    response, parts = _response(hazard), []
    for first in range(0, len(at_nodes), _NODES_AT_ONCE):
        part = slice(first, first + _NODES_AT_ONCE)
        nodes = Sites(ground.lon[part], ground.lat[part], at_nodes[part], 0 * at_nodes[part])

        def report(done: float, first: int = first, size: int = len(nodes.lon)) -> None:
            progress((first + done * size) / len(at_nodes))

        parts.append(_intensities(hazard, falling(hazard.anywhere(nodes, response, report))))
    return np.concatenate(parts), at_sites


def _rates(hazard: Hazard, soil: Floats, progress: Progress = no_progress) -> Floats:
    return falling(hazard.at_settlements(soil, _response(hazard), progress))


def _response(hazard: Hazard) -> Response:
    return exceeding(None if hazard.is_given else hazard.scatter)


def _intensities(hazard: Hazard, rates: Floats) -> Floats:
    return np.column_stack(
        [intensity_at(rates, years, stepped=hazard.is_stepped) for years in PERIODS]
    )
