"""The job ``blast-templates``: a library made from known blasts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._common.arrays import Floats, Ints
from .._common.errors import InputError
from .._common.globe import distance_km, middle_longitude, wrap
from .._common.language import marked, tr
from .._common.words import count, fixed
from ..blasts._signals import on_grid
from ..blasts._templates import Template, aligned, clusters, lg_window, likeness
from ..io.archive import Archive, station_of
from ..io.columns import point_layer
from ..io.inventory import Inventory
from ..io.library import library_files
from ..io.report import Listing, Picture, Report
from ..io.times import from_seconds, iso
from ..maps import qml
from .blast_parts.inputs import band_of, read_events, read_records, read_stations
from .context import Run
from .result import Layer, Result

_THRESHOLD, _BACKGROUND = 0.5, 8.0
_MARGIN_S, _NOISE_S = 4.0, 20.0
_LEAST_COVERED, _LEAST_SNR = 0.9, 1.5
_WIDEST_QUARRY_KM, _PLOTTED = 50, 6
_NAME = marked("{quarry} at {sensor} no. {number}")


@dataclass(frozen=True)
class _Cut:
    """One blast's window with its margins, (channel, sample), and where it was all recorded."""

    samples: Floats
    whole: slice
    reason: str = ""


@dataclass(frozen=True)
class _Stack:
    """A template, its name in the user's language, and its aligned (blast, channel, sample)."""

    template: Template
    title: str
    windows: Floats


def compute(run: Run) -> Result:
    if (run["offset"] is None) != (run["length"] is None):
        raise InputError(tr("a window by hand needs both --offset and --length."))
    blasts, archive = read_events(run, "blasts"), read_records(run)
    table, inventory = blasts.table, read_stations(run, archive)
    quarries = table.filled_text("name" if "name" in table and "quarry" not in table else "quarry")
    stacks, rows, groups = [], [], quarries.groupby(quarries, sort=False).indices
    with run.stage(tr("Aligning and stacking"), 0.05, 0.7) as progress:
        for done, (quarry, index) in enumerate(groups.items()):
            place = _place(run, quarry, blasts.where.lon[index], blasts.where.lat[index])
            for blank in _blanks(run, quarry, place, blasts.seconds[index], archive, inventory):
                made, members = _stacked(run, blank, blasts.seconds[index], archive)
                stacks += made
                rows += members
            progress(done / len(groups))
    members = pd.DataFrame(
        rows, columns=["quarry", "time", "station", "template", "correlation", "lag", "reason"]
    )
    _tell(run, members, quarries)
    templates = [stack.template for stack in stacks]
    listed = pd.DataFrame([_described(template) for template in templates])
    used = len(members[members["reason"] == ""].drop_duplicates(["quarry", "time"]))
    return Result(
        tr(
            "{templates} made from {blasts} of {quarries}. Give this folder to blast-scan as "
            "--templates.",
            templates=count(len(templates), "template"),
            blasts=count(used, "blast"),
            quarries=count(listed["quarry"].nunique(), "quarry", "quarries"),
        ),
        {"templates": len(templates), "blasts": used, "quarries": listed["quarry"].nunique()},
        {
            "templates": Layer(point_layer(listed), qml.marks_style("quarry", "square"), True),
            "members": Layer(members, as_table=True),
        },
        lambda: _report(run, stacks),
        texts=library_files([vars(template) for template in templates]),
    )


def _report(run: Run, stacks: list[_Stack]) -> Report:
    from ..maps.blast_plots import stack_plot

    pictures: list[Picture] = []
    for stack in sorted(stacks, key=lambda stack: -stack.template.blasts)[:_PLOTTED]:
        own = stack.template
        png = stack_plot(stack.title, own.offset_s, own.rate, own.samples[-1], stack.windows[:, -1])
        caption = tr(
            "{channel}: the stack above, and under it the blasts as aligned.",
            channel=own.channels[-1],
        )
        pictures.append(Picture(png, caption, "" if pictures else "templates.png"))
    header = [tr("Template"), tr("Blasts"), tr("Channels"), tr("Starts, s"), tr("Lasts, s")]
    rows = [
        [title, str(own.blasts), str(len(own.channels)), fixed(own.offset_s), fixed(own.length_s)]
        for title, own in ((stack.title, stack.template) for stack in stacks)
    ]
    listing = Listing(tr("Templates"), header, rows)
    return Report(run["title"] or tr("Templates of blasts"), [], pictures, [listing])


