"""Messages name options by the command's flags. Python and QGIS say the same in their own names."""

import re
from collections.abc import Callable

from ..._common import tr
from . import JOBS
from .schema import Job, Kind, Option

# Text in quotes is the user's own, and stays as it is.
_FLAG = re.compile(r'(?P<quoted>"[^"]*"|«[^»]*»)|(?<![\w-])--[a-z][a-z-]*[a-z](?![\w-])')
_COLUMN = r'"[^"]*=[^"]*"|«[^»]*=[^»]*»|(?:,?\w+=(?:COLUMN|СТОЛБЕЦ))+|[\w.]+=.*?(?=\.$| or | или )'
# A value that a message advises, or the one that it refuses.
_VALUE = r'-?\d+(?:\.\d+)?(?![\w,]|\.\d)|"[^"]*"|«[^»]*»|A,B|COLUMN|СТОЛБЕЦ|K\b|b,nu'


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
        name = tr("“{label}”", label=tr(option.label))
        return f"{name}: {value}" if value else name

    return _renamed(message, job, label)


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
        choices = "".join(rf"|{re.escape(choice)}\b" for choice in option.choices)
        pattern = _COLUMN if option.kind is Kind.FIELDS else _VALUE + choices
        value = re.compile(f" ({pattern})").match(message, end)
        text += name(option, value[1].strip('"«»') if value else "")
        end = value.end() if value else end
    return text + message[end:]
