"""The job ``blast-magnitude``: MS from the Rg wave, and class K."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import distance_km
from .._common.language import tr
from .._common.words import count, fixed, some_of
from ..blasts._size import beyond_row, magnitude_to_class, surface_wave_magnitude
from ..io.archive import Archive, station_of
from ..io.columns import point_layer, with_results
from ..io.inventory import Inventory
from ..io.positions import points_at
from ..io.report import Listing, Picture, Report
from ..io.times import from_seconds, iso, spoken
from ..maps import qml
from ..maps.scales import step_scale
from ..maps.theme import Marks
from .blast_parts.inputs import Events, read_events, read_records, read_stations
from .blast_parts.rg import NO_RESPONSE, PAD_S, RG_BAND, RG_KM_S, Path, measure
from .context import Run
from .parts.place_map import PlaceMap
from .parts.surroundings import Places
from .result import Layer, Result

_NEAR_KM, _CLEAR_KM, _FARTHEST_KM = 20, (5, 450), 1000
_LISTED = 50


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
    frame, corrections = with_results(events.table, events.where, results), _residuals(stations)
    names, ms = _names(events), results["ms"]
    sites = point_layer(readings.groupby("station", as_index=False)[["lon", "lat"]].first())
    places = Places(
        events.table, events.where, step_scale(tr("Magnitude MS"), ms), ms, ms, None, ms
    )
    sheet = PlaceMap(run, events.where, points_at(sites["lon"], sites["lat"]))
    answer, best = _answer(results), int(np.argmax(results["stations"] + np.nan_to_num(ms) / 20))

    def report() -> Report:
        title = run["title"] or tr("The size of blasts")
        marks = Marks("station", np.c_[sites["lon"], sites["lat"]], sites["station"].tolist())
        paths = dict(_paths(run, events, best, archive, inventory))
        pictures = _waves(names[best], paths, readings[readings["number"] == best])
        pictures.append(sheet.picture(title, answer, "", places.scale, places.signs(), marks=marks))
        return Report(title, [], pictures, _listings(names, results, corrections))

    peaks = events.seconds[readings["number"]] + readings["peak_s"].to_numpy()
    table = readings.assign(event=names[readings["number"]], time=iso(from_seconds(peaks)))
    columns = tr(
        "event station channel distance time amplitude period snr correction ms k used reason flags"
    )
    return Result(
        answer,
        {"events": len(frame), "sized": np.sum(~np.isnan(ms)), "readings": readings["used"].sum()},
        {
            "events": Layer(frame, places.style(qml.class_of('"ms"', places.scale), 0, ""), True),
            "readings": Layer(table[columns.split()], as_table=True),
            "corrections": Layer(corrections, as_table=True),
            "stations": Layer(sites, qml.marks_style("station"), True),
            "borders": sheet.borders,
        },
        report,
        tr(
            "The Prague curve is used far nearer than it was made for. Give your region's own "
            "with --calibration."
        )
        * (run["calibration"] is None),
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
                        "{vertical} has no position or response in the inventory, so it was left "
                        "out.",
                        vertical=vertical,
                    )
                )
            elif (km := float(distance_km(*event, *station))) > _FARTHEST_KM:
                run.warn(
                    tr(
                        "{vertical} is over {farthest_km:,} km from some events, and was left "
                        "out of those.",
                        vertical=vertical,
                        farthest_km=_FARTHEST_KM,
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
                "{name} has no instrument response for {channel} at these times. Records in "
                "counts cannot give ground motion without one.",
                name=run.inputs["inventory"]["name"],
                channel=some_of(sorted(set(readings["channel"]))),
            )
        )
    readings["station"] = readings["channel"].map(station_of)
    correction = readings["station"].str.upper().map(corrections).astype(float)
    if corrections and (lacking := sorted(set(readings["station"][correction.isna()]))):
        run.warn(tr("No station correction for {lacking}; 0 was used.", lacking=some_of(lacking)))
    readings["correction"], km = correction.fillna(0), readings["distance"].to_numpy()
    amplitude = readings["amplitude"].where(readings["amplitude"] > 0).to_numpy()
    ms = calibrated(amplitude, readings["period"].to_numpy(), km) + readings["correction"]
    readings.loc[ms.isna() & (readings["reason"] == ""), "reason"] = tr(
        "beyond the calibration table"
    )
    readings["used"] = used = readings["reason"] == ""
    readings["ms"] = ms.where(used)
    for flag, rows in (
        (tr("under {near_km} km", near_km=_NEAR_KM), km < _NEAR_KM),
        (tr("beyond {clear_km} km", clear_km=_CLEAR_KM[1]), km > _CLEAR_KM[1]),
    ):
        for flags in readings["flags"][rows]:
            flags.append(flag)
        if number := int(np.sum(rows & used)):
            run.warn(
                tr(
                    "{readings} from {flag}, where the scale is less sure.",
                    readings=count(number, "reading"),
                    flag=flag,
                )
            )
    for reason, number in readings["reason"][~used].value_counts().items():
        run.warn(
            tr("{readings} left out: {reason}.", readings=count(number, "reading"), reason=reason)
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
) -> dict[str, np.ndarray]:
    every = range(events)
    found = by_station.groupby("number").agg(["median", "std", "size"]).reindex(every)
    ms, stations = found["median"].to_numpy(), found["size"].fillna(0).to_numpy(int)
    k = readings.groupby(["number", "station"])["k"].median().groupby("number").median()
    from_ms = magnitude_to_class(ms, "voronezh")
    near = readings["number"][readings["used"] & (readings["distance"] < _NEAR_KM)]
    flags = {
        tr("no usable record"): stations == 0,
        tr("one station"): stations == 1,
        tr("a station under {near_km} km", near_km=_NEAR_KM): np.isin(every, near),
        tr("beyond the Voronezh row"): beyond_row(from_ms),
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
        "flags": np.array(
            ["; ".join(f for f, on in flags.items() if on[i]) for i in every], object
        ),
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


def _answer(results: dict[str, np.ndarray]) -> str:
    ms = results["ms"][~np.isnan(results["ms"])]
    if not len(ms):
        return tr("No event could be sized: readings.csv gives each station's reason.")
    if len(results["ms"]) == 1:
        return tr(
            "MS is {ms}, from {stations}.",
            ms=fixed(ms[0], 2),
            stations=count(results["stations"][0], "station"),
        )
    return tr(
        "{ms:,} of {events} got an MS, from {least} to {most}.",
        ms=len(ms),
        events=count(len(results["ms"]), "event"),
        least=fixed(ms.min()),
        most=fixed(ms.max()),
    )


def _waves(name: str, paths: dict[str, Path], readings: pd.DataFrame) -> list[Picture]:
    from ..maps.blast_plots import particle_motion, rg_section

    traces, orbits = [], None
    for row in readings.sort_values(["used", "snr"], ascending=False).itertuples():
        path, (start, _) = paths[row.channel], paths[row.channel].window(RG_KM_S)
        if motion := path.motion(row.channel, RG_BAND, start + 2):
            note = f"MS {fixed(row.ms, 2)}" if row.used else row.reason
            traces.append(
                (f"{row.station}: {note}", path.km, motion.seconds, motion.um, row.peak_s)
            )
        if row.used and orbits is None:
            p, s = path.km / 6, path.km / 3.5
            phases = {
                tr("Pg, 8 to 20 Hz: a line"): path.turned((6, 8, 20, 25), p - 0.5, p + 1.5),
                tr("Sg, 1 to 4 Hz: across the path"): path.turned((0.7, 1, 4, 5), s - 0.5, s + 2.5),
                tr("Rg, 0.4 to 0.8 Hz: an ellipse"): path.turned(
                    RG_BAND, row.peak_s - 2, row.peak_s + 2
                ),
            }
            if found := {phase: turned for phase, turned in phases.items() if turned is not None}:
                orbits = particle_motion(
                    tr("Particle motion at {station}", station=row.station), found
                )
    pictures = (
        [
            Picture(
                rg_section(name, traces, RG_KM_S),
                tr(
                    "Vertical displacement at 0.4 to 0.8 Hz, each scaled to its own peak. The "
                    "dot is the swing that was measured."
                ),
                "record_section.png",
            )
        ]
        if traces
        else []
    )
    caption = tr(
        "The event is to the left. Rg is retrograde: at the top of its ellipse the ground moves "
        "towards the event."
    )
    return pictures + ([Picture(orbits, caption, "particle_motion.png")] if orbits else [])


def _listings(
    names: np.ndarray, results: dict[str, np.ndarray], corrections: pd.DataFrame
) -> list[Listing]:
    found = pd.DataFrame(results).assign(event=names).sort_values("ms", ascending=False)
    sizes = [
        [
            row.event,
            row.flags,
            fixed(row.ms, 2),
            fixed(row.ms_std, 2),
            str(row.stations),
            fixed(row.k_from_ms),
            fixed(row.k),
        ]
        for row in found.head(_LISTED).itertuples()
    ]
    added = [
        [r.station, fixed(r.correction, 2), fixed(r.std, 2), str(r.events)]
        for r in corrections.itertuples()
    ]
    note = tr("Give this folder as --corrections once each station has ten events or more.")
    return [
        Listing(
            tr("The largest events"),
            [tr("Event"), tr("Flags"), "MS", tr("Spread"), tr("Stations"), tr("K from MS"), "K"],
            sizes,
            2,
        ),
        *[
            Listing(
                tr("Station corrections"),
                [tr("Station"), tr("Correction"), tr("Spread"), tr("Events")],
                added,
                note=note,
            )
        ]
        * bool(added),
    ]
