"""Fault sources: the lines in a table of sources."""

import numpy as np
import pandas as pd

from ... import shaking
from ..._common import count, rounded, some_of
from ..._common.arrays import Floats, Ints
from ..._common.globe import nearest
from ...io.positions import Positions
from ...io.table import Table
from .._engine import assume
from .._shared.places import place_names
from .._shared.sizes import check_magnitudes, read_scales
from ._catalogues import scales_to_convert, warn_of_large
from ._surfaces import USUAL, read_planes, read_slopes, read_traces, with_default, written_planes

_B_VALUE, _MMIN, _LARGEST_MW = 1.0, 5.0, 9.5
# Faster than any plate. A map goes on some way past its places.
_FASTEST_MM, _MAP_MARGIN_KM = 300, 300
_TOO_SMALL = 0.1  # of the usual area


def read_faults(
    whole: Table, where: Positions, places: Positions, attenuation: shaking.Attenuation, as_ms: bool
) -> tuple[list[shaking.Fault], Ints]:
    """Those within reach of the places, and each one's row."""
    rows = np.flatnonzero(where.is_line)
    table = whole.take(rows)
    settings = _settings(table)
    surfaces, sizings = _surfaces(table, where.shapes[rows], settings), _sizings(table, settings)
    areas = np.array([sum(surface.area_km2 for surface in each) for each in surfaces])
    laws, rates = _laws(table, areas, sizings, attenuation, as_ms)
    is_whole = table.numbers("characteristic", 0, 1, required=False) == 1
    faults: list[shaking.Fault] = []
    firsts: list[int] = []
    # The rows of one source in NRML share its number, and are the bins of its law.
    groups = list(pd.Series(rows).groupby(table.raw.rows).indices.values())
    for own, distance in zip(
        groups, _distances([surfaces[g[0]] for g in groups], places), strict=True
    ):
        first, own_laws = own[0], [laws[row] for row in own]
        if distance > shaking.FAULT_REACH_KM + _MAP_MARGIN_KM:
            continue
        if is_whole[first]:
            faults.append(shaking.Fault(surfaces[first], own_laws, rates[own], None))
        else:
            for part in surfaces[first]:
                shares = rates[own] * part.area_km2 / areas[first]
                faults.append(shaking.Fault([part], own_laws, shares, sizings[first]))
        firsts += [rows[first]] * (len(faults) - len(firsts))
    assume(
        "{label} has {faults}, with {rate} earthquakes a year in all, of magnitude {least:.3g} to "
        "{most:.3g}. [ours] Ruptures of each magnitude lie evenly along and down a fault, which "
        "shakes nothing beyond {reach:,.0f} km.",
        label=table.label,
        faults=count(len(groups), "fault"),
        rate=rounded(rates.sum()),
        least=min(law.mmin for law in laws),
        most=max(law.mmax for law in laws),
        reach=shaking.FAULT_REACH_KM,
    )
    if not attenuation.is_allen:
        assume("[ours] Under Shebalin's equation, each rupture is a point at its middle.")
    return faults, np.array(firsts, np.intp)


def _distances(faults: list[list[shaking.Surface]], places: Positions) -> Floats:
    """No more than the distance from each to the nearest place."""
    corners = [np.concatenate([part.points.reshape(-1, 3) for part in each]) for each in faults]
    lon, lat, _ = shaking.on_globe(np.array([points[0] for points in corners])).T
    spans = [np.linalg.norm(points - points[0], axis=1).max() for points in corners]
    return nearest(lon, lat, places.lon, places.lat)[0] - 1.1 * np.array(spans)


def _settings(table: Table) -> list[str]:
    written = table.text("setting").str.lower().replace("", "crustal")
    table.refuse(~written.isin(list(USUAL)).to_numpy(), "setting", "is not crustal or interface.")
    return written.tolist()


def _surfaces(table: Table, lines: np.ndarray, settings: list[str]) -> list[list[shaking.Surface]]:
    found = read_planes(table, written_planes(table))
    is_trace = ~np.isin(np.arange(len(table)), list(found))
    slopes = read_slopes(table, is_trace, np.array([USUAL[name] for name in settings]))
    is_first = ~pd.Series(table.raw.rows).duplicated().to_numpy()
    for row, parts in read_traces(table, lines, is_trace & is_first).items():
        found[row] = [shaking.under_trace(part, *slopes[row]) for part in parts]
    by_number = {table.raw.rows[row]: surfaces for row, surfaces in found.items()}
    return [by_number[number] for number in table.raw.rows]


