"""Triggered seismic records, read by ObsPy."""

import glob
import io
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from .._common import InputError, bad_input, count, tr
from .._common.arrays import Floats

# Named one by one: left to guess, ObsPy would also unpickle a file, which runs its code.
_FORMATS = ("MSEED", "SAC", "GSE2", "SEISAN")
# The miniSEED library keeps global state.
_READING = Lock()
_DAMAGE = re.compile("(?i)skip|not a SEED|end of file|integrity|corrupt|will not be read")


def require_obspy() -> None:
    if not find_spec("obspy"):
        raise bad_input("this job needs the package ObsPy: pip install obspy.")


def find_files(source: Any) -> list[Path]:
    """Those of a file, a folder, a pattern such as ``shift/*.mseed``, or a list of these."""
    if isinstance(source, list | tuple):
        return sorted({file for each in source for file in find_files(each)})
    path = Path(source).expanduser()
    found = [path] if path.exists() else map(Path, glob.glob(str(path)))  # noqa: PTH207
    inside = (file for each in found for file in (each.rglob("*") if each.is_dir() else [each]))
    if not (files := sorted(file for file in inside if file.is_file())):
        raise bad_input("{path}: there is no such file. Check the path.", path=source)
    return files


def no_records(files: list[Path]) -> InputError:
    return bad_input(
        "{name}: no records in miniSEED, SAC, GSE2 or SEISAN were found.", name=files[0].name
    )


@dataclass(frozen=True)
class Motion:
    """The components of one sensor over the time that they share: (component, sample)."""

    station: str
    start: np.datetime64
    rate: float
    data: Floats
    in_counts: bool
    file: str

    def seconds_to(self, time: np.datetime64) -> float:
        return float((time - self.start) / np.timedelta64(1, "s"))


class Records:
    """Files with an event each. Samples are read when wanted."""

    def __init__(self, source: Any, warn: Callable[[str], None]) -> None:
        require_obspy()
        found = find_files(source)
        self._load = lru_cache(maxsize=128)(lambda file: read_traces(file)[0])
        headers = {file: read_traces(file, headonly=True)[0] for file in found}
        self.files = [file for file in found if headers[file]]
        if not self.files:
            raise no_records(found)
        if others := [file.name for file in found if not headers[file]]:
            warn(
                tr(
                    "{files} with no readable records left out, such as {name}.",
                    files=count(len(others), "file"),
                    name=others[0],
                )
            )
        traces = [
            (index, trace) for index, file in enumerate(self.files) for trace in headers[file]
        ]
        self._file = np.array([index for index, _ in traces])
        self._spans = np.array([_span(trace) for _, trace in traces])

    def triggers(self) -> list[tuple[np.datetime64, np.datetime64]]:
        """The stretches of time in which records overlap. Each is taken to hold one event."""
        starts, ends = self._spans[np.argsort(self._spans[:, 0])].T
        ends = np.maximum.accumulate(ends)
        first = np.flatnonzero(np.append(True, starts[1:] >= ends[:-1]))
        return list(zip(starts[first], ends[np.append(first[1:], len(ends)) - 1], strict=True))

    def during(self, start: np.datetime64, end: np.datetime64) -> list[Motion]:
        """Each sensor's record that overlaps this time, whole."""
        overlaps = (self._spans[:, 0] < end) & (self._spans[:, 1] > start)
        stations: dict[str, dict[str, list[Any]]] = {}
        for index in np.unique(self._file[overlaps]):
            for trace in self._load(self.files[index]):
                begins, ends = _span(trace)
                if begins < end and ends > start:
                    trace.stats.file = self.files[index].name
                    stations.setdefault(trace.stats.station, {}).setdefault(trace.id, []).append(
                        trace
                    )
        return [_motion(name, channels, start, end) for name, channels in stations.items()]


def read_traces(
    path: Path, offset: int = 0, size: int = -1, *, headonly: bool = False
) -> tuple[list[Any], bool]:
    """What can be read of so many bytes of a file, and whether that was all of them."""
    try:
        with path.open("rb") as file:
            file.seek(offset)
            data = file.read(size)
    except OSError:
        return [], False
    for name in _FORMATS:
        with _READING, warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            import obspy

            try:
                traces = list(obspy.read(io.BytesIO(data), format=name, headonly=headonly))
            except Exception:  # nosec B112
                # Each of ObsPy's readers fails in a way of its own.
                continue
        return traces, not any(_DAMAGE.search(str(remark.message)) for remark in remarks)
    return [], False


def _span(trace: Any) -> tuple[np.datetime64, np.datetime64]:
    start = np.datetime64(round(trace.stats.starttime.ns / 1000), "us")
    return start, start + np.timedelta64(round(1e6 * trace.stats.npts * trace.stats.delta), "us")


def _motion(
    station: str, channels: dict[str, list[Any]], start: np.datetime64, end: np.datetime64
) -> Motion:
    def overlap(trace: Any) -> np.timedelta64:
        return min(_span(trace)[1], end) - max(_span(trace)[0], start)

    traces = [max(pieces, key=overlap) for _, pieces in sorted(channels.items())]
    rate = traces[0].stats.sampling_rate
    if len(traces) > 3 or any(trace.stats.sampling_rate != rate for trace in traces):
        raise bad_input(
            "{file}: the station {station} has the channels {channels}. Keep up to three "
            "components of one geophone, at one sampling rate.",
            file=traces[0].stats.file,
            station=station,
            channels=", ".join(channels),
        )
    first = max(_span(trace)[0] for trace in traces)
    skips = [round((first - _span(trace)[0]) / np.timedelta64(1, "s") * rate) for trace in traces]
    parts = [trace.data[skip:] for trace, skip in zip(traces, skips, strict=True)]
    data = np.array([part[: min(map(len, parts))] for part in parts], dtype=float)
    # No ground moves at 10 m/s, and none in whole metres a second.
    in_counts = traces[0].data.dtype.kind in "iu" or bool(np.abs(data).max(initial=0) > 10)
    return Motion(station, first, rate, np.nan_to_num(data), in_counts, traces[0].stats.file)


def write_miniseed(
    path: Path, start: np.datetime64, rate: float, channels: Mapping[str, np.ndarray]
) -> None:
    """The channels go by their codes, such as XX.ST1..BHZ."""
    import obspy

    header = {"starttime": obspy.UTCDateTime(str(start)), "sampling_rate": rate}
    traces = [obspy.Trace(samples, header) for samples in channels.values()]
    for trace, code in zip(traces, channels, strict=True):
        trace.id = code
    with path.open("wb") as file:
        obspy.Stream(traces).write(file, format="MSEED")
