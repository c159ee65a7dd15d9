"""The magnitudes, depths and types of the events in a table."""

import numpy as np

from ..._common import count
from ..._common.arrays import Bools, Floats
from ...io.headers import split_unit
from ...io.table import Table
from ...shaking import KNOWN_SCALES, converted, scale_name, to_mw

_BLASTS = r"(?i)blast|explosion|взрыв|^(?:qb|ex)$"
_DEEPEST_KM = 700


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
    table.refuse(
        (converted(to_mw, magnitude, scales) > 10.5) | (magnitude < -5),
        role,
        "is not a magnitude. If it is an energy class, give it the magnitude_type K.",
    )


def read_depths(table: Table, default_km: float, natural: Bools | None = None) -> Floats:
    """In km, with the default for those that are missing, zero or negative."""
    depth = table.numbers("depth", required=False)
    given, is_stated = depth > 0, "depth" in table and bool(table.columns["depth"].unit)
    typical = depth[given if natural is None else given & natural]
    if len(typical) and not is_stated and np.median(typical) > _DEEPEST_KM:
        table.warn("{label}: most depths are above 700, so they were taken as metres.")
        depth = depth / 1000
    table.stop(
        (depth > _DEEPEST_KM) & ~(is_stated & (depth <= 800)),
        "depth",
        'is deeper than any earthquake. Keep to one unit, and name it in the header: "depth (m)".',
    )
    if not given.all():
        table.warn(
            "{label}: the depth is missing, zero or negative in {rows}; {depth:g} km was used.",
            rows=count(int(np.sum(~given)), "row"),
            depth=default_km,
        )
    return np.where(given, depth, default_km)
