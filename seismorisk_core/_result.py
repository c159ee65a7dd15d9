"""What a job gives to Python."""

import base64
import html
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from ._common import InputError, bad_input
from .io.folder import check_target
from .io.summary import as_json
from .jobs._engine.report import Picture, Raster, Report
from .jobs._engine.run import Run
from .jobs._engine.saving import made_layer, save
from .jobs.declarations.naming import with_keywords
from .jobs.declarations.schema import Job

if TYPE_CHECKING:
    from matplotlib.figure import Figure

T = TypeVar("T")


@contextmanager
def naming_keywords(job: Job) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(with_keywords(str(error), job)) from None


class _OnDemand(Mapping[str, T]):
    def __init__(self, names: list[str], make: Callable[[str], T]) -> None:
        self._names, self._make = names, make
        self._made: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            raise KeyError(f"{name!r} is not among {self._names}")
        if name not in self._made:
            self._made[name] = self._make(name)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(self._names)


class Result:
    """What a job found. Give it to the next job in place of a file or a folder.

    Isolines, grids and pictures are made only when asked for. In a notebook, it shows its answer
    and its map.

    Attributes
    ----------
    answer : the answer, in a sentence or two.
    caution : how far it can be trusted.
    totals : its figures by name, as in summary.json.
    warnings : each row that was left out and each default that stood in for data, likewise.
    assumptions : what was assumed, likewise. Those of a map are added when it is made.
    tables : each layer as a GeoDataFrame and each table as a DataFrame, by name. Rows that come
        from a frame given as the main input keep its index.
    grids : each grid by name, with its ``values`` (NaN for no data), its GDAL ``transform`` and its
        ``crs_wkt``.
    """

    def __init__(self, run: Run[Any], report: Report) -> None:
        self._run, self._report = run, report
        self.answer: str = report.answer
        self.caution: str = report.caution
        self.totals: dict[str, Any] = as_json(dict(report.totals))
        self.warnings: list[str] = run.notes.warnings
        self.assumptions: list[str] = run.notes.assumptions
        self.tables: Mapping[str, pd.DataFrame] = _OnDemand(list(report.layers), self._table)
        self.grids: Mapping[str, Raster] = _OnDemand(list(report.rasters), self._grid)

    def figure(self, name: str | None = None) -> "Figure":
        """A picture as a Matplotlib figure: the map, or the main plot of a job that has no map.

        ``name`` chooses another by its file in the saved folder, such as "curves" for curves.png.
        """
        with self._working():
            return self._picture(name).figure()

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the folder that the command writes, whole or not at all, and return its path.

        It holds what the job found, whatever has been done to ``tables`` since.
        """
        return self._saved(Path(folder).expanduser(), not self._run.values.get("no_report"))

    def __repr__(self) -> str:
        return self.answer

    def _repr_html_(self) -> str:
        job = self._run.job
        if not job.writes:
            return f"<pre>{html.escape(with_keywords(self.answer, job))}</pre>"
        answer, *more = (
            html.escape(with_keywords(text, job))
            for text in (self.answer, self.caution, *self.warnings)
        )
        with self._working():
            picture = self._picture(None)
            image = base64.b64encode(picture.png()).decode("ascii")
        items = "".join(f"<li>{text}</li>" for text in more if text)
        source = f'src="data:image/png;base64,{image}" alt="{html.escape(picture.caption)}"'
        return f'<p><b>{answer}</b></p><ul>{items}</ul><img {source} style="max-width: 100%">'

    @contextmanager
    def _working(self) -> Iterator[None]:
        with naming_keywords(self._run.job), self._run.active():
            yield

    def _table(self, name: str) -> pd.DataFrame:
        run, layer = self._run, self._report.layers[name]
        if callable(layer):
            with self._working():
                layer = layer()
        frame, source = made_layer(run, layer).frame.copy(), run.values.get(run.main)
        if isinstance(source, pd.DataFrame) and frame.attrs.get("rows_of") == run.main:
            frame.index = source.index[run.main_rows[frame.index] - 1]
        frame.attrs = {}
        return frame

    def _grid(self, name: str) -> Raster:
        with self._working():
            return self._report.rasters[name]()

    def _picture(self, name: str | None) -> Picture:
        pictures = self._report.page(self._report.title).pictures
        named = {Path(picture.file).stem: picture for picture in pictures if picture.file}
        if name is None and named:
            return named.get("map", pictures[0])
        if (picture := named.get(Path(name or "").stem)) is None:
            raise bad_input(
                'there is no picture "{name}". The pictures are: {names}.',
                name=name or "map",
                names=", ".join(named) or "–",
            )
        return picture

    def _saved(self, folder: Path, for_people: bool) -> Path:
        if not self._run.job.writes:
            raise bad_input("{job} writes nothing.", job=self._run.job.name)
        with naming_keywords(self._run.job):
            check_target(folder, self._run.job.name)
            save(self._run, self._report, folder, for_people=for_people)
        return folder
