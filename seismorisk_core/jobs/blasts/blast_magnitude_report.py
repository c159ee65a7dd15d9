"""What the job ``blast-magnitude`` shows."""

from functools import partial

import numpy as np
import pandas as pd

from ..._common import count, fixed, noun, some_of, tr
from ..._common.arrays import Floats
from ...blasts import RG_BAND, RG_KM_S, Recording
from ...io.columns import point_layer, with_results
from ...io.positions import points_at
from ...io.times import from_seconds, iso, spoken
from ...maps import qml
from ...maps.scales import step_scale
from ...maps.theme import Marks
from .._engine import Layer, Listing, Page, Picture, Report, assume, warn
from .._shared.place_map import PlaceMap
from .._shared.places import PlaceSigns
from ._inputs import Events
from .blast_magnitude import Inputs, Tables, distance_flags, recordings

_LISTED = 50
_READINGS = (
    "event station channel distance time amplitude period snr correction ms k used reason flags"
)


def present(inputs: Inputs, tables: Tables) -> Report:
    events, readings, names = inputs.events, tables.readings, _names(inputs.events)
    _tell(inputs, tables)
    ms, sized = tables.events["ms"].to_numpy(), tables.events.assign(event=names)
    results = {name: column.to_numpy() for name, column in tables.events.items()}
    flags = sized["flags"].map("; ".join).to_numpy(object)
    frame = with_results(events.table, events.where, results | {"flags": flags})
    sites = point_layer(readings.groupby("station", as_index=False)[["lon", "lat"]].first())
    scale, answer = step_scale(tr("Magnitude MS"), ms), _answer(sized)
    places = PlaceSigns(events.table, events.where, scale, ms, ms, None, ms)
    sheet = PlaceMap(events.where, points_at(sites["lon"], sites["lat"]))

    def page(title: str) -> Page:
        best = int(np.argmax(results["stations"] + np.nan_to_num(ms) / 20))
        marks = Marks(noun("station"), np.c_[sites["lon"], sites["lat"]], sites["station"].tolist())
        own = readings[readings["number"] == best]
        pictures = _wave_pictures(names[best], dict(recordings(inputs, best)), own)
        pictures.append(sheet.picture(title, answer, "", scale, places.signs(), marks=marks))
        return Page([], pictures, _listings(sized, tables.corrections))

    peaks = events.seconds[readings["number"]] + readings["peak_s"].to_numpy()
    table = readings.assign(event=names[readings["number"]], time=iso(from_seconds(peaks)))
    caution = tr(
        "The Prague curve is used far nearer than it was made for. Give your region's own with "
        "--calibration."
    )
    return Report(
        tr("The size of blasts"),
        answer,
        {"events": len(frame), "sized": np.sum(~np.isnan(ms)), "readings": readings["used"].sum()},
        {
            "events": Layer(frame, places.style(qml.class_of('"ms"', scale), 0, ""), True),
            "readings": Layer(table[_READINGS.split()], as_table=True),
            "corrections": Layer(tables.corrections, as_table=True),
            "stations": Layer(sites, qml.marks_style("station"), True),
            "borders": sheet.borders,
        },
        page,
        "" if inputs.calibration else caution,
    )


def _tell(inputs: Inputs, tables: Tables) -> None:
    readings, used, given = tables.readings, tables.readings["used"], inputs.corrections
    if given and (lacking := sorted({s for s in readings["station"] if s.upper() not in given})):
        warn("No station correction for {stations}; 0 was used.", stations=some_of(lacking))
    for flag, rows in distance_flags(readings["distance"].to_numpy()).items():
        if n := int(np.sum(rows & used)):
            warn(
                "{readings} from {distance}, where the scale is less sure.",
                readings=count(n, "reading"),
                distance=tr(flag),
            )
    for reason, n in readings["reason"][~used].value_counts().items():
        warn("{readings} left out: {reason}.", readings=count(n, "reading"), reason=tr(reason))
    if unsized := int(np.sum(tables.events["stations"] == 0)):
        warn("{events} got no MS; see readings.csv.", events=count(unsized, "event"))
    assume(
        "[ours] Rg is looked for between 3.5 and 1.0 km/s, and must be three times the noise "
        "before P."
    )
    assume(
        "[ours] K is 2.94 + 1.935 (lg(Ap + As) + 1.734 lg R), with displacements at 1 to 10 "
        "Hz in micrometres."
    )


