"""A region from its boundary, its country or a place's name, and the built-in people in it."""

import difflib
import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from ..._common import bad_input, grouped, some_of, tr
from ..._common.arrays import Ints, Shapes
from ..._common.globe import nearest, wrap
from ...io import people
from ...io.basemap import world_countries
from ...maps.territory import within_reach
from .._engine import Run, assume
from .._engine.options import RegionRiskOptions
from ._world_people import named_rows

_USUAL_RADIUS_KM, _MOST_SQUARES, _ABROAD_KM, _MUCH_LARGER = 50.0, 6000, 250, 20
_REEF = 0.02  # square degrees
_ON_THE_MAP = re.compile(r"\s*(-?[\d.]+)\s*,\s*(-?[\d.]+)\s*")


@dataclass(frozen=True)
class Region:
    """Polygons in longitude and latitude. ``country`` is its row, if it is a whole country."""

    name: str
    shapes: Shapes
    country: int | None = None


def read_region(run: Run[RegionRiskOptions]) -> Region:
    options = run.options
    if sum(each is not None for each in (options.boundary, options.country, options.place)) != 1:
        raise bad_input("give one of a boundary, --country and --place.")
    if options.radius is not None and options.place is None:
        raise bad_input("{flag} goes only with {other}.", flag="--radius", other="--place")
    if options.country is not None:
        return _country(options.country)
    if options.place is None:
        return Region("", run.shapes("boundary"))
    name, lon, lat = _place(options.place)
    radius = options.radius or _USUAL_RADIUS_KM
    circle = within_reach(np.array([shapely.Point(lon, lat)]), radius, lon)
    return Region(tr("{radius:g} km about {place}", radius=radius, place=name), np.array([circle]))


def _plain(text: str) -> str:
    """With no marks on Latin letters, and no punctuation."""
    text = unicodedata.normalize("NFKD", text.casefold().replace("ё", "е").replace("й", "и"))
    return re.sub(r"[\W_]", "", text).replace("ı", "i")


def _country_rows(text: str) -> Ints:
    known = people.countries()[["code", "long_code", "name"]].map(_plain)
    return np.flatnonzero((known == _plain(text)).any(axis=1))


def _country(text: str) -> Region:
    known, towns = people.countries(), people.listed()
    if not len(rows := _country_rows(text)):
        names = {_plain(row.name): f"{row.code} ({row.name})" for row in known.itertuples()}
        alike = [name for name in names if len(text) > 3 and _plain(text) in name]
        alike = alike or difflib.get_close_matches(_plain(text), names, 5, 0.6)
        raise bad_input(
            '--country "{text}" is not known. Write a code such as {codes}.',
            text=text,
            codes=some_of([names[name] for name in alike] or ["KG", "RU", "TR"]),
        )
    row, parts = int(rows[0]), world_countries(known["code"][rows[0]])
    own = towns.country == row
    if len(parts) and own.any():
        # An overseas part has a code and people of its own.
        spots = shapely.get_coordinates(shapely.point_on_surface(parts)).T
        is_near = nearest(spots[0], spots[1], towns.lon[own], towns.lat[own])[0] < _ABROAD_KM
        is_theirs = towns.country[people.nearest_listed(*spots)] == row
        is_main = np.abs(wrap(spots[0] - np.median(towns.lon[own]))) < 150
        # A far reef with nobody on it would only shrink the map.
        parts = parts[is_near | (is_theirs & is_main & (shapely.area(parts) > _REEF))]
    if not len(parts):
        raise bad_input(
            "no outline of {country} is built in. Give --place, or a boundary.",
            country=known["name"][row],
        )
    return Region(known["name"][row], parts, row)


