"""The job ``mine-blocks``: which blocks and workings are dangerous now."""

from typing import Any

import numpy as np
import pandas as pd

from .._common.language import grouped, marked, tr
from .._common.words import count, joules, percent, rounded
from ..io.dxf import dxf_text
from ..io.report import Listing, Picture, Report
from ..io.times import spoken
from ..maps.mine_styles import events_style, levels_style
from ..mine import faded_energy
from ..mine._criteria import DANGEROUS, VERDICTS
from ..mine._record import DAY
from .context import Run
from .mine_parts.block_map import BlockMap, lattice_of
from .mine_parts.criteria import criteria_file, criteria_of
from .mine_parts.events import RATES_DANGER, moment_of, read_mine
from .mine_parts.rated_workings import rate_workings
from .mine_parts.workings import Workings, check_heights, read_workings
from .result import Layer, Result

_CAD_COLOURS = (9, 51, 40, 30, 1, 242)
_SATURATED_SHARE, _SATURATED_BLOCKS = 0.04, 20
_LISTED = 200
# The verdicts, short enough for a narrow table.
_STATES = (*VERDICTS[:2], *[marked("stressed")] * 2, *VERDICTS[DANGEROUS:])


def compute(run: Run) -> Result:
    criteria, mine = criteria_of(run), read_mine(run, need_z=not run["plan"])
    at, silence = moment_of(run, mine.record, criteria.window)
    workings = read_workings(run, mine.crs, mine.record.xyz)
    with run.stage(tr("Rating the blocks"), 0.3, 0.7):
        blocks = BlockMap(mine, at, criteria, lattice_of(run, mine, criteria))
        stretches, listed = rate_workings(workings, blocks)
    _tell_of_workings(run, workings, blocks)
    frame = blocks.block_frame
    dangerous = frame["level"] >= DANGEROUS
    totals = {
        "at": spoken(at),
        "events": blocks.window.stop - blocks.window.start,
        "blocks": len(frame),
        "blocks_by_level": np.bincount(frame["level"], minlength=len(VERDICTS)),
        "dangerous_blocks": int(dangerous.sum()),
        "newly_dangerous_blocks": int(np.sum(dangerous & (frame["level_before"] < DANGEROUS))),
        "risen_blocks": int(np.sum(frame["level"] > frame["level_before"])),
        "dangerous_workings": int(np.sum(listed["level"] >= DANGEROUS)),
        "risen_workings": int(listed["risen"].sum()),
    }
    answer = _answer(totals, len(listed)) + silence + mine.remark + _saturation(run, totals)
    layers = blocks.layers() | {
        "isolines": blocks.isolines(),
        "events": _events(run, blocks),
        "workings": Layer(
            stretches, levels_style(VERDICTS, lines=not workings.are_areas, named_from=DANGEROUS)
        ),
        "working_levels": Layer(listed, as_table=bool(len(listed))),
    }
    return Result(
        answer,
        totals,
        layers,
        lambda: _report(run, blocks, workings, listed, totals),
        tr(RATES_DANGER),
        texts=criteria_file(criteria),
        drawings={"plan.dxf": lambda: _drawing(blocks, workings)},
    )


def _answer(totals: dict[str, Any], workings: int) -> str:
    values = {
        "at": totals["at"],
        "dangerous": totals["dangerous_blocks"],
        "blocks": count(totals["blocks"], "active block"),
        "new": totals["newly_dangerous_blocks"],
    }
    if not workings:
        return tr(
            "At {at}, {dangerous:,} of {blocks} are dangerous ({new:,} new in the last day).",
            **values,
        )
    return tr(
        "At {at}, {dangerous:,} of {blocks} are dangerous ({new:,} new in the last day), and so "
        "are {reached:,} of {workings}.",
        reached=totals["dangerous_workings"],
        workings=count(workings, "working"),
        **values,
    )


def _tell_of_workings(run: Run, workings: Workings, blocks: BlockMap) -> None:
    if not len(workings.shapes):
        return
    if not blocks.lattice.plan:
        check_heights(run, workings, blocks.mine.record.xyz)
    run.assume(
        tr(
            "[ours] A working takes the level of the blocks that it passes through; one with no "
            "heights, the worst at any height. In the list, a closed outline also answers for "
            "the ground inside it."
        )
    )


def _saturation(run: Run, totals: dict[str, Any]) -> str:
    top = totals["blocks_by_level"][-1]
    if top < _SATURATED_BLOCKS or top < _SATURATED_SHARE * totals["blocks"]:
        return ""
    advice = tr(
        "Revise them with mine-calibrate."
        if run["criteria"]
        else "Fit the mine's own with mine-calibrate."
    )
    run.warn(
        tr(
            "The levels saturate: {top:,} blocks, {share} of the active ones, are at level 5, so "
            "these criteria hardly tell the worst apart. {advice}",
            top=top,
            share=percent(top / totals["blocks"]),
            advice=advice,
        )
    )
    return " " + tr("The levels saturate: see the warning below.")


