"""The job ``fit-intensity``: Shebalin's equation from surveyed intensities."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .._common.arrays import Floats, Ints
from .._common.errors import InputError
from .._common.globe import distance_km
from .._common.language import grouped, tr
from .._common.words import count
from ..io.cells import parse_zoning_intensity
from ..io.columns import joined, with_results
from ..io.positions import Positions, has_position
from ..io.report import Listing, Picture, Report
from ..io.table import Table
from ..maps import qml
from ..maps.scales import DIVERGING, Scale
from ..risk._model_file import model_text
from ..shaking import IntensityEquation, intensity, to_ms
from ..shaking._survey import fit_equation
from .context import Run
from .parts.earthquakes import converted, read_depths, read_magnitudes, scales_to_convert
from .parts.method import FITTED_FILE, equation_of, model_of, written
from .result import Layer, Result

_TERMS = ("b", "nu", "c", "scatter")
_FEW_EVENTS, _FURTHEST_KM, _LISTED = 10, 3000, 100
_RESIDUALS = Scale("", (-1.5, -0.5, 0.5, 1.5), ("−1.5", "−0.5", "0.5", "1.5"), DIVERGING)


def compute(run: Run) -> Result:
    keep = [name.lower() for name in run["keep"] or ()]
    if set(keep) - {"b", "nu"}:
        raise InputError(tr("--keep takes b, nu or b,nu."))
    model = model_of(run, with_losses=False)[0]
    start = replace(equation_of(run, model, is_start=True), least_depth_km=0)
    table = run.table("observations")
    where = run.positions("observations", table) if has_position(table) else None
    observed, distance = _observed(table), _distance(table, where)
    magnitude, scales = read_magnitudes(table, required=True, default=run["magnitude_type"] or "")
    ms = converted(to_ms, magnitude, scales_to_convert(run, table.label, scales))
    depth = read_depths(run, table)
    event, labels = _events(run, table, ms, depth)
    if len(labels) < (least := 3 if "b" in keep else 4) or len(table) < 10:
        raise InputError(
            tr(
                "{label}: it has {observations} of {earthquakes}. That is too few: the fit needs "
                "10 observations of {least} earthquakes or more.",
                label=table.label,
                observations=count(len(table), "observation"),
                earthquakes=count(len(labels), "earthquake"),
                least=least,
            )
        )
    free, range_km = np.array([term not in keep for term in _TERMS[:3]]), np.hypot(distance, depth)
    with run.stage(tr("Fitting"), 0.1, 0.6):
        fit = fit_equation(
            event, ms, range_km, observed, np.array([start.b, start.nu, start.c]), free
        )
    b, nu, c, scatter = (round(float(value), 4) for value in fit.values)
    # English, as all of a model's file is. parts/provenance.py says it in the user's language.
    terms = " and ".join(term for term in _TERMS[:3] if term not in keep)
    standing = f"{terms} fitted to {len(table):,} intensities of {len(labels):,} earthquakes"
    try:
        equation = IntensityEquation(b, nu, c, standing)
    except InputError as error:
        raise InputError(
            tr(
                "{label}: {error} Check the columns, or hold terms with --keep.",
                label=table.label,
                error=error,
            )
        ) from error
    if scatter > 2:
        raise InputError(
            tr(
                "{label}: the intensities scatter by {scatter:.1f} points. Check the columns.",
                label=table.label,
                scatter=scatter,
            )
        )
    _tell(run, len(labels), keep, model.calibration is not None)
    per_event = np.bincount(event)
    events = pd.DataFrame(
        {
            "event": labels,
            "ms": np.bincount(event, ms) / per_event,
            "observations": per_event,
            "residual": np.bincount(event, fit.residuals) / per_event,
        }
    )
    bias = np.average(
        intensity(ms, distance, depth, start) - observed, weights=1 / per_event[event]
    )
    columns = {
        "ms": ms,
        "range_km": range_km,
        "predicted": observed - fit.residuals,
        "residual": fit.residuals,
    }
    style = qml.signs_style(_RESIDUALS, qml.class_of('"residual"', _RESIDUALS), plain_mm=1.8)
    coefficients = pd.DataFrame({"coefficient": _TERMS, "value": fit.values, "error": fit.errors})
    totals = {"observations": len(table), "events": len(labels), "start_bias": bias}
    for row in coefficients.itertuples():
        totals |= {row.coefficient: row.value, f"{row.coefficient}_error": row.error}
    fitted = replace(
        model, name="fitted intensity", equation=equation, scatter=scatter, calibration=None
    )
    answer = tr(
        "{equation} fits {intensities:,} intensities of {earthquakes} with a scatter of "
        "{scatter:.2f} points.",
        equation=written(equation),
        intensities=len(table),
        earthquakes=count(len(labels), "earthquake"),
        scatter=scatter,
    )
    answer += tr(
        " The equation it began with runs {bias:.2f} points above them."
        if bias > 0
        else " The equation it began with runs {bias:.2f} points below them.",
        bias=abs(bias),
    )
    return Result(
        answer,
        totals,
        {
            "observations": Layer(with_results(table, where, columns), style, True)
            if where
            else Layer(joined(table, {}, columns), as_table=True),
            "events": Layer(events, as_table=True),
            "coefficients": Layer(coefficients, as_table=True),
        },
        lambda: _report(run, coefficients, events, ms, range_km, fit.residuals),
        tr(
            "It holds for Ms {least:.1f} to {most:.1f}, {near:.0f} to {far:.0f} km from the "
            "focus. Surveys list damaged places rather than unshaken ones, which flattens b and "
            "nu.",
            least=ms.min(),
            most=ms.max(),
            near=range_km.min(),
            far=range_km.max(),
        ),
        texts={FITTED_FILE: model_text(fitted)},
    )


def _tell(run: Run, events: int, keep: list[str], was_calibrated: bool) -> None:
    run.assume(
        tr(
            "[ours] Least squares, with each earthquake weighing alike. The errors come from "
            "leaving out one earthquake at a time. The intensities are taken as MSK-64, on "
            "average soil."
        )
    )
    if keep:
        run.assume(tr("Held, not fitted: {terms}.", terms=", ".join(keep)))
    if events < _FEW_EVENTS:
        run.warn(
            tr(
                "The fit rests on only {events} earthquakes, so its errors are rough.",
                events=events,
            )
        )
    if was_calibrated:
        run.warn(
            tr(
                "The model's fit to deaths went with its old equation, and was left out. Run "
                "fit-losses again."
            )
        )


def _observed(table: Table) -> Floats:
    text = table.filled_text("intensity")
    parsed = {cell: parse_zoning_intensity(cell) if cell[0] != ">" else None for cell in set(text)}
    values = np.array([parsed[cell] or np.nan for cell in text])
    table.refuse(
        np.isnan(values), "intensity", tr("is not an intensity. Write points from 1 to 12.")
    )
    return values


def _distance(table: Table, where: Positions | None) -> Floats:
    if "distance" in table and not (where and "event_lon" in table):
        return table.numbers("distance", 0, _FURTHEST_KM)
    if where is None or "event_lon" not in table:
        raise InputError(
            tr(
                "{label}: it needs lon and lat with event_lon and event_lat, or else distance. "
                "Name them with --field.",
                label=table.label,
            )
        )
    lon, lat = table.numbers("event_lon", -360, 360), table.numbers("event_lat", -90, 90)
    distance = distance_km(lon, lat, where.lon, where.lat)
    table.refuse(
        distance > _FURTHEST_KM,
        None,
        tr(
            "it is over {distance:,} km from its epicentre. Are longitude and latitude swapped?",
            distance=_FURTHEST_KM,
        ),
    )
    return distance


def _events(run: Run, table: Table, ms: Floats, depth: Floats) -> tuple[Ints, list[str]]:
    """Each row's earthquake by number, and their names."""
    if "event" in table:
        event, labels = pd.factorize(table.filled_text("event"))
        first = np.unique(event, return_index=True)[1]
        table.refuse(
            np.abs(ms - ms[first][event]) > 1e-6,
            "magnitude",
            tr("is not that of the event's first row."),
        )
        return event, list(labels)
    keys = np.c_[
        ms, depth, *(table.numbers(role) for role in ("event_lon", "event_lat") if role in table)
    ]
    event = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    run.warn(
        tr(
            "{label} has no column event, so rows with the same focus and magnitude were taken "
            "as one.",
            label=table.label,
        )
    )
    return event, [str(number + 1) for number in range(event.max() + 1)]


