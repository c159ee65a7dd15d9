"""A job's three steps, one after another."""

import shutil
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from ..._common import tr
from ...io.folder import check_target
from ...io.summary import sha256
from .._listener import Listener
from ..declarations import FAMILY_OF
from ..declarations.schema import Job
from .report import Layer, Report
from .run import Run
from .saving import save
from .watching import watch

_PROGRESS = ".seismorisk-progress"


def perform(run: Run[Any]) -> Report:
    """Read, compute and present. Nothing is written, and nothing is drawn yet."""
    module = f"..{FAMILY_OF[run.job.name]}.{run.job.identifier}"
    steps, reporting = (import_module(name, __package__) for name in (module, f"{module}_report"))
    run.notes.listener.progress(0, tr("Reading"))
    with run.active():
        inputs = run.without_bad_rows(steps.read)
        report: Report = reporting.present(inputs, steps.compute(inputs))
    if alerts := " ".join(run.notes.alerts) if run.job.writes else "":
        report = replace(
            report, answer=f"{report.answer} {alerts}", brief=f"{report.brief} {alerts}".strip()
        )
    if run.skipped:
        rows = pd.DataFrame(map(vars, run.skipped)).rename(columns={"text": "problem"})
        skipped = Layer(rows.sort_values(["input", "row"], kind="stable"), as_table=True)
        report = replace(report, layers={**report.layers, "skipped": skipped})
    for name, files in run.files.items() if run.job.writes else ():
        run.inputs[name] |= _checksums(files)
    return replace(report, title=run.values.get("title") or report.title)


def run_job(
    job: Job, source: Any, output: Path, options: Mapping[str, Any], listener: Listener
) -> dict[str, Any]:
    """Run the job into the folder ``output``, and return its summary.

    A job that writes nothing returns what it found, with its answer as ``text``.
    """
    once = partial(_run_once, job, source, output, listener=listener)
    if options.get("watch"):
        check_target(output, job.name)
        watch(job, source, output, options, listener, once)
    return once(options)


def _run_once(
    job: Job, source: Any, output: Path, options: Mapping[str, Any], listener: Listener
) -> dict[str, Any]:
    run = Run[Any](job, source, options, listener)
    if not job.writes:
        report = perform(run)
        listener.done(report.answer, None)
        return {**report.totals, "warnings": run.notes.warnings, "text": report.answer}
    check_target(output, job.name)
    run.progress_folder = output / _PROGRESS
    report = perform(run)
    summary = save(run, report, output, for_people=not run.values["no_report"])
    shutil.rmtree(run.progress_folder, ignore_errors=True)
    for text in run.notes.warnings:
        listener.warning(text)
    listener.done(report.answer, output)
    return summary


def _checksums(files: list[Path]) -> dict[str, Any]:
    if not files:
        return {}
    beside = {"beside": {file.name: sha256(file) for file in files[1:]}} if files[1:] else {}
    return {"path": str(files[0].absolute()), "sha256": sha256(files[0]), **beside}