def _events(run: Run, blocks: BlockMap) -> Layer:
    record, window, most = blocks.mine.record, blocks.window, int(run["max_events"])
    events = np.arange(window.start, window.stop)
    if len(events) > most:
        run.warn(
            tr(
                "The layer events has the largest {most:,} of {events:,}. All count in the blocks.",
                most=most,
                events=len(events),
            )
        )
        energy = record.energy[window]
        events = events[energy >= np.partition(energy, -most)[-most]]
        events = events[np.argsort(-record.energy[events], kind="stable")[:most]]
    faded = faded_energy(
        record.energy[events], (blocks.at - record.time[events]) / DAY, blocks.criteria.window
    )
    return Layer(blocks.mine.points(events, {"faded_energy": faded}), events_style(), True)


def _drawing(blocks: BlockMap, workings: Workings) -> str:
    plan = blocks.plan_frame
    layers = {
        f"LEVEL_{level}": (colour, plan.geometry[plan["level"] == level].to_numpy())
        for level, colour in enumerate(_CAD_COLOURS)
    }
    return dxf_text(layers | ({"WORKINGS": (5, workings.shapes)} if len(workings.shapes) else {}))


def _report(
    run: Run, blocks: BlockMap, workings: Workings, listed: pd.DataFrame, totals: dict[str, Any]
) -> Report:
    from ..maps.mine_plan import sections

    title, lattice = run["title"] or tr("Hazard of blocks and workings"), blocks.lattice
    worst = blocks.block_frame.sort_values(["level", "f"], ascending=False, kind="stable")
    centres, levels = blocks.tiles(False)
    through = None
    if len(worst):
        # Through the middle of a tile, so that a slice is one tile thick.
        through = worst[["x", "y", "z"]].to_numpy()[0] - (lattice.edge - lattice.size) / 2
    subtitle = tr(
        "{at}. Columns of {edge:g} m, from {events} of the last {window:g} days."
        if lattice.plan
        else "{at}. At any height, the worst cube of {edge:g} m, from {events} "
        "of the last {window:g} days.",
        at=spoken(blocks.at),
        edge=lattice.edge,
        events=count(totals["events"], "event"),
        window=blocks.criteria.window,
    )
    pictures = [
        Picture(blocks.draw(title, subtitle, workings, through), tr("The plan."), "map.png")
    ]
    if through is not None:
        events = blocks.mine.record.xyz[blocks.window]
        with_heights = workings.shapes[workings.has_z]
        png = sections(
            through, lattice.size, centres, levels, events, with_heights, blocks.bounds(workings)
        )
        caption = tr(
            "Sections through the worst block: events under the levels of their columns, and all "
            "workings projected. Colours are as on the plan."
            if lattice.plan
            else "Sections through the worst block: blocks, and all workings projected. "
            "Colours are as on the plan."
        )
        pictures.append(Picture(png, caption, "sections.png"))
    figures = [
        (grouped(totals["dangerous_blocks"]), tr("blocks at level 4 or 5")),
        (grouped(totals["risen_blocks"]), tr("blocks have risen a level in a day")),
        (rounded(worst["f"].max(), 3), tr("the highest F")),
        (joules(worst["max_energy"].max()), tr("the largest event of the window")),
    ]
    listings = [_worst_blocks(worst)]
    lead = _working_list(listed, lattice.plan) if len(listed) else listings.pop()
    return Report(title, figures, pictures, listings, lead)


def _working_list(listed: pd.DataFrame, plan: bool) -> Listing:
    shown = listed[
        (listed["level"] >= DANGEROUS) | listed["risen"] | (listed["level_in_plan"] >= DANGEROUS)
    ]
    rows = [
        [
            row.name,
            tr("{state}, risen", state=tr(_STATES[row.level]))
            if row.risen
            else tr(_STATES[row.level]),
            str(row.level),
            str(row.level_before),
            tr("{length:,.0f} m", length=row.dangerous_length)
            if row.dangerous_length or not row.dangerous_area
            else tr("{area} m²", area=rounded(row.dangerous_area)),
            *([] if plan else [str(row.level_in_plan)]),
        ]
        for row in shown.head(_LISTED).itertuples()
    ]
    header = [
        tr("Working"),
        tr("State"),
        tr("Level"),
        tr("A day ago"),
        tr("Dangerous part"),
        *([] if plan else [tr("At any z")]),
    ]
    note = "" if len(rows) else tr("None.")
    if len(shown) > _LISTED:
        note = tr(
            "The worst {listed} of {total:,}; all are in working_levels.csv.",
            listed=_LISTED,
            total=len(shown),
        )
    return Listing(
        tr("Workings that are dangerous, or have risen in any part"), header, rows, 2, note
    )


def _worst_blocks(worst: pd.DataFrame) -> Listing:
    rows = [
        [
            ", ".join(f"{value:.10g}" for value in (row.x, row.y, row.z) if not np.isnan(value)),
            str(row.level),
            str(row.level_before),
            rounded(row.f, 3),
            grouped(row.n),
            f"{row.b:.2f}",
            joules(row.max_energy),
        ]
        for row in worst.head(15).itertuples()
    ]
    header = [tr("Centre, m"), tr("Level"), tr("A day ago"), "F", "N", "b", tr("Largest event")]
    return Listing(
        tr("The worst blocks"), header, rows, note="" if rows else tr("No block is active.")
    )
