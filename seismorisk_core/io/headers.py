"""Which column plays which role, and in what unit."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from .._common import bad_input, marked, tr
from .._common.resources import RESOURCES
from .building_types import names_a_type, share_roles
from .numbers import parse_numbers

_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[,/](.*))\s*")
_LEVEL = re.compile(r"(?i)(rate|period|poe)[-_ ]\d\S*$")
OFFSET = re.compile(r"(?i)(?:utc|gmt) ?([-+−] ?\d\d?(?::\d\d)?)")
_TWINS = str.maketrans("авс", "abc")
_LONGEST = 60
_IN_PLACE_OF = {"energy": "lg_energy", "z": "down"}
_SCALE = re.compile(
    r"(?<![^\W_])(mw[wcbrp]?|ms|mb|mlh|mpsp|ml|k([sprfcфл]|эн|ф\d\d)?|kлacc|class)(?![^\W_])"
)
_AS_LATIN = str.maketrans("кмрсав", "kmpcab")
_TIMES = re.compile(r"(?:[x×*·]_?)?(?:10_?([1-9])|1e([1-9])|(тыс|thousands?)|(млн|millions?))_(.+)")
_SAYS = {"lg_energy": r"(?i)(?<![a-z])(lg|log)(?![a-df-z])", "down": r"(?i)depth|down|глуб"}
_BY_OFFSET = marked("offset as in the header")
# The first unit of each table in headers.toml, which ``unit_of`` shows.
_USUAL_UNITS = (
    marked("deg"),
    marked("m"),
    marked("km"),
    marked("m2"),
    marked("people"),
    marked("points"),
    marked("mm"),
    marked("j"),
    marked("m/s"),
    marked("1/year"),
    marked("mm/year"),
)


@dataclass(frozen=True)
class Column:
    """A column in a role. Its values times ``factor`` are in the role's own unit."""

    name: str
    unit: str = ""
    factor: float = 1.0
    unit_is_known: bool = True
    holds_numbers: bool = False
    # Why it cannot be used. That matters only if the role is read.
    problem: str = ""
    # By --field.
    is_named: bool = False


