"""The job ``infrasound``: signals across arrays of microphones."""

from collections.abc import Iterator
from dataclasses import dataclass
from os.path import commonprefix

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.globe import distance_km, east_north_km, middle_longitude, wrap
from .._common.language import tr
from .._common.words import count, duration, fixed, some_of
from ..blasts._array import beam_windows, detections, is_spread
from ..blasts._signals import on_grid, uncovered
from ..io.archive import Archive, station_of
from ..io.columns import point_layer
from ..io.inventory import Inventory
from ..io.report import Listing, Picture, Report
from ..io.times import from_seconds, iso
from ..maps import qml
from .blast_parts.inputs import band_of, read_records, read_stations
from .context import Run
from .result import Layer, Result

_ARRAY_KM, _WINDOWS_AT_ONCE, _LISTED = 5, 360, 50
_TIMES = ("time", "start", "end")
_COLUMNS = "station lon lat time back_azimuth velocity coherence start end"


@dataclass(frozen=True)
class _Array:
    name: str
    lon: float
    lat: float
    channels: list[str]
    east_north_km: Floats


def compute(run: Run) -> Result:
    archive = read_records(run)
    arrays, rows, plots = _arrays(run, archive, read_stations(run, archive)), [], {}
    for number, array in enumerate(arrays):
        span = archive.of(array.channels)["start"].min(), archive.of(array.channels)["end"].max()
        parts = [np.empty((0, 6))]
        with run.stage(
            tr("Forming beams"), *(0.7 * (number + np.arange(2)) / len(arrays))
        ) as progress:
            for part in _windows(run, array, archive):
                parts.append(part)
                progress((part[-1, 1] - span[0]) / np.ptp(span))
        windows = np.concatenate(parts)
        covered = np.c_[windows[:, 1] - run["window"], windows[:, 1] + 2 * run["window"]]
        if lost := np.diff(uncovered(covered, *span)).sum():
            run.warn(
                tr(
                    "{name} had under three working microphones for {lost}.",
                    name=array.name,
                    lost=duration(lost),
                )
            )
        found = detections(windows, run["window"], run["coherence"])
        place = array.name, array.lon, array.lat
        rows += [
            (*place, d.time, d.back_azimuth, d.velocity_km_s, d.coherence, d.start, d.end)
            for d in found
        ]
        plots[array.name] = windows, np.reshape([(d.time, d.back_azimuth) for d in found], (-1, 2))
    names = _COLUMNS.split()
    frame = pd.DataFrame(rows, columns=names).astype(dict.fromkeys(names[1:], float))
    frame = frame.sort_values("time", ignore_index=True)
    frame = frame.assign(**{name: iso(from_seconds(frame[name].to_numpy())) for name in _TIMES})
    run.assume(
        tr(
            "[ours] A detection is two or more windows of {window:g} s with a coherence of "
            "{coherence:g}, within 15 degrees of each other, at 0.25 to 0.7 km/s.",
            window=run["window"],
            coherence=run["coherence"],
        )
    )
    return Result(
        tr(
            "{signals} detected at {arrays}.",
            signals=count(len(frame), "signal"),
            arrays=some_of([array.name for array in arrays]),
        ),
        {"detections": len(frame), "arrays": len(arrays)},
        {"detections": Layer(point_layer(frame), qml.bearings_style("back_azimuth"), True)},
        lambda: _report(run, frame, plots),
    )


def _report(run: Run, frame: pd.DataFrame, plots: dict[str, tuple[Floats, Floats]]) -> Report:
    """``plots`` has each array's windows, and the time and back azimuth of its detections."""
    from ..maps.blast_plots import beam_plot

    pictures: list[Picture] = []
    for name, (windows, found) in plots.items():
        dots = from_seconds(windows[:, 1]), windows[:, 4], windows[:, 2]
        png = beam_plot(name, *dots, from_seconds(found[:, 0]), found[:, 1])
        caption = tr("Each dot is a window. Rings are detections.")
        pictures.append(Picture(png, caption, "" if pictures else "detections.png"))
    header = [tr("Time, UTC"), tr("Array"), tr("Back azimuth"), tr("Speed, km/s"), tr("Coherence")]
    rows = [
        [
            r.time[:19].replace("T", " "),
            r.station,
            fixed(r.back_azimuth, 0),
            fixed(r.velocity, 2),
            fixed(r.coherence, 2),
        ]
        for r in frame.nlargest(_LISTED, "coherence").sort_index().itertuples()
    ]
    listings = [Listing(tr("The clearest detections"), header, rows, 2)] * bool(rows)
    return Report(run["title"] or tr("Infrasound"), [], pictures, listings)


def _arrays(run: Run, archive: Archive, inventory: Inventory) -> list[_Array]:
    pressure = [channel for channel in archive.channels if channel[-2:-1] == "D"]
    if not pressure:
        run.warn(
            tr(
                "No channel has a microphone's code, such as BDF, so all were taken for "
                "microphones."
            )
        )
    starts = archive.index.groupby("channel")["start"].min()
    known = {c: inventory.position(c, starts[c] + 1) for c in pressure or archive.channels}
    if lacking := [channel for channel, place in known.items() if place is None]:
        if len(lacking) == len(known):
            raise InputError(
                tr("the records do not say where the microphones stand. Give --inventory.")
            )
        run.warn(tr("Left out for lack of a position: {channels}.", channels=some_of(lacking)))
    names = np.array([channel for channel, place in known.items() if place])
    lon, lat = np.array([place for place in known.values() if place]).T
    groups = connected_components(distance_km(lon[:, None], lat[:, None], lon, lat) < _ARRAY_KM)[1]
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
        run.warn(problem)
    return arrays


def _windows(run: Run, array: _Array, archive: Archive) -> Iterator[Floats]:
    """The rows of ``beam_windows``, a stretch at a time, from the microphones that were working."""
    index, band, window = archive.of(array.channels), band_of(run), run["window"]
    rate, step = float(index["rate"].mode().max()), _WINDOWS_AT_ONCE * window / 2
    if band[1] >= rate / 2 or window * np.ptp(band) < 4:
        raise InputError(
            tr(
                "--band must end under {top:g} Hz for these records, and be at least {width:g} "
                "Hz wide for this --window.",
                top=rate / 2,
                width=4 / window,
            )
        )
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
