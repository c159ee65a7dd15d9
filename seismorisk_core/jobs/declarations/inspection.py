"""The jobs that show how a file would be read, and how two results differ."""

from dataclasses import replace

from . import fitting, location, mine, risk
from .common import EVERY_JOB, LANGUAGE, READING, only
from .schema import Choice, FileInput, Job, Kind, Output, TableInput, Text

_BY_NAME = {
    option.name: option
    for job in (*location.JOBS, *mine.JOBS, *risk.JOBS)[::-1]
    for option in (*job.inputs, *job.options)[::-1]
    if option.kind is Kind.LAYER
}
# The kinds of table, each as the input that takes it.
KINDS = {
    "settlements": risk.SETTLEMENTS,
    "catalogue": risk.CATALOGUE,
    "sources": _BY_NAME["sources"],
    "rates": _BY_NAME["rates"],
    "events": mine.EVENTS,
    "observations": fitting.OBSERVATIONS,
    "earthquakes": fitting.EARTHQUAKES,
    **{
        name: _BY_NAME[name]
        for name in ("picks", "sensors", "surveys", "layers", "workings", "points")
    },
}

_INSPECT = Job(
    "inspect",
    "See how a file would be read",
    "Tables",
    "Show how a file would be read, and each problem in it.",
    "Shows the encoding and the separator, which column plays which role and in what unit, the "
    "first rows as they are understood, and each problem. It writes nothing.",
    TableInput(
        "file",
        roles=tuple(dict.fromkeys(role for option in KINDS.values() for role in option.roles)),
    ).described("Table or layer", "Any input of any job."),
    (
        Choice("kind", choices=tuple(KINDS)).described(
            "Read it as", "What the table holds. Without it, the kind that its columns fit best."
        ),
        *(replace(option, advanced=False) for option in READING),
        LANGUAGE,
    ),
    (),
    writes=False,
)
_COMPARE = Job(
    "compare",
    "Compare two results",
    "Tables",
    "Two plans, hazards, models or shifts, side by side and as a difference.",
    "Takes two results of one risk, scenario, plan or mine job. Gives both maps on one scale, the "
    "change in each place or block, and the inputs and options that differ.",
    FileInput("before", required=True, folder=True, placeholder="BEFORE").described(
        "Folder of the first result", "The folder that a job wrote."
    ),
    (
        FileInput("after", required=True, folder=True, placeholder="DIR").described(
            "Folder of the second result", "The folder of another run of that job."
        ),
        Text("value", placeholder="COLUMN", advanced=True).described(
            "Column to compare", "Without it, the one that the job's map shows."
        ),
        *only(EVERY_JOB, "title", "no_report", "language"),
    ),
    (
        Output(
            "changes",
            "The change",
            "Each place's or block's value `before` and `after`, and its `change`.",
        ),
        Output("differences", "What differs between the two runs", "`option`, `before`, `after`."),
    ),
)
JOBS = (_INSPECT, _COMPARE)
