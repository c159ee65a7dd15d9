"""Hazard computed from earthquakes: sources, or a catalogue."""

from contextlib import nullcontext, suppress
from functools import partial

import numpy as np
import pandas as pd

from ... import shaking
from ..._common import InputError, count, tr
from ..._common.areas import sample
from ..._common.arrays import Floats, Progress
from ...io.table import Table
from ...io.times import decimal_years, has_time, read_times
from ...risk import LossModel, spread_cities
from .._engine import Run, assume, in_pieces, warn
from .._shared.places import place_names, row_noun
from ._attenuation import read_attenuation
from ._catalogues import distance_to_hazard, read_catalogue, scales_to_convert, warn_of_large
from ._hazard import HasAnyHazard, Hazard
from ._settlements import Places
from ._sources import Sources, read_sources
from ._world_sources import FIRST_LOOK, LABEL

_FAR_KM = 200
_SETTLEMENT_CELL_KM = 6.0


def from_sources(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    attenuation = read_attenuation(run, model)
    sources, label = read_sources(run, attenuation, settlements.where)
    assume("Earthquakes outside these sources are left out.")
    description = count(len(sources.names), "seismic source")
    if label == tr(LABEL):
        description = tr("the world's smoothed seismicity")
    return _hazard(settlements, attenuation, sources, label, description, tr(LABEL) in label)


def from_catalogue(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    attenuation = read_attenuation(run, model)
    catalogue = read_catalogue(run, run.options.default_depth)
    keep, where, label = catalogue.natural, catalogue.where, catalogue.table.label
    years, magnitude = _length(catalogue.table, run.options.years), catalogue.magnitude[keep]
    scales = scales_to_convert(label, catalogue.scales[keep], run.options.as_ms, attenuation.scale)
    warn_of_large(attenuation, magnitude, scales)
    law, sizes = pd.MultiIndex.from_arrays([magnitude, scales]).factorize()
    laws = [shaking.MagnitudeLaw(0, size, size, scale) for size, scale in sizes]
    lon, lat, depth = where.lon[keep], where.lat[keep], catalogue.depth_km[keep]
    points = shaking.PointSources(lon, lat, depth, np.full(len(law), 1 / years), law, laws, True)
    sources = Sources(
        points, [], place_names(catalogue.table), np.flatnonzero(keep), np.c_[lon, lat]
    )
    events = count(len(law), "earthquake")
    assume(
        "Each of {events} recurs in the same place once in {years:,.4g} years. Places that were "
        "quiet in that time look safer than they are; the job catalogue smooths this out.",
        events=events,
        years=years,
    )
    description = tr("{events} of {years:,.4g} years", events=events, years=years)
    return _hazard(settlements, attenuation, sources, label, description)


def _length(table: Table, years: float | None) -> float:
    span = 0.0
    # With --years, the times only serve as a check, and need not be readable.
    with suppress(InputError) if years else nullcontext():
        span = float(np.ptp(decimal_years(read_times(table)))) if has_time(table) else 0
    if years is not None:
        if span > 1.1 * years or (len(table) >= 10 and 0 < span < years / 2):
            table.warn(
                "--years is {years:g}, but {label} spans {span:,.4g} years. Risk goes as 1 / "
                "years.",
                years=years,
                span=span,
            )
        return years
    if span == 0:
        raise table.error("{label}: its length is not known. Give it with --years.")
    table.warn(
        "No --years was given, so the time that {label} spans was used: {span:,.4g}.", span=span
    )
    return span


def _hazard(
    settlements: Places,
    first: shaking.Attenuation,
    sources: Sources,
    label: str,
    description: str,
    is_built_in: bool = False,
) -> Hazard:
    where = settlements.where
    distance = distance_to_hazard(
        where.lon, where.lat, sources.spots[:, 0], sources.spots[:, 1], label
    )
    if far := int(np.sum(distance > _FAR_KM)):
        warn(
            "{label} has nothing within {distance} km of {places}. If it does not cover them, "
            "their risk is too low.",
            label=label,
            distance=_FAR_KM,
            places=count(far, row_noun(settlements.table)),
        )
    spots, names = sample(where.shapes, _SETTLEMENT_CELL_KM), np.array(sources.names, object)
    faults = list(
        zip(names[sources.owners[len(sources.points.lon) :]], sources.faults, strict=True)
    )

    def shaken_by(attenuation: shaking.Attenuation, city_people: Floats) -> Hazard:
        anywhere, points = partial(_summed, sources, attenuation), spread_cities(spots, city_people)

        def at_settlements(soil: Floats, response: shaking.Response, progress: Progress) -> Floats:
            sites = shaking.Sites(
                points.lon, points.lat, soil[points.owner], settlements.wear[points.owner]
            )
            return points.mean(anywhere(sites, response, progress))

        def contributions(lon: float, lat: float, level: float) -> pd.DataFrame:
            found = shaking.contributions(
                sources.points, sources.faults, sources.owners, attenuation, (lon, lat), level
            )
            return found.assign(source=names[found["source"]])

        by_allen = tr("{hazard}, under Allen's equation", hazard=description)
        return Hazard(
            by_allen if attenuation.is_allen else description,
            at_settlements,
            anywhere,
            scatter=attenuation.steady_scatter,
            under=shaken_by,
            sources=(sources, attenuation),
            contributions=contributions,
            faults=faults,
            caution=tr(FIRST_LOOK) if is_built_in else "",
        )

    return shaken_by(first, 0 * where.lon)


def _summed(
    sources: Sources,
    attenuation: shaking.Attenuation,
    sites: shaking.Sites,
    response: shaking.Response,
    progress: Progress,
) -> Floats:
    share = 0.5 if sources.faults and sources.points.laws else float(not sources.faults)
    total = shaking.sum_over_sources(
        sources.points, attenuation, sites, response, lambda done: progress(share * done), in_pieces
    )
    if sources.faults:
        total += shaking.sum_over_faults(
            sources.faults,
            attenuation,
            sites,
            response,
            lambda done: progress(share + (1 - share) * done),
            in_pieces,
        )
    return total
