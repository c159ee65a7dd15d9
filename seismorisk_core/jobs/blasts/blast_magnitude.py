"""The job ``blast-magnitude``: MS from the Rg wave, and class K."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ... import blasts
from ..._common import bad_input, marked, some_of
from ..._common.arrays import Bools, Floats
from ..._common.globe import distance_km
from ...io.archive import Archive, station_of
from ...io.inventory import Inventory, displacement_um
from .._engine import Run, assume, stage, warn
from .._engine.options import BlastMagnitudeOptions
from ._inputs import Events, read_events, read_records, read_stations

NEAR_KM, CLEAR_KM, FARTHEST_KM = 20, 450, 1000
_PAD_S = 60.0


@dataclass(frozen=True)
class Inputs:
    """``stations`` places each event's verticals. A ``calibration`` is distances and values."""

    events: Events
    archive: Archive
    inventory: Inventory
    label: str
    stations: list[dict[str, tuple[float, float]]]
    calibration: tuple[Floats, Floats] | None
    corrections: dict[str, float]


@dataclass(frozen=True)
class Tables:
    """A reading's ``number`` is that of its event. Each event's ``flags`` are a list."""

    readings: pd.DataFrame
    events: pd.DataFrame
    corrections: pd.DataFrame


def read(run: Run[BlastMagnitudeOptions]) -> Inputs:
    events, archive = read_events(run, "events"), read_records(run, run.options.records)
    inventory = read_stations(run, run.options.inventory, archive)
    tables = _calibration(run), _corrections(run)
    stations = [dict(_in_range(events, n, archive, inventory)) for n in range(len(events.table))]
    return Inputs(events, archive, inventory, run.inputs["inventory"]["name"], stations, *tables)


def compute(inputs: Inputs) -> Tables:
    rows, events = [], len(inputs.events.table)
    with stage("Measuring", 0.05, 0.7) as progress:
        for event in range(events):
            for channel, recording in recordings(inputs, event):
                rows.append({"number": event, **vars(blasts.measure(recording, channel))})
            progress(event / events)
    readings = _rated(inputs, pd.DataFrame(rows))
    stations = (
        readings[readings["used"]].groupby(["number", "station"])[["ms", "correction"]].median()
    )
    sized = pd.DataFrame(_network_values(readings, stations["ms"], events))
    return Tables(readings, sized, _residuals(stations))


def recordings(inputs: Inputs, event: int) -> Iterator[tuple[str, blasts.Recording]]:
    """By each vertical channel that recorded the event."""
    where, origin, inventory = inputs.events.where, inputs.events.seconds[event], inputs.inventory
    epicentre, stations = (where.lon[event], where.lat[event]), inputs.stations[event]
    for channels in inputs.archive.sensors().values():
        for vertical in (channel for channel in channels if channel in stations):
            end = origin + float(distance_km(*epicentre, *stations[vertical])) / blasts.RG_KM_S[1]
            records = inputs.archive.read(channels, origin - _PAD_S, end + _PAD_S)
            if records[vertical]:
                instruments = {c: _instrument(inventory.response(c, origin)) for c in channels}
                directions = {c: inventory.direction(c, origin) for c in channels}
                sensor = stations[vertical], records, instruments, directions
                yield vertical, blasts.Recording(origin, epicentre, *sensor)


def _instrument(response: Any) -> blasts.Instrument | None:
    if response is None:
        return None
    return lambda segment, corners: displacement_um(segment, response, corners)


def _in_range(
    events: Events, event: int, archive: Archive, inventory: Inventory
) -> Iterator[tuple[str, tuple[float, float]]]:
    for channel in (c for sensor in archive.sensors().values() for c in sensor if c.endswith("Z")):
        if (station := inventory.position(channel, events.seconds[event])) is None:
            warn(
                "{channel} has no position or response in the inventory, so it was left out.",
                channel=channel,
            )
        elif distance_km(events.where.lon[event], events.where.lat[event], *station) > FARTHEST_KM:
            warn(
                "{channel} is over {km:,} km from some events, and was left out of those.",
                channel=channel,
                km=FARTHEST_KM,
            )
        else:
            yield channel, station


