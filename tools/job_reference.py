"""Write docs/jobs.md from the declarations: make generated."""

from pathlib import Path

from seismorisk_core.jobs.declarations import JOBS
from seismorisk_core.jobs.declarations.common import EVERY_JOB
from seismorisk_core.jobs.declarations.schema import Job, Kind, Option

PAGE = Path(__file__).resolve().parent.parent / "docs" / "jobs.md"
_INTRODUCTION = """\
# Jobs

<!-- Made from the declarations by `make generated`. Edit those, not this page. -->

`seismorisk JOB INPUT [options] -o DIR` is `seismorisk:JOB` in QGIS Processing, with `_` for `-`.
There the parameters are `INPUT`, `OUTPUT` and the options in capitals: `--default-depth` is
`DEFAULT_DEPTH`. In Python it is `api.JOB(..., default_depth=)`. Layers keep the columns of their
input, before those listed here.
"""


_COMMON = {option.name for option in EVERY_JOB}


def _options(options: tuple[Option, ...]) -> list[str]:
    lines = ["| option | meaning |", "|---|---|"]
    for option in options:
        usage = f"{option.flag} {option.placeholder or option.kind.value}".strip()
        needed = "**Required.** " if option.required else ""
        lines.append(f"| `{usage}` | {needed}{option.description} |")
    return [*lines, ""]


def _job(job: Job) -> list[str]:
    lines = [f"## {job.name}", "", f"In QGIS: *{job.title}*. {job.help}", ""]
    lines += [f"`{main.name.upper()}`: {main.help}\n" for main in job.inputs]
    lines += _options(tuple(option for option in job.options if option.name not in _COMMON))
    if not job.writes:
        return lines
    lines += ["| output | columns |", "|---|---|"]
    lines += [f"| `{o.name}{'.tif' if o.raster else ''}` | {o.help} |" for o in job.outputs]
    tables = [
        o for o in (*job.inputs, *job.options) if o.kind is Kind.LAYER and not o.polygons_only
    ]
    if tables:
        lines += ["", "Roles for `--field`:", ""]
    return [*lines, *(f"- {table.name}: {', '.join(table.roles)}" for table in tables), ""]


def page() -> str:
    lines = [
        _INTRODUCTION,
        "Every job that reads and writes tables takes these:",
        "",
        *_options(EVERY_JOB),
    ]
    return "\n".join([*lines, *(line for job in JOBS.values() for line in _job(job))])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
