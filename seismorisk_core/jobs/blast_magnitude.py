"""The job ``blast-magnitude``: MS from the Rg wave, and class K."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import distance_km
from .._common.language import marked, tr
from .._common.words import count, noun, some_of
from ..blasts._size import beyond_row, magnitude_to_class, surface_wave_magnitude
from ..io.archive import Archive, station_of
from ..io.columns import point_layer, with_results
from ..io.inventory import Inventory
from ..io.positions import points_at
from ..io.report import Report
from ..io.times import from_seconds, iso, spoken
from ..maps import qml
from ..maps.scales import step_scale
from ..maps.theme import Marks
from .blast_parts.inputs import Events, read_events, read_records, read_stations
from .blast_parts.rg import NO_RESPONSE, PAD_S, RG_KM_S, Path, measure
from .blast_parts.size_report import size_answer, size_listings, wave_pictures
from .context import Run
from .parts.place_map import PlaceMap
from .parts.surroundings import Places
from .result import Layer, Result

_NEAR_KM, _CLEAR_KM, _FARTHEST_KM = 20, 450, 1000
_READINGS = (
    "event station channel distance time amplitude period snr correction ms k used reason flags"
)


def compute(run: Run) -> Result:
    events, archive = read_events(run, "events"), read_records(run)
    inventory, calibrated, given = read_stations(run, archive), _calibration(run), _corrections(run)
    rows = []
    with run.stage(tr("Measuring"), 0.05, 0.7) as progress:
        for number in range(len(events.table)):
            for channel, path in _paths(run, events, number, archive, inventory):
                rows.append({"number": number, **vars(measure(path, channel))})
            progress(number / len(events.table))
    readings = _rated(run, pd.DataFrame(rows), calibrated, given)
    by_station = readings[readings["used"]].groupby(["number", "station"])[["ms", "correction"]]
    stations = by_station.median()
    results = _network_values(run, readings, stations["ms"], len(events.table))
    names, ms, corrections = _names(events), results["ms"], _residuals(stations)
    sized = pd.DataFrame(results).assign(event=names)
    flags = sized["flags"].map("; ".join).to_numpy(object)
    frame = with_results(events.table, events.where, results | {"flags": flags})
    sites = point_layer(readings.groupby("station", as_index=False)[["lon", "lat"]].first())
    places = Places(
        events.table, events.where, step_scale(tr("Magnitude MS"), ms), ms, ms, None, ms
    )
    sheet = PlaceMap(run, events.where, points_at(sites["lon"], sites["lat"]))
    answer, best = size_answer(sized), int(np.argmax(results["stations"] + np.nan_to_num(ms) / 20))

    def report() -> Report:
        title = run["title"] or tr("The size of blasts")
        marks = Marks(noun("station"), np.c_[sites["lon"], sites["lat"]], sites["station"].tolist())
        paths = dict(_paths(run, events, best, archive, inventory))
        pictures = wave_pictures(names[best], paths, readings[readings["number"] == best])
        pictures.append(sheet.picture(title, answer, "", places.scale, places.signs(), marks=marks))
        return Report(title, [], pictures, size_listings(sized, corrections))

    peaks = events.seconds[readings["number"]] + readings["peak_s"].to_numpy()
    table = readings.assign(event=names[readings["number"]], time=iso(from_seconds(peaks)))
    caution = tr(
        "The Prague curve is used far nearer than it was made for. Give your region's own with "
        "--calibration."
    )
    return Result(
        answer,
        {"events": len(frame), "sized": np.sum(~np.isnan(ms)), "readings": readings["used"].sum()},
        {
            "events": Layer(frame, places.style(qml.class_of('"ms"', places.scale), 0, ""), True),
            "readings": Layer(table[_READINGS.split()], as_table=True),
            "corrections": Layer(corrections, as_table=True),
            "stations": Layer(sites, qml.marks_style("station"), True),
            "borders": sheet.borders,
        },
        report,
        caution if run["calibration"] is None else "",
    )


def _paths(
    run: Run, events: Events, number: int, archive: Archive, inventory: Inventory
) -> Iterator[tuple[str, Path]]:
    """Each vertical channel that recorded the event."""
    origin, event = events.seconds[number], (events.where.lon[number], events.where.lat[number])
    for channels in archive.sensors().values():
        for vertical in (channel for channel in channels if channel.endswith("Z")):
            if (station := inventory.position(vertical, origin)) is None:
                run.warn(
                    tr(
                        "{channel} has no position or response in the inventory, so it was left "
                        "out.",
                        channel=vertical,
                    )
                )
            elif (km := float(distance_km(*event, *station))) > _FARTHEST_KM:
                run.warn(
                    tr(
                        "{channel} is over {km:,} km from some events, and was left out of those.",
                        channel=vertical,
                        km=_FARTHEST_KM,
                    )
                )
            else:
                records = archive.read(channels, origin - PAD_S, origin + km / RG_KM_S[1] + PAD_S)
                if records[vertical]:
                    yield vertical, Path(origin, event, station, records, inventory)


def _calibration(run: Run) -> Callable[[Floats, Floats, Floats], Floats]:
    if run["calibration"] is None:
        run.assume(
            tr(
                "[ours] The calibration is the Prague curve, 1.66 lg(degrees) + 3.3, which was "
                "made for 2 degrees and more."
            )
        )
        return surface_wave_magnitude
    table = run.table("calibration")
    km, values = table.numbers("distance", 0), table.numbers("calibration", -10, 10)
    table.refuse(pd.Series(km).duplicated().to_numpy(), "distance", tr("is given twice."))
    if len(km) < 2:
        raise InputError(
            tr("{label}: a calibration needs two distances or more.", label=table.label)
        )
    along, order = np.log10 if km.min() > 0 else np.asarray, np.argsort(km)

    def magnitude(amplitude_um: Floats, period_s: Floats, distance: Floats) -> Floats:
        added = np.interp(along(distance), along(km[order]), values[order], np.nan, np.nan)
        return np.log10(amplitude_um / period_s) + added

    return magnitude


def _corrections(run: Run) -> dict[str, float]:
    if run["corrections"] is None:
        return {}
    table = run.table("corrections")
    stations = table.filled_text("station").str.upper()
    table.refuse(stations.duplicated().to_numpy(), "station", tr("is given twice."))
    return dict(zip(stations, table.numbers("correction", -3, 3), strict=True))


def _rated(
    run: Run,
    readings: pd.DataFrame,
    calibrated: Callable[..., Floats],
    corrections: dict[str, float],
) -> pd.DataFrame:
    if readings.empty:
        raise InputError(
            tr(
                "no vertical channel has both a record at the events' times, and a position and "
                "a response in the inventory. Check the codes of the stations, and --timezone."
            )
        )
    if (readings["reason"] == NO_RESPONSE).all():
        raise InputError(
            tr(
                "{name} has no instrument response for {channels} at these times. Records in "
                "counts cannot give ground motion without one.",
                name=run.inputs["inventory"]["name"],
                channels=some_of(sorted(set(readings["channel"]))),
            )
        )
    readings["station"] = readings["channel"].map(station_of)
    correction = readings["station"].str.upper().map(corrections).astype(float)
    if corrections and (lacking := sorted(set(readings["station"][correction.isna()]))):
        run.warn(tr("No station correction for {stations}; 0 was used.", stations=some_of(lacking)))
    readings["correction"], km = correction.fillna(0), readings["distance"].to_numpy()
    amplitude = readings["amplitude"].where(readings["amplitude"] > 0).to_numpy()
    ms = calibrated(amplitude, readings["period"].to_numpy(), km) + readings["correction"]
    is_beyond = ms.isna() & (readings["reason"] == "")
    readings.loc[is_beyond, "reason"] = marked("beyond the calibration table")
    readings["used"] = used = readings["reason"] == ""
    readings["ms"] = ms.where(used)
    for flag, rows in (
        (marked("under 20 km"), km < _NEAR_KM),
        (marked("beyond 450 km"), km > _CLEAR_KM),
    ):
        for flags in readings["flags"][rows]:
            flags.append(flag)
        if number := int(np.sum(rows & used)):
            run.warn(
                tr(
                    "{readings} from {distance}, where the scale is less sure.",
                    readings=count(number, "reading"),
                    distance=tr(flag),
                )
            )
    for reason, number in readings["reason"][~used].value_counts().items():
        run.warn(
            tr(
                "{readings} left out: {reason}.",
                readings=count(number, "reading"),
                reason=tr(reason),
            )
        )
    run.assume(
        tr(
            "[ours] Rg is looked for between 3.5 and 1.0 km/s, and must be three times the noise "
            "before P."
        )
    )
    run.assume(
        tr(
            "[ours] K is 2.94 + 1.935 (lg(Ap + As) + 1.734 lg R), with displacements at 1 to 10 "
            "Hz in micrometres."
        )
    )
    return readings.assign(flags=readings["flags"].map("; ".join))


def _network_values(
    run: Run, readings: pd.DataFrame, by_station: pd.Series, events: int
) -> dict[str, Any]:
    every = range(events)
    found = by_station.groupby("number").agg(["median", "std", "size"]).reindex(every)
    ms, stations = found["median"].to_numpy(), found["size"].fillna(0).to_numpy(int)
    k = readings.groupby(["number", "station"])["k"].median().groupby("number").median()
    from_ms = magnitude_to_class(ms, "voronezh")
    near = readings["number"][readings["used"] & (readings["distance"] < _NEAR_KM)]
    flags = {
        marked("no usable record"): stations == 0,
        marked("one station"): stations == 1,
        marked("a station under 20 km"): np.isin(every, near),
        marked("beyond the Voronezh row"): beyond_row(from_ms),
    }
    if not stations.all():
        run.warn(
            tr(
                "{events} got no MS; see readings.csv.",
                events=count(int(np.sum(stations == 0)), "event"),
            )
        )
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


def _names(events: Events) -> np.ndarray:
    names = events.table.text("event" if "event" in events.table else "name").to_numpy(object)
    return np.where(
        names == "", [spoken(time, "s") for time in from_seconds(events.seconds)], names
    )
