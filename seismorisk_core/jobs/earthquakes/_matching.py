"""Which rows of a hazard's table belong to which settlement."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..._common import count, tr
from ..._common.areas import sample
from ..._common.arrays import Bools, Floats, Ints
from ..._common.globe import nearest
from ...io.positions import Positions, has_position
from ...io.table import Table
from .._engine import Run
from .._shared.places import place_names, row_noun
from ._catalogues import distance_to_hazard
from ._settlements import Places
from ._zones import Zones

_SAME_PLACE_KM = 1.0
_FURTHEST_KM = 50.0
_CELL_KM = 0.25


@dataclass(frozen=True)
class Match:
    """Pieces: each gives a share of one of ``length`` settlements the hazard of a row."""

    length: int
    settlement: Ints
    row: Ints
    share: Floats
    zones: Zones | None = None

    @property
    def covered(self) -> Floats:
        return np.bincount(self.settlement, self.share, self.length).astype(float)

    def mean(self, values: Floats) -> Floats:
        """The pieces' values for each settlement; NaN for one that has no piece."""
        total = np.zeros((self.length, values.shape[1]))
        np.add.at(total, self.settlement, values * self.share[:, None])
        return total / np.where(self.covered > 0, self.covered, np.nan)[:, None]


def own_rows(table: Table, values: Floats) -> Match:
    """For a hazard in the settlements' own columns."""
    rows = np.where(np.isnan(values[:, 0]), -1, np.arange(len(table)))
    return _counted(table, table, _one_each(rows))


def match_rows(run: Run[Any], table: Table, values: Floats, settlements: Places) -> Match:
    """By the polygon that holds each settlement, by the nearest point, or by name."""
    known = ~np.isnan(values[:, 0])
    if not known.any():
        raise table.error("{label}: the columns of the hazard are empty in every row.")
    if not has_position(table):
        match = _one_each(_by_name(table, settlements.table), known)
    elif (where := run.positions(table)).is_polygon.all():
        zones = Zones(where.shapes[known], np.flatnonzero(known), values[known].sum(axis=1))
        match = Match(len(settlements.table), *zones.pieces(settlements.where.shapes), zones)
    else:
        table.stop(where.is_polygon, None, "it is a polygon among points. Keep to one kind.")
        match = _by_position(table, where, settlements, known)
    return _counted(table, settlements.table, match)


def _one_each(rows: Ints, known: Bools | None = None) -> Match:
    matched = np.flatnonzero((rows >= 0) & (True if known is None else known[rows]))
    return Match(len(rows), matched, rows[matched], np.ones(len(matched)))


def _by_name(table: Table, settlements: Table) -> Ints:
    if "name" not in table or "name" not in settlements:
        raise table.error(
            "{label}: it cannot be matched to the settlements. Give it lon and lat, or give "
            "both tables a column of names."
        )
    names, wanted = (each.text("name").str.casefold() for each in (table, settlements))
    remedy = tr(
        "stands twice, so names cannot be matched. Give {label} lon and lat.", label=table.label
    )
    table.stop(names.duplicated().to_numpy(), "name", remedy)
    settlements.stop((wanted.duplicated() & wanted.isin(names)).to_numpy(), "name", remedy)
    return pd.Index(names).get_indexer(wanted)


def _by_position(table: Table, where: Positions, places: Places, known: Bools) -> Match:
    """Each spot of a settlement takes the nearest point."""
    wanted = places.where
    if np.array_equal([where.lon, where.lat], [wanted.lon, wanted.lat]):
        return _one_each(np.arange(len(table)), known)
    spots = sample(wanted.shapes, _CELL_KM)
    distance_to_hazard(spots.lon, spots.lat, where.lon, where.lat, table.label)
    distance, rows = nearest(spots.lon, spots.lat, where.lon, where.lat)
    near = (distance <= _FURTHEST_KM) & known[rows]
    if (borrowed := near & (distance > _SAME_PLACE_KM)).any():
        table.warn(
            "{places} took the hazard of the nearest place in {label}, up to {distance:.0f} km "
            "away.",
            places=count(len(np.unique(spots.owner[borrowed])), row_noun(places.table)),
            distance=distance[borrowed].max(),
        )
    keys = spots.owner[near].astype(np.int64) * len(table) + rows[near]
    pairs, pair = np.unique(keys, return_inverse=True)
    shares = np.bincount(pair, spots.weight[near]).astype(float)
    return Match(len(wanted.lon), pairs // len(table), pairs % len(table), shares)


def _counted(table: Table, settlements: Table, match: Match) -> Match:
    lacking = np.flatnonzero(match.covered == 0)
    if len(lacking) == match.length:
        raise table.error(
            "{label} gives a hazard for none of the places. Check that it covers them, and its CRS."
        )
    if len(lacking):
        names = place_names(settlements)
        some = ", ".join(names[index] for index in lacking[:5])
        table.warn(
            "{label} gives no hazard for {places} ({names}). Their results are left empty, "
            "and are not in the totals.",
            places=count(len(lacking), row_noun(settlements)),
            names=f"{some}, …" if len(lacking) > 5 else some,
        )
    if partly := int(np.sum((match.covered > 0) & (match.covered < 0.99))):
        table.warn(
            "{label} covers {polygons} in part; that part stands for the whole.",
            polygons=count(partly, "polygon"),
        )
    return match
