"""The job ``fit-intensity``: Shebalin's equation from surveyed intensities."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ... import shaking
from ..._common import InputError, bad_input, count
from ..._common.arrays import Floats, Ints
from ..._common.globe import distance_km
from ...io.columns import joined, with_results
from ...io.positions import Positions, has_position
from ...io.table import Table
from ...risk import LossModel
from .._engine import Run, stage
from .._engine.options import FitIntensityOptions
from .._shared.sizes import read_depths, read_magnitudes
from ._attenuation import read_equation
from ._catalogues import scales_to_convert
from ._method import read_model
from ._observations import read_intensities

_TERMS = ("b", "nu", "c", "scatter")
_FURTHEST_KM = 3000


@dataclass(frozen=True)
class Inputs:
    """Each row's ``event`` counts among the ``labels``. The terms to ``keep`` are not fitted."""

    table: Table
    where: Positions | None
    event: Ints
    labels: list[str]
    ms: Floats
    range_km: Floats
    observed: Floats
    model: LossModel
    start: shaking.IntensityEquation
    keep: list[str]


@dataclass(frozen=True)
class Tables:
    """``start_bias`` is how far above the surveys the starting equation runs, in points."""

    observations: pd.DataFrame
    events: pd.DataFrame
    coefficients: pd.DataFrame
    equation: shaking.IntensityEquation
    scatter: float
    start_bias: float


def read(run: Run[FitIntensityOptions]) -> Inputs:
    options, keep = run.options, [name.lower() for name in run.options.keep or ()]
    if set(keep) - {"b", "nu"}:
        raise bad_input("--keep takes b, nu or b,nu.")
    model = read_model(run, options.model, with_losses=False).model
    start = replace(read_equation(run, model, is_start=True), least_depth_km=0)
    table = run.table("observations")
    where = run.positions(table) if has_position(table) else None
    observed, distance = read_intensities(table), _distance(table, where)
    magnitude, scales = read_magnitudes(table, required=True, default=options.magnitude_type or "")
    ms = shaking.converted(
        shaking.to_ms, magnitude, scales_to_convert(table.label, scales, options.as_ms, "Ms")
    )
    depth = read_depths(table, options.default_depth)
    event, labels = _events(table, ms, depth)
    if len(labels) < (least := 3 if "b" in keep else 4) or len(table) < 10:
        raise table.error(
            "{label}: it has {observations} of {earthquakes}. That is too few: the fit needs "
            "10 observations of {least} earthquakes or more.",
            observations=count(len(table), "observation"),
            earthquakes=count(len(labels), "earthquake"),
            least=least,
        )
    range_km = np.hypot(distance, depth)
    return Inputs(table, where, event, labels, ms, range_km, observed, model, start, keep)


def compute(inputs: Inputs) -> Tables:
    event, ms, observed, start = inputs.event, inputs.ms, inputs.observed, inputs.start
    free = np.array([term not in inputs.keep for term in _TERMS[:3]])
    with stage("Fitting", 0.1, 0.6):
        fit = shaking.fit_equation(event, ms, inputs.range_km, observed, start, free)
    per_event = np.bincount(event)
    events = {"event": inputs.labels, "ms": np.bincount(event, ms) / per_event}
    events |= {"observations": per_event, "residual": np.bincount(event, fit.residuals) / per_event}
    columns = {"ms": ms, "range_km": inputs.range_km}
    columns |= {"predicted": observed - fit.residuals, "residual": fit.residuals}
    misses = shaking.on_soil(shaking.Attenuation(start).mean(ms, inputs.range_km, 0), 0) - observed
    table, where = inputs.table, inputs.where
    return Tables(
        with_results(table, where, columns) if where else joined(table, {}, columns),
        pd.DataFrame(events),
        pd.DataFrame({"coefficient": _TERMS, "value": fit.values, "error": fit.errors}),
        *_plausible(inputs, fit.values),
        np.average(misses, weights=1 / per_event[event]),
    )


def _plausible(inputs: Inputs, values: Floats) -> tuple[shaking.IntensityEquation, float]:
    """The equation and its scatter, rounded for a model's file."""
    b, nu, c, scatter = (round(float(value), 4) for value in values)
    label, terms = inputs.table.label, tuple(t for t in _TERMS[:3] if t not in inputs.keep)
    try:
        survey = shaking.Survey(terms, len(inputs.table), len(inputs.labels))
        equation = replace(inputs.start, b=b, nu=nu, c=c, standing=survey)
    except InputError as error:
        raise bad_input(
            "{label}: {error} Check the columns, or hold terms with --keep.",
            label=label,
            error=error,
        ) from error
    if scatter > 2:
        raise bad_input(
            "{label}: the intensities scatter by {scatter:.1f} points. Check the columns.",
            label=label,
            scatter=scatter,
        )
    return equation, scatter


def _distance(table: Table, where: Positions | None) -> Floats:
    if "distance" in table and not (where and "event_lon" in table):
        return table.numbers("distance", 0, _FURTHEST_KM)
    if where is None or "event_lon" not in table:
        raise table.error(
            "{label}: it needs lon and lat with event_lon and event_lat, or else distance. "
            "Name them with --field."
        )
    lon, lat = table.numbers("event_lon", -360, 360), table.numbers("event_lat", -90, 90)
    distance = distance_km(lon, lat, where.lon, where.lat)
    table.refuse(
        distance > _FURTHEST_KM,
        None,
        "it is over {distance:,} km from its epicentre. Are longitude and latitude swapped?",
        distance=_FURTHEST_KM,
    )
    return distance


def _events(table: Table, ms: Floats, depth: Floats) -> tuple[Ints, list[str]]:
    """Each row's earthquake by number, and their names."""
    if "event" in table:
        event, labels = pd.factorize(table.filled_text("event"))
        first = np.unique(event, return_index=True)[1]
        table.refuse(
            np.abs(ms - ms[first][event]) > 1e-6,
            "magnitude",
            "is not that of the event's first row.",
        )
        return event, list(labels)
    keys = np.c_[
        ms, depth, *(table.numbers(role) for role in ("event_lon", "event_lat") if role in table)
    ]
    event = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    table.warn(
        "{label} has no column event, so rows with the same focus and magnitude were taken as one."
    )
    return event, [str(number + 1) for number in range(event.max() + 1)]
