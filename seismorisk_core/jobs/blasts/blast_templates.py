"""The job ``blast-templates``: a library made from known blasts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._common import InputError, bad_input, marked, tr
from ..._common.arrays import Floats, Ints
from ..._common.globe import distance_km, middle_longitude, wrap
from ...blasts import Template, aligned, clusters, lg_window, likeness, on_grid
from ...io.archive import Archive, station_of
from ...io.inventory import Inventory
from ...io.times import from_seconds, iso
from .._engine import Run, assume, stage, warn, warnings_so_far
from .._engine.options import BlastTemplatesOptions
from ._inputs import checked_band, read_events, read_records, read_stations

THRESHOLD, BACKGROUND = 0.5, 8.0
_MARGIN_S, _NOISE_S = 4.0, 20.0
_LEAST_COVERED, _LEAST_SNR = 0.9, 1.5
_WIDEST_QUARRY_KM = 50
TEMPLATE_NAME = marked("{quarry} at {sensor} no. {number}")


@dataclass(frozen=True)
class _Cut:
    """One blast's window with its margins, (channel, sample), and where it was all recorded."""

    samples: Floats
    whole: slice
    reason: str = ""


@dataclass(frozen=True)
class Stack:
    """A template, what fills its name, and its aligned (blast, channel, sample)."""

    template: Template
    naming: dict[str, Any]
    windows: Floats


@dataclass(frozen=True)
class Inputs:
    """Each of the ``blanks`` is a quarry at a sensor, with the origin times of its blasts."""

    archive: Archive
    quarries: set[str]
    blanks: list[tuple[Template, Floats]]
    likeness: float


@dataclass(frozen=True)
class Tables:
    stacks: list[Stack]
    members: pd.DataFrame


def read(run: Run[BlastTemplatesOptions]) -> Inputs:
    options, blanks = run.options, []
    if (options.offset is None) != (options.length is None):
        raise bad_input("a window by hand needs both --offset and --length.")
    blasts, archive = read_events(run, "blasts"), read_records(run, options.records)
    table, inventory = blasts.table, read_stations(run, options.inventory, archive)
    quarries = table.filled_text("name" if "name" in table and "quarry" not in table else "quarry")
    for quarry, index in quarries.groupby(quarries, sort=False).indices.items():
        place, origins = (
            _place(quarry, blasts.where.lon[index], blasts.where.lat[index]),
            blasts.seconds[index],
        )
        blanks += [
            (b, origins) for b in _blanks(options, quarry, place, origins, archive, inventory)
        ]
    if not blanks:
        raise InputError(
            " ".join([tr("no seismometer's records can be used."), *warnings_so_far()[-1:]])
        )
    return Inputs(archive, set(quarries), blanks, options.likeness)


def compute(inputs: Inputs) -> Tables:
    stacks, rows = [], []
    with stage("Aligning and stacking", 0.05, 0.7) as progress:
        for done, (blank, origins) in enumerate(inputs.blanks):
            made, members = _stacked(blank, origins, inputs.archive, inputs.likeness)
            stacks += made
            rows += members
            progress(done / len(inputs.blanks))
    names = ["quarry", "time", "station", "template", "correlation", "lag", "reason"]
    return Tables(stacks, pd.DataFrame(rows, columns=names))


def _place(quarry: str, lon: Floats, lat: Floats) -> tuple[float, float]:
    place = float(wrap(np.median(wrap(lon, middle_longitude(lon))))), float(np.median(lat))
    if (km := distance_km(lon, lat, *place).max()) > _WIDEST_QUARRY_KM:
        warn(
            "A blast of {quarry} is {km:,.0f} km from the others. Check its position.",
            quarry=quarry,
            km=km,
        )
    return place


