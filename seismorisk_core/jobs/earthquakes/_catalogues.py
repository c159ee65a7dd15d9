"""Catalogues of earthquakes, and the conversion of their magnitudes."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._common import InputError, bad_input, count, some_of, tr
from ..._common.arrays import Bools, Floats, Shapes
from ..._common.globe import nearest
from ...io.cells import as_text
from ...io.headers import plays
from ...io.positions import Positions
from ...io.table import Table
from ...io.times import read_times, to_seconds
from ...shaking import (
    KNOWN_SCALES,
    LARGE_MAGNITUDE,
    LARGEST_CONVERTED_MS,
    Attenuation,
    converted,
    duplicate_pairs,
    to_ms,
    to_mw,
)
from .._engine import Run, assume, warn
from .._shared.event_kinds import typed_as_blasts, typed_otherwise
from .._shared.sizes import read_depths, read_magnitudes
from ._zones import Zones

_NOWHERE_NEAR_KM, _LISTED_PAIRS = 1000, 100


@dataclass(frozen=True)
class Catalogue:
    """Every row of the table. ``natural`` is true for each earthquake with a magnitude, once."""

    table: Table
    where: Positions
    depth_km: Floats
    magnitude: Floats
    scales: np.ndarray
    natural: Bools


def read_catalogue(
    run: Run[Any], default_depth_km: float, name: str = "catalogue", boundary: Shapes | None = None
) -> Catalogue:
    table = run.table(name)
    where = run.positions(table)
    table.refuse(where.is_polygon, None, "an earthquake must be a point, not a polygon.")
    if boundary is not None:
        table = _within(table, where, boundary)
        where = run.positions(table)
    is_blast, (is_other, kinds) = typed_as_blasts(table), typed_otherwise(table)
    if is_blast.all():
        raise table.error("{label}: every row is typed as a blast, so no earthquake is left.")
    if not (natural := ~is_blast & ~is_other).any():
        raise table.error("{label}: no row is an earthquake. It has: {kinds}.", kinds=kinds)
    if is_blast.any():
        table.warn("{label}: {blasts} left out.", blasts=count(int(is_blast.sum()), "blast"))
    if is_other.any():
        table.warn("{label}: these are no earthquakes, and were left out: {kinds}.", kinds=kinds)
    magnitude, scales = read_magnitudes(table, required=False)
    if lacking := int(np.sum(natural & np.isnan(magnitude))):
        table.warn("{label}: {events} with no magnitude left out.", events=count(lacking, "event"))
        natural = natural & ~np.isnan(magnitude)
        if not natural.any():
            raise table.error("{label}: no earthquake has a magnitude.")
    if name == "catalogue":
        natural = _once_each(table, where, converted(to_mw, magnitude, scales), scales, natural)
    depth = read_depths(table, default_depth_km, natural)
    return Catalogue(table, where, depth, magnitude, scales, natural)


def _within(table: Table, where: Positions, boundary: Shapes) -> Table:
    rows = np.arange(len(boundary))
    inside = Zones(boundary, rows, np.zeros(len(rows))).rows_holding(where.lon, where.lat) >= 0
    if not inside.any():
        raise table.error("{label}: no event is within --boundary. Check its CRS.")
    if outside := int(np.sum(~inside)):
        table.warn("{label}: {events} outside --boundary left out.", events=count(outside, "event"))
    return table.take(np.flatnonzero(inside))


def _once_each(
    table: Table, where: Positions, mw: Floats, scales: np.ndarray, natural: Bools
) -> Bools:
    """Of two reports of one earthquake, that with a moment magnitude stays, or else the first."""
    rows, natural = np.flatnonzero(natural), natural.copy()
    try:
        seconds = to_seconds(read_times(replace(table.take(rows), note=lambda _: None)))
    except InputError:
        return natural  # whoever needs the times will say what is wrong with them
    agency = table.text("agency").to_numpy(object)[rows]
    listed, places = [], table.raw.places()
    named = (name for name in table.raw.frame if plays(name, ["event"]) or name.lower() == "id")
    column = next(named, None)
    ids = as_text(table.raw.frame[column]).to_numpy(object) if column else np.full(len(table), "")
    events = seconds, where.lon[rows], where.lat[rows], mw[rows]
    for pair in rows[duplicate_pairs(*events, agency, ids[rows])]:
        kept, dropped = sorted(pair, key=lambda row: scales[row] != "Mw")
        if natural[pair].all():
            natural[dropped] = False
            both = (places[row] for row in (dropped, kept))
            listed.append(
                " = ".join(f"{file}:{row}" if table.raw.labels else str(row) for file, row in both)
            )
    if listed:
        table.warn(
            "{label}: {events} reported twice, and counted once. Each row that was left out, with "
            "the one that was kept: {pairs}.",
            events=count(len(listed), "earthquake"),
            pairs=some_of(listed, _LISTED_PAIRS),
        )
    return natural


def tell_conversion(label: str, scales: np.ndarray, target: str) -> None:
    """Say which scales were converted, and count the magnitudes that could not be."""
    found = Counter(scales)
    if changed := [scale for scale in KNOWN_SCALES if scale in found and scale != target]:
        assume(
            "[ours] {scales} became {target}, by Scordilis (2006) and M = (K − 4) / 1.8."
            if "K" in changed
            else "[ours] {scales} became {target}, by Scordilis (2006).",
            scales=tr(" and ").join(changed),
            target=target,
        )
    for scale in sorted(found.keys() - set(KNOWN_SCALES)):
        warn(
            "{label}: {rows} with the magnitude type {scale}, taken as {target}."
            if scale
            else "{label}: {rows} with no magnitude type, taken as {target}.",
            label=label,
            rows=count(found[scale], "row"),
            scale=scale,
            target=target,
        )


def scales_to_convert(label: str, scales: np.ndarray, as_ms: bool, target: str) -> np.ndarray:
    if as_ms:
        scales = np.full(len(scales), "Ms", dtype=object)
        assume("Every magnitude is taken as Ms, whatever its type.")
    tell_conversion(label, scales, target)
    return scales


def warn_of_large(attenuation: Attenuation, magnitude: Floats, scales: np.ndarray) -> None:
    """Of what the published equation makes of large earthquakes."""
    mw = converted(to_mw, magnitude, scales)
    if attenuation.is_allen or not np.any(mw >= LARGE_MAGNITUDE):
        return
    warn(
        "From magnitude {least:g} a point is a poor picture of the source: shaking comes out far "
        "too strong near the epicentre, and too weak along the rest of the fault. Compare "
        "--attenuation allen, with the rupture or the faults if they are known.",
        least=LARGE_MAGNITUDE,
    )
    if np.any((converted(to_ms, magnitude, scales) == LARGEST_CONVERTED_MS) & (scales != "Ms")):
        assume(
            "[ours] A converted magnitude stops at Ms {most:g}, where that scale saturates.",
            most=LARGEST_CONVERTED_MS,
        )


def distance_to_hazard(
    lon: Floats, lat: Floats, to_lon: ArrayLike, to_lat: ArrayLike, what: str
) -> Floats:
    """Each settlement's distance in km to the nearest point of a hazard that must be near some."""
    distance = nearest(lon, lat, to_lon, to_lat)[0]
    if distance.min() > _NOWHERE_NEAR_KM:
        raise bad_input(
            "{what} is nowhere near the settlements: the nearest is {distance:,.0f} km away. "
            "Check the region, the CRS, and that longitude and latitude are not swapped.",
            what=what,
            distance=distance.min(),
        )
    return distance
