"""The job ``blast-identify``: candidates joined with infrasound and the bulletin."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._common.arrays import Bools, Floats, Ints
from ..._common.globe import distance_km
from ...blasts import RELIABLE, Happenings, heard, in_bulletin
from ...io.times import from_seconds, iso
from .._engine import Run
from .._engine.options import BlastIdentifyOptions
from .._shared.event_kinds import typed_as_blasts
from .._shared.sizes import read_magnitudes
from ._inputs import Events, depths_as_given, read_events

_SPEEDS_KM_S, _DEGREES = (0.25, 0.35), 10


@dataclass(frozen=True)
class Inputs:
    """``listed`` is the bulletin in our own columns. It matches within ``limits`` of s and km."""

    found: Events
    quarry: np.ndarray
    correlation: Floats
    sounds: Events | None
    bearings: Floats
    bulletin: Events | None
    listed: pd.DataFrame
    threshold: float
    limits: tuple[float, float]


@dataclass(frozen=True)
class Tables:
    """``match`` is each candidate's row of the bulletin, or -1, and ``matched`` that row."""

    columns: dict[str, Any]
    is_blast: Bools
    match: Ints
    matched: pd.DataFrame


def read(run: Run[BlastIdentifyOptions]) -> Inputs:
    options, found = run.options, read_events(run, "candidates")
    quarry = found.table.text("quarry" if "quarry" in found.table else "name").to_numpy(object)
    correlation = found.table.numbers("correlation", -1, 1.001)
    sounds = None if options.infrasound is None else read_events(run, "infrasound")
    bearings = sounds.table.numbers("back_azimuth", -360, 360) if sounds else np.empty(0)
    bulletin = None if options.bulletin is None else read_events(run, "bulletin")
    evidence = correlation, sounds, bearings, bulletin, _listed(bulletin)
    limits = options.match_time, options.match_distance
    return Inputs(found, quarry, *evidence, options.threshold, limits)


def compute(inputs: Inputs) -> Tables:
    where, sound = inputs.found.where, _sound(inputs)
    is_blast = (sound["heard"] > 0) | (inputs.correlation >= inputs.threshold)
    match = _matches(inputs, is_blast)
    matched = inputs.listed.reindex(match).reset_index(drop=True)
    columns = sound | {
        "in_bulletin": match >= 0,
        **{f"bulletin_{name}": matched[name].to_numpy() for name in ("time", "lon", "lat")},
        "moved_km": distance_km(where.lon, where.lat, matched["lon"], matched["lat"]),
        "magnitude": matched["magnitude"].to_numpy(),
        "reliable": (sound["heard"] > 0) | (inputs.correlation >= RELIABLE),
    }
    return Tables(columns, is_blast, match, matched)


def _happenings(events: Events, rows: Any = slice(None)) -> Happenings:
    return Happenings(events.where.lon[rows], events.where.lat[rows], events.seconds[rows])


def _sound(inputs: Inputs) -> dict[str, np.ndarray]:
    """By how many arrays each candidate was heard, and the nearest fit among them."""
    found, size = inputs.found, len(inputs.found.table)
    speeds, misses = np.full((2, size), np.nan)
    blast: Ints = np.empty(0, np.intp)
    if sounds := inputs.sounds:
        places = np.c_[sounds.where.lon, sounds.where.lat].round(2)
        array = np.unique(places, axis=0, return_inverse=True)[1].ravel()
        blast, _, speed, miss = heard(
            _happenings(found), _happenings(sounds), inputs.bearings, array, _SPEEDS_KM_S, _DEGREES
        )
        order = np.argsort(-np.abs(miss))
        speeds[blast[order]], misses[blast[order]] = speed[order], miss[order]
    arrays = np.bincount(blast, minlength=size)
    return {"heard": arrays, "sound_speed": speeds, "azimuth_miss": misses}


def _listed(bulletin: Events | None) -> pd.DataFrame:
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
            "depth": depths_as_given(table),
            "magnitude": magnitude,
            "magnitude_type": scales,
            "type": np.where(typed, "explosion", "earthquake"),
            "typed": typed,
        }
    )


def _matches(inputs: Inputs, is_blast: Bools) -> Ints:
    """Each candidate's row of the bulletin, or -1. The blasts choose first."""
    match = np.full(len(is_blast), -1)
    found, limits = inputs.found, inputs.limits
    if bulletin := inputs.bulletin:
        for rows in (is_blast, ~is_blast):
            free = np.setdiff1d(np.arange(len(bulletin.table)), match)
            pairs = in_bulletin(_happenings(found, rows), _happenings(bulletin, free), *limits)
            match[rows] = np.append(free, -1)[pairs]
    return match
