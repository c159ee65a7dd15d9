"""Many files as one table. Each is read by its own headers, units and decimal marks."""

import glob
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from .._common import count, tr
from .cells import as_text
from .dates import day_and_month
from .headers import scale_of_header
from .problems import BadRows, NoRows
from .raw import ROWS_A_FILE, Raw
from .summary import read_summary
from .table import Table
from .times import has_time, iso, read_times

_TABLES = (
    ".csv .tsv .txt .gz .xlsx .xlsm .xls .xml .qml .quakeml .parquet .geojson .json .gpkg .shp"
)
_TABLES += " .ndk .zmap .isf .dat"
_TIME = ("time", "date", "year", "month", "day", "hour", "minute", "second")


def files_of(source: Any) -> list[Any]:
    """What a list, a pattern or a folder stands for. Anything else stands for itself."""
    if isinstance(source, list | tuple):
        found = [file for each in source for file in files_of(each)]
        keys = [str(Path(f).resolve()) if isinstance(f, str | Path) else id(f) for f in found]
        return list(dict(zip(keys, found, strict=True)).values())
    if not isinstance(source, str | Path):
        return [source]
    path = Path(source).expanduser()
    if not path.exists():
        return sorted(glob.glob(str(path))) or [source]  # noqa: PTH207
    if not path.is_dir() or read_summary(path) or path.suffix.lower() == ".gdb":
        return [source]
    inside = (file for file in path.iterdir() if file.is_file() and file.name[0] not in ".~")
    if not (found := sorted(file for file in inside if file.suffix.lower() in _TABLES.split())):
        raise NoRows(tr("{path}: the folder holds no tables.", path=path))
    return found


def joined(tables: Sequence[Table], empty: int) -> Raw:
    """With a column for each role, in the role's own unit. ``empty`` files had no rows."""
    frames, problems, day_first = [], [], _day_first(tables)
    for table in tables:
        try:
            frames.append(
                _plain(replace(table, reading=replace(table.reading, day_first=day_first)))
            )
        except BadRows as error:
            problems += error.problems
    if problems:
        raise BadRows(problems)
    frame = pd.concat(frames, ignore_index=True)
    for role, other, convert in (
        ("energy", "lg_energy", lambda lg: 10**lg),
        ("z", "down", np.negative),
    ):
        if role in frame and other in frame:
            frame[role] = frame[role].fillna(convert(frame.pop(other)))
    label = tables[0].label + tr(" and {n:,} more", n=len(tables) + empty - 1)
    raw = Raw(
        label,
        frame,
        np.concatenate([place * ROWS_A_FILE + t.raw.rows for place, t in enumerate(tables)]),
        _geometry(tables, frame),
        [file for table in tables for file in table.raw.files],
        in_utc=True,
        facts={"files": str(len(tables) + empty)},
        labels=[table.label for table in tables],
    )
    return _without_overlap(raw, empty)


def _day_first(tables: Sequence[Table]) -> bool | None:
    """A shift's file alone seldom shows which comes first, but the files together do."""
    if (given := tables[0].reading.day_first) is not None:
        return given
    columns = (t.cells(role) for t in tables for role in ("time", "date") if role in t)
    dates = {cell[:10] for cells in columns if cells.dtype.kind == "O" for cell in as_text(cells)}
    first, second = np.array([(0, 0), *filter(None, map(day_and_month, dates))]).max(axis=0) > 12
    return bool(first) if first != second else None


def _plain(table: Table) -> pd.DataFrame:
    used = [column.name for column in table.columns.values()]
    frame = table.carried().drop(columns=[*used, *table.columns], errors="ignore")
    own: dict[str, Any] = {}
    if has_time(table):
        role = next(role for role in ("date", "time", "year") if role in table)
        timed = np.flatnonzero(table.cells(role).notna() & (table.cells(role) != ""))
        own["time"] = np.full(len(table), "", object)
        own["time"][timed] = iso(read_times(table.take(timed))) if len(timed) else []
    for role, column in table.columns.items():
        if role not in _TIME:
            own[role] = (
                table.numbers(role, required=False) if column.holds_numbers else table.text(role)
            )
    if (
        "depth" in own
        and not table.columns["depth"].unit
        and np.nanmedian([*own["depth"], 0]) > 700
    ):
        own["depth"] = own["depth"] / 1000
    if "magnitude" in own and (scale := scale_of_header(table.columns["magnitude"].name)):
        own["magnitude_type"] = scale
    return pd.concat([pd.DataFrame(own, frame.index), frame], axis=1).assign(file=table.label)


def _geometry(tables: Sequence[Table], frame: pd.DataFrame) -> gpd.GeoSeries | None:
    shapes = [table.raw.geometry for table in tables if table.raw.geometry is not None]
    if len(shapes) == len(tables):
        crs = shapes[0].crs
        alike = [
            s.to_crs(crs) if crs and s.crs else s.set_crs(crs, allow_override=True) for s in shapes
        ]
        return gpd.GeoSeries(pd.concat(alike, ignore_index=True))
    if not shapes:
        return None
    for table in tables:
        if (points := table.raw.geometry) is not None and not ("x" in table or "lon" in table):
            if "lon" not in frame or not points.crs:
                raise table.error(
                    "{label}: it is a layer, and the other files are plain tables. Save them all "
                    "in one way."
                )
            own, points = frame["file"] == table.label, points.to_crs(4326)
            frame.loc[own, ["lon", "lat"]] = points.representative_point().get_coordinates().values
            if "depth" not in table and points.has_z.all():
                frame.loc[own, "depth"] = points.z.abs().to_numpy()
    return None


def _without_overlap(raw: Raw, empty: int) -> Raw:
    """Of an event that is in several files, the last file's row is kept: it may be revised."""
    frame, remarks = raw.frame, []
    if empty:
        remarks.append(
            tr("{label}: {files} with no rows.", label=raw.label, files=count(empty, "file"))
        )
    if "time" not in frame:
        return replace(raw, remarks=remarks)
    place = frame.reindex(columns=["x", "y", "lon", "lat"]) * [0.1, 0.1, 100, 100]
    if raw.geometry is not None and place.isna().all(axis=None):
        place = raw.geometry.bounds.iloc[:, :2] * 100
    # Two events may share a whole second, but hardly its fraction.
    place[~frame["time"].str.endswith(".000000Z")] = 0
    keys = [frame["time"].str[:23], *(place[axis].round().fillna(0) for axis in place)]
    keys += [frame[role] for role in ("station", "phase") if role in frame]
    file = pd.Series(raw.rows // ROWS_A_FILE)
    is_kept = ((file == file.groupby(keys).transform("max")) | (frame["time"] == "")).to_numpy()
    if not is_kept.all():
        text = tr(
            "{label}: {events} in more than one file, and counted once, as the last file has them.",
            label=raw.label,
            events=count(int(np.sum(~is_kept)), "event"),
        )
        remarks.append(text)
    return replace(raw, remarks=remarks).take(np.flatnonzero(is_kept))