def _report(
    run: Run,
    coefficients: pd.DataFrame,
    events: pd.DataFrame,
    ms: Floats,
    range_km: Floats,
    residuals: Floats,
) -> Report:
    from ..maps.risk_plots import residual_plot

    rings = pd.DataFrame({"range": range_km, "residual": residuals}).groupby(
        np.round(6 * np.log10(range_km))
    )
    figures = []
    for term, value, error in coefficients.itertuples(index=False):
        name = tr("scatter, points") if term == "scatter" else term
        figures.append(
            (f"{value:.2f} ± {error:.2f}", name)
            if error
            else (f"{value:.2f}", tr("{term}, held", term=name))
        )
    by_distance = residual_plot(
        range_km,
        residuals,
        rings.mean().to_numpy(),
        tr("Distance from the focus, km"),
        logarithmic=True,
    )
    by_size = residual_plot(
        ms, residuals, events[["ms", "residual"]].to_numpy(), tr("Magnitude Ms")
    )
    pictures = [
        Picture(
            by_distance,
            tr("A trend with distance means that nu does not fit."),
            "residuals_distance.png",
        ),
        Picture(
            by_size,
            tr("A trend with magnitude means that b does not fit."),
            "residuals_magnitude.png",
        ),
    ]
    listing = Listing(
        tr("The earthquakes"),
        [tr("Earthquake"), "Ms", tr("Observations"), tr("Mean residual, points")],
        [
            [e.event, f"{e.ms:.1f}", grouped(e.observations), f"{e.residual:+.2f}"]
            for e in events.head(_LISTED).itertuples()
        ],
        note=tr("The first {n}; the tables beside this page have all.", n=_LISTED)
        * (len(events) > _LISTED),
    )
    title = run["title"] or tr("The intensity equation, fitted to surveys")
    return Report(title, figures, pictures, [listing])
