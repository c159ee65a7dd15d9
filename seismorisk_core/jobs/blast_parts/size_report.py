"""What the report of ``blast-magnitude`` shows."""

import pandas as pd

from ..._common.arrays import Floats
from ..._common.language import tr
from ..._common.words import count, fixed
from ...io.report import Listing, Picture
from .rg import RG_BAND, RG_KM_S, Path

_LISTED = 50


def size_answer(events: pd.DataFrame) -> str:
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


def wave_pictures(name: str, paths: dict[str, Path], readings: pd.DataFrame) -> list[Picture]:
    """Of one event: its record section, and the particle motion at its clearest station."""
    from ...maps.blast_plots import particle_motion, rg_section

    traces = []
    pictures: list[Picture] = []
    for row in readings.sort_values(["used", "snr"], ascending=False).itertuples():
        path = paths[row.channel]
        if motion := path.motion(row.channel, RG_BAND, path.window(RG_KM_S)[0] + 2):
            note = f"MS {fixed(row.ms, 2)}" if row.used else tr(row.reason)
            traces.append(
                (f"{row.station}: {note}", path.km, motion.seconds, motion.um, row.peak_s)
            )
        if row.used and not pictures and (phases := _phases(path, row.peak_s)):
            png = particle_motion(tr("Particle motion at {station}", station=row.station), phases)
            caption = tr(
                "The event is to the left. Rg is retrograde: at the top of its ellipse the "
                "ground moves towards the event."
            )
            pictures.append(Picture(png, caption, "particle_motion.png"))
    if traces:
        caption = tr(
            "Vertical displacement at 0.4 to 0.8 Hz, each scaled to its own peak. The dot is the "
            "swing that was measured."
        )
        pictures.insert(
            0, Picture(rg_section(name, traces, RG_KM_S), caption, "record_section.png")
        )
    return pictures


def _phases(path: Path, peak_s: float) -> dict[str, Floats]:
    p, s = path.km / 6, path.km / 3.5
    phases = {
        tr("Pg, 8 to 20 Hz: a line"): path.turned((6, 8, 20, 25), p - 0.5, p + 1.5),
        tr("Sg, 1 to 4 Hz: across the path"): path.turned((0.7, 1, 4, 5), s - 0.5, s + 2.5),
        tr("Rg, 0.4 to 0.8 Hz: an ellipse"): path.turned(RG_BAND, peak_s - 2, peak_s + 2),
    }
    return {phase: motion for phase, motion in phases.items() if motion is not None}


def size_listings(events: pd.DataFrame, corrections: pd.DataFrame) -> list[Listing]:
    """Each event's ``flags`` are a list."""
    header = [tr("Event"), tr("Flags"), "MS", tr("Spread"), tr("Stations"), tr("K from MS"), "K"]
    rows = [
        [
            row.event,
            "; ".join(map(tr, row.flags)),
            fixed(row.ms, 2),
            fixed(row.ms_std, 2),
            str(row.stations),
            fixed(row.k_from_ms),
            fixed(row.k),
        ]
        for row in events.sort_values("ms", ascending=False).head(_LISTED).itertuples()
    ]
    listings = [Listing(tr("The largest events"), header, rows, 2)]
    if len(corrections):
        header = [tr("Station"), tr("Correction"), tr("Spread"), tr("Events")]
        rows = [
            [row.station, fixed(row.correction, 2), fixed(row.std, 2), str(row.events)]
            for row in corrections.itertuples()
        ]
        note = tr("Give this folder as --corrections once each station has ten events or more.")
        listings.append(Listing(tr("Station corrections"), header, rows, note=note))
    return listings
