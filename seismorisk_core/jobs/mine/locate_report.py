"""What the job ``locate`` shows: its layers, QuakeML and report."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ..._common import count, joules, marked, rounded, tr, using_language
from ..._common.arrays import Shapes
from ...io.columns import joined
from ...io.local import layer_of
from ...io.quakeml_writer import quakeml_text
from ...io.status import NOT_LOCATED, Status
from ...io.times import iso
from ...mine import ELLIPSOID
from .._engine import Layer, Listing, Page, Picture, Report
from ._clock import clock, stored_time, zone_at
from ._location_notes import tell_of_location
from ._picks import Arrivals
from ._space import located_space
from ._styles import flagged_style, outline_style, sensors_style
from .locate import MEASURES, Hypocentres, Inputs, Tables

_RESOLVED, _POOR = (
    (marked("depth resolved"), "#1f5a8c"),
    (marked("depth poorly resolved"), "#f79044"),
)
_CIRCLE = np.array([np.cos(turn := np.linspace(0, 2 * np.pi, 48, endpoint=False)), np.sin(turn)])
_DOUBTS = {
    "mirrored": marked("the sensors cannot tell above from below"),
    "at_limit": marked("held at the limit of --z-range"),
    "outside": marked("outside the network"),
    "unchecked": marked("too few picks to check it"),
}
_FAILURES = {
    Status.DISAGREEING_PICKS: marked(
        "its picks disagree; they may be of two events, or on a wrong clock"
    ),
    Status.UNFIXED: marked("its sensors do not fix its position"),
}
_UNSIZED = {
    Status.SHOT: "a calibration shot",
    Status.NO_ENERGY: "give --records, or a column energy",
    Status.NO_RECORD: "no record covers it",
    Status.CLIPPED: "its records are clipped or cut short",
}


def present(inputs: Inputs, tables: Tables) -> Report:
    arrivals, crs, found = inputs.arrivals, inputs.arrivals.crs, tables.found
    events, residuals = _events(arrivals, tables), _residuals(arrivals, found)
    is_found, xy = events["x"].notna().to_numpy(), events[["x", "y"]].to_numpy()
    squares, axes = np.linalg.eigh(found.ellipses[is_found])
    rings = xy[is_found, None] + ((axes * np.sqrt(np.abs(squares))[:, None]) @ _CIRCLE).swapaxes(
        1, 2
    )
    outlines = shapely.polygons(rings) if len(rings) else np.empty(0, object)
    sensors = {"station": arrivals.stations, **dict(zip("xyz", arrivals.sensors.T, strict=True))}
    sensors |= {"delay_p": tables.delays[:, 0], "delay_s": tables.delays[:, 1]}
    epicentres = shapely.points(np.nan_to_num(events[["x", "y", "z"]].to_numpy(float)))
    epicentres[~is_found] = None
    points = layer_of(events, epicentres, crs, "Point Z")
    ellipses = layer_of({"event": events["event"][is_found].to_numpy()}, outlines, crs, "Polygon")
    network = layer_of(sensors, shapely.points(arrivals.sensors), crs, "Point Z")
    sigma = found.setting.problem.sigma if found.setting else np.full(2, np.nan)
    totals = {
        "events": len(events),
        "located": int(is_found.sum()),
        "sized": int(np.sum(events["status_code"] == Status.LOCATED)),
        "depth_poorly_resolved": int(np.sum(is_found & ~events["depth_resolved"])),
        "picks_left_out": int(np.sum(~found.used & is_found[arrivals.event])),
        "vp": tables.model.speeds[0].squeeze(),
        "vs": tables.model.speeds[1].squeeze(),
        "pick_error_p": sigma[0],
        "pick_error_s": sigma[1],
    }
    tell_of_location(inputs, tables, totals)

    def page(title: str) -> Page:
        pictures = _pictures(arrivals, found, events[is_found], outlines, title)
        space = partial(located_space, events[is_found], arrivals.sensors, arrivals.stations)
        return Page([], pictures, _listings(inputs, tables, events), space=space)

    return Report(
        tr("Located events"),
        _answer(events, totals),
        totals,
        {
            "events": Layer(points, flagged_style("depth_resolved", _RESOLVED, _POOR), True),
            "ellipses": Layer(ellipses, outline_style(_RESOLVED[1], polygons=True)),
            "sensors": Layer(network, sensors_style(), True),
            "residuals": Layer(residuals, as_table=True),
        },
        page,
        texts={} if crs is None else {"events.xml": quakeml_text(events, residuals, crs)},
    )


def _flags(event: Any) -> str:
    is_poor = not event.depth_resolved and event.status not in NOT_LOCATED
    doubts = [text for name, text in _DOUBTS.items() if getattr(event, name)]
    return "; ".join(map(tr, [_POOR[0], *doubts] if is_poor else doubts))


def _failure(status: Status, picks: int, sensors: int) -> str:
    if status != Status.FEW_PICKS:
        return tr(_FAILURES[status])
    picked = {"picks": count(picks, "pick"), "sensors": count(sensors, "sensor")}
    return tr("only {picks} at {sensors}; it needs 4 at 3", **picked)


def _status(status: Status, picks: int, sensors: int) -> str:
    if status in NOT_LOCATED:
        return f"not located: {_failure(status, picks, sensors)}"
    return f"located, not sized: {_UNSIZED[status]}" if status in _UNSIZED else "located"


def _events(arrivals: Arrivals, tables: Tables) -> pd.DataFrame:
    """Like any column, those in words are English."""
    events, origin, counts = tables.events, tables.found.origin, arrivals.counts
    with using_language("en"):
        words, flags = (
            list(map(_status, events["status"], *counts.T)),
            list(map(_flags, events.itertuples())),
        )
    times = iso(np.where(np.isnat(origin), arrivals.first, origin))
    table = pd.DataFrame({"event": arrivals.events, "time": times}).join(
        events[[*MEASURES, "energy"]]
    )
    table = table.assign(status=words, depth_resolved=events["depth_resolved"], flags=flags)
    table = table.assign(picks=counts[:, 0]).join(events[["picks_used", *ELLIPSOID]])
    return table.assign(status_code=events["status"])


def _residuals(arrivals: Arrivals, found: Hypocentres) -> pd.DataFrame:
    since_first = np.round(arrivals.seconds * 1e6).astype("timedelta64[us]")
    picked = {
        "event": np.array(arrivals.events, object)[arrivals.event],
        "station": np.array(arrivals.stations, object)[arrivals.station],
        "phase": np.array(["P", "S"], object)[arrivals.phase],
        "time": iso(arrivals.first[arrivals.event] + since_first),
    }
    results = {"residual": found.residual, "used": found.used}
    return joined(arrivals.table, picked, results).assign(**picked)


def _answer(events: pd.DataFrame, totals: dict[str, Any]) -> str:
    answer = tr(
        "{located:,} of {events} are located, and {sized:,} sized.",
        located=totals["located"],
        events=count(len(events), "event"),
        sized=totals["sized"],
    )
    if totals["located"]:
        answer += " " + tr(
            "The typical 95% error is {plan} m in plan and {height} m in height.",
            plan=rounded(events["error_h"].median()),
            height=rounded(events["error_z"].median()),
        )
    if poor := totals["depth_poorly_resolved"]:
        answer += " " + tr("Depth is poorly resolved for {n:,}.", n=poor)
    return answer


def _pictures(
    arrivals: Arrivals, found: Hypocentres, events: pd.DataFrame, outlines: Shapes, title: str
) -> list[Picture]:
    from ._plan import side_views
    from ._plots import residuals_plot

    xyz, resolved = events[["x", "y", "z"]].to_numpy(), events["depth_resolved"].to_numpy()
    active = np.unique(arrivals.station)
    sensors, names = arrivals.sensors[active], [arrivals.stations[index] for index in active]

    def draw() -> Any:
        from ...maps.figure import draw_lines
        from ._plan import frame_around, plan_sheet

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
            if len(events) <= 10:
                plan.names(xyz, events["event"].tolist())
        return plan.sheet.figure

    known, colours = ~np.isnan(found.residual), np.where(resolved, _RESOLVED[1], _POOR[1])
    station, ms = np.searchsorted(active, arrivals.station[known]), 1000 * found.residual[known]
    sides = partial(side_views, xyz, events["error_z"].to_numpy(), colours, sensors)
    misses = partial(residuals_plot, names, station, ms, arrivals.phase[known], found.used[known])
    of_sides = tr("From the south and from the east. Bars are the 95% errors.")
    of_misses = tr("Picks that were left out are drawn at the edge if they lie beyond it.")
    return [
        Picture(draw, tr("The plan."), "map.png"),
        Picture(sides, of_sides, "sections.png"),
        Picture(misses, of_misses, "residuals.png"),
    ]


def _listings(inputs: Inputs, tables: Tables, events: pd.DataFrame) -> list[Listing]:
    shots, counts, is_found = inputs.shots, inputs.arrivals.counts, events["x"].notna()
    by_energy = events[is_found].sort_values("energy", ascending=False, kind="stable")
    largest = [
        [
            row.event,
            clock(stored_time(row.time), "%Y-%m-%d %H:%M:%S.%f")[:-3],
            _flags(tables.events.loc[row.Index]),
            f"{row.x:.0f}, {row.y:.0f}, {row.z:.0f}",
            *(rounded(row.error_h), rounded(row.error_z), joules(row.energy)),
        ]
        for row in by_energy.head(15).itertuples()
    ]
    header = [
        tr("Event"),
        tr("Time, {zone}", zone=zone_at(inputs.arrivals.first.max())),
        tr("Flags"),
        "x, y, z",
    ]
    header += [tr("± in plan, m"), tr("± in z, m"), tr("Energy")]
    failed = [
        [row.event, _failure(row.status_code, *counts[row.Index])]
        for row in events[~is_found].head(30).itertuples()
    ]
    off = events.loc[shots.events, ["x", "y", "z"]].to_numpy() - shots.xyz
    checks = [
        [events["event"][event], rounded(np.hypot(*miss[:2])), rounded(abs(miss[2]))]
        for event, miss in zip(shots.events, off, strict=True)
    ]
    of_shots = [tr("Shot"), tr("Off in plan, m"), tr("Off in z, m")]
    return [
        Listing(tr("The largest events"), header, largest, 3),
        Listing(tr("Events that could not be located"), [tr("Event"), tr("Reason")], failed, 2),
        Listing(tr("The shots, located like any event"), of_shots, checks),
    ]
