"""Checks of the values in a settings file, each naming its key."""

import math
from collections.abc import Mapping
from typing import Any

from .errors import InputError, bad_input
from .language import marked, tr


def checked_table(
    table: Any, where: str, *required: str, optional: tuple[str, ...] = ()
) -> Mapping[str, Any]:
    known = ", ".join(required + optional)
    if not isinstance(table, Mapping):
        raise bad_input("{where} must be a table with the keys {known}.", where=where, known=known)
    for key in table:
        if key not in required + optional:
            raise bad_input(
                '{where} has the unknown key "{key}". Its keys are {known}.',
                where=where,
                key=key,
                known=known,
            )
    for key in required:
        if key not in table:
            raise bad_input('{where} lacks "{key}".', where=where, key=key)
    return table


def checked_number(value: Any, where: str, most: float = math.inf, least: float = 0) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value) and least <= value <= most):
        if math.isinf(most):
            text = marked("{where} must be a number of {least:g} or more, not {value!r}.")
        else:
            text = marked("{where} must be a number from {least:g} to {most:g}, not {value!r}.")
        raise bad_input(text, where=where, least=least, most=most, value=value)
    return float(value)


def checked_numbers(
    values: Any, where: str, length: int | None, most: float, least: float = 0
) -> tuple[float, ...]:
    if not isinstance(values, list) or not values or len(values) != (length or len(values)):
        raise InputError(
            tr("{where} must be a list of {length} numbers.", where=where, length=length)
            if length
            else tr("{where} must be a list of some numbers.", where=where)
        )
    return tuple(checked_number(value, where, most, least) for value in values)
