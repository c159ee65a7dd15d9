"""Buildings as a cadastre or OpenStreetMap gives them."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ... import risk
from ..._common import InputError, bad_input, count, percent, rounded, some_of, tr
from ..._common.arrays import Bools, Floats, Ints
from ..._common.globe import KM_PER_DEGREE
from ..._common.resources import RESOURCES
from ...io.settings import read_settings
from ...io.table import Table
from ...risk import BUILDING_TYPES
from .._engine import Run, assume, warn
from ._settlements import Places, Settlements, building_type, located, mix_option

RULES_FILE = "building_rules.toml"


@dataclass(frozen=True)
class Buildings(Settlements):
    """``population`` is such that, times the share indoors, it gives the people inside.

    ``occupants`` are those inside when it is full, and ``time_share`` is how much of the time
    they are. The hazard meets each at a point; ``footprints`` are their shapes on the globe.
    """

    occupants: Floats
    time_share: Floats
    is_home: Bools
    uses: np.ndarray
    floor_area: Floats
    addresses: list[str]
    footprints: np.ndarray
    rules_text: str

    @property
    def city_people(self) -> Floats:
        return 0 * self.population

    @property
    def columns(self) -> dict[str, Any]:
        """A mix goes by its commonest type."""
        kinds = np.array(BUILDING_TYPES, object)[self.shares.argmax(axis=1)]
        people = {"occupants": self.occupants, "time_share": self.time_share}
        return {"type": kinds, "type_source": self.mix_source, "use_class": self.uses, **people}


def read_buildings(
    run: Run[Any], table: Table, indoors: float, hour: float | None = None
) -> Buildings:
    where, (rules, text) = run.positions(table), _read_rules(run)
    points = replace(where, shapes=shapely.points(where.lon, where.lat))
    places: Places = located(run, _without_percent_wear(table), points)
    storeys = _storeys(table)
    area = _floor_area(table, where.shapes, where.lat, storeys, rules)
    shares, source = _types(run, table, rules, storeys)
    use = _uses(table, rules)
    uses = [*rules.uses, risk.Use((), "home")]
    is_home = np.array([each.square_metres is None for each in uses])[use]
    room = np.array([each.square_metres or rules.resident_m2 for each in uses])[use]
    occupants = _occupants(run, table, area / room, is_home, rules)
    presence = np.array([each.presence(hour) for each in uses])[use]
    share, cut = risk.time_inside(occupants, is_home, presence, indoors, hour is not None)
    _tell_of_time(occupants, is_home, share, cut)
    return Buildings(
        **vars(places),
        population=occupants * share / (indoors or 1),
        shares=shares,
        mix_source=source,
        is_unlisted=np.zeros(len(table), bool),
        occupants=occupants,
        time_share=share,
        is_home=is_home,
        uses=np.array([each.name for each in uses], object)[use],
        floor_area=area,
        addresses=_addresses(table),
        footprints=where.shapes,
        rules_text=text,
    )


def _read_rules(run: Run[Any]) -> tuple[risk.Rules, str]:
    given = run.options.rules
    path = RESOURCES / "models/buildings.toml" if given is None else Path(given).expanduser()
    path = path / RULES_FILE if path.is_dir() else path
    tables, text = read_settings(path)
    if given is not None:
        run.read_file("rules", path)
    assume("[ours] Types and occupants follow the rules in {file}.", file=RULES_FILE)
    try:
        return risk.rules_from(tables), text
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error


def _without_percent_wear(table: Table) -> Table:
    """A cadastre's wear is in per cent, and ours in points."""
    if "wear" not in table or not (
        table.columns["wear"].problem or _first_numbers(table, "wear").max(initial=0) > 3
    ):
        return table
    table.warn(
        '{label}: "{name}" is not in points from 0 to 3, and was not used.',
        name=table.columns["wear"].name,
    )
    return replace(table, columns={r: c for r, c in table.columns.items() if r != "wear"})


