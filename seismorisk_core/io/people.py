"""The world's people, which ship with the package. resources/recipes/people.py makes the file."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import scipy

from .._common.arrays import Floats, Ints, threads_for
from .._common.globe import unit_vectors
from .._common.resources import RESOURCES

FILE = RESOURCES / "people.npz"
STEPS_A_DEGREE, CELLS_A_DEGREE, LEVELS_AN_OCTAVE = 1000, 12, 6
SEA_KM = 100


@dataclass(frozen=True, eq=False)
class People:
    """Points with their ``population``. ``country`` is a row of ``countries()``."""

    lon: Floats
    lat: Floats
    population: Floats
    country: Ints


def _stored(name: str) -> np.ndarray:
    with np.load(FILE) as stored:
        return stored[name]


def _lines(name: str) -> list[str]:
    return _stored(name).tobytes().decode().split("\n")


def _whole(name: str) -> Ints:
    return _stored(name).T.copy().view("<i4")[:, 0]


@cache
def countries() -> pd.DataFrame:
    """``code``, ``long_code``, English ``name`` and ``population``."""
    rows = [line.split("\t") for line in _lines("countries")]
    frame = pd.DataFrame(rows, columns=["code", "long_code", "name"], dtype=object)
    return frame.assign(population=_stored("totals"))


@cache
def listed() -> People:
    """GeoNames' places, without the districts of cities."""
    lon, lat = (np.cumsum(_whole(axis)) / STEPS_A_DEGREE for axis in ("lon", "lat"))
    return People(
        lon, lat, _whole("population").astype(float), _stored("country").astype(np.intp) - 1
    )


def names() -> np.ndarray:
    """Of the listed places, in Latin letters."""
    return np.array(_lines("names"), object)


def russian_names() -> list[str]:
    """For each listed place, any Cyrillic ones, in small letters and with commas between."""
    return _lines("russian_names")


@cache
def villagers() -> People:
    """The rest of each country's people, at the middles of cells."""
    levels = _stored("cell_level")
    row, column = np.nonzero(levels)
    people = 2 ** (levels[row, column] / LEVELS_AN_OCTAVE)
    country = _stored("cell_country")[row, column].astype(np.intp) - 1
    total, towns = countries()["population"].to_numpy(), listed()
    rest = np.maximum(total - np.bincount(towns.country, towns.population, len(total)), 0)
    people *= rest[country] / np.bincount(country, people)[country]
    lon, lat = (column + 0.5) / CELLS_A_DEGREE - 180, 90 - (row + 0.5) / CELLS_A_DEGREE
    return People(lon, lat, people, country)


@cache
def _tree() -> "scipy.spatial.KDTree":
    towns = listed()
    return scipy.spatial.KDTree(
        unit_vectors(towns.lon, towns.lat), balanced_tree=False, compact_nodes=False
    )


def nearest_listed(lon: Any, lat: Any) -> Ints:
    return _tree().query(unit_vectors(lon, lat), workers=threads_for(np.size(lon)))[1]


def country_at(lon: Floats, lat: Floats) -> np.ndarray:
    """The code of the nearest listed place's country."""
    return countries()["code"].to_numpy()[listed().country[nearest_listed(lon, lat)]]


def cell_of(lon: Any, lat: Any) -> tuple[Ints, Ints]:
    """The row and the column."""
    row = np.minimum((90 - np.asarray(lat)) * CELLS_A_DEGREE, 180 * CELLS_A_DEGREE - 1)
    column = np.floor((np.asarray(lon) + 180) * CELLS_A_DEGREE) % (360 * CELLS_A_DEGREE)
    return row.astype(np.intp), column.astype(np.intp)


@cache
def _tenths_of_sea() -> np.ndarray:
    return _stored("cell_sea")


def sea_share(lon: Any, lat: Any) -> Floats:
    """Of all that lies within ``SEA_KM``, to a tenth."""
    return _tenths_of_sea()[cell_of(lon, lat)] / 10
