"""What stands behind the functions of ``api``, and the three that the package itself offers."""

import glob
import os
import warnings
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import geopandas as gpd
import pandas as pd

from ._common import InputError, InputWarning, bad_input, tr, using_language
from ._result import Result, naming_keywords
from .jobs._engine.run import Run
from .jobs._engine.runner import perform, run_job
from .jobs._listener import Listener
from .jobs.declarations import JOBS
from .jobs.declarations.naming import with_keywords
from .jobs.declarations.schema import Job, Kind, Option
from .jobs.earthquakes._method import open_model
from .risk import LossModel

Source: TypeAlias = pd.DataFrame | str | PathLike[str]
FileLike: TypeAlias = str | PathLike[str] | Result
TableLike: TypeAlias = Source | Result


def call(name: str, arguments: dict[str, Any]) -> Result:
    """Run a job for its function in ``api``."""
    job, values, earlier = JOBS[name], {}, {}
    with using_language(arguments["language"]), naming_keywords(job), ExitStack() as scratch:
        for option in (*job.inputs, *job.options):
            values[option.name] = value = arguments[option.keyword]
            if isinstance(value, Result):
                earlier[option.name] = tr("(the result of {job})", job=value._run.job.name)
            if option.kind in (Kind.LAYER, Kind.FILE) and (
                value is not None or (option is job.input and not option.built_in)
            ):
                values[option.name] = _as_input(value, option, scratch)
        if values.get("watch"):
            raise bad_input(
                "--watch needs a folder to renew: use the function run, or the command."
            )
        source = values.pop(job.input.name) if job.input else None
        context = Run[Any](job, source, values, Listener())
        result = Result(context, perform(context))
    for key in earlier.keys() & context.inputs.keys():
        if context.files[key]:
            context.values[key], context.files[key] = earlier[key], []
            context.inputs[key] = {"name": earlier[key]}
    for text in result.warnings if job.writes else ():
        warnings.warn(with_keywords(text, job), InputWarning, stacklevel=3)
    return result


def _as_input(value: Any, option: Option, scratch: ExitStack) -> Any:
    """A frame or a path that exists. Any other value is refused by its keyword."""
    keyword, is_table = f"`{option.keyword}`", option.kind is Kind.LAYER
    if isinstance(value, list | tuple) and (option.several or option.joined) and value:
        return [_as_input(each, option, scratch) for each in value]
    if isinstance(value, Result):
        return _table_or_folder(value, option, scratch)
    if isinstance(value, pd.DataFrame if is_table else LossModel if option.presets else ()):
        return value
    if not isinstance(value, str | PathLike) or not str(value).strip():
        raise bad_input(
            "{flag} must be a path, a DataFrame, or the result of a job."
            if is_table
            else "{flag} must be a path, or the result of a job.",
            flag=keyword,
        )
    paths = (
        Path(text).expanduser() for text in (str(value), str(value).rpartition(":")[0]) if text
    )
    if (
        value not in option.presets
        and (is_table or not option.several)
        and not (option.joined and glob.has_magic(str(value)))
        and not any(map(os.path.exists, paths))
    ):
        missing = tr("{path}: there is no such file. Check the path.", path=value)
        presets = tr("One of: {choices}.", choices=", ".join(option.presets))
        raise InputError(f"{keyword}: {missing} {presets if option.presets else ''}".strip())
    return value


def _table_or_folder(result: Result, option: Option, scratch: ExitStack) -> pd.DataFrame | Path:
    """The table that the option takes, or else the result's folder for as long as the job runs."""
    for layer in option.layers if option.kind is Kind.LAYER else ():
        if layer in result.tables:
            return result.tables[layer]
    folder = Path(scratch.enter_context(TemporaryDirectory()), result._run.job.name)
    return result._saved(folder, for_people=False)


