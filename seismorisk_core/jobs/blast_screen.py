"""The job ``blast-screen``: blasts in a catalogue that does not name them."""

import numpy as np
import pandas as pd
import shapely

from .._common.arrays import Bools, Floats
from .._common.errors import InputError
from .._common.globe import middle_longitude, nearest, wrap
from .._common.language import grouped, tr
from .._common.words import count, fixed, noun, percent
from ..blasts._screening import is_bare_date, screen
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
from .blast_parts.reasons import reasons
from .context import Run
from .parts.earthquakes import read_magnitudes
from .parts.place_map import PlaceMap
from .result import Layer, Result

_FIRST_MONDAY = 4  # days after 1970-01-01
_FEW_EVENTS, _FEW_DAYS, _LISTED = 100, 30, 30
_DOUBTFUL = 0.5


def compute(run: Run) -> Result:
    events = read_events(run, "catalogue")
    table, where, days = events.table, events.where, _local_days(run, events)
    timed, signs = _timed(run, events), _signs(run, events)
    if timed.sum() < _FEW_EVENTS or np.ptp(days[timed]) < _FEW_DAYS:
        run.warn(
            tr(
                "With {events} over {days}, a timetable hardly shows, so blasts will be missed.",
                events=count(timed.sum(), "event"),
                days=count(round(np.ptp(days[timed])), "day"),
            )
        )
    with run.stage(tr("Weighing the signs"), 0.4, 0.7) as progress:
        given = {name: values[timed] for name, values in signs.items()}
        found = screen(where.lon[timed], where.lat[timed], days[timed], given, progress)
    probability, why = np.full(len(table), np.nan), np.full(len(table), "no time of day", object)
    probability[timed], why[timed] = found.probability, reasons(found, days[timed])
    is_blast = probability >= run["threshold"]
    classes = np.where(is_blast, 2, probability >= _DOUBTFUL)
    results = {"blast_probability": probability, "is_blast": is_blast, "reasons": why}
    frame = with_results(table, where, results)
    frame.attrs["geometry_type"] = "Point"
    sites = _sites(events, is_blast, days, signs["magnitude"], found.reach_km)
    run.assume(
        tr(
            "[ours] An event is a blast from a probability of {threshold:g}. Its neighbours "
            "within about {km:g} km give the timetable of its place.",
            threshold=run["threshold"],
            km=found.reach_km,
        )
    )
    scale = named_scale(
        tr("Events"),
        (noun("earthquake"), tr("doubtful, kept"), noun("blast")),
        (BLAST_COLOURS[0], "#f0e442", BLAST_COLOURS[1]),
    )
    sheet, doubtful = PlaceMap(run, where), int(np.sum(classes == 1))
    answer = tr(
        "Taken for blasts: {blasts:,} of {events}, with {quarries}. Doubtful, and kept among "
        "the earthquakes: {doubtful:,}.",
        blasts=is_blast.sum(),
        events=count(len(table), "event"),
        quarries=count(len(sites), "suspected quarry", "suspected quarries"),
        doubtful=doubtful,
    )

    def report() -> Report:
        from ..maps.blast_plots import timetable_plot

        title = run["title"] or tr("Blasts in the catalogue")
        label = noun("suspected quarry", "suspected quarries")
        marks = Marks(label, np.c_[sites["lon"], sites["lat"]], sites["name"].tolist(), "s")
        dots = plain_signs(np.c_[where.lon, where.lat], classes)
        caption = tr(
            "If the earthquakes still peak in working hours, some blasts are left among them."
        )
        pictures = [
            sheet.picture(title, answer, "", scale, dots, marks=marks),
            Picture(timetable_plot(days[timed], is_blast[timed]), caption, "timetable.png"),
        ]
        return Report(title, [], pictures, [_listing(sites)] if len(sites) else [])

    expression = f'if("is_blast", 2, if("blast_probability" >= {_DOUBTFUL}, 1, 0))'
    style = qml.signs_style(scale, expression, plain_mm=1.8)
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


def _timed(run: Run, events: Events) -> Bools:
    """The events that have a time of day. Bare dates would pass for a timetable at midnight."""
    timed, label = ~is_bare_date(events.seconds), events.table.label
    if not timed.any():
        raise InputError(
            tr(
                "{label}: the events have dates, but no times of day, by which blasts are found. "
                "Check the column of times.",
                label=label,
            )
        )
    if not timed.all():
        run.warn(
            tr(
                "{label}: {events} with no true time of day, such as 00:00:00, could not be "
                "judged, and stayed among the earthquakes.",
                label=label,
                events=count(int(np.sum(~timed)), "event"),
            )
        )
    return timed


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
    magnitude, depth = np.full(len(table), np.nan), depths_as_given(run, table)
    if "magnitude" in table:
        magnitude, scales = read_magnitudes(table, required=False)
        if (is_class := np.array([scale_name(scale) == "K" for scale in scales])).any():
            run.assume(tr("Energy class K became a magnitude by Rautian's relation."))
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


def _quarry_km(run: Run, events: Events) -> Floats:
    quarries, where = run.positions("quarries", run.table("quarries")), events.where
    outline = shapely.get_coordinates(shapely.segmentize(quarries.shapes, 0.005))
    km = nearest(where.lon, where.lat, *outline.T)[0]
    inside = shapely.STRtree(quarries.shapes).query(shapely.points(where.lon, where.lat), "within")
    km[inside[0]] = 0
    if km.min() > 100:
        raise InputError(
            tr(
                "{name}: the nearest quarry is {km:,.0f} km from any event. Check its CRS, "
                "and that longitude and latitude are not swapped.",
                name=run.inputs["quarries"]["name"],
                km=km.min(),
            )
        )
    return km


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


def _listing(sites: pd.DataFrame) -> Listing:
    header = [
        tr("Place"),
        tr("Local hours"),
        tr("Longitude"),
        tr("Latitude"),
        tr("Blasts"),
        tr("At weekends"),
        tr("Usual magnitude"),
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
    return Listing(tr("Suspected quarries"), header, rows, 2)
