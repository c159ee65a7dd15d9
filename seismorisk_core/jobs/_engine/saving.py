"""A report as a result folder."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, ExitStack, nullcontext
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
from ...io.workbook import MOST_WORKBOOK_ROWS, write_workbook
from .._listener import Listener
from ..declarations.naming import with_labels
from .notes import warn
from .report import Drawn, Layer, Picture, Raster, Report
from .run import Run
from .workers import CAN_FORK, meanwhile

_MANY_CELLS, _WORTH_A_NEW_PROCESS = 20_000, 1_000_000


def made_layer(run: Run[Any], layer: Layer | Callable[[], Layer]) -> Layer:
    """With the surveyor's own axes, where the input had them."""
    layer = layer() if callable(layer) else layer
    return replace(layer, frame=with_survey_axes(layer.frame)) if run.reading.north_east else layer


def save(run: Run[Any], report: Report, output: Path, *, for_people: bool) -> dict[str, Any]:
    """Write the folder, whole or not at all, and return its summary."""
    listener, name = run.notes.listener, run.job.name
    inputs = chain(*run.files.values())
    with run.active(), whole_folder(output, name, inputs, listener.swapping) as folder:
        words = _write_all(folder, run, report, for_people)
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


def _write_all(folder: Path, run: Run[Any], report: Report, for_people: bool) -> str:
    """What is ready is written beside the making of the rest. Returns the words about the map."""
    listener, package = run.notes.listener, folder / f"{run.job.name}.gpkg"
    ready = {k: made_layer(run, each) for k, each in report.layers.items() if not callable(each)}
    tables = {
        name: pd.DataFrame(layer.frame.drop(columns="geometry", errors="ignore"))
        for name, layer in ready.items()
        if layer.as_table
    }
    cells = sum(layer.frame.size for layer in ready.values())
    apart = listener.is_command and cells > (_MANY_CELLS if CAN_FORK else _WORTH_A_NEW_PROCESS)
    with ExitStack() as writing:
        writing.enter_context(_writing_workbook(package, tables if for_people else {}, listener))
        writing.enter_context(meanwhile(partial(_write_tables, folder, tables), apart=apart))
        with meanwhile(partial(_start_package, package, ready), apart=apart):
            rest = {k: made_layer(run, each) for k, each in report.layers.items() if k not in ready}
            rasters = {key: make() for key, make in report.rasters.items()}
            listener.progress(0.7, tr("Writing the layers"))
        for name, text in report.texts.items():
            (folder / name).write_text(text, encoding="utf-8")
        styles = {name: layer.style for name, layer in (ready | rest).items() if layer.style}
        finish = partial(_finish_package, package, rest, styles, rasters)
        if not for_people:
            finish()
            return ""
        listener.progress(0.8, tr("Drawing the maps"))
        with meanwhile(finish, apart=listener.is_command and CAN_FORK):
            return _write_page(folder, run, report)


def _write_tables(folder: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", table)


def _start_package(package: Path, layers: Mapping[str, Layer]) -> None:
    package.unlink(missing_ok=True)  # if this is a second try
    write_geopackage(package, {name: layer.frame for name, layer in layers.items()}, {})


def _finish_package(
    package: Path,
    layers: Mapping[str, Layer],
    styles: Mapping[str, str],
    rasters: Mapping[str, Raster],
) -> None:
    write_geopackage(package, {name: layer.frame for name, layer in layers.items()}, styles)
    for name, grid in rasters.items():
        write_geotiff(package.with_name(f"{name}.tif"), grid.values, grid.transform, grid.crs_wkt)
        package.with_name(f"{name}.qml").write_text(grid.style, encoding="utf-8")


def _writing_workbook(
    package: Path, tables: dict[str, pd.DataFrame], listener: Listener
) -> AbstractContextManager[None]:
    """A large one takes longer than all the rest, so the command writes it beside that."""
    if tables and not find_spec("openpyxl"):
        warn("There is no workbook, since it needs the package openpyxl: pip install openpyxl.")
        return nullcontext()
    sheets = {name: table for name, table in tables.items() if len(table) <= MOST_WORKBOOK_ROWS}
    for name in sorted(tables.keys() - sheets.keys()):
        warn(
            "{name} has over {most:,} rows, so it is not in the workbook.",
            name=name,
            most=MOST_WORKBOOK_ROWS,
        )
    is_large = sum(table.size for table in sheets.values()) > _MANY_CELLS
    work = partial(write_workbook, package.with_suffix(".xlsx"), sheets)
    apart = listener.is_command and (CAN_FORK or is_large)
    return meanwhile(work, apart=apart) if sheets else nullcontext()


def _write_page(folder: Path, run: Run[Any], report: Report) -> str:
    """Returns the words about the map."""
    for name, drawing in report.drawings.items():
        (folder / name).write_text(drawing(), encoding="ascii")
    page, listener = report.page(report.title), run.notes.listener
    # A page that reloads itself would lose the reader's view each time.
    explored = can_explore() and not (page.sheet and page.sheet.is_watched)
    later = [each for each in page.pictures if each.file not in ("", "map.png")][::2]
    drawn: dict[int, Drawn] = {}
    apart = listener.is_command and CAN_FORK and bool(later)
    with meanwhile(partial(_save_pictures, folder, later), apart=apart):
        for picture in (each for each in page.pictures if each not in later):
            drawn[id(picture)] = made = picture.drawn(explored and picture.file == "map.png")
            if picture.file:
                (folder / picture.file).write_bytes(made.png)
    pictures = [
        (each, (folder / each.file).read_bytes() if each.file else drawn[id(each)].png)
        for each in page.pictures
    ]
    main = next((drawn[id(each)] for each in page.pictures if each.file == "map.png"), Drawn(b""))
    scenes = {"map": main.scene, "space": page.space() if explored and page.space else None}
    write_page(
        folder / "report.html",
        report=report,
        page=page,
        pictures=pictures,
        scenes=packed_scenes(**scenes) if any(scenes.values()) else "",
        notes=run.notes,
        named=partial(with_labels, job=run.job) if listener.has_dialog else str,
        inputs=run.inputs,
        version=__version__,
    )
    return main.words


def _save_pictures(folder: Path, pictures: list[Picture]) -> None:
    for picture in pictures:
        (folder / picture.file).write_bytes(picture.png())
