"""What the job ``building-risk`` shows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, grouped, per_100k, rounded, short, tr
from ...maps import qml
from ...maps.scales import INK, Scale, named_scale
from ...maps.shades import shades_within
from ...risk import TYPE_NAMES
from .._engine import Layer, Listing, Page, Picture, Report
from ._both_models import words_of, yearly_deaths, yearly_figures
from ._buildings import RULES_FILE, Buildings
from ._method import MODEL_FILE
from ._plan import curve_of, curve_picture, plan_in_words
from ._settlements import type_labels
from .building_risk import Inputs, Tables

_LISTED, _ADDRESSES, _CURVE_ROWS = 15, 500, 1000


def present(inputs: Inputs, tables: Tables) -> Report:
    exposed, frame, costs, saved = (
        inputs.exposed,
        tables.buildings,
        inputs.costs,
        tables.found.saved,
    )
    town, chosen = exposed.places, exposed.chosen
    risk, deaths = frame["individual_risk"].to_numpy(), frame["collective_risk"].to_numpy()
    other = frame[f"{chosen.other}_collective_risk"].to_numpy()
    both = yearly_deaths(chosen, np.nansum(deaths), np.nansum(other))
    above = (risk > inputs.classes.acceptable) & (town.occupants >= 0.5)
    totals = {"buildings": len(frame), "population": town.occupants[town.is_home].sum()}
    totals |= {"collective_risk": np.nansum(deaths), "max_individual_risk": np.nanmax(risk)}
    totals |= {"buildings_above_acceptable": int(above.sum()), **both.totals}
    answer = tr(
        "The collective risk is about {deaths} deaths a year, as a long-run mean.",
        deaths=rounded(totals["collective_risk"]),
    )
    answer += (
        both.sentence
        + " "
        + tr(
            "The acceptable risk of {acceptable} per 100,000 a year is exceeded in "
            "{above:,} of {settlements}.",
            acceptable=per_100k(inputs.classes.acceptable, 6),
            above=int(above.sum()),
            settlements=count(len(risk), "building"),
        )
    )
    shown = shades_within(inputs.classes.scale, risk, 1e5) or inputs.classes.scale
    style = footprints_style(town, shown, '"individual_risk"', "selected" if costs else "")
    layers = {"buildings": Layer(frame, style, True)}
    if costs:
        is_chosen = frame["selected"].to_numpy()
        totals |= {"lives_saved": saved[is_chosen].sum(), "spent": costs.cost[is_chosen].sum()}
        totals["selected"] = int(is_chosen.sum())
        totals[f"{chosen.other}_lives_saved"] = beside = tables.other.saved[is_chosen].sum()
        gain = yearly_figures(words_of(chosen), "-", totals["lives_saved"], beside).sentence
        answer += " " + plan_in_words(costs, saved, is_chosen, ("building",)) + gain
        curve = curve_of(costs, saved)
        curve = curve[np.unique(np.linspace(0, len(curve) - 1, _CURVE_ROWS).astype(int))]
        layers["plan"] = Layer(_plan(town, frame), as_table=True)
        layers["curve"] = Layer(
            pd.DataFrame(curve, columns=["spent", "lives_saved"]), as_table=True
        )
    caution = exposed.caution(deaths if chosen.model.calibration else other)
    return Report(
        tr("Seismic risk, building by building"),
        f"{answer} {exposed.hazard.caution}".strip(),
        totals,
        layers,
        partial(_page, inputs, tables, totals, shown, both),
        caution,
        texts={MODEL_FILE: chosen.text, RULES_FILE: town.rules_text},
        brief=both.brief,
        printed=lambda: [_plan_listing(town, frame)] if costs else [],
    )


def footprints_style(town: Buildings, scale: Scale, value: str, outlined: str = "") -> str:
    """Filled by class. Those whose column ``outlined`` is true get a bold edge."""
    edge = f"if({qml.quoted(outlined)}, 0.7, 0.1)" if outlined else ""
    is_filled = town.where.given.geom_type.iloc[0] != "Point"
    symbols = [qml.fill(c, 1, INK, edge) if is_filled else qml.marker(c, 2) for c in scale.colours]
    classes = list(zip(range(len(symbols)), scale.labels, symbols, strict=True))[::-1]
    if outlined and is_filled:
        # No row has this class. It is there for the legend.
        key = qml.fill("#ffffff", 1, INK, "0.7")
        classes.append((len(classes), tr("in the plan"), key))
    return qml.document(qml.categorized(qml.class_of(value, scale), classes))


def _plan(town: Buildings, frame: pd.DataFrame) -> pd.DataFrame:
    columns = ["rank", "type", "use_class", "occupants", "cost", "lives_saved"]
    rows = pd.DataFrame(frame[columns]).assign(row=town.table.raw.rows)
    rows.insert(1, "address", town.addresses)
    rows.attrs = {}
    return rows[frame["selected"]].sort_values("rank", ignore_index=True)


def footprints_picture(
    town: Buildings, words: tuple[str, str, str], scale: Scale, classes: Any, file: str
) -> Picture:
    """``words`` are the title, the subtitle and the note."""
    from ...maps.footprints import draw_town

    draw = partial(draw_town, *words, town.footprints, scale, classes, town.addresses)
    return Picture(draw, f"{scale.title}.", file)


def _page(
    inputs: Inputs, tables: Tables, totals: dict[str, Any], scale: Scale, both: Any, title: str
) -> Page:
    town, frame, hazard = inputs.exposed.places, tables.buildings, inputs.exposed.hazard
    subtitle = tr(
        "An occupant's yearly chance of death in {buildings}, from {hazard}.",
        buildings=count(len(frame), "building"),
        hazard=hazard.description,
    )
    words = title, f"{subtitle} {both.brief} {hazard.caution}".strip(), ""
    risk, kinds = frame["individual_risk"].to_numpy(), town.shares.argmax(axis=1)
    pictures = [footprints_picture(town, words, scale, scale.classify(risk), "map.png")]
    headlines = [
        (rounded(totals["collective_risk"]), tr("deaths a year, on average")),
        *both.headlines,
    ]
    worst = np.argsort(-np.nan_to_num(frame["collective_risk"].to_numpy()), kind="stable")
    listings = [
        _listing(tr("Where the most deaths are expected"), town, frame, worst),
        _by_type(frame),
    ]
    if costs := inputs.costs:
        chosen, saved = frame["selected"].to_numpy(), tables.found.saved
        names = tr("nothing to strengthen"), tr("left for later"), tr("in the plan")
        states = named_scale(tr("The plan"), names, ("#dfe3e7", "#fdc95e", "#1f5a8c"))
        words = title, plan_in_words(costs, saved, chosen, ("building",)), ""
        pictures.append(
            footprints_picture(town, words, states, (saved > 0) + 1 * chosen, "plan.png")
        )
        pictures.append(curve_picture(costs, saved, chosen))
        headlines += [
            (rounded(totals["lives_saved"]), tr("lives saved a year, on average")),
            (short(totals["spent"]), tr("spent")),
        ]
        listings.insert(0, _plan_listing(town, frame))
    if len(frame) < 50_000:
        types = named_scale(tr("Building type"), type_labels()[::-1])
        pictures.append(footprints_picture(town, (title, "", ""), types, 5 - kinds, "types.png"))
    return Page(headlines, pictures, listings)


def _plan_listing(town: Buildings, frame: Any) -> Listing:
    chosen = frame["selected"].to_numpy()
    rows = np.flatnonzero(chosen)[np.argsort(frame["rank"][chosen].to_numpy(int))]
    return _listing(tr("The buildings to strengthen"), town, frame, rows, True)


def _listing(title: str, town: Buildings, frame: Any, rows: Any, as_plan: bool = False) -> Listing:
    own = frame.iloc[rows[:_ADDRESSES]]
    columns: dict[str, Any] = {
        tr("Address"): [town.addresses[row] for row in rows[:_ADDRESSES]],
        tr("Type"): own["type"].map(TYPE_NAMES),
        tr("Occupants"): [grouped(round(people)) for people in own["occupants"]],
        tr("Risk per 100,000 a year"): map(per_100k, own["individual_risk"]),
    }
    if as_plan:
        columns |= {tr("Cost"): map(short, own["cost"])}
        columns |= {tr("Lives saved a year"): map(rounded, own["lives_saved"])}
    else:
        columns[tr("Deaths a year")] = map(rounded, own["collective_risk"])
    listing = Listing.of(title, columns, 2)
    return listing.first_of(
        len(rows), "plan" if as_plan else "buildings", 40 if as_plan else _LISTED
    )


def _by_type(frame: pd.DataFrame) -> Listing:
    groups = frame.groupby("type")
    sums = groups[["occupants", "collective_risk"]].sum().assign(n=groups.size())
    sums = sums.loc[[kind for kind in TYPE_NAMES if kind in sums.index]]
    columns = {
        tr("Type"): sums.index.map(TYPE_NAMES),
        tr("Buildings"): map(grouped, sums["n"]),
        tr("Occupants"): [rounded(people, 3) for people in sums["occupants"]],
        tr("Deaths a year"): map(rounded, sums["collective_risk"]),
    }
    return Listing.of(tr("By building type"), columns)
