"""How located events are shown: their layers, QuakeML and report."""

import numpy as np
import pandas as pd
import shapely

from ..._common.arrays import Bools, Floats
from ..._common.language import marked, tr
from ..._common.words import count, joules, rounded
from ...io.columns import joined
from ...io.local import layer_of
from ...io.quakeml_writer import quakeml_text
from ...io.report import Listing, Picture, Report
from ...io.times import iso
from ...maps.mine_styles import flagged_style, outline_style, sensors_style
from ...mine._velocity import Velocities
from ..context import Run
from ..result import Layer, Result
from .events import NOT_LOCATED
from .picks import Arrivals, Shots

MIRRORED = marked("the sensors cannot tell above from below")
_RESOLVED, _POOR = (
    (marked("depth resolved"), "#1f5a8c"),
    (marked("depth poorly resolved"), "#f79044"),
)
_CIRCLE = np.array([np.cos(turn := np.linspace(0, 2 * np.pi, 48, endpoint=False)), np.sin(turn)])


def location_result(
    run: Run,
    arrivals: Arrivals,
    shots: Shots,
    events: pd.DataFrame,
    ellipses: Floats,
    residual: Floats,
    used: Bools,
    model: Velocities,
    sigma: Floats,
) -> Result:
    crs, found = arrivals.crs, events["x"].notna().to_numpy()
    xy = events[["x", "y"]].to_numpy()
    squares, axes = np.linalg.eigh(ellipses[found])
    rings = xy[found, None] + ((axes * np.sqrt(np.abs(squares))[:, None]) @ _CIRCLE).swapaxes(1, 2)
    outlines = shapely.polygons(rings) if len(rings) else np.empty(0, object)
    picked = {
        "event": np.array(arrivals.events, object)[arrivals.event],
        "station": np.array(arrivals.stations, object)[arrivals.station],
        "phase": np.array(["P", "S"], object)[arrivals.phase],
        "time": iso(
            arrivals.first[arrivals.event]
            + np.round(arrivals.seconds * 1e6).astype("timedelta64[us]")
        ),
    }
    residuals = joined(arrivals.table, picked, {"residual": residual, "used": used}).assign(
        **picked
    )
    sensors = {"station": arrivals.stations, **dict(zip("xyz", arrivals.sensors.T, strict=True))}
    sensors |= {"delay_p": shots.delays[:, 0], "delay_s": shots.delays[:, 1]}
    points = shapely.points(np.nan_to_num(xy))
    points[~found] = None
    layers = {
        "events": Layer(
            layer_of(events, points, crs, "Point"),
            flagged_style("depth_resolved", _RESOLVED, _POOR),
            True,
        ),
        "ellipses": Layer(
            layer_of({"event": events["event"][found].to_numpy()}, outlines, crs, "Polygon"),
            outline_style(_RESOLVED[1], polygons=True),
        ),
        "sensors": Layer(
            layer_of(sensors, shapely.points(arrivals.sensors[:, :2]), crs, "Point"),
            sensors_style(),
            True,
        ),
        "residuals": Layer(residuals, as_table=True),
    }
    totals = {
        "events": len(events),
        "located": int(found.sum()),
        "sized": int(np.sum(events["status"] == "located")),
        "depth_poorly_resolved": int(np.sum(found & ~events["depth_resolved"])),
        "picks_left_out": int(np.sum(~used & found[arrivals.event])),
        "vp": model.speeds[0].squeeze(),
        "vs": model.speeds[1].squeeze(),
        "pick_error_p": sigma[0],
        "pick_error_s": sigma[1],
    }
    _count(run, events, totals, len(shots.events))
    answer = tr(
        "{located:,} of {events} are located, and {sized:,} sized.",
        located=totals["located"],
        events=count(len(events), "event"),
        sized=totals["sized"],
    )
    if found.any():
        answer += " " + tr(
            "The typical 95% error is {plan} m in plan and {height} m in height.",
            plan=rounded(events["error_h"].median()),
            height=rounded(events["error_z"].median()),
        )
    if totals["depth_poorly_resolved"]:
        answer += " " + tr(
            "Depth is poorly resolved for {n:,}.",
            n=totals["depth_poorly_resolved"],
        )
    texts = {} if crs is None else {"events.xml": quakeml_text(events, residuals, crs)}
    return Result(
        answer,
        totals,
        layers,
        lambda: _report(run, arrivals, shots, events, outlines, residual, used),
        texts=texts,
    )


