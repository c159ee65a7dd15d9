"""What both the forecast's report and the shift's sheet show of a forecast."""

from typing import Any

import numpy as np
import pandas as pd

from ..._common import grouped, joules, marked, percent, rounded, tr
from ...maps.scales import chance_scale
from ...mine import FIXED_WAIT_HOURS, USUAL_RANGE, Decay, Fitted, Target, forecast_text
from .._engine import Layer, Listing, assume
from ._clock import clock
from ._forecasting import Forecasted
from ._styles import chances_style

RANKS_PLACES = marked(
    "The forecast ranks places; it does not predict bursts. A low chance is no proof of safety."
)
WORST = 10


def chance(probability: float) -> str:
    """Never none, and never certain."""
    if probability < 0.001:
        return tr("under {limit}", limit="0.1%")
    return tr("over {limit}", limit="99%") if probability > 0.99 else percent(probability)


def in_words(found: Forecasted) -> str:
    model, total = found.fitted.model, found.outlook.total
    return tr(
        "In the next {hours:g} h, the expected number of events above {large} is {expected}, and "
        "the chance of one or more is {chance}.",
        hours=model.target.hours,
        large=joules(model.target.large),
        expected=rounded(total),
        chance=chance(float(model.chance(total))),
    )


def totals_of(found: Forecasted) -> dict[str, Any]:
    model, total = found.fitted.model, found.outlook.total
    return {
        "expected": total,
        "probability": float(model.chance(total)),
        "large": model.target.large,
        "horizon": model.target.hours,
    }


def layers_of(found: Forecasted, are_areas: bool) -> dict[str, Layer]:
    target = found.fitted.model.target
    scale, thick = chance_scale(target.hours), 2 if target.plan else target.edge
    along = chances_style(scale, lines=not are_areas, ranked=WORST)
    return {
        "blocks": Layer(found.blocks, chances_style(scale, height=thick), True),
        "workings": Layer(found.stretches, along, not found.stretches.empty),
    }


def forecast_file(fitted: Fitted) -> dict[str, str]:
    return {"forecast.toml": forecast_text(fitted)}


def assume_forecast(fitted: Fitted) -> None:
    target = fitted.model.target
    assume(
        "[ours] The forecast is for {kind} of {edge:g} m, and was fitted on the events up to "
        "{until}. The mine's total is a weighted mean of its recent rates. It is shared among the "
        "blocks by past events, faded by their age and blurred. A stretch of working takes the "
        "number of its block, and is measured from the first point of its line.",
        kind=tr("columns" if target.plan else "cubes"),
        edge=target.edge,
        until=clock(fitted.until),
    )


def metres(start: float, end: float) -> str:
    return f"{grouped(round(start))}–{grouped(round(end))}"


def worst_spots(found: Forecasted) -> np.ndarray:
    worst = (found.blocks if found.stretches.empty else found.stretches).head(WORST)
    return worst.centroid.get_coordinates().to_numpy()


def worst_listing(found: Forecasted) -> Listing:
    """The stretches, or the blocks where there are no workings."""
    worst, title = found.stretches.head(WORST), tr("The ten worst stretches")
    columns: dict[str, Any] = {"№": map(str, range(1, WORST + 1))}
    if worst.empty:
        worst, title = found.blocks.head(WORST), tr("The ten worst blocks")
        centres = worst[["x", "y", "z"]].dropna(axis=1).to_numpy()
        columns[tr("Centre, m")] = [", ".join(f"{v:.10g}" for v in centre) for centre in centres]
    else:
        columns[tr("Working")] = [
            tr("inside {name}", name=row.name) if row.inside else row.name
            for row in worst.itertuples()
        ]
        columns[tr("Along it, m")] = map(metres, worst["start"], worst["end"])
    columns["№"] = list(columns["№"])[: len(worst)]
    columns |= {
        tr("Chance"): map(chance, worst["probability"]),
        tr("Expected"): map(rounded, worst["expected"]),
    }
    return Listing.of(title, columns, 2)


def decay_table(fitted: Fitted) -> pd.DataFrame:
    rows = [{"after": kind} | vars(decay) for kind, decay in fitted.decays.items()]
    return pd.DataFrame(rows, columns=["after", *Decay.__annotations__])


def reentry_test(kind: str, decay: Decay | None, target: Target) -> str:
    """The back-test of the advice, in a sentence."""
    what = (
        tr("production blasts")
        if kind == "blasts"
        else tr("events above {large}", large=joules(target.large))
    )
    if decay is None:
        return tr(
            "The record has too few {cases} for a decay curve, so no time is given.", cases=what
        )
    if not decay.k:
        return tr("The record shows no rise after {cases}, so no time is given.", cases=what)
    if not decay.tested:
        return tr("The decay curve after {cases} is untested: they are too few.", cases=what)
    return tr(
        "After {n:,.0f} later {cases}, the rate was {during} times the usual during the advised "
        "wait, of {wait} h on average, and {after} times in the next hour; after a fixed {fixed:g} "
        "h, {other} times.",
        n=decay.tested,
        cases=what,
        during=rounded(decay.while_waiting),
        wait=rounded(decay.mean_wait),
        after=rounded(decay.after_waiting),
        fixed=FIXED_WAIT_HOURS,
        other=rounded(decay.after_fixed),
    )


def assume_reentry() -> None:
    assume(
        "[ours] Re-entry is advice for the person who decides. It is when Omori's law, fitted to "
        "this mine, brings the rate nearby back under {times:g} times that of the day before. More "
        "aftershocks than usual put it off.",
        times=USUAL_RANGE,
    )
