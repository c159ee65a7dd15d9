"""The job ``blast-identify``: candidates joined with infrasound and the bulletin."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from .._common.arrays import Bools, Floats, Ints
from .._common.globe import distance_km
from .._common.language import grouped, tr
from .._common.words import count, noun
from ..blasts._association import Happenings, heard, in_bulletin
from ..blasts._templates import RELIABLE
from ..io.columns import point_layer, with_results
from ..io.positions import points_at
from ..io.quakeml_writer import typed_events_text
from ..io.report import Listing, Picture, Report
from ..io.times import from_seconds, iso
from ..maps import qml
from ..maps.scales import BLAST_COLOURS, named_scale
from ..maps.theme import Marks, plain_signs
from .blast_parts.inputs import Events, depths_as_given, read_events
from .context import Run
from .parts.earthquakes import read_magnitudes, typed_as_blasts
from .parts.place_map import PlaceMap
from .result import Layer, Result

_SPEEDS_KM_S, _DEGREES = (0.25, 0.35), 10
_TYPE = "quarry blast"


def compute(run: Run) -> Result:
    found = read_events(run, "candidates")
    quarry = found.table.text("quarry" if "quarry" in found.table else "name").to_numpy(object)
    correlation, sound = found.table.numbers("correlation", -1, 1.001), _sound(run, found)
    is_blast = (sound["heard"] > 0) | (correlation >= run["threshold"])
    bulletin = None if run["bulletin"] is None else read_events(run, "bulletin")
    listed, match = _listed(run, bulletin), _matches(run, found, is_blast, bulletin)
    matched = listed.reindex(match).reset_index(drop=True)
    reliable = (sound["heard"] > 0) | (correlation >= RELIABLE)
    results = sound | {
        "in_bulletin": match >= 0,
        **{f"bulletin_{name}": matched[name].to_numpy() for name in ("time", "lon", "lat")},
        "moved_km": distance_km(found.where.lon, found.where.lat, matched["lon"], matched["lat"]),
        "magnitude": matched["magnitude"].to_numpy(),
        "reliable": reliable,
        "evidence": _evidence(correlation, sound["heard"], match),
        "event_type": np.where(is_blast, _TYPE, "").astype(object),
    }
    frame = with_results(found.table, found.where, results)
    frame.attrs["geometry_type"] = "Point"
    gone = np.isin(listed.index, match[is_blast]) | listed["typed"].to_numpy(bool)
    _tell(run, listed, match, is_blast, reliable)
    own = pd.DataFrame(
        {
            "quarry": quarry,
            "lon": found.where.lon,
            "lat": found.where.lat,
            "correlation": correlation,
            "heard": sound["heard"] > 0,
            "listed": match >= 0,
            "time": iso(from_seconds(found.seconds)),
        }
    )
    kept, removed = _split(
        bulletin, listed, gone, dict(zip(match[is_blast], quarry[is_blast], strict=True))
    )
    sheet = PlaceMap(run, found.where, points_at(listed["lon"], listed["lat"]))
    totals = {
        "candidates": len(frame),
        "blasts": is_blast.sum(),
        "heard": own["heard"].sum(),
        "moved": np.sum(is_blast & (match >= 0)),
        "added": np.sum(is_blast & (match < 0)),
        "earthquakes": len(kept),
    }
    answer = tr(
        "Blasts: {blasts:,} of {candidates}.",
        blasts=totals["blasts"],
        candidates=count(len(frame), "candidate"),
    )
    if bulletin:
        answer += " " + tr(
            "The bulletin had {moved:,} of them and lacked {added:,}, and keeps {earthquakes}.",
            moved=totals["moved"],
            added=totals["added"],
            earthquakes=count(len(kept), "earthquake"),
        )

    def report() -> Report:
        title = run["title"] or tr("Blasts and earthquakes")
        sites = own.groupby("quarry", as_index=False)[["lon", "lat"]].first()
        marks = Marks(
            noun("quarry", "quarries"),
            np.c_[sites["lon"], sites["lat"]],
            sites["quarry"].tolist(),
            "s",
        )
        kinds = noun("earthquake"), noun("blast")
        scale = named_scale(tr("Events, where the bulletin has them"), kinds, BLAST_COLOURS)
        signs = plain_signs(np.c_[listed["lon"], listed["lat"]], gone.astype(int))
        pictures = [sheet.picture(title, answer, "", scale, signs, marks=marks)]
        if run["infrasound"] is not None:
            from ..maps.blast_plots import sound_share_plot

            png = sound_share_plot(correlation, own["heard"].to_numpy(), run["threshold"])
            caption = tr(
                "The threshold belongs where the share stops rising. Wind keeps it under 100%."
            )
            pictures.append(Picture(png, caption, "sound_share.png"))
        return Report(title, [], pictures, [_by_quarry(own.assign(blast=is_blast))])

    label = found.table.columns["quarry"].name if "quarry" in found.table else "evidence"
    others = listed[~np.isin(listed.index, match[is_blast])]
    return Result(
        answer,
        totals,
        {
            "blasts": Layer(frame[is_blast], qml.marks_style(label, "square"), True),
            "earthquakes": Layer(kept, qml.dots_style(BLAST_COLOURS[0]), True),
            "removed": Layer(removed, qml.dots_style(BLAST_COLOURS[1]), True),
            "rejected": Layer(frame[~is_blast], qml.dots_style(), True),
            "borders": sheet.borders,
        },
        report,
        tr("Silence is no evidence against a blast: wind can hide its sound."),
        texts={"events.xml": _quakeml(own[is_blast], matched[is_blast], others)},
    )


def _quakeml(blasts: pd.DataFrame, matched: pd.DataFrame, others: pd.DataFrame) -> str:
    """A blast stands at its quarry, and keeps the bulletin's origin as a second one."""
    moved = blasts.assign(
        type=_TYPE,
        magnitude=matched["magnitude"],
        magnitude_type=matched["magnitude_type"],
        depth=0.0,
        description=blasts["quarry"],
        **{f"old_{name}": matched[name] for name in ("time", "lon", "lat", "depth")},
    )
    return typed_events_text(pd.concat([moved, others]).sort_values("time"))


