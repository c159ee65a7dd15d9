"""Hazard computed from earthquakes: sources, or a catalogue."""

from contextlib import nullcontext, suppress

import numpy as np

from ... import shaking
from ..._common import InputError, count, rounded, tr
from ..._common.areas import sample
from ..._common.arrays import Floats, Progress
from ...io.table import Table
from ...io.times import decimal_years, has_time, read_times
from ...risk import LossModel
from .._engine import Run, assume, in_pieces, warn
from .._shared.places import row_noun
from .._shared.sizes import check_magnitudes, read_depths, read_scales
from ._catalogues import distance_to_hazard, read_catalogue, scales_to_convert
from ._hazard import HasAnyHazard, Hazard
from ._method import read_attenuation
from ._settlements import Places

_FAR_KM = 200
# Intensity changes over about a focal depth, which sets how finely a polygon is cut.
_CELL_PER_DEPTH, _FINEST_CELL_KM, _SETTLEMENT_CELL_KM = 0.8, 3.0, 6.0


def from_sources(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    table = run.table("sources")
    where = run.positions(table)
    rate, b_value = table.numbers("rate", 0), table.numbers("b_value", 0, 5)
    mmin, mmax, scales = table.numbers("mmin"), table.numbers("mmax"), read_scales(table)
    check_magnitudes(table, "mmin", mmin, scales)
    check_magnitudes(table, "mmax", mmax, scales)
    table.refuse(mmax < mmin, "mmax", "is less than mmin.")
    depth = read_depths(table, run.options.default_depth)
    scales = scales_to_convert(table.label, scales, run.options.as_ms)
    laws: dict[tuple[float, float, float, str], int] = {}
    keys = zip(b_value, mmin, mmax, scales, strict=True)
    law = np.array([laws.setdefault(key, len(laws)) for key in keys])
    points = sample(where.shapes, np.maximum(_CELL_PER_DEPTH * depth, _FINEST_CELL_KM))
    owner, sized_by = points.owner, [shaking.MagnitudeLaw(*key) for key in laws]
    rates, no_ms = rate[owner] * points.weight, np.zeros(len(owner))
    sources = shaking.PointSources(
        points.lon, points.lat, depth[owner], rates, no_ms, law[owner], sized_by
    )
    assume(
        "The hazard is {sources}, with {rate} earthquakes a year in all, of magnitude "
        "{least:.3g} to {most:.3g}. Each follows a doubly truncated Gutenberg–Richter law. "
        "Earthquakes elsewhere are left out.",
        sources=count(len(table), "source"),
        rate=rounded(rate.sum()),
        least=mmin.min(),
        most=mmax.max(),
    )
    return _hazard(
        run, settlements, model, sources, table.label, count(len(table), "seismic source")
    )


def from_catalogue(run: Run[HasAnyHazard], settlements: Places, model: LossModel) -> Hazard:
    catalogue = read_catalogue(run, run.options.default_depth)
    keep, where, label = catalogue.natural, catalogue.where, catalogue.table.label
    years = _length(catalogue.table, run.options.years)
    scales = scales_to_convert(label, catalogue.scales[keep], run.options.as_ms)
    ms = shaking.converted(shaking.to_ms, catalogue.magnitude[keep], scales)
    sources = shaking.recurring_events(
        where.lon[keep], where.lat[keep], catalogue.depth_km[keep], ms, years
    )
    events = count(len(ms), "earthquake")
    assume(
        "Each of {events} recurs in the same place once in {years:,.4g} years. Places that were "
        "quiet in that time look safer than they are; the job catalogue smooths this out.",
        events=events,
        years=years,
    )
    description = tr("{events} of {years:,.4g} years", events=events, years=years)
    return _hazard(run, settlements, model, sources, label, description)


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
    run: Run[HasAnyHazard],
    settlements: Places,
    model: LossModel,
    sources: shaking.PointSources,
    label: str,
    description: str,
) -> Hazard:
    distance = distance_to_hazard(
        settlements.where.lon, settlements.where.lat, sources.lon, sources.lat, label
    )
    if far := int(np.sum(distance > _FAR_KM)):
        warn(
            "{label} has nothing within {distance} km of {places}. If it does not cover them, "
            "their risk is too low.",
            label=label,
            distance=_FAR_KM,
            places=count(far, row_noun(settlements.table)),
        )
    points = sample(settlements.where.shapes, _SETTLEMENT_CELL_KM)

    def shaken_by(attenuation: shaking.Attenuation) -> Hazard:
        def anywhere(
            sites: shaking.Sites, response: shaking.Response, progress: Progress
        ) -> Floats:
            return shaking.sum_over_sources(
                sources, attenuation, sites, response, progress, in_pieces
            )

        def at_settlements(soil: Floats, response: shaking.Response, progress: Progress) -> Floats:
            sites = shaking.Sites(
                points.lon, points.lat, soil[points.owner], settlements.wear[points.owner]
            )
            return points.mean(anywhere(sites, response, progress))

        return Hazard(
            description, at_settlements, anywhere, scatter=attenuation.scatter, under=shaken_by
        )

    return shaken_by(read_attenuation(run, model))
