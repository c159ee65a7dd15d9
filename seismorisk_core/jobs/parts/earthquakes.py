"""Catalogues: their depths, magnitudes and types of event."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._common.arrays import Bools, Floats
from ..._common.errors import InputError
from ..._common.globe import nearest
from ..._common.language import tr
from ..._common.words import count
from ...io.headers import split_unit
from ...io.positions import Positions
from ...io.table import Table
from ...shaking._magnitudes import KNOWN_SCALES, scale_name, to_ms
from ..context import Run

_BLASTS = r"(?i)blast|explosion|взрыв|^(?:qb|ex)$"
_DEEPEST_KM = 700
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


def read_catalogue(run: Run, name: str = "catalogue") -> Catalogue:
    table = run.table(name)
    where = run.positions(name, table)
    table.refuse(where.is_polygon, None, tr("an earthquake must be a point, not a polygon."))
    natural = ~typed_as_blasts(table)
    if not natural.any():
        raise InputError(
            tr(
                "{label}: every row is typed as a blast, so no earthquake is left.",
                label=table.label,
            )
        )
    if not natural.all():
        run.warn(
            tr(
                "{label}: {blasts} left out.",
                label=table.label,
                blasts=count(int(np.sum(~natural)), "blast"),
            )
        )
    magnitude, scales = read_magnitudes(table, required=False)
    if lacking := int(np.sum(natural & np.isnan(magnitude))):
        run.warn(
            tr(
                "{label}: {events} with no magnitude left out.",
                label=table.label,
                events=count(lacking, "event"),
            )
        )
        natural = natural & ~np.isnan(magnitude)
        if not natural.any():
            raise InputError(tr("{label}: no earthquake has a magnitude.", label=table.label))
    return Catalogue(table, where, read_depths(run, table, natural), magnitude, scales, natural)


def typed_as_blasts(table: Table) -> Bools:
    return table.text("event_type").str.contains(_BLASTS).to_numpy(bool)


def read_magnitudes(
    table: Table, *, required: bool, default: str = ""
) -> tuple[Floats, np.ndarray]:
    """The magnitudes and their scales. ``default`` is for those with none."""
    table.cells("magnitude")
    magnitude, scales = table.numbers("magnitude", required=required), read_scales(table)
    # A column called mw says what it holds, whatever a column of types says of another one.
    by_header = scale_name(split_unit(table.columns["magnitude"].name)[0])
    if by_header in (*KNOWN_SCALES, "ml"):
        scales[:] = by_header.replace("ml", "ML")
    scales[scales == ""] = default
    check_magnitudes(table, "magnitude", magnitude, scales)
    return magnitude, scales


def read_scales(table: Table) -> np.ndarray:
    written = table.text("magnitude_type")
    return np.array(written.map({text: scale_name(text) for text in set(written)}), dtype=object)


def check_magnitudes(table: Table, role: str, magnitude: Floats, scales: np.ndarray) -> None:
    ms = converted(to_ms, magnitude, scales)
    table.refuse(
        (ms > 10.5) | (magnitude < -5),
        role,
        tr("is not a magnitude. If it is an energy class, give it the magnitude_type K."),
    )


def converted(
    convert: Callable[[Floats, str], Floats], magnitude: Floats, scales: np.ndarray
) -> Floats:
    result = magnitude.copy()
    for scale in set(scales):
        result[scales == scale] = convert(magnitude[scales == scale], scale)
    return result


def tell_conversion(run: Run, label: str, scales: np.ndarray, target: str) -> None:
    """Say which scales were converted, and count the magnitudes that could not be."""
    found = Counter(scales)
    if changed := [scale for scale in KNOWN_SCALES if scale in found and scale != target]:
        run.assume(
            tr(
                "[ours] {scales} became {target}, by Scordilis (2006) and M = (K − 4) / 1.8."
                if "K" in changed
                else "[ours] {scales} became {target}, by Scordilis (2006).",
                scales=tr(" and ").join(changed),
                target=target,
            )
        )
    for scale in sorted(found.keys() - set(KNOWN_SCALES)):
        run.warn(
            tr(
                "{label}: {rows} with the magnitude type {scale}, taken as {target}."
                if scale
                else "{label}: {rows} with no magnitude type, taken as {target}.",
                label=label,
                rows=count(found[scale], "row"),
                scale=scale,
                target=target,
            )
        )


def scales_to_convert(run: Run, label: str, scales: np.ndarray) -> np.ndarray:
    if run["as_ms"]:
        run.assume(tr("Every magnitude is taken as Ms, with no conversion."))
        return np.full(len(scales), "Ms", dtype=object)
    tell_conversion(run, label, scales, "Ms")
    return scales


def read_depths(
    run: Run, table: Table, natural: Bools | None = None, default_km: float | None = None
) -> Floats:
    """In km, with the default for those that are missing, zero or negative."""
    depth, default_km = table.numbers("depth", required=False), default_km or run["default_depth"]
    given, is_stated = depth > 0, "depth" in table and bool(table.columns["depth"].unit)
    typical = depth[given if natural is None else given & natural]
    if len(typical) and not is_stated and np.median(typical) > _DEEPEST_KM:
        run.warn(
            tr(
                "{label}: most depths are above 700, so they were taken as metres.",
                label=table.label,
            )
        )
        depth = depth / 1000
    table.stop(
        (depth > _DEEPEST_KM) & ~(is_stated & (depth <= 800)),
        "depth",
        tr(
            'is deeper than any earthquake. Keep to one unit, and name it in the header: "depth '
            '(m)".'
        ),
    )
    if not given.all():
        run.warn(
            tr(
                "{label}: the depth is missing, zero or negative in {rows}; {depth:g} km was used.",
                label=table.label,
                rows=count(int(np.sum(~given)), "row"),
                depth=default_km,
            )
        )
    return np.where(given, depth, default_km)


def distance_to_hazard(
    lon: Floats, lat: Floats, to_lon: ArrayLike, to_lat: ArrayLike, what: str
) -> Floats:
    """Each settlement's distance in km to the nearest point of a hazard that must be near some."""
    distance = nearest(lon, lat, to_lon, to_lat)[0]
    if distance.min() > _NOWHERE_NEAR_KM:
        raise InputError(
            tr(
                "{what} is nowhere near the settlements: the nearest is {distance:,.0f} km away. "
                "Check the region, the CRS, and that longitude and latitude are not swapped.",
                what=what,
                distance=distance.min(),
            )
        )
    return distance
