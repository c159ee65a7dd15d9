"""The job ``blast-scan``: a library of templates run over continuous records."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._common.arrays import Floats
from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count, duration, fixed, percent, some_of
from ..blasts._signals import uncovered
from ..blasts._templates import RELIABLE, SAME_BLAST_S, Template, distinct
from ..io.archive import Archive
from ..io.columns import point_layer
from ..io.library import read_library
from ..io.report import Listing, Picture, Report
from ..io.times import from_seconds, iso, spoken
from ..maps import qml
from .blast_parts.inputs import read_records
from .blast_parts.scanning import LEAD_S, STRETCH_S, Saved, Stretch, scan
from .context import Run
from .result import Layer, Result

_LISTED = 50


def compute(run: Run) -> Result:
    fields, files = read_library(Path(run["templates"]).expanduser())
    run.read_file("templates", *files)
    archive = read_records(run)
    templates = _for_archive(run, [Template(**each) for each in fields], archive)
    channels = sorted({channel for template in templates for channel in template.channels})
    found = _scanned(run, templates, channels, archive)
    candidates = _candidates(templates, [peak for each in found for peak in each["peaks"]])
    span = archive.of(channels)["start"].min(), archive.of(channels)["end"].max()
    recorded = {
        name: [s for each in found for s in each["recorded"].get(name, [])] for name in channels
    }
    blind = uncovered([part for parts in recorded.values() for part in parts], *span)
    gaps, lost = _gaps(recorded, span), float(np.diff(blind).sum())
    if lost:
        run.warn(
            tr(
                "The records do not cover {lost}, or {share} of the time. A blast then would be "
                "missed: see gaps.csv.",
                lost=duration(lost),
                share=percent(lost / np.ptp(span)),
            )
        )
    if (partly := gaps["seconds"].sum() - lost * len(channels)) > 1:
        run.warn(
            tr(
                "Single channels lack {lost} in all, while others went on.",
                lost=duration(partly),
            )
        )
    run.assume(
        tr(
            "[ours] Matches within {seconds:g} s of each other are one candidate. It gets the "
            "quarry and the correlation of the best of them.",
            seconds=SAME_BLAST_S,
        )
    )
    reliable = int(np.sum(candidates["correlation"] >= RELIABLE))
    start, end = (spoken(time) for time in from_seconds(span))

    def report() -> Report:
        from ..maps.blast_plots import candidates_plot

        times = pd.to_datetime(candidates["time"]).dt.tz_localize(None).to_numpy()
        png = candidates_plot(
            times,
            candidates["correlation"].to_numpy(),
            candidates["quarry"].to_numpy(),
            from_seconds(span),
            from_seconds(blind),
            RELIABLE,
        )
        rows = [
            [
                row.time[:21].replace("T", " "),
                row.quarry,
                fixed(row.correlation, 2),
                str(row.channels),
            ]
            for row in candidates.nlargest(_LISTED, "correlation").sort_index().itertuples()
        ]
        header = [tr("Origin time, UTC"), tr("Quarry"), tr("Correlation"), tr("Channels")]
        listing = Listing(tr("The best candidates"), header, rows, 2)
        picture = Picture(png, tr("Grey is time with no record."), "candidates.png")
        return Report(run["title"] or tr("Candidate blasts"), [], [picture], [listing] * bool(rows))

    return Result(
        tr(
            "{candidates} found from {start} to {end}, {reliable:,} with a correlation of "
            "{limit:g} or more.",
            candidates=count(len(candidates), "candidate"),
            start=start,
            end=end,
            reliable=reliable,
            limit=RELIABLE,
        ),
        {
            "candidates": len(candidates),
            "templates": len(templates),
            "span_seconds": np.ptp(span),
            "uncovered_seconds": lost,
        },
        {
            "candidates": Layer(point_layer(candidates), qml.marks_style("quarry", "square"), True),
            "gaps": Layer(gaps, as_table=True),
        },
        report,
        tr(
            "An earthquake beside a quarry can match too. blast-identify adds the evidence of "
            "sound."
        ),
    )


def _for_archive(run: Run, library: list[Template], archive: Archive) -> list[Template]:
    """The templates that have records, under the archive's own codes, and with --threshold."""
    templates, threshold = [], run["threshold"]
    for template in library:
        names = [_in_archive(run, channel, template, archive) for channel in template.channels]
        if not any(names):
            run.warn(tr("The template {name} has no records, and was not run.", name=template.name))
            continue
        template = replace(
            template,
            channels=tuple(filter(None, names)),
            samples=template.samples[[bool(name) for name in names]],
        )
        if threshold is not None:
            is_multiple = threshold > 1
            template = replace(
                template,
                threshold=threshold * (not is_multiple),
                background=threshold * is_multiple,
            )
        templates.append(template)
    if not templates:
        wanted = sorted({channel for template in library for channel in template.channels})
        raise InputError(
            tr(
                "the templates are for {wanted}, and the records have {channels}, or too low a "
                "sampling rate.",
                wanted=some_of(wanted),
                channels=some_of(archive.channels),
            )
        )
    return templates


