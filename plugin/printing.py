"""A result as a sheet to sign: the map on its first page, and what was assumed on the second."""

from __future__ import annotations

import re
from datetime import date
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsLayoutExporter, QgsPrintLayout, QgsProject

from .core import JOBS, MINE_JOBS, InputError, tr, with_labels
from .loading import folder_of, is_current, result_groups, result_nodes, summary_of
from .sheet_map import add_map
from .sheet_text import HEIGHT, MARGIN, ROW, SMALLEST, Flow, height_of
from .view import is_drawn

_ROWS_UNDER_THE_MAP = 7
_OURS = re.compile(r"\[(ours|наш выбор)\] ?")


def make_layout(group: Any, canvas: Any) -> QgsPrintLayout:
    """Of a group of results as it is shown, over the user's own visible layers."""
    summary, project = summary_of(folder_of(group)), QgsProject.instance()
    if not is_current(group):
        raise InputError(
            tr(
                'The files of "{name}" have changed. Load them with Open a result folder.',
                name=group.name(),
            )
        )
    nodes = [node for node in result_nodes(group) if node.itemVisibilityChecked()]
    ours = [layer for node in nodes if (layer := node.layer()) and is_drawn(layer)]
    if not ours:
        raise InputError(tr('"{name}" has no map to print. See its report.', name=group.name()))
    title = summary["parameters"].get("title") or tr(JOBS[summary["job"]].title)
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(_free_name(project, title))
    answer, head = _plain(summary.get("answer", ""), summary), Flow(layout, MARGIN - 2)
    if any(layer.temporalProperties().isActive() for layer in ours):
        slider = canvas.temporalController()
        if slider.navigationMode() != slider.NavigationMode.Animated:
            raise InputError(tr("Choose one step with the slider of the Temporal Controller."))
        moment = canvas.temporalRange().begin().toString("yyyy-MM-dd hh:mm")
        answer = tr("The map shows {moment} UTC.", moment=moment) + " " + answer
    head.text("title", ". ".join(filter(None, (title, summary.get("moment")))), 15, bold=True)
    head.text("answer", answer, 8.5)
    tables = summary.get("tables", [])
    # Of a shift's tables, the last is that of the workings.
    first = tables[-1] if tables and summary["job"] in MINE_JOBS else None
    results = {n.layerId() for g in result_groups(project.layerTreeRoot()) for n in result_nodes(g)}
    others = [layer for layer in canvas.layers() if layer.id() not in results]
    add_map(layout, head.top + 1, _foot(layout, summary, first), ours, others, canvas)
    rest = [each for each in tables if len(each["rows"]) > _ROWS_UNDER_THE_MAP or each is not first]
    _later_pages(Flow(layout), title, summary, rest)
    return layout


def export_pdf(layout: QgsPrintLayout, path: Path) -> None:
    exporter = QgsLayoutExporter(layout)
    settings = QgsLayoutExporter.PdfExportSettings()
    # So that names and figures can be searched and copied.
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    outcome = exporter.exportToPdf(str(path), settings)
    if outcome != QgsLayoutExporter.ExportResult.Success:
        raise InputError(
            tr(
                "{path} cannot be written. Close it if it is open, or choose another place.",
                path=path,
            )
        )


def _free_name(project: QgsProject, title: str) -> str:
    """An earlier layout may have been edited, so it is never replaced."""
    name, number = title, 1
    while project.layoutManager().layoutByName(name):
        number += 1
        name = f"{title} ({number})"
    return name


def _plain(text: str, summary: dict[str, Any]) -> str:
    return with_labels(_OURS.sub("", text), JOBS[summary["job"]])


def _unsaid(summary: dict[str, Any]) -> str:
    """What the report's map says, and the sheet does not say elsewhere."""
    said = " ".join(summary.get(key) or "" for key in ("answer", "caution", "brief"))
    sentences = re.split(r"(?<=\w[\w)]\.) (?=[A-ZА-Я])", summary.get("map_words", ""))
    return " ".join(sentence for sentence in sentences if sentence not in said)


def _foot(layout: Any, summary: dict[str, Any], table: dict[str, Any] | None) -> float:
    """All that is under the map. Returns where it starts."""
    last = tr(
        "Printed on {date}. SeismoRisk {version}.",
        date=date.today().isoformat(),
        version=summary["version"],
    )
    lines = [
        ("map words", _plain(_unsaid(summary), summary), SMALLEST, False),
        ("caution", _plain(summary.get("caution") or "", summary), SMALLEST, True),
    ]
    if summary["job"] in MINE_JOBS:
        blanks = ((tr("Approved by (name, post):"), 48), (tr("Signature:"), 24), (tr("Date:"), 16))
        signature = "     ".join(f"{words} {'_' * n}" for words, n in blanks)
        lines.append(("signature", f"\n{signature}", 9, False))
    lines.append(("date", f"{tr('What was assumed is on the next page.')} {last}", SMALLEST, False))
    lines = [line for line in lines if line[1]]
    height = sum(height_of(*line[1:]) for line in lines)
    if table:
        rows, title = table["rows"][:_ROWS_UNDER_THE_MAP], _title(table, summary)
        if len(rows) < len(table["rows"]):
            title = tr(
                "{title}: the first {n}. All are on a later page.",
                title=table["title"],
                n=len(rows),
            )
        height += height_of(title, 9, True) + ROW * (len(rows) + bool(rows)) + 1
    foot = Flow(layout, top := HEIGHT - MARGIN + 3 - height)
    if table:
        foot.table(title, table["header"], rows)
        foot.top += 1
    for line in lines:
        foot.text(*line)
    return top


def _title(table: dict[str, Any], summary: dict[str, Any]) -> str:
    return _plain(f"{table['title']}. {table['note']}", summary)


def _later_pages(flow: Flow, title: str, summary: dict[str, Any], tables: list[Any]) -> None:
    flow.new_page()
    flow.text("heading", f"{title}. {tr('What was assumed')}", 12, bold=True)
    notes = [*summary["warnings"], *summary.get("assumptions", ())]
    flow.paragraphs("assumptions", [f"• {_plain(note, summary)}" for note in notes], 9)
    for table in tables:
        flow.top += 3
        flow.table(_title(table, summary), table["header"], table["rows"])
