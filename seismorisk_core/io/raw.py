"""A table as stored, and what the user has said of how to read it."""

from dataclasses import dataclass, field, replace
from datetime import tzinfo
from pathlib import Path

import geopandas as gpd
import pandas as pd

from .._common import tr
from .._common.arrays import Ints

# In a table of many files, a row's number is its own plus this times the place of its file.
ROWS_A_FILE = 10**9
# For so long after a change, a followed file's last line may be only half there.
GROWING_SECONDS = 60


class Fact(str):
    """A fact in words: English for summary.json, and ``shown`` in the user's language."""

    shown: str


def fact(text: str, **values: object) -> Fact:
    made = Fact(text.format(**values))
    made.shown = tr(text, **values)
    return made


@dataclass(frozen=True)
class Reading:
    """The ways out of a doubt. Each is None or False unless the user gave it."""

    encoding: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    zone: tzinfo | None = None
    north_east: bool = False
    # The encoding of a second input is only a fallback, since it may be of another origin.
    is_main: bool = True
    # Columns that the user named, which help to find the header.
    named: tuple[str, ...] = ()
    # Another program may be writing it.
    is_growing: bool = False


@dataclass(frozen=True)
class Raw:
    """``rows`` are the numbers by which its owner would find each row.

    ``facts`` say how it was read, and ``remarks`` what was left out or guessed. ``alerts``
    are remarks that belong in the answer itself.
    """

    label: str
    frame: pd.DataFrame
    rows: Ints
    geometry: gpd.GeoSeries | None = None
    files: list[Path] = field(default_factory=list)
    is_text: bool = False
    in_utc: bool = False
    facts: dict[str, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    # For a column of text that was parsed as times: a cell as it was written.
    time_samples: dict[str, str] = field(default_factory=dict)
    alerts: list[str] = field(default_factory=list)
    # Those of the files that were joined.
    labels: list[str] = field(default_factory=list)
    # The metres in a drawing's unit, as its header has it.
    unit_m: float = 1.0
    # The rows of a raster's cells that lie on its edge.
    at_edge: tuple[int, ...] = ()

    def places(self) -> list[tuple[str, int]]:
        """Each row's file, and its number there."""
        if not self.labels:
            return [(self.label, row) for row in self.rows.tolist()]
        return [(self.labels[row // ROWS_A_FILE], row % ROWS_A_FILE) for row in self.rows.tolist()]

    def take(self, index: Ints) -> "Raw":
        """These rows, under their own numbers."""
        geometry = (
            None if self.geometry is None else self.geometry.iloc[index].reset_index(drop=True)
        )
        frame = self.frame.iloc[index].reset_index(drop=True)
        return replace(self, frame=frame, rows=self.rows[index], geometry=geometry)