def _count(run: Run, events: pd.DataFrame, totals: dict, shots: int) -> None:
    if failed := totals["events"] - totals["located"]:
        run.warn(
            tr(
                "{events} could not be located; the column status says why.",
                events=count(failed, "event"),
            )
        )
    if (unsized := totals["located"] - totals["sized"] - shots) > 0:
        run.warn(
            tr(
                "{events} got no energy, and the hazard jobs will leave them out.",
                events=count(unsized, "located event"),
            )
        )
    if totals["picks_left_out"]:
        run.warn(
            tr(
                "{picks} disagreed with the rest and had no weight; see residuals.",
                picks=count(totals["picks_left_out"], "pick"),
            )
        )
    if mirrored := int(events["flags"].str.contains(MIRRORED).sum()):
        run.warn(
            tr(
                "For {events} the sensors cannot tell above from below. Give --z-range.",
                events=count(mirrored, "event"),
            )
        )
    if totals["depth_poorly_resolved"]:
        run.warn(
            tr(
                "Depth is poorly resolved for {events}. Map such a mine with --plan.",
                events=count(totals["depth_poorly_resolved"], "event"),
            )
        )


def _report(
    run: Run,
    arrivals: Arrivals,
    shots: Shots,
    events: pd.DataFrame,
    outlines: np.ndarray,
    residual: Floats,
    used: Bools,
) -> Report:
    from ...maps.figure import draw_lines
    from ...maps.mine_plan import frame_around, plan_sheet, side_views
    from ...maps.mine_plots import residuals_plot

    title, found = run["title"] or tr("Located events"), events.dropna(subset="x")
    xyz, resolved = found[["x", "y", "z"]].to_numpy(), found["depth_resolved"].to_numpy()
    active = np.unique(arrivals.station)
    sensors, names = arrivals.sensors[active], [arrivals.stations[index] for index in active]
    size = float(np.clip(12 / np.sqrt(len(xyz) + 1), 0.8, 2.6))
    subtitle = count(len(xyz), "epicentre") + "."
    with plan_sheet(title, subtitle, "", frame_around(xyz, sensors)) as plan:
        plan.marks(sensors, tr("sensor"), "^", "white", 3)
        for shown, (label, colour) in ((resolved, _RESOLVED), (~resolved, _POOR)):
            plan.marks(xyz[shown], tr(label), "o", colour, size)
        if 0 < len(outlines) <= 300:
            draw_lines(plan.axes, shapely.boundary(outlines), color=_RESOLVED[1], linewidth=0.5)
            plan.sheet.line_key(tr("95% ellipse"), color=_RESOLVED[1], linewidth=0.5)
        plan.names(sensors, names)
        if len(found) <= 10:
            plan.names(xyz, found["event"].tolist())
    known = ~np.isnan(residual)
    plot = residuals_plot(
        names,
        np.searchsorted(active, arrivals.station[known]),
        1000 * residual[known],
        arrivals.phase[known],
        used[known],
    )
    colours = np.where(resolved, _RESOLVED[1], _POOR[1])
    pictures = [
        Picture(plan.picture, tr("The plan."), "map.png"),
        Picture(
            side_views(xyz, found["error_z"].to_numpy(), colours, sensors),
            tr("From the south and from the east. Bars are the 95% errors."),
            "sections.png",
        ),
        Picture(
            plot,
            tr("Picks that were left out are drawn at the edge if they lie beyond it."),
            "residuals.png",
        ),
    ]
    largest = [
        [
            row.event,
            row.time[:23].replace("T", " "),
            "; ".join(map(tr, row.flags.split("; "))),
            f"{row.x:.0f}, {row.y:.0f}, {row.z:.0f}",
            rounded(row.error_h),
            rounded(row.error_z),
            joules(row.energy),
        ]
        for row in found.sort_values("energy", ascending=False, kind="stable").head(15).itertuples()
    ]
    shortages = arrivals.shortages()
    failed = [
        [row.event, shortages[row.Index] or tr(row.status.removeprefix(f"{NOT_LOCATED}: "))]
        for row in events[events["x"].isna()].head(30).itertuples()
    ]
    off = events.loc[shots.events, ["x", "y", "z"]].to_numpy() - shots.xyz
    checks = [
        [arrivals.events[event], rounded(np.hypot(*miss[:2])), rounded(abs(miss[2]))]
        for event, miss in zip(shots.events, off, strict=True)
    ]
    listings = [
        Listing(
            tr("The largest events"),
            [
                tr("Event"),
                tr("Time, UTC"),
                tr("Flags"),
                "x, y, z",
                tr("± in plan, m"),
                tr("± in z, m"),
                tr("Energy"),
            ],
            largest,
            3,
        ),
        Listing(tr("Events that could not be located"), [tr("Event"), tr("Reason")], failed, 2),
        Listing(
            tr("The shots, located like any event"),
            [tr("Shot"), tr("Off in plan, m"), tr("Off in z, m")],
            checks,
        ),
    ]
    return Report(title, [], pictures, listings)