def _in_archive(run: Run, channel: str, template: Template, archive: Archive) -> str:
    """The same channel, or else that component of the station under another code."""
    fast = set(archive.index["channel"][archive.index["rate"] > 2 * template.band[1]])
    if channel in fast:
        return channel
    station = channel.split(".")[1]
    twins = sorted(c for c in fast if c.split(".")[1] == station and c[-2:] == channel[-2:])
    run.warn(
        tr("{other} stood in for {channel}.", other=twins[0], channel=channel)
        if twins
        else tr("{channel} is not in the records.", channel=channel)
    )
    return "".join(twins[:1])


def _scanned(
    run: Run, templates: list[Template], channels: list[str], archive: Archive
) -> list[dict[str, Any]]:
    spans = archive.of(channels)[["start", "end"]].to_numpy() + np.array([-LEAD_S, 0])
    numbers = sorted(
        {n for first, last in (spans // STRETCH_S).astype(int) for n in range(first, last + 1)}
    )
    tail = STRETCH_S + max(template.length_s for template in templates) + LEAD_S
    stretches = []
    for start in (float(number * STRETCH_S) for number in numbers):
        pieces = archive.pieces(channels, start - LEAD_S, start + tail)
        stretches.append(Stretch(start, tuple(replace(p, file=p.file.absolute()) for p in pieces)))
    saved = Saved(run.progress_folder, templates)
    found = {stretch: known for stretch in stretches if (known := saved.get(stretch))}
    if found:
        run.warn(
            tr(
                "{done:,} of {total:,} stretches were taken from an interrupted run.",
                done=len(found),
                total=len(stretches),
            )
        )
    left = [stretch for stretch in stretches if stretch not in found]
    with run.stage(tr("Correlating"), 0.05, 0.7) as progress:
        for stretch, result in zip(left, run.mapper(partial(scan, templates), left), strict=True):
            saved.put(stretch, result)
            found[stretch] = result
            progress(len(found) / len(stretches))
    for file in sorted({file for each in found.values() for file in each["damaged"]}):
        archive.tell_damage(Path(file))
    return [found[stretch] for stretch in stretches]


def _candidates(templates: list[Template], peaks: list[list[float]]) -> pd.DataFrame:
    found = np.reshape(peaks, (-1, 5))
    found = found[distinct(found[:, 1], found[:, 2], [templates[int(n)] for n in found[:, 0]])]
    matched = [templates[int(number)] for number in found[:, 0]]
    return pd.DataFrame(
        {
            "quarry": np.array([template.quarry for template in matched], object),
            "time": iso(from_seconds(found[:, 1])),
            "lon": [template.lon for template in matched],
            "lat": [template.lat for template in matched],
            "correlation": found[:, 2],
            "channels": found[:, 3].astype(int),
            "template": np.array([template.name for template in matched], object),
            "sigmas": found[:, 4],
        }
    )


def _gaps(recorded: dict[str, list[list[float]]], span: tuple[float, float]) -> pd.DataFrame:
    holes: dict[str, Floats] = {name: uncovered(parts, *span) for name, parts in recorded.items()}
    start, end = np.concatenate(list(holes.values())).T
    names = np.repeat(np.array(list(holes), object), [len(each) for each in holes.values()])
    return pd.DataFrame(
        {
            "channel": names,
            "start": iso(from_seconds(start)),
            "end": iso(from_seconds(end)),
            "seconds": (end - start).round(3),
        }
    )