def _sizings(table: Table, settings: list[str]) -> list[shaking.Sizing]:
    usual = np.array([tuple(vars(shaking.SIZINGS[name]).values()) for name in settings])
    own = np.column_stack(
        [
            table.numbers("area_a", -10, 5, required=False),
            table.numbers("area_b", 0, 2, required=False),
            table.numbers("aspect_ratio", 0.01, 100, required=False),
        ]
    )
    return [shaking.Sizing(*row) for row in np.where(np.isnan(own), usual, own).tolist()]


def _laws(
    table: Table,
    areas: Floats,
    sizings: list[shaking.Sizing],
    attenuation: shaking.Attenuation,
    as_ms: bool,
) -> tuple[list[shaking.MagnitudeLaw], Floats]:
    """Each row's law, and its events a year."""
    if "slip_rate" not in table:
        table.cells("rate")
    rate = table.numbers("rate", 0, required="slip_rate" not in table)
    slip = table.numbers("slip_rate", 0, _FASTEST_MM, required=False)
    by_slip, every = np.isnan(rate), np.ones(len(table), bool)
    table.refuse(by_slip & np.isnan(slip), None, "a fault needs a rate or a slip_rate.")
    mmin, mmax = (table.numbers(role, required=False) for role in ("mmin", "mmax"))
    table.refuse(
        ~by_slip & np.isnan(mmin), None, "a rate needs mmin, the magnitude that it counts from."
    )
    scales = read_scales(table)
    check_magnitudes(table, "mmin", mmin, scales)
    check_magnitudes(table, "mmax", mmax, scales)
    table.refuse(mmax < mmin, "mmax", "is less than mmin.")
    b_value = with_default(
        table, "b_value", table.numbers("b_value", 0, 5, required=False), _B_VALUE, every
    )
    # What comes of slip or of area is a moment magnitude.
    scales[(scales == "") & (by_slip | np.isnan(mmax))] = "Mw"
    scales = scales_to_convert(table.label, scales, as_ms, attenuation.scale)
    is_open = np.isnan(mmax)
    mmin = np.where(is_open, shaking.converted(shaking.to_mw, mmin, scales), mmin)
    scales[is_open] = "Mw"
    usual = np.array([sizing.mw(area) for sizing, area in zip(sizings, areas, strict=True)])
    mmax = np.where(is_open, np.fmax(np.minimum(usual, _LARGEST_MW), mmin), mmax)
    mmin = np.minimum(with_default(table, "mmin", mmin, _MMIN, every), mmax)
    _tell(table, by_slip, slip, is_open)
    mw = shaking.converted(shaking.to_mw, mmax, scales)
    wanted = np.array([sizing.area_km2(size) for sizing, size in zip(sizings, mw, strict=True)])
    if (is_small := areas < _TOO_SMALL * wanted).any():
        names = list(dict.fromkeys(np.array(place_names(table), object)[is_small]))
        table.warn(
            "{label}: mmax needs over ten times the area that there is in {faults}: {names}.",
            faults=count(len(np.unique(table.raw.rows[is_small])), "fault"),
            names=some_of(names),
        )
    warn_of_large(attenuation, np.maximum(mmax - 0.01, mmin), scales)
    laws = [shaking.MagnitudeLaw(*each) for each in zip(b_value, mmin, mmax, scales, strict=True)]
    rate = rate.copy()
    rate[by_slip] = [
        laws[row].rate_of_slip(slip[row], areas[row]) for row in np.flatnonzero(by_slip)
    ]
    return laws, rate


def _tell(table: Table, by_slip: np.ndarray, slip: Floats, is_open: np.ndarray) -> None:
    if by_slip.any():
        assume(
            "[ours] Earthquakes from mmin to mmax spend all of a fault's slip, at a rigidity of "
            "30 GPa. Creep would lower their rate."
        )
    if both := int(np.sum(~by_slip & ~np.isnan(slip))):
        table.warn("{label}: rate was used, and not slip_rate, in {rows}.", rows=count(both, "row"))
    if is_open.any():
        table.warn(
            "{label}: no mmax is given for {faults}; that of the whole fault's area was used.",
            faults=count(int(is_open.sum()), "fault"),
        )
