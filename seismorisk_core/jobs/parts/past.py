"""Past earthquakes with their recorded deaths, among the settlements that they shook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._common.areas import sample
from ..._common.arrays import Bools, Floats
from ..._common.globe import nearest
from ..._common.language import tr
from ..._common.words import count, people_rounded, percent, rounded
from ...io.columns import with_results
from ...io.positions import Positions
from ...io.report import Listing, Picture, Report
from ...io.table import Table
from ...io.times import has_time, read_times
from ...maps import qml
from ...maps.scales import DIVERGING, Scale, sizes_for
from ...risk._fit import MOST_SHIFT
from ...risk._model import LossModel
from ...risk._past import DISASTER, Residents, Rings, rings_about
from ...shaking import IntensityEquation, to_ms
from ..context import Run
from ..result import Layer, Result
from .earthquakes import (
    converted,
    distance_to_hazard,
    read_depths,
    read_magnitudes,
    scales_to_convert,
)
from .method import FITTED_FILE, equation_of, indoors_of, model_of, scatter_of
from .place_map import PlaceMap
from .settlements import Settlements, place_names, read_settlements
from .surroundings import Places

_FAR_KM, _CELL_KM, _LISTED = 150, 3.0, 25


@dataclass(frozen=True)
class Past:
    """``codes`` are the countries that ``rings`` numbers. ``years`` is empty with no times.

    An earthquake ``is_far`` if no settlement is near it.
    """

    table: Table
    where: Positions
    ms: Floats
    years: np.ndarray
    recorded: Floats
    is_far: Bools
    towns: Settlements
    codes: np.ndarray
    rings: Rings
    model: LossModel
    model_text: str
    equation: IntensityEquation
    scatter: float

    def predicted(self) -> Floats:
        people = self.rings.by_grade(self.equation, self.model.shifted_laws, self.scatter)
        return (people * self.model.casualties(self.codes)[0]).sum(axis=(1, 2))


def read_past(run: Run, *, to_fit: bool = False) -> Past:
    model, text = model_of(run, with_losses=not to_fit)
    if to_fit:
        run.assume(
            tr(
                'The fit starts from the loss model "{name}". The fitted one is in {file}.',
                name=model.name,
                file=FITTED_FILE,
            )
        )
    equation, scatter = equation_of(run, model, is_start=to_fit), scatter_of(run, model)
    table = run.table("earthquakes")
    where, recorded = run.positions("earthquakes", table), table.numbers("deaths", 0)
    table.refuse(where.is_polygon, None, tr("an earthquake must be a point, not a polygon."))
    magnitude, scales = read_magnitudes(table, required=True)
    ms = converted(to_ms, magnitude, scales_to_convert(run, table.label, scales))
    depth, times = read_depths(run, table), read_times(table) if has_time(table) else None
    towns = read_settlements(run, model)
    distance_to_hazard(where.lon, where.lat, towns.where.lon, towns.where.lat, table.label)
    is_far = nearest(where.lon, where.lat, towns.where.lon, towns.where.lat)[0] > _FAR_KM
    if is_far.any():
        run.warn(
            tr(
                "{earthquakes} with no settlement within {distance} km, and {share} of the "
                "recorded deaths. If {label} does not cover them, leave them out with --where.",
                earthquakes=count(int(is_far.sum()), "earthquake"),
                distance=_FAR_KM,
                share=percent(recorded[is_far].sum() / (recorded.sum() or 1)),
                label=towns.table.label,
            )
        )
    events = np.c_[where.lon, where.lat, depth, ms, _indoors(run, model, where.lon, times)]
    with run.stage(tr("Finding who was shaken"), 0.05, 0.25):
        codes, residents = _residents(run, table, where, towns)
        laws = model.laws if to_fit else model.shifted_laws
        lowest = np.min(np.array(laws.medians)[:, np.array(model.killed) > 0], initial=12)
        # From six standard deviations below the deadly grades, a city loses under 0.01 people.
        harmless = lowest - 6 * np.hypot(laws.sigma, scatter) - to_fit * MOST_SHIFT / 3
        rings = rings_about(events, residents, equation, harmless)
    run.assume(
        tr("Every earthquake meets the settlements as they are in the table, whatever its year.")
    )
    years = np.empty(0) if times is None else times.astype("datetime64[Y]").astype(int) + 1970
    return Past(
        table,
        where,
        ms,
        years,
        recorded,
        is_far,
        towns,
        codes,
        rings,
        model,
        text,
        equation,
        scatter,
    )


def _indoors(run: Run, model: LossModel, lon: Floats, times: np.ndarray | None) -> Floats:
    since = (
        None if times is None else (times - times.astype("datetime64[D]")) / np.timedelta64(1, "h")
    )
    # Dates with no time of day all fall on one hour.
    if (
        run["indoors"] is not None
        or since is None
        or (len(since) > 2 and np.ptp(since) == 0)
        or not since.any()
    ):
        return np.full(len(lon), indoors_of(run, model))
    run.assume(tr("[ours] The share of people indoors goes by the solar hour at each epicentre."))
    return np.array([model.share_indoors(hour) for hour in since + lon / 15])


def _residents(
    run: Run, table: Table, where: Positions, towns: Settlements
) -> tuple[np.ndarray, Residents]:
    countries = towns.countries
    if "country" not in towns.table and "country" in table:
        closest = nearest(towns.where.lon, towns.where.lat, where.lon, where.lat)[1]
        countries = table.text("country").str.upper().to_numpy(object)[closest]
        run.warn(
            tr(
                "{label} has no country, so each place took that of the nearest earthquake.",
                label=towns.table.label,
            )
        )
    country, codes = pd.factorize(countries)
    spots, soil = sample(towns.where.shapes, _CELL_KM), towns.soil
    spot, part = np.nonzero(soil.shares[spots.owner])
    town = spots.owner[spot]
    people = towns.population[town] * spots.weight[spot] * soil.shares[town, part]
    return np.asarray(codes), Residents(
        spots.lon[spot],
        spots.lat[spot],
        people[:, None] * towns.shares[town],
        soil.points[town, part],
        towns.wear[town],
        country[town],
    )


def verdict(scored: Mapping[str, float]) -> str:
    """The scores in words, to follow a subject."""
    factor, total = rounded(10 ** scored["rms"]), scored["total_ratio"]
    if not np.isfinite(total):
        return tr("is typically off by a factor of {factor}", factor=factor)
    return tr(
        "is typically off by a factor of {factor}, and gives {total} times the recorded deaths "
        "in all",
        factor=factor,
        total=rounded(total),
    )


def scores_listing(scored: Mapping[str, Mapping[str, float]], note: str = "") -> Listing:
    """A column for each model."""
    measures = (
        ("rms", tr("rms of lg((predicted + 1) / (recorded + 1))"), lambda value: f"{value:.2f}"),
        (
            "within_factor_10",
            tr("Earthquakes that killed {n} or more, within a factor 10", n=DISASTER),
            percent,
        ),
        ("inside_range", tr("Recorded deaths inside the 80% range"), percent),
        ("total_ratio", tr("Total predicted over total recorded"), rounded),
    )
    rows = [
        [label, *(shown(each[key]) for each in scored.values())] for key, label, shown in measures
    ]
    return Listing(tr("How well it does"), [tr("Measure"), *scored], rows, note=note)


def _span(low: float, high: float) -> str:
    return tr("{low} to {high}", low=people_rounded(low), high=people_rounded(high))


def _misses_scale() -> Scale:
    names = (
        tr("over 10 times too few"),
        tr("3 to 10 times too few"),
        tr("within a factor 3"),
        tr("3 to 10 times too many"),
        tr("over 10 times too many"),
    )
    title = tr("Predicted deaths beside those recorded")
    return Scale(title, (0.1, 1 / 3, 3.0, 10.0), (), DIVERGING, names)


def past_result(
    run: Run,
    past: Past,
    columns: Mapping[str, Any],
    judged: str,
    *,
    title: str,
    figures: Sequence[tuple[str, str]],
    listings: Sequence[Listing],
    **result: Any,
) -> Result:
    """``judged`` is the column that is set against the record; ``result`` goes into the Result."""
    frame, recorded = with_results(past.table, past.where, columns), past.recorded
    predicted, limits = columns[judged], np.array([columns["low"], columns["high"]])
    has_range, title = not np.isnan(limits).any(), run["title"] or title
    scale, sizes = _misses_scale(), sizes_for(tr("Recorded deaths"), recorded)
    # Their names are whole lists of towns, which would bury the map.
    nameless = replace(past.table, columns={})
    places = Places(
        nameless, past.where, scale, (predicted + 1) / (recorded + 1), recorded, sizes, recorded
    )
    sheet = PlaceMap(run, past.where)

    def report() -> Report:
        from ...maps.risk_plots import deaths_plot

        names, is_unseen = place_names(past.table), judged == "cross_validated"
        label = tr("Cross-validated" if is_unseen else "Predicted")
        plot = deaths_plot(
            recorded,
            predicted,
            label.lower(),
            limits if has_range else None,
            columns.get("unfitted"),
        )
        rows = [
            [
                names[i] + (f", {past.years[i]}" if len(past.years) else ""),
                *(f"{past.ms[i]:.1f}", rounded(recorded[i], 9), people_rounded(predicted[i])),
                _span(*limits[:, i]) if has_range else "–",
            ]
            for i in np.argsort(-np.maximum(recorded, predicted), kind="stable")[:_LISTED]
        ]
        header = [tr("Earthquake"), "Ms", tr("Recorded"), label, tr("80% range")]
        subtitle = tr(
            "The cross-validated deaths of {earthquakes}."
            if is_unseen
            else "The predicted deaths of {earthquakes}.",
            earthquakes=count(len(recorded), "earthquake"),
        )
        caption = tr("Each point is an earthquake. On the line, the model is right.")
        pictures = [
            Picture(plot, caption, "deaths.png"),
            sheet.picture(title, subtitle, "", scale, places.signs()),
        ]
        return Report(
            title,
            figures,
            pictures,
            [*listings, Listing(tr("The deadliest, by record or by model"), header, rows)],
        )

    deaths = past.table.columns["deaths"].name
    ratio = f'("{judged}" + 1) / ({qml.quoted(deaths)} + 1)'
    style = places.style(qml.class_of(ratio, scale), 0, deaths)
    return Result(
        layers={"earthquakes": Layer(frame, style, True), "borders": sheet.borders},
        report=report,
        **result,
    )
