"""Continuous records: indexed by their headers, and read a stretch at a time.

Times are seconds since 1970, which a double holds to a microsecond.
"""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._common import count, some_of, tr
from .._common.arrays import Floats
from .records import find_files, no_records, read_traces, require_obspy

# The start, the sampling rate, and the samples.
Segment = tuple[float, float, Floats]

# A multiple of every length of record, so that a long miniSEED file can be read in parts.
_PIECE_BYTES = 1 << 19
_RECORD = re.compile(rb"[\d \0]{6}[DRQM][ \0]")


@dataclass(frozen=True)
class Piece:
    """A file, or ``size`` bytes of it."""

    file: Path
    offset: int = 0
    size: int = -1


class Archive:
    """``index`` has a row for each stretch: piece, channel, start, end, rate, lon and lat."""

    def __init__(self, source: Any, warn: Callable[[str], None]) -> None:
        require_obspy()
        self._pieces: list[Piece] = []
        self._warn, rows = warn, []
        found, damaged = find_files(source), set()
        for piece in (piece for file in found for piece in _pieces_of(file)):
            traces, is_whole = read_traces(piece.file, piece.offset, piece.size, headonly=True)
            if not is_whole:
                damaged.add(piece.file)
            rows += [(len(self._pieces), *_header(t)) for t in traces if _has_samples(t)]
            self._pieces.append(piece)
        if not rows:
            raise no_records(found)
        names = ["piece", "channel", "start", "end", "rate", "lon", "lat"]
        self.index = pd.DataFrame(rows, columns=names)
        self.channels = sorted(set(self.index["channel"]))
        self.files = sorted({self._pieces[piece].file for piece in self.index["piece"]})
        if unread := sorted(set(found) - set(self.files)):
            listed = some_of([file.name for file in unread], 20)
            warn(
                tr(
                    "{files} could not be read, and passed over: {listed}.",
                    files=count(len(unread), "file"),
                    listed=listed,
                )
            )
        for file in sorted(damaged & set(self.files)):
            self.tell_damage(file)

    def tell_damage(self, file: Path) -> None:
        self._warn(
            tr(
                "{name} is damaged, and the part that could not be read was passed over.",
                name=file.name,
            )
        )

    def of(self, channels: Collection[str]) -> pd.DataFrame:
        return self.index[self.index["channel"].isin(channels)]

    def pieces(self, channels: Collection[str], start: float, end: float) -> list[Piece]:
        near = self.index[(self.index["start"] < end) & (self.index["end"] > start)]
        return [self._pieces[n] for n in np.unique(near["piece"][near["channel"].isin(channels)])]

    def read(self, channels: Collection[str], start: float, end: float) -> dict[str, list[Segment]]:
        found, damaged = read_pieces(self.pieces(channels, start, end), channels, start, end)
        for file in damaged:
            self.tell_damage(file)
        return found

    def sensors(self) -> dict[str, list[str]]:
        """The channels of each seismometer. Microphones and state of health are left out."""
        sensors: dict[str, list[str]] = {}
        for channel in self.channels:
            code = channel.rpartition(".")[2]
            if len(code) != 3 or (code[1] in "HLNP" and code[2] in "ZNE123RT"):
                sensors.setdefault(channel[:-1], []).append(channel)
        return sensors


def station_of(channel: str) -> str:
    return channel.split(".")[1]


def _has_samples(trace: Any) -> bool:
    return bool(trace.stats.npts and trace.stats.sampling_rate > 0)


def _header(trace: Any) -> tuple[Any, ...]:
    stats, sac = trace.stats, trace.stats.get("sac", {})
    start = stats.starttime.timestamp
    place = (float(sac.get(key, np.nan)) for key in ("stlo", "stla"))
    return trace.id, start, start + stats.npts * stats.delta, stats.sampling_rate, *place


def _pieces_of(file: Path) -> list[Piece]:
    starts = []
    try:
        with file.open("rb") as stream:
            for offset in range(0, file.stat().st_size, _PIECE_BYTES):
                stream.seek(offset)
                if _RECORD.match(stream.read(8)):
                    starts.append(offset)
    except OSError:
        starts = []
    if starts[:1] != [0]:
        return [Piece(file)]
    sizes = [*np.diff(starts).tolist(), -1]
    return [Piece(file, offset, size) for offset, size in zip(starts, sizes, strict=True)]


def read_pieces(
    pieces: Iterable[Piece], channels: Collection[str], start: float, end: float
) -> tuple[dict[str, list[Segment]], list[Path]]:
    """Each channel's unbroken stretches within this time, and the files that are damaged."""
    found: dict[str, list[Segment]] = {channel: [] for channel in channels}
    damaged = set()
    for piece in pieces:
        traces, is_whole = read_traces(piece.file, piece.offset, piece.size)
        if not is_whole:
            damaged.add(piece.file)
        for trace in (t for t in traces if t.id in found and _has_samples(t)):
            begins, rate = trace.stats.starttime.timestamp, trace.stats.sampling_rate
            first, last = (max(int(np.ceil((time - begins) * rate)), 0) for time in (start, end))
            if len(samples := trace.data[first:last]):
                found[trace.id].append((begins + first / rate, rate, samples.astype(float)))
    return {channel: _joined(parts) for channel, parts in found.items()}, sorted(damaged)


def _joined(parts: list[Segment]) -> list[Segment]:
    """Stretches that meet become one, so that the end of a file is no gap. Overlaps count once."""
    runs: list[tuple[float, float, list[Floats]]] = []
    length = 0
    for start, rate, samples in sorted(parts, key=lambda part: part[0]):
        overlap = -1
        if runs and np.isclose(rate, runs[-1][1], rtol=1e-6):
            overlap = length - round((start - runs[-1][0]) * rate)
        if overlap < 0:
            runs.append((start, rate, []))
            length = overlap = 0
        runs[-1][2].append(samples[overlap:])
        length += len(samples[overlap:])
    return [(start, rate, np.concatenate(samples)) for start, rate, samples in runs]
