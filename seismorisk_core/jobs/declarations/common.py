"""Options and roles that every job has."""

from dataclasses import replace
from math import inf

from ..._common.language import LANGUAGES
from .schema import Choice, Flag, Kind, Number, Option, Output, Text

POSITION = ("lon", "lat", "x", "y", "wkt")
TIME = ("time", "date", "year", "month", "day", "hour", "minute", "second")

_FIELD = Option("field", kind=Kind.FIELDS).described(
    "Other columns, as ROLE=COLUMN, ...",
    "Names the column that plays a role, as in population=POP_2021. May be given many times. For "
    "an input other than the main one, put its name first: sources.lon=X.",
)
_WAYS_OUT = (
    _FIELD,
    Option("crs", kind=Kind.CRS).described(
        "CRS of tables that have none",
        "The coordinate system of inputs that have none of their own, such as EPSG:28408, or a "
        ".prj or .wkt file.",
    ),
    Choice("axes", default="east-north", choices=("east-north", "north-east")).described(
        "Which way the columns x and y point",
        "Which way the columns x and y point. Russian survey grids are north-east.",
    ),
    Text("encoding", placeholder="NAME").described(
        "Encoding, such as windows-1251",
        "The encoding of the main input, and of others that are not UTF-8. Without it, it is "
        "detected.",
    ),
    Choice("decimal", choices=("comma", "point")).described(
        "Decimal mark in numbers such as 12,345",
        "The decimal mark, where a number such as 12,345 could be read in two ways. The signs , "
        "and . serve too.",
    ),
    Flag("day_first").described(
        "Dates such as 01/02/2024 start with the day",
        "Dates such as 01/02/2024 start with the day.",
    ),
    Flag("month_first").described(
        "Dates such as 01/02/2024 start with the month",
        "Dates such as 01/02/2024 start with the month.",
    ),
    Text("timezone", placeholder="ZONE").described(
        "Zone of times that have none, such as +07:00",
        "The zone of times that have none, in tables and in options: Asia/Novokuznetsk or +07:00. "
        "Without it, UTC. Files of results keep UTC; a mine's reports show this zone.",
    ),
    Text("where", placeholder="EXPRESSION").described(
        "Keep only the rows where",
        "Keeps only these rows of the main input, as in \"tag = 'Manual' AND residual_m < 30\".",
    ),
)
READING = tuple(replace(option, advanced=True) for option in _WAYS_OUT)
SKIP_INVALID = Flag("skip_invalid", advanced=True).described(
    "Go on without bad rows",
    "Goes on without the rows that would be refused, and lists them in skipped.csv.",
)
WRITING = (
    Text("title", advanced=True).described(
        "Title of the map", "The title of the map and the report."
    ),
    Flag("no_report", advanced=True).described(
        "Skip the report", "Skips the pictures, the report, the workbook, the DXF and the VTK."
    ),
)


WORKERS = Number("workers", within=(1, 1024), whole=True, advanced=True).described(
    "Number of threads",
    "How many threads do the work. Without it, one for each core. The numbers do not depend on it.",
)
SCHEDULER = Text(
    "scheduler", advanced=True, placeholder="ADDRESS", needs=("distributed",)
).described(
    "Address of a Dask scheduler",
    "Does the work on the Dask cluster at this address, such as tcp://10.0.0.5:8786. Its network "
    "must be one that you trust.",
)


BORDER_LINES = Output(
    "borders", "Borders and coasts", "`kind`: `border` or `coast` or `lake` or `boundary`."
)


def only(options: tuple[Option, ...], *names: str) -> tuple[Option, ...]:
    return tuple(option for option in options if option.name in names)


LANGUAGE = Choice("language", choices=LANGUAGES, advanced=True).described(
    "Language of the report and the maps",
    "The language of messages, legends, maps and the report. The names of layers and columns, and "
    "the values in them, stay the same. Without it, English.",
)
EVERY_JOB = (*READING, SKIP_INVALID, WORKERS, *WRITING, LANGUAGE)
SEED = Number("seed", default=0, within=(0, inf), whole=True, advanced=True).described(
    "Seed of the random numbers",
    "The seed of the random numbers. The same seed gives the same results.",
)
