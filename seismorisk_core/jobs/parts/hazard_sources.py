"""Hazard computed from earthquakes: sources, or a catalogue."""

from contextlib import nullcontext, suppress

import numpy as np

from ..._common.areas import sample
from ..._common.arrays import Floats, Progress
from ..._common.errors import InputError
from ..._common.language import tr
from ..._common.words import count, rounded
from ...io.times import decimal_years, has_time, read_times
from ...risk._model import LossModel
from ...shaking import REGIONS, IntensityEquation, to_ms
from ...shaking._sites import Response, Sites
from ...shaking._source_sum import sum_over_sources
from ...shaking._sources import MagnitudeLaw, PointSources, recurring_events
from ..context import Run
from .earthquakes import (
    Catalogue,
    check_magnitudes,
    converted,
    distance_to_hazard,
    read_catalogue,
    read_depths,
    read_scales,
    scales_to_convert,
)
from .hazard import Hazard
from .method import equation_of, scatter_of
from .settlements import Standing

_FAR_KM = 200
# Intensity changes over about a focal depth, which sets how finely a polygon is cut.
_CELL_PER_DEPTH, _FINEST_CELL_KM, _SETTLEMENT_CELL_KM = 0.8, 3.0, 6.0


def from_sources(run: Run, settlements: Standing, model: LossModel) -> Hazard:
    table = run.table("sources")
    where = run.positions("sources", table)
    rate, b_value = table.numbers("rate", 0), table.numbers("b_value", 0, 5)
    mmin, mmax, scales = table.numbers("mmin"), table.numbers("mmax"), read_scales(table)
    check_magnitudes(table, "mmin", mmin, scales)
    check_magnitudes(table, "mmax", mmax, scales)
    table.refuse(mmax < mmin, "mmax", tr("is less than mmin."))
    depth = read_depths(run, table)
    scales = scales_to_convert(run, table.label, scales)
    laws: dict[tuple[float, float, float, str], int] = {}
    keys = zip(b_value, mmin, mmax, scales, strict=True)
    law = np.array([laws.setdefault(key, len(laws)) for key in keys])
    points = sample(where.shapes, np.maximum(_CELL_PER_DEPTH * depth, _FINEST_CELL_KM))
    sources = PointSources(
        points.lon,
        points.lat,
        depth[points.owner],
        rate[points.owner] * points.weight,
        np.zeros(len(points.owner)),
        law[points.owner],
        [MagnitudeLaw(*key) for key in laws],
    )
    run.assume(
        tr(
            "The hazard is {sources}, with {rate} earthquakes a year in all, of magnitude "
            "{least:.3g} to {most:.3g}. Each follows a doubly truncated Gutenberg–Richter law. "
            "Earthquakes elsewhere are left out.",
            sources=count(len(table), "source"),
            rate=rounded(rate.sum()),
            least=mmin.min(),
            most=mmax.max(),
        )
    )
    return _hazard(
        run, settlements, model, sources, table.label, count(len(table), "seismic source")
    )


def from_catalogue(run: Run, settlements: Standing, model: LossModel) -> Hazard:
    catalogue = read_catalogue(run)
    keep, where, label = catalogue.natural, catalogue.where, catalogue.table.label
    years = _length(run, catalogue)
    scales = scales_to_convert(run, label, catalogue.scales[keep])
    ms = converted(to_ms, catalogue.magnitude[keep], scales)
    sources = recurring_events(
        where.lon[keep], where.lat[keep], catalogue.depth_km[keep], ms, years
    )
    events = count(len(ms), "earthquake")
    run.assume(
        tr(
            "Each of {events} recurs in the same place once in {years:,.4g} years. Places that "
            "were quiet in that time look safer than they are; the job catalogue smooths this "
            "out.",
            events=events,
            years=years,
        )
    )
    return _hazard(
        run,
        settlements,
        model,
        sources,
        label,
        tr("{events} of {years:,.4g} years", events=events, years=years),
    )


def _length(run: Run, catalogue: Catalogue) -> float:
    table, years = catalogue.table, run["years"]
    span = 0.0
    # With --years, the times only serve as a check, and need not be readable.
    with suppress(InputError) if years else nullcontext():
        span = float(np.ptp(decimal_years(read_times(table)))) if has_time(table) else 0
    if years is not None:
        if span > 1.1 * years or (len(table) >= 10 and 0 < span < years / 2):
            run.warn(
                tr(
                    "--years is {years:g}, but {label} spans {span:,.4g} years. Risk goes as 1 / "
                    "years.",
                    years=years,
                    label=table.label,
                    span=span,
                )
            )
        return years
    if span == 0:
        raise InputError(
            tr("{label}: its length is not known. Give it with --years.", label=table.label)
        )
    run.warn(
        tr(
            "No --years was given, so the time that {label} spans was used: {span:,.4g}.",
            label=table.label,
            span=span,
        )
    )
    return span


def _hazard(
    run: Run,
    settlements: Standing,
    model: LossModel,
    sources: PointSources,
    label: str,
    description: str,
) -> Hazard:
    distance = distance_to_hazard(
        settlements.where.lon, settlements.where.lat, sources.lon, sources.lat, label
    )
    if far := int(np.sum(distance > _FAR_KM)):
        run.warn(
            tr(
                "{label} has nothing within {distance} km of {places}. If it does not cover them, "
                "their risk is too low.",
                label=label,
                distance=_FAR_KM,
                places=count(far, run.noun),
            )
        )
    points = sample(settlements.where.shapes, _SETTLEMENT_CELL_KM)

    def shaken_by(equation: IntensityEquation, scatter: float) -> Hazard:
        def anywhere(sites: Sites, response: Response, progress: Progress) -> Floats:
            return sum_over_sources(sources, equation, sites, response, progress, run.mapper)

        def at_settlements(soil: Floats, response: Response, progress: Progress) -> Floats:
            sites = Sites(
                points.lon, points.lat, soil[points.owner], settlements.wear[points.owner]
            )
            return points.mean(anywhere(sites, response, progress))

        return Hazard(description, at_settlements, anywhere, scatter=scatter, under=under)

    def under(other: LossModel) -> Hazard:
        return shaken_by(other.equation or REGIONS["average"], other.scatter)

    return shaken_by(equation_of(run, model), scatter_of(run, model))