def _first_numbers(table: Table, role: str, pattern: str = r"(\d+(?:[.,]\d+)?)") -> Floats:
    """From cells such as "5 эт.", "2;3" and "1975-05"; 0 where there is none."""
    codes, cells = pd.factorize(table.text(role))
    found = pd.Series(cells, dtype=object).str.extract(pattern)[0].fillna("0").astype(str)
    return found.str.replace(",", ".").to_numpy(float)[codes]


def _storeys(table: Table) -> Floats:
    storeys = _first_numbers(table, "storeys")
    table.refuse(storeys > 170, "storeys", "is more storeys than any building has.")
    return np.where(storeys > 0, storeys, np.nan)


def _floor_area(
    table: Table, shapes: np.ndarray, lat: Floats, storeys: Floats, rules: risk.Rules
) -> Floats:
    role = "building_area" if "building_area" in table else "floor_area"
    given = table.numbers(role, 0, required=False)
    footprint = shapely.area(shapes) * (1000 * KM_PER_DEGREE) ** 2 * np.cos(np.radians(lat))
    is_made = ~(given > 0) & (footprint > 0)
    if is_made.any():
        assume(
            "Where no floor area is given, it is {share:g} of the footprint, times the storeys.",
            share=rules.floor_share,
        )
    if lacking := int(np.sum(is_made & np.isnan(storeys))):
        table.warn(
            "{label}: the storeys of {buildings} are not known; 1 was used.",
            buildings=count(lacking, "building"),
        )
    made = rules.floor_share * footprint * np.nan_to_num(storeys, nan=1)
    return np.where(is_made, made, np.where(given > 0, given, np.nan))


def _by_rule(cells: pd.Series, rules: Any) -> Ints:
    codes, texts = pd.factorize(cells)
    return np.array([risk.first_rule(rules, text) for text in texts], int)[codes]


def _counted(cells: pd.Series) -> str:
    found = Counter(cells).most_common()
    return some_of(
        [f'"{text[:40]}" × {n}' if text else f"{tr('empty')} × {n}" for text, n in found], 12
    )


def _types(
    run: Run[Any], table: Table, rules: risk.Rules, storeys: Floats
) -> tuple[Floats, np.ndarray]:
    written, walls = table.text("type"), table.text("material")
    places = {name: place for place, name in enumerate(BUILDING_TYPES)}
    own = written.map(
        {text: places.get(building_type(text), -1) for text in set(written)}
    ).to_numpy(int)
    if "material" not in table:
        walls = written.where(own < 0, "")
    elif (own >= 0).any():
        table.refuse(
            (own < 0) & (written != "").to_numpy(),
            "type",
            "is no building type: a, b, v, c7, c8 or c9.",
        )
    wall = _by_rule(walls, rules.walls)
    by_wall = np.array([*(each.types for each in rules.walls), [-1] * 4])[wall, _design(run, table)]
    kind = np.where(own >= 0, own, by_wall)
    source = np.select([own >= 0, kind >= 0], ["table", "rules"], "mix").astype(object)
    if run.options.mix is not None:
        shares = np.where(
            (kind < 0)[:, None], mix_option(run.options.mix), np.eye(len(places))[kind]
        )
    elif (kind < 0).all():
        raise table.error(
            "{label}: no building's walls are known to the rules: {walls}. Name their column with "
            "--field material=COLUMN, add these words to a copy of the rules, or give --mix.",
            walls=_counted(walls),
        )
    else:
        shares = risk.mixed_by_height(kind, np.nan_to_num(storeys, nan=1))
    if (kind < 0).any():
        table.warn(
            "{label}: no rule knows these walls, so they take the mix of the known buildings of "
            "their height: {walls}."
            if run.options.mix is None
            else "{label}: no rule knows these walls, so they take --mix: {walls}.",
            walls=_counted(walls[kind < 0]),
        )
    return shares, source


