"""What the job ``mine-forecast`` shows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, fixed, joules, marked, percent, rounded, tr
from ...io.times import spoken
from ...io.vtk import vtk_text
from ...mine import DAY, ForecastTrial, gaps_in, main_events, stacked
from .._engine import Layer, Listing, Page, Picture, Report, alert, assume
from . import _forecast_view as view
from ._block_map import boxes
from ._clock import clock
from ._forecasting import tell_of_fit
from ._space import chances_space
from ._styles import events_style
from .mine_forecast import Inputs, Tables

_SCORES = {
    "forecast": marked("the forecast"),
    "steady": marked("the long-run map, with no memory"),
    "f": marked("the index F"),
    "count": marked("a count of 30 days"),
}
_PLACES, _APART = 3, 3


def present(inputs: Inputs, tables: Tables) -> Report:
    found, mine, trial = tables.found, inputs.mine, tables.found.trial
    view.assume_forecast(found.fitted)
    view.assume_reentry()
    if tables.stress["energy_index"].notna().any():
        assume(
            "The energy index is an event's energy over the mine's usual one for its moment. "
            "Apparent volume is M² / (2 μ E), with μ = 30 GPa."
        )
    if len(gaps := gaps_in(mine.record, inputs.at - DAY, inputs.at)):
        text = marked("No event was recorded from {start} to {end}, which lowers the forecast.")
        alert(tr(text, start=clock(gaps[-1, 0]), end=clock(gaps[-1, 1])))
    listing = view.worst_listing(found)
    answer = f"{clock(inputs.at)}. {view.in_words(found)} " + tr(
        "The worst place is {place}: {chance}.",
        place=", ".join(listing.rows[0][1:-2]) + " " + tr("m"),
        chance=listing.rows[0][-2],
    )
    totals = {"at": spoken(inputs.at), **view.totals_of(found)}
    if skill := found.fitted.skill:
        totals |= {"bits": skill.bits, "expected_over_seen": skill.expected_over_seen}
    totals["has_skill"] = bool(skill and skill.is_real)
    scores = trial.scores if trial else _empty("score", "bits", "caught_1", "caught_2")
    chances = trial.chances if trial else _empty("scale", "cases", "given", "happened")
    decays, target = view.decay_table(found.fitted), found.fitted.model.target
    columns = found.blocks[["expected", "probability"]]
    return Report(
        tr("Forecast of large events"),
        answer + tell_of_fit(found.fitted) + mine.remark,
        totals,
        view.layers_of(found, inputs.workings.are_areas)
        | {
            "events": Layer(tables.events, events_style(), True),
            "backtest": Layer(scores, as_table=bool(trial)),
            "chances": Layer(chances, as_table=bool(trial)),
            "decay": Layer(decays, as_table=not decays.empty),
        },
        partial(_page, inputs, tables),
        tr(view.RANKS_PLACES),
        texts=view.forecast_file(found.fitted),
        drawings={"blocks.vtk": lambda: vtk_text(boxes(found.blocks, target.edge, mine), columns)},
        brief=view.in_words(found),
        printed=lambda: [listing],
    )


def _empty(name: str, *numbers: str) -> pd.DataFrame:
    return pd.DataFrame(columns=[name, *numbers]).astype(dict.fromkeys(numbers, float))


def _plan(inputs: Inputs, tables: Tables, title: str) -> Any:
    from ._forecast_plots import draw_chances, forecast_bounds
    from ._plan import frame_around, plan_sheet

    target, workings = tables.found.fitted.model.target, inputs.workings
    subtitle = tr(
        "{at}. Events above {large}, in columns of {edge:g} m."
        if target.plan
        else "{at}. Events above {large}. At any height, the worst cube of {edge:g} m.",
        at=clock(inputs.at),
        large=joules(target.large),
        edge=target.edge,
    )
    bounds = frame_around(np.reshape(forecast_bounds(tables.found), (2, 2)), workings.points)
    with plan_sheet(title, subtitle, tr(view.RANKS_PLACES), bounds) as plan:
        draw_chances(plan, tables.found, workings)
    return plan.sheet.figure


def _page(inputs: Inputs, tables: Tables, title: str) -> Page:
    from ._forecast_plots import chances_plot, decay_plot, stress_plot

    found, fitted, target = tables.found, tables.found.fitted, tables.found.fitted.model.target
    pictures = [Picture(partial(_plan, inputs, tables, title), tr("The plan."), "map.png")]
    if found.trial:
        caption = tr("On the part of the record that the fit had not seen.")
        pictures.append(Picture(partial(chances_plot, found.trial.chances), caption, "chances.png"))
    if places := _worst_places(tables, target.edge):
        caption = tr(
            "Within a block's edge of the worst places. A falling index while the volume grows "
            "fast is a sign of softening rock. Neither is a part of the forecast."
        )
        pictures.append(Picture(partial(stress_plot, places), caption, "energy_index.png"))
    record = inputs.mine.record.until(inputs.at)
    cases = {"events": main_events(record, target.large), "blasts": inputs.mine.blasts}
    curves = {
        tr("after blasts" if kind == "blasts" else "after large events"): rows
        for kind, decay in fitted.decays.items()
        if len(rows := stacked(record, cases[kind], decay))
    }
    if curves:
        caption = " ".join(view.reentry_test(*each, target) for each in fitted.decays.items())
        pictures.append(Picture(partial(decay_plot, curves), caption, "decay.png"))
    total = found.outlook.total
    headlines = [
        (rounded(total), tr("large events expected")),
        (view.chance(float(fitted.model.chance(total))), tr("the chance of one or more")),
    ]
    if fitted.skill:
        headlines += [
            (fixed(fitted.skill.bits, 2), tr("bits an event over a count, in the back-test")),
            (fixed(fitted.skill.expected_over_seen, 2), tr("expected over seen, in the back-test")),
        ]
    listings = [_backtest(found.trial)] if found.trial else []
    space = partial(chances_space, found, inputs.mine, inputs.workings, tables.events)
    return Page(headlines, pictures, listings, view.worst_listing(found), space=space)


def _worst_places(tables: Tables, edge: float) -> dict[str, pd.DataFrame]:
    """The events with moments about each of the worst blocks that stand apart."""
    events, spots, places = tables.stress.dropna(subset="energy_index"), list[Any](), {}
    for spot in tables.found.blocks[["x", "y"]].head(300).to_numpy():
        own = events[np.hypot(*(events[["x", "y"]].to_numpy() - spot).T) <= edge]
        if len(own) >= 10 and all(np.hypot(*(spot - other)) >= _APART * edge for other in spots):
            spots.append(spot)
            places[f"x = {spot[0]:.10g}, y = {spot[1]:.10g}"] = own
        if len(places) == _PLACES:
            break
    return places


def _backtest(trial: ForecastTrial) -> Listing:
    scores = trial.scores
    columns = {
        tr("Blocks ranked by"): [tr(_SCORES[name]) for name in scores["score"]],
        tr("Bits an event over the count"): [fixed(bits, 2) for bits in scores["bits"]],
        tr("Caught in 1% of the blocks"): map(percent, scores["caught_1"]),
        tr("Caught in 2%"): map(percent, scores["caught_2"]),
    }
    note = tr(
        "Fitted before {split}, and tested on {events} after it, in one box that holds nearly all "
        "of the record. One bit means that the places where they came were given twice the chance. "
        "For the mine's total, the gain over the mean of 30 days is {bits} bits.",
        split=clock(trial.split),
        events=count(trial.skill.events, "event"),
        bits=fixed(trial.skill.time_bits, 2),
    )
    return Listing.of(tr("Back-test"), columns, note=note)