def _happenings(events: Events, rows: Any = slice(None)) -> Happenings:
    return Happenings(events.where.lon[rows], events.where.lat[rows], events.seconds[rows])


def _sound(run: Run, found: Events) -> dict[str, np.ndarray]:
    """By how many arrays each candidate was heard, and the nearest fit among them."""
    size = len(found.table)
    speeds, misses = np.full((2, size), np.nan)
    blast: Ints = np.empty(0, np.intp)
    if run["infrasound"] is not None:
        sounds = read_events(run, "infrasound")
        places = np.c_[sounds.where.lon, sounds.where.lat].round(2)
        array = np.unique(places, axis=0, return_inverse=True)[1].ravel()
        bearing = sounds.table.numbers("back_azimuth", -360, 360)
        blast, _, speed, miss = heard(
            _happenings(found), _happenings(sounds), bearing, array, _SPEEDS_KM_S, _DEGREES
        )
        order = np.argsort(-np.abs(miss))
        speeds[blast[order]], misses[blast[order]] = speed[order], miss[order]
        run.assume(
            tr(
                "[ours] A sound travels at 0.25 to 0.35 km/s and comes within 10 degrees of the "
                "quarry. One detection serves one candidate."
            )
        )
        if not len(blast):
            run.warn(tr("No detection fits any candidate. Check that both tables are in UTC."))
    return {
        "heard": np.bincount(blast, minlength=size),
        "sound_speed": speeds,
        "azimuth_miss": misses,
    }


def _listed(run: Run, bulletin: Events | None) -> pd.DataFrame:
    """The bulletin in our own columns."""
    if bulletin is None:
        kinds = dict.fromkeys(("lon", "lat", "depth", "magnitude"), float) | {"typed": bool}
        return pd.DataFrame(columns=["time", "magnitude_type", "type", *kinds]).astype(kinds)
    table, typed = bulletin.table, typed_as_blasts(bulletin.table)
    magnitude, scales = (
        read_magnitudes(table, required=False) if "magnitude" in table else (np.nan, "")
    )
    return pd.DataFrame(
        {
            "time": iso(from_seconds(bulletin.seconds)),
            "lon": bulletin.where.lon,
            "lat": bulletin.where.lat,
            "depth": depths_as_given(run, table),
            "magnitude": magnitude,
            "magnitude_type": scales,
            "type": np.where(typed, "explosion", "earthquake"),
            "typed": typed,
        }
    )


