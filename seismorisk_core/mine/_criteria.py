"""The criteria: every number that a mine revises, with the method's starting values."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from .._common import InputError, bad_input, marked, tr
from .._common.checks import checked_table

DANGEROUS = 4
VERDICTS = (
    marked("background"),
    marked("not dangerous"),
    *[marked("stressed, not dangerous")] * 2,
    *[marked("dangerous")] * 2,
)


def _entry(default: Any, key: str, note: str, length: int = 0) -> Any:
    return field(default=default, metadata={"key": key, "note": note, "length": length})


@dataclass(frozen=True)
class Criteria:
    """Each field knows its ``section.key`` in criteria.toml."""

    edge: float = _entry(100.0, "blocks.edge", "A block's edge in metres; usually 60 to 150.")
    origin: tuple[float, ...] = _entry((0.0, 0.0, 0.0), "blocks.origin", "A corner of the grid.", 3)
    window: float = _entry(30.0, "blocks.window", "T, in days; usually 15 to 90.")
    e_min: float = _entry(
        70.0, "blocks.e_min", "Events count while their faded energy is above this."
    )
    e_k: float = _entry(100.0, "blocks.e_k", "The unit of energy in Benioff strain D.")
    e_cr: float = _entry(
        1e4, "blocks.e_cr", "The top of the fit of b, and the least event with a danger zone."
    )
    b_events: float = _entry(10, "slope.events", "A fit of b needs this many events in its range,")
    b_energies: float = _entry(3, "slope.energies", "and this many different energies.")
    b_range: tuple[float, ...] = _entry((0.3, 2.0), "slope.range", "b is kept within this.", 2)
    b_default: float = _entry(1.0, "slope.default", "b where even the whole mine gives no fit.")
    f_limits: tuple[float, ...] = _entry(
        (10.0, 100.0, 200.0, 400.0, 800.0), "levels.f", "Levels 1 to 5 start at these F,", 5
    )
    energy_limits: tuple[float, ...] = _entry(
        (1e3, 5e3, 1e4, 1.5e4, 3e4), "levels.energy", "or with an event above these.", 5
    )
    plan_f_limits: tuple[float, ...] = _entry(
        (), "levels.plan_f", "The same for columns (--plan). Empty: as for cubes.", 5
    )
    plan_energy_limits: tuple[float, ...] = _entry((), "levels.plan_energy", "", 5)
    large: float = _entry(
        1e4, "backtest.large", "An alarm is meant to come before events above this."
    )
    heading_length: float = _entry(
        50.0, "headings.length", "A block's length along the route, in metres,"
    )
    heading_width: float = _entry(50.0, "headings.width", "and its width and height.")
    heading_window: float = _entry(7.0, "headings.window", "In days.")
    heading_e_min: float = _entry(30.0, "headings.e_min", "Events above this count.")
    heading_counts: tuple[float, ...] = _entry(
        (3, 10), "headings.counts", "Level 2 from the first count, level 3 above the second,", 2
    )
    heading_energies: tuple[float, ...] = _entry(
        (1e3, 1e4), "headings.energy", "or with an event above these.", 2
    )
    zone_factor: float = _entry(
        1.5, "zones.factor", "radius = factor E^(1/3) + location error, in metres."
    )
    zone_errors: tuple[float, ...] = _entry(
        (15.0, 30.0), "zones.errors", "The error inside the contour of the sensors, and outside.", 2
    )
    slowed_share: float = _entry(
        0.3, "subsidence.slowed", "A benchmark has slowed under this share of its earlier rate."
    )

    def __post_init__(self) -> None:
        for entry in fields(self):
            key, values = entry.metadata["key"], np.atleast_1d(getattr(self, entry.name))
            if entry.name == "origin":
                continue
            if np.any(values < 0) or (np.any(values == 0) and entry.name != "zone_errors"):
                raise bad_input("{key} must be above 0.", key=key)
            if np.any(np.diff(values) < 0) or (len(values) == 5 and np.any(np.diff(values) == 0)):
                raise bad_input(
                    "{key} must rise, and {values} does not.", key=key, values=values.tolist()
                )
        if self.e_min >= self.e_cr:
            raise bad_input(
                "e_min ({e_min:g} J) must be less than e_cr ({e_cr:g} J), since b is fitted "
                "between them.",
                e_min=self.e_min,
                e_cr=self.e_cr,
            )
        if self.heading_e_min >= self.heading_energies[0]:
            raise bad_input("headings.e_min must be less than headings.energy.")
        if self.b_energies < 2 or self.slowed_share >= 1:
            raise bad_input("slope.energies must be 2 or more, and subsidence.slowed under 1.")

    def limits(self, plan: bool) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The limits of F and of energy, for columns or for cubes."""
        if not plan:
            return self.f_limits, self.energy_limits
        return self.plan_f_limits or self.f_limits, self.plan_energy_limits or self.energy_limits


def criteria_values(tables: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that a criteria file sets. A misspelt key is refused, never ignored."""
    sections: dict[str, dict[str, Any]] = {}
    for entry in fields(Criteria):
        section, key = entry.metadata["key"].split(".")
        sections.setdefault(section, {})[key] = entry
    checked_table(tables, tr("the criteria"), "format", optional=tuple(sections))
    values = {}
    for section, entries in sections.items():
        for key, value in checked_table(
            tables.get(section, {}), section, optional=tuple(entries)
        ).items():
            entry, length = entries[key], entries[key].metadata["length"]
            items = value if isinstance(value, list) else [value]
            fits = isinstance(value, list) == bool(length) and len(items) in (
                length or 1,
                len(entry.default) if length else 1,
            )
            if not fits or not all(
                type(item) in (int, float) and math.isfinite(item) for item in items
            ):
                raise InputError(_wrong_shape(entry.metadata["key"], length, value))
            values[entry.name] = tuple(map(float, items)) if length else float(value)
    return values


def _wrong_shape(key: str, length: int, value: Any) -> str:
    if length:
        return tr(
            "{key} must be a list of {n} numbers, not {value!r}.", key=key, n=length, value=value
        )
    return tr("{key} must be a number, not {value!r}.", key=key, value=value)


def criteria_text(
    criteria: Criteria, heading: str, evidence: Mapping[str, str] | None = None
) -> str:
    """The criteria as TOML, in English. ``evidence`` adds a comment to the fields that it names."""

    def comment(text: str) -> list[str]:
        return textwrap.wrap(text, 98, initial_indent="# ", subsequent_indent="# ")

    lines = [*comment(f"SeismoRisk mine criteria. Energies are in joules. {heading}"), "format = 1"]
    for entry in fields(criteria):
        section, key = entry.metadata["key"].split(".")
        if f"[{section}]" not in lines:
            lines += ["", f"[{section}]"]
        value = getattr(criteria, entry.name)
        text = ", ".join(repr(float(item)).removesuffix(".0") for item in np.atleast_1d(value))
        lines += comment(entry.metadata["note"]) + comment((evidence or {}).get(entry.name, ""))
        lines.append(f"{key} = [{text}]" if entry.metadata["length"] else f"{key} = {text}")
    return "\n".join(lines) + "\n"
