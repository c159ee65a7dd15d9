"""A loss model from the tables of its TOML file, and back to text."""

import json
from collections.abc import Mapping
from dataclasses import fields
from math import inf
from typing import Any

from .._common import bad_input, tr
from .._common.checks import checked_number, checked_numbers, checked_table
from ..shaking import AllenEquation, IntensityEquation, Survey
from ._damage import BUILDING_TYPES, GRADES, DamageLaws
from ._model import MOST_SHIFT, Calibration, DeathRecord, LossModel, Terms, mix_from

_PAIRS = ("event_range", "mean_range", "magnitudes")
# Each key of the file, with its field and its limits.
_NUMBERS = {
    "injured_factor": ("injured_factor", 0, 1),
    "damage_shift": ("damage_shift", -MOST_SHIFT, MOST_SHIFT),
    "tau": ("tau", 0.05, 2),
    "least_depth": ("least_depth_km", 0, 200),
}


def model_from(tables: Mapping[str, Any]) -> LossModel:
    """A model from the contents of its TOML file. A misspelt key is refused, never ignored."""
    checked_table(
        tables,
        tr("the model"),
        "format",
        "name",
        "damage",
        "losses",
        "default_mix",
        "indoors",
        optional=("intensity", "calibration"),
    )
    damage = checked_table(tables["damage"], "damage", "sigma", "medians")
    medians = checked_table(damage["medians"], "damage.medians", *BUILDING_TYPES)
    losses = checked_table(tables["losses"], "losses", "killed", "injured", "repair_cost")
    indoors = checked_table(tables["indoors"], "indoors", "from_hour", "share")
    if not isinstance(tables["default_mix"], list):
        raise bad_input("default_mix must be written as [[default_mix]] tables.")
    mixes = [
        checked_table(m, "default_mix", "from_population", "shares") for m in tables["default_mix"]
    ]
    hours = checked_numbers(indoors["from_hour"], "indoors.from_hour", None, 24)
    rows = [checked_numbers(medians[k], f"damage.medians.{k}", GRADES, 20) for k in BUILDING_TYPES]
    return LossModel(
        name=str(tables["name"]),
        laws=DamageLaws(tuple(rows), checked_number(damage["sigma"], "damage.sigma")),
        killed=checked_numbers(losses["killed"], "losses.killed", GRADES, 1),
        injured=checked_numbers(losses["injured"], "losses.injured", GRADES, 1),
        repair_cost=checked_numbers(losses["repair_cost"], "losses.repair_cost", GRADES, 2),
        mix_populations=tuple(
            checked_number(m["from_population"], "from_population") for m in mixes
        ),
        mixes=tuple(mix_from(m["shares"], "default_mix.shares") for m in mixes),
        hours=hours,
        indoors=checked_numbers(indoors["share"], "indoors.share", len(hours), 1),
        calibration=_calibration(tables["calibration"]) if "calibration" in tables else None,
        **(_intensity(tables["intensity"]) if "intensity" in tables else {}),
    )


def _intensity(table: Any) -> dict[str, Any]:
    name = table.get("attenuation", "shebalin") if isinstance(table, Mapping) else "shebalin"
    if name not in ("shebalin", "allen"):
        raise bad_input('intensity.attenuation must be "shebalin" or "allen".')
    terms, more = ((), ()) if name == "allen" else (("b", "nu", "c"), ("absorption", "standing"))
    checked_table(
        table, "intensity", *terms, optional=("attenuation", "scatter", "least_depth", *more)
    )
    least_depth = checked_number(table.get("least_depth", 0), "intensity.least_depth", 200)
    scatter = checked_number(table.get("scatter", 0), "intensity.scatter", 2)
    if name == "allen":
        own = scatter if "scatter" in table else None
        return {"equation": AllenEquation(least_depth), "scatter": own}
    b, nu, c = (checked_number(table[key], f"intensity.{key}", 20, -20) for key in terms)
    standing = _facts(
        table.get("standing", IntensityEquation.standing), "intensity.standing", Survey
    )
    absorption = checked_number(table.get("absorption", 0), "intensity.absorption", 0.1)
    equation = IntensityEquation(b, nu, c, standing, least_depth, absorption=absorption)
    return {"equation": equation, "scatter": scatter}


def _calibration(table: Any) -> Calibration:
    has_tau = isinstance(table, Mapping) and "tau" in table
    own = (*_NUMBERS, "terms", "country_shifts") if has_tau else ("event_range", "countries")
    checked_table(table, "calibration", "shift", "factor", "fitted_on", *_PAIRS[1:], *own)
    values: dict[str, Any] = {
        key: tuple(sorted(checked_numbers(table[key], f"calibration.{key}", 2, 1e6)))
        for key in _PAIRS
        if key in table
    }
    if has_tau:
        for key, (name, least, most) in _NUMBERS.items():
            values[name] = checked_number(table[key], f"calibration.{key}", most, least)
        terms = checked_table(table["terms"], "calibration.terms", *vars(Terms()))
        values["terms"] = Terms(
            **{key: checked_number(terms[key], f"calibration.terms.{key}", 4, -4) for key in terms}
        )
        values["country_shifts"] = _by_country(table, "country_shifts", 4, -4)
    else:
        values["countries"] = _by_country(table, "countries")
    return Calibration(
        checked_number(table["shift"], "calibration.shift", MOST_SHIFT, -MOST_SHIFT),
        checked_number(table["factor"], "calibration.factor", 1 if has_tau else inf),
        fitted_on=_facts(table["fitted_on"], "calibration.fitted_on", DeathRecord),
        **values,
    )