def _place(run: Run, quarry: str, lon: Floats, lat: Floats) -> tuple[float, float]:
    place = float(wrap(np.median(wrap(lon, middle_longitude(lon))))), float(np.median(lat))
    if (km := distance_km(lon, lat, *place).max()) > _WIDEST_QUARRY_KM:
        run.warn(
            tr(
                "A blast of {quarry} is {km:,.0f} km from the others. Check its position.",
                quarry=quarry,
                km=km,
            )
        )
    return place


def _blanks(
    run: Run,
    quarry: str,
    place: tuple[float, float],
    origins: Floats,
    archive: Archive,
    inventory: Inventory,
) -> Iterator[Template]:
    """For each sensor, a template named after it, whose samples are still zeros."""
    band = band_of(run)
    for sensor, channels in archive.sensors().items():
        rate = float(archive.of(channels)["rate"].mode().max())
        positions = (inventory.position(channels[0], origin) for origin in origins)
        position, window = next(filter(None, positions), None), (run["offset"], run["length"])
        if band[1] > 0.45 * rate:
            run.warn(
                tr(
                    "{sensor} was left out: {rate:g} samples a second are too few for --band.",
                    sensor=sensor,
                    rate=rate,
                )
            )
        elif window[0] is None and position is None:
            run.warn(
                tr(
                    "{sensor} was left out: it has no position. Give --inventory, or --offset "
                    "and --length.",
                    sensor=sensor,
                )
            )
        else:
            if position and window[0] is None:
                window = lg_window(float(distance_km(*place, *position)))
                run.assume(
                    tr(
                        "[ours] A window runs from 2 s before 3.7 km/s to 2.8 km/s, and for 15 s "
                        "at least."
                    )
                )
            # Five samples in the shortest period are enough, and more would slow the scan.
            rate /= max(rate // (5 * band[1]), 1)
            zeros = np.zeros((len(channels), max(round(window[1] * rate), 2)))
            yield Template(
                sensor,
                quarry,
                *place,
                tuple(channels),
                rate,
                band,
                window[0],
                _THRESHOLD,
                _BACKGROUND,
                0,
                zeros,
            )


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
    run: Run, blank: Template, origins: Floats, archive: Archive
) -> tuple[list[_Stack], list[dict[str, Any]]]:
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
    for number, group in enumerate(clusters(alike, run["likeness"]), 1):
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
            name=_NAME.format(**naming),
            channels=tuple(np.array(blank.channels)[live].tolist()),
            offset_s=round(blank.offset_s + first / blank.rate, 6),
            blasts=len(group),
            samples=stack,
        )
        made.append(_Stack(template, tr(_NAME, **naming), windows))
        fits = np.einsum("bcs,cs->b", windows, stack) / windows.any(axis=2).sum(axis=1)
        for row, fit, late in zip(good[group], fits, lag, strict=True):
            rows[row] |= {
                "template": template.name,
                "correlation": min(fit, 1),
                "lag": late / blank.rate,
            }
    return made, rows


def _tell(run: Run, members: pd.DataFrame, quarries: pd.Series) -> None:
    used = members[members["reason"] == ""]
    if members.empty:
        raise InputError(
            " ".join([tr("no seismometer's records can be used."), *run.warnings[-1:]])
        )
    if used.empty:
        raise InputError(
            tr(
                "no blast has a usable record in its window; the commonest reason is: {reason}. "
                "Check the origin times, --timezone, --offset and --length.",
                reason=tr(members["reason"].mode()[0]),
            )
        )
    for reason, number in members["reason"][members["reason"] != ""].value_counts().items():
        run.warn(
            tr(
                "{records} of a blast at a station left out: {reason}.",
                records=count(number, "record"),
                reason=tr(reason),
            )
        )
    for quarry in sorted(set(quarries) - set(used["quarry"])):
        run.warn(tr("{quarry} got no template, so its blasts will not be found.", quarry=quarry))
    run.assume(
        tr(
            "[ours] A match must reach a correlation of {threshold:g}, and {background:g} "
            "standard deviations of the background. Both stand in templates.toml, which you may "
            "edit.",
            threshold=_THRESHOLD,
            background=_BACKGROUND,
        )
    )


def _described(template: Template) -> dict[str, Any]:
    return {
        "template": template.name,
        "quarry": template.quarry,
        "lon": template.lon,
        "lat": template.lat,
        "station": station_of(template.channels[0]),
        "channels": len(template.channels),
        "blasts": template.blasts,
        "offset": template.offset_s,
        "length": template.length_s,
    }
