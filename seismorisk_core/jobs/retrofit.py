"""The job ``retrofit``: the lives that an upgrade of buildings saves, ranked."""

import numpy as np
import pandas as pd

from .._common.arrays import Floats, Ints
from .._common.errors import InputError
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
    with run.stage("Summing the risk of each type", 0.05, 0.6) as progress:
        by_type = (
            annual.indoors * killed_by_type(run, annual.hazard, annual.model, towns, progress)[0]
        )
    shares, moved = upgraded(towns.shares, targets, run["share"])
    before, after = ((by_type * mix).sum(axis=1) for mix in (towns.shares, shares))
    unknown, rehoused = np.isnan(before), moved * towns.population
    saved = (before - after) * towns.population
    gain = np.divide(saved, rehoused, out=0 * saved, where=rehoused > 0)
    order = np.lexsort((-saved, -gain))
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
            "rank": pd.arrays.IntegerArray(np.argsort(order) + 1, unknown),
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
    scale = decade_scale("Lives saved a year for each 100,000 residents rehoused", 1e5 * gain)
    sizes = sizes_for("Lives saved a year", saved)
    places = Places(towns.table, towns.where, scale, 1e5 * gain, saved, sizes, saved)
    answer = _answer(run, targets, totals, rehoused[order], saved[order], names[order[0]])

    def listing(title: str, rows: Ints) -> Listing:
        header = ["Settlement", "Rank", "Rehoused", "Lives saved a year", "per 100,000 rehoused"]
        return Listing(
            title,
            [*header, "Risk per 100,000 before", "after"],
            [
                [
                    *(
                        names[i],
                        f"{frame['rank'].iloc[i]:,}",
                        rounded(rehoused[i], 3),
                        rounded(saved[i]),
                    ),
                    *map(per_100k, (gain[i], before[i], after[i])),
                ]
                for i in rows[:_LISTED]
                if saved[i] > 0
            ],
        )

    def report() -> Report:
        from ..maps.risk_plots import gain_plot

        title = run["title"] or "Where strengthening saves the most lives"
        figures = [
            (rounded(totals["lives_saved"]), "lives saved a year, on average"),
            (short(totals["rehoused"]), "residents rehoused"),
            (
                f"{short(totals['population_above_after'])}",
                "people above the acceptable risk, from "
                f"{short(totals['population_above_before'])}",
            ),
        ]
        subtitle = answer.partition(". ")[0].rstrip(".") + "."
        pictures = [
            sheet.picture(title, subtitle, map_note(annual.model), scale, places.signs()),
            Picture(
                gain_plot(rehoused[order], saved[order]),
                "The steeper the line, the more each new home saves.",
                "gain.png",
            ),
        ]
        by_total = np.argsort(-saved, kind="stable")
        return Report(
            title,
            figures,
            pictures,
            [
                listing("Where to begin", order),
                listing("Where the most lives are saved in all", by_total),
            ],
        )

    style = places.style(qml.class_of('100000 * "saved_per_rehoused"', scale), 0, "lives_saved")
    return Result(
        answer,
        totals,
        {"settlements": Layer(frame, style, True), "borders": sheet.borders},
        report,
        model_caution(run, annual.model, towns, before * towns.population, annual.hazard.is_given),
        texts={MODEL_FILE: annual.model_text},
    )


def _targets(run: Run) -> list[int]:
    """The type that each type becomes."""
    targets, seen = list(range(len(BUILDING_TYPES))), set()
    for pair in pairs(run["upgrade"], "=", "--upgrade", "a=c8,b=c8").items():
        for text in pair:
            if building_type(str(text)) not in BUILDING_TYPES:
                raise InputError(
                    f'--upgrade: "{text}" is no building type. They are '
                    f"{', '.join(BUILDING_TYPES)}."
                )
        old, new = (BUILDING_TYPES.index(building_type(text)) for text in pair)
        if new <= old:
            raise InputError(f"--upgrade: {pair[1]} is no stronger than {pair[0]}.")
        if old in seen:
            raise InputError(f"--upgrade: the type {BUILDING_TYPES[old]} is given twice.")
        targets[old] = new
        seen.add(old)
    run.assume(
        "Each type is upgraded once, and its residents count as rehoused. Soil and wear stay as "
        "they were."
    )
    return targets


def _answer(
    run: Run, targets: list[int], totals: dict, rehoused: Floats, saved: Floats, first: str
) -> str:
    kinds = list(TYPE_NAMES.values())
    moves = " and ".join(
        f"{kinds[old]} to {kinds[new]}" for old, new in enumerate(targets) if old != new
    )
    action = (
        f"Upgrading {'all' if run['share'] == 1 else percent(run['share'])} of the buildings "
        f"of type {moves}"
    )
    if not totals["lives_saved"] > 0:
        reason = "none of them is at risk" if totals["rehoused"] else "nobody lives in them"
        return f"{action} saves no lives, as {reason}."
    half = int(np.searchsorted(np.cumsum(saved), totals["lives_saved"] / 2)) + 1
    return (
        f"{action} saves about {rounded(totals['lives_saved'])} of "
        f"{rounded(totals['collective_before'])} "
        f"lives a year, and does most for each resident rehoused at {first}. Half of the gain "
        f"comes from the first {count(half, 'settlement')} in rank, with "
        f"{percent(rehoused[:half].sum() / totals['rehoused'])} of those rehoused."
    )
