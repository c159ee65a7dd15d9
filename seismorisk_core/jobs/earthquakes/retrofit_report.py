"""What the job ``retrofit`` shows."""

from functools import partial

import numpy as np

from ..._common import count, grouped, marked, per_100k, percent, rounded, short, tr
from ..._common.arrays import Floats, Ints
from ...maps import qml
from ...maps.scales import decade_scale, sizes_for
from ...risk import TYPE_NAMES, Upgrade, by_worth
from .._engine import Layer, Listing, Page, Picture, Report
from .._shared.place_map import PlaceMap
from .._shared.places import PlaceSigns, place_names
from ._annual import warn_of_extrapolated
from ._both_models import words_of, yearly_figures
from ._method import MODEL_FILE
from ._plan import curve_picture, plan_in_words
from .retrofit import Inputs, Tables

_LISTED = 20


def present(inputs: Inputs, tables: Tables) -> Report:
    towns, chosen = inputs.exposed.places, inputs.exposed.chosen
    frame, found, saved = tables.settlements, tables.upgrade, tables.upgrade.saved
    warn_of_extrapolated(tables.extrapolated, towns.table)
    other = f"{chosen.other}_lives_saved"
    order = found.order[: np.sum(~np.isnan(found.before))]
    totals = {
        name: frame[name].to_numpy()[order].sum()
        for name in ("lives_saved", other, "rehoused", "collective_before", "collective_after")
    } | {
        f"population_above_{when}": towns.population[risk > inputs.classes.acceptable].sum()
        for when, risk in (("before", found.before), ("after", found.after))
    }
    names, sheet = place_names(towns.table), PlaceMap(towns.where, borders=inputs.borders)
    gain, sizes = 1e5 * found.gain, sizes_for(tr("Lives saved a year"), saved)
    scale = decade_scale(tr("Lives saved a year for each 100,000 residents rehoused"), gain)
    places = PlaceSigns(towns.table, towns.where, scale, gain, saved, sizes, saved)
    answer = _answer(inputs.share, inputs.targets, totals, names[order[0]])
    what, plan = tr("Lives saved a year"), ""
    both = yearly_figures(words_of(chosen), what, totals["lives_saved"], totals[other])

    if costs := inputs.costs:
        is_chosen = frame["selected"].to_numpy()
        plan = " " + plan_in_words(costs, saved, is_chosen, ("settlement",))
        totals |= {"spent": costs.cost[is_chosen].sum(), "selected": int(is_chosen.sum())}
        totals |= {
            "lives_saved_by_all": totals["lives_saved"],
            "lives_saved": saved[is_chosen].sum(),
        }
        totals[other] = frame[other][is_chosen].sum()

    def page(title: str) -> Page:
        from ._plots import gain_plot

        caption = tr("The steeper the line, the more each new home saves.")
        pictures = [
            sheet.picture(title, f"{answer} {both.brief}", "", scale, places.signs()),
            Picture(partial(gain_plot, found.rehoused[order], saved[order]), caption, "gain.png"),
        ]
        by_total = np.argsort(-saved, kind="stable")
        listings = [
            _listing(tr("Where to begin"), names, found, order),
            _listing(tr("Where the most lives are saved in all"), names, found, by_total),
        ]
        if costs:
            pictures.append(curve_picture(costs, saved, is_chosen))
            planned = by_worth(saved * is_chosen, costs.cost)
            listings.insert(0, _listing(tr("The plan"), names, found, planned))
        return Page([*_headlines(totals), *both.headlines], pictures, listings)

    style = places.style(qml.class_of('100000 * "saved_per_rehoused"', scale), 0, "lives_saved")
    deaths = found.before * towns.population
    caution = inputs.exposed.caution(deaths)
    if chosen.model.calibration:
        caution += tr(
            " Nor was one building type tested against another, and the gain rests on that."
        )
    return Report(
        tr("Where strengthening saves the most lives"),
        answer + both.sentence + _half_of_the_gain(found.rehoused[order], saved[order]) + plan,
        totals,
        {"settlements": Layer(frame, style, True), "borders": sheet.borders},
        page,
        caution,
        texts={MODEL_FILE: chosen.text},
        brief=both.brief,
    )


def _headlines(totals: dict[str, float]) -> list[tuple[str, str]]:
    before, after = (short(totals[f"population_above_{when}"]) for when in ("before", "after"))
    return [
        (rounded(totals["lives_saved"]), tr("lives saved a year, on average")),
        (short(totals["rehoused"]), tr("residents rehoused")),
        (after, tr("people above the acceptable risk, from {before}", before=before)),
    ]


def _listing(title: str, names: list[str], found: Upgrade, rows: Ints) -> Listing:
    header = [tr("Settlement"), tr("Rank"), tr("Rehoused"), tr("Lives saved a year")]
    header += [tr("per 100,000 rehoused"), tr("Risk per 100,000 before"), tr("Risk after")]
    rank = np.argsort(found.order) + 1
    cells = [
        [
            *(names[i], grouped(rank[i]), rounded(found.rehoused[i], 3), rounded(found.saved[i])),
            *map(per_100k, (found.gain[i], found.before[i], found.after[i])),
        ]
        for i in rows[:_LISTED]
        if found.saved[i] > 0
    ]
    return Listing(title, header, cells)


def _answer(share: float, targets: list[int], totals: dict, first: str) -> str:
    kinds = list(TYPE_NAMES.values())
    moves = tr(" and ").join(
        tr("{old} to {new}", old=kinds[old], new=kinds[new])
        for old, new in enumerate(targets)
        if old != new
    )
    upgrading = tr("Upgrading all of the buildings of type {moves}", moves=moves)
    if share < 1:
        text = marked("Upgrading {share} of the buildings of type {moves}")
        upgrading = tr(text, share=percent(share), moves=moves)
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
