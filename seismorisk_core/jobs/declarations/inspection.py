"""The job that shows how a file would be read."""

from dataclasses import replace

from . import fitting, location, mine, risk
from .common import LANGUAGE, READING
from .schema import Choice, Job, Kind, TableInput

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
JOBS = (_INSPECT,)
