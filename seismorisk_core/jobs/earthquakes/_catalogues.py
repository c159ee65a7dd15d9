"""Catalogues of earthquakes, and the conversion of their magnitudes."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._common import bad_input, count, tr
from ..._common.arrays import Bools, Floats
from ..._common.globe import nearest
from ...io.positions import Positions
from ...io.table import Table
from ...shaking import (
    KNOWN_SCALES,
    LARGE_MAGNITUDE,
    LARGEST_CONVERTED_MS,
    Attenuation,
    converted,
    to_ms,
    to_mw,
)
from .._engine import Run, assume, warn
from .._shared.sizes import read_depths, read_magnitudes, typed_as_blasts

_NOWHERE_NEAR_KM = 1000


@dataclass(frozen=True)
class Catalogue:
    """Every row of the table. ``natural`` is false for blasts and for rows with no magnitude."""

    table: Table
    where: Positions
    depth_km: Floats
    magnitude: Floats
    scales: np.ndarray
    natural: Bools


def read_catalogue(run: Run[Any], default_depth_km: float, name: str = "catalogue") -> Catalogue:
    table = run.table(name)
    where = run.positions(table)
    table.refuse(where.is_polygon, None, "an earthquake must be a point, not a polygon.")
    natural = ~typed_as_blasts(table)
    if not natural.any():
        raise table.error("{label}: every row is typed as a blast, so no earthquake is left.")
    if not natural.all():
        table.warn("{label}: {blasts} left out.", blasts=count(int(np.sum(~natural)), "blast"))
    magnitude, scales = read_magnitudes(table, required=False)
    if lacking := int(np.sum(natural & np.isnan(magnitude))):
        table.warn("{label}: {events} with no magnitude left out.", events=count(lacking, "event"))
        natural = natural & ~np.isnan(magnitude)
        if not natural.any():
            raise table.error("{label}: no earthquake has a magnitude.")
    depth = read_depths(table, default_depth_km, natural)
    return Catalogue(table, where, depth, magnitude, scales, natural)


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
