"""The job ``blast-scan``: a library of templates run over continuous records."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._common import bad_input, some_of, tr
from ..._common.arrays import Floats
from ...blasts import Template, distinct, uncovered
from ...io.archive import Archive
from ...io.library import read_library
from ...io.times import from_seconds, iso
from .._engine import Run, in_pieces, stage, warn, warn_as_is
from .._engine.options import BlastScanOptions
from ._inputs import read_records
from ._scanning import LEAD_S, STRETCH_S, SavedStretches, Stretch, scan


@dataclass(frozen=True)
class Inputs:
    """Some of the ``stretches`` are ``done`` already, by a run that was interrupted."""

    templates: list[Template]
    channels: list[str]
    archive: Archive
    stretches: list[Stretch]
    saved: SavedStretches
    done: dict[Stretch, dict[str, Any]]


@dataclass(frozen=True)
class Tables:
    """``blind`` are the parts of the ``span`` that no channel recorded."""

    candidates: pd.DataFrame
    gaps: pd.DataFrame
    span: tuple[float, float]
    blind: Floats
    damaged: list[str]


def read(run: Run[BlastScanOptions]) -> Inputs:
    library, files = read_library(Path(run.options.templates).expanduser())
    run.read_file("templates", *files)
    archive = read_records(run, run.options.records)
    templates = _for_archive([Template(**each) for each in library], archive, run.options.threshold)
    channels = sorted({channel for template in templates for channel in template.channels})
    stretches, saved = (
        _stretches(templates, channels, archive),
        SavedStretches(run.progress_folder, templates),
    )
    if done := {stretch: known for stretch in stretches if (known := saved.get(stretch))}:
        warn(
            "{done:,} of {total:,} stretches were taken from an interrupted run.",
            done=len(done),
            total=len(stretches),
        )
    return Inputs(templates, channels, archive, stretches, saved, done)


def compute(inputs: Inputs) -> Tables:
    done, index = dict(inputs.done), inputs.archive.of(inputs.channels)
    left = [stretch for stretch in inputs.stretches if stretch not in done]
    with stage("Correlating", 0.05, 0.7) as progress:
        for stretch, result in zip(
            left, in_pieces(partial(scan, inputs.templates), left), strict=True
        ):
            inputs.saved.put(stretch, result)
            done[stretch] = result
            progress(len(done) / len(inputs.stretches))
    found, span = [done[s] for s in inputs.stretches], (index["start"].min(), index["end"].max())
    recorded = {
        c: [s for each in found for s in each["recorded"].get(c, [])] for c in inputs.channels
    }
    return Tables(
        _candidates(inputs.templates, [peak for each in found for peak in each["peaks"]]),
        _gaps(recorded, span),
        span,
        uncovered([part for parts in recorded.values() for part in parts], *span),
        sorted({file for each in found for file in each["damaged"]}),
    )


def _for_archive(
    library: list[Template], archive: Archive, threshold: float | None
) -> list[Template]:
    """The templates that have records, under the archive's own codes, and with --threshold."""
    templates = []
    for template in library:
        names = [_in_archive(channel, template, archive) for channel in template.channels]
        if not any(names):
            warn("The template {name} has no records, and was not run.", name=template.name)
            continue
        template = replace(
            template,
            channels=tuple(filter(None, names)),
            samples=template.samples[[bool(name) for name in names]],
        )
        if threshold is not None and threshold > 1:
            template = replace(template, threshold=0.0, background=threshold)
        elif threshold is not None:
            template = replace(template, threshold=threshold, background=0.0)
        templates.append(template)
    if not templates:
        wanted = sorted({channel for template in library for channel in template.channels})
        raise bad_input(
            "the templates are for {wanted}, and the records have {channels}, or too low a "
            "sampling rate.",
            wanted=some_of(wanted),
            channels=some_of(archive.channels),
        )
    return templates


def _in_archive(channel: str, template: Template, archive: Archive) -> str:
    """The same channel, or else that component of the station under another code."""
    fast = set(archive.index["channel"][archive.index["rate"] > 2 * template.band[1]])
    if channel in fast:
        return channel
    station = channel.split(".")[1]
    twins = sorted(c for c in fast if c.split(".")[1] == station and c[-2:] == channel[-2:])
    warn_as_is(
        tr("{other} stood in for {channel}.", other=twins[0], channel=channel)
        if twins
        else tr("{channel} is not in the records.", channel=channel)
    )
    return twins[0] if twins else ""


def _stretches(templates: list[Template], channels: list[str], archive: Archive) -> list[Stretch]:
    spans = archive.of(channels)[["start", "end"]].to_numpy() + np.array([-LEAD_S, 0])
    numbers = sorted(
        {n for first, last in (spans // STRETCH_S).astype(int) for n in range(first, last + 1)}
    )
    tail = STRETCH_S + max(template.length_s for template in templates) + LEAD_S
    stretches = []
    for start in (float(number * STRETCH_S) for number in numbers):
        pieces = archive.pieces(channels, start - LEAD_S, start + tail)
        stretches.append(Stretch(start, tuple(replace(p, file=p.file.absolute()) for p in pieces)))
    return stretches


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
    times = {"start": iso(from_seconds(start)), "end": iso(from_seconds(end))}
    return pd.DataFrame({"channel": names, **times, "seconds": (end - start).round(3)})