def loss_model(name: str | PathLike[str] = "standard") -> LossModel:
    """A loss model that ships, or one that you have stored.

    Parameters
    ----------
    name : "standard" is that of Aleksandrov, Larionov, Sushchev, Frolova and Gumerov (2015), which
        runs high against recorded deaths. "calibrated" is fitted to them; docs/calibration.md
        says how well. Anything else is the path of a model's file, or of a fit's folder.

    Returns
    -------
    A ``risk.LossModel``, which any job takes as ``model``.
    """
    if not isinstance(name, str | PathLike):
        raise bad_input("{flag} must be text, not {value!r}.", flag="`name`", value=name)
    return open_model(name)[0].model


def annual_risk(settlements: Source, **options: Any) -> gpd.GeoDataFrame:
    """The table of the job ``risk`` alone. ``api.risk`` has it too, with the maps and the totals.

    Parameters
    ----------
    settlements : a GeoDataFrame, a DataFrame with ``lon`` and ``lat``, or a path.
    **options : those of ``api.risk``. One of ``sources``, ``catalogue``, ``zoning_fields`` and
        ``rates`` is needed.

    Returns
    -------
    The input's rows, index and columns, with ``individual_risk`` (a yearly chance of death),
    ``collective_risk`` (deaths a year) and the rest. Its ``attrs`` hold ``warnings``,
    ``assumptions`` and ``skipped``.
    """
    return _settlements(JOBS["risk"], settlements, options)


def scenario_losses(settlements: Source | None = None, **options: Any) -> gpd.GeoDataFrame:
    """The table of the job ``scenario`` alone. ``api.scenario`` has it too, with the map.

    Parameters
    ----------
    settlements : a GeoDataFrame, a DataFrame with ``lon`` and ``lat``, or a path. Without them,
        the built-in people.
    **options : those of ``api.scenario``, such as ``lon``, ``lat`` and ``magnitude``.

    Returns
    -------
    The input's rows, index and columns, with ``intensity`` (MSK-64 points), the expected
    ``deaths``, ``injured`` and ``homeless``, and the rest. Its ``attrs`` are as in ``annual_risk``.
    """
    return _settlements(JOBS["scenario"], settlements, options)


def run(
    job: str,
    source: Source | None = None,
    /,
    output: str | PathLike[str] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Run any job into a folder, as the command does and with its messages.

    Parameters
    ----------
    job : its name, such as "mine-blocks".
    source : its main input. ``download-catalogue`` has none.
    output : the folder. ``inspect`` needs none.
    **options : those of the job's function in ``api``.

    Returns
    -------
    The contents of summary.json, or what ``inspect`` found.
    """
    with using_language(options.get("language")):
        declared = _declared(job, source)
        if output is None and declared.writes:
            raise bad_input("{job} needs a folder for its results.", job=job)
        summary = run_job(declared, source, Path(output or "").expanduser(), options, Listener())
    for text in summary["warnings"] if declared.writes else ():
        warnings.warn(text, InputWarning, stacklevel=2)
    return summary


def _declared(name: str, source: Source | None) -> Job:
    job = JOBS.get(name.replace("_", "-"))
    if job is None:
        raise bad_input(
            'there is no job "{job}". The jobs are: {jobs}.', job=name, jobs=", ".join(JOBS)
        )
    if source is None and job.input and not job.input.built_in:
        raise bad_input("{job} needs an input.", job=name)
    if source is not None and not job.input:
        raise bad_input("{job} takes no input: give the folder as output=.", job=name)
    return job


def _settlements(job: Job, source: Source | None, options: dict[str, Any]) -> gpd.GeoDataFrame:
    # What only a map needs is not even read.
    no_map = {"no_report": True, "boundary": None, "borders": None}
    with using_language(options.get("language")):
        context = Run[Any](job, source, options | no_map, Listener())
        result = Result(context, perform(context))
    frame = result.tables["settlements"]
    frame.attrs |= {"warnings": result.warnings, "assumptions": result.assumptions}
    frame.attrs["skipped"] = [problem.text for problem in context.skipped]
    for text in result.warnings:
        warnings.warn(text, InputWarning, stacklevel=3)
    return frame
