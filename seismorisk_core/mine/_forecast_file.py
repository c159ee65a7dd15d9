"""forecast.toml: a fitted forecast with its back-test, and the mine's decay curves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .._common import bad_input, tr
from .._common.checks import checked_table
from ._forecast import AGES_DAYS, RATE_DAYS, SIZES, Forecast, Target
from ._forecast_trial import Skill
from ._reentry import Decay

_NUMBERS = ("above", "share", "usual_moment", "mean_rate", "mean_ratio", "shape")
_KINDS = ("events", "blasts")


@dataclass(frozen=True)
class Fitted:
    """``until`` is the last event that the fit saw. ``decays`` are after "events" and "blasts"."""

    model: Forecast
    until: np.datetime64
    skill: Skill | None
    decays: Mapping[str, Decay]


def _lines(values: Mapping[str, Any]) -> list[str]:
    return [
        f"{key} = {str(value).lower() if isinstance(value, bool) else repr(float(value))}"
        for key, value in values.items()
    ]


def forecast_text(fitted: Fitted) -> str:
    """In English, with every digit."""
    model = fitted.model
    lines = ["# A mine's forecast, fitted by SeismoRisk. Pass it as --forecast.", "format = 1"]
    lines += [f'until = "{fitted.until}Z"', "", "# Joules, hours and metres.", "[target]"]
    lines += [*_lines(vars(model.target)), "", "[model]"]
    lines += _lines({name: getattr(model, name) for name in _NUMBERS})
    lines.append(f"# The rate of large events, and then of all by size, over {RATE_DAYS} days.")
    lines.append(f"rates = {model.rates.tolist()}")
    lines += ["# Which events, their fading in days, their blur in plan and in height, a weight."]
    lines.append("terms = [")
    for size, age, *rest in model.terms.tolist():
        lines.append(f'  ["{SIZES[int(size)]}", {AGES_DAYS[int(age)]}, {str(rest)[1:]},')
    lines.append("]")
    if fitted.skill:
        lines += ["", "[backtest]", *_lines(vars(fitted.skill))]
    for kind, decay in fitted.decays.items():
        lines += ["", f"[reentry.{kind}]", *_lines(vars(decay))]
    return "\n".join(lines) + "\n"


def _filled(kind: Any, table: Any, name: str, signed: bool = False) -> Any:
    values = checked_table(table, name, *(entry.name for entry in fields(kind)))
    for entry in fields(kind):
        value = values[entry.name]
        if entry.type is not bool or not isinstance(value, bool):
            _number(value, f"{name}.{entry.name}", signed)
    return kind(**values)


def _number(value: Any, key: str, signed: bool = False) -> float:
    if type(value) not in (int, float) or not math.isfinite(value) or (value < 0 and not signed):
        raise bad_input("{key} must be a number, not {value!r}.", key=key, value=value)
    return float(value)


def fitted_from(tables: Mapping[str, Any]) -> Fitted:
    keys = "format", "until", "target", "model"
    checked_table(tables, tr("the forecast"), *keys, optional=("backtest", "reentry"))
    own = checked_table(tables["model"], "model", *_NUMBERS, "rates", "terms")
    numbers = {name: _number(own[name], f"model.{name}") for name in _NUMBERS}
    target = _filled(Target, tables["target"], "target")
    curves = checked_table(tables.get("reentry", {}), "reentry", optional=_KINDS)
    decays = {kind: _filled(Decay, table, f"reentry.{kind}") for kind, table in curves.items()}
    try:
        until = np.datetime64(str(tables["until"]).removesuffix("Z"), "us")
        rates = np.array(own["rates"], float).reshape(2 * len(RATE_DAYS))
        rows = [
            (SIZES.index(size), AGES_DAYS.index(age), *rest) for size, age, *rest in own["terms"]
        ]
        terms = np.array(rows, float).reshape(len(rows), 5)
        positive = [*terms[:, 2:].ravel(), rates.sum(), len(terms), target.edge, target.hours]
        positive += [value for name, value in numbers.items() if name != "usual_moment"]
        positive += [v for d in decays.values() for v in (d.p, d.background, d.energy)]
        if not (np.isfinite(positive).all() and min(positive) > 0 and rates.min() >= 0):
            raise ValueError
    except (ValueError, TypeError) as error:
        raise bad_input("it has been changed, and is no forecast now. Fit it again.") from error
    skill = _filled(Skill, tables["backtest"], "backtest", True) if "backtest" in tables else None
    return Fitted(Forecast(target, rates=rates, terms=terms, **numbers), until, skill, decays)
