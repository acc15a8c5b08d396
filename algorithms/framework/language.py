"""Translation through Qt, in the language that QGIS is set to."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from qgis.core import QgsApplication, QgsSettings
from qgis.PyQt.QtCore import QTranslator

CONTEXT = "IndiKrig"
_FOLDER = Path(__file__).parents[2] / "i18n"


def translate(text: str) -> str:
    """Return the `text` in QGIS's language, or as it is if there is no translation."""
    translator = _translator()
    return (translator.translate(CONTEXT, text.encode()) if translator else "") or text


@cache
def _translator() -> QTranslator | None:
    """Load the translations for QGIS's language, if there are any.

    Any Portuguese gets the Brazilian ones, which are nearer than English.
    """
    # The desktop records its language here however it was chosen. locale() misses the --lang
    # option.
    locale = QgsSettings().value("locale/userLocale", "", type=str) or QgsApplication.locale()
    for file in sorted(_FOLDER.glob(f"indikrig_{locale[:2]}_*.qm")):
        translator = QTranslator()
        if translator.load(str(file)):
            return translator
    return None
