"""Messages name options by the command's flags. Python and QGIS say the same in their own names."""

import re
from collections.abc import Callable

from ..._common import marked, tr
from . import JOBS
from .schema import Job, Kind, Option

# Text in quotes is the user's own, and stays as it is.
_FLAG = re.compile(r'(?P<quoted>"[^"]*"|«[^»]*»)|(?<![\w-])--[a-z][a-z-]*[a-z](?![\w-])')
_COLUMN = r'"[^"]*=[^"]*"|«[^»]*=[^»]*»|(?:,?\w+=(?:COLUMN|СТОЛБЕЦ))+|[\w.]+=.*?(?=\.$| or | или )'
# A value that a message advises, or the one that it refuses.
_VALUE = r'-?\d+(?:\.\d+)?(?![\w,]|\.\d)|"[^"]*"|«[^»]*»|A,B|COLUMN|СТОЛБЕЦ|K\b|b,nu'
BUILT_IN_SOURCES = marked("Or the world's built-in sources")
# What a dialog shows for a choice. Scripts and models keep the choice's own name.
_CHOICES = {
    "shebalin": marked("Shebalin's, as published"),
    "allen": marked("Allen's, nearer to what was felt"),
    "standard": marked("as published (standard)"),
    "calibrated": marked("fitted to the record (calibrated)"),
    "average": marked("average"),
    "urals": marked("the Urals"),
    "kamchatka": marked("Kamchatka"),
    "kurils": marked("the Kurils"),
    "sakhalin": marked("Sakhalin"),
    "caucasus": marked("the Caucasus"),
    "dagestan": marked("Dagestan"),
    "north-caucasus": marked("the North Caucasus"),
    "baikal": marked("Baikal"),
    "increment": marked("increments in points"),
    "category": marked("soil categories"),
    "east-north": marked("x east, y north"),
    "north-east": marked("x north, y east"),
    "comma": marked("comma"),
    "point": marked("full stop"),
    "en": "English",
    "ru": "Русский",
    "crustal": marked("in the crust"),
    "interface": marked("on a subduction interface"),
    "rautian": marked("Rautian's"),
    "voronezh": marked("for the Voronezh massif"),
    "fit": marked("fitted to your pairs"),
    "settlements": marked("Settlements"),
    "catalogue": marked("Earthquake catalogue"),
    "sources": marked("Seismic sources"),
    "rates": marked("Recurrence matrix"),
    "events": marked("A mine's events"),
    "observations": marked("Observed intensities"),
    "earthquakes": marked("Past earthquakes with their losses"),
    "picks": marked("Picks"),
    "sensors": marked("Sensors"),
    "surveys": marked("Surveys of benchmarks"),
    "layers": marked("Velocity layers"),
    "workings": marked("Workings"),
    "points": marked("Places with a risk"),
}


def choice_label(choice: str) -> str:
    """A scale of magnitude is the same in every language."""
    return tr(_CHOICES[choice]) if choice in _CHOICES else choice


def with_keywords(message: str, job: Job) -> str:
    """``--magnitude-type K`` becomes ``magnitude_type="K"``."""

    def keyword(option: Option, value: str) -> str:
        if not value:
            return f"`{option.keyword}`"
        return (
            f"{option.keyword}={value}"
            if option.kind is Kind.NUMBER
            else f'{option.keyword}="{value}"'
        )

    return _renamed(message, job, keyword)


def with_labels(message: str, job: Job) -> str:
    """``--magnitude-type K`` becomes ``“Magnitude type”: K``."""

    def label(option: Option, value: str) -> str:
        if option.kind is Kind.LAYER and value in option.presets:
            return tr("“{label}”", label=_bare(tr(BUILT_IN_SOURCES)))
        name = tr("“{label}”", label=_bare(tr(option.label)))
        value = choice_label(value) if value in (*option.choices, *option.presets) else value
        return f"{name}: {value}" if value else name

    return _renamed(message, job, label)


def _bare(label: str) -> str:
    """Without its example, and the "Or" that ties it to the field above."""
    label = re.sub(r"^(Or|Или) |, (such as|например) .*", "", label)
    return label[:1].upper() + label[1:]


def _renamed(message: str, job: Job, name: Callable[[Option, str], str]) -> str:
    # Advice may be for the next job.
    options = {o.flag: o for each in (*JOBS.values(), job) for o in each.options}
    text, end = "", 0
    while found := _FLAG.search(message, end):
        text, end = text + message[end : found.start()], found.end()
        if found["quoted"] or found[0] not in options:
            text += found[0]
            continue
        option = options[found[0]]
        choices = "".join(rf"|{re.escape(each)}\b" for each in (*option.choices, *option.presets))
        pattern = _COLUMN if option.kind is Kind.FIELDS else _VALUE + choices
        value = re.compile(f" ({pattern})").match(message, end)
        text += name(option, value[1].strip('"«»') if value else "")
        end = value.end() if value else end
    return text + message[end:]
