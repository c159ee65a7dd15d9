"""The jobs as Python functions."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import geopandas as gpd
import pandas as pd

from ._common.errors import InputError, InputWarning
from ._common.language import tr, using_language
from .jobs import risk, scenario
from .jobs.context import Run
from .jobs.declarations import JOBS
from .jobs.declarations.schema import Job
from .jobs.listener import Listener
from .jobs.runner import describe, run_job

Source: TypeAlias = pd.DataFrame | str | PathLike[str]


def annual_risk(settlements: Source, **options: Any) -> gpd.GeoDataFrame:
    """The table of the job ``risk``, with no map and no file written.

    ``settlements`` is a GeoDataFrame, a DataFrame with ``lon`` and ``lat``, or a path. The options
    are the command's, with ``_`` for ``-``; one of ``sources``, ``catalogue``, ``zoning_fields``
    and ``rates`` is needed. The result has the input's rows, index and columns, and
    ``individual_risk`` (a yearly chance), ``collective_risk`` (deaths a year) and the rest.

    Bad input raises ``InputError``. Each default that stood in for data is an ``InputWarning``.
    """
    with using_language(options.get("language")):
        context = Run(JOBS["risk"], settlements, options, Listener())
        return _handed_back(context.perform(risk.assess)[1].frame, context)


def scenario_losses(settlements: Source, **options: Any) -> gpd.GeoDataFrame:
    """The table of the job ``scenario``, as ``annual_risk`` gives that of ``risk``.

    It needs ``lon``, ``lat`` and ``magnitude``.
    """
    with using_language(options.get("language")):
        context = Run(JOBS["scenario"], settlements, options, Listener())
        return _handed_back(context.perform(scenario.assess).frame, context)


def run(
    job: str,
    source: Source | None = None,
    /,
    output: str | PathLike[str] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Run any job as the command does, into the folder ``output``. Returns its summary.json.

    ``inspect`` needs no folder, and returns what it found. ``download-catalogue`` has no source.
    """
    with using_language(options.get("language")):
        declared = _declared(job, source)
        if not declared.writes:
            return describe(declared, source, options, Listener())
        if output is None:
            raise InputError(tr("{job} needs a folder for its results.", job=job))
        summary = run_job(declared, source, Path(output).expanduser(), options, Listener())
    for text in summary["warnings"]:
        warnings.warn(text, InputWarning, stacklevel=2)
    return summary


def _declared(name: str, source: Source | None) -> Job:
    job = JOBS.get(name.replace("_", "-"))
    if job is None:
        raise InputError(
            tr('there is no job "{job}". The jobs are: {jobs}.', job=name, jobs=", ".join(JOBS))
        )
    if source is None and job.input:
        raise InputError(tr("{job} needs an input.", job=name))
    if source is not None and not job.input:
        raise InputError(tr("{job} takes no input: give the folder as output=.", job=name))
    return job


def _handed_back(frame: gpd.GeoDataFrame, context: Run) -> gpd.GeoDataFrame:
    source = context[context.main]
    if isinstance(source, pd.DataFrame):
        frame = frame.set_axis(source.index[context.main_rows - 1])
    frame.attrs |= {"warnings": context.warnings, "assumptions": context.assumptions}
    frame.attrs["skipped"] = [problem.text for problem in context.skipped]
    for text in context.warnings:
        warnings.warn(text, InputWarning, stacklevel=3)
    return frame
