"""The job ``blast-screen``: blasts in a catalogue that does not name them."""

import numpy as np
import pandas as pd
import shapely

from .._common.arrays import Bools, Floats
from .._common.errors import InputError
from .._common.globe import middle_longitude, nearest, wrap
from .._common.language import grouped, tr
from .._common.words import count, fixed, percent, rounded
from ..blasts._screening import Screened, screen
from ..blasts._sites import busiest_hours, group_sites
from ..blasts._size import class_to_magnitude
from ..io.columns import point_layer, with_results
from ..io.dates import parse_zone
from ..io.report import Listing, Picture, Report
from ..io.times import from_seconds
from ..maps import qml
from ..maps.scales import BLAST_COLOURS, named_scale
from ..maps.theme import Marks, plain_signs
from ..shaking._magnitudes import scale_name
from .blast_parts.inputs import Events, depths_as_given, read_events
from .blast_parts.ratio import s_to_p
from .context import Run
from .parts.place_map import PlaceMap
from .result import Layer, Result

_FIRST_MONDAY = 4  # days after 1970-01-01
_FEW_EVENTS, _FEW_DAYS, _LISTED = 100, 30, 30
_DOUBTFUL, _TELLING = 0.5, 0.7


def compute(run: Run) -> Result:
    events = read_events(run, "catalogue")
    table, where, days = events.table, events.where, _local_days(run, events)
    signs = _signs(run, events)
    if len(table) < _FEW_EVENTS or np.ptp(days) < _FEW_DAYS:
        run.warn(
            tr(
                "With {events} over {days}, a timetable hardly shows, so blasts will be missed.",
                events=count(len(table), "event"),
                days=count(round(np.ptp(days)), "day"),
            )
        )
    with run.stage(tr("Weighing the signs"), 0.4, 0.7) as progress:
        found = screen(where.lon, where.lat, days, signs, progress)
    is_blast = found.probability >= run["threshold"]
    classes = np.where(is_blast, 2, found.probability >= _DOUBTFUL)
    results = {
        "blast_probability": found.probability,
        "is_blast": is_blast,
        "reasons": _reasons(found, days),
    }
    frame = with_results(table, where, results)
    frame.attrs["geometry_type"] = "Point"
    sites = _sites(events, is_blast, days, signs["magnitude"], found.reach_km)
    run.assume(
        tr(
            "[ours] An event is a blast from a probability of {threshold:g}. Its neighbours "
            "within about {reach_km:g} km give the timetable of its place.",
            threshold=run["threshold"],
            reach_km=found.reach_km,
        )
    )
    scale = named_scale(
        tr("Events"),
        ("earthquake", tr("doubtful, kept"), "blast"),
        (BLAST_COLOURS[0], "#f0e442", BLAST_COLOURS[1]),
    )
    sheet, doubtful = PlaceMap(run, where), int(np.sum(classes == 1))
    answer = tr(
        "Taken for blasts: {is_blast:,} of {events}, with {quarries}. Doubtful, and kept among "
        "the earthquakes: {doubtful:,}.",
        is_blast=is_blast.sum(),
        events=count(len(table), "event"),
        quarries=count(len(sites), "suspected quarry", "suspected quarries"),
        doubtful=doubtful,
    )

    def report() -> Report:
        from ..maps.blast_plots import timetable_plot

        title = run["title"] or tr("Blasts in the catalogue")
        marks = Marks(
            tr("suspected quarry"), np.c_[sites["lon"], sites["lat"]], sites["name"].tolist(), "s"
        )
        pictures = [
            sheet.picture(
                title,
                answer,
                "",
                scale,
                plain_signs(np.c_[where.lon, where.lat], classes),
                marks=marks,
            ),
            Picture(
                timetable_plot(days, is_blast),
                tr(
                    "If the earthquakes still peak in working hours, some blasts are left among "
                    "them."
                ),
                "timetable.png",
            ),
        ]
        rows = [
            [
                r.name,
                r.hours,
                fixed(r.lon, 3),
                fixed(r.lat, 3),
                grouped(r.blasts),
                percent(r.weekend_share),
                fixed(r.magnitude),
            ]
            for r in sites.head(_LISTED).itertuples()
        ]
        header = [
            tr("Place"),
            tr("Local hours"),
            tr("Longitude"),
            tr("Latitude"),
            tr("Blasts"),
            tr("At weekends"),
            tr("Usual magnitude"),
        ]
        return Report(
            title, [], pictures, [Listing(tr("Suspected quarries"), header, rows, 2)] * bool(rows)
        )

    style = qml.signs_style(
        scale,
        tr('if("is_blast", 2, if("blast_probability" >= {doubtful}, 1, 0))', doubtful=_DOUBTFUL),
        plain_mm=1.8,
    )
    return Result(
        answer,
        {
            "events": len(table),
            "blasts": is_blast.sum(),
            "earthquakes": np.sum(~is_blast),
            "doubtful": doubtful,
            "suspected_quarries": len(sites),
        },
        {
            "events": Layer(frame, style, True),
            "earthquakes": Layer(frame[~is_blast], qml.dots_style(BLAST_COLOURS[0]), True),
            "suspected_quarries": Layer(
                point_layer(sites), qml.marks_style("name", "square"), True
            ),
            "borders": sheet.borders,
        },
        report,
        tr(
            "These are probabilities. An earthquake beside a quarry in working hours looks like "
            "a blast, and a lone blast like an earthquake."
        ),
    )


