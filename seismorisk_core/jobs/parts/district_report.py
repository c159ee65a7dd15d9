"""What the report of the job ``overlay`` says, from its columns and totals."""

from typing import Any

import numpy as np

from ..._common.language import tr
from ..._common.words import count, per_100k, percent, rounded, short
from ...io.report import Listing
from .method import RUNS_HIGH
from .risk_folder import RiskMap

_LISTED = 40


def caution(mapped: RiskMap) -> str:
    if not mapped.has_model:
        return ""
    if mapped.is_calibrated:
        return tr(
            "The risk map's own report gives the range and the limits of its calibrated model."
        )
    return tr(RUNS_HIGH) + tr(" Use these figures to compare districts, not as a forecast.")


def figures(mapped: RiskMap, totals: dict[str, Any]) -> list[tuple[str, str]]:
    above = tr(
        "live above {acceptable} per 100,000 a year", acceptable=per_100k(mapped.acceptable, 6)
    )
    return [
        (rounded(totals["collective_risk"]), tr("deaths a year in these districts")),
        (short(totals["population"]), tr("residents")),
        (short(totals["population_above"]), above),
        (short(totals["population_outside"]), tr("live outside every district")),
    ]


def answer(names: list[str], columns: dict[str, Any], totals: dict[str, Any]) -> str:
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


def listings(names: list[str], columns: dict[str, Any], mapped: RiskMap) -> list[Listing]:
    people = columns["population"]
    order = np.argsort(-columns["collective_risk"], kind="stable")[:_LISTED]
    order, labels = order[people[order] > 0], mapped.scale.labels
    note = tr("The first {n}; the tables beside this page have all.", n=_LISTED)

    def by_class(title: str, stem: str, last: str, heading: str) -> Listing:
        keys = [*(f"{stem}_class_{index + 1}" for index in range(len(labels))), last]
        rows = [[names[i], *(rounded(round(columns[key][i], 2), 3) for key in keys)] for i in order]
        return Listing(title, [tr("District"), *labels, heading], rows)

    header = [
        tr("District"),
        tr("Residents"),
        tr("Deaths a year"),
        tr("Share of the whole"),
        tr("Mean risk per 100,000"),
        tr("Highest in a settlement"),
        tr("People above the acceptable risk"),
    ]
    rows = [
        [
            *(names[i], rounded(people[i], 3), rounded(columns["collective_risk"][i])),
            *(percent(columns["risk_share"][i]), per_100k(columns["individual_risk"][i])),
            *(per_100k(columns["max_risk"][i]), rounded(columns["population_above"][i], 3)),
        ]
        for i in order
    ]
    return [
        Listing(
            tr("Districts by expected deaths"),
            header,
            rows,
            note=note if np.sum(people > 0) > _LISTED else "",
        ),
        by_class(
            tr("People by risk class, per 100,000 a year"),
            "population",
            "population_unknown",
            tr("not known"),
        ),
        by_class(tr("Square kilometres by risk class"), "area", "area_unmapped", tr("not mapped")),
    ]
