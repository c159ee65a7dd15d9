"""Predicted deaths beside the recorded ones."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._common import count, fixed, grouped, people_rounded, percent, rounded, tr
from ..._common.arrays import Floats
from ...io.columns import with_results
from ...maps import qml
from ...maps.scales import DIVERGING, Scale, sizes_for
from ...risk import DISASTER, scores, scores_of_counts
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


def all_scores(past: Past, columns: Mapping[str, Floats]) -> dict[str, Any]:
    """Of the deaths, and of the injured and the houses where they are recorded."""
    record, limits = past.record, (columns["low"], columns["high"])
    has_range = not np.isnan(limits).any()
    found: dict[str, Any] = scores(
        columns["predicted"], record.deaths, limits if has_range else None, ~record.is_notable
    )
    for name, counts in (("injured", record.injured), ("houses", record.houses)):
        if not np.isnan(counts).all():
            found[name] = scores_of_counts(columns[f"predicted_{name}"], counts)
    return found


def scores_listings(
    scored: Sequence[tuple[str, Mapping[str, Any]]], note: str = ""
) -> list[Listing]:
    """A column for each model."""
    rms, header = tr("rms of lg((predicted + 1) / (recorded + 1))"), [tr("Measure")]
    header += [name for name, _ in scored]
    total = ("total_ratio", tr("Total predicted over total recorded"), rounded)
    either = tr("where {n} or more died or were predicted", n=DISASTER)
    within, inside = tr("Within a factor 10"), tr("Recorded deaths inside the 80% range")
    of_deaths = [
        total,
        ("within_factor_10", f"{within}, {tr('where {n} or more died', n=DISASTER)}", percent),
        ("within_factor_10_either", f"{within}, {either}", percent),
        ("inside_range", inside, percent),
        ("inside_range_either", f"{inside}, {either}", percent),
        ("rms", rms, partial(fixed, places=2)),
        (
            "rms_complete",
            tr("The same, without the list of notable ones"),
            partial(fixed, places=2),
        ),
    ]
    of_counts = [
        ("records", tr("Earthquakes with a record"), grouped),
        total,
        ("median_ratio", tr("Median of predicted over recorded"), rounded),
        ("within_factor_10", within, percent),
        ("rms", rms, partial(fixed, places=2)),
    ]

    def rows(measures: list[Any], each: list[Mapping[str, Any]]) -> list[list[str]]:
        return [[label, *(shown(own[key]) for own in each)] for key, label, shown in measures]

    models = [own for _, own in scored]
    listings = [Listing(tr("How well it does"), header, rows(of_deaths, models), note=note)]
    for name, title in (("injured", tr("The injured")), ("houses", tr("Destroyed houses"))):
        if name in models[0]:
            listings.append(Listing(title, header, rows(of_counts, [own[name] for own in models])))
    return listings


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

        sizes_given = past.magnitude
        names, is_unseen = place_names(past.table), judged == "cross_validated"
        label = tr("Cross-validated" if is_unseen else "Predicted")
        more = limits if has_range else None, columns.get("unfitted")
        plot = partial(deaths_plot, recorded, predicted, label.lower(), *more)
        rows = [
            [
                names[i] + (f", {past.years[i]}" if len(past.years) else ""),
                *(
                    f"{sizes_given[i]:.1f}",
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
        brief = report.get("brief", "")
        caption = tr("Each point is an earthquake. On the line, the model is right.")
        pictures = [
            Picture(plot, caption, "deaths.png"),
            sheet.picture(title, f"{subtitle} {brief}".strip(), "", scale, places.signs()),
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