def _names(events: Events) -> np.ndarray:
    names = events.table.text("event" if "event" in events.table else "name").to_numpy(object)
    return np.where(
        names == "", [spoken(time, "s") for time in from_seconds(events.seconds)], names
    )


def _answer(events: pd.DataFrame) -> str:
    ms = events["ms"].dropna()
    if ms.empty:
        return tr("No event could be sized: readings.csv gives each station's reason.")
    if len(events) == 1:
        stations = count(events["stations"].iloc[0], "station")
        return tr("MS is {ms}, from {stations}.", ms=fixed(ms.iloc[0], 2), stations=stations)
    return tr(
        "{sized:,} of {events} got an MS, from {least} to {most}.",
        sized=len(ms),
        events=count(len(events), "event"),
        least=fixed(ms.min()),
        most=fixed(ms.max()),
    )


def _wave_pictures(
    name: str, recorded: dict[str, Recording], readings: pd.DataFrame
) -> list[Picture]:
    """Of one event: its record section, and the particle motion at its clearest station."""

    from ._plots import particle_motion, rg_section

    traces = []
    pictures: list[Picture] = []
    for row in readings.sort_values(["used", "snr"], ascending=False).itertuples():
        seen = recorded[row.channel]
        if motion := seen.motion(row.channel, RG_BAND, seen.window(RG_KM_S)[0] + 2):
            note = f"MS {fixed(row.ms, 2)}" if row.used else tr(row.reason)
            traces.append(
                (f"{row.station}: {note}", seen.km, motion.seconds, motion.um, row.peak_s)
            )
        if row.used and not pictures and (phases := _phases(seen, row.peak_s)):
            draw = partial(
                particle_motion, tr("Particle motion at {station}", station=row.station), phases
            )
            caption = tr(
                "The event is to the left. Rg is retrograde: at the top of its ellipse the "
                "ground moves towards the event."
            )
            pictures.append(Picture(draw, caption, "particle_motion.png"))
    if traces:
        caption = tr(
            "Vertical displacement at 0.4 to 0.8 Hz, each scaled to its own peak. The dot is the "
            "swing that was measured."
        )
        draw = partial(rg_section, name, traces, RG_KM_S)
        pictures.insert(0, Picture(draw, caption, "record_section.png"))
    return pictures


def _phases(seen: Recording, peak_s: float) -> dict[str, Floats]:
    p, s = seen.km / 6, seen.km / 3.5
    phases = {
        tr("Pg, 8 to 20 Hz: a line"): seen.turned((6, 8, 20, 25), p - 0.5, p + 1.5),
        tr("Sg, 1 to 4 Hz: across the path"): seen.turned((0.7, 1, 4, 5), s - 0.5, s + 2.5),
        tr("Rg, 0.4 to 0.8 Hz: an ellipse"): seen.turned(RG_BAND, peak_s - 2, peak_s + 2),
    }
    return {phase: motion for phase, motion in phases.items() if motion is not None}


def _listings(events: pd.DataFrame, corrections: pd.DataFrame) -> list[Listing]:
    """Each event's ``flags`` are a list."""
    top = events.sort_values("ms", ascending=False).head(_LISTED)
    columns = {
        tr("Event"): top["event"],
        tr("Flags"): ["; ".join(map(tr, flags)) for flags in top["flags"]],
        "MS": top["ms"].apply(fixed, places=2),
        tr("Spread"): top["ms_std"].apply(fixed, places=2),
        tr("Stations"): map(str, top["stations"]),
        tr("K from MS"): map(fixed, top["k_from_ms"]),
        "K": map(fixed, top["k"]),
    }
    listings = [Listing.of(tr("The largest events"), columns, 2)]
    if len(corrections):
        header = [tr("Station"), tr("Correction"), tr("Spread"), tr("Events")]
        rows = [
            [row.station, fixed(row.correction, 2), fixed(row.std, 2), str(row.events)]
            for row in corrections.itertuples()
        ]
        note = tr("Give this folder as --corrections once each station has ten events or more.")
        listings.append(Listing(tr("Station corrections"), header, rows, note=note))
    return listings
