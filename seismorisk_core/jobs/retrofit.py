"""The job ``retrofit``: the lives that an upgrade of buildings saves, ranked."""

import numpy as np
import pandas as pd

from .._common.arrays import Floats, Ints
from .._common.errors import InputError
from .._common.language import grouped, tr
from .._common.words import count, per_100k, percent, rounded, short
from ..io.columns import with_results
from ..io.report import Listing, Picture, Report
from ..maps import qml
from ..maps.scales import decade_scale, sizes_for
from ..risk._damage import BUILDING_TYPES, TYPE_NAMES
from ..risk._losses import upgraded
from .context import Run
from .declarations.values import pairs
from .parts.annual import killed_by_type, read_annual
from .parts.evidence import model_caution
from .parts.method import MODEL_FILE, map_note
from .parts.place_map import PlaceMap
from .parts.settlements import building_type, place_names
from .parts.surroundings import Places
from .parts.three_maps import class_columns, scale_of
from .result import Layer, Result

_LISTED = 20


def compute(run: Run) -> Result:
    targets, annual, classes = _targets(run), read_annual(run), scale_of(run)
    towns = annual.settlements
    with run.stage(tr("Summing the risk of each type"), 0.05, 0.6) as progress:
        by_type = (
            annual.indoors * killed_by_type(run, annual.hazard, annual.model, towns, progress)[0]
        )
    shares, moved = upgraded(towns.shares, targets, run["share"])
    before, after = ((by_type * mix).sum(axis=1) for mix in (towns.shares, shares))
    unknown, rehoused = np.isnan(before), moved * towns.population
    saved = (before - after) * towns.population
    gain = np.divide(saved, rehoused, out=0 * saved, where=rehoused > 0)
    order = np.lexsort((-saved, -gain))
    rank = np.argsort(order) + 1
    frame = with_results(
        towns.table,
        towns.where,
        {
            "risk_before": before,
            "risk_after": after,
            "class_before": class_columns(run, classes, before)["risk_class"],
            "class_after": class_columns(run, classes, after)["risk_class"],
            "collective_before": before * towns.population,
            "collective_after": after * towns.population,
            "lives_saved": saved,
            "rehoused": rehoused,
            "saved_per_rehoused": gain,
            "rank": pd.arrays.IntegerArray(rank, unknown),
            "mix_source": towns.mix_source,
        },
    )
    order = order[: np.sum(~unknown)]
    totals = {
        name: frame[name].to_numpy()[order].sum()
        for name in ("lives_saved", "rehoused", "collective_before", "collective_after")
    } | {
        f"population_above_{when}": towns.population[risk > run["acceptable"]].sum()
        for when, risk in (("before", before), ("after", after))
    }
    names, sheet = place_names(towns.table), PlaceMap(run, towns.where)
    scale = decade_scale(tr("Lives saved a year for each 100,000 residents rehoused"), 1e5 * gain)
    sizes = sizes_for(tr("Lives saved a year"), saved)
    places = Places(towns.table, towns.where, scale, 1e5 * gain, saved, sizes, saved)
    answer = _answer(run["share"], targets, totals, names[order[0]])

    def listing(title: str, rows: Ints) -> Listing:
        header = [tr("Settlement"), tr("Rank"), tr("Rehoused"), tr("Lives saved a year")]
        header += [tr("per 100,000 rehoused"), tr("Risk per 100,000 before"), tr("Risk after")]
        cells = [
            [
                *(names[i], grouped(rank[i]), rounded(rehoused[i], 3), rounded(saved[i])),
                *map(per_100k, (gain[i], before[i], after[i])),
            ]
            for i in rows[:_LISTED]
            if saved[i] > 0
        ]
        return Listing(title, header, cells)

    def report() -> Report:
        from ..maps.risk_plots import gain_plot

        title = run["title"] or tr("Where strengthening saves the most lives")
        figures = [
            (rounded(totals["lives_saved"]), tr("lives saved a year, on average")),
            (short(totals["rehoused"]), tr("residents rehoused")),
            (
                short(totals["population_above_after"]),
                tr(
                    "people above the acceptable risk, from {before}",
                    before=short(totals["population_above_before"]),
                ),
            ),
        ]
        pictures = [
            sheet.picture(title, answer, map_note(annual.model), scale, places.signs()),
            Picture(
                gain_plot(rehoused[order], saved[order]),
                tr("The steeper the line, the more each new home saves."),
                "gain.png",
            ),
        ]
        by_total = np.argsort(-saved, kind="stable")
        return Report(
            title,
            figures,
            pictures,
            [
                listing(tr("Where to begin"), order),
                listing(tr("Where the most lives are saved in all"), by_total),
            ],
        )

    style = places.style(qml.class_of('100000 * "saved_per_rehoused"', scale), 0, "lives_saved")
    caution = model_caution(
        run, annual.model, towns, before * towns.population, annual.hazard.is_given
    )
    if annual.model.calibration:
        caution += tr(
            " Nor was one building type tested against another, and the gain rests on that."
        )
    return Result(
        answer + _half_of_the_gain(rehoused[order], saved[order]),
        totals,
        {"settlements": Layer(frame, style, True), "borders": sheet.borders},
        report,
        caution,
        texts={MODEL_FILE: annual.model_text},
    )