def _matches(run: Run, found: Events, is_blast: Bools, bulletin: Events | None) -> Ints:
    """Each candidate's row of the bulletin, or -1. The blasts choose first."""
    match = np.full(len(is_blast), -1)
    if bulletin is not None:
        limits = run["match_time"], run["match_distance"]
        run.assume(
            tr(
                "[ours] An event of the bulletin is a candidate's if it is within {seconds:g} s "
                "and {km:g} km.",
                seconds=limits[0],
                km=limits[1],
            )
        )
        run.assume(
            tr(
                "Blasts of quarries with no template, or at times with no record, stay among the "
                "earthquakes. blast-screen looks for those."
            )
        )
        for rows in (is_blast, ~is_blast):
            free = np.setdiff1d(np.arange(len(bulletin.table)), match)
            pairs = in_bulletin(_happenings(found, rows), _happenings(bulletin, free), *limits)
            match[rows] = np.append(free, -1)[pairs]
    return match


def _evidence(correlation: Floats, arrays: Ints, match: Ints) -> np.ndarray:
    def said(value: float, number: int, row: int) -> str:
        sound = [f"heard at {number} array{'s' * int(number > 1)}"] * bool(number)
        return "; ".join(
            [f"correlation {value:.2f}", *sound, *["in the bulletin"] * bool(row >= 0)]
        )

    return np.array(list(map(said, correlation, arrays, match)), object)


def _tell(run: Run, listed: pd.DataFrame, match: Ints, is_blast: Bools, reliable: Bools) -> None:
    run.assume(
        tr(
            "[ours] A candidate is a blast if it was heard, or if its correlation is "
            "{threshold:g} or more. With a sound, or from {reliable:g}, it is reliable.",
            threshold=run["threshold"],
            reliable=RELIABLE,
        )
    )
    if weak := int(np.sum(is_blast & ~reliable & (match >= 0))):
        run.warn(
            tr(
                "{events} taken out of the bulletin on a correlation under {reliable:g} and no "
                "sound. Look at the blasts that are not reliable.",
                events=count(weak, "event"),
                reliable=RELIABLE,
            )
        )
    if typed := int(np.sum(listed["typed"] & ~np.isin(listed.index, match[is_blast]))):
        run.warn(
            tr(
                "{events} that the bulletin itself types as blasts matched no candidate, and "
                "went into the layer removed.",
                events=count(typed, "event"),
            )
        )
    if len(listed) and np.all(match < 0):
        run.warn(
            tr("No event of the bulletin fits any candidate. Check that both tables are in UTC.")
        )


def _split(
    bulletin: Events | None, listed: pd.DataFrame, gone: Bools, quarries: dict[int, str]
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """The bulletin's rows that stay, and those that go, with their quarry."""
    names = {"quarry": np.array([quarries.get(row, "") for row in listed.index], object)}
    if bulletin is None:
        nothing = point_layer(listed[["time", "lon", "lat"]])
        return nothing, nothing.assign(**names)
    kept, removed = (with_results(bulletin.table, bulletin.where, added) for added in ({}, names))
    kept.attrs["geometry_type"] = removed.attrs["geometry_type"] = "Point"
    return kept[~gone], removed[gone]


def _by_quarry(candidates: pd.DataFrame) -> Listing:
    header = [tr("Quarry"), tr("Candidates"), tr("Blasts"), tr("Heard"), tr("In the bulletin")]
    rows = []
    for name, own in candidates.groupby("quarry"):
        kinds = own["blast"], own["heard"], own["blast"] & own["listed"]
        rows.append([name, grouped(len(own)), *(grouped(kind.sum()) for kind in kinds)])
    return Listing(tr("By quarry"), header, rows)
