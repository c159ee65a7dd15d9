"""What a job presents. Whatever is costly is a function, and is called only when asked for."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..._common import duration, tr
from ..._common.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Layer:
    """A layer or a table. With ``as_table`` it also goes out as CSV and into the workbook."""

    frame: pd.DataFrame
    style: str = ""
    as_table: bool = False


@dataclass(frozen=True)
class Raster:
    values: Floats
    transform: tuple[float, ...]
    crs_wkt: str
    style: str


@dataclass(frozen=True)
class Drawn:
    """A map also has the ``words`` about its frame, and perhaps a ``scene`` to explore."""

    png: bytes
    words: str = ""
    scene: dict[str, Any] | None = None


@dataclass(frozen=True)
class Picture:
    """A figure of the page. With a ``file`` name it is also saved beside it."""

    draw: Callable[[], "Figure"]
    caption: str
    file: str = ""

    def figure(self) -> "Figure":
        from ...maps.figure import styled

        with styled():
            return self.draw()

    def png(self) -> bytes:
        return self.drawn().png

    def drawn(self, as_scene: bool = False) -> Drawn:
        from ...maps.figure import png, styled
        from ...maps.scene import scene_of

        with styled():
            figure = self.draw()
            if (sheet := vars(figure).get("sheet")) is None:
                return Drawn(png(figure))
            scene = scene_of(sheet) if as_scene else None
            return Drawn(png(figure), sheet.words, scene)


@dataclass(frozen=True)
class Listing:
    """A table of figures that are already rounded. Its first ``words`` columns are text.

    Past the rows that are ``shown``, the reader asks for more, or searches.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    note: str = ""
    shown: int = 200

    def first_of(self, rows: int, table: str, shown: int) -> "Listing":
        """Of so many ``rows`` in a table of the result."""
        more = tr("And {n:,} more, in {table}.csv.", n=rows - len(self.rows), table=table)
        return replace(self, note=more if rows > len(self.rows) else "", shown=shown)

    @classmethod
    def of(
        cls, title: str, columns: Mapping[str, Iterable[str]], words: int = 1, note: str = ""
    ) -> "Listing":
        """From each column's cells, by its heading."""
        return cls(title, list(columns), list(zip(*columns.values(), strict=True)), words, note)


@dataclass(frozen=True)
class Sheet:
    """What makes a page one sheet to sign. Its ``alarm`` comes first, and then its ``news``.

    It shows its age from ``stale_after`` seconds on. That counts from ``as_of``, in seconds since
    1970, or else from its making.
    """

    moment: str
    alarm: str
    news: str
    as_of: float | None
    stale_after: float
    is_watched: bool

    @property
    def age(self) -> str:
        """If it is stale already. A browser keeps this up to date."""
        age = 0 if self.as_of is None else time.time() - self.as_of
        return duration(age) if age > self.stale_after else ""


@dataclass(frozen=True)
class Page:
    """What report.html shows under the answer. A headline is a rounded figure and its label."""

    headlines: Sequence[tuple[str, str]]
    pictures: Sequence[Picture]
    listings: Sequence[Listing] = ()
    # Goes on the first screen, beside the first picture and above the second.
    lead: Listing | None = None
    to_be_signed: bool = False
    sheet: Sheet | None = None
    # A mine in three dimensions, for the report's script.
    space: Callable[[], dict[str, Any]] | None = None


@dataclass(frozen=True)
class Report:
    """The main layer comes first, and one that goes out as a table is no function.

    ``page`` takes the title: the user's own, or else ``title``."""

    title: str
    answer: str
    totals: Mapping[str, Any]
    layers: Mapping[str, Layer | Callable[[], Layer]]
    page: Callable[[str], Page]
    caution: str = ""
    rasters: Mapping[str, Callable[[], Raster]] = field(default_factory=dict)
    texts: Mapping[str, str] = field(default_factory=dict)
    # Text files that are skipped with the page.
    drawings: Mapping[str, Callable[[], str]] = field(default_factory=dict)
    # The answer in one short line, where its first sentence would not do.
    brief: str = ""
    # When it is of, where the answer does not say.
    moment: str = ""
    # The tables of the sheet that QGIS prints.
    printed: Callable[[], Sequence[Listing]] = tuple