def _by_country(table: Mapping[str, Any], key: str, *limits: float) -> dict[str, float]:
    if not isinstance(table[key], Mapping):
        raise bad_input("calibration.{key} must be a table of numbers by country.", key=key)
    return {
        code.upper(): checked_number(value, f"calibration.{key}.{code}", *limits)
        for code, value in table[key].items()
    }


def _facts(given: Any, where: str, kind: Any) -> Any:
    """The counts that a fit wrote, or else somebody's own words."""
    if not isinstance(given, Mapping):
        return str(given)
    checked_table(given, where, *(each.name for each in fields(kind)))
    values: dict[str, Any] = {}
    for each in fields(kind):
        value = given[each.name]
        if each.type is int:
            value = int(checked_number(value, f"{where}.{each.name}"))
        elif each.type is not str:
            value = tuple(value) if isinstance(value, list) else (value,)
        values[each.name] = value
    return kind(**values)


def _toml(value: Any) -> str:
    if isinstance(value, Survey | DeathRecord):
        return f"{{ {', '.join(f'{key} = {_toml(item)}' for key, item in vars(value).items())} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else f"{value:.12g}"


def model_text(model: LossModel) -> str:
    """The file of a fitted model."""
    lines = ["# A SeismoRisk loss model. Pass it as --model FILE.", "format = 1"]

    def add(heading: str, /, **values: Any) -> None:
        lines.extend([heading, *(f"{k} = {_toml(v)}" for k, v in values.items() if v is not None)])

    add("", name=model.name)
    if isinstance(equation := model.equation, AllenEquation):
        add(
            "\n[intensity]\n# No focus is taken above least_depth, in km.",
            attenuation="allen",
            scatter=model.scatter,
            least_depth=equation.least_depth_km,
        )
    elif equation:
        add(
            "\n[intensity]\n# I = b M - nu lg R + c. No focus is taken above least_depth, in km.",
            b=equation.b,
            nu=equation.nu,
            c=equation.c,
            absorption=equation.absorption or None,
            scatter=model.scatter,
            least_depth=equation.least_depth_km,
            standing=equation.standing,
        )
    if (fit := model.calibration) and fit.tau:
        add(
            "\n[calibration]\n"
            "# Shifts are points that are added to intensity in the damage laws. factor "
            "multiplies the shares\n# killed and injured, and injured_factor those injured "
            "besides. tau is the deviation of the term\n# that is common to one earthquake.",
            shift=fit.shift,
            factor=fit.factor,
            **{key: getattr(fit, name) for key, (name, *_) in _NUMBERS.items()},
        )
        add(
            "# The 80% range of recorded over predicted deaths in all.",
            mean_range=fit.mean_range,
            magnitudes=fit.magnitudes,
            fitted_on=fit.fitted_on,
        )
        add("\n[calibration.terms]", **vars(fit.terms))
        shifts = {_toml(code): shift for code, shift in fit.country_shifts.items()}
        add("\n[calibration.country_shifts]\n# Only for buildings that are assumed.", **shifts)
    elif fit:
        add(
            "\n[calibration]\n"
            "# shift is added to intensity in the damage laws. factor, times the country's own, "
            "multiplies\n# the shares killed and injured, up to those of the worst grade.",
            shift=fit.shift,
            factor=fit.factor,
        )
        add(
            "# The 80% ranges of recorded over predicted deaths: in one earthquake, and in all.",
            event_range=fit.event_range,
            mean_range=fit.mean_range,
            magnitudes=fit.magnitudes,
            fitted_on=fit.fitted_on,
        )
        add("\n[calibration.countries]", **{_toml(code): f for code, f in fit.countries.items()})
    add("\n[damage]", sigma=model.laws.sigma)
    add("\n[damage.medians]", **dict(zip(BUILDING_TYPES, model.laws.medians, strict=True)))
    add("\n[losses]", killed=model.killed, injured=model.injured, repair_cost=model.repair_cost)
    for least, mix in zip(model.mix_populations, model.mixes, strict=True):
        shares = {f"shares.{kind}": s for kind, s in zip(BUILDING_TYPES, mix, strict=True) if s}
        add("\n[[default_mix]]", from_population=least, **shares)
    add("\n[indoors]", from_hour=model.hours, share=model.indoors)
    return "\n".join(lines) + "\n"
