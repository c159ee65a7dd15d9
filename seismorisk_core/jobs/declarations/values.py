"""Option values, checked against their declaration in the same words everywhere."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from ..._common import bad_input, tr
from .schema import Job, Kind, Option


def checked_options(job: Job, given: Mapping[str, Any]) -> dict[str, Any]:
    """A value for each of the job's options, from text or from Python's own types."""
    names = [option.name for option in job.options]
    # Python spells the option "from" as from_.
    given = {name.removesuffix("_"): value for name, value in given.items()}
    for name in given:
        if name not in names:
            raise bad_input(
                '{job} has no option "{name}". It has: {names}.',
                job=job.name,
                name=name,
                names=", ".join(names),
            )
    return {option.name: checked(option, given.get(option.name)) for option in job.options}


def checked(option: Option, value: Any) -> Any:
    if value is None or (isinstance(value, str) and not value.strip()):
        if option.required:
            raise bad_input(
                "{flag} is needed. {description}", flag=option.flag, description=option.description
            )
        return option.default
    if option.kind is Kind.NUMBER:
        result = _in_range(option, number(value, option.flag))
        if option.whole and result % 1:
            raise bad_input(
                "{flag} must be a whole number, not {result:g}.", flag=option.flag, result=result
            )
        return int(result) if option.whole else result
    if option.kind in (Kind.NUMBERS, Kind.EXTENT):
        return tuple(_in_range(option, number(item, option.flag)) for item in _items(value, option))
    if option.kind is Kind.NAMES:
        return tuple(str(item).strip() for item in _items(value, option))
    if option.kind is Kind.FIELDS:
        named = pairs(value, "=", option.flag, "population=POP_2021")
        return {role: _text(column, option) for role, column in named.items()}
    if option.kind is Kind.CHOICE:
        value = {",": "comma", ".": "point"}.get(str(value), value)
        for choice in option.choices:
            if choice.lower() == str(value).strip().lower():
                return choice
        raise bad_input(
            '{flag} "{value}" is not one of: {choices}.',
            flag=option.flag,
            value=value,
            choices=", ".join(option.choices),
        )
    if option.kind in (Kind.TEXT, Kind.COLUMN):
        is_pairs = isinstance(value, (Mapping, list, tuple)) and re.search(
            "[=:]", option.placeholder
        )
        return value if is_pairs else _text(value, option)
    if option.kind is Kind.FLAG and value not in (True, False):
        raise bad_input(
            "{flag} must be True or False, not {value!r}.", flag=option.flag, value=value
        )
    return value


def number(value: Any, where: str) -> float:
    try:
        result = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise bad_input(
            '{where}: "{value}" is not a number. Use digits and a decimal point.',
            where=where,
            value=value,
        )
    return result


def pairs(value: Any, sign: str, where: str, example: str) -> dict[str, Any]:
    """A mapping as it is, or from text such as ``a=40,b=60``, or from a list of such texts."""
    if isinstance(value, Mapping):
        return {str(key): item for key, item in value.items()}
    result: dict[str, Any] = {}
    for text in value if isinstance(value, (list, tuple)) else [value]:
        # A comma starts a new pair only before a key, since a column's name may hold one.
        for item in re.split(rf"[,;\n]\s*(?=[\w.-]+\s*{sign})", str(text).strip()):
            key, found, rest = (part.strip() for part in item.partition(sign))
            if not (key and found and rest):
                raise bad_input(
                    '{where}: "{item}" must be written like {example}.',
                    where=where,
                    item=item,
                    example=example,
                )
            if key in result:
                raise bad_input("{where}: {key} is given twice.", where=where, key=key)
            result[key] = rest
    return result


def _text(value: Any, option: Option) -> str:
    if value is None or (isinstance(value, Iterable) and not isinstance(value, str)):
        raise bad_input("{flag} must be text, not {value!r}.", flag=option.flag, value=value)
    return str(value)


def _items(value: Any, option: Option) -> Iterable[Any]:
    if isinstance(value, (Mapping, set, frozenset)):
        raise bad_input("{flag} must be a list, since its order matters.", flag=option.flag)
    if isinstance(value, str):
        return re.split("[,;]", value)
    return value if isinstance(value, Iterable) else [value]


def _in_range(option: Option, value: float) -> float:
    low, high = option.within
    if not low <= value <= high:
        wanted = tr("from {low:g} to {high:g}", low=low, high=high)
        if high == math.inf:
            wanted = tr("at least {low:g}", low=low)
        wanted = f"{wanted} {tr(option.unit)}".strip()
        raise bad_input(
            "{flag} must be {wanted}, not {value:g}.", flag=option.flag, wanted=wanted, value=value
        )
    return value
