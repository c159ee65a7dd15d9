"""The job ``blast-screen``: blasts in a catalogue that does not name them."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import shapely

from ... import blasts
from ..._common import bad_input, count, tr
from ..._common.arrays import Bools, Floats, Ints
from ..._common.globe import distance_km, middle_longitude, nearest, wrap
from ...io.archive import Archive
from ...io.dates import parse_zone
from ...io.inventory import Inventory
from ...io.table import Table
from ...io.times import from_seconds
from ...shaking import scale_name
from .._engine import Run, alert, assume, stage, warn
from .._engine.options import BlastScreenOptions
from .._shared.sizes import read_magnitudes
from ._inputs import Events, depths_as_given, read_events, read_records, read_stations

_FIRST_MONDAY = 4  # days after 1970-01-01
_FEW_EVENTS, _FEW_DAYS = 100, 30


@dataclass(frozen=True)
class Inputs:
    """``days`` are local, from a Monday. Only ``timed`` events are judged: those with a time of
    day, or all of them if most have only their dates and so go ``by_dates``.
    """

    events: Events
    days: Floats
    timed: Bools
    by_dates: bool
    signs: dict[str, Floats]
    depth_km: Floats
    network: tuple[Archive, Inventory] | None
    threshold: float


@dataclass(frozen=True)
class Tables:
    """``found`` is for the timed events alone. ``ratios`` are of S to P, if there were records.

    ``mine`` is each event's place among the ``mines``, or -1.
    """

    found: blasts.Screened
    probability: Floats
    is_blast: Bools
    sites: pd.DataFrame
    ratios: Floats | None
    mines: Floats
    mine: Ints


def read(run: Run[BlastScreenOptions]) -> Inputs:
    options, events, network = run.options, read_events(run, "catalogue"), None
    timed = ~blasts.is_bare_date(events.seconds)
    if by_dates := bool(timed.mean() < 0.5):
        alert(
            tr(
                "The events have dates, but no times of day, which are the best sign of a blast. "
                "By weekdays, depth and size alone, many more blasts are missed, and stay among "
                "the earthquakes."
            )
        )
        days, timed = np.round(events.seconds / 86_400 - 0.2) + 0.5 - _FIRST_MONDAY, timed | True
    else:
        days = _local_days(options.local_time, events)
        _count_untimed(events.table.label, timed)
    depth = depths_as_given(events.table)
    signs = _signs(events.table, depth)
    if options.quarries is not None:
        signs["quarry"] = _quarry_km(run, events)
    if options.records is not None:
        archive = read_records(run, options.records)
        network = archive, read_stations(run, options.inventory, archive)
    if timed.sum() < _FEW_EVENTS or np.ptp(days[timed]) < _FEW_DAYS:
        warn(
            "With {events} over {days}, a timetable hardly shows, so blasts will be missed.",
            events=count(timed.sum(), "event"),
            days=count(round(np.ptp(days[timed])), "day"),
        )
    return Inputs(events, days, timed, by_dates, signs, depth, network, options.threshold)


def compute(inputs: Inputs) -> Tables:
    where, days, timed = inputs.events.where, inputs.days, inputs.timed
    ratios = _ratios(inputs.events, inputs.depth_km, *inputs.network) if inputs.network else None
    signs = inputs.signs if ratios is None else inputs.signs | {"ratio": ratios}
    with stage("Weighing the signs", 0.4, 0.7) as progress:
        given = {name: values[timed] for name, values in signs.items()}
        events = where.lon[timed], where.lat[timed], days[timed], given
        found = (
            blasts.screen_by_dates(*events) if inputs.by_dates else blasts.screen(*events, progress)
        )
    probability = np.full(len(days), np.nan)
    probability[timed] = found.probability
    is_blast = probability >= inputs.threshold
    sites = _sites(inputs.events, is_blast, days, signs["magnitude"], found.reach_km)
    if inputs.by_dates:
        sites["hours"] = ""
    steady = [] if inputs.by_dates else blasts.steady_sites(*events, is_blast[timed])
    mine, mines = np.full(len(days), -1), np.empty((len(steady), 2))
    for number, own in enumerate(np.flatnonzero(timed)[each] for each in steady):
        mine[own], mines[number] = number, _middle(where.lon[own], where.lat[own])
    probability[mine >= 0] = np.nan
    return Tables(found, probability, is_blast, sites, ratios, mines, mine)


def _middle(lon: Floats, lat: Floats) -> tuple[float, float]:
    return float(wrap(np.median(wrap(lon, lon[0])))), float(np.median(lat))


def _count_untimed(label: str, timed: Bools) -> None:
    """Bare dates would pass for a timetable at midnight."""
    if not timed.all():
        warn(
            "{label}: {events} with no true time of day, such as 00:00:00, could not be "
            "judged, and stayed among the earthquakes.",
            label=label,
            events=count(int(np.sum(~timed)), "event"),
        )


def _local_days(zone: str | None, events: Events) -> Floats:
    if zone is None:
        assume("Local time is taken from longitude. With summer time, --local-time does better.")
        lon = events.where.lon
        return events.seconds / 86_400 + wrap(lon, middle_longitude(lon)) / 360 - _FIRST_MONDAY
    times = pd.DatetimeIndex(from_seconds(events.seconds), tz="UTC")
    local = times.tz_convert(parse_zone(zone, "--local-time")).tz_localize(None)
    return (local.to_numpy() - np.datetime64(_FIRST_MONDAY, "D")) / np.timedelta64(1, "D")


def _signs(table: Table, depth: Floats) -> dict[str, Floats]:
    magnitude = np.full(len(table), np.nan)
    if "magnitude" in table:
        magnitude, scales = read_magnitudes(table, required=False)
        if (is_class := np.array([scale_name(scale) == "K" for scale in scales])).any():
            assume("Energy class K became a magnitude by Rautian's relation.")
            magnitude = np.where(is_class, blasts.class_to_magnitude(magnitude), magnitude)
    signs = {"magnitude": magnitude}
    if lacking := int(np.isnan(magnitude).sum()):
        table.warn(
            "{label}: {events} with no magnitude, judged by the other signs.",
            events=count(lacking, "event"),
        )
    if len(np.unique(depth[~np.isnan(depth)])) > 1:
        signs["depth"] = depth
    else:
        assume("The catalogue has no depths that differ, so depth is no sign.")
    return signs


def _quarry_km(run: Run[BlastScreenOptions], events: Events) -> Floats:
    quarries, where = run.shapes("quarries"), events.where
    outline = shapely.get_coordinates(shapely.segmentize(quarries, 0.005))
    km = nearest(where.lon, where.lat, *outline.T)[0]
    inside = shapely.STRtree(quarries).query(shapely.points(where.lon, where.lat), "within")
    km[inside[0]] = 0
    if km.min() > 100:
        raise bad_input(
            "{name}: the nearest quarry is {km:,.0f} km from any event. Check its CRS, "
            "and that longitude and latitude are not swapped.",
            name=run.inputs["quarries"]["name"],
            km=km.min(),
        )
    return km


def _sites(
    events: Events, is_blast: Bools, days: Floats, magnitude: Floats, reach_km: float
) -> pd.DataFrame:
    lon, lat, rows = events.where.lon[is_blast], events.where.lat[is_blast], []
    for number, own in enumerate(blasts.group_sites(lon, lat, max(reach_km, 3)), 1):
        when, sizes = days[is_blast][own], pd.Series(magnitude[is_blast][own]).dropna()
        middle = _middle(lon[own], lat[own])
        habits = blasts.busiest_hours(when), np.mean(when % 7 >= 5), sizes.median()
        rows.append((f"Q{number}", *middle, len(own), *habits))
    kinds = {"name": object, "lon": float, "lat": float, "blasts": int, "hours": object}
    kinds |= {"weekend_share": float, "magnitude": float}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)


def _ratios(events: Events, depth_km: Floats, archive: Archive, inventory: Inventory) -> Floats:
    """lg of each event's ratio of amplitudes, as the median of its stations; NaN with none."""
    ratios, sensors = np.full(len(depth_km), np.nan), archive.sensors().values()
    with stage("Measuring S and P", 0.05, 0.4) as progress:
        for i, origin in enumerate(events.seconds):
            found = []
            for channels in sensors:
                if place := inventory.position(channels[0], origin):
                    km = distance_km(events.where.lon[i], events.where.lat[i], *place)
                    range_km = np.hypot(km, np.nan_to_num(depth_km[i]))
                    found.append(
                        blasts.lg_s_to_p(partial(archive.read, channels), origin, range_km)
                    )
            clear = [ratio for ratio in found if ratio is not None]
            ratios[i] = np.median(clear) if clear else np.nan
            progress(i / len(ratios))
    if np.isnan(ratios).all():
        raise bad_input(
            "--records gave no event an S/P ratio. It needs clear records at the events' "
            "times, from 10 to 300 km, and the stations' positions in --inventory."
        )
    return ratios
