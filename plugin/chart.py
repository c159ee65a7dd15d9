"""A small chart of one line. Matplotlib may not load inside QGIS."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget


@dataclass(frozen=True)
class Curve:
    """Each axis runs from its first tick to its last. ``text`` says what it shows."""

    text: str
    points: list[tuple[float, float]]
    x_ticks: dict[float, str]
    y_ticks: dict[float, str]


class Chart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.curve: Curve | None = None
        self.setFixedHeight(190)

    def paintEvent(self, event: Any) -> None:
        if (curve := self.curve) is None:
            return
        painter, align, metrics = QPainter(self), Qt.AlignmentFlag, self.fontMetrics()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), QColor("white"))
        left, line = (
            max(map(metrics.horizontalAdvance, curve.y_ticks.values())) + 10,
            metrics.height(),
        )
        frame = QRectF(self.rect()).adjusted(left, line, -24, -line - 6)
        (x0, *_, x1), (y0, *_, y1) = curve.x_ticks, curve.y_ticks

        def at(x: float, y: float) -> QPointF:
            east, north = (x - x0) / (x1 - x0), (y - y0) / (y1 - y0)
            return frame.bottomLeft() + QPointF(east * frame.width(), -north * frame.height())

        def tick(start: QPointF, end: QPointF, box: QRectF, side: Any, text: str) -> None:
            painter.setPen(QColor("#dde1e5"))
            painter.drawLine(start, end)
            painter.setPen(QColor("#23272b"))
            painter.drawText(box, side, text)

        for x, text in curve.x_ticks.items():
            box = QRectF(at(x, y0).x() - 40, frame.bottom() + 3, 80, line)
            tick(at(x, y0), at(x, y1), box, align.AlignHCenter, text)
        for y, text in curve.y_ticks.items():
            box = QRectF(0, at(x0, y).y() - line / 2, left - 5, line)
            tick(at(x0, y), at(x1, y), box, align.AlignRight, text)
        painter.setClipRect(frame.adjusted(-2, -2, 2, 2))
        painter.setPen(QPen(QColor("#b00d33"), 2))
        painter.drawPolyline(QPolygonF([at(*point) for point in curve.points]))
        painter.end()
