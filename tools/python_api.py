"""Write api.py and the jobs' typed options from the declarations: make generated."""

import subprocess
import sys
import textwrap
from pathlib import Path

from seismorisk_core.jobs.declarations import FAMILY_OF, JOBS, MODULES, common
from seismorisk_core.jobs.declarations.naming import with_keywords
from seismorisk_core.jobs.declarations.schema import Job, Kind, Option

CORE = Path(__file__).resolve().parent.parent / "seismorisk_core"
_MADE = "# Made from the declarations by `make generated`. Edit those, not this file.\n"
_API = '''\
"""Every job as a function. Each returns a ``Result``, and writes nothing until it is saved.

A table may be a path, a DataFrame, a GeoDataFrame or the result of another job. Bad input raises
``InputError``, and each default that stood in for data is an ``InputWarning``.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, tzinfo

from pyproj import CRS

from ._api import FileLike, TableLike, call, loss_model
from ._result import Result
from .risk import LossModel
'''
_OPTIONS = '''\
"""Each job's options as its ``read`` gets them, and the groups that shared readers ask for."""

from typing import Any, Protocol
'''
# What a job gets, and what a caller may give.
_TYPES = {
    Kind.LAYER: ("Any", "TableLike"),
    Kind.FILE: ("Any", "FileLike"),
    Kind.NUMBER: ("float", "float"),
    Kind.NUMBERS: ("tuple[float, ...]", "Sequence[float] | float | str"),
    Kind.EXTENT: ("tuple[float, ...]", "Sequence[float] | str"),
    Kind.TEXT: ("str", "str"),
    Kind.NAMES: ("tuple[str, ...]", "Sequence[str]"),
    Kind.COLUMN: ("str", "str"),
    Kind.CHOICE: ("str", "str"),
    Kind.FLAG: ("bool", "bool"),
    Kind.CRS: ("Any", "CRS | str | int"),
    Kind.FIELDS: ("dict[str, str]", "Mapping[str, str] | Sequence[str]"),
}
# By an option's name or its placeholder: what Python may give in place of the command's text.
_ALSO = {
    "model": "LossModel",
    "mix": "Mapping[str, float]",
    "upgrade": "Mapping[str, str]",
    "completeness": "Mapping[float, float]",
    "DAYS": "float",
    "TIME": "date",
    "ZONE": "tzinfo",
}
_METHODS = {"earthquakes": "risk", "mine": "mine", "blasts": "blast", "tsunami": "tsunami"}


def _type(option: Option, kind: str) -> str:
    kind = "int" if option.whole else kind
    return f"{kind} | None" if option.default is None and not option.required else kind


def _protocol(name: str, options: tuple[Option, ...]) -> str:
    kinds = {o.keyword: _type(o, _TYPES[o.kind][0]).replace("Any | None", "Any") for o in options}
    return f"class {name}(Protocol):\n" + "".join(f"    {k}: {v}\n" for k, v in kinds.items())


def _camel(name: str) -> str:
    return name.title().replace("_", "")


def typed_options() -> str:
    """``HasSoil`` is for the group ``SOIL``, and ``RiskOptions`` for the job ``risk``."""
    groups = {
        f"Has{_camel(name)}": group
        for module in (common, *MODULES)
        for name, group in vars(module).items()
        if name[0] != "_" and isinstance(group, tuple) and isinstance(group[0], Option)
    }
    jobs = {f"{_camel(j.identifier)}Options": (*j.inputs, *j.options) for j in JOBS.values()}
    return "\n".join([_OPTIONS, *(_protocol(*each) for each in (groups | jobs).items())])


def _parameter(option: Option, job: Job) -> str:
    kind = _TYPES[option.kind][1]
    if option.several or option.joined:
        kind += f" | Sequence[{kind}]"
    if other := _ALSO.get(option.name) or _ALSO.get(option.placeholder):
        kind += f" | {other}"
    if option.required or (option is job.input and not option.built_in):
        return f"{option.keyword}: {kind}"
    return f"{option.keyword}: {_type(option, kind)} = {option.default!r}"


def _paragraph(text: str, job: Job, indent: int = 4) -> str:
    margin = " " * indent
    text = with_keywords(text, job)
    return textwrap.fill(
        text, 100, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )


def _docstring(job: Job) -> str:
    lines = [job.summary, "", _paragraph(job.help, job), "", "    Parameters", "    ----------"]
    for option in (*job.inputs, *job.options):
        lines += [f"    {option.keyword}", _paragraph(option.description, job, 8)]
    lines += ["", "    Returns", "    -------", "    Result"]
    for output in job.outputs:
        holder = "grids" if output.raster else "tables"
        lines.append(
            _paragraph(f'{holder}["{output.name}"]: {output.title}. {output.help}', job, 8)
        )
    if not job.outputs:
        lines.append(_paragraph("What was found, in words as `answer` and in `totals`.", job, 8))
    if method := _METHODS.get(FAMILY_OF[job.name]):
        lines += [
            "",
            _paragraph(
                f"The equations, their sources and their limits: docs/{method}-method.md.", job
            ),
        ]
    return '    """' + "\n".join(lines) + '\n    """'


def _function(job: Job) -> str:
    main = [_parameter(option, job) for option in job.inputs]
    parameters = ", ".join([*main, "*", *(_parameter(option, job) for option in job.options)])
    call = f'    return call("{job.name}", locals())'
    return f"def {job.identifier}({parameters}) -> Result:\n{_docstring(job)}\n{call}\n"


def api() -> str:
    names = ["Result", *sorted(["loss_model", *(job.identifier for job in JOBS.values())])]
    return "\n".join([_API, f"__all__ = {names}", *map(_function, JOBS.values())])


def files() -> dict[Path, str]:
    """Each file's text, as ruff lays it out."""
    made = {CORE / "api.py": api(), CORE / "jobs/_engine/options.py": typed_options()}
    line = [sys.executable, "-m", "ruff", "format", "--stdin-filename"]
    return {
        path: subprocess.check_output([*line, path, "-"], input=_MADE + text, encoding="utf-8")
        for path, text in made.items()
    }


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
