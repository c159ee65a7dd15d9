"""The job ``download-catalogue``: earthquakes from an FDSN service."""

from datetime import UTC, datetime

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from .._common.errors import InputError
from .._common.globe import wrap
from .._common.language import grouped, marked, tr
from .._common.words import count, fixed, noun
from ..io.fdsn import Service, times_of
from ..io.positions import Positions
from ..io.report import Listing, Report
from ..io.times import iso, spoken, time_of
from ..maps import qml
from ..maps.scales import depth_scale
from ..maps.sources import event_mm, event_mm_expression
from ..maps.theme import Signs
from .context import Run
from .parts.place_map import PlaceMap
from .result import Layer, Result

_LISTED = 15
_TEXTS = ("magnitude_type", "event_type", "description")


def compute(run: Run) -> Result:
    west, south, east, north = _extent(run)
    start, now = (
        time_of(str(run["start"]), run.reading, "--start"),
        datetime.now(UTC).replace(tzinfo=None),
    )
    end = time_of(str(run["end"]), run.reading, "--end") if run["end"] else np.datetime64(now, "us")
    if start >= end:
        raise InputError(tr("--start must be before --end."))
    service, rows = Service(run["service"], run["timeout"], run["retries"]), []
    # Not every service takes a box across the 180th meridian.
    sides = [(west, east)] if east <= 180 else [(west, 180.0), (-180.0, east - 360)]
    for number, (left, right) in enumerate(sides):
        query = {
            "minlongitude": left,
            "maxlongitude": right,
            "minlatitude": south,
            "maxlatitude": north,
        }
        query |= {} if run["min_magnitude"] is None else {"minmagnitude": run["min_magnitude"]}
        with run.stage(
            tr("Downloading"), 0.7 * number / len(sides), 0.7 * (number + 1) / len(sides)
        ) as progress:
            rows += service.events((start, end), query, progress)
    events = _frame(run, rows)
    run.assume(
        tr(
            "The events are as {service} gave them on {date}. Its terms of use apply.",
            service=service.name,
            date=now.date().isoformat(),
        )
    )
    box = shapely.box(west, south, east, north).segmentize(1)
    corners = shapely.get_coordinates(box)
    points = gpd.GeoSeries.from_xy(wrap(corners[:, 0]), corners[:, 1], crs=4326)
    sheet = PlaceMap(
        run, Positions(points, corners, points.to_numpy(), points.x.to_numpy(), corners[:, 1])
    )
    size, scale = events["magnitude"].to_numpy(), depth_scale()
    largest = float(np.nanmax(size, initial=0))
    answer = tr(
        "{service} has {events} in this extent, from {start} to {end}."
        if run["min_magnitude"] is None
        else "{service} has {events} of magnitude {least:g} or more in this extent, "
        "from {start} to {end}.",
        service=service.name,
        events=count(len(events), "event"),
        least=run["min_magnitude"],
        start=spoken(start),
        end=spoken(end),
    )

    def report() -> Report:
        title, known = run["title"] or tr("A downloaded catalogue"), np.nan_to_num(size)
        top = events.iloc[np.argsort(-known, kind="stable")[:_LISTED]]
        signs = Signs(
            events[["lon", "lat"]].to_numpy(),
            scale.classify(events["depth"].to_numpy()),
            event_mm(known, largest),
            [
                f"{t[:4]}, M {m:g}" if m >= top["magnitude"].min() else ""
                for t, m in zip(events["time"], known, strict=True)
            ],
            known,
            None,
            np.empty(0, object),
        )
        listing = Listing(
            tr("The largest events"),
            [tr("Time, UTC"), tr("Place"), tr("Magnitude"), tr("Depth, km")],
            [
                [
                    e.time[:16].replace("T", " "),
                    e.description,
                    f"{e.magnitude_type} {e.magnitude:g}" if np.isfinite(e.magnitude) else "–",
                    fixed(e.depth, 0),
                ]
                for e in top.itertuples()
            ],
            words=2,
        )
        pictures = [
            sheet.picture(title, answer, tr("Larger signs are larger earthquakes."), scale, signs)
        ]
        return Report(
            title, [(grouped(len(events)), noun("event", number=len(events)))], pictures, [listing]
        )

    sized = event_mm_expression('coalesce("magnitude", 0)', largest)
    classes = [
        (i, label, qml.marker(scale.colours[i], 2.4, sized)) for i, label in enumerate(scale.labels)
    ]
    renderer = qml.categorized(qml.class_of('coalesce("depth", 0)', scale), classes)
    style = qml.document(qml.drawn_by(renderer, '"magnitude"', ascending=False))
    return Result(
        answer,
        {"events": len(events), "requests": service.requests},
        {"events": Layer(events, style, True), "borders": sheet.borders},
        report,
    )


def _extent(run: Run) -> tuple[float, float, float, float]:
    """West is within 180 degrees, and east of it by up to 360."""
    box = run["extent"]
    if (
        len(box) != 4
        or not -90 <= box[1] < box[3] <= 90
        or max(map(abs, box)) > 360
        or box[0] == box[2]
    ):
        raise InputError(
            tr("--extent must be WEST,SOUTH,EAST,NORTH in degrees, as in 38,38,51,45.")
        )
    width = min(box[2] - box[0], 360) if box[2] > box[0] else (box[2] - box[0]) % 360
    west = -180.0 if width == 360 or box[0] == 180 else float(wrap(box[0]))
    if box[2] < box[0] and width > 180:
        raise InputError(
            tr(
                "--extent would run east from {west:g} to {east:g}, around most of the globe. "
                "Write it as WEST,SOUTH,EAST,NORTH; if that is meant, add 360 to EAST.",
                west=box[0],
                east=box[2],
            )
        )
    return west, box[1], round(west + width, 9), box[3]


def _frame(run: Run, rows: list[dict[str, str]]) -> gpd.GeoDataFrame:
    names = ["event", "time", "lon", "lat", "depth (m)", "magnitude", *_TEXTS]
    table = (
        pd.DataFrame(rows, columns=names, dtype=object)
        .assign(time=iso(times_of(rows)))
        .drop_duplicates()
    )
    for name in names[2:6]:
        table[name] = pd.to_numeric(table[name], errors="coerce").astype(float)
    withdrawn = table["event_type"] == "not existing"
    lacking = (table["time"] == "") | table["lon"].isna() | table["lat"].isna()
    for bad, text in (
        (withdrawn, marked('{events} of the type "not existing" left out.')),
        (lacking, marked("{events} with no time or position left out.")),
    ):
        if bad.any():
            run.warn(tr(text, events=count(int(bad.sum()), "event")))
    table = table[~(withdrawn | lacking)].rename(columns={"depth (m)": "depth"})
    table = table.assign(depth=table["depth"] / 1000).sort_values(
        "time", kind="stable", ignore_index=True
    )
    if table.empty:
        run.warn(
            tr(
                "The service has no such event, so the layer is empty. Check the extent and the "
                "dates."
            )
        )
    frame = gpd.GeoDataFrame(
        table, geometry=gpd.points_from_xy(table["lon"], table["lat"]), crs=4326
    )
    frame.attrs["geometry_type"] = "Point"
    return frame
