"""A report as a result folder."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from ... import __version__
from ..._common import tr
from ...io.columns import with_survey_axes
from ...io.csv_writer import write_csv
from ...io.folder import whole_folder
from ...io.geopackage import write_geopackage
from ...io.geotiff import write_geotiff
from ...io.report import can_explore, packed_scenes, write_page
from ...io.summary import write_summary
from ...io.workbook import MOST_WORKBOOK_ROWS, sheet_rows, write_workbook
from .._listener import Listener
from ..declarations.naming import with_labels
from .notes import warn
from .report import Drawn, Layer, Raster, Report
from .run import Run
from .workers import meanwhile

_MANY_CELLS = 20_000


def made_layer(run: Run[Any], layer: Layer | Callable[[], Layer]) -> Layer:
    """With the surveyor's own axes, where the input had them."""
    layer = layer() if callable(layer) else layer
    return replace(layer, frame=with_survey_axes(layer.frame)) if run.reading.north_east else layer


def save(run: Run[Any], report: Report, output: Path, *, for_people: bool) -> dict[str, Any]:
    """Write the folder, whole or not at all, and return its summary."""
    listener, name = run.notes.listener, run.job.name
    with run.active():
        layers = {key: made_layer(run, layer) for key, layer in report.layers.items()}
        rasters = {key: make() for key, make in report.rasters.items()}
        with whole_folder(output, name, chain(*run.files.values()), listener.swapping) as folder:
            listener.progress(0.7, tr("Writing the layers"))
            tables = {
                key: pd.DataFrame(layer.frame.drop(columns="geometry", errors="ignore"))
                for key, layer in layers.items()
                if layer.as_table
            }
            with _writing_workbook(folder / f"{name}.xlsx", tables if for_people else {}, listener):
                _write_data(folder / f"{name}.gpkg", layers, tables, rasters)
                for file, text in report.texts.items():
                    (folder / file).write_text(text, encoding="utf-8")
                words = ""
                if for_people:
                    listener.progress(0.8, tr("Drawing the maps"))
                    words = _write_page(folder, run, report)
            content = {
                "job": name,
                "version": __version__,
                "parameters": run.values,
                "inputs": run.inputs,
                "answer": report.answer,
                "brief": report.brief,
                "caution": report.caution,
                "moment": report.moment,
                "map_words": words,
                "totals": dict(report.totals),
                "warnings": run.notes.warnings,
                "assumptions": run.notes.assumptions,
                "tables": [
                    {"title": t.title, "note": t.note, "header": t.header, "rows": t.rows}
                    for t in report.printed()
                ],
            }
            return write_summary(folder, content)


def _write_data(
    package: Path,
    layers: Mapping[str, Layer],
    tables: Mapping[str, pd.DataFrame],
    rasters: Mapping[str, Raster],
) -> None:
    write_geopackage(
        package,
        {name: layer.frame for name, layer in layers.items()},
        {name: layer.style for name, layer in layers.items() if layer.style},
    )
    for name, table in tables.items():
        write_csv(package.with_name(f"{name}.csv"), table)
    for name, grid in rasters.items():
        write_geotiff(package.with_name(f"{name}.tif"), grid.values, grid.transform, grid.crs_wkt)
        package.with_name(f"{name}.qml").write_text(grid.style, encoding="utf-8")


def _writing_workbook(
    path: Path, tables: dict[str, pd.DataFrame], listener: Listener
) -> AbstractContextManager[None]:
    """A large one takes longer than all the rest, so the command writes it beside that."""
    if tables and not find_spec("openpyxl"):
        warn("There is no workbook, since it needs the package openpyxl: pip install openpyxl.")
        return nullcontext()
    sheets = {name: sheet_rows(t) for name, t in tables.items() if len(t) <= MOST_WORKBOOK_ROWS}
    for name in sorted(tables.keys() - sheets.keys()):
        warn(
            "{name} has over {most:,} rows, so it is not in the workbook.",
            name=name,
            most=MOST_WORKBOOK_ROWS,
        )
    apart = listener.is_command and sum(tables[name].size for name in sheets) > _MANY_CELLS
    return (
        meanwhile(partial(write_workbook, path, sheets), apart=apart) if sheets else nullcontext()
    )


def _write_page(folder: Path, run: Run[Any], report: Report) -> str:
    """Returns the words about the map."""
    for name, drawing in report.drawings.items():
        (folder / name).write_text(drawing(), encoding="ascii")
    page = report.page(report.title)
    # A page that reloads itself would lose the reader's view each time.
    explored = can_explore() and not (page.sheet and page.sheet.is_watched)
    pictures, main = [], Drawn(b"")
    for picture in page.pictures:
        drawn = picture.drawn(explored and picture.file == "map.png")
        pictures.append((picture, drawn.png))
        main = drawn if picture.file == "map.png" else main
        if picture.file:
            (folder / picture.file).write_bytes(drawn.png)
    scenes = {"map": main.scene, "space": page.space() if explored and page.space else None}
    write_page(
        folder / "report.html",
        report=report,
        page=page,
        pictures=pictures,
        scenes=packed_scenes(**scenes) if any(scenes.values()) else "",
        notes=run.notes,
        named=partial(with_labels, job=run.job) if run.notes.listener.has_dialog else str,
        inputs=run.inputs,
        version=__version__,
    )
    return main.words
