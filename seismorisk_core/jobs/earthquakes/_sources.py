"""Tables of seismic sources: points, polygons and faults."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from ... import shaking
from ..._common import bad_input, count, rounded
from ..._common.areas import sample
from ..._common.arrays import Bools, Floats, Ints
from ...io.positions import Positions
from ...io.table import Table
from .._engine import Run, assume
from .._shared.places import place_names
from .._shared.sizes import check_magnitudes, read_depths, read_scales
from ._catalogues import scales_to_convert, warn_of_large
from ._faults import read_faults
from ._hazard import HasAnyHazard
from ._world_sources import WORLD, stand_in_sources

# Intensity changes over about a focal depth, which sets how finely a polygon is cut.
_CELL_PER_DEPTH, _FINEST_CELL_KM = 0.8, 3.0


@dataclass(frozen=True)
class Sources:
    """``names`` are those of the sources; ``owners`` gives that of each point, then of each fault.

    ``spots`` are longitudes and latitudes of them all, also of faults too far away to be kept.
    """

    points: shaking.PointSources
    faults: list[shaking.Fault]
    names: list[str]
    owners: Ints
    spots: Floats


def read_sources(
    run: Run[HasAnyHazard], law: shaking.Attenuation, places: Positions
) -> tuple[Sources, str]:
    """All the tables of --sources as one, and their label."""
    for name in run.given_as("sources", WORLD):
        around = [run.shapes("boundary")] if run.values.get("boundary") is not None else []
        stand_in_sources(
            run, name, np.concatenate([shapely.points(places.lon, places.lat), *around])
        )
    tables = run.tables("sources")
    files = [file.resolve() for table in tables for file in table.raw.files[:1]]
    keys = list(zip(files, (t.label for t in tables if t.raw.files), strict=True))
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise bad_input(
            "--sources has {label} twice, which would count it twice.", label=twice[0][1]
        )
    parts = [_read(run, table, law, places) for table in tables]
    if parts[1:]:
        labelled = zip(parts, tables, strict=True)
        parts = [replace(p, names=[f"{t.label}: {name}" for name in p.names]) for p, t in labelled]
    return _joined(parts), ", ".join(table.label for table in tables)


def _joined(parts: list[Sources]) -> Sources:
    points = [part.points for part in parts]
    first_law = np.cumsum([0, *(len(each.laws) for each in points)])
    first_name = np.cumsum([0, *(len(part.names) for part in parts)])
    columns = [
        [p.lon, p.lat, p.depth_km, p.rate, p.law + n]
        for p, n in zip(points, first_law, strict=False)
    ]
    lon, lat, depth, rate, law = np.concatenate(columns, axis=1)
    owners = [
        np.split(p.owners + n, [len(p.points.lon)]) for p, n in zip(parts, first_name, strict=False)
    ]
    return Sources(
        shaking.PointSources(
            lon, lat, depth, rate, law.astype(np.intp), [m for p in points for m in p.laws]
        ),
        [fault for part in parts for fault in part.faults],
        [name for part in parts for name in part.names],
        np.concatenate([each[kind] for kind in (0, 1) for each in owners]),
        np.concatenate([part.spots for part in parts]),
    )


def _read(
    run: Run[HasAnyHazard], table: Table, law: shaking.Attenuation, places: Positions
) -> Sources:
    where = run.positions(table)
    is_fault, as_ms = where.is_line, run.options.as_ms
    # The rows of one source in NRML share its number.
    source = pd.factorize(table.raw.rows)[0]
    names = np.array(place_names(table), object)[np.unique(source, return_index=True)[1]].tolist()
    points, owner = _points(run, table, where, ~is_fault, law)
    faults, rows = (
        read_faults(table, where, places, law, as_ms) if is_fault.any() else ([], owner[:0])
    )
    spots = [np.c_[points.lon, points.lat], shapely.get_coordinates(where.shapes[is_fault])]
    spots += [shaking.Rupture(fault.surfaces).corners[:, :2] for fault in faults]
    return Sources(points, faults, names, source[np.r_[owner, rows]], np.concatenate(spots))


def _points(
    run: Run[HasAnyHazard], whole: Table, where: Positions, chosen: Bools, law: shaking.Attenuation
) -> tuple[shaking.PointSources, Ints]:
    """The points that stand for points and polygons, and each one's row."""
    rows, none = np.flatnonzero(chosen), np.empty(0)
    if not len(rows):
        return shaking.PointSources(none, none, none, none, rows, []), rows
    table = whole.take(rows)
    rate, b_value = table.numbers("rate", 0), table.numbers("b_value", 0, 5)
    mmin, mmax, scales = table.numbers("mmin"), table.numbers("mmax"), read_scales(table)
    check_magnitudes(table, "mmin", mmin, scales)
    check_magnitudes(table, "mmax", mmax, scales)
    table.refuse(mmax < mmin, "mmax", "is less than mmin.")
    depth = read_depths(table, run.options.default_depth)
    scales = scales_to_convert(table.label, scales, run.options.as_ms, law.scale)
    # A law stops short of its mmax, unless it is of that one magnitude.
    warn_of_large(law, np.maximum(mmax - 0.01, mmin), scales)
    laws: dict[tuple[float, float, float, str], int] = {}
    keys = zip(b_value, mmin, mmax, scales, strict=True)
    kind = np.array([laws.setdefault(key, len(laws)) for key in keys])
    points = sample(where.shapes[rows], np.maximum(_CELL_PER_DEPTH * depth, _FINEST_CELL_KM))
    owner, sized_by = points.owner, [shaking.MagnitudeLaw(*key) for key in laws]
    assume(
        "{label} has {sources} as points or areas, with {rate} earthquakes a year in all, of "
        "magnitude {least:.3g} to {most:.3g}. Each follows a doubly truncated Gutenberg–Richter "
        "law.",
        label=table.label,
        sources=count(len(np.unique(table.raw.rows)), "source"),
        rate=rounded(rate.sum()),
        least=mmin.min(),
        most=mmax.max(),
    )
    columns = points.lon, points.lat, depth[owner], rate[owner] * points.weight, kind[owner]
    return shaking.PointSources(*columns, sized_by), rows[owner]
