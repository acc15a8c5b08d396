"""A reader for the Markdown pages of docs/, so that the manual opens inside QGIS and offline."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QTextBrowser, QWidget

from ..algorithms.framework.pages import DOCS
from .dialogs import bring_forward

_PICTURE_WIDTH = 800  # pixels


class Manual(QTextBrowser):
    """Shows a page of the manual in a separate window, and follows its links."""

    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowFlags(Qt.WindowType.Window)
        self.setWindowTitle("IndiKrig")
        self.setOpenExternalLinks(True)
        self.document().setDocumentMargin(20)
        self.resize(_PICTURE_WIDTH + 80, 680)
        self.sourceChanged.connect(self._go_to_section)

    def show_page(self, path: Path) -> None:
        """Show the Markdown file at `path`, and bring the window to the front."""
        if hasattr(self, "setMarkdown"):
            self.setSource(QUrl.fromLocalFile(str(path)))
        else:  # Qt reads Markdown from 5.14 on.
            self.setPlainText(path.read_text(encoding="utf-8"))
        bring_forward(self)

    @pyqtSlot(QUrl)
    def show_url(self, url: QUrl) -> None:
        """Show the page that a Help button asks for, by a URL in the plugin's scheme."""
        file_url = QUrl(url)
        file_url.setScheme("file")
        self.show_page(Path(file_url.toLocalFile()))

    def _go_to_section(self, url: QUrl) -> None:
        """Scroll to the heading that a link names. Qt gives Markdown's headings no anchors."""
        section = url.fragment(QUrl.ComponentFormattingOption.FullyDecoded)
        block = self.document().begin()
        while section and block.isValid():
            if block.blockFormat().headingLevel() and _anchor_of(block.text()) == section:
                # Asking for the size lays out the whole page, without which the scroll bar would
                # be too short.
                self.document().size()
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top))
                return
            block = block.next()

    def loadResource(self, kind: int, name: QUrl) -> Any:
        """Load what a page refers to. Pictures come from docs/images, shrunk to fit the window."""
        if not name.path().endswith(".png"):
            return super().loadResource(kind, name)
        picture = QImage(str(DOCS / "images" / name.fileName()))
        width = min(picture.width(), _PICTURE_WIDTH)
        return picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)


def _anchor_of(heading: str) -> str:
    """Spell a heading as links to it do, which is also how GitHub does."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
