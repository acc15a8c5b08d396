"""The paths and addresses of the manual's pages, for the Help buttons and the menu."""

from __future__ import annotations

from pathlib import Path

from qgis import utils
from qgis.PyQt.QtCore import QUrl

from .language import translate as tr

DOCS = Path(__file__).parents[2] / "docs"
# Few computers have a program for Markdown, so on the desktop the menu opens these links itself.
SCHEME = "indikrig"


def page_path(name: str) -> Path:
    """Return the file of a page, in the user's language if it has been translated."""
    translated = DOCS / tr("(folder of the manual in this language)") / name
    return translated if translated.is_file() else DOCS / name


def page_url(name: str) -> str:
    """Return the address of a page: the plugin's own on the desktop, and elsewhere the file's."""
    url = QUrl.fromLocalFile(str(page_path(name)))
    if utils.iface is not None:
        url.setScheme(SCHEME)
    return url.toString()