@cache
def _known() -> dict[str, Any]:
    return tomllib.loads((RESOURCES / "headers.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A header in the form in which headers are compared."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е").replace("\u200b", "")
    return re.sub(r"[\s_.,^−«»“”-]+", "_", text).strip("_")


def split_unit(header: str) -> tuple[str, str]:
    """``Depth (m)`` as ("depth", "m")."""
    match = _WITH_UNIT.fullmatch(header.strip())
    return (plain(match[1]), plain(match[2] or match[3] or "")) if match else (plain(header), "")


def find_column(frame: pd.DataFrame, name: str, label: str, option: str) -> str:
    """The column that the user named, in any case and in either alphabet's A, B and C."""
    for same in (str, plain, lambda text: plain(text).translate(_TWINS)):
        found = [header for header in frame.columns if same(header) == same(name)]
        if len(found) == 1:
            return found[0]
    # A row of units has added to its header.
    if len(found := [header for header in frame.columns if header.startswith(f"{name} (")]) == 1:
        return found[0]
    raise bad_input(
        '{label}: there is no column "{name}", which {option} names. {columns}',
        label=label,
        name=name,
        option=option,
        columns=list_columns(frame),
    )


def has_column(frame: pd.DataFrame, name: str) -> bool:
    return plain(name) in map(plain, frame.columns)


def list_columns(frame: pd.DataFrame) -> str:
    names = list(frame.columns)
    listed = (", ".join(names[:30]) or tr("none")) + (", …" if names[30:] else ".")
    return tr("Its columns are: {names}", names=listed)


def is_known(header: str) -> bool:
    """Whether it could be the header of some role, with no unknown unit."""
    if len(header) > _LONGEST:
        return False
    stem = _stem_and_unit(header, "share_a")[0]
    is_type = names_a_type(stem) and not _with_unit(header, "share_a").problem
    # Where the separator is wrong, the rest of the line would pass for a unit.
    plausible = (c for role in _roles_of(header) if not (c := _with_unit(header, role)).problem)
    return bool(
        _LEVEL.match(header)
        or is_type
        or any(c.unit in _all_units() or not c.unit for c in plausible)
    )


def is_unit(text: str) -> bool:
    """As in "cm" or "[м]"."""
    return plain(text.strip("()[] ")) in _all_units()


def holds_numbers(header: str) -> bool:
    return any(map(_is_numeric, _roles_of(header)))


def _is_numeric(role: str) -> bool:
    return _known()["roles"][role].get("units") not in (None, "zone")


@lru_cache(maxsize=4096)
def _roles_of(header: str) -> tuple[str, ...]:
    text = plain(header)
    if not any(map(str.isalpha, text)):
        return ()
    near = {role for name, role in _names() if text.startswith(name)}
    return tuple(role for role in sorted(near) if _fits(header, role) or _fits(header, role, "or"))


@cache
def _all_units() -> set[str]:
    return {unit for table in _known()["units"].values() for unit in table}


@cache
def _names() -> list[tuple[str, str]]:
    return [
        (name, role)
        for role, entry in _known()["roles"].items()
        for name in (role, *entry["names"], *entry.get("or", ()))
    ]


def assign_roles(
    frame: pd.DataFrame,
    roles: Iterable[str],
    named: Mapping[str, str],
    label: str,
    taken: Iterable[str] = (),
) -> dict[str, Column]:
    """The column for each role that has one.

    ``named`` are those that the user chose, and ``taken`` those that serve something else.
    """
    roles = tuple(roles)
    chosen = {role: find_column(frame, name, label, "--field") for role, name in named.items()}
    for role, other in (("energy", "lg_energy"), ("z", "down")):
        # A header that says lg E, or depth, holds even for a column that is named otherwise.
        header = chosen.get(role, "")
        if other in roles and other not in chosen and header:
            says = _has([header], other, "or") or re.search(_SAYS[other], header)
            # Negative depths that are named as z are heights indeed.
            if says and not (
                role == "z" and np.nanmedian([*parse_numbers(frame[header][:999])[0], 0]) < 0
            ):
                chosen[other] = chosen.pop(role)
    free = [header for header in frame.columns if header not in (*chosen.values(), *taken)]
    shares = share_roles(
        {header: _stem_and_unit(header, "share_a")[0] for header in (*free, *chosen.values())}
    )
    is_result = any(name in frame.columns for name in _known()["results"])
    columns = {}
    for role in (role for role in roles if _IN_PLACE_OF.get(role) not in chosen or role in chosen):
        if role in chosen:
            columns[role] = _as_named(chosen[role], role)
            continue
        fits = [
            h
            for h in free
            if shares.get(h) == role or (not role.startswith("share_") and _fits(h, role))
        ]
        # "h" beside minutes is the hour, and no depth.
        hours = [
            h for h in free if plain(h) == "h" and _has(free, "minute") and not _has(free, "hour")
        ]
        fits = fits or [h for h in free if (role == "hour" if h in hours else _fits(h, role, "or"))]
        if not fits:
            continue
        if is_result and role in fits:
            fits = [role]
        columns[role] = first = _with_unit(fits[0], role)
        rivals = [
            h
            for h in fits[1:]
            if _with_unit(h, role).factor != first.factor or not _same(frame[h], frame[fits[0]])
        ]
        if rivals and not _known()["roles"][role].get("label"):
            problem = tr(
                'the columns "{first}" and "{second}" could both be {role}. Choose one with '
                "--field {role}=COLUMN.",
                first=fits[0],
                second=rivals[0],
                role=role,
            )
            columns[role] = replace(first, problem=problem)
    return {
        role: replace(column, holds_numbers=_is_numeric(role)) for role, column in columns.items()
    }


def _same(first: pd.Series, second: pd.Series) -> bool:
    if first.equals(second):
        return True
    left, right = (pd.to_numeric(column, errors="coerce") for column in (first, second))
    return bool(((left - right).abs() <= 1e-12 * left.abs()).all())


def _units(role: str) -> Mapping[str, float]:
    return _known()["units"].get(_known()["roles"][role].get("units"), {})


def _stem_and_unit(header: str, role: str) -> tuple[str, str]:
    stem, unit = split_unit(header)
    if not unit:
        for suffix in sorted(_units(role), key=len, reverse=True):
            if stem.endswith(f"_{suffix}"):
                return stem.removesuffix(f"_{suffix}"), suffix
    return stem, unit


def _fits(header: str, role: str, key: str = "names") -> bool:
    names = (role, *_known()["roles"][role].get(key, ()))
    return split_unit(header)[0] in names or _stem_and_unit(header, role)[0] in names


def _has(headers: Iterable[str], role: str, key: str = "names") -> bool:
    return any(_fits(header, role) or _fits(header, role, key) for header in headers)


def plays(header: str, roles: Iterable[str]) -> bool:
    """Whether it is the header of one of these."""
    return any(_has([header], role, "or") for role in roles)


def scale_of_header(header: str) -> str:
    """The scale of magnitude that a header names, such as "Mw" in "Magnitude (Mw)", or ""."""
    if not (found := _SCALE.search(plain(header).translate(_AS_LATIN))):
        return ""
    word = found[1]
    return {"ms": "Ms", "mlh": "Ms", "mb": "mb", "mpsp": "mb", "ml": "ML"}.get(
        word, "Mw" if word.startswith("mw") else "K"
    )


def _as_named(header: str, role: str) -> Column:
    """The user may name any header, so its unit is looked for anywhere in it."""
    column, units = _with_unit(header, role), _units(role)
    if not column.unit:
        apart = re.sub(r"(?<=[a-zа-я])(?=[KMGКМГ][JД])|(?=(km|км)$)", "_", header)
        words = "_" + re.sub(r"[()\[\]]", "_", plain(apart)).partition("_")[2] + "_"
        if found := [unit for unit in units if f"_{unit}_" in words and units[unit] != 1]:
            column = Column(header, unit := max(found, key=len), units[unit])
    if (
        units
        and role != "lg_energy"
        and re.search(r"[x×*·] ?10[\^⁻³⁴⁵⁶⁹]", header)
        and column.factor == 1
    ):
        text = marked(
            'the header "{header}" may mean either a product or a quotient. Put the unit into '
            'brackets, as in "{role} (10^3 {unit})".'
        )
        return Column(header, problem=tr(text, header=header, role=role, unit=next(iter(units))))
    return replace(column, problem="", unit_is_known=not column.problem, is_named=True)


def _with_unit(header: str, role: str) -> Column:
    unit, units = _stem_and_unit(header, role)[1], _units(role)
    # A year, as in "Population (2021)", is a remark and no unit; so is the 2 of a repeated header.
    if not unit or re.fullmatch(r"(19|20)\d\d(_г)?|\d", unit):
        return Column(header)
    if "utc" in units and OFFSET.search(header):
        return Column(header, _BY_OFFSET)
    if role == "energy" and re.search("mJ|мДж", header):
        return Column(header, unit, 1e-3)
    if unit in units or _known()["roles"][role].get("units") in ("any", None):
        return Column(header, unit, units.get(unit, 1.0))
    if (
        (times := _TIMES.fullmatch(unit))
        and times[5] in units
        and "-" not in header
        and "⁻" not in header
    ):
        power = int(times[1] or times[2] or (3 if times[3] else 6))
        return Column(header, unit, units[times[5]] * 10**power)
    return Column(
        header,
        problem=tr(
            'in the column "{header}", "{unit}" is not a known unit of {role}. Write one of: '
            '{units}. To take the numbers as they are, give --field "{role}={header}".',
            header=header,
            unit=unit,
            role=role,
            units=", ".join(name.replace("_", " ") for name in units),
        ),
    )


def unit_of(role: str, column: Column) -> str:
    """For people: the unit in the header, or the one that is taken where it has none."""
    if column.problem or not column.unit_is_known:
        return "?"
    if column.unit == _BY_OFFSET:
        return tr(_BY_OFFSET)
    if not column.unit:
        usual = (
            marked("scaled to a whole")
            if role.partition("_")[0] == "share"
            else next(iter(_units(role)), "")
        )
        return tr("{unit} (assumed)", unit=tr(usual)) if usual else ""
    unit = column.unit.replace("_", " ")
    return unit if column.factor == 1 else f"{unit} (× {column.factor:g})"
