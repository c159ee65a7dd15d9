"""What the job ``mine-zones`` shows."""

from functools import partial
from typing import Any

import shapely

from ..._common import count, duration, joules, rounded, tr
from ...io.times import spoken
from ...maps.scales import LEVEL_COLOURS
from .._engine import Layer, Listing, Page, Picture, Report, assume
from ._clock import clock, stored_time
from ._criteria import criteria_file
from ._events import RATES_DANGER
from ._styles import RANKED_ZONES, outline_style, zones_style
from ._workings import extent_in_words
from .mine_zones import Inputs, Tables

_ZONE, _STRETCH = LEVEL_COLOURS[3], LEVEL_COLOURS[5]


def present(inputs: Inputs, tables: Tables) -> Report:
    criteria, workings, at = inputs.criteria, inputs.workings, clock(inputs.at)
    zones, stretches = tables.zones, tables.stretches
    assume(
        "Each event of {e_cr} or more has a sphere of {factor:g} E^(1/3) m, plus "
        "{inside:g} m inside the contour of the sensors or {outside:g} m outside. "
        "[ours] The contour is their convex hull in plan, a zone lasts {window:g} days, and "
        "a working with no heights is judged in plan.",
        e_cr=joules(criteria.e_cr),
        factor=criteria.zone_factor,
        inside=criteria.zone_errors[0],
        outside=criteria.zone_errors[1],
        window=criteria.window,
    )
    inside, length = stretches["name"].nunique(), stretches["length"].sum()
    answer = tr("At {at} the mine has {zones}.", at=at, zones=count(len(zones), "danger zone"))
    if len(workings.shapes):
        answer += " " + tr(
            "They reach {workings}, over {length} m." if length else "They reach {workings}.",
            workings=count(inside, "working"),
            length=rounded(length, 3),
        )
    stretch_style = outline_style(_STRETCH, 1.3, workings.are_areas)
    return Report(
        tr("Danger zones of large events"),
        answer + inputs.mine.remark,
        {
            "at": spoken(inputs.at),
            "zones": len(zones),
            "workings_inside": inside,
            "length_inside": length,
        },
        {
            "zones": Layer(zones, zones_style(), as_table=True),
            "workings": Layer(stretches, stretch_style, as_table=not stretches.empty),
        },
        partial(_page, inputs, tables),
        tr(RATES_DANGER),
        texts=criteria_file(criteria),
        printed=lambda: [_reached(inputs, tables)],
    )


def _plan(inputs: Inputs, tables: Tables, title: str) -> Any:
    from ...maps.figure import draw_polygons
    from ._plan import frame_around, plan_sheet

    zones, stretches = tables.zones, tables.stretches
    workings, sensors = inputs.workings, inputs.sensors
    subtitle = tr(
        "{at}. Events of {e_cr} or more in the last {window:g} days.",
        at=clock(inputs.at),
        e_cr=joules(inputs.criteria.e_cr),
        window=inputs.criteria.window,
    )
    backdrop = inputs.mine.record.xyz if zones.empty and not len(workings.shapes) else sensors
    bounds = frame_around(zones.bounds.to_numpy().reshape(-1, 2), workings.points, backdrop)
    note = (
        tr(RATES_DANGER) + " " + tr("A zone is a sphere: a working above or below it is outside.")
    )
    with plan_sheet(title, subtitle, note, bounds) as plan:
        first, strong = zones.nsmallest(RANKED_ZONES, "rank"), LEVEL_COLOURS[4]
        draw_polygons(
            plan.axes, shapely.get_parts(zones.union_all()), fc=_ZONE + "40", ec="none", zorder=2
        )
        draw_polygons(
            plan.axes, first.geometry.to_numpy(), fc=strong + "30", ec=strong, lw=0.8, zorder=3
        )
        plan.sheet.key(tr("the ten most pressing zones"), patch=strong + "60")
        plan.sheet.key(tr("other zones"), patch=_ZONE + "40")
        plan.ranks(first[["x", "y"]].to_numpy(), tr("their rank"))
        plan.marks(sensors, tr("sensor"), "^", "white", 2.6)
        plan.workings(workings.shapes, workings.names)
        plan.lines(stretches.geometry.to_numpy(), tr("working inside a zone"), _STRETCH, 3)
    return plan.sheet.figure


def _reached(inputs: Inputs, tables: Tables) -> Listing:
    reached = tables.stretches.groupby("name").agg(
        {"length": "sum", "area": "sum", "energy": "max"}
    )
    rows = [
        [str(r.Index), extent_in_words(0 if r.area else r.length, r.area), joules(r.energy)]
        for r in reached.sort_values("energy", ascending=False).itertuples()
    ]
    none = tr("None." if len(inputs.workings.shapes) else "No --workings were given.")
    header = [tr("Working"), tr("Part inside"), tr("Largest event")]
    return Listing(tr("Workings inside a zone"), header, rows, note="" if rows else none)


def _page(inputs: Inputs, tables: Tables, title: str) -> Page:
    largest = tables.zones.rename(columns=str.lower).nsmallest(15, "rank")
    columns = {
        "№": map(str, largest["rank"]),
        tr("Time"): [clock(stored_time(time)) for time in largest["time"]],
        tr("Age"): [duration(86_400 * age) for age in largest["age_days"]],
        "x, y, z": [f"{r.x:.0f}, {r.y:.0f}, {r.z:.0f}" for r in largest.itertuples()],
        tr("Energy"): map(joules, largest["energy"]),
        tr("Radius, m"): [f"{radius:.0f}" for radius in largest["radius"]],
    }
    widest = Listing.of(
        tr("The most pressing zones"), columns, 4, tr("Ranked by the energy, faded with age.")
    )
    plan = Picture(partial(_plan, inputs, tables, title), tr("The plan."), "map.png")
    return Page([], [plan], [widest], _reached(inputs, tables))