def _calibration(run: Run[BlastMagnitudeOptions]) -> tuple[Floats, Floats] | None:
    if run.options.calibration is None:
        assume(
            "[ours] The calibration is the Prague curve, 1.66 lg(degrees) + 3.3, which was "
            "made for 2 degrees and more."
        )
        return None
    table = run.table("calibration")
    km, values = table.numbers("distance", 0), table.numbers("calibration", -10, 10)
    table.refuse(pd.Series(km).duplicated().to_numpy(), "distance", "is given twice.")
    if len(km) < 2:
        raise table.error("{label}: a calibration needs two distances or more.")
    return km, values


def _corrections(run: Run[BlastMagnitudeOptions]) -> dict[str, float]:
    if run.options.corrections is None:
        return {}
    table = run.table("corrections")
    stations = table.filled_text("station").str.upper()
    table.refuse(stations.duplicated().to_numpy(), "station", "is given twice.")
    return dict(zip(stations, table.numbers("correction", -3, 3), strict=True))


def _rated(inputs: Inputs, readings: pd.DataFrame) -> pd.DataFrame:
    if readings.empty:
        raise bad_input(
            "no vertical channel has both a record at the events' times, and a position and "
            "a response in the inventory. Check the codes of the stations, and --timezone."
        )
    if (readings["reason"] == blasts.NO_RESPONSE).all():
        raise bad_input(
            "{name} has no instrument response for {channels} at these times. Records in "
            "counts cannot give ground motion without one.",
            name=inputs.label,
            channels=some_of(sorted(set(readings["channel"]))),
        )
    readings["station"] = readings["channel"].map(station_of)
    correction = readings["station"].str.upper().map(inputs.corrections).astype(float)
    table = inputs.calibration
    calibrated = (
        partial(blasts.tabled_magnitude, *table) if table else blasts.surface_wave_magnitude
    )
    readings["correction"], km = correction.fillna(0), readings["distance"].to_numpy()
    amplitude = readings["amplitude"].where(readings["amplitude"] > 0).to_numpy()
    ms = calibrated(amplitude, readings["period"].to_numpy(), km) + readings["correction"]
    is_beyond = ms.isna() & (readings["reason"] == "")
    readings.loc[is_beyond, "reason"] = marked("beyond the calibration table")
    readings["used"] = used = readings["reason"] == ""
    readings["ms"] = ms.where(used)
    for flag, rows in distance_flags(km).items():
        for flags in readings["flags"][rows]:
            flags.append(flag)
    return readings.assign(flags=readings["flags"].map("; ".join))


def _network_values(readings: pd.DataFrame, by_station: pd.Series, events: int) -> dict[str, Any]:
    every = range(events)
    found = by_station.groupby("number").agg(["median", "std", "size"]).reindex(every)
    ms, stations = found["median"].to_numpy(), found["size"].fillna(0).to_numpy(int)
    k = readings.groupby(["number", "station"])["k"].median().groupby("number").median()
    from_ms = blasts.magnitude_to_class(ms, "voronezh")
    near = readings["number"][readings["used"] & (readings["distance"] < NEAR_KM)]
    flags = {
        marked("no usable record"): stations == 0,
        marked("one station"): stations == 1,
        marked("a station under 20 km"): np.isin(every, near),
        marked("beyond the Voronezh row"): blasts.beyond_row(from_ms),
    }
    return {
        "ms": ms,
        "ms_std": found["std"].to_numpy(),
        "stations": stations,
        "k_from_ms": from_ms,
        "k": k.reindex(every).to_numpy(),
        "flags": [[flag for flag, on in flags.items() if on[i]] for i in every],
    }


def _residuals(stations: pd.DataFrame) -> pd.DataFrame:
    """What to add to each station's own MS, from the events that two stations or more sized."""
    of_event = stations["ms"].groupby("number")
    lacks = of_event.transform("median") - stations["ms"] + stations["correction"]
    lacks = lacks[of_event.transform("size") > 1].groupby("station")
    return lacks.agg(correction="mean", std="std", events="size").reset_index()


def distance_flags(km: Floats) -> dict[str, Bools]:
    return {marked("under 20 km"): km < NEAR_KM, marked("beyond 450 km"): km > CLEAR_KM}
