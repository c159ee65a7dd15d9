"""The job ``download-catalogue``: earthquakes from an FDSN service."""

from dataclasses import dataclass
from datetime import UTC, datetime

import geopandas as gpd
import numpy as np
import pandas as pd

from ..._common import bad_input
from ..._common.globe import wrap
from ...io.columns import point_layer
from ...io.fdsn import Service, times_of
from ...io.times import iso, time_of
from .._engine import Run, assume, stage
from .._engine.options import DownloadCatalogueOptions

_TEXTS = ("magnitude_type", "event_type", "description")


@dataclass(frozen=True)
class Inputs:
    """``box`` is west, south, east and north, and ``rows`` are the events as they came."""

    service: Service
    box: tuple[float, float, float, float]
    period: tuple[np.datetime64, np.datetime64]
    min_magnitude: float | None
    rows: list[dict[str, str]]


@dataclass(frozen=True)
class Tables:
    """With the numbers of events that were ``withdrawn``, and ``lacking`` a time or a position."""

    events: gpd.GeoDataFrame
    withdrawn: int
    lacking: int


def read(run: Run[DownloadCatalogueOptions]) -> Inputs:
    options, now = run.options, datetime.now(UTC).replace(tzinfo=None)
    west, south, east, north = box = _extent(options.extent)
    start = time_of(str(options.start), run.reading, "--start")
    end = (
        time_of(str(options.end), run.reading, "--end") if options.end else np.datetime64(now, "us")
    )
    if start >= end:
        raise bad_input("--start must be before --end.")
    service, rows = Service(options.service, options.timeout, options.retries), []
    # Not every service takes a box across the 180th meridian.
    sides = [(west, east)] if east <= 180 else [(west, 180.0), (-180.0, east - 360)]
    for done, (left, right) in enumerate(sides):
        query = {"minlongitude": left, "maxlongitude": right}
        query |= {"minlatitude": south, "maxlatitude": north}
        if options.min_magnitude is not None:
            query["minmagnitude"] = options.min_magnitude
        share = 0.7 / len(sides)
        with stage("Downloading", done * share, (done + 1) * share) as progress:
            rows += service.events((start, end), query, progress)
    assume(
        "The events are as {service} gave them on {date}. Its terms of use apply.",
        service=service.name,
        date=now.date().isoformat(),
    )
    return Inputs(service, box, (start, end), options.min_magnitude, rows)


def compute(inputs: Inputs) -> Tables:
    names = ["event", "time", "lon", "lat", "depth (m)", "magnitude", *_TEXTS]
    table = pd.DataFrame(inputs.rows, columns=names, dtype=object)
    table = table.assign(time=iso(times_of(inputs.rows))).drop_duplicates()
    for name in names[2:6]:
        table[name] = pd.to_numeric(table[name], errors="coerce").astype(float)
    withdrawn = table["event_type"] == "not existing"
    lacking = (table["time"] == "") | table["lon"].isna() | table["lat"].isna()
    table = table[~(withdrawn | lacking)].rename(columns={"depth (m)": "depth"})
    table = table.assign(depth=table["depth"] / 1000)
    events = point_layer(table.sort_values("time", kind="stable", ignore_index=True))
    return Tables(events, int(withdrawn.sum()), int(lacking.sum()))


def _extent(box: tuple[float, ...]) -> tuple[float, float, float, float]:
    """West is within 180 degrees, and east of it by up to 360."""
    if (
        len(box) != 4
        or not -90 <= box[1] < box[3] <= 90
        or max(map(abs, box)) > 360
        or box[0] == box[2]
    ):
        raise bad_input("--extent must be WEST,SOUTH,EAST,NORTH in degrees, as in 38,38,51,45.")
    width = min(box[2] - box[0], 360) if box[2] > box[0] else (box[2] - box[0]) % 360
    west = -180.0 if width == 360 or box[0] == 180 else float(wrap(box[0]))
    if box[2] < box[0] and width > 180:
        raise bad_input(
            "--extent would run east from {west:g} to {east:g}, around most of the globe. "
            "Write it as WEST,SOUTH,EAST,NORTH; if that is meant, add 360 to EAST.",
            west=box[0],
            east=box[2],
        )
    return west, box[1], round(west + width, 9), box[3]
