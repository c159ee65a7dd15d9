"""Running a job, and writing its result folder."""

import shutil
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from .._common.arrays import using_workers
from .._common.language import tr
from ..io.columns import with_survey_axes
from ..io.csv_writer import write_csv
from ..io.folder import check_target, whole_folder
from ..io.geopackage import write_geopackage
from ..io.geotiff import write_geotiff
from ..io.report import write_report
from ..io.summary import sha256, write_summary
from ..io.workbook import MOST_WORKBOOK_ROWS, write_workbook
from .context import Run
from .declarations.schema import Job
from .listener import Listener
from .result import Layer, Result

_PROGRESS = ".seismorisk-progress"


def run_job(
    job: Job, source: Any, output: Path, options: Mapping[str, Any], listener: Listener
) -> dict[str, Any]:
    """Run the job into the folder ``output``, and return its summary."""
    run = Run(job, source, options, listener)
    check_target(output, job.name)
    run.progress_folder = output / _PROGRESS
    listener.progress(0, tr("Reading"))
    result: Result = run.perform(import_module(f".{job.identifier}", __package__).compute)
    result = _completed(run, result)
    inputs = {name: facts | _checksums(run.files[name]) for name, facts in run.inputs.items()}
    with (
        using_workers(run.options.get("workers")),
        whole_folder(output, job.name, chain(*run.files.values()), listener.swapping) as folder,
    ):
        listener.progress(0.7, tr("Writing the layers"))
        tables = _write_data(folder, job, result)
        if not run["no_report"]:
            listener.progress(0.8, tr("Drawing the maps"))
            _write_for_people(folder, run, result, tables)
        summary = write_summary(
            folder,
            {
                "job": job.name,
                "version": __version__,
                "parameters": run.options,
                "inputs": inputs,
                "answer": result.answer,
                "caution": result.caution,
                "totals": dict(result.totals),
                "warnings": run.warnings,
                "assumptions": run.assumptions,
            },
        )
    shutil.rmtree(run.progress_folder, ignore_errors=True)
    for text in run.warnings:
        listener.warning(text)
    listener.done(result.answer, output)
    return summary


def describe(
    job: Job, source: Any, options: Mapping[str, Any], listener: Listener
) -> dict[str, Any]:
    """Run a job that writes nothing. Its ``text`` is for people."""
    found = import_module(f".{job.identifier}", __package__).describe(
        Run(job, source, options, listener)
    )
    listener.done(found["text"], None)
    return found


def _completed(run: Run, result: Result) -> Result:
    """With what every job adds: survey coordinates, and the rows that were skipped."""
    layers = dict(result.layers)
    if run.reading.north_east:
        layers = {
            name: replace(layer, frame=with_survey_axes(layer.frame))
            for name, layer in layers.items()
        }
    if run.skipped:
        rows = pd.DataFrame(map(vars, run.skipped)).rename(columns={"text": "problem"})
        layers["skipped"] = Layer(rows.sort_values(["input", "row"], kind="stable"), as_table=True)
    return replace(result, layers=layers)


def _checksums(files: list[Path]) -> dict[str, Any]:
    if not files:
        return {}
    beside = {"beside": {file.name: sha256(file) for file in files[1:]}} if files[1:] else {}
    return {"path": str(files[0].absolute()), "sha256": sha256(files[0]), **beside}


def _write_data(folder: Path, job: Job, result: Result) -> dict[str, pd.DataFrame]:
    write_geopackage(
        folder / f"{job.name}.gpkg",
        {name: layer.frame for name, layer in result.layers.items()},
        {name: layer.style for name, layer in result.layers.items() if layer.style},
    )
    tables = {
        name: pd.DataFrame(layer.frame.drop(columns="geometry", errors="ignore"))
        for name, layer in result.layers.items()
        if layer.as_table
    }
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", table)
    for name, raster in result.rasters.items():
        write_geotiff(folder / f"{name}.tif", raster.values, raster.transform, raster.crs_wkt)
        (folder / f"{name}.qml").write_text(raster.style, encoding="utf-8")
    for name, text in result.texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return tables


def _write_for_people(
    folder: Path, run: Run, result: Result, tables: dict[str, pd.DataFrame]
) -> None:
    sheets = {name: table for name, table in tables.items() if len(table) <= MOST_WORKBOOK_ROWS}
    for name in sorted(tables.keys() - sheets.keys()):
        run.warn(
            tr(
                "{name} has over {most:,} rows, so it is not in the workbook.",
                name=name,
                most=MOST_WORKBOOK_ROWS,
            )
        )
    for name, drawing in result.drawings.items():
        (folder / name).write_text(drawing(), encoding="ascii")
    if sheets:
        write_workbook(folder / f"{run.job.name}.xlsx", sheets)
    write_report(
        folder,
        result.report(),
        answer=result.answer,
        caution=result.caution,
        warnings=run.warnings,
        assumptions=run.assumptions,
        inputs=run.inputs,
        version=__version__,
    )