def _local_days(run: Run, events: Events) -> Floats:
    if run["local_time"] is None:
        run.assume(
            tr("Local time is taken from longitude. With summer time, --local-time does better.")
        )
        lon = events.where.lon
        return events.seconds / 86_400 + wrap(lon, middle_longitude(lon)) / 360 - _FIRST_MONDAY
    times = pd.DatetimeIndex(from_seconds(events.seconds), tz="UTC")
    local = times.tz_convert(parse_zone(run["local_time"], "--local-time")).tz_localize(None)
    return (local.to_numpy() - np.datetime64(_FIRST_MONDAY, "D")) / np.timedelta64(1, "D")


def _signs(run: Run, events: Events) -> dict[str, Floats]:
    table = events.table
    magnitude, depth = (
        table.numbers("magnitude", -5, 20, required=False),
        depths_as_given(run, table),
    )
    types = table.text("magnitude_type").map(_is_class).to_numpy(bool)
    if "magnitude" in table and (_is_class(table.columns["magnitude"].name) or types.any()):
        run.assume(tr("Energy class K became a magnitude by Rautian's relation."))
        is_class = types | _is_class(table.columns["magnitude"].name)
        magnitude = np.where(is_class, class_to_magnitude(magnitude), magnitude)
    signs = {"magnitude": magnitude}
    if lacking := int(np.isnan(magnitude).sum()):
        run.warn(
            tr(
                "{label}: {events} with no magnitude, judged by the other signs.",
                label=table.label,
                events=count(lacking, "event"),
            )
        )
    if len(np.unique(depth[~np.isnan(depth)])) > 1:
        signs["depth"] = depth
    else:
        run.assume(tr("The catalogue has no depths that differ, so depth is no sign."))
    if run["quarries"] is not None:
        signs["quarry"] = _quarry_km(run, events)
    if run["records"] is not None:
        signs["ratio"] = s_to_p(run, events, depth)
    return signs


def _is_class(name: str) -> bool:
    return scale_name(name) == "K"


def _quarry_km(run: Run, events: Events) -> Floats:
    quarries, where = run.positions("quarries", run.table("quarries")), events.where
    outline = shapely.get_coordinates(shapely.segmentize(quarries.shapes, 0.005))
    km = nearest(where.lon, where.lat, *outline.T)[0]
    km[
        shapely.STRtree(quarries.shapes).query(shapely.points(where.lon, where.lat), "within")[0]
    ] = 0
    if km.min() > 100:
        raise InputError(
            tr(
                "{name}: the nearest quarry is {least:,.0f} km from any event. Check its CRS, "
                "and that longitude and latitude are not swapped.",
                name=run.inputs["quarries"]["name"],
                least=km.min(),
            )
        )
    return km


def _reasons(found: Screened, days: Floats) -> np.ndarray:
    """The signs that moved each event's odds by a factor of two or more, the strongest first."""
    names, odds = list(found.odds), np.array(list(found.odds.values())).T
    reasons = []
    for i, own in enumerate(odds):
        telling = [n for n in np.argsort(-np.abs(own)) if abs(own[n]) >= _TELLING]
        parts = []
        for label, side in (("for", 1), ("against", -1)):
            signs = [names[n] for n in telling if own[n] * side > 0]
            said = [_reason(name, found.values.get(name, days)[i], side > 0) for name in signs]
            parts += [f"{label}: {', '.join(said)}"] * bool(said)
        reasons.append("; ".join(parts) or tr("no clear sign"))
    return np.array(reasons, object)


def _reason(sign: str, value: float, is_for: bool) -> str:
    if sign == "timetable":
        clock = f"{int(value % 1 * 24):02}:{int(value * 1440 % 60):02}"
        return (
            tr("{clock} fits the timetable of its place", clock=clock)
            if is_for
            else tr("{clock} fits no timetable here", clock=clock)
        )
    if sign == "unlike":
        return tr("sized like the blasts here") if is_for else tr("sized unlike the blasts here")
    if sign == "sequence":
        return (
            tr("alone in time")
            if value < 1
            else tr("{events} close in place and time", events=count(int(value), "other event"))
        )
    if sign == "quarry":
        return tr("{value} km from a quarry", value=rounded(value))
    if sign == "ratio":
        return tr("S/P ratio {value}", value=rounded(10**value))
    return (
        tr("depth {value} km", value=fixed(value))
        if sign == "depth"
        else tr("magnitude {value}", value=fixed(value))
    )


def _sites(
    events: Events, is_blast: Bools, days: Floats, magnitude: Floats, reach_km: float
) -> pd.DataFrame:
    lon, lat, rows = events.where.lon[is_blast], events.where.lat[is_blast], []
    for number, own in enumerate(group_sites(lon, lat, max(reach_km, 3)), 1):
        when, sizes = days[is_blast][own], pd.Series(magnitude[is_blast][own]).dropna()
        middle = wrap(np.median(wrap(lon[own], lon[own[0]]))), np.median(lat[own])
        rows.append(
            (
                f"Q{number}",
                *middle,
                len(own),
                busiest_hours(when),
                np.mean(when % 7 >= 5),
                sizes.median(),
            )
        )
    kinds = {"name": object, "lon": float, "lat": float, "blasts": int, "hours": object}
    kinds |= {"weekend_share": float, "magnitude": float}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)
