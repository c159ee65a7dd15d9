"""The scan of one stretch of records, and the file that keeps it across an interruption."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ... import __version__
from ..._common import bad_input
from ...blasts import Template, on_grid, peaks_of, runs_of
from ...io.archive import Piece, read_pieces

STRETCH_S = 3 * 3600
LEAD_S = 60  # for the filter to settle


@dataclass(frozen=True)
class Stretch:
    """A match belongs to the stretch in which its window begins."""

    start: float
    pieces: tuple[Piece, ...]


def scan(templates: Sequence[Template], stretch: Stretch) -> dict[str, Any]:
    """As plain lists: ``peaks``, what was ``recorded`` on each channel, and ``damaged`` files."""
    start, end = stretch.start, stretch.start + STRETCH_S
    if lost := [piece.file for piece in stretch.pieces if not piece.file.exists()]:
        raise bad_input(
            "{file} is not there. Every worker must see the records at this path.", file=lost[0]
        )
    channels = {channel for template in templates for channel in template.channels}
    tail = max(template.length_s for template in templates) + LEAD_S
    records, damaged = read_pieces(stretch.pieces, channels, start - LEAD_S, end + tail)
    groups: dict[Any, list[int]] = {}
    for number, template in enumerate(templates):
        groups.setdefault((template.channels, template.rate, template.band), []).append(number)
    peaks, covered = [], {}
    for (names, rate, band), numbers in groups.items():
        spans = [(at, at + len(part) / own) for name in names for at, own, part in records[name]]
        if not spans:
            continue
        # On the records' own samples, and with room for a window that overhangs them.
        first = np.min(spans) - round(0.1 * tail * rate) / rate
        size = round((np.max(spans) - first + 0.1 * tail) * rate)
        data, recorded = on_grid([records[name] for name in names], first, rate, size, band)
        for peak in peaks_of(data, recorded, [templates[number] for number in numbers]):
            number, at = numbers[peak.template], first + peak.sample / rate
            # Half a second too many, so that rounding loses none between two stretches.
            if start - 0.5 <= at < end + 0.5:
                origin = at - templates[number].offset_s
                peaks.append([number, origin, peak.correlation, peak.channels, peak.sigmas])
        for name, row in zip(names, recorded, strict=True):
            covered[name] = np.clip(first + runs_of(row) / rate, start, end).tolist()
    return {"peaks": peaks, "recorded": covered, "damaged": [str(file) for file in damaged]}


class SavedStretches:
    """Finished stretches. One is used again only if its records and the templates are the same."""

    def __init__(self, folder: Path | None, templates: Sequence[Template]) -> None:
        self._folder, self._key = folder, hashlib.sha256(__version__.encode())
        for template in templates:
            self._key.update(repr(vars(template) | {"samples": None}).encode())
            self._key.update(template.samples.tobytes())

    def _file(self, stretch: Stretch) -> Path:
        if self._folder is None:
            raise FileNotFoundError
        key, states = self._key.copy(), [piece.file.stat() for piece in stretch.pieces]
        key.update(repr((stretch, [(s.st_size, s.st_mtime_ns) for s in states])).encode())
        return self._folder / f"{key.hexdigest()[:32]}.json"

    def get(self, stretch: Stretch) -> dict[str, Any] | None:
        with suppress(OSError, ValueError):
            return json.loads(self._file(stretch).read_text("utf-8"))
        return None

    def put(self, stretch: Stretch, found: dict[str, Any]) -> None:
        # A folder that cannot be written gets its message when the results are.
        with suppress(OSError):
            self._file(stretch).parent.mkdir(parents=True, exist_ok=True)
            self._file(stretch).write_text(json.dumps(found), "utf-8")
