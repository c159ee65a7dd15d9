"""What the job ``overlay`` shows."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._common import count, per_100k, percent, rounded, short, some_of, tr
from ...io.columns import with_results
from ...maps import qml
from ...maps.scales import NO_DATA, sizes_for
from .._engine import Layer, Listing, Page, Report, warn
from .._shared.place_map import PlaceMap
from .._shared.places import PlaceSigns, place_names
from ._both_models import BothModels, yearly_figures
from ._method import RUNS_HIGH
from ._risk_folder import RiskMap, other_column
from .overlay import Inputs, Tables

_LISTED, _MOST_UNMAPPED = 40, 0.25


def present(inputs: Inputs, tables: Tables) -> Report:
    table, where, mapped = inputs.table, inputs.where, inputs.mapped
    columns, outside, names = tables.columns, tables.outside, place_names(table)
    _warn(table.label, names, tables)
    risk, collective = columns["individual_risk"], columns["collective_risk"]
    summed = ("population", "collective_risk", "population_above")
    totals = {
        "areas": len(table),
        **{name: np.nansum(columns[name]) for name in summed},
        "settlements_outside": len(outside),
        **{f"{name}_outside": outside[name].sum() for name in summed[:2]},
    }
    both = BothModels()
    if (other := other_column(mapped.is_calibrated)) in columns:
        totals[other], what = np.nansum(columns[other]), tr("Deaths a year in these districts")
        both = yearly_figures(mapped.by, what, totals["collective_risk"], totals[other])
    sizes = sizes_for(tr("Collective risk, \ndeaths a year"), collective)
    places = PlaceSigns(table, where, mapped.scale, risk, collective, sizes, collective)
    sheet = PlaceMap(where, borders=inputs.borders)

    def page(title: str) -> Page:
        classes, is_settled = mapped.scale.classify(risk), columns["population"] > 0
        shown = np.unique(classes[classes >= 0])
        filled = {int(c): shapely.union_all(tables.own[classes == c]) for c in shown}
        subtitle = tr(
            "A district's colour is the mean risk of its residents. Blank ones have none on the "
            "risk map."
        )
        note = (
            tr("See the report for how far the loss model can be trusted.")
            if mapped.has_model
            else ""
        )
        signs = places.signs()
        signs = replace(
            signs,
            diameter_mm=np.where(is_settled, signs.diameter_mm, 0),
            classes=np.where(is_settled, classes, 0),
        )
        picture = sheet.picture(
            title, f"{subtitle} {both.brief}".strip(), note, mapped.scale, signs, filled
        )
        return Page(
            [*_headlines(mapped, totals), *both.headlines],
            [picture],
            _listings(names, columns, mapped),
        )

    style = places.style("risk_class", 1, "collective_risk")
    layers = {
        "areas": Layer(with_results(table, where, columns), style, True),
        "outside": Layer(outside, qml.document(qml.single(qml.marker(NO_DATA, 1.8))), True),
    }
    title, answer = tr("Seismic risk by district"), _answer(names, columns, totals)
    answer = f"{answer} {both.brief}".strip()
    return Report(
        title,
        answer,
        totals,
        {**layers, "borders": sheet.borders},
        page,
        _caution(mapped),
        brief=both.brief,
    )


def _warn(label: str, names: list[str], tables: Tables) -> None:
    columns, outside = tables.columns, tables.outside
    if len(tables.overlaps):
        warn(
            "{label}: {pairs} of districts overlap, such as {first} and {second}. What they "
            "share counts only in the first.",
            label=label,
            pairs=count(len(tables.overlaps), "pair"),
            first=names[tables.overlaps[0, 0]],
            second=names[tables.overlaps[0, 1]],
        )
    if len(outside):
        warn(
            "{settlements} wholly or partly outside every district, with {people} people; "
            "the largest is {largest}. See outside.csv.",
            settlements=count(len(outside), "settlement"),
            people=rounded(outside["population"].sum(), 3),
            largest=outside["name"][outside["population"].idxmax()],
        )
    # A district at the edge of the risk map gets the figures of a few of its settlements.
    with np.errstate(invalid="ignore"):
        unmapped = columns["area_unmapped"] / columns["area_km2"]
    if len(cut := np.flatnonzero((unmapped > _MOST_UNMAPPED) & (columns["population"] > 0))):
        warn(
            "Over a quarter of the area is off the risk map in {districts}: {names}. If "
            "people live there, the figures leave them out. See area_unmapped.",
            districts=count(len(cut), "district"),
            names=some_of([names[i] for i in cut[np.argsort(-unmapped[cut])]]),
        )


def _caution(mapped: RiskMap) -> str:
    if not mapped.has_model:
        return ""
    if mapped.is_calibrated:
        return tr(
            "The risk map's own report gives the range and the limits of its calibrated model."
        )
    return tr(RUNS_HIGH) + tr(" Use these figures to compare districts, not as a forecast.")


def _headlines(mapped: RiskMap, totals: dict[str, Any]) -> list[tuple[str, str]]:
    above = tr(
        "live above {acceptable} per 100,000 a year", acceptable=per_100k(mapped.acceptable, 6)
    )
    return [
        (rounded(totals["collective_risk"]), tr("deaths a year in these districts")),
        (short(totals["population"]), tr("residents")),
        (short(totals["population_above"]), above),
        (short(totals["population_outside"]), tr("live outside every district")),
    ]


def _answer(names: list[str], columns: dict[str, Any], totals: dict[str, Any]) -> str:
    if not totals["collective_risk"] > 0:
        return tr(
            "No deaths are expected in the settlements of {districts}.",
            districts=count(len(names), "district"),
        )
    most, highest = (
        int(np.nanargmax(columns[name])) for name in ("collective_risk", "individual_risk")
    )
    deaths = columns["collective_risk"][most]
    return tr(
        "Of {districts}, {most} holds the most risk: about {deaths} deaths a year, {share} of "
        "their total. A resident's mean risk is highest in {highest}, about {risk} per 100,000 a "
        "year among {people} people.",
        districts=count(len(names), "district"),
        most=names[most],
        deaths=rounded(deaths),
        share=percent(deaths / totals["collective_risk"]),
        highest=names[highest],
        risk=per_100k(columns["individual_risk"][highest]),
        people=rounded(columns["population"][highest], 3),
    )


def _listings(names: list[str], columns: dict[str, Any], mapped: RiskMap) -> list[Listing]:
    people = columns["population"]
    order = np.argsort(-columns["collective_risk"], kind="stable")[:_LISTED]
    order, labels = order[people[order] > 0], mapped.scale.labels
    note = tr("The first {n}; the tables beside this page have all.", n=_LISTED)

    def by_class(title: str, stem: str, last: str, heading: str) -> Listing:
        keys = [*(f"{stem}_class_{index + 1}" for index in range(len(labels))), last]
        rows = [[names[i], *(rounded(round(columns[key][i], 2), 3) for key in keys)] for i in order]
        return Listing(title, [tr("District"), *labels, heading], rows)

    top = pd.DataFrame(columns).iloc[order]
    worst = {
        tr("District"): [names[i] for i in order],
        tr("Residents"): top["population"].apply(rounded, digits=3),
        tr("Deaths a year"): map(rounded, top["collective_risk"]),
        tr("Share of the whole"): map(percent, top["risk_share"]),
        tr("Mean risk per 100,000"): map(per_100k, top["individual_risk"]),
        tr("Highest in a settlement"): map(per_100k, top["max_risk"]),
        tr("People above the acceptable risk"): top["population_above"].apply(rounded, digits=3),
    }
    note = note if np.sum(people > 0) > _LISTED else ""
    title = tr("People by risk class, per 100,000 a year")
    return [
        Listing.of(tr("Districts by expected deaths"), worst, note=note),
        by_class(title, "population", "population_unknown", tr("not known")),
        by_class(tr("Square kilometres by risk class"), "area", "area_unmapped", tr("not mapped")),
    ]
