"""Where the pages of the manual are."""

from __future__ import annotations

from pathlib import Path

from qgis import utils
from qgis.PyQt.QtCore import QUrl

from .language import translate as tr

DOCS = Path(__file__).parents[2] / "docs"
# Few computers have a program for Markdown, so on the desktop the menu opens these links itself.
SCHEME = "indikrig"


def page_path(name: str) -> Path:
    """In the user's language, if the page is there."""
    translated = DOCS / tr("(folder of the manual in this language)") / name
    return translated if translated.is_file() else DOCS / name


def page_url(name: str) -> str:
    url = QUrl.fromLocalFile(str(page_path(name)))
    if utils.iface is not None:
        url.setScheme(SCHEME)
    return url.toString()
