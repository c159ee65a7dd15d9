"""The job ``mine-zones``: danger zones around large events."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common.areas import polygons_of
from .._common.arrays import Floats
from .._common.language import tr
from .._common.words import count, joules, rounded
from ..io.local import layer_of
from ..io.report import Listing, Picture, Report
from ..io.times import spoken
from ..maps.mine_styles import outline_style
from ..maps.scales import LEVEL_COLOURS
from ..mine._headings import inside_network, zone_radius
from .context import Run
from .mine_parts.criteria import criteria_file, criteria_of
from .mine_parts.events import RATES_DANGER, moment_of, read_mine
from .mine_parts.workings import Workings, check_heights, check_near, read_sensors, read_workings
from .result import Layer, Result

_ZONE, _STRETCH = LEVEL_COLOURS[3], LEVEL_COLOURS[5]


def compute(run: Run) -> Result:
    criteria, mine = criteria_of(run), read_mine(run)
    record = mine.record
    at, silence = moment_of(run, record, criteria.window)
    window = record.window(at, criteria.window)
    events = window.start + np.flatnonzero(record.energy[window] >= criteria.e_cr)
    sensors, inside = np.empty((0, 3)), np.zeros(len(events), bool)
    if run["sensors"] is None:
        run.warn(
            tr(
                "No --sensors were given, so every zone allows {metres:g} m for the "
                "location error.",
                metres=criteria.zone_errors[1],
            )
        )
    else:
        table = run.table("sensors")
        sensors = read_sensors(table, mine.crs, need_z=False)[1]
        check_near(table, shapely.points(sensors[:, :2]), record.xyz)
        inside = inside_network(record.xyz[events], sensors)
    radius = zone_radius(record.energy[events], inside, criteria)
    zones = mine.points(events, {"radius": radius, "inside_network": inside})
    zones = zones.set_geometry(zones.buffer(zones["radius"], 32))
    zones.attrs["geometry_type"] = "Polygon"
    workings = read_workings(run, mine.crs, record.xyz)
    check_heights(run, workings, record.xyz)
    cut = _inside(workings, record.xyz[events], radius, record.energy[events])
    stretches = layer_of(cut.drop(columns="shape"), cut["shape"], mine.crs, "LineString")
    run.assume(
        tr(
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
    )
    totals = {
        "at": spoken(at),
        "zones": len(zones),
        "workings_inside": cut["name"].nunique(),
        "length_inside": cut["length"].sum(),
    }
    answer = tr(
        "At {at} the mine has {zones}.", at=spoken(at), zones=count(len(zones), "danger zone")
    )
    if len(workings.shapes):
        reached, length = count(totals["workings_inside"], "working"), totals["length_inside"]
        answer += " " + (
            tr(
                "They reach {workings}, over {length} m.",
                workings=reached,
                length=rounded(length, 3),
            )
            if length
            else tr("They reach {workings}.", workings=reached)
        )
    layers = {
        "zones": Layer(zones, outline_style(_ZONE, polygons=True), True),
        "workings": Layer(
            stretches, outline_style(_STRETCH, 1.3, workings.are_areas), bool(len(cut))
        ),
    }
    subtitle = tr(
        "{at}. Events of {e_cr} or more in the last {window:g} days.",
        at=spoken(at),
        e_cr=joules(criteria.e_cr),
        window=criteria.window,
    )
    backdrop = record.xyz if zones.empty and not len(workings.shapes) else sensors
    return Result(
        answer + silence + mine.remark,
        totals,
        layers,
        lambda: _report(run, subtitle, zones, stretches, workings, sensors, backdrop),
        tr(RATES_DANGER),
        texts=criteria_file(criteria),
    )


def _inside(workings: Workings, centres: Floats, radius: Floats, energy: Floats) -> pd.DataFrame:
    rows = []
    for index, name in enumerate(workings.names):
        spheres = centres * (1, 1, workings.has_z[index])
        if not workings.are_areas:
            line = workings.line(index)
            for start, end, zone in line.inside(spheres, radius):
                stretch = workings.as_line(index, line.stretch(start, end))
                rows.append((name, end - start, np.nan, energy[int(zone)], stretch))
        if face := workings.face(index):
            part, touching = face.inside_spheres(spheres, radius)
            if part.area > 0:
                shape = face.in_plan(shapely.multipolygons(polygons_of(part)))
                # Among lines, the ground inside an outline is shown by its edge.
                shape = shape if workings.are_areas else shape.boundary
                rows.append((name, np.nan, part.area, energy[touching].max(), shape))
    frame = pd.DataFrame(rows, columns=["name", "length", "area", "energy", "shape"])
    return frame.astype({"name": object, "length": float, "area": float, "energy": float})


def _report(
    run: Run,
    subtitle: str,
    zones: gpd.GeoDataFrame,
    stretches: gpd.GeoDataFrame,
    workings: Workings,
    sensors: Floats,
    backdrop: Floats,
) -> Report:
    from ..maps.figure import draw_polygons
    from ..maps.mine_plan import frame_around, plan_sheet

    title = run["title"] or tr("Danger zones of large events")
    bounds = frame_around(zones.bounds.to_numpy().reshape(-1, 2), workings.points, backdrop)
    note = (
        tr(RATES_DANGER) + " " + tr("A zone is a sphere: a working above or below it is outside.")
    )
    with plan_sheet(title, subtitle, note, bounds) as plan:
        draw_polygons(
            plan.axes, zones.geometry.to_numpy(), fc=_ZONE + "40", ec=_ZONE, lw=0.4, zorder=2
        )
        plan.sheet.key(tr("danger zone"), patch=_ZONE + "60")
        plan.marks(sensors, tr("sensor"), "^", "white", 2.6)
        plan.workings(workings.shapes, workings.names)
        plan.lines(stretches.geometry.to_numpy(), tr("working inside a zone"), _STRETCH, 3)
    reached = stretches.groupby("name").agg({"length": "sum", "area": "sum", "energy": "max"})
    rows = [
        [
            str(row.Index),
            tr("{area} m²", area=rounded(row.area))
            if row.area
            else tr("{length:,.0f} m", length=row.length),
            joules(row.energy),
        ]
        for row in reached.sort_values("energy", ascending=False).itertuples()
    ]
    none = tr("None." if len(workings.shapes) else "No --workings were given.")
    lead = Listing(
        tr("Workings inside a zone"),
        [tr("Working"), tr("Part inside"), tr("Largest event")],
        rows,
        note="" if rows else none,
    )
    largest = zones.rename(columns=str.lower).nlargest(15, "radius")
    rows = [
        [
            str(row.time)[:19].replace("T", " "),
            f"{row.x:.0f}, {row.y:.0f}, {row.z:.0f}",
            joules(row.energy),
            f"{row.radius:.0f}",
        ]
        for row in largest.itertuples()
    ]
    widest = Listing(
        tr("The widest zones"), [tr("Time"), "x, y, z", tr("Energy"), tr("Radius, m")], rows, 2
    )
    return Report(title, [], [Picture(plan.picture, tr("The plan."), "map.png")], [widest], lead)
