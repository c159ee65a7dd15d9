"""Words and tables on the pages of a print layout: A4 on its side, in millimetres."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsLayoutItemTextTable,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTableColumn,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

WIDTH, HEIGHT, MARGIN = 297, 210, 10
TEXT_WIDTH = WIDTH - 2 * MARGIN
SMALLEST = 8  # points
ROW = 4.6
_MM_PER_POINT, _LONGEST_CELL = 25.4 / 72, 60


def font(points: float = SMALLEST, bold: bool = False) -> QFont:
    made = QFont()
    made.setPointSizeF(points)
    made.setBold(bold)
    return made


def text_format(bold: bool = False) -> QgsTextFormat:
    made = QgsTextFormat.fromQFont(font(SMALLEST, bold))
    made.setSize(SMALLEST)
    return made


def height_of(text: str, points: float = SMALLEST, bold: bool = False) -> float:
    """Measured ten times enlarged, where hinting does not count, and with room to spare."""
    large, scale = font(points, bold), 10 / _MM_PER_POINT
    large.setPixelSize(round(10 * points))
    room = QRectF(0, 0, 0.97 * TEXT_WIDTH * scale, 1e6)
    box = QFontMetricsF(large).boundingRect(room, Qt.TextFlag.TextWordWrap, text)
    return box.height() / scale + 1


class Flow:
    """Sets one thing under another, and starts a page when the next would not fit."""

    def __init__(self, layout: Any, top: float = MARGIN) -> None:
        self._layout, self._page, self.top = layout, 0, top

    def new_page(self) -> None:
        page, pages = QgsLayoutItemPage(self._layout), self._layout.pageCollection()
        page.setPageSize(QgsLayoutSize(WIDTH, HEIGHT))
        pages.addPage(page)
        self._page, self.top = pages.pageCount() - 1, MARGIN

    def _room(self, height: float) -> None:
        if self.top + height > HEIGHT - MARGIN / 2:
            self.new_page()

    def _put(self, item: Any, height: float) -> None:
        item.attemptResize(QgsLayoutSize(TEXT_WIDTH, height))
        item.attemptMove(QgsLayoutPoint(MARGIN, self.top), page=self._page)
        self.top += height

    def text(self, name: str, text: str, points: float = SMALLEST, bold: bool = False) -> None:
        label, height = QgsLayoutItemLabel(self._layout), height_of(text, points, bold)
        self._room(height)
        label.setId(name)
        # QGIS would take [% ... %] in a user's name for an expression.
        label.setText(text.replace("[%", "[ %"))
        label.setFont(font(points, bold))
        label.setMargin(0)
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        self._layout.addLayoutItem(label)
        self._put(label, height)

    def paragraphs(self, name: str, texts: list[str], points: float) -> None:
        """In one label to a page."""
        while texts:
            self._room(height_of(texts[0], points))
            room, taken = HEIGHT - MARGIN - self.top, 1
            while taken < len(texts) and height_of("\n".join(texts[: taken + 1]), points) < room:
                taken += 1
            self.text(name, "\n".join(texts[:taken]), points)
            texts = texts[taken:]

    def table(self, title: str, header: list[str], rows: list[list[str]]) -> None:
        self._room(6 + ROW * min(len(rows) + 1, 4))
        self.text("table title", title, 9, bold=True)
        while rows:
            self._room(2 * ROW)
            fit = max(int((HEIGHT - MARGIN / 2 - self.top) / ROW) - 1, 1)
            self._grid(header, rows[:fit])
            rows = rows[fit:]

    def _grid(self, header: list[str], rows: list[list[str]]) -> None:
        table = QgsLayoutItemTextTable(self._layout)
        self._layout.addMultiFrame(table)
        table.setColumns([QgsLayoutTableColumn(heading) for heading in header])
        table.setContents(
            [[" ".join(cell.split())[:_LONGEST_CELL] for cell in row] for row in rows]
        )
        table.setHeaderTextFormat(text_format(bold=True))
        table.setContentTextFormat(text_format())
        table.setCellMargin(0.75)
        table.setGridStrokeWidth(0.1)
        table.setGridColor(QColor("#9aa3ac"))
        frame = QgsLayoutFrame(self._layout, table)
        frame.setId("table")
        table.addFrame(frame)
        self._put(frame, ROW * (len(rows) + 1))
