"""The built-in people about one earthquake, as a table of settlements."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..._common import tr
from ..._common.arrays import Floats
from ..._common.globe import wrap
from ...io import people
from ...shaking import AllenEquation, Attenuation
from .._engine import Run, assume
from ._provenance import PEOPLE
from ._shaking import Shaking, of_earthquake

HARMLESS, _STRONG = 3.5, 6.0  # points
# Squares of so many cells become one row, where intensity differs in them by no more than this.
_SQUARES, _ALIKE = (16, 8, 4, 2), 0.4
_STEEPNESS = 3.0  # of ln deaths, for each point
_LEFT_OUT = 0.002


def tell_of_people() -> None:
    assume(
        "[ours] The people are built in: GeoNames' places (CC BY 4.0) without the districts of "
        "cities, and the rest of each country's population spread about them as unlisted "
        "villagers. In any one district they can be far off; your own census is better."
    )


def stand_in_people(run: Run[Any], shaking: Shaking) -> bool:
    """Give the run its settlements. False if nobody is shaken: it then has the nearest place."""
    tell_of_people()
    # So that the same people are counted whichever equation is chosen.
    quake, usual = shaking.quake, shaking
    if quake:
        usual = of_earthquake(replace(quake, attenuation=Attenuation(AllenEquation())))

    def felt(lon: Floats, lat: Floats) -> Floats:
        own = np.where(shaking.covers(lon, lat), shaking.intensity(lon, lat, 0), 0)
        return np.maximum(usual.intensity(lon, lat, 0), own * (own >= _STRONG)) if quake else own

    areas = [usual.shaken(HARMLESS, 0), shaking.shaken(_STRONG, 0)]
    boxes = np.array([area.bounds for area in areas if not area.is_empty] or [[0, 90, 0, 90]])
    box = np.r_[boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)]
    towns, cells = (_shaken(each, box, felt) for each in (people.listed(), people.villagers()))
    rows = _that_matter(pd.concat([towns.assign(unlisted=False), _pooled(cells)]))
    listed, is_anybody = people.listed(), len(rows) > 0
    if not is_anybody:
        source = shaking.epicentre or {"lon": box[::2].mean(), "lat": box[1::2].mean()}
        one = people.nearest_listed([source["lon"]], [source["lat"]])
        rows = pd.DataFrame({key: column[one] for key, column in vars(listed).items()})
        rows["unlisted"] = False
    run.stand_in("settlements", named_rows(rows), tr(PEOPLE))
    return is_anybody


def _shaken(
    everyone: people.People, box: Floats, felt: Callable[[Floats, Floats], Floats]
) -> pd.DataFrame:
    west, south, east, north = box
    near = np.flatnonzero((everyone.lat >= south) & (everyone.lat <= north))
    near = near[np.abs(wrap(everyone.lon[near] - (west + east) / 2)) <= (east - west) / 2]
    rows = pd.DataFrame({name: column[near] for name, column in vars(everyone).items()})
    rows["points"] = felt(everyone.lon[near], everyone.lat[near]) if len(near) else 0.0
    return rows[rows["points"] >= HARMLESS]


def _pooled(cells: pd.DataFrame) -> pd.DataFrame:
    """Each square stands at that cell of it whose intensity gives the deaths of all."""
    row, column = people.cell_of(cells["lon"], cells["lat"])
    square, points = -1 - np.arange(len(cells)), cells["points"].reset_index(drop=True)
    # Most deaths are near the strongest shaking, where the squares are therefore finer.
    alike = _ALIKE * np.clip((points.max() - points) / 3, 0.25, 1)
    for side in _SQUARES:
        own = (
            ((row // side) * 5000 + column // side) * 256 + cells["country"].to_numpy()
        ) * 32 + side
        span = points.groupby(own).transform("max") - points.groupby(own).transform("min")
        square = np.where((square < 0) & (span <= alike.groupby(own).transform("min")), own, square)
    cells = cells.reset_index(drop=True)
    harm = cells["population"] * np.exp(_STEEPNESS * points)
    total = cells["population"].groupby(square).transform("sum")
    mean = np.log(harm.groupby(square).transform("sum") / total) / _STEEPNESS
    chosen = (points - mean).abs().groupby(square).idxmin()
    return cells.assign(population=total.round(), unlisted=True).loc[chosen]


def _that_matter(rows: pd.DataFrame) -> pd.DataFrame:
    """Without the weakly shaken places that add next to nothing, even among the worst buildings."""
    harm = rows["population"].to_numpy() * ndtr((rows["points"].to_numpy() - 7.7) / 1.07)
    order = np.argsort(harm, kind="stable")
    is_kept = np.cumsum(harm[order]) > _LEFT_OUT * harm.sum()
    return rows.iloc[order[is_kept | (rows["points"].to_numpy()[order] >= _STRONG)][::-1]]


def named_rows(rows: pd.DataFrame) -> pd.DataFrame:
    names = people.names()[people.nearest_listed(rows["lon"], rows["lat"])]
    kinds = zip(names, rows["unlisted"], strict=True)
    columns = {
        "name": [
            tr("villages near {place}", place=name) if is_rest else name for name, is_rest in kinds
        ],
        "country": people.countries()["code"].to_numpy()[rows["country"].to_numpy(int)],
        **{name: rows[name].to_numpy(float).round(4) for name in ("lon", "lat")},
        "population": rows["population"].to_numpy(int),
        "unlisted": rows["unlisted"].to_numpy(bool),
    }
    # Two listed places on one spot are one row.
    spots = [name for name in columns if name != "population"]
    merged = pd.DataFrame(columns).groupby(spots, sort=False, as_index=False, dropna=False).sum()
    return merged[list(columns)].sort_values("unlisted", kind="stable", ignore_index=True)
