"""The pages of docs/, read inside QGIS."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QTextBrowser, QWidget

from ..algorithms.framework.pages import DOCS
from .tools import bring_forward

_PICTURE_WIDTH = 800


class Manual(QTextBrowser):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowFlags(Qt.WindowType.Window)
        self.setWindowTitle("IndiKrig")
        self.setOpenExternalLinks(True)
        self.document().setDocumentMargin(20)
        self.resize(_PICTURE_WIDTH + 80, 680)
        self.sourceChanged.connect(self._go_to_section)

    def show_page(self, path: Path) -> None:
        if hasattr(self, "setMarkdown"):
            self.setSource(QUrl.fromLocalFile(str(path)))
        else:  # Qt reads Markdown from 5.14 on.
            self.setPlainText(path.read_text(encoding="utf-8"))
        bring_forward(self)

    @pyqtSlot(QUrl)
    def show_url(self, url: QUrl) -> None:
        """For the Help buttons."""
        local = QUrl(url)
        local.setScheme("file")
        self.show_page(Path(local.toLocalFile()))

    def _go_to_section(self, url: QUrl) -> None:
        """Qt gives the headings of Markdown no anchors, so the one that a link names is looked for here."""
        section = url.fragment(QUrl.ComponentFormattingOption.FullyDecoded)
        block = self.document().begin()
        while section and block.isValid():
            if block.blockFormat().headingLevel() and _anchor_of(block.text()) == section:
                # Asking for the size lays out the whole page, without which the scroll bar would be too short.
                self.document().size()
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))
                return
            block = block.next()

    def loadResource(self, kind: int, name: QUrl) -> Any:
        if not name.path().endswith(".png"):
            return super().loadResource(kind, name)
        picture = QImage(str(DOCS / "images" / name.fileName()))
        return picture.scaledToWidth(
            min(picture.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation
        )


def _anchor_of(heading: str) -> str:
    """Spell a heading as links to it do, which is also how GitHub does."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
