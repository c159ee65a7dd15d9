"""The manual, which ships in the zip and needs no network."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTextBrowser, QVBoxLayout

from .core import HOME, language, tr

_PICTURE_WIDTH = 860


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl) -> Any:
        """Qt would show a screenshot at its full width."""
        if kind == QTextDocument.ResourceType.ImageResource:
            picture = QImage(self.source().resolved(name).toLocalFile())
            if picture.width() > _PICTURE_WIDTH:
                return picture.scaledToWidth(
                    _PICTURE_WIDTH, Qt.TransformationMode.SmoothTransformation
                )
        return super().loadResource(kind, name)


class Help(QDialog):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Help") + " — SeismoRisk")
        self.resize(_PICTURE_WIDTH + 100, 760)
        self.pages = _Pages()
        self.pages.setOpenExternalLinks(True)
        self.pages.document().setDocumentMargin(18)
        name = "qgis.md" if language() == "en" else f"qgis.{language()}.md"
        self.pages.setSource(QUrl.fromLocalFile(str(HOME / "docs" / name)))
        column, row = QVBoxLayout(self), QHBoxLayout()
        for text, action in (
            (tr("Back"), self.pages.backward),
            (tr("First page"), self.pages.home),
        ):
            button = QPushButton(text)
            button.clicked.connect(action)
            row.addWidget(button)
        row.addStretch()
        column.addLayout(row)
        column.addWidget(self.pages)
