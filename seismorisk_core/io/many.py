"""Many files as one table. Each is read by its own headers, units and decimal marks."""

import glob
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import scipy

from .._common import count, tr
from .cells import as_text
from .dates import day_and_month
from .folder import WORK
from .headers import scale_of_header
from .problems import BadRows, NoRows
from .raw import ROWS_A_FILE, Raw
from .summary import read_summary
from .table import Table
from .times import has_time, iso, read_times, to_seconds

_TABLES = (
    ".csv .tsv .txt .gz .xlsx .xlsm .xls .xml .qml .quakeml .parquet .geojson .json .gpkg .shp"
)
_TABLES += " .ndk .zmap .isf .dat .prn"
_NEEDED = (
    ("energy", "lg_energy"),
    ("x", "lon", "wkt"),
    ("y", "lat", "wkt"),
    ("time", "date", "year"),
)
# Seconds, and metres or degrees, by which a revision may move an event.
_IN_A_MINE, _IN_A_CATALOGUE = (0.05, 100), (1.5, 0.1)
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
    if not (found := [file for file in _inside(path) if file.suffix.lower() in _TABLES.split()]):
        raise NoRows(tr("{path}: the folder holds no tables.", path=path))
    return found


def _inside(folder: Path) -> Iterator[Path]:
    """With its subfolders, such as one for each month. Results and notes are no events."""
    for path in sorted(folder.iterdir()):
        if path.name[0] in ".~" or path.stem.lower() == "readme":
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not (
            path.is_symlink() or read_summary(path) or (path / WORK).exists()
        ):
            yield from _inside(path)


def passed_over(source: Any) -> list[str]:
    """The files of a folder that were not taken for tables, nor for a table's companions."""
    if not isinstance(source, str | Path) or not (path := Path(source).expanduser()).is_dir():
        return []
    stems = {file.with_suffix("") for file in files_of(source)}
    return [file.name for file in _inside(path) if file.with_suffix("") not in stems]


def joined(tables: Sequence[Table], empty: int) -> Raw:
    """With a column for each role, in the role's own unit. ``empty`` files had no rows."""
    frames, problems, day_first = [], [], _day_first(tables)
    for roles in _NEEDED:
        lacking = [t for t in tables if t.raw.geometry is None and not t.columns.keys() & roles]
        if 0 < len(lacking) < len(tables) and roles[0] in {r for t in tables for r in t.columns}:
            lacking[0].cells(roles[0])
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
    is_kept = ~np.isin(np.arange(len(frame)), _repeated(raw))
    if not is_kept.all():
        text = tr(
            "{label}: {events} in more than one file, and counted once, as the last file has them.",
            label=raw.label,
            events=count(int(np.sum(~is_kept)), "event"),
        )
        remarks.append(text)
    return replace(raw, remarks=remarks).take(np.flatnonzero(is_kept))


def _repeated(raw: Raw) -> np.ndarray:
    """The rows that a later file has too: at the same millisecond, or nearly then and there."""
    frame, file = raw.frame, raw.rows // ROWS_A_FILE
    timed = np.flatnonzero(frame["time"] != "")
    seconds = to_seconds(frame["time"].str[:-1].to_numpy()[timed].astype("M8[us]"))
    place = frame.reindex(columns=["x", "y"]).to_numpy(float)
    if raw.geometry is not None and np.isnan(place).all():
        place = raw.geometry.bounds.to_numpy()[:, :2]
    is_global = "lon" in frame or bool(
        raw.geometry is not None and raw.geometry.crs and raw.geometry.crs.is_geographic
    )
    place = frame[["lon", "lat"]].to_numpy(float) if "lon" in frame else place
    most_s, most_apart = _IN_A_CATALOGUE if is_global else _IN_A_MINE
    pairs = scipy.spatial.KDTree(seconds[:, None]).query_pairs(
        max(most_s, 1), output_type="ndarray"
    )
    pairs = pairs[np.ptp(file[timed][pairs], axis=1) > 0]
    (first, second), late = timed[pairs].T, np.ptp(seconds[pairs], axis=1)
    apart = np.nan_to_num(np.hypot(*(place[first] - place[second]).T))
    # Two events may share a whole second, but hardly its fraction.
    is_rough = (seconds[pairs] % 1 == 0).any(axis=1)
    is_same = ((late < 1e-3) & ~is_rough) | (
        (apart <= most_apart) & ((late <= most_s) | (is_rough & (late < 1)))
    )
    for role in frame.columns.intersection(["station", "phase"]):
        is_same &= frame[role].to_numpy()[first] == frame[role].to_numpy()[second]
    found = pd.DataFrame({"old": first, "new": second, "from": file[first], "to": file[second]})
    found = found.iloc[np.lexsort((apart, late))][is_same[np.lexsort((apart, late))]]
    return found.drop_duplicates(["old", "to"]).drop_duplicates(["new", "from"])["old"].to_numpy()