def _targets(run: Run) -> list[int]:
    """The type that each type becomes."""
    targets, seen = list(range(len(BUILDING_TYPES))), set()
    for pair in pairs(run["upgrade"], "=", "--upgrade", "a=c8,b=c8").items():
        for text in pair:
            if building_type(str(text)) not in BUILDING_TYPES:
                raise InputError(
                    tr(
                        '--upgrade: "{text}" is no building type. They are {types}.',
                        text=text,
                        types=", ".join(BUILDING_TYPES),
                    )
                )
        old, new = (BUILDING_TYPES.index(building_type(text)) for text in pair)
        if new <= old:
            raise InputError(
                tr("--upgrade: {new} is no stronger than {old}.", new=pair[1], old=pair[0])
            )
        if old in seen:
            raise InputError(
                tr("--upgrade: the type {type} is given twice.", type=BUILDING_TYPES[old])
            )
        targets[old] = new
        seen.add(old)
    run.assume(
        tr(
            "Each type is upgraded once, and its residents count as rehoused. Soil and wear stay "
            "as they were."
        )
    )
    return targets


def _answer(share: float, targets: list[int], totals: dict, first: str) -> str:
    kinds = list(TYPE_NAMES.values())
    moves = tr(" and ").join(
        tr("{old} to {new}", old=kinds[old], new=kinds[new])
        for old, new in enumerate(targets)
        if old != new
    )
    upgrading = (
        tr("Upgrading all of the buildings of type {moves}", moves=moves)
        if share == 1
        else tr(
            "Upgrading {share} of the buildings of type {moves}", share=percent(share), moves=moves
        )
    )
    if not share:
        return tr("{upgrading} saves no lives.", upgrading=upgrading)
    if not totals["rehoused"]:
        return tr("{upgrading} saves no lives, as nobody lives in them.", upgrading=upgrading)
    if not totals["lives_saved"] > 0:
        return tr("{upgrading} saves no lives, as none of them is at risk.", upgrading=upgrading)
    return tr(
        "{upgrading} saves about {saved} of {deaths} lives a year, and does most for each "
        "resident rehoused at {first}.",
        upgrading=upgrading,
        saved=rounded(totals["lives_saved"]),
        deaths=rounded(totals["collective_before"]),
        first=first,
    )


def _half_of_the_gain(rehoused: Floats, saved: Floats) -> str:
    """Both in order of rank."""
    if len(saved) < 2 or not saved.sum() > 0:
        return ""
    half = int(np.searchsorted(np.cumsum(saved), saved.sum() / 2)) + 1
    return tr(
        " Half of the gain comes from the first {settlements} in rank, with {share} of those "
        "rehoused.",
        settlements=count(half, "settlement"),
        share=percent(rehoused[:half].sum() / rehoused.sum()),
    )
