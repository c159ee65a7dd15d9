"""Predicted deaths beside the recorded ones."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._common import count, people_rounded, percent, rounded, tr
from ...io.columns import with_results
from ...maps import qml
from ...maps.scales import DIVERGING, Scale, sizes_for
from ...risk import DISASTER
from .._engine import Layer, Listing, Page, Picture, Report
from .._shared.place_map import PlaceMap
from .._shared.places import PlaceSigns, place_names
from ._past import Past

_LISTED = 25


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
    disasters = tr("Earthquakes that killed {n} or more, within a factor 10", n=DISASTER)
    measures = (
        ("rms", tr("rms of lg((predicted + 1) / (recorded + 1))"), lambda value: f"{value:.2f}"),
        ("within_factor_10", disasters, percent),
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


def past_report(
    past: Past, columns: Mapping[str, Any], judged: str, first: Page, **report: Any
) -> Report:
    """``judged`` is the column that is set against the record. The page starts with ``first``."""
    frame, recorded = with_results(past.table, past.where, columns), past.recorded
    predicted, limits = columns[judged], np.array([columns["low"], columns["high"]])
    has_range = not np.isnan(limits).any()
    scale, sizes = _misses_scale(), sizes_for(tr("Recorded deaths"), recorded)
    # Their names are whole lists of towns, which would bury the map.
    nameless = replace(past.table, columns={})
    places = PlaceSigns(
        nameless, past.where, scale, (predicted + 1) / (recorded + 1), recorded, sizes, recorded
    )
    sheet = PlaceMap(past.where, borders=past.borders)

    def page(title: str) -> Page:
        from ._plots import deaths_plot

        names, is_unseen = place_names(past.table), judged == "cross_validated"
        label = tr("Cross-validated" if is_unseen else "Predicted")
        more = limits if has_range else None, columns.get("unfitted")
        plot = partial(deaths_plot, recorded, predicted, label.lower(), *more)
        rows = [
            [
                names[i] + (f", {past.years[i]}" if len(past.years) else ""),
                *(
                    f"{past.magnitude[i]:.1f}",
                    rounded(recorded[i], 9),
                    people_rounded(predicted[i]),
                ),
                _span(*limits[:, i]) if has_range else "–",
            ]
            for i in np.argsort(-np.maximum(recorded, predicted), kind="stable")[:_LISTED]
        ]
        header = [tr("Earthquake"), past.attenuation.scale, tr("Recorded"), label, tr("80% range")]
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
        deadliest = Listing(tr("The deadliest, by record or by model"), header, rows)
        return Page(first.headlines, pictures, [*first.listings, deadliest])

    deaths = past.table.columns["deaths"].name
    ratio = f'("{judged}" + 1) / ({qml.quoted(deaths)} + 1)'
    style = places.style(qml.class_of(ratio, scale), 0, deaths)
    return Report(
        layers={"earthquakes": Layer(frame, style, True), "borders": sheet.borders},
        page=page,
        **report,
    )