def _design(run: Run[Any], table: Table) -> Ints:
    """0 for a building with no seismic design, or else 1, 2 or 3 for 7, 8 or 9 points."""
    year, points = run.options.code_year, run.options.design_intensity
    if (year is None) != (points is None):
        raise bad_input("--code-year and --design-intensity go together. Give both, or neither.")
    if year is None:
        assume("With no --code-year, no building counts as designed for earthquakes.")
        return np.zeros(len(table), int)
    table.cells("built")
    built = _first_numbers(table, "built", r"(?<!\d)([12]\d{3})(?!\d)")
    if lacking := int(np.sum(built == 0)):
        table.warn(
            "{label}: the year of {buildings} is not known, so they count as not designed for "
            "earthquakes.",
            buildings=count(lacking, "building"),
        )
    assume(
        "Buildings from {year} on are designed for {points} points.", year=str(year), points=points
    )
    return (built >= year) * (points - 6)


def _uses(table: Table, rules: risk.Rules) -> Ints:
    """OpenStreetMap's amenity says more than its building does."""
    written = table.text("use" if "use" in table or "material" not in table else "type")
    use, amenity = (_by_rule(cells, rules.uses) for cells in (written, table.text("amenity")))
    use = np.where(amenity >= 0, amenity, use)
    if "use" in table and (is_unknown := (use < 0) & (written != "").to_numpy()).any():
        table.warn(
            "{label}: no rule knows these uses, so they count as homes: {uses}.",
            uses=_counted(written[is_unknown]),
        )
    return use


def _occupants(
    run: Run[Any], table: Table, by_area: Floats, is_home: Bools, rules: risk.Rules
) -> Floats:
    given, total = table.numbers("population", 0, required=False), run.options.population
    # A school has no residents, and is not empty for that.
    is_given = ~np.isnan(given) & (is_home | (given > 0))
    table.refuse(
        ~is_given & np.isnan(by_area),
        None,
        "it has no residents, no floor area and no footprint, so its people are not known.",
    )
    occupants, is_open = np.where(is_given, given, by_area), is_home & ~is_given
    if total is None:
        if is_open.any():
            warn(
                "The residents of {buildings} are not known, and were taken as one on {room:g} m²: "
                "{people} in all. Give the town's total as --population.",
                buildings=count(int(is_open.sum()), "building"),
                room=rules.resident_m2,
                people=rounded(occupants[is_open].sum(), 3),
            )
        return occupants
    counted = occupants[is_home & is_given].sum()
    if not is_open.any():
        warn("--population was not used, since no home lacks its residents.")
    elif total < counted:
        raise bad_input(
            "--population is less than the {people} residents that are given.",
            people=rounded(counted, 9),
        )
    else:
        occupants[is_open] *= (total - counted) / occupants[is_open].sum()
        assume("The homes with no residents given share the rest of --population by floor area.")
    return occupants


def _tell_of_time(occupants: Floats, is_home: Bools, share: Floats, cut: float) -> None:
    if is_home.all() or not occupants[is_home].sum():
        return
    assume(
        "[ours] Nobody is in two places at once. The {away} people who are in schools, hospitals "
        "and workplaces are taken from the homes, whose residents are then inside {share} of the "
        "time.",
        away=rounded((occupants * share)[~is_home].sum()),
        share=percent(share[is_home][0]),
    )
    if cut < 1:
        warn(
            "The schools and workplaces would hold more people than these homes can spare, so they "
            "were taken as {share} full. If the table lacks homes, their risk is too low.",
            share=percent(cut),
        )


def _addresses(table: Table) -> list[str]:
    street = (table.text("street") + " " + table.text("house")).str.strip()
    address, name = (
        table.text("address").where(table.text("address") != "", street),
        table.text("name"),
    )
    both = (address + ", " + name).where((address != "") & (name != ""), address + name)
    return [
        text or tr("row {row}", row=row)
        for text, row in zip(both.tolist(), table.raw.rows.tolist(), strict=True)
    ]
