"""What the job ``mine-headings`` shows."""

from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np

from ..._common import count, grouped, joules, tr
from ...io.times import spoken
from ...maps.scales import HEADING_COLOURS
from ...mine import HEADING_VERDICTS
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from ._clock import clock
from ._criteria import criteria_file
from ._events import RATES_DANGER
from ._styles import level_labels, levels_style
from .mine_headings import Inputs, Tables

_DANGEROUS = 3


def present(inputs: Inputs, tables: Tables) -> Report:
    criteria, blocks, routes, at = inputs.criteria, tables.blocks, tables.routes, clock(inputs.at)
    assume(
        "Blocks are {length:g} m long. [ours] They reach {reach:g} m aside, up, down and past the "
        "ends of a route, and count events above {e_min} in {window:g} days, unfaded.",
        length=criteria.heading_length,
        reach=criteria.heading_width / 2,
        e_min=joules(criteria.heading_e_min),
        window=criteria.heading_window,
    )
    for name, level, metres in zip(routes["name"], routes["level"], tables.large_m, strict=True):
        if level < _DANGEROUS and metres < 2 * criteria.heading_width:
            warn(
                "A large event lies {metres:.0f} m from {name}, outside its blocks. See "
                "mine-zones.",
                metres=metres,
                name=name,
            )
    totals = {
        "at": spoken(inputs.at),
        "blocks": len(blocks),
        "dangerous_blocks": int(np.sum(blocks["level"] == _DANGEROUS)),
        "dangerous_routes": int(np.sum(routes["level"] == _DANGEROUS)),
    }
    answer = tr(
        "At {at}, {dangerous:,} of {blocks} are dangerous, on {reached:,} of {routes}.",
        at=at,
        dangerous=totals["dangerous_blocks"],
        blocks=count(len(blocks), "block"),
        reached=totals["dangerous_routes"],
        routes=count(len(routes), "route"),
    )
    style = partial(levels_style, HEADING_VERDICTS, HEADING_COLOURS)

    def page(title: str) -> Page:
        plan = Picture(partial(_plan, inputs, tables, title), tr("The plan."), "map.png")
        return Page([], [plan], lead=_listing(blocks))

    return Report(
        tr("Hazard along headings"),
        answer + inputs.mine.remark,
        totals,
        {"blocks": Layer(blocks, style(), True), "routes": Layer(routes, style(lines=True), True)},
        page,
        tr(RATES_DANGER),
        texts=criteria_file(criteria),
        printed=lambda: [_listing(blocks)],
    )


def _plan(inputs: Inputs, tables: Tables, title: str) -> Any:
    from ...maps.figure import draw_polygons
    from ._plan import frame_around, plan_sheet

    at, window, routes = clock(inputs.at), inputs.criteria.heading_window, inputs.routes
    subtitle = tr("{at}. From the events of the last {window:g} days.", at=at, window=window)
    bounds = frame_around(tables.blocks.total_bounds.reshape(2, 2))
    with plan_sheet(title, subtitle, tr(RATES_DANGER), bounds) as plan:
        for level, shapes in tables.blocks.groupby("level").geometry:
            colour = HEADING_COLOURS[level]
            draw_polygons(plan.axes, shapes.to_numpy(), fc=colour, ec="white", lw=0.6, zorder=2)
        plan.level_keys(level_labels(HEADING_VERDICTS), HEADING_COLOURS)
        plan.marks(tables.counted, tr("event, at any height"), "o", "#4fb3e8", 0.8)
        plan.workings(routes.shapes, routes.names, tr("route"))
    return plan.sheet.figure


def _listing(blocks: gpd.GeoDataFrame) -> Listing:
    shown = blocks[blocks["level"] > 1].sort_values(["level", "n"], ascending=False, kind="stable")
    top = shown.head(200)
    spans = top[["start", "end"]].map(grouped, spec=".0f").to_numpy()
    columns = {
        tr("Route"): top["name"],
        tr("Along it, m"): [tr("{low} to {high}", low=low, high=high) for low, high in spans],
        tr("State"): map(tr, top["verdict"]),
        tr("Level"): map(str, top["level"]),
        tr("A day ago"): map(str, top["level_before"]),
        "N": map(grouped, top["n"]),
        tr("Largest event"): map(joules, top["max_energy"]),
    }
    note = tr("None.") if top.empty else ""
    return Listing.of(tr("Blocks that are stressed or dangerous"), columns, 3, note)
