"""What the job ``mine-blocks`` shows."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, grouped, joules, marked, percent, rounded, tr
from ...io.dxf import dxf_text
from ...io.times import spoken
from ...io.vtk import vtk_text
from ...mine import DANGEROUS, VERDICTS
from .._engine import Layer, Listing, Page, Picture, Report, alert, assume, warn
from ._block_map import BlockMap, boxes, isolines_of_f
from ._clock import clock
from ._criteria import criteria_file
from ._events import RATES_DANGER
from ._marks import marks_layer
from ._space import levels_space
from ._styles import events_style, levels_style
from ._workings import Workings, extent_in_words
from .mine_blocks import Inputs, Tables

_CAD_COLOURS = (9, 51, 40, 30, 1, 242)
_SATURATED_SHARE, _SATURATED_BLOCKS = 0.04, 20
_LISTED = 200
# The verdicts, short enough for a narrow table.
_STATES = (*VERDICTS[:2], *[marked("stressed")] * 2, *VERDICTS[DANGEROUS:])


def present(inputs: Inputs, tables: Tables) -> Report:

    rated, listed, workings = tables.rated, tables.working_levels, inputs.workings
    frame, events = rated.block_frame, rated.window.stop - rated.window.start
    if len(workings.shapes):
        assume(
            "[ours] A working takes the level of the blocks that it passes through; one with no "
            "heights, the worst at any height. In the list, a closed outline also answers for "
            "the ground inside it."
        )
    dangerous = frame["level"] >= DANGEROUS
    totals = {
        "at": spoken(inputs.at),
        "events": events,
        "blocks": len(frame),
        "blocks_by_level": np.bincount(frame["level"], minlength=len(VERDICTS)),
        "dangerous_blocks": int(dangerous.sum()),
        "newly_dangerous_blocks": int(np.sum(dangerous & (frame["level_before"] < DANGEROUS))),
        "risen_blocks": int(np.sum(frame["level"] > frame["level_before"])),
        "dangerous_workings": int(np.sum(listed["level"] >= DANGEROUS)),
        "risen_workings": int(listed["risen"].sum()),
    }
    remarks = inputs.mine.remark + _saturation(totals, inputs.has_own_criteria)
    if events and inputs.mine.record.energy[rated.window].max() <= inputs.criteria.e_min:
        alert(tr("No event in the window is large enough to count, so this is no all-clear."))
    if events > inputs.max_events:
        warn(
            "The layer events has the largest {most:,} of {events:,}. All count in the blocks.",
            most=inputs.max_events,
            events=events,
        )
    plan, edge = rated.lattice.plan, rated.lattice.edge
    numbers = frame[["level", "f", "n", "max_energy"]]
    stretch_style = levels_style(VERDICTS, lines=not workings.are_areas, named=True)
    return Report(
        tr("Hazard of blocks and workings"),
        _answer(totals | {"at": clock(inputs.at)}, len(listed)) + remarks,
        totals,
        {
            "blocks": Layer(frame, levels_style(VERDICTS, height=2 if plan else edge), True),
            "plan": lambda: Layer(
                rated.plan_frame, levels_style(VERDICTS, height=2 if plan else rated.lattice.size)
            ),
            "marks": lambda: marks_layer(rated),
            "isolines": lambda: isolines_of_f(rated),
            "events": Layer(tables.events, events_style(), True),
            "workings": Layer(tables.stretches, stretch_style),
            "working_levels": Layer(listed, as_table=not listed.empty),
        },
        partial(_page, tables, workings, totals),
        tr(RATES_DANGER),
        texts=criteria_file(inputs.criteria),
        printed=lambda: [
            _working_list(listed, plan) if len(listed) else _worst_blocks(_worst_first(frame))
        ],
        drawings={
            "plan.dxf": lambda: _drawing(rated, workings),
            "blocks.vtk": lambda: vtk_text(boxes(frame, edge, inputs.mine), numbers),
        },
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


def _saturation(totals: dict[str, Any], has_own_criteria: bool) -> str:
    top = totals["blocks_by_level"][-1]
    if top < _SATURATED_BLOCKS or top < _SATURATED_SHARE * totals["blocks"]:
        return ""
    advice = tr(
        "Revise them with mine-calibrate."
        if has_own_criteria
        else "Fit the mine's own with mine-calibrate."
    )
    warn(
        "The levels saturate: {top:,} blocks, {share} of the active ones, are at level 5, so "
        "these criteria hardly tell the worst apart. {advice}",
        top=top,
        share=percent(top / totals["blocks"]),
        advice=advice,
    )
    return " " + tr("The levels saturate: see the warning below.")


def _drawing(blocks: BlockMap, workings: Workings) -> str:
    plan = blocks.plan_frame
    layers = {
        f"LEVEL_{level}": (colour, plan.geometry[plan["level"] == level].force_2d().to_numpy())
        for level, colour in enumerate(_CAD_COLOURS)
    }
    return dxf_text(layers | ({"WORKINGS": (5, workings.shapes)} if len(workings.shapes) else {}))


def _page(tables: Tables, workings: Workings, totals: dict[str, Any], title: str) -> Page:
    from ._block_plan import draw_plan, plan_bounds
    from ._plan import sections

    blocks, listed = tables.rated, tables.working_levels
    lattice, worst = blocks.lattice, _worst_first(blocks.block_frame)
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
        at=clock(blocks.at),
        edge=lattice.edge,
        events=count(totals["events"], "event"),
        window=blocks.criteria.window,
    )
    draw = partial(draw_plan, blocks, title, subtitle, workings, through)
    pictures = [Picture(draw, tr("The plan."), "map.png")]
    if through is not None:
        events = blocks.mine.record.xyz[blocks.window]
        lines, bounds = workings.shapes[workings.has_z], plan_bounds(blocks, workings)
        draw = partial(sections, through, lattice.size, centres, levels, events, lines, bounds)
        caption = tr(
            "Sections through the worst block: events under the levels of their columns, and all "
            "workings projected. Colours are as on the plan."
            if lattice.plan
            else "Sections through the worst block: blocks, and all workings projected. "
            "Colours are as on the plan."
        )
        pictures.append(Picture(draw, caption, "sections.png"))
    headlines = [
        (grouped(totals["dangerous_blocks"]), tr("blocks at level 4 or 5")),
        (grouped(totals["risen_blocks"]), tr("blocks have risen a level in a day")),
        (rounded(worst["f"].max(), 3), tr("the highest F")),
        (joules(worst["max_energy"].max()), tr("the largest event of the window")),
    ]
    listings = [_worst_blocks(worst)]
    lead = _working_list(listed, lattice.plan) if len(listed) else listings.pop()
    space = partial(levels_space, blocks, workings, tables.events)
    return Page(headlines, pictures, listings, lead, space=space)


def _worst_first(blocks: pd.DataFrame) -> pd.DataFrame:
    return blocks.sort_values(["level", "f"], ascending=False, kind="stable")


def _working_list(listed: pd.DataFrame, plan: bool) -> Listing:
    shown = listed[
        (listed["level"] >= DANGEROUS) | listed["risen"] | (listed["level_in_plan"] >= DANGEROUS)
    ]
    rows, note = list(shown.head(_LISTED).itertuples()), tr("None.") if shown.empty else ""
    columns = {
        tr("Working"): [row.name for row in rows],
        tr("State"): [_state(row.level, row.risen) for row in rows],
        tr("Level"): [str(row.level) for row in rows],
        tr("A day ago"): [str(row.level_before) for row in rows],
        tr("Dangerous part"): [
            extent_in_words(row.dangerous_length, row.dangerous_area) for row in rows
        ],
    }
    if not plan:
        columns[tr("At any z")] = [str(row.level_in_plan) for row in rows]
    if (total := len(shown)) > _LISTED:
        note = tr(
            "The worst {listed} of {total:,}; all are in working_levels.csv.",
            listed=_LISTED,
            total=total,
        )
    return Listing.of(
        tr("Workings that are dangerous, or have risen in any part"), columns, 2, note
    )


def _state(level: int, has_risen: bool) -> str:
    return tr("{state}, risen", state=tr(_STATES[level])) if has_risen else tr(_STATES[level])


def _worst_blocks(worst: pd.DataFrame) -> Listing:
    top = worst.head(15)
    centres = top[["x", "y", "z"]].dropna(axis=1).to_numpy()
    columns = {
        tr("Centre, m"): [", ".join(f"{value:.10g}" for value in centre) for centre in centres],
        tr("Level"): map(str, top["level"]),
        tr("A day ago"): map(str, top["level_before"]),
        "F": top["f"].apply(rounded, digits=3),
        "N": map(grouped, top["n"]),
        "b": [f"{b:.2f}" for b in top["b"]],
        tr("Largest event"): map(joules, top["max_energy"]),
    }
    return Listing.of(
        tr("The worst blocks"), columns, note=tr("No block is active.") if top.empty else ""
    )
