"""The job ``mine-headings``: the hazard along development headings."""

from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common.errors import InputError
from .._common.language import grouped, tr
from .._common.words import count, joules
from ..io.local import layer_of
from ..io.report import Listing, Picture, Report
from ..io.times import spoken
from ..maps.mine_styles import level_labels, levels_style
from ..maps.scales import HEADING_COLOURS
from ..mine._criteria import Criteria
from ..mine._headings import HEADING_VERDICTS, block_ends, rate_heading
from ..mine._record import DAY
from .context import Run
from .mine_parts.criteria import criteria_file, criteria_of
from .mine_parts.events import RATES_DANGER, Mine, moment_of, read_mine
from .mine_parts.workings import Workings, check_heights, read_workings
from .result import Layer, Result

_DANGEROUS = 3


def compute(run: Run) -> Result:
    criteria, mine = criteria_of(run), read_mine(run)
    at, silence = moment_of(run, mine.record, criteria.heading_window)
    routes = read_workings(run, mine.crs, mine.record.xyz, "routes")
    if routes.are_areas:
        raise InputError(
            tr("{name}: --routes needs lines, not polygons.", name=run.inputs["routes"]["name"])
        )
    check_heights(run, routes, mine.record.xyz)
    if flat := int(np.sum(~routes.has_z)):
        run.warn(
            tr(
                "{routes} with no heights: events at any height count there.",
                routes=count(flat, "route"),
            )
        )
    run.assume(
        tr(
            "Blocks are {length:g} m long. [ours] They reach {reach:g} m aside, "
            "up, down and past the ends of a route, and count events above {e_min} in "
            "{window:g} days, unfaded.",
            length=criteria.heading_length,
            reach=criteria.heading_width / 2,
            e_min=joules(criteria.heading_e_min),
            window=criteria.heading_window,
        )
    )
    parts = [_blocks(mine, at, criteria, routes, index) for index in range(len(routes.shapes))]
    blocks = pd.concat(parts, ignore_index=True)
    worst = pd.DataFrame([part[["n", "level", "level_before"]].max() for part in parts])
    worst.insert(0, "name", routes.names)
    for frame in (blocks, worst):
        frame.insert(
            frame.columns.get_loc("level") + 1,
            "verdict",
            np.array(HEADING_VERDICTS)[frame["level"]],
        )
    recent = mine.record.window(at, criteria.heading_window)
    large = mine.record.xyz[recent][mine.record.energy[recent] > criteria.heading_energies[1]]
    for index, name in enumerate(routes.names):
        gaps = np.linalg.norm(
            routes.line(index).nearest(large * (1, 1, routes.has_z[index]))[1], axis=1
        )
        if parts[index]["level"].max() < _DANGEROUS and np.any(gaps < 2 * criteria.heading_width):
            run.warn(
                tr(
                    "A large event lies {metres:.0f} m from {name}, outside its blocks. See "
                    "mine-zones.",
                    metres=gaps.min(),
                    name=name,
                )
            )
    totals = {
        "at": spoken(at),
        "blocks": len(blocks),
        "dangerous_blocks": int(np.sum(blocks["level"] == _DANGEROUS)),
        "dangerous_routes": int(np.sum(worst["level"] == _DANGEROUS)),
    }
    answer = tr(
        "At {at}, {dangerous:,} of {blocks} are dangerous, on {reached:,} of {routes}.",
        at=spoken(at),
        dangerous=totals["dangerous_blocks"],
        blocks=count(len(blocks), "block"),
        reached=totals["dangerous_routes"],
        routes=count(len(worst), "route"),
    )
    lines = layer_of(worst, routes.shapes, mine.crs, "LineString")
    layers = {
        "blocks": Layer(blocks, levels_style(HEADING_VERDICTS, HEADING_COLOURS), True),
        "routes": Layer(lines, levels_style(HEADING_VERDICTS, HEADING_COLOURS, lines=True), True),
    }
    subtitle = tr(
        "{at}. From the events of the last {window:g} days.",
        at=spoken(at),
        window=criteria.heading_window,
    )
    counted = mine.record.xyz[recent][mine.record.energy[recent] > criteria.heading_e_min]
    return Result(
        answer + silence + mine.remark,
        totals,
        layers,
        lambda: _report(run, subtitle, blocks, routes, counted),
        tr(RATES_DANGER),
        texts=criteria_file(criteria),
    )


def _blocks(
    mine: Mine, at: np.datetime64, criteria: Criteria, routes: Workings, index: int
) -> gpd.GeoDataFrame:
    route, record, has_z = routes.line(index), mine.record, routes.has_z[index]
    (n, largest, level), (_, _, before) = (
        rate_heading(route, record.xyz[window] * (1, 1, has_z), record.energy[window], criteria)
        for window in (record.window(moment, criteria.heading_window) for moment in (at, at - DAY))
    )
    ends = block_ends(route, criteria)
    middles = route.at((ends[:-1] + ends[1:]) / 2) * (1, 1, 1 if has_z else np.nan)
    columns = {"name": routes.names[index], "start": ends[:-1], "end": ends[1:]}
    columns |= dict(zip("xyz", middles.T, strict=True))
    columns |= {"n": n, "max_energy": largest, "level": level, "level_before": before}
    lines = np.array([shapely.LineString(route.stretch(*span)[:, :2]) for span in pairwise(ends)])
    strips = shapely.buffer(lines, criteria.heading_width / 2, cap_style="flat")
    # A shaft's blocks have no length in plan.
    discs = shapely.buffer(shapely.points(middles[:, :2]), criteria.heading_width / 2)
    return layer_of(
        columns, np.where(shapely.length(lines) < 1e-6, discs, strips), mine.crs, "Polygon"
    )


def _report(
    run: Run, subtitle: str, blocks: gpd.GeoDataFrame, routes: Workings, events: np.ndarray
) -> Report:
    from ..maps.figure import draw_polygons
    from ..maps.mine_plan import frame_around, plan_sheet

    title = run["title"] or tr("Hazard along headings")
    with plan_sheet(
        title, subtitle, tr(RATES_DANGER), frame_around(blocks.total_bounds.reshape(2, 2))
    ) as plan:
        for level, shapes in blocks.groupby("level").geometry:
            draw_polygons(
                plan.axes,
                shapes.to_numpy(),
                fc=HEADING_COLOURS[level],
                ec="white",
                lw=0.6,
                zorder=2,
            )
        plan.level_keys(level_labels(HEADING_VERDICTS), HEADING_COLOURS)
        plan.marks(events, tr("event, at any height"), "o", "#4fb3e8", 0.8)
        plan.workings(routes.shapes, routes.names, tr("route"))
    shown = blocks[blocks["level"] > 1].sort_values(["level", "n"], ascending=False, kind="stable")
    rows = [
        [
            row.name,
            tr("{low} to {high}", low=grouped(row.start, ".0f"), high=grouped(row.end, ".0f")),
            tr(row.verdict),
            str(row.level),
            str(row.level_before),
            grouped(row.n),
            joules(row.max_energy),
        ]
        for row in shown.head(200).itertuples()
    ]
    header = [
        tr("Route"),
        tr("Along it, m"),
        tr("State"),
        tr("Level"),
        tr("A day ago"),
        "N",
        tr("Largest event"),
    ]
    lead = Listing(
        tr("Blocks that are stressed or dangerous"), header, rows, 3, "" if rows else tr("None.")
    )
    return Report(title, [], [Picture(plan.picture, tr("The plan."), "map.png")], lead=lead)
