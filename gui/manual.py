"""The pages of docs/, read inside QGIS."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QTextBrowser, QWidget

_DOCS = Path(__file__).parents[1] / "docs"
_PICTURE_WIDTH = 800


class Manual(QTextBrowser):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowFlags(Qt.WindowType.Window)
        self.setWindowTitle("IndiKrig")
        self.setOpenExternalLinks(True)
        self.document().setDocumentMargin(20)
        self.resize(_PICTURE_WIDTH + 80, 680)

    def show_page(self, name: str) -> None:
        if hasattr(self, "setMarkdown"):
            self.setSource(QUrl.fromLocalFile(str(_DOCS / name)))
        else:  # Qt reads Markdown from 5.14 on.
            self.setPlainText((_DOCS / name).read_text(encoding="utf-8"))

    def loadResource(self, kind: int, name: QUrl) -> Any:
        if not name.path().endswith(".png"):
            return super().loadResource(kind, name)
        picture = QImage(str(_DOCS / "images" / name.fileName()))
        return picture.scaledToWidth(min(picture.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation)