def _place(text: str) -> tuple[str, float, float]:
    """By a name, perhaps with a country or a position after a comma; or by a position alone."""
    if (spot := _position(text)) is not None:
        return f"{spot[1]:g}°, {spot[0]:g}°", *spot
    name, _, more = (part.strip() for part in text.partition(","))
    towns, names, wanted = people.listed(), people.names(), _plain(name)
    if re.search("[а-я]", wanted):
        spellings = [
            [_plain(n) for n in own.split(",")] if own else [] for own in people.russian_names()
        ]
    else:
        spellings = [
            [_plain(own)] if own[:1].lower() == wanted[:1] or not own[:1].isascii() else []
            for own in names
        ]
    rows = np.array([row for row, own in enumerate(spellings) if wanted in own], int)
    if (spot := _position(more)) is not None and len(rows):
        rows = rows[nearest([spot[0]], [spot[1]], towns.lon[rows], towns.lat[rows])[1]]
    elif more:
        rows = rows[np.isin(towns.country[rows], _country_rows(more))]
    rows = rows[np.argsort(-towns.population[rows], kind="stable")]
    if not len(rows):
        owner = {
            own[0]: row for row in np.argsort(towns.population) for own in [spellings[row]] if own
        }
        alike = [each for each in owner if len(wanted) > 2 and each.startswith(wanted)]
        alike = [owner[n] for n in {*alike, *difflib.get_close_matches(wanted, owner, 5, 0.75)}]
        raise bad_input(
            '--place "{text}" is not known. {alike}',
            text=text,
            alike=tr("Perhaps: {places}.", places=_candidates(np.array(alike)))
            if alike
            else tr("Write a town's name, or its longitude and latitude."),
        )
    if len(rows) > 1 and towns.population[rows[0]] < _MUCH_LARGER * towns.population[rows[1]]:
        raise bad_input(
            '--place "{text}" could be several places. Write one of: {places}.',
            text=text,
            places=_candidates(rows),
        )
    assume("The place is {place}.", place=_candidates(rows[:1]))
    return names[rows[0]], float(towns.lon[rows[0]]), float(towns.lat[rows[0]])


def _position(text: str) -> tuple[float, float] | None:
    try:
        found = _ON_THE_MAP.fullmatch(text)
        lon, lat = map(float, found.groups()) if found else (np.nan, np.nan)
    except ValueError:
        return None
    return (float(wrap(lon)), lat) if abs(lon) <= 360 and abs(lat) < 90 else None


def _candidates(rows: Ints) -> str:
    """Each as it may be typed, the largest first."""
    towns, names, codes = people.listed(), people.names(), people.countries()["code"]
    return "; ".join(
        tr(
            '"{name}, {lon:.2f}, {lat:.2f}" ({country}, {people} people)',
            name=names[row],
            lon=towns.lon[row],
            lat=towns.lat[row],
            country=codes[towns.country[row]],
            people=grouped(int(towns.population[row])),
        )
        for row in rows[np.argsort(-towns.population[rows], kind="stable")][:8]
    )


def people_in(region: Region) -> pd.DataFrame:
    """The listed places, and the other villagers in squares that grow with the region."""
    towns, cells = (_inside(region, each) for each in (people.listed(), people.villagers()))
    if towns.empty and cells.empty:
        spot = shapely.get_coordinates(shapely.point_on_surface(region.shapes[:1])).T
        raise bad_input(
            "nobody lives in this region, by the built-in people: the nearest listed place is "
            "{place}. Check the boundary and its CRS, or give --settlements.",
            place=people.names()[people.nearest_listed(*spot)[0]],
        )
    row, column = people.cell_of(cells["lon"], cells["lat"])
    for side in (1, 2, 3, 4, 6, 8, 12):
        square = ((row // side) * 5000 + column // side) * 256 + cells["country"].to_numpy()
        if len(np.unique(square)) <= _MOST_SQUARES:
            break
    total = cells["population"].groupby(square).transform("sum")
    weighted = cells[["lon", "lat"]].mul(cells["population"] / total, axis=0)
    aside = (cells[["lon", "lat"]] - weighted.groupby(square).transform("sum")).abs().sum(axis=1)
    rest = cells.assign(population=total.round(), unlisted=True).loc[aside.groupby(square).idxmin()]
    towns = towns.sort_values("population", ascending=False, kind="stable")
    return named_rows(pd.concat([towns.assign(unlisted=False), rest]))


def _inside(region: Region, everyone: people.People) -> pd.DataFrame:
    if region.country is not None:
        inside = everyone.country == region.country
    else:
        inside, (_, south, _, north) = (
            np.zeros(len(everyone.lon), bool),
            shapely.total_bounds(region.shapes),
        )
        near, whole = (
            (everyone.lat >= south) & (everyone.lat <= north),
            shapely.union_all(region.shapes),
        )
        shapely.prepare(whole)
        for turn in (-360, 0, 360):
            inside[near] |= shapely.intersects_xy(
                whole, everyone.lon[near] + turn, everyone.lat[near]
            )
    return pd.DataFrame({name: column[inside] for name, column in vars(everyone).items()})
