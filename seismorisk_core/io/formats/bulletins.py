"""Catalogues that are no plain tables: the ISC's CSV, and NDK, ZMAP and ISF through ObsPy."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._common import bad_input, tr
from ..packed import first_bytes, read_bytes
from ..raw import Raw

_ISC = re.compile(rb"(?m)^ *EVENTID *,(?: *TYPE *,)? *AUTHOR *,.*DEPFIX.*MAG")
_NDK = re.compile(rb"(?m)\A.*\d{4}/\d\d/\d\d .*\n.*\nCENTROID:")
_ISF = re.compile(rb"(?mi)^DATA_TYPE +BULLETIN +IMS1\.0")
_NUMBER = rb"[ \t]+(?:[-+\d.eE]+|NaN)"
_ZMAP = re.compile(
    rb"\A\s*-?[\d.]+[ \t]+-?[\d.]+[ \t]+[12]\d{3}(?:\.\d*)?(?:%b){6,10}\s*\n" % _NUMBER
)
_COLUMNS = [
    "event",
    "time",
    "lon",
    "lat",
    "depth (km)",
    "magnitude",
    "magnitude_type",
    "event_type",
]


def rank_of_scale(scale: str) -> int:
    """Which of an event's magnitudes to take, where it prefers none: Mw, then Ms, then the rest."""
    return 0 if scale.lower().startswith("mw") else 1 if scale.lower().startswith("ms") else 2


def read_bulletin(path: Path) -> Raw | None:
    """None for any other file."""
    start = first_bytes(path, 20_000) + b"\n"
    if _ISC.search(start):
        return _isc(path)
    for name, pattern in (("NDK", _NDK), ("IMS10BULLETIN", _ISF), ("ZMAP", _ZMAP)):
        if pattern.search(start):
            return _by_obspy(path, name)
    return None


def _raw(path: Path, name: str, rows: dict[int, list[Any]], remarks: list[str]) -> Raw:
    frame = pd.DataFrame(list(rows.values()), columns=[*_COLUMNS, "agency"], dtype=object)
    told: dict[str, Any] = {"facts": {"format": name}, "remarks": remarks}
    return Raw(path.name, frame, np.array(list(rows), np.intp), None, [path], True, True, **told)


def _isc(path: Path) -> Raw:
    """After the origin, a row goes on with an author, a type and a value for each magnitude."""
    rows, origin = {}, None
    for number, line in enumerate(read_bytes(path).splitlines(), 1):
        cells = [cell.strip() for cell in line.decode("latin-1").split(",")]
        if _ISC.match(line):
            origin = cells[: cells.index("DEPFIX") + 1] if "DEPFIX" in cells else None
        elif origin and cells[0].isdigit():
            own, rest = dict(zip(origin, cells, strict=False)), cells[len(origin) :]
            sizes = [pair for pair in zip(rest[2::3], rest[1::3], strict=False) if pair[0]]
            size = min(sizes, key=lambda pair: rank_of_scale(pair[1]), default=("", ""))
            place = (own.get(key, "") for key in ("LON", "LAT", "DEPTH"))
            time = f"{own.get('DATE', '')}T{own.get('TIME', '')}"
            rows[number] = [cells[0], time, *place, *size, own.get("TYPE", ""), own.get("AUTHOR")]
    return _raw(path, "ISC bulletin", rows, [])


def _by_obspy(path: Path, name: str) -> Raw:
    from ..records import require_obspy

    require_obspy()
    from obspy import read_events

    data = read_bytes(path).replace(b"\r\n", b"\n")
    if name == "ZMAP":
        lines = [line.split() for line in data.splitlines() if line.strip()]
        # ObsPy goes by a decimal year, which has too few digits, unless the year is whole.
        data = b"".join(b"\t".join(_with_whole_year(cells)) + b"\n" for cells in lines)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            events = read_events(io.BytesIO(data), format=name)
        except Exception as error:  # each of ObsPy's readers fails in a way of its own
            raise bad_input(
                "{name}: cannot be read: {error}.", name=path.name, error=f"{name}, {error}"[:200]
            ) from error
    lost = [" ".join(str(each.message).split())[:160] for each in said if "ould not" in str(each)]
    remarks = [tr("{name}: ObsPy says: {text}", name=path.name, text=text) for text in lost[:5]]
    return _raw(path, name, {n: _row(event, n) for n, event in enumerate(events, 1)}, remarks)


def _with_whole_year(cells: list[bytes]) -> list[bytes]:
    cells = (cells + [b"0"] * 10)[: max(len(cells), 10)]
    return [*cells[:2], cells[2].partition(b".")[0], *cells[3:]]


def _row(event: Any, number: int) -> list[str]:
    origin = event.preferred_origin() or next(iter(event.origins), None)
    ranked = sorted(event.magnitudes, key=lambda each: rank_of_scale(each.magnitude_type or ""))
    size = event.preferred_magnitude() or next(iter(ranked), None)
    time, lon, lat, metres = (
        getattr(origin, key, None) for key in ("time", "longitude", "latitude", "depth")
    )
    values = (number, time, lon, lat, metres and metres / 1000, size and size.mag)
    kinds = (size and size.magnitude_type, event.event_type, "")
    return ["" if value is None else str(value) for value in (*values, *kinds)]