def _blanks(
    options: BlastTemplatesOptions,
    quarry: str,
    place: tuple[float, float],
    origins: Floats,
    archive: Archive,
    inventory: Inventory,
) -> Iterator[Template]:
    """For each sensor, a template named after it, whose samples are still zeros."""
    band = checked_band(options.band)
    for sensor, channels in archive.sensors().items():
        rate = float(archive.of(channels)["rate"].mode().max())
        positions = (inventory.position(channels[0], origin) for origin in origins)
        position = next(filter(None, positions), None)
        offset, length = options.offset or 0.0, options.length or 0.0
        if band[1] > 0.45 * rate:
            warn(
                "{sensor} was left out: {rate:g} samples a second are too few for --band.",
                sensor=sensor,
                rate=rate,
            )
        elif options.offset is None and position is None:
            warn(
                "{sensor} was left out: it has no position. Give --inventory, or --offset "
                "and --length.",
                sensor=sensor,
            )
        else:
            if position and options.offset is None:
                offset, length = lg_window(float(distance_km(*place, *position)))
                assume(
                    "[ours] A window runs from 2 s before 3.7 km/s to 2.8 km/s, and for 15 s "
                    "at least."
                )
            # Five samples in the shortest period are enough, and more would slow the scan.
            rate /= max(rate // (5 * band[1]), 1)
            zeros = np.zeros((len(channels), max(round(length * rate), 2)))
            window = (*place, tuple(channels), rate, band, offset)
            yield Template(sensor, quarry, *window, THRESHOLD, BACKGROUND, 0, zeros)


def _cut(blank: Template, origin: float, archive: Archive) -> _Cut:
    margin, length = round(_MARGIN_S * blank.rate), blank.samples.shape[1]
    lead = round((max(blank.offset_s, 0) + 2 * _NOISE_S) * blank.rate)
    start, size = origin + blank.offset_s - lead / blank.rate, lead + length + margin
    records = archive.read(blank.channels, start, start + size / blank.rate)
    samples, recorded = on_grid(records.values(), start, blank.rate, size, blank.band)
    inside = recorded[:, lead:-margin]
    # Only its ends may be missing: a hole would stay in the template.
    is_good = (inside.mean(axis=1) >= _LEAST_COVERED) & (
        np.diff(inside, prepend=False, append=False).sum(axis=1) == 2
    )
    if not is_good.any():
        reason = marked("a gap in the record") if inside.any() else marked("no record")
        return _Cut(samples, slice(0), reason)
    quiet = slice(round(_NOISE_S * blank.rate), round(2 * _NOISE_S * blank.rate))
    heard = is_good & recorded[:, quiet].all(axis=1)
    snr = samples[heard, lead:-margin].std(axis=1) / samples[heard, quiet].std(axis=1)
    whole = np.flatnonzero(inside[is_good].all(axis=0))
    return _Cut(
        samples[:, lead - margin :] * is_good[:, None],
        slice(whole[0], whole[-1] + 1),
        marked("noisy") if heard.any() and snr.max() < _LEAST_SNR else "",
    )


def _stacked(
    blank: Template, origins: Floats, archive: Archive, least_likeness: float
) -> tuple[list[Stack], list[dict[str, Any]]]:
    """The sensor's templates, each with its aligned windows, and a row for each blast."""
    cuts = [_cut(blank, origin, archive) for origin in origins]
    margin = round(_MARGIN_S * blank.rate)
    about = {"quarry": blank.quarry, "station": station_of(blank.channels[0]), "template": ""}
    rows = [
        about | {"time": time, "reason": cut.reason}
        for time, cut in zip(iso(from_seconds(origins)), cuts, strict=True)
    ]
    good: Ints = np.flatnonzero([not cut.reason for cut in cuts])
    if not len(good):
        return [], rows
    records, made = np.array([cuts[i].samples for i in good]), []
    alike, lags = likeness(records, margin)
    for number, group in enumerate(clusters(alike, least_likeness), 1):
        windows, lag = aligned(
            records[group], margin, alike[np.ix_(group, group)], lags[np.ix_(group, group)]
        )
        wholes = [cuts[i].whole for i in good[group]]
        first, last = min(w.start for w in wholes), max(w.stop for w in wholes)
        live = windows.any(axis=(0, 2))
        windows = windows[:, live, first:last]
        stack = windows.sum(axis=0) / np.linalg.norm(windows.sum(axis=0), axis=1, keepdims=True)
        naming = {"quarry": blank.quarry, "sensor": blank.name, "number": number}
        template = replace(
            blank,
            name=TEMPLATE_NAME.format(**naming),
            channels=tuple(np.array(blank.channels)[live].tolist()),
            offset_s=round(blank.offset_s + first / blank.rate, 6),
            blasts=len(group),
            samples=stack,
        )
        made.append(Stack(template, naming, windows))
        fits = np.einsum("bcs,cs->b", windows, stack) / windows.any(axis=2).sum(axis=1)
        for row, fit, late in zip(good[group], fits, lag, strict=True):
            rows[row] |= {
                "template": template.name,
                "correlation": min(fit, 1),
                "lag": late / blank.rate,
            }
    return made, rows
