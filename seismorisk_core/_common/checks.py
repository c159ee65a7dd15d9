"""Checks of the values in a settings file, each naming its key."""

import math
from collections.abc import Mapping
from typing import Any

from .errors import InputError


def checked_table(
    table: Any, where: str, *required: str, optional: tuple[str, ...] = ()
) -> Mapping[str, Any]:
    known = ", ".join(required + optional)
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table with the keys {known}.")
    for key in table:
        if key not in required + optional:
            raise InputError(f'{where} has the unknown key "{key}". Its keys are {known}.')
    for key in required:
        if key not in table:
            raise InputError(f'{where} lacks "{key}".')
    return table


def checked_number(value: Any, where: str, most: float = math.inf, least: float = 0) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value) and least <= value <= most):
        wanted = f"of {least:g} or more" if math.isinf(most) else f"from {least:g} to {most:g}"
        raise InputError(f"{where} must be a number {wanted}, not {value!r}.")
    return float(value)


def checked_numbers(
    values: Any, where: str, length: int | None, most: float, least: float = 0
) -> tuple[float, ...]:
    if not isinstance(values, list) or not values or len(values) != (length or len(values)):
        raise InputError(f"{where} must be a list of {length or 'some'} numbers.")
    return tuple(checked_number(value, where, most, least) for value in values)
