"""The job ``infrasound``: signals across arrays of microphones."""

from collections.abc import Iterator
from dataclasses import dataclass
from os.path import commonprefix

import geopandas as gpd
import numpy as np
import pandas as pd
import scipy

from ..._common import InputError, bad_input, some_of, tr
from ..._common.arrays import Floats
from ..._common.globe import distance_km, east_north_km, middle_longitude, wrap
from ...blasts import beam_windows, detections, is_spread, on_grid, uncovered
from ...io.archive import Archive, station_of
from ...io.columns import point_layer
from ...io.inventory import Inventory
from ...io.times import from_seconds, iso
from .._engine import Run, stage, warn, warn_as_is
from .._engine.options import InfrasoundOptions
from ._inputs import checked_band, read_records, read_stations

_ARRAY_KM, _WINDOWS_AT_ONCE = 5, 360
_TIMES = ("time", "start", "end")
_COLUMNS = "station lon lat time back_azimuth velocity coherence start end"


@dataclass(frozen=True)
class _Array:
    name: str
    lon: float
    lat: float
    channels: list[str]
    east_north_km: Floats


@dataclass(frozen=True)
class Inputs:
    archive: Archive
    arrays: list[_Array]
    band: tuple[float, float]
    window_s: float
    coherence: float


@dataclass(frozen=True)
class Tables:
    """By array: its windows, the time and back azimuth of its detections, and its seconds lost."""

    detections: gpd.GeoDataFrame
    beams: dict[str, tuple[Floats, Floats]]
    lost_s: dict[str, float]


def read(run: Run[InfrasoundOptions]) -> Inputs:
    options, archive = run.options, read_records(run, run.options.records)
    arrays = _arrays(archive, read_stations(run, options.inventory, archive))
    band, window = checked_band(options.band), options.window
    for rate in (_rate(archive, array) for array in arrays):
        if band[1] >= rate / 2 or window * np.ptp(band) < 4:
            raise bad_input(
                "--band must end under {top:g} Hz for these records, and be at least {width:g} "
                "Hz wide for this --window.",
                top=rate / 2,
                width=4 / window,
            )
    return Inputs(archive, arrays, band, window, options.coherence)


def compute(inputs: Inputs) -> Tables:
    rows, beams, lost, window, share = [], {}, {}, inputs.window_s, 0.7 / len(inputs.arrays)
    for done, array in enumerate(inputs.arrays):
        index, parts = inputs.archive.of(array.channels), [np.empty((0, 6))]
        span = index["start"].min(), index["end"].max()
        with stage("Forming beams", done * share, (done + 1) * share) as progress:
            for part in _windows(inputs, array):
                parts.append(part)
                progress((part[-1, 1] - span[0]) / np.ptp(span))
        windows = np.concatenate(parts)
        covered = np.c_[windows[:, 1] - window, windows[:, 1] + 2 * window]
        lost[array.name] = np.diff(uncovered(covered, *span)).sum()
        found, place = (
            detections(windows, window, inputs.coherence),
            (array.name, array.lon, array.lat),
        )
        rows += [
            (*place, d.time, d.back_azimuth, d.velocity_km_s, d.coherence, d.start, d.end)
            for d in found
        ]
        beams[array.name] = windows, np.reshape([(d.time, d.back_azimuth) for d in found], (-1, 2))
    names = _COLUMNS.split()
    frame = pd.DataFrame(rows, columns=names).astype(dict.fromkeys(names[1:], float))
    frame = frame.sort_values("time", ignore_index=True)
    frame = frame.assign(**{name: iso(from_seconds(frame[name].to_numpy())) for name in _TIMES})
    return Tables(point_layer(frame), beams, lost)


def _rate(archive: Archive, array: _Array) -> float:
    return float(archive.of(array.channels)["rate"].mode().max())


def _arrays(archive: Archive, inventory: Inventory) -> list[_Array]:
    pressure = [channel for channel in archive.channels if channel[-2:-1] == "D"]
    if not pressure:
        warn("No channel has a microphone's code, such as BDF, so all were taken for microphones.")
    starts = archive.index.groupby("channel")["start"].min()
    known = {c: inventory.position(c, starts[c] + 1) for c in pressure or archive.channels}
    if lacking := [channel for channel, place in known.items() if place is None]:
        if len(lacking) == len(known):
            raise bad_input("the records do not say where the microphones stand. Give --inventory.")
        warn("Left out for lack of a position: {channels}.", channels=some_of(lacking))
    names = np.array([channel for channel, place in known.items() if place])
    lon, lat = np.array([place for place in known.values() if place]).T
    groups = scipy.sparse.csgraph.connected_components(
        distance_km(lon[:, None], lat[:, None], lon, lat) < _ARRAY_KM
    )[1]
    arrays, unfit = [], []
    for own in (groups == group for group in np.unique(groups)):
        centre = float(wrap(wrap(lon[own], middle_longitude(lon[own])).mean())), lat[own].mean()
        plane = east_north_km(*centre, lon[own], lat[own])
        stations = [station_of(channel) for channel in names[own]]
        name = commonprefix(stations) if len(commonprefix(stations)) > 1 else stations[0]  # noqa: RUF071
        if is_spread(plane):
            arrays.append(_Array(name, *centre, names[own].tolist(), plane))
        else:
            unfit += names[own].tolist()
    problem = tr(
        "An array needs three microphones within {km} km that are not on one line, and "
        "these make none: {channels}.",
        km=_ARRAY_KM,
        channels=some_of(unfit),
    )
    if not arrays:
        raise InputError(problem)
    if unfit:
        warn_as_is(problem)
    return arrays


def _windows(inputs: Inputs, array: _Array) -> Iterator[Floats]:
    """The rows of ``beam_windows``, a stretch at a time, from the microphones that were working."""
    archive, band, window = inputs.archive, inputs.band, inputs.window_s
    index, rate = archive.of(array.channels), _rate(archive, array)
    step = _WINDOWS_AT_ONCE * window / 2
    for start in np.arange(index["start"].min(), index["end"].max(), step):
        first, size = start - window, round((step + 3 * window) * rate)
        records = archive.read(array.channels, first, first + size / rate)
        if not any(records.values()):
            continue
        data, recorded = on_grid(records.values(), first, rate, size, band)
        changes = np.flatnonzero(np.diff(recorded).any(axis=0)) + 1
        for begin, end in zip([0, *changes], [*changes, size], strict=True):
            live = recorded[:, begin]
            if end - begin > 2 * window * rate and is_spread(array.east_north_km[live]):
                rows = beam_windows(
                    data[live, begin:end], rate, array.east_north_km[live], band, window
                )
                rows[:, :2] += first + begin / rate
                rows = rows[(rows[:, 1] > start - 0.1) & (rows[:, 1] < start + step - 0.1)]
                if len(rows):
                    yield rows
